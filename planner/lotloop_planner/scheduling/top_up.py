"""More of one stock point from a schedule that stays as it is: lots and orders grow or are added, through all stages.

A plan that is made anew may serve other customers a little later by chance. This one changes as little as can be.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple

from lotloop_planner.model.accounts import accounts
from lotloop_planner.model.batches import progress
from lotloop_planner.model.flows import by_machine
from lotloop_planner.model.lots import after_run
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.overtime import work_ends
from lotloop_planner.model.plan import Draft, Operation, Purchase
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import TICK, rounding_error, tolerance
from lotloop_planner.model.stock_point import StockPoint
from lotloop_planner.model.supplier import Supplier
from lotloop_planner.model.transfers import lane_loads
from lotloop_planner.scheduling.schedule import ListedLot, Lots

# Within a period, goods may be made too late for the hour at which they are drawn. So new lots may go first in theirs,
# or each stage may be a period ahead of the next.
Haste = Literal["none", "first", "ahead"]
HASTES: tuple[Haste, ...] = ("none", "first", "ahead")
MOST_TRIES = 2_000  # of sources, in all. Stages multiply them, and a search that needs more seldom succeeds


@dataclass(eq=False)
class Work:
    """A run or a whole batch, with the periods in which it draws and in which its product arrives."""

    process: str
    quantity: float
    begins: int
    arrives: int
    is_fixed: bool = False


class _Source(NamedTuple):
    """A way to have more. It is asked for a quantity, and gives what it has added, or None if it lacks an input."""

    cost: float  # about, for all that is wanted
    arrives: int
    add: Callable[[float], float | None]


class TopUp:
    """The work and the orders of a schedule for a remainder, and the stock and the hours that it has to spare."""

    def __init__(self, rest: Problem, schedule: Draft, haste: Haste = "none") -> None:
        self.rest, self.haste = rest, haste
        operations = schedule.operations or ()
        grouped = by_machine(rest, operations)
        self.work = {name: self._work_of(rest.machines[name], ops) for name, ops in grouped.items()}
        self.purchases = list(schedule.purchases)
        self.stocks = accounts(rest, operations, schedule.purchases).stocks
        self._spare = {name: [row.free for row in rows] for name, rows in self.stocks.items()}
        self._hours = {name: _spare_hours(rest, rest.machines[name], ops) for name, ops in grouped.items()}
        self._undo: list[Callable[[], object]] = []
        self._tries = 0

    def _work_of(self, machine: Machine, operations: list[Operation]) -> list[Work]:
        """Return a machine's runs. The pieces of a batch, or of a lot that is released whole, become one."""
        work: list[Work] = []
        lot = machine.lot
        for run in (op for op in operations if op.kind == "run"):
            mode, product = machine.makes[run.item], self.rest.product(run.item)
            begun = progress(lot, run, mode).begun
            goes_on = bool(work) and lot.number == run.lot and not mode.batch_hours
            lot = after_run(lot, run, mode, product.availability)
            if goes_on and (product.availability == "lot" or work[-1].begins == run.period):
                work[-1].quantity += begun
            elif begun:
                work.append(Work(run.item, begun, run.period, run.period))
            if work:
                work[-1].arrives = run.period + self._delay(product)
        return work

    def _delay(self, product: StockPoint) -> int:
        """Return the whole periods from a run until its output can be used."""
        return product.lead_time + int(product.hold_hours // self.rest.period_hours[0])

    def lots(self) -> Lots:
        return {
            name: [ListedLot(work.process, work.begins, work.quantity) for work in works]
            for name, works in self.work.items()
        }

    def take(self, name: str, period: int, quantity: float, users: frozenset[str] = frozenset()) -> bool:
        """Take more of a stock in a period, and return whether that can be made up for by then.

        The `users` are the stock points that it is taken for, which must not be asked in turn.
        """
        self._change(self._spare[name], period, -quantity)
        last = self.rest.periods if users else max(period, self.rest.periods - self.rest.look_ahead)
        is_made_up = all(self._make_up(name, later, users) for later in range(period, last + 1))
        for later in range(last + 1, self.rest.periods + 1) if is_made_up else ():
            self._make_up(name, later, users)
        return is_made_up

    def cure(self, name: str) -> bool:
        """Supply what a stock point lacks in each period, as far as that can be done. Return whether any of it can."""
        spare = self._spare[name]
        loses_sales = self.rest.stock_points[name].demand.loses_sales
        has_added = False
        for period, row in enumerate(self.stocks[name], 1):
            came_late = sum(fill.served - fill.on_time for fill in row.fills if fill.late)
            lacking = row.lost + row.backlog + (came_late if self.haste != "none" else 0.0)
            before = spare[period - 1] = spare[period - 1] - row.free - lacking
            self._make_up(name, period, frozenset())
            has_added |= spare[period - 1] > before
            if loses_sales:  # what is now sold is not there for later periods
                self._change(spare, period + 1, -min(lacking, spare[period - 1] + lacking))
        return has_added

    def _make_up(self, name: str, period: int, users: frozenset[str]) -> bool:
        """Add to what fills a stock until it lacks nothing in this period, and return whether that could be done."""
        spare = self._spare[name]
        if spare[period - 1] >= -tolerance(0.0):
            return True
        if name in users:
            return False
        sources = self._sources(self.rest.stock_points[name], period, -spare[period - 1], users | {name})
        for _, arrives, add in sorted(sources, key=lambda source: (source.cost, -source.arrives)):
            self._tries += 1
            if self._tries > MOST_TRIES:
                break
            steps_before = len(self._undo)
            added = add(-spare[period - 1])
            if not added:
                while len(self._undo) > steps_before:
                    self._undo.pop()()
                continue
            self._change(spare, arrives, added)
            if spare[period - 1] >= -tolerance(0.0):
                return True
        return False

    def _change(self, spare: list[float], period: int, quantity: float) -> None:
        """Change a stock from a period on, in a way that can be undone."""
        self._add_from(spare, period, quantity)
        self._undo.append(partial(self._add_from, spare, period, -quantity))

    @staticmethod
    def _add_from(spare: list[float], period: int, quantity: float) -> None:
        spare[period - 1 :] = [left + quantity for left in spare[period - 1 :]]

    def _sources(self, item: StockPoint, period: int, wanted: float, users: frozenset[str]) -> Iterator[_Source]:
        """Yield the ways to have more of a stock by a period: by the lots and orders that there are, or new ones."""
        rest = self.rest
        arrivals = range(max(1, period + 1 - (item.shelf_life or period)), period + 1)

        def holding(arrives: int) -> float:
            return wanted * sum(item.holding_cost[arrives - 1 : period - 1])

        for supplier in item.suppliers:
            for arrives in (arrives for arrives in arrivals if arrives in rest.deliveries(supplier)):
                is_new = self._order_from(item.name, supplier, arrives) is None
                cost = holding(arrives) + wanted * supplier.price + (supplier.order_cost if is_new else 0.0)
                yield _Source(cost, arrives, partial(self._order_more, item.name, supplier, arrives, users))
        if self.haste == "ahead" and period > 1:
            arrivals = arrivals[:-1] or arrivals
        for machine, process, units in rest.sources[item.name]:
            if rest.processes[process].product != item.name:
                continue
            running = wanted / units * machine.running_cost(process)
            for work in self.work[machine.name]:
                is_in_time = work.arrives < period or self.haste != "first" or work is self._first(machine, work.begins)
                if work.process == process and work.arrives in arrivals and is_in_time and not work.is_fixed:
                    yield _Source(
                        holding(work.arrives) + running, work.arrives, partial(self._grow, machine, work, users)
                    )
            for arrives in arrivals:
                begins = arrives - self._delay(item)
                if begins >= 1 and self._hours[machine.name][begins - 1] > TICK:
                    cost = holding(arrives) + running + machine.changeovers.mean_to(process).cost + TICK
                    work = Work(process, 0.0, begins, arrives)
                    yield _Source(cost, arrives, partial(self._add_lot, machine, work, users))

    def _first(self, machine: Machine, period: int) -> Work | None:
        return next((work for work in self.work[machine.name] if work.begins == period), None)

    def _add_lot(self, machine: Machine, work: Work, users: frozenset[str], wanted: float) -> float | None:
        """Put a new lot where its changeovers take least, and return how much of its product it makes."""
        works = self.work[machine.name]
        first = sum(other.begins < work.begins for other in works)
        last = first if self.haste == "first" else sum(other.begins <= work.begins for other in works)
        place = min(range(first, last + 1), key=lambda place: self._changeovers(machine, work.process, place)[::-1])
        hours, _ = self._changeovers(machine, work.process, place)
        works.insert(place, work)
        self._undo.append(partial(works.remove, work))
        self._use_hours(machine, work.begins, max(0.0, hours))
        return self._grow(machine, work, users, wanted)

    def _changeovers(self, machine: Machine, process: str, place: int) -> tuple[float, float]:
        """Return the hours and the cost that a lot adds by its changeovers, at a place in a machine's list."""
        works = self.work[machine.name]
        before = works[place - 1].process if place else machine.setup
        steps = [(before, process, 1)]
        if place < len(works):
            steps += [(process, works[place].process, 1), (before, works[place].process, -1)]
        setups = [(machine.changeovers.between(old, new), sign) for old, new, sign in steps if old != new]
        return sum(sign * setup.hours for setup, sign in setups), sum(sign * setup.cost for setup, sign in setups)

    def _use_hours(self, machine: Machine, period: int, hours: float) -> None:
        spare = self._hours[machine.name]
        self._undo.append(partial(spare.__setitem__, period - 1, spare[period - 1]))
        spare[period - 1] -= hours

    def _grow(self, machine: Machine, work: Work, users: frozenset[str], wanted: float) -> float | None:
        """Return how much more of its product a run now makes, or None if its inputs cannot be had."""
        mode = machine.makes[work.process]
        draws, yields = self.rest.postings(machine, work.process)
        units = yields[self.rest.processes[work.process].product]
        hours = self._hours[machine.name][work.begins - 1]
        least, most = (mode.min_batch, mode.max_batch) if mode.batch_hours else mode.lot_range
        least = 0.0 if work.quantity else least
        room = most - work.quantity
        if not mode.batch_hours:
            room = min(room, hours * mode.rate)
        elif not work.quantity and hours < min(mode.batch_hours, max(machine.capacity)):
            return None
        more = min(max(wanted / units, least), room)
        if size := mode.batch_size:
            more = size * min(math.ceil((more - rounding_error(more)) / size), math.floor(room / size + 1e-9))
        if more < max(least, tolerance(0.0)):
            return None
        self._use_hours(machine, work.begins, (mode.batch_hours if not work.quantity else 0.0) or more / mode.rate)
        self._undo.append(partial(setattr, work, "quantity", work.quantity))
        work.quantity += more
        has_inputs = all(self.take(part, work.begins, each * more, users) for part, each in draws.items())
        return more * units if has_inputs else None

    def _order_from(self, name: str, supplier: Supplier, arrives: int) -> int | None:
        """Return the place among the purchases of a supplier's order that arrives in a period, if there is one."""
        key = name, arrives, supplier.name
        orders = ((place, order) for place, order in enumerate(self.purchases) if order.kind != "disposal")
        return next((place for place, order in orders if (*order[:2], order.supplier) == key), None)

    def _order_more(
        self, name: str, supplier: Supplier, arrives: int, users: frozenset[str], wanted: float
    ) -> float | None:
        """Return by how much an order has grown within its terms, or None if its origin cannot send that."""
        order, more = self._enlarged(name, supplier, arrives, wanted)
        is_there = not order.origin or (more > 0 and self.take(order.origin, order.ordered_in, more, users))
        return more if is_there else None

    def _enlarged(self, name: str, supplier: Supplier, arrives: int, wanted: float) -> tuple[Purchase, float]:
        """Add to a supplier's order as far as its terms allow, and return the order as it was and what was added."""
        place = self._order_from(name, supplier, arrives)
        if place is None:
            place = len(self.purchases)
            self.purchases.append(self.rest.purchase(name, supplier, arrives, 0.0))
            self._undo.append(self.purchases.pop)
        order = self.purchases[place]
        most = supplier.capacity
        if supplier.lane:
            transfers = self.rest.with_suppliers(other for other in self.purchases if other.origin)
            most = order.quantity + supplier.lane.capacity - lane_loads(transfers)[supplier.lane, order.ordered_in]
        size = min(supplier.rounded_up(order.quantity + wanted), supplier.rounded_down(most))
        more = max(0.0, size - order.quantity)
        self._undo.append(partial(self.purchases.__setitem__, place, order))
        self.purchases[place] = order._replace(quantity=order.quantity + more)
        return order, more


def _spare_hours(rest: Problem, machine: Machine, operations: list[Operation]) -> list[float]:
    """Return the hours of each period in which a machine is free and stands, up to the end of its planned overtime."""
    busy = defaultdict[int, float](float)
    ends = work_ends(operations)
    closes = [
        max(opens + hours, ends.get(period, 0.0))
        for period, (opens, hours) in enumerate(zip(rest.starts, machine.capacity), 1)
    ]
    for op in operations:
        busy[op.period] += max(0.0, min(op.end, closes[op.period - 1]) - op.start)
    return [
        max(0.0, end - max(opens, machine.free_from) - busy[period])
        for period, (opens, end) in enumerate(zip(rest.starts, closes), 1)
    ]
