"""Plants that are scheduled by the hour: a job shop from its exports, and generated ones of each kind."""

from __future__ import annotations

import random
from itertools import permutations
from typing import Any

import pandas as pd

from benchmarks.harness import CASES

Data = dict[str, Any]
WEEK_OF_TWO_SHIFTS = [{"days": "mon-fri", "from": "06:00", "to": "22:00"}]
COATER = {"name": "SUB-COAT", "days": 5, "price": 1.5, "order_cost": 40}


def exported_job_shop() -> Data:
    """Return the job shop of 60 parts and 110 orders, from the workbooks that Business Central would give."""
    folder = CASES / "job-shop"
    items: Data = {}
    for name, _, _, cost, policy in pd.read_excel(folder / "Items.xlsx").itertuples(index=False):
        items[name] = {"holding_cost": 0.25 * cost / 365}
        is_part = policy == "Make-to-Order"
        items[name] |= _part(cost) if is_part else {"supplier": {"price": cost, "lead_time": 3}}
    for name, bar, kilograms, _ in pd.read_excel(folder / "BOM Lines.xlsx").itertuples(index=False):
        items[name]["components"] = {bar: kilograms}
    for name, step, _, centre, setup, run, _ in pd.read_excel(folder / "Routing Lines.xlsx").itertuples(index=False):
        where = {"outside": COATER} if centre == "SUB-COAT" else {"machines": {centre: _row(setup, run)}}
        items[name]["routing"].append({"step": str(step)} | where)
    bars = [{"item": name, "quantity": 1500} for name, item in items.items() if "supplier" in item]
    return _shop(items, {"stock": bars, "orders": str(folder / "Sales Lines.xlsx")})


def _part(cost: float) -> Data:
    return {"whole_units": True, "backlog_cost": 0.02 * cost, "routing": []}


def _row(setup_minutes: float, run_minutes: float) -> Data:
    return {"rate": 60 / run_minutes, "setup_hours": setup_minutes / 60, "setup_cost": setup_minutes}


def _shop(items: Data, today: Data) -> Data:
    return {
        "name": "Job shop",
        "start": "2026-09-07",
        "period": "day",
        "periods": 49,
        "shifts": WEEK_OF_TWO_SHIFTS,
        "items": items,
        "machines": {"LATHE": {"count": 2}, "MILL": {"count": 2}},
        "today": {"date": "2026-09-07"} | today,
        "rolling": {"horizon": 42, "frozen": 2},
    }


def job_shop(seed: int) -> Data:
    """Return a shop like the exported one, of another size and load."""
    dice = random.Random(f"job shop {seed}")
    items: Data = {"BAR": {"holding_cost": 0.001, "supplier": {"price": 2.2, "lead_time": 3, "order_cost": 30}}}
    for number in range(dice.randint(20, 70)):
        cost = dice.uniform(10, 80)
        centres = ["SAW", *dice.sample(["LATHE", "MILL", "DRILL", "GRIND", "COAT"], dice.randint(2, 4)), "INSPECT"]
        minutes = {"LATHE": (2, 10), "MILL": (2, 12), "DRILL": (1, 4), "GRIND": (1, 6)}
        routing = [
            {"step": centre.lower()}
            | (
                {"outside": COATER | {"days": 3}}
                if centre == "COAT"
                else {
                    "machines": {
                        centre: _row(dice.choice([10, 30, 90]), dice.uniform(*minutes.get(centre, (0.5, 1.5))))
                    }
                }
            )
            for centre in centres
        ]
        keys = {"holding_cost": 0.25 * cost / 365, "components": {"BAR": 1}, "routing": routing}
        items[f"P-{number}"] = _part(cost) | keys
    orders = [
        {"item": dice.choice(list(items)[1:]), "quantity": dice.choice([20, 50, 80, 150]), "date": day}
        for day in dice.choices(pd.bdate_range("2026-09-10", "2026-10-14").date.tolist(), k=dice.randint(70, 130))
    ]
    return _shop(items, {"stock": [{"item": "BAR", "quantity": 3000}], "orders": orders})


def mix_hold_and_fill(seed: int) -> Data:
    """Return a plant whose mixers fill small tanks for its fillers, after a wait for the laboratory."""
    dice = random.Random(f"mix, hold and fill {seed}")
    fillers = dice.randint(2, 9)
    bases = [f"base-{number}" for number in range(fillers + 1)]
    items: Data = {}
    machines: Data = {}
    for filler in range(fillers):
        goods = {f"good-{filler}-{number}": dice.choice(bases) for number in range(dice.randint(4, 8))}
        shares = [dice.lognormvariate(0, 0.6) for _ in goods]
        week = dice.uniform(70_000, 90_000)
        for (name, base), share in zip(goods.items(), shares):
            demand = [round(week * share / sum(shares) * dice.uniform(0.8, 1.2)) for _ in range(4)]
            items[name] = {"demand": demand, "components": {base: 1}, "holding_cost": 0.02, "backlog_cost": 0.5}
        hours = {(one, other): 0.5 if goods[one] == goods[other] else 1.5 for one, other in permutations(goods, 2)}
        machines[f"filler-{filler}"] = {
            "capacity": 120,
            "initial_setup": next(iter(goods)),
            "makes": {name: {"rate": 1000} for name in goods},
            "changeovers": [{"from": a, "to": b, "hours": hour, "cost": 100 * hour} for (a, b), hour in hours.items()],
        }
    for base in bases:
        tank = {"hold_hours": dice.choice([2, 4, 6]), "max_stock": dice.choice([12_000, 18_000, 24_000])}
        items[base] = {"holding_cost": 0.005, "availability": "batch"} | tank
    mixers = (fillers + 2) // 3
    batch = {"rate": 4000, "batch_size": 6000, "setup_hours": 0.5, "setup_cost": 30}
    for mixer in range(mixers):
        machines[f"mixer-{mixer}"] = {"capacity": 120, "makes": dict.fromkeys(bases[mixer::mixers], batch)}
    return {"periods": 4, "period_hours": 168, "items": items, "machines": machines}


def plant_on_shifts(seed: int) -> Data:
    """Return a small plant of two stages under random demand, with some of tanks, holds, a fitter and a tool."""
    dice = random.Random(f"on shifts {seed}")

    def sometimes(share: float, keys: Data) -> Data:
        return keys if dice.random() < share else {}

    patterns = [("mon-fri", "22:00", "06:00"), ("mon-fri", "06:00", "22:00"), ("mon-sat", "06:00", "14:00")]
    shifts = [[dict(zip(("days", "from", "to"), pattern))] for pattern in patterns]
    bases = [f"B{number}" for number in range(dice.randint(1, 2))]
    means = {f"F{number}": 700 * dice.choice([1, 2, 4]) for number in range(dice.randint(len(bases), 3))}
    fitter = sometimes(0.4, {"setup_needs": {"fitter": 1}})
    items: Data = {"R": {"holding_cost": 0.005, "initial_stock": 2 * sum(means.values())}}
    items["R"]["supplier"] = {"price": 0.2, "order_cost": 20, "lead_time": 1}
    lines: Data = {}
    for number, (name, mean) in enumerate(means.items()):
        items[name] = {
            "demand": {"distribution": "gamma", "mean": mean, "sd": 0.2 * mean},
            "components": {bases[number % len(bases)]: 1},
            "holding_cost": 0.1,
            "initial_stock": dice.choice([0, 1, 2]) * mean,
            dice.choice(["backlog_cost", "backlog_cost", "lost_sale_cost"]): dice.choice([2, 5]),
        } | sometimes(0.25, {"hold_hours": dice.choice([4, 24])})
        lines.setdefault(f"p{dice.randint(1, 2)}", []).append(name)

    def row(load: float) -> Data:
        setup = {"setup_hours": dice.choice([0, 0.5, 2]), "setup_cost": dice.choice([10, 50, 150])}
        return {"rate": round(load / 40 / dice.uniform(0.3, 0.7))} | setup

    mixer: Data = {}
    for base in bases:
        mixer[base] = row(sum(means.values()))
        batch = sometimes(0.6, {"batch_size": dice.choice([2, 4]) * mixer[base]["rate"]})
        size = batch.get("batch_size", 5 * mixer[base]["rate"])
        items[base] = {"holding_cost": 0.02, "components": {"R": 1}, "availability": "batch" if batch else "immediate"}
        items[base] |= sometimes(0.5, {"max_stock": dice.randint(1, 4) * size}) | sometimes(0.3, {"hold_hours": 2})
        mixer[base] |= batch
    machines = {"mix": {"makes": mixer} | fitter}
    for line, names in lines.items():
        makes = {
            name: row(sum(means[other] for other in names)) | sometimes(0.2, {"needs": {"tool": 1}}) for name in names
        }
        machines[line] = {"makes": makes} | fitter | sometimes(0.3, {"shifts": dice.choice(shifts)})
        machines[line] |= sometimes(0.5, {"breakdowns": {"mean_hours_between": 60, "mean_repair_hours": 3}})
    return {
        "start": "2027-03-01",
        "period": "week",
        "periods": 8,
        "shifts": dice.choice(shifts),
        "items": items,
        "machines": machines,
        "resources": {"fitter": {}, "tool": {}},
        "rolling": {"horizon": 4, "frozen": dice.choice([0, 1]), "freeze": dice.choice(["all", "sequence"])},
    }
