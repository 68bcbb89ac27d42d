"""More of one stock point from a schedule that stays as it is: its lots and orders grow, back through all stages.

A plan that is made anew may serve other customers a little later by chance. This one changes as little as can be.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from lotloop_planner.model.batches import progress
from lotloop_planner.model.flows import by_machine, item_flows
from lotloop_planner.model.lots import after_run
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.plan import Draft, Operation, Purchase
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import tolerance
from lotloop_planner.model.stock import ledger
from lotloop_planner.model.transfers import lane_loads
from lotloop_planner.scheduling.schedule import ListedLot, Lots


@dataclass
class Work:
    """A run or a whole batch, with the periods in which it draws and in which its product arrives."""

    machine: Machine
    process: str
    quantity: float
    begins: int
    arrives: int


class Saved(NamedTuple):
    quantities: list[float]
    purchases: list[Purchase]
    spare: dict[str, list[float]]


class TopUp:
    """The work and the orders of a schedule for a remainder, and what each stock has to spare in each period."""

    def __init__(self, rest: Problem, schedule: Draft) -> None:
        self.rest = rest
        operations = schedule.operations or ()
        grouped = by_machine(rest, operations)
        self.work = [work for name, ops in grouped.items() for work in self._work_of(rest.machines[name], ops)]
        self.purchases = list(schedule.purchases)
        stocks = ledger(rest, item_flows(rest, operations, schedule.purchases))
        self._spare = {name: [row.free for row in rows] for name, rows in stocks.items()}
        self._dead_ends: set[tuple[str, int]] = set()  # where nothing more could be had, which is not tried twice

    def _work_of(self, machine: Machine, operations: list[Operation]) -> list[Work]:
        """Return a machine's runs. The pieces of a batch that goes on from period to period become one."""
        work: list[Work] = []
        lot = machine.lot
        for run in (op for op in operations if op.kind == "run"):
            mode, product = machine.makes[run.item], self.rest.product(run.item)
            begun = progress(lot, run, mode).begun
            lot = after_run(lot, run, mode, product.availability)
            if begun:
                work.append(Work(machine, run.item, begun, run.period, run.period))
            if work:
                work[-1].arrives = run.period + product.lead_time
        return work

    def lots(self) -> Lots:
        lots: dict[str, list[ListedLot]] = {name: [] for name in self.rest.machines}
        for work in self.work:
            lots[work.machine.name].append(ListedLot(work.process, work.begins, work.quantity))
        return lots

    def take(self, name: str, period: int, quantity: float, users: frozenset[str] = frozenset()) -> bool:
        """Take more of a stock in a period, and return whether that can be made up for by then.

        The `users` are the stock points that it is taken for, which must not be asked in turn.
        """
        spare = self._spare[name]
        spare[period - 1 :] = [left - quantity for left in spare[period - 1 :]]
        return all(self._make_up(name, later, users) for later in range(period, self.rest.periods + 1))

    def _make_up(self, name: str, period: int, users: frozenset[str]) -> bool:
        """Enlarge what fills a stock until it lacks nothing in this period, and return whether that could be done."""
        spare = self._spare[name]
        if spare[period - 1] >= -tolerance(0.0):
            return True
        if name in users or (name, period) in self._dead_ends:
            return False
        for source in self._sources(name, period):
            lacking, before = -spare[period - 1], self._saved()
            if isinstance(source, Work):
                arrives, added = source.arrives, self._enlarge_work(source, lacking, users | {name})
            else:
                arrives, added = self.purchases[source].period, self._enlarge_order(source, lacking, users | {name})
            if added is None:
                self._restore(before)
                continue
            spare[arrives - 1 :] = [left + added for left in spare[arrives - 1 :]]
            if spare[period - 1] >= -tolerance(0.0):
                return True
        self._dead_ends.add((name, period))
        return False

    def _saved(self) -> Saved:
        spare = {name: list(left) for name, left in self._spare.items()}
        return Saved([work.quantity for work in self.work], list(self.purchases), spare)

    def _restore(self, saved: Saved) -> None:
        """Go back to what was saved. The lists stay the same ones, since callers hold them."""
        for work, quantity in zip(self.work, saved.quantities):
            work.quantity = quantity
        self.purchases[:] = saved.purchases
        for name, left in saved.spare.items():
            self._spare[name][:] = left

    def _sources(self, name: str, period: int) -> Iterator[Work | int]:
        """Yield the work, and the places of the orders, that fill a stock by a period. The latest come first.

        Work of that very period comes last, since it may end after the hour at which its goods are drawn.
        """
        ranked: list[tuple[int, Work | int]] = [
            (order.period, place)
            for place, order in enumerate(self.purchases)
            if order.item == name and order.kind != "disposal" and order.period <= period
        ]
        for work in self.work:
            if self.rest.processes[work.process].product == name and work.arrives <= period:
                ranked.append((work.arrives % period, work))
        return (source for _, source in sorted(ranked, key=lambda pair: -pair[0]))

    def _enlarge_work(self, work: Work, wanted: float, users: frozenset[str]) -> float | None:
        """Return how much more of its product a run now makes, or None if its inputs cannot be had."""
        mode = work.machine.makes[work.process]
        draws, yields = self.rest.postings(work.machine, work.process)
        units = yields[self.rest.processes[work.process].product]
        more = wanted / units
        if mode.batch_size:
            more = math.ceil(more / mode.batch_size) * mode.batch_size
        if mode.batch_hours:
            more = min(more, max(0.0, mode.max_batch - work.quantity))
        if not more:
            return 0.0
        work.quantity += more
        has_inputs = all(self.take(part, work.begins, each * more, users) for part, each in draws.items())
        return more * units if has_inputs else None

    def _enlarge_order(self, place: int, wanted: float, users: frozenset[str]) -> float | None:
        """Return by how much an order has grown within its terms, or None if its origin cannot send that."""
        ((order, supplier),) = self.rest.with_suppliers([self.purchases[place]])
        most = supplier.capacity
        if supplier.lane:
            load = lane_loads(self.rest.with_suppliers(self._transfers()))[supplier.lane, order.ordered_in]
            most = order.quantity + supplier.lane.capacity - load
        size = min(supplier.rounded_up(order.quantity + wanted), supplier.rounded_down(most))
        more = max(0.0, size - order.quantity)
        self.purchases[place] = order._replace(quantity=order.quantity + more)
        is_there = not order.origin or self.take(order.origin, order.ordered_in, more, users)
        return more if is_there else None

    def _transfers(self) -> Iterator[Purchase]:
        return (purchase for purchase in self.purchases if purchase.origin)
