"""Seeded instances, made to the descriptions in the papers. They are of the same kind as the papers', not the same."""

from __future__ import annotations

import random
from itertools import accumulate, permutations, product
from typing import Any

Data = dict[str, Any]
GICQUEL = {"A": (60, (2, 5)), "B": (50, (5, 5)), "C": (50, (3, 3, 3)), "D": (100, (2, 3, 5)), "E": (100, (2,) * 5)}
GICQUEL_LOADS, GICQUEL_RATIOS = (0.5, 0.7, 0.9), (1, 2, 5, 10, 30)
ITEMS = {"A": 10, "B": 25, "C": 25, "D": 30, "E": 30}


def gicquel(name: str, utilisation: float, seed: int, ratio: float = 1) -> Data:
    """Gicquel, Miègeville, Minoux and Dallery (2009), section 5: demands of 0 or 1, and costs by attribute.

    The first attribute is `ratio` times as dear to change as each other one, and no changeover costs over 200.
    """
    dice, (periods, sizes) = random.Random(f"{name}{utilisation}{seed}"), GICQUEL[name]
    kinds = dice.sample(list(product(*map(range, sizes))), ITEMS[name])
    cells = list(product(range(len(kinds)), range(periods)))
    while True:
        due = set(dice.sample(cells, round(utilisation * periods)))
        totals = accumulate(sum((item, period) in due for item in range(len(kinds))) for period in range(periods))
        if all(total <= period for period, total in enumerate(totals, 1)):
            break
    items = {
        f"P{number}": {
            "demand": [int((number, period) in due) for period in range(periods)],
            "holding_cost": dice.randint(5, 10),
            "attributes": {f"a{k}": f"v{value}" for k, value in enumerate(kind)},
        }
        for number, kind in enumerate(kinds)
    }
    rows = []
    for k in range(len(sizes)):
        values = sorted({f"v{kind[k]}" for kind in kinds})
        most = int(200 * (1 if k else ratio) / (ratio + len(sizes) - 1))
        pairs = [*permutations(values, 2), *product(["idle"], values)]
        rows += [{"attribute": f"a{k}", "from": a, "to": b, "cost": dice.randint(most // 2, most)} for a, b in pairs]
    line = {"idle": "lose_setup", "makes": {item: {"rate": 1} for item in items}, "changeovers": rows}
    return {
        "periods": periods,
        "period_hours": 1,
        "items": items,
        "machines": {"line": line},
        "planner": {"model": "dlsp"},
    }


def suerie(periods: int, is_tight: bool, setup_hours: tuple[int, int, int], seed: int) -> Data:
    """Suerie (2005), sets TS1 (15 periods) and TS2 (30): three items, with setups that span periods."""
    dice, (low, high) = random.Random(f"{periods}{is_tight}{seed}"), (10, 30) if is_tight else (8, 24)
    longest = setup_hours == (120,) * 3
    empty = 3 + longest if periods == 15 else 5 + (longest and is_tight)
    demands = [[0] * empty + [dice.randint(low, high) for _ in range(periods - empty)] for _ in range(3)]
    items = {f"P{k}": {"demand": demands[k], "holding_cost": k + 1} for k in range(3)}
    makes = {f"P{k}": {"rate": 1, "setup_cost": 400 * (k + 1), "setup_hours": setup_hours[k]} for k in range(3)}
    planner = {"model": "plsp", "overlap_setups": True}
    return {
        "periods": periods,
        "period_hours": 100,
        "items": items,
        "machines": {"line": {"makes": makes}},
        "planner": planner,
    }


def large_plant(items: int = 200, machines: int = 10, periods: int = 26) -> Data:
    """Each item can go on two machines, which runs alone load to 70%."""
    dice = random.Random(1)
    means = {f"I{number}": dice.randint(20, 120) for number in range(items)}
    rate = sum(means.values()) / machines / 120 / 0.7
    plant: Data = {}
    for number in range(machines):
        own = [name for k, name in enumerate(means) if number in (k % machines, (k + 1) % machines)]
        efforts = {pair: dice.uniform(0.5, 3) for pair in permutations(own, 2)}
        rows = [{"from": a, "to": b, "hours": round(h, 1), "cost": round(150 * h)} for (a, b), h in efforts.items()]
        plant[f"M{number}"] = {
            "initial_setup": own[0],
            "makes": {name: {"rate": rate} for name in own},
            "changeovers": rows,
        }
    stocks = {
        name: {
            "demand": [round(dice.uniform(0.5, 1.5) * mean) for _ in range(periods)],
            "holding_cost": 1,
            "initial_stock": round(mean * dice.uniform(1.5, 4)),
        }
        for name, mean in means.items()
    }
    return {"periods": periods, "period_hours": 120, "items": stocks, "machines": plant}


def staged_plant(items: int = 200, machines: int = 12, periods: int = 26) -> Data:
    """Mixing, forming and packing. Most parts are shared, and runs alone load each stage's machines to 65%."""
    dice = random.Random(1)
    sizes = {"mix": items // 5, "form": 3 * items // 10, "pack": items // 2}
    stages = {stage: [f"{stage}-{number}" for number in range(size)] for stage, size in sizes.items()}
    means = {name: float(dice.randint(20, 120)) for name in stages["pack"]}
    stocks: Data = {
        name: {
            "demand": [round(dice.uniform(0.5, 1.5) * mean) for _ in range(periods)],
            "holding_cost": 1,
            "backlog_cost": 12,
            "initial_stock": round(mean * dice.uniform(2, 5)),
        }
        for name, mean in means.items()
    }
    for parents, parts, holding in (("pack", "form", 0.4), ("form", "mix", 0.15)):
        for number, parent in enumerate(stages[parents]):
            used = dict.fromkeys([stages[parts][number % sizes[parts]], dice.choice(stages[parts])], 1)
            stocks[parent]["components"] = used
            for part in used:
                means[part] = means.get(part, 0.0) + means[parent]
        for part in stages[parts]:
            stocks[part] = {"holding_cost": holding, "lead_time": 1, "initial_stock": round(2 * means[part])}
    plant: Data = {}
    for names in stages.values():
        count = machines // 3
        rate = sum(means[name] for name in names) / count / 120 / 0.65
        hours = 40 * count / len(names)  # a setup for every item in every period would take a third of the time
        for number in range(count):
            own = [name for k, name in enumerate(names) if number in (k % count, (k + 1) % count)]
            plant[f"M{len(plant)}"] = {
                "makes": {
                    name: {"rate": rate, "setup_hours": hours, "setup_cost": dice.randint(100, 400)} for name in own
                }
            }
    return {"periods": periods, "period_hours": 120, "items": stocks, "machines": plant}
