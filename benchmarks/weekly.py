"""The weekly commands: how long they take, and whether the stated risks come true."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from contextlib import suppress
from itertools import islice
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory
from typing import Any

import lotloop
from benchmarks import shop_plants
from benchmarks.harness import CASES, NO_DATA, Lines, command
from lotloop.results.plan import PlanResult
from lotloop_planner.model.errors import Unsupported
from lotloop_simulator.rolling.loop import cycles
from tests.random_plants import rolling_plant
from tests.replay import as_exported, replayed

BANDS = (0.1, 0.3, 0.5, 0.7, 0.9)
PLANTS, FUTURES = 800, 40
WEEK = 7  # days


def mondays(data: Path | None) -> Lines:
    if not data:
        yield NO_DATA
        return
    oil = data / "oil"
    item = next(name for name, own in lotloop.load(oil).spec.items.items() if own.demand is None and own.components)
    with TemporaryDirectory() as folder:
        yield f"the first plan: {command('plan', oil, '--next', '--out', folder)}"
        yield f"a replan: {command('plan', oil, '--next', '--previous', folder)}"
        for quantity in (500, 10**7):
            found = command("promise", oil, item, quantity, "--previous", folder)
            yield f"a promise of {quantity:,}, which is {'' if found.result['possible'] else 'not '}possible: {found}"
        yield f"--risk 50: {command('plan', oil, '--next', '--previous', folder, '--risk', 50)}"


def stated_risks(data: Path | None) -> Lines:
    """One week of each plant, since the weeks of one run share their luck."""
    bands = defaultdict[int, list[tuple[float, bool]]](list)
    for seed in range(PLANTS):
        with suppress(lotloop.InputError, Unsupported):  # a rule does not cover every plant
            for chance, was_short in _stated_and_seen(seed):
                bands[bisect_right(BANDS, chance)].append((chance, was_short))
    for _, own in sorted(bands.items()):
        stated, happened = (fmean(column) for column in zip(*own))
        yield f"{len(own):,} chances of {stated:.1%} on average: {happened:.1%} happened"


def _stated_and_seen(seed: int) -> list[tuple[float, bool]]:
    """The chances, from the plant's state as an ERP would export it, against the run's own next weeks."""
    plant = {"start": "2027-01-04", "period": "week"} | rolling_plant(seed, disturbed=True)
    plant["planner"]["engine"] = "mrp"
    scenario = lotloop.load(plant)
    rows = [row for cycle in cycles(scenario) for period in cycle.periods for row in period.items]
    was_short = {(row.item, row.period): row.served_on_time < row.demand - 1e-6 for row in rows}
    with TemporaryDirectory() as folder:
        *_, (state, _, _) = islice(replayed(scenario, Path(folder)), 1 + seed % 3)
        now, today = state.plant.period, {"today": as_exported(scenario, state.plant)}
        previous = Path(folder, str(now)) if now > 1 else None
        stated = lotloop.plan(scenario, today, next=True, previous=previous, risk=FUTURES).summary["risk"]
    keys = [(row["item"], now - 1 + row["period"]) for row in stated]
    return [(row["chance"], was_short[key]) for row, key in zip(stated, keys) if key in was_short]


def job_shop_a_week_on(folder: Path, seed: int = 0, settings: dict[str, Any] | None = None) -> PlanResult:
    """Return the exported job shop's second plan. Its first week has gone to plan, and twelve orders are new."""
    data = shop_plants.exported_job_shop()
    first = lotloop.plan(data, settings, next=True, seed=seed)
    first.save(folder)
    week = first.stocks[first.stocks.period <= WEEK]
    overdue = first.orders[first.orders.due <= 0].groupby("item").quantity.sum()
    asked = week.groupby("item").demand.sum().add(overdue, fill_value=0)
    closing = week[week.period == WEEK].set_index("item")
    unshipped = (closing.stock - closing.backlog + asked).round(6)  # the second order book still has every line
    on_order = first.purchases[(first.purchases.ordered_in <= WEEK) & (first.purchases.period > WEEK)]
    today = {
        "date": "2026-09-14",
        "stock": [{"item": name, "quantity": quantity} for name, quantity in unshipped.items()],
        "receipts": on_order[["item", "date", "quantity"]],
        "orders": str(CASES / "job-shop" / "Sales Lines 2.xlsx"),
    }
    return lotloop.plan(data | {"today": today}, settings, next=True, previous=folder, seed=seed)


def second_monday(data: Path | None) -> Lines:
    """How much of the job shop's plan twelve new orders move, and what holding it steady costs."""
    for seed in range(3):
        with TemporaryDirectory() as folder:
            steady = job_shop_a_week_on(Path(folder, "steady"), seed).summary
            free = job_shop_a_week_on(Path(folder, "free"), seed, {"rolling.relative_change_cost": 0}).summary
        moved = f"{steady['nervousness']['quantity']:.0%} moves, against {free['nervousness']['quantity']:.0%}"
        yield f"{moved} with no price for change; {steady['avoidable_cost'] / free['avoidable_cost'] - 1:+.1%} in cost"
