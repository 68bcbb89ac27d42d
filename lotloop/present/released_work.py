"""Puts released work orders into the machines' queues, in the place of the lots that they came from."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from lotloop.files.today import Today
from lotloop.present.lot_for_lot import lot_for_lot
from lotloop.reports import sentences
from lotloop_planner.api import laid_out
from lotloop_planner.model.plan import Operation, Plan
from lotloop_planner.model.problem import Problem
from lotloop_simulator.plant.state import Station
from lotloop_simulator.rolling.build_problem import build_problem
from lotloop_simulator.rolling.horizon import horizon
from lotloop_simulator.rolling.state import State
from lotloop_simulator.rolling.work_orders import WorkOrder, left_after


@dataclass
class _Lot:
    """A lot in a queue, whose periods count from today."""

    process: str
    pieces: dict[int, float]  # by period
    unclaimed: float  # of what was planned, by work orders
    released: float | None = None  # what the work orders that came from it have left to make
    due: float = math.inf

    @property
    def first(self) -> int:
        return min(self.pieces)

    def as_released(self) -> dict[int, float]:
        """Return its pieces with the quantity of its work orders. What is done is missing from the first ones."""
        if self.released is None:
            return self.pieces
        pieces: dict[int, float] = {}
        left = self.released
        for period in sorted(self.pieces, reverse=True):
            quantity = left if period == self.first else min(left, self.pieces[period])
            in_time = int(min(period, self.due))
            pieces[in_time] = pieces.get(in_time, 0.0) + quantity
            left -= quantity
        return pieces


def with_overdue_work_first(today: Today, state: State) -> State:
    """Return a state that has no last plan, with its overdue work orders queued and their parts to be ordered."""
    if any(order.period < today.period for order in state.work_orders):
        scenario = today.scenario
        problem = build_problem(scenario, state, horizon(scenario, today.period, scenario.spec.rolling.periods))
        queue_work_orders(today, state, problem, frozen_periods=0)
        state.plant.purchases = list(lot_for_lot(problem, state.plant))
    return state


def queue_work_orders(today: Today, state: State, problem: Problem, frozen_periods: int) -> None:
    """Lay each machine's queue out anew if its work orders change it. Later ones are left to the planner."""
    plant = state.plant
    for name, station in plant.stations.items():
        lots = _lots_in(station.queue, today.period)
        before = _listed(lots)
        for order in (order for order in state.work_orders if order.machine == name):
            due = order.period + 1 - today.period
            if due < 1:
                _put_first(lots, order, station)
            elif due <= problem.periods:
                _put_in_its_place(lots, order, due, frozen_periods, today.scenario.spec.rolling.tolerance)
        if (after := _listed(lots)) != before:
            station.queue = [op.shifted(today.period - 1, plant.hour) for op in laid_out(problem, name, after)]


def _lots_in(queue: Sequence[Operation], first_period: int) -> list[_Lot]:
    lots: dict[int, _Lot] = {}
    for run in (op for op in queue if op.kind == "run"):
        lot = lots.setdefault(run.lot, _Lot(run.item, {}, 0.0))
        period = max(1, run.period + 1 - first_period)
        lot.pieces[period] = lot.pieces.get(period, 0.0) + run.quantity
        lot.unclaimed += run.quantity
    return list(lots.values())


def _listed(lots: Sequence[_Lot]) -> list[tuple[int, str, float]]:
    pieces = ((lot.process, piece) for lot in lots for piece in sorted(lot.as_released().items()))
    return [(period, process, round(quantity, 9)) for process, (period, quantity) in pieces if quantity > 0]


def _put_first(lots: list[_Lot], order: WorkOrder, station: Station) -> None:
    """Put an overdue order before all but other overdue ones. It may be the lot under way, which then stays whole."""
    under_way = lots[0] if lots and station.lot.quantity and lots[0].process == station.setup else None
    quantity = order.quantity
    if under_way and under_way.process == order.process:
        covered = min(quantity, under_way.unclaimed)
        under_way.unclaimed -= covered
        under_way.due = 0
        quantity -= covered
    if quantity > 0:
        place = 0 if order.process == station.setup else sum(lot.due < 1 for lot in lots)
        lots.insert(place, _Lot(order.process, {1: quantity}, unclaimed=0.0, due=0))


def _put_in_its_place(lots: list[_Lot], order: WorkOrder, due: int, frozen_periods: int, tolerance: float) -> None:
    """Give an order the lot that it came from, or else a new one if it is due within the frozen periods.

    It came from a lot that runs in the period of its date, or else from an earlier one of its very quantity.
    """
    candidates = [lot for lot in lots if lot.process == order.process and lot.unclaimed > 0 and lot.due >= 1]
    sizes = (order.quantity, order.quantity + order.done)
    alike = [lot for lot in candidates if any(math.isclose(lot.unclaimed, size, rel_tol=tolerance) for size in sizes)]
    same_period = [lot for lot in candidates if due in lot.pieces]
    origins = [lot for lot in same_period if lot in alike] or same_period or alike
    if origin := next(iter(origins), None):
        if origin.first <= frozen_periods or due <= frozen_periods:
            origin.released = (origin.released or 0.0) + order.quantity
            origin.due = min(origin.due, due) if origin.first > due else origin.due
        origin.unclaimed -= order.quantity + order.done
    elif due <= frozen_periods:
        place = sum(lot.first < due or lot.due <= due for lot in lots)
        lots.insert(place, _Lot(order.process, {due: order.quantity}, unclaimed=0.0, due=due))


def late_work_orders(today: Today, state: State, plan: Plan, periods: int) -> Iterator[str]:
    """Yield a notice for each work order that is not yet overdue, and that the plan does not finish in its period."""
    scenario = today.scenario
    open_after = [
        left_after(state.work_orders, (op for op in plan.operations if op.period <= last))
        for last in range(1, periods + 1 if state.work_orders else 0)
    ]
    for name, period in dict.fromkeys((order.name, order.period) for order in state.work_orders):
        still_open = sum(any(order.name == name for order in left) for left in open_after)
        finished_in = today.period + still_open
        due = max(period, today.period)
        if finished_in > due and due < today.period + periods:
            when = (
                f"in {sentences.period_named(scenario, finished_in)}" if still_open < periods else "after the horizon"
            )
            yield f"No plan was found that finishes {name} in {sentences.period_named(scenario, due)}. It ends {when}."
