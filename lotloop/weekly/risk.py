"""The chance of each shortage, from running the policy on through many futures."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from lotloop.files.scenario import Scenario
from lotloop.reports.week import OrderRisk, Risk
from lotloop.studies.statistics import share_interval
from lotloop.studies.trials import Progress
from lotloop.studies.workers import Workers
from lotloop.weekly.next_plan import NextPlan
from lotloop_planner.api import effort_for_futures
from lotloop_planner.model.rounding import rounding_error
from lotloop_simulator.plant.period import hand_over
from lotloop_simulator.rolling.futures import Futures
from lotloop_simulator.rolling.loop import step
from lotloop_simulator.rolling.state import IssuedPlan, State
from lotloop_simulator.scenario import model

WORTH_WORKERS = 6.0  # seconds of work in all
A_TASK = 1.0  # seconds, about
Key = tuple[str, int, float]  # an item, a period, and how much of its demand is to be served: 0 stands for all


def risks(
    found: NextPlan, issued: IssuedPlan, count: int, progress: Progress | None = None
) -> tuple[list[Risk], list[OrderRisk]]:
    """Periods count from today."""
    scenario, state, before = found.today.scenario, found.state.copy(), found.today.period - 1
    effort = effort_for_futures(found.shown, scenario.spec.planner.effort)
    planner = scenario.spec.planner.model_copy(update={"effort": effort})
    scenario = replace(scenario, spec=scenario.spec.model_copy(update={"planner": planner}))
    hand_over(scenario, state.plant, issued.plan.operations + issued.overdue, issued.plan.purchases)
    state.issued = issued
    orders = list(_firm_orders(scenario, range(issued.made_in, issued.through + 1)))
    short = _counted(Futures(scenario, state, issued.through), [key for key, _ in orders], count, progress)
    sold = [
        name
        for name in scenario.spec.items
        if any(found.shown.stock_points[name].demand.quantities) or any(key[0] == name for key in short)
    ]
    periods = range(issued.made_in, issued.through + 1)
    by_item = [Risk(name, t - before, *share_interval(short[name, t, 0.0], count)) for name in sold for t in periods]
    by_order = [OrderRisk(key[0], key[1] - before, size, *share_interval(short[key], count)) for key, size in orders]
    overdue = (row for row in scenario.spec.today.orders if scenario.period_of(row) <= before)
    return by_item, [*(OrderRisk(row.item, 1, row.quantity, 1.0, 1.0, 1.0) for row in overdue), *by_order]


def _firm_orders(scenario: Scenario, periods: range) -> Iterator[tuple[Key, float]]:
    """Each with its quantity. After the backlog, firm orders are served first, in the order of their rows."""
    for name, item in scenario.spec.items.items():
        so_far = dict.fromkeys(periods, 0.0)
        for row in sorted(item.orders, key=scenario.period_of):
            if (period := scenario.period_of(row)) in periods and row.quantity:
                so_far[period] += row.quantity
                yield (name, period, so_far[period]), row.quantity


def _counted(futures: Futures, orders: list[Key], count: int, progress: Progress | None) -> Counter[Key]:
    """The first future is run here, which tells whether the rest are worth sharing out."""
    began = time.perf_counter()
    short, done = shortfalls(futures, orders, range(1)), 1
    seconds = max(time.perf_counter() - began, 1e-3)
    size = max(1, round(A_TASK / seconds))
    parts = {str(first): range(first, min(first + size, count)) for first in range(1, count, size)}
    with Workers(None if seconds * count > WORTH_WORKERS else 1) as pool:
        if progress:
            progress(done, count)
        for key, found in pool.results({key: (shortfalls, futures, orders, own) for key, own in parts.items()}):
            short.update(found)
            done += len(parts[key])
            if progress:
                progress(done, count)
    return short


def shortfalls(futures: Futures, orders: list[Key], numbers: range) -> Counter[Key]:
    """In how many of these futures each item's demand, and each order, is not all served on time."""
    short: Counter[Key] = Counter()
    for number in numbers:
        served = dict(_service(*futures.future(number), futures.periods[-1]))
        short.update((*key, 0.0) for key, (asked, on_time) in served.items() if on_time < asked - rounding_error(asked))
        short.update(key for key in orders if served[key[:2]][1] < key[2] - rounding_error(key[2]))
    return short


def _service(
    scenario: model.Scenario, state: State, last: int
) -> Iterator[tuple[tuple[str, int], tuple[float, float]]]:
    while state.plant.period <= last:
        state, cycle = step(scenario, state, last)
        for period in cycle.periods:
            yield from (((row.item, row.period), (row.demand, row.served_on_time)) for row in period.items)
