"""From operations to movements of goods, hour by hour. `flows.py` has the same by period."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Collection, Iterable, Sequence
from copy import copy

from lotloop_planner.model.lots import after_run, is_finished
from lotloop_planner.model.plan import Operation, Purchase
from lotloop_planner.model.problem import TICK, Availability, Item, Lot, Machine, Problem, Recipe
from lotloop_planner.model.ramps import Level, Ramp, levels
from lotloop_planner.model.stock import Balance

Ramps = dict[tuple[str, int], tuple[Ramp, ...]]  # by item and period
MOST_BATCHES = 200  # in one run that are told apart. More come free at an even rate


def releases(run: Operation, lot: Lot, recipe: Recipe, availability: Availability) -> list[Ramp]:
    """When a run's output comes free, and that which waited for it. The run is on the plant's clock."""
    if availability == "immediate":
        return [Ramp(run.start, run.end, run.quantity)]
    freed = lot.waiting + run.quantity - after_run(lot, run, recipe, availability).waiting
    if freed <= 0:
        return []
    if availability == "lot" or not run.quantity:
        return [Ramp(run.end, run.end, freed)]
    size = recipe.release_size
    count = max(1, math.ceil(freed / size - 1e-6))
    to_go = size - recipe.unreleased(lot.quantity)

    def finished(batch: int) -> float:
        return min(run.end, run.start + run.hours * (to_go + batch * size) / run.quantity)

    if count > MOST_BATCHES:
        return [Ramp(finished(0), finished(count - 1), freed)]
    sizes = [freed - (count - 1) * size, *[size] * (count - 1)]
    return [Ramp(finished(batch), finished(batch), own) for batch, own in enumerate(sizes)]


def after_the_wait(ramp: Ramp, hold_hours: float, arrival: float | None) -> Ramp:
    """A release, once the output has been held. With a lead time, the hold begins at the hour of its `arrival`."""
    if arrival is not None:
        ramp = Ramp(arrival, arrival, ramp.quantity)
    return ramp.later(hold_hours)


class Movements:
    """Those of some items: what arrives in stock, is released, and is drawn by parents."""

    def __init__(self, problem: Problem, names: Collection[str], purchases: Iterable[Purchase]) -> None:
        self.problem = problem
        self.names = set(names)
        self.arrives: Ramps = {}
        self.released: Ramps = {}
        self.drawn: Ramps = {}
        for name in names:
            self._add_booked(problem.items[name])
        for name, period, quantity, _ in purchases:
            if name in self.names:
                self._add_at_start(self.arrives, name, period, quantity)
                self._add_at_start(self.released, name, period, quantity)

    def fork(self) -> Movements:
        other = copy(self)
        other.arrives, other.released, other.drawn = dict(self.arrives), dict(self.released), dict(self.drawn)
        return other

    def _add_booked(self, item: Item) -> None:
        for ramp in item.on_hold:
            self._add_by_hours(item.name, ramp)
        for period, (_, arrives, released, consumed) in enumerate(zip(*item.booked), 1):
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
        """Gives the lot after the run, which is on the plant's clock. It stays open whatever the run's flag."""
        item, recipe = self.problem.items[run.item], machine.makes[run.item]
        run = run._replace(completes=False)
        for name, units in self.problem.draws(machine, run.item).items():
            if name in self.names:
                _add(self.drawn, name, run.period, Ramp(run.start, run.end, units * run.quantity))
        if run.item in self.names:
            if item.lead_time:
                self._add_at_start(self.arrives, run.item, run.period + item.lead_time, run.quantity)
            else:
                _add(self.arrives, run.item, run.period, Ramp(run.start, run.end, run.quantity))
            for ramp in releases(run, lot, recipe, item.availability):
                self.release(item, run.period, ramp)
        return after_run(lot, run, recipe, item.availability)

    def release(self, item: Item, period: int, ramp: Ramp) -> None:
        """Output that its machine lets go of in this period."""
        period += item.lead_time
        if item.name not in self.names or period > self.problem.periods:
            return
        ramp = after_the_wait(ramp, item.hold_hours, self.problem.starts[period - 1] if item.lead_time else None)
        if item.hold_hours:
            self._add_by_hours(item.name, ramp)
        else:
            _add(self.released, item.name, period, ramp)

    def end_lot(self, name: str | None, lot: Lot, hour: float) -> None:
        """What still waits comes free at the end of the lot's last run."""
        if name and lot.waiting:
            self.release(self.problem.items[name], lot.last_period, Ramp(hour, hour, lot.waiting))

    def add_work(self, machine: Machine, operations: Sequence[Operation], stays_open: bool = False) -> float:
        """All of one machine's. Gives the hour at which its last run ends."""
        name, lot, ran_until = machine.setup, machine.lot, 0.0
        for op in operations:
            if op.lot != lot.number:
                self.end_lot(name, lot, ran_until)
                lot = Lot(op.lot)
            for run in self.problem.clock.pieces(op) if op.kind == "run" else ():
                name, lot, ran_until = op.item, self.add_run(machine, run, lot), run.end
        if name and not stays_open and is_finished(self.problem, name, keeps_setup_to_the_end=True):
            self.end_lot(name, lot, ran_until)
        return ran_until

    def free(self, name: str, period: int, opening: Balance, hours: Iterable[float] = ()) -> list[Level]:
        """What parents could draw, through the period."""
        return levels(opening.free, self.released.get((name, period), ()), self.drawn.get((name, period), ()), hours)

    def room(self, name: str, period: int, opening: Balance, hours: Iterable[float] = ()) -> list[Level]:
        """What `max_stock` leaves, through the period. Customers take theirs only after that."""
        most = self.problem.items[name].max_stock
        assert most is not None
        drawn, arrives = self.drawn.get((name, period), ()), self.arrives.get((name, period), ())
        return levels(most - opening.stock, drawn, arrives, hours)


def _add(ramps: Ramps, name: str, period: int, ramp: Ramp) -> None:
    ramps[name, period] = (*ramps.get((name, period), ()), ramp)


def total(ramps: Ramps, name: str, period: int) -> float:
    return sum([ramp.quantity for ramp in ramps.get((name, period), ())])


def by_period(ramp: Ramp, starts: Sequence[float]) -> list[tuple[int, Ramp]]:
    """What comes at a period's very end belongs to it. What comes after the last is left out."""
    parts = []
    for period in range(max(1, bisect_left(starts, ramp.start - 10 * TICK)), len(starts)):
        first, ramp = split_off(ramp, starts[period])
        if first.quantity:
            parts.append((period, first))
        if not ramp.quantity:
            break
    return parts


def split_off(ramp: Ramp, hour: float) -> tuple[Ramp, Ramp]:
    """What has come by this hour, rounding error included, and the rest."""
    return ramp.cut_at(ramp.end if ramp.end <= hour + 10 * TICK else hour)


def movements(
    problem: Problem,
    names: Collection[str],
    operations: Sequence[Operation],
    purchases: Iterable[Purchase],
    open_on: Collection[str] = (),
) -> Movements:
    """Those of these items under a plan. `open_on` is as in `item_flows`."""
    found = Movements(problem, names, purchases)
    for name, machine in problem.machines.items():
        found.add_work(machine, [op for op in operations if op.machine == name], name in open_on)
    return found
