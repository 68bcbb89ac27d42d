"""Puts released work orders into the machines' queues, in the place of the lots that they came from."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from lotloop.files.today import Today
from lotloop.present.lot_for_lot import lot_for_lot
from lotloop.reports import sentences
from lotloop_planner.api import laid_out
from lotloop_planner.model.plan import Operation, Plan
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import rounding_error
from lotloop_simulator.plant.state import Station
from lotloop_simulator.rolling.build_problem import build_problem
from lotloop_simulator.rolling.horizon import horizon
from lotloop_simulator.rolling.state import State
from lotloop_simulator.rolling.work_orders import WorkOrder, left_after


@dataclass
class _Lot:
    """What a queue has of one lot in one period, which counts from today."""

    period: int
    process: str
    planned: float
    claimed: float = 0.0  # of that, by the work orders that came from it
    released: float | None = None  # what those have left to make in it
    is_overdue: bool = False

    @property
    def quantity(self) -> float:
        return self.planned if self.released is None else self.released

    @property
    def unclaimed(self) -> float:
        return self.planned - self.claimed if self.planned - self.claimed > rounding_error(self.planned) else 0.0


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
                _put_in_its_place(lots, order, due, frozen_periods)
        if (after := _listed(lots)) != before:
            station.queue = [op.shifted(today.period - 1, plant.hour) for op in laid_out(problem, name, after)]


def _lots_in(queue: Sequence[Operation], first_period: int) -> list[_Lot]:
    lots: dict[tuple[int, int], _Lot] = {}
    for run in (op for op in queue if op.kind == "run"):
        period = max(1, run.period + 1 - first_period)
        lots.setdefault((run.lot, period), _Lot(period, run.item, 0.0)).planned += run.quantity
    return list(lots.values())


def _listed(lots: Sequence[_Lot]) -> list[tuple[int, str, float]]:
    return [(lot.period, lot.process, round(lot.quantity, 6)) for lot in lots if lot.quantity > 0]


def _put_first(lots: list[_Lot], order: WorkOrder, station: Station) -> None:
    """Put an overdue order before all but other overdue ones. It may be the lot under way, which then stays whole."""
    quantity = order.quantity
    if lots and station.lot.quantity and lots[0].process == station.setup == order.process and lots[0].period == 1:
        covered = min(quantity, lots[0].unclaimed)
        lots[0].claimed += covered
        lots[0].is_overdue = True
        quantity -= covered
    if quantity > 0:
        place = 0 if order.process == station.setup else sum(lot.is_overdue for lot in lots)
        lots.insert(place, _Lot(1, order.process, quantity, claimed=quantity, is_overdue=True))


def _put_in_its_place(lots: list[_Lot], order: WorkOrder, due: int, frozen_periods: int) -> None:
    """Give an order the frozen lots that it came from, or else a new one if it is due within the frozen periods."""
    left = order.quantity
    whole = order.quantity + order.done
    origins = _origins(lots, order, due)
    for lot in origins:
        claimed = min(whole, lot.unclaimed)
        quantity = left if lot is origins[-1] else min(left, claimed)
        lot.claimed += claimed
        whole -= claimed
        left -= quantity
        if lot.period <= frozen_periods:
            lot.released = (lot.released or 0.0) + quantity
    if not origins and due <= frozen_periods:
        place = sum(lot.period < due or (lot.period == due and lot.claimed > 0) for lot in lots)
        lots.insert(place, _Lot(due, order.process, order.quantity, claimed=order.quantity))


def _origins(lots: Sequence[_Lot], order: WorkOrder, due: int) -> list[_Lot]:
    """Return the lots that an order came from, the last first.

    That is one in the period of its date, with what leads up to it if it is too small. Or else it is an earlier one of
    the order's very quantity.
    """
    whole = order.quantity + order.done
    places = [place for place, lot in enumerate(lots) if lot.process == order.process and lot.unclaimed]
    alike = [
        place for place in places if min(abs(lots[place].unclaimed - size) for size in (order.quantity, whole)) < 0.5
    ]
    in_its_period = [place for place in places if lots[place].period == due]
    if not in_its_period:
        return [lots[place] for place in alike if lots[place].period < due][:1]
    place = next((place for place in in_its_period if place in alike), in_its_period[0])
    origins = [lots[place]]
    while place - 1 in places and place not in alike and sum(lot.unclaimed for lot in origins) < whole:
        place -= 1
        origins.append(lots[place])
    return origins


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
