"""Whether promises hold: each answer is set beside the plan that `plan --next` makes once the order is booked."""

from __future__ import annotations

import random
from collections import Counter
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import lotloop
from benchmarks import shop_plants
from benchmarks.harness import Lines
from lotloop.results.plan import PlanResult
from tests.random_networks import network
from tests.random_plants import rolling_plant, with_a_clock, with_orders_and_routings

Data = dict[str, Any]
MONDAY = date(2027, 3, 1)
PLANTS = 300


class Verdict(NamedTuple):
    is_possible: bool
    is_on_time: bool  # once it is booked
    lets_others_down: bool  # then


def plant_and_order(seed: int) -> tuple[Data, Data]:
    """Return a plant on some day of its second period, and an order that it may or may not have room for."""
    dice = random.Random(f"promise {seed}")
    kind = seed % 4
    if kind == 0:
        data = shop_plants.plant_on_shifts(seed)
    elif kind == 1:
        data = with_orders_and_routings(with_a_clock(rolling_plant(4 * seed), seed), seed)
    else:
        data = rolling_plant(seed) if kind == 2 else network(seed, rolling=True)
    data = {"start": str(MONDAY), "period": "week"} | data
    scenario = lotloop.load(data)
    assert scenario.dates
    days = 7 if data["period"] == "week" else 1
    today = scenario.dates.start + timedelta(days + (dice.choice([0, 0, 1, 3]) if days > 1 else 0))
    stocks = {name: max(0.0, scenario.spec.items[name].initial_stock) for name in scenario.items}
    stock = [scenario.place_of(name)._asdict() | {"quantity": quantity} for name, quantity in stocks.items()]
    data["today"] = {"date": str(today), "stock": stock, "orders": []}
    usual = lotloop.plan(data, {"today": {}, "planner.engine": "auto"}, next=True)._problem
    sold = {name: max(item.demand.quantities) for name, item in usual.stock_points.items()}
    name = dice.choice([name for name, most in sold.items() if most] or scenario.items)
    quantity = max(1, round(dice.choice([0.2, 0.5, 1, 2, 4]) * sold[name]))
    by = today + timedelta(dice.randrange(max(1, days * (scenario.spec.rolling.periods - 1))))
    return data, scenario.place_of(name)._asdict() | {"quantity": quantity, "date": str(by)}


def verdict(seed: int) -> Verdict:
    """Ask for the order a period after a first plan, then book it, and plan again."""
    data, order = plant_and_order(seed)
    booked = data["today"] | {"orders": [order | {"id": "NEW", "extra": True}]}
    with TemporaryDirectory() as folder:
        lotloop.plan(data, {"today": {}}, next=True).save(folder)
        asked = {"by": order["date"], "site": order["site"], "previous": folder}
        answer = lotloop.promise(data, order["item"], order["quantity"], **asked)
        before = lotloop.plan(data, next=True, previous=folder)
        after = lotloop.plan(data, {"today": booked}, next=True, previous=folder)
    (row,) = (row for row in after.summary["orders"] if row["id"] == "NEW")
    return Verdict(answer.possible, row["late_hours"] == 0, _serves_later(before, after))


def _serves_later(before: PlanResult, after: PlanResult) -> bool:
    """Return whether any demand, or any other order, is served later in the second plan."""
    was, now = before.stocks, after.stocks
    keys = [key for key in ("item", "site") if key in was]
    more_lost = (now.lost - was.lost).groupby([was[key].fillna("") for key in keys]).cumsum()
    if (now.backlog - was.backlog).max() > 1e-3 or more_lost.max() > 1e-3:
        return True
    others = (row for row in after.summary["orders"] if row["id"] != "NEW")
    pairs = zip(before.summary["orders"], others)
    return any(
        new["short"] > old["short"] + 1e-3 or (new["late_hours"] or 0) > (old["late_hours"] or 0) + 1e-3
        for old, new in pairs
        if not old["short"]
    )


def promises_hold(data: Path | None) -> Lines:
    """Four kinds of random plant, on any day of the week and with a frozen zone."""
    counts = Counter(map(verdict, range(PLANTS)))
    yes = sum(count for key, count in counts.items() if key.is_possible)
    broken = sum(count for key, count in counts.items() if key.is_possible and not key.is_on_time)
    yield f"{yes} times yes, of which the next plan breaks {broken}"
    contradicted = counts[Verdict(is_possible=False, is_on_time=True, lets_others_down=False)]
    yield f"{PLANTS - yes} times no, of which the next plan contradicts {contradicted}"
