"""A schedule in which each lot keeps its hour, and the changes upstream and downstream that an edit calls for."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from lotloop_planner.model.batches import progress
from lotloop_planner.model.edits import MINUTE, Move, Pin, PlacedLot
from lotloop_planner.model.lots import after_run
from lotloop_planner.model.machine import Lot, Machine
from lotloop_planner.model.plan import Draft, Operation, Purchase
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import DRIFT, rounding_error, tolerance
from lotloop_planner.scheduling.editing.hours import WorkingHours
from lotloop_planner.scheduling.schedule import ListedLot, Lots, Setting, with_rising_periods
from lotloop_planner.scheduling.state import KEPT, PINNED, PLACED
from lotloop_planner.scheduling.top_up import Haste, TopUp, Work

DEEPEST = 12  # stages that are followed upstream, which recycling would make endless


@dataclass(eq=False)
class PlacedWork(Work):
    """A stretch of a lot without a pause, or a batch, or a setup that comes long before its run."""

    lot: PlacedLot | None = None
    start: float = 0.0
    runs_from: float = 0.0
    end: float = 0.0
    ends_by: float = 0.0  # if it is pinned, and may take longer than until its `end`
    rate: float = 0.0  # if it runs more slowly than it could
    was: float = 0.0  # its quantity before the edit
    hold: int = KEPT
    goes_on: bool = False
    cleans_first: bool = False


class Rearrangement(TopUp):
    """The work of a schedule, with its hours. Further lots take no heed of spare hours, and push others back."""

    def __init__(
        self,
        rest: Problem,
        schedule: Draft,
        setting: Setting,
        lots: Sequence[PlacedLot],
        pins: Collection[Pin],
        haste: Haste = "none",
    ) -> None:
        self.hours = cache(lambda name: WorkingHours(rest, rest.machines[name], setting))
        self._placed = defaultdict[str, list[PlacedLot]](list)
        for lot in (lot for lot in lots if not lot.is_frozen):
            self._placed[lot.machine].append(lot)
        self._pins = pins
        super().__init__(rest, schedule, haste)
        self._usual = {name: tuple(spare) for name, spare in self._spare.items()}

    # From the schedule to its work, and back

    def _work_of(self, machine: Machine, operations: list[Operation]) -> list[Work]:
        work: list[Work] = []
        for lot in self._placed[machine.name]:
            is_pinned = lot.is_held_by(self._pins)
            for piece in self._pieces(machine, lot):
                piece.was, piece.is_fixed, piece.hold = piece.quantity, is_pinned, PINNED if is_pinned else KEPT
                work.append(piece)
        return work

    def _pieces(self, machine: Machine, lot: PlacedLot) -> list[PlacedWork]:
        mode, product = machine.makes[lot.process], self.rest.product(lot.process)
        state = machine.lot if machine.lot.number == lot.number else Lot(lot.number)
        pieces: list[PlacedWork] = []
        for op in lot.operations:
            begun = progress(state, op, mode).begun if op.kind == "run" else 0.0
            if not pieces or self._begins_anew(machine, pieces[-1], op, begun):
                pieces.append(PlacedWork(lot.process, 0.0, op.period, op.period, lot=lot, start=op.start))
            piece = pieces[-1]
            piece.cleans_first |= op.kind == "cleaning"
            if op.kind == "run":
                piece.runs_from = piece.runs_from if piece.quantity else op.start
                piece.quantity += begun
                is_slow = mode.min_rate < mode.rate and 0 < op.quantity < mode.rate * (op.hours - DRIFT)
                piece.rate = op.quantity / op.hours if is_slow else piece.rate
                state = after_run(state, op, mode, product.availability)
            piece.end, piece.arrives = op.end, op.period + self._delay(product)
        for piece in pieces[:-1] if product.availability == "lot" else ():
            piece.arrives, piece.goes_on = pieces[-1].arrives, True
        return pieces

    def _begins_anew(self, machine: Machine, piece: PlacedWork, op: Operation, begun: float) -> bool:
        """Return whether an operation is not part of the piece before it."""
        if op.kind == "setup" or (op.kind == "run" and not begun):
            return False
        if op.kind == "cleaning":
            return bool(piece.quantity) or not piece.cleans_first
        if piece.quantity and machine.makes[op.item].batch_hours:
            return True
        has_paused = op.start > piece.end + DRIFT and self.hours(machine.name).between(piece.end, op.start) > DRIFT
        return has_paused or (op.kind == "run" and op.period != piece.begins)

    def lots(self) -> Lots:
        return {name: self._listed(self.rest.machines[name], works) for name, works in self.work.items()}

    def _listed(self, machine: Machine, works: Sequence[Work]) -> list[ListedLot]:
        """Return a machine's list, along which the periods never fall. Lots that were given up leave no setup."""
        placed = [work for work in works if isinstance(work, PlacedWork)]
        given_up = {id(work.lot) for work in placed if work.was} - {id(work.lot) for work in placed if work.quantity}
        listed = []
        for work in works:
            if not isinstance(work, PlacedWork):
                listed.append(ListedLot(work.process, work.begins, work.quantity))
            elif work.quantity or not (work.was or id(work.lot) in given_up):
                hold = min(work.hold, PLACED) if work.quantity != work.was and not work.is_fixed else work.hold
                lot = ListedLot(work.process, work.begins, work.quantity, work.rate)
                listed.append(
                    lot._replace(
                        hold=hold,
                        start=work.start,
                        runs_from=work.runs_from,
                        end=max(work.end, work.ends_by),
                        goes_on=work.goes_on,
                        cleans_first=work.cleans_first,
                    )
                )
        listed = with_rising_periods(listed)
        first = self._placed[machine.name][:1]
        if (
            first
            and machine.lot.waiting
            and first[0].process == machine.setup
            and first[0].number != machine.lot.number
        ):
            listed.insert(0, ListedLot(first[0].process, 1, 0.0, hold=KEPT))  # it ends the lot that the machine is in
        return listed

    def orders(self) -> tuple[Purchase, ...]:
        return tuple(order for order in self.purchases if abs(order.quantity) > tolerance(0.0))

    def ignore_spare_hours(self) -> None:
        """Let lots grow and be added in any period in which their machine works at all."""
        for name, machine in self.rest.machines.items():
            closes = (opens + hours for opens, hours in zip(self.rest.starts, machine.capacity))
            is_open = (hours > 0 and end > machine.free_from for hours, end in zip(machine.capacity, closes))
            self._hours[name] = [self.rest.starts[-1] if works else 0.0 for works in is_open]

    def free_up(self, machine: str, first: float, last: float) -> None:
        """Let the search move the machine's lots that are under way between two hours."""
        for work in self._placed_work(machine):
            if work.hold == KEPT and work.start < last and work.end > first:
                work.hold = PLACED

    def _placed_work(self, machine: str) -> list[PlacedWork]:
        return [work for work in self.work[machine] if isinstance(work, PlacedWork)]

    # Moving a lot

    def take_away(self, lot: PlacedLot) -> None:
        """Take a lot out of the schedule. Those that follow it within its period may take its place."""
        machine = self.rest.machines[lot.machine]
        for work in (work for work in self._placed_work(lot.machine) if work.lot == lot):
            self.work[lot.machine].remove(work)
            self._book(machine, work, -work.quantity)
        self.free_up(lot.machine, lot.start, self.rest.starts[lot.operations[-1].period])

    def close_up(self, move: Move) -> None:
        """Let the lots that followed one that is taken away start as much sooner as it took.

        They are those that it now comes after or would push back, or else those of its period.
        """
        lot, machine, hours = move.lot, self.rest.machines[move.lot.machine], self.hours(move.lot.machine)
        freed = hours.between(lot.start, lot.end)
        is_put_back = move.machine == lot.machine and move.start > lot.start
        until = hours.after(move.start, freed) if is_put_back else self.rest.starts[lot.operations[-1].period]
        for work in (work for work in self._placed_work(lot.machine) if work.start > lot.start):
            if work.is_fixed or work.start >= until:
                break
            self._book(machine, work, -work.quantity)
            work.start, work.end = hours.before(work.start, freed), hours.before(work.end, freed)
            work.hold = PLACED
            self._date(work)
            self._book(machine, work, work.quantity)

    def _date(self, work: PlacedWork) -> None:
        """Give work the periods of its hours."""
        product = self.rest.product(work.process)
        work.begins = self.rest.period_at(work.start + DRIFT)
        ends_in = self.rest.period_at(work.end - DRIFT) if product.availability == "lot" else work.begins
        work.arrives = max(work.begins, ends_in) + self._delay(product)

    def place(self, move: Move) -> PlacedWork:
        """Pin a lot to the hour of a move, ahead of all that would still be under way then."""
        machine, lot = self.rest.machines[move.machine], move.lot
        mode = machine.makes[lot.process]
        work = PlacedWork(lot.process, move.quantity, 0, 0, is_fixed=True, was=move.quantity, hold=PINNED)
        self._insert(machine, work, move.start)
        running = sum(op.hours for op in lot.operations if op.kind == "run")
        if running and move.machine == lot.machine:  # where its rate can vary, it takes as long as it did
            work.rate = min(max(move.quantity / running, mode.min_rate), mode.rate)
        work.runs_from, work.ends_by = self._deadlines(move, work.rate or mode.rate)
        return work

    def _deadlines(self, move: Move, rate: float) -> tuple[float, float]:
        """Return by when a moved lot must run and must have ended, if it is to be more than a setup in the right place.

        It may wait for components for as long as it runs, or as it did before, and for room in a tank at any length.
        """
        machine, lot, hours = self.rest.machines[move.machine], move.lot, self.hours(move.machine)
        setup = max(machine.changeovers.between(before, lot.process).hours for before in (None, *machine.makes))
        runs_from = hours.after(move.start, setup + (machine.cleaning.hours if machine.cleaning else 0.0))
        runs = [op for op in lot.operations if op.kind == "run"]
        if runs and (move.machine, move.start) == (lot.machine, lot.start):
            runs_from = max(runs_from, runs[0].start)
        taken = self.hours(lot.machine).between(runs[0].start, lot.end) if runs else 0.0
        running = max(move.quantity / rate, machine.makes[lot.process].batch_hours)
        end = hours.after(runs_from, max(2 * running, running + taken - sum(op.hours for op in runs)))
        outputs = map(self.rest.stock_points.__getitem__, self.rest.processes[lot.process].outputs)
        has_a_tank = any(item.max_stock is not None for item in outputs)
        return min(runs_from, self.rest.starts[-1]), self.rest.starts[-1] if has_a_tank else min(
            end, self.rest.starts[-1]
        )

    def _insert(self, machine: Machine, work: PlacedWork, start: float) -> None:
        """Put work into a machine's list at this hour. A lot that is under way then goes after it, all of it."""
        hours = self.hours(machine.name)
        work.start = work.runs_from = start
        work.end = min(hours.after(start, work.quantity / machine.makes[work.process].rate), self.rest.starts[-1])
        self._date(work)
        works = self.work[machine.name]
        place = next((place for place, other in enumerate(works) if _is_after(other, work)), len(works))
        for other in works[place:]:
            if isinstance(other, PlacedWork) and other.start < start and other.hold == KEPT:
                other.hold = PLACED
        works.insert(place, work)
        self._book(machine, work, work.quantity)

    def _book(self, machine: Machine, work: Work, quantity: float) -> None:
        """Enter what more of some work, or less, does to the stocks."""
        draws, yields = self.rest.postings(machine, work.process)
        for name, units in draws.items():
            self._add_from(self._spare[name], work.begins, -units * quantity)
        for name, units in yields.items():
            self._add_from(self._spare[name], work.arrives, units * quantity)

    # Upstream

    def pull(self, machine: Machine, work: PlacedWork, was_until: float, depth: int = 0) -> None:
        """Bring forward the lots that would make components too late for some work, and theirs in turn.

        Those are the last that began before the work used to end.
        """
        for name, units in self.rest.draws(machine, work.process).items() if depth < DEEPEST else ():
            item = self.rest.stock_points[name]
            needed_by = work.start - item.hold_hours
            if item.lead_time:
                needed_by = self.rest.starts[max(0, work.begins - item.lead_time)]
            wanted = units * work.quantity
            for maker, supply in self._supplies(name, was_until):
                if wanted <= 0 or supply.end <= needed_by:
                    break
                wanted -= supply.quantity * self.rest.processes[supply.process].outputs[name]
                start = self.hours(maker.name).before(needed_by, self._hours_of(maker, supply))
                if start < supply.start and not supply.is_fixed:
                    end = supply.end
                    self.work[maker.name].remove(supply)
                    self._book(maker, supply, -supply.quantity)
                    self._insert(maker, supply, start)
                    supply.hold = PLACED
                    self.pull(maker, supply, end, depth + 1)

    def _hours_of(self, machine: Machine, work: Work) -> float:
        mode = machine.makes[work.process]
        return max(work.quantity / mode.rate, mode.batch_hours) + machine.changeovers.mean_to(work.process).hours

    def _supplies(self, name: str, before: float) -> list[tuple[Machine, PlacedWork]]:
        """Return the work that fills a stock point and begins before an hour, the latest first."""
        supplies = [
            (machine, work)
            for machine, process, _ in self.rest.sources[name]
            for work in self._placed_work(machine.name)
            if work.process == process and work.quantity and work.start < before
        ]
        return sorted(supplies, key=lambda supply: -supply[1].start)

    def make_up(self, edited: str) -> None:
        """Add lots and orders for all components that are now lacking, but not for what the edited process yields."""
        outputs = frozenset(self.rest.processes[edited].outputs)
        for name, spare in self._spare.items():
            if name not in outputs and min(spare) < -tolerance(0.0):
                for period in range(1, self.rest.periods + 1):
                    self._make_up(name, period, outputs)

    def give_back(self, name: str, period: int, depth: int = 0) -> None:
        """Cut down the last lots and orders that fill a stock point by a period, by what it no longer needs."""
        for arrives, supply in sorted(self._cuttable(name, period), key=lambda pair: -pair[0]):
            surplus = self._surplus(name, arrives)
            if surplus <= rounding_error(surplus) or depth > DEEPEST:
                return
            if isinstance(supply, int):
                self._cut_order(supply, surplus, depth)
            else:
                self._cut_work(*supply, surplus, depth)

    def _cuttable(self, name: str, period: int) -> Iterator[tuple[int, int | tuple[Machine, Work]]]:
        """Yield the arrival of each order, by its place, and of all work that yields nothing else."""
        for place, order in enumerate(self.purchases):
            if order.item == name and order.quantity > 0 and order.period <= period:
                yield order.period, place
        for machine, process, _ in self.rest.sources[name]:
            for work in self.work[machine.name] if len(self.rest.processes[process].outputs) == 1 else ():
                if work.process == process and work.arrives <= period and work.quantity and not work.is_fixed:
                    yield work.arrives, (machine, work)

    def _surplus(self, name: str, since: int) -> float:
        """Return how much more there is at the end than before the edit, as far as it is spare from a period on."""
        spare, usual = self._spare[name], self._usual[name]
        safety = self.rest.stock_points[name].safety_stock or [0.0] * len(spare)
        above_the_floor = (now - min(was, floor) for now, was, floor in zip(spare, usual, safety))
        return min(spare[-1] - usual[-1], *list(above_the_floor)[since - 1 :])

    def _cut_order(self, place: int, most: float, depth: int) -> None:
        order = self.purchases[place]
        supplier = self.rest.stock_points[order.item].supplier_named(order.supplier)
        assert supplier
        left = order.quantity - most
        left = min(order.quantity, supplier.rounded_up(left)) if left > rounding_error(order.quantity) else 0.0
        if supplier.cost(left) > supplier.cost(order.quantity):  # it would lose a price break
            return
        self._resize_order(place, left)
        if order.origin:
            self.give_back(order.origin, order.ordered_in, depth + 1)

    def _resize_order(self, place: int, quantity: float) -> None:
        order = self.purchases[place]
        self.purchases[place] = order._replace(quantity=quantity)
        self._book_order(order, quantity - order.quantity)

    def _book_order(self, order: Purchase, quantity: float) -> None:
        self._add_from(self._spare[order.item], order.period, quantity)
        if order.origin:
            self._add_from(self._spare[order.origin], order.ordered_in, -quantity)

    def _cut_work(self, machine: Machine, work: Work, most: float, depth: int) -> None:
        """Make up to so much less of the product, in a lot that keeps its rules or is given up."""
        mode = machine.makes[work.process]
        cut = min(work.quantity, most / next(iter(self.rest.processes[work.process].outputs.values())))
        whole = self._size_of_lot(machine, work)
        least = mode.min_batch if mode.batch_hours else mode.lot_range[0]
        if whole - cut > rounding_error(whole):
            cut = min(cut, whole - least)
            cut -= mode.unfinished_batch(cut) if mode.batch_size else 0.0
        if cut <= rounding_error(work.quantity):
            return
        work.quantity = 0.0 if cut > work.quantity - rounding_error(work.quantity) else work.quantity - cut
        self._book(machine, work, -cut)
        for name in self.rest.draws(machine, work.process):
            self.give_back(name, work.begins, depth + 1)

    def _size_of_lot(self, machine: Machine, work: Work) -> float:
        """Return the quantity of the lot that some work is part of, or of its batch if that has a fixed time."""
        if not isinstance(work, PlacedWork) or not work.lot or machine.makes[work.process].batch_hours:
            return work.quantity
        pieces = self._placed_work(machine.name)
        return sum(other.quantity for other in pieces if other.lot and other.lot.number == work.lot.number)

    # Downstream

    def send_on(self, lot: PlacedLot, work: PlacedWork) -> None:
        """Let the transfers that took a lot's product to other sites follow it to its new period and quantity."""
        product = self.rest.product(lot.process)
        units = self.rest.processes[lot.process].outputs[product.name]
        was_from = lot.operations[0].period + self._delay(product)
        ready_in = self.rest.period_at(work.end + product.hold_hours - DRIFT) + product.lead_time
        was_ready_in = self.rest.period_at(lot.end + product.hold_hours - DRIFT) + product.lead_time
        transfers = [place for place, order in enumerate(self.purchases) if order.origin == product.name]
        left, more = units * min(lot.quantity, work.quantity), units * max(0.0, work.quantity - lot.quantity)
        for place in sorted(transfers, key=lambda place: self.purchases[place].ordered_in):
            order = self.purchases[place]
            if order.ordered_in >= was_from and left > 0:
                sent_in = max(ready_in, order.ordered_in + min(0, ready_in - was_ready_in))
                self._resend(place, min(left, order.quantity), more, sent_in)
                left, more = left - order.quantity, 0.0

    def _resend(self, place: int, quantity: float, more: float, sent_in: int) -> None:
        """Send part of a transfer, and so much more, in another period, as far as the lane has room then."""
        order = self.purchases[place]
        item = self.rest.stock_points[order.item]
        lane = item.supplier_named(order.supplier)
        assert lane
        if sent_in + order.lead not in self.rest.deliveries(lane):
            return
        quantity = 0.0 if sent_in == order.ordered_in else quantity
        if quantity + more > 0:
            other, added = self._enlarged(item.name, lane, sent_in + order.lead, quantity + more)
            self._book_order(other, added)
            if quantity:
                self._resize_order(place, lane.rounded_down(max(0.0, order.quantity - min(added, quantity))))


def _is_after(other: Work, work: PlacedWork) -> bool:
    """Return whether work in a list must make way for the new."""
    if not isinstance(other, PlacedWork):
        return other.begins > work.begins
    is_under_way = other.lot is not None and other.lot.end > work.start + MINUTE and not other.quantity
    return other.end > work.start + MINUTE or other.start >= work.start - DRIFT or is_under_way
