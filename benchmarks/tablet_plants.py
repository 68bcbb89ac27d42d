"""Seeded plants of the same kind as the public tablet plants: stages, batches, and lumpy demand that is known."""

from __future__ import annotations

import random
from collections.abc import Mapping

from benchmarks.generators import Data

PERIODS, HOURS = 50, 15


def tablet_plant(seed: int) -> Data:
    """Packs are filled with tablets, which most of these plants press from granulates of their own."""
    dice = random.Random(f"tablet plant {seed}")
    packs = {f"pack-{number}": _pack(dice) for number in range(dice.randint(6, 12))}
    needs = {name: sum(pack["demand"]) / PERIODS for name, pack in packs.items()}
    stages = [packs]
    for kind in ("tablet", "granulate")[: dice.choice([1, 2, 2])]:
        parts = [f"{kind}-{number}" for number in range(dice.randint(4, min(9, len(stages[-1]))))]
        for number, (name, parent) in enumerate(stages[-1].items()):
            used = (parts[number % len(parts)], *dice.sample(parts, dice.randint(0, 1)))
            parent["components"] = {part: dice.choice([1, 1, 2, 3]) for part in used}
            for part, units in parent["components"].items():
                needs[part] = needs.get(part, 0.0) + units * needs[name]
        stages.append({part: {"holding_cost": dice.uniform(100, 2000) / needs[part]} for part in parts})
    machines: Data = {}
    for stage in stages:
        count = dice.randint(1, 2)
        for number in range(count):
            machines[f"M{len(machines)}"] = _machine(dice, {name: needs[name] for name in [*stage][number::count]})
    items = {name: item for stage in stages for name, item in stage.items()}
    return {"periods": PERIODS, "period_hours": HOURS, "items": items, "machines": machines}


def _pack(dice: random.Random) -> Data:
    """Its demand comes in stretches of some weeks."""
    mean, is_sold, demand = dice.lognormvariate(8.5, 1.3), True, []
    for _ in range(PERIODS):
        is_sold = dice.random() < (0.85 if is_sold else 0.3)
        demand.append(is_sold * max(100, round(mean * dice.uniform(0.5, 1.5), -2)))
    holding = dice.uniform(50, 1000) / mean
    return {"demand": demand, "holding_cost": holding, "backlog_cost": 4.5 * holding}


def _machine(dice: random.Random, needs: Mapping[str, float]) -> Data:
    rate, makes = sum(needs.values()) / HOURS / dice.uniform(0.4, 0.75), {}
    for name, need in needs.items():
        size, hours = max(100, round(need * dice.uniform(0.1, 0.6), -2)), dice.uniform(0.15, 0.6)
        rules = dice.choice([{}, {}, {}, {"batch_size": size, "min_lot": size}, {"min_lot": size, "max_lot": 8 * size}])
        makes[name] = {"rate": rate, "setup_hours": hours, "setup_cost": 452 * hours} | rules
    return {"makes": makes}
