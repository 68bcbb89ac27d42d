"""From operations to movements of goods, hour by hour. `flows.py` has the same by period."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Collection, Iterable, Mapping, Sequence

from lotloop_planner.model.batches import drawn_and_made, progress
from lotloop_planner.model.holds import after_the_wait
from lotloop_planner.model.lots import after_run, is_finished
from lotloop_planner.model.machine import Lot, Machine
from lotloop_planner.model.orders import leaving
from lotloop_planner.model.plan import Operation, Purchase
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.process import Mode
from lotloop_planner.model.ramps import Level, Ramp, changes_between, levels
from lotloop_planner.model.rounding import DRIFT
from lotloop_planner.model.stock import Balance, balances
from lotloop_planner.model.stock_point import Availability, Flows, StockPoint
from lotloop_planner.model.transfers import by_period_of_leaving, moving_at_once

Ramps = dict[tuple[str, int], tuple[Ramp, ...]]  # by item and period
MOST_BATCHES = 200  # in one run that are told apart. More come free at an even rate


def releases(run: Operation, lot: Lot, mode: Mode, availability: Availability) -> list[Ramp]:
    """Return when a run's output comes free, and that which waited for it. The run is on the plant's clock."""
    if availability == "immediate" and not mode.batch_hours:
        return [Ramp(run.start, run.end, run.quantity)]
    freed = lot.waiting + progress(lot, run, mode).finished - after_run(lot, run, mode, availability).waiting
    if freed <= 0:
        return []
    if availability == "lot" or mode.batch_hours or not run.quantity:
        return [Ramp(run.end, run.end, freed)]
    size = mode.release_size
    count = max(1, math.ceil(freed / size - 1e-6))
    to_go = size - mode.unreleased(lot.quantity)

    def finished(batch: int) -> float:
        return min(run.end, run.start + run.hours * (to_go + batch * size) / run.quantity)

    if count > MOST_BATCHES:
        return [Ramp(finished(0), finished(count - 1), freed)]
    sizes = [freed - (count - 1) * size, *[size] * (count - 1)]
    return [Ramp(finished(batch), finished(batch), quantity) for batch, quantity in enumerate(sizes)]


class Movements:
    """The movements of some stock points: what arrives in stock, is released, and is drawn by parents."""

    def __init__(self, problem: Problem, names: Collection[str], purchases: Iterable[Purchase]) -> None:
        self.problem = problem
        self.names = {other for name in names for other in problem.linked[name]}
        self.arrives: Ramps = {}
        self.released: Ramps = {}
        self.drawn: Ramps = {}
        for name in self.names:
            self._add_booked(problem.stock_points[name])
        self._at_once: list[Purchase] = []
        for purchase in purchases:
            if purchase.item in self.names and purchase.origin and not purchase.lead:
                self._at_once.append(purchase)
            elif purchase.kind != "disposal":
                self._add_order(purchase)

    def _add_order(self, order: Purchase) -> None:
        if order.item in self.names:
            self._add_at_start(self.arrives, order.item, order.period, order.quantity)
            self._add_at_start(self.released, order.item, order.period, order.quantity)
        if order.origin in self.names and order.ordered_in <= self.problem.periods:
            closes = self.problem.starts[order.ordered_in]
            _add(self.drawn, order.origin, order.ordered_in, Ramp(closes, closes, order.quantity))

    def move_at_once(self, flows: Mapping[str, Flows]) -> None:
        """Add the transfers that have no lead time, once all work is added. `flows` has the same plan by periods."""
        items = [self.problem.stock_points[name] for name in {transfer.origin for transfer in self._at_once}]
        openings = {item.name: [Balance.opening(item), *balances(item, flows[item.name])] for item in items}
        for period, transfers in by_period_of_leaving(self._at_once).items():
            opens, closes = self.problem.starts[period - 1 : period + 1]
            supplies = {
                name: (Ramp(opens, opens, rows[period - 1].free), *self.released.get((name, period), ()))
                for name, rows in openings.items()
            }
            for transfer, ramps in moving_at_once(transfers, opens, supplies.__getitem__):
                rest = Ramp(closes, closes, transfer.quantity - sum(ramp.quantity for ramp in ramps))
                for ramp in (*ramps, rest):
                    _add(self.drawn, transfer.origin, period, ramp)
                    _add(self.arrives, transfer.item, period, ramp)
                    _add(self.released, transfer.item, period, ramp)

    def _add_booked(self, item: StockPoint) -> None:
        for ramp in item.on_hold:
            self._add_by_hours(item.name, ramp)
        booked = item.booked
        for period, (arrives, released, consumed) in enumerate(
            zip(booked.arrives, booked.released, booked.consumed), 1
        ):
            self._add_at_start(self.arrives, item.name, period, arrives)
            self._add_at_start(self.released, item.name, period, released - total(self.released, item.name, period))
            self._add_at_start(self.drawn, item.name, period, consumed)

    def _add_at_start(self, ramps: Ramps, name: str, period: int, quantity: float) -> None:
        if quantity and period <= self.problem.periods:
            opens = self.problem.starts[period - 1]
            _add(ramps, name, period, Ramp(opens, opens, quantity))

    def _add_by_hours(self, name: str, ramp: Ramp) -> None:
        for period, part in by_period(ramp, self.problem.starts):
            _add(self.released, name, period, part)

    def add_run(self, machine: Machine, run: Operation, lot: Lot) -> Lot:
        """Add a run on the plant's clock, and return its lot after it. That stays open whatever the run's flag."""
        mode = machine.makes[run.item]
        availability = self.problem.product(run.item).availability
        run = run._replace(completes=False)
        draws, yields = self.problem.postings(machine, run.item)
        drawn, made = drawn_and_made(lot, run, mode)
        for name, units in draws.items():
            if name in self.names:
                _add(self.drawn, name, run.period, drawn.times(units))
        for name, units in yields.items():
            if name in self.names:
                self._add_arrival(name, run.period, made.times(units))
                for ramp in releases(run, lot, mode, availability):
                    self._release(name, run.period, ramp.times(units))
        return after_run(lot, run, mode, availability)

    def _add_arrival(self, name: str, period: int, ramp: Ramp) -> None:
        if lead_time := self.problem.stock_points[name].lead_time:
            self._add_at_start(self.arrives, name, period + lead_time, ramp.quantity)
        else:
            _add(self.arrives, name, period, ramp)

    def _release(self, name: str, period: int, ramp: Ramp) -> None:
        """Add output that its machine lets go of in this period."""
        item = self.problem.stock_points[name]
        period += item.lead_time
        if name not in self.names or period > self.problem.periods:
            return
        arrival = self.problem.starts[period - 1] if item.lead_time else None
        for release in after_the_wait(ramp, arrival, item.hold_hours, item.returns):
            if item.hold_hours:
                self._add_by_hours(name, release)
            else:
                _add(self.released, name, period, release)

    def end_lot(self, process: str | None, lot: Lot, hour: float) -> None:
        """Release what still waits for the lot, at the end of its last run."""
        if process and lot.waiting:
            for name, units in self.problem.processes[process].outputs.items():
                self._release(name, lot.last_period, Ramp(hour, hour, units * lot.waiting))

    def add_work(self, machine: Machine, operations: Sequence[Operation], stays_open: bool = False) -> float:
        """Add all of one machine's operations, and return the hour at which its last run ends."""
        process, lot = machine.setup, machine.lot
        ran_until = 0.0
        for op in operations:
            if op.lot != lot.number:
                self.end_lot(process, lot, ran_until)
                lot = Lot(op.lot)
            if op.kind != "run":
                continue
            for run in self.problem.clock.pieces(op):
                lot = self.add_run(machine, run, lot)
                process, ran_until = run.item, run.end
        if process and not stays_open and is_finished(self.problem, process, keeps_setup_to_the_end=True):
            self.end_lot(process, lot, ran_until)
        return ran_until

    def free(self, name: str, period: int, opening: Balance, hours: Iterable[float] = ()) -> list[Level]:
        """Return what parents could draw, through the period."""
        return levels(opening.free, self.released.get((name, period), ()), self.drawn.get((name, period), ()), hours)

    def changes(self, name: str, period: int) -> list[Level]:
        """Return by how much the free stock has grown, from the period's start to its end."""
        start, end = self.problem.starts[period - 1 : period + 1]
        return changes_between(start, end, self.released.get((name, period), ()), self.drawn.get((name, period), ()))

    def room(self, name: str, period: int, opening: Balance, hours: Iterable[float] = ()) -> list[Level]:
        """Return what `max_stock` leaves, through the period. Only orders that are waited for leave before its end."""
        item = self.problem.stock_points[name]
        assert item.max_stock is not None
        drawn, arrives = self.drawn.get((name, period), ()), self.arrives.get((name, period), ())
        if item.demand.orders and not item.demand.loses_sales:
            orders = (*opening.overdue, *item.demand.orders_in(period))
            drawn += tuple(leaving(orders, self.problem.starts[period - 1]))
        return levels(item.max_stock - opening.stock, drawn, arrives, hours)


def _add(ramps: Ramps, name: str, period: int, ramp: Ramp) -> None:
    ramps[name, period] = (*ramps.get((name, period), ()), ramp)


def total(ramps: Ramps, name: str, period: int) -> float:
    """Return all that moves at the stock point in a period."""
    return sum([ramp.quantity for ramp in ramps.get((name, period), ())])


def by_period(ramp: Ramp, starts: Sequence[float]) -> list[tuple[int, Ramp]]:
    """Cut a movement at the periods' ends.

    What comes at an end belongs to that period, and nothing follows the last.
    """
    parts = []
    for period in range(max(1, bisect_left(starts, ramp.start - DRIFT)), len(starts)):
        first, ramp = split_off(ramp, starts[period])
        if first.quantity:
            parts.append((period, first))
        if not ramp.quantity:
            break
    return parts


def split_off(ramp: Ramp, hour: float) -> tuple[Ramp, Ramp]:
    """Return what has come by this hour, rounding error included, and the rest."""
    return ramp.cut_at(ramp.end if ramp.end <= hour + DRIFT else hour)


def movements(
    problem: Problem,
    names: Collection[str],
    operations: Sequence[Operation],
    purchases: Iterable[Purchase],
    flows: Mapping[str, Flows],
    open_on: Collection[str] = (),
) -> Movements:
    """Return the movements of these stock points under a plan that has these flows. `open_on` is as in `item_flows`."""
    moved = Movements(problem, names, purchases)
    work: dict[str, list[Operation]] = {name: [] for name in problem.machines}
    for op in operations:
        work[op.machine].append(op)
    for name, machine in problem.machines.items():
        moved.add_work(machine, work[name], name in open_on)
    moved.move_at_once(flows)
    return moved
