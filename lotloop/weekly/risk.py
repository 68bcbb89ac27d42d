"""The chance of each shortage, from running the policy on through many futures."""

from __future__ import annotations

import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from lotloop.files.scenario import Scenario
from lotloop.reports.orders import firm_orders
from lotloop.reports.week import OrderRisk, Risk
from lotloop.studies.statistics import share_interval
from lotloop.studies.trials import Progress
from lotloop.studies.workers import Workers
from lotloop.weekly.solved import NextPlan
from lotloop_planner.api import effort_for_futures
from lotloop_planner.model.rounding import rounding_error
from lotloop_simulator.plant.period import ItemPeriod, Period, hand_over
from lotloop_simulator.rolling.futures import Futures
from lotloop_simulator.rolling.loop import step
from lotloop_simulator.rolling.state import IssuedPlan, State
from lotloop_simulator.scenario import model

WORTH_WORKERS = 6.0  # seconds of work in all
TASK_SECONDS = 1.0  # about how long a worker's share of the futures should take
SHORTEST_FUTURE = 1e-3  # seconds
ALL_DEMAND = 0.0


class _Goal(NamedTuple):
    """What is to be served on time of an item's demand in a period."""

    item: str
    period: int
    quantity: float  # or ALL_DEMAND
    number: int | None = None  # of an order that the plant follows by itself


Misses = Counter[_Goal]  # the futures in which each goal was missed


def risks(
    solved: NextPlan, issued: IssuedPlan, count: int, progress: Progress | None = None
) -> tuple[list[Risk], list[OrderRisk]]:
    """Return, from so many futures, the chance that each item is short and that each firm order is late.

    Their periods count from today.
    """
    trial = Trial(solved, issued, _with_effort_for_futures(solved))
    return trial.chances(_misses_in_parallel(trial.futures, trial.goals, count, progress), count)


class Trial:
    """A plan that is about to meet many futures, under the policy of a scenario."""

    def __init__(self, solved: NextPlan, issued: IssuedPlan, scenario: Scenario) -> None:
        self.scenario = scenario
        self.periods = range(issued.made_in, issued.through + 1)
        self._asked_for = {name for name, item in solved.shown.stock_points.items() if any(item.demand.quantities)}
        self._orders = list(_firm_orders(scenario, self.periods))
        self.goals = [goal for goal, _ in self._orders]
        self.state = solved.state.copy()
        hand_over(scenario, self.state.plant, issued.plan.operations + issued.overdue, issued.plan.purchases)
        self.state.issued = issued

    @classmethod
    def if_kept(cls, solved: NextPlan, issued: IssuedPlan) -> Trial:
        """Return the trial in which the plant keeps to the plan until its end, whatever comes."""
        scenario = solved.today.scenario
        rolling = scenario.spec.rolling.model_copy(update={"replan_every": issued.through + 1 - issued.made_in})
        return cls(solved, issued, replace(scenario, spec=scenario.spec.model_copy(update={"rolling": rolling})))

    @cached_property
    def futures(self) -> Futures:
        return Futures(self.scenario, self.state, self.periods[-1])

    def misses(self, numbers: range) -> Misses:
        return _misses(self.futures, self.goals, numbers)

    def chances(self, misses: Misses, count: int) -> tuple[list[Risk], list[OrderRisk]]:
        """Return the risks that follow from the misses in so many futures."""
        periods_before = self.periods[0] - 1
        ever_short = {goal.item for goal in +misses}
        by_item = [
            Risk(name, period - periods_before, *share_interval(misses[_Goal(name, period, ALL_DEMAND)], count))
            for name in self.scenario.spec.items
            if name in self._asked_for or name in ever_short
            for period in self.periods
        ]
        overdue = [
            OrderRisk(row.item, 1, row.quantity, chance=1.0, low=1.0, high=1.0)
            for row, _ in self.scenario.overdue_orders
        ]
        to_come = [
            OrderRisk(goal.item, goal.period - periods_before, quantity, *share_interval(misses[goal], count))
            for goal, quantity in self._orders
        ]
        return by_item, overdue + to_come


def _with_effort_for_futures(solved: NextPlan) -> Scenario:
    """Return today's scenario, with the effort that the replans of a future get."""
    scenario = solved.today.scenario
    effort = effort_for_futures(solved.shown, scenario.spec.planner.effort)
    planner = scenario.spec.planner.model_copy(update={"effort": effort})
    return replace(scenario, spec=scenario.spec.model_copy(update={"planner": planner}))


def _firm_orders(scenario: Scenario, periods: range) -> Iterator[tuple[_Goal, float]]:
    """Yield what must be served for each firm order to be on time, with the order's quantity.

    Orders that have no terms of their own are served after the backlog, in the order of their rows.
    """
    ordered_so_far = defaultdict[tuple[str, int], float](float)
    for name, _, order in firm_orders(scenario, periods, counts_from_first=False):
        if not order.is_overdue:
            ordered_so_far[name, order.period] += order.quantity
            number = order.number if name in scenario.orders_with_terms else None
            yield _Goal(name, order.period, ordered_so_far[name, order.period], number), order.quantity


def _misses_in_parallel(futures: Futures, orders: list[_Goal], count: int, progress: Progress | None) -> Counter[_Goal]:
    """Count the misses in so many futures. The first is run here, which tells whether the rest are worth sharing."""
    began = time.perf_counter()
    misses = _misses(futures, orders, range(1))
    seconds_each = max(time.perf_counter() - began, SHORTEST_FUTURE)
    task_size = max(1, round(TASK_SECONDS / seconds_each))
    batches = {str(first): range(first, min(first + task_size, count)) for first in range(1, count, task_size)}
    tasks = {key: (_misses, futures, orders, numbers) for key, numbers in batches.items()}
    done = 1
    with Workers(None if seconds_each * count > WORTH_WORKERS else 1) as pool:
        if progress:
            progress(done, count)
        for key, batch_misses in pool.results(tasks):
            misses.update(batch_misses)
            done += len(batches[key])
            if progress:
                progress(done, count)
    return misses


def _misses(futures: Futures, orders: list[_Goal], numbers: range) -> Counter[_Goal]:
    """Count in how many of these futures each item's demand, and each order, is not all served on time."""
    misses: Counter[_Goal] = Counter()
    for number in numbers:
        scenario, state = futures.future(number)
        periods = list(_run_through(scenario, state, futures.periods[-1]))
        rows = {(row.item, row.period): row for period in periods for row in period.items}
        fills = (pair for period in periods for pair in period.fills)
        on_time = {(item, fill.order.number) for item, fill in fills if fill.on_time == fill.order.quantity}
        for row in rows.values():
            if _serves_less_than(row, row.demand):
                misses[_Goal(row.item, row.period, ALL_DEMAND)] += 1
        for order in orders:
            if order.number is None:
                misses[order] += _serves_less_than(rows[order.item, order.period], order.quantity)
            else:
                misses[order] += (order.item, order.number) not in on_time
    return misses


def _serves_less_than(row: ItemPeriod, quantity: float) -> bool:
    return row.served_on_time < quantity - rounding_error(quantity)


def _run_through(scenario: model.Scenario, state: State, last: int) -> Iterator[Period]:
    """Run the policy through the period `last`, and yield the books of each period."""
    while state.plant.period <= last:
        state, cycle = step(scenario, state, last)
        yield from cycle.periods
