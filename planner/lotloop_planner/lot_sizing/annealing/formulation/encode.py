"""An earlier plan as the annealer's entries and values. It need not be feasible, or even fit the horizon."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from lotloop_planner.compiled.records import fill
from lotloop_planner.lot_sizing.annealing.formulation.machines import MachineModel
from lotloop_planner.lot_sizing.annealing.formulation.suppliers import OrderSource
from lotloop_planner.lot_sizing.annealing.formulation.tables import Tables
from lotloop_planner.lot_sizing.annealing.plant import CLOSE, FIRST_OUTAGE, IDLE, LATE_STOP, NONE, STOP, Machine
from lotloop_planner.lot_sizing.annealing.state import Search
from lotloop_planner.model.flows import by_machine
from lotloop_planner.model.overtime import work_ends
from lotloop_planner.model.plan import Draft, Operation, Purchase
from lotloop_planner.model.rounding import DRIFT, TICK


class NewEntry(NamedTuple):
    """An entry, and the span that it goes in."""

    span: int  # counted from its machine's first
    code: int
    reach: int = 0


class OpenLot(NamedTuple):
    """One that has run for the last time, and lasts until the next entry."""

    code: int
    span: int  # of that run
    size: float


def encode(tables: Tables, s: Search, plan: Draft) -> None:
    """Make this plan the incumbent."""
    s.lp.variables["value"][1:] = 0.0
    s.spans["best_count"] = 0
    for model, row, ops in zip(tables.models, s.machines, by_machine(tables.problem, plan.operations or ()).values()):
        if model.times:
            free = [
                op for op in ops if op.start >= model.machine.free_from - TICK and op.period <= tables.problem.periods
            ]
            _encode_machine(s, model, row, free)
    _encode_purchases(tables, s, plan.purchases)


def _encode_machine(s: Search, model: MachineModel, row: Machine, ops: Sequence[Operation]) -> None:
    encoder = _Encoder(model)
    counts = s.spans["best_count"]
    for span, code, reach in encoder.entries(ops):
        number = row["first_span"] + span
        if counts[number] < s.best_entries.shape[1]:
            fill(s.best_entries[number, counts[number]], code=code, reach=reach)
            counts[number] += 1
    encoder.add_overtime(ops)
    if row["lot_is_optional"]:
        row["best_lot_runs"] = encoder.first_lot_runs
    values, scales = s.lp.variables["value"], s.lp.variables["scale"]
    if row["lot_column"] != NONE:
        values[row["lot_column"]] = row["best_lot_runs"]
    for column, quantity in encoder.quantities.items():
        values[column] = quantity * scales[column]


def _encode_purchases(tables: Tables, s: Search, purchases: Sequence[Purchase]) -> None:
    values, scales = s.lp.variables["value"], s.lp.variables["scale"]
    first_spans = {source: row["first_span"] for source, row in zip(tables.sources, s.machines)}

    def add(model: OrderSource, period: int, quantity: float) -> None:
        index = model.periods.searchsorted(period)
        values[model.columns[index]] += quantity * scales[model.columns[index]]
        if model.has_setups:
            number = first_spans[model] + int(index)
            s.spans["best_count"][number] = 1
            s.best_entries[number, 0]["code"] = 0

    for purchase in purchases:
        name, period, quantity = purchase[:3]
        if name not in tables.problem.stock_points or not tables.problem.can_order(purchase):
            continue
        if purchase.kind == "disposal":
            column = tables.disposals[name][period - 1]
            values[column] -= quantity * scales[column]
            continue
        tiers = tables.orders.tiers[name, purchase.supplier]
        for model in [model for model in tiers if model is tiers[0] or model.tier.takes(quantity)][-1:]:
            add(model, period, quantity)
        if purchase.origin and (lane := tables.orders.lanes.get(purchase.supplier)) and lane.has_setups:
            add(lane, period, quantity)


class _Encoder:
    """Follows one machine's operations."""

    def __init__(self, model: MachineModel) -> None:
        self.model = model
        self.starts = [span.start for span in model.times]
        self.working = [number for number, span in enumerate(model.times) if span.bucket.working]
        self.quantities: dict[int, float] = defaultdict(float)  # by column
        self.first_lot_runs = False
        self.open_lot: OpenLot | None = None

    def _span(self, op: Operation, at_its_end: bool = False) -> int:
        """Of two spans that meet at this hour, the one in the operation's period, or else the one that it fills."""
        hour = op.end - 2 * TICK if at_its_end and op.hours > 2 * TICK else op.start + TICK
        for number in range(bisect_right(self.starts, hour) - 1, 0, -1):
            can_hold_it = op.kind == "outage" or self.model.times[number].bucket.working
            if can_hold_it and self.model.periods[number] <= op.period:
                return number
        return 0

    def entries(self, ops: Sequence[Operation]) -> list[NewEntry]:
        """With every outage that is due, whether the plan has it or not."""
        found = list(self._changes(ops))
        for number, outage in enumerate(self.model.outages):
            if all(entry.code != FIRST_OUTAGE - number for entry in found):
                found = self._with_outage(found, FIRST_OUTAGE - number, outage["first_span"], outage["hours"])
        return sorted(found, key=lambda entry: entry.span)

    def _with_outage(self, found: list[NewEntry], code: int, first: int, hours: float) -> list[NewEntry]:
        """As early as it can be. What stood in its way goes."""
        others = [entry.span for entry in found if entry.code <= FIRST_OUTAGE and entry.span - entry.reach <= first]
        begins = last = max([first, *others])
        while last + 1 < len(self.starts) and self.model.times[last].end - self.starts[begins] < hours - TICK:
            last += 1
        kept = [entry for entry in found if entry.code <= FIRST_OUTAGE or not begins <= entry.span <= last]
        return [*kept, NewEntry(last, code, last - begins)]

    def _lots(self, ops: Sequence[Operation]) -> Iterator[tuple[int, list[Operation]]]:
        """Each lot or outage that has a place in this problem, with its code."""
        outages = {outage.name: FIRST_OUTAGE - number for number, outage in enumerate(self.model.due)}
        for _, group in groupby(ops, key=lambda op: op.lot):
            lot = list(group)
            if lot[0].kind != "outage" and self.working:
                yield self.model.codes[lot[0].item], lot
            elif lot[0].kind == "outage" and lot[0].item in outages:
                yield outages[lot[0].item], lot

    def _changes(self, ops: Sequence[Operation]) -> Iterator[NewEntry]:
        state = int(self.model.row["setup"])
        is_open = bool(self.model.row["best_lot_runs"])
        before: Operation | None = None
        if is_open and not self.model.row["lot_is_optional"]:
            self.open_lot = OpenLot(state, 0, self.model.machine.lot.quantity)
        for code, lot in self._lots(ops):
            runs = [op for op in lot if op.kind == "run"]
            has_setup = len(runs) < len(lot)
            if (has_setup or before) and (marker := self._marker(before, lot[0], state)):
                yield marker
                self._end_lot(marker.span)
                state = state if marker.code == CLOSE else IDLE
                is_open = False
            goes_on = not has_setup and code == state and is_open
            is_first_lot = goes_on and before is None
            self.first_lot_runs |= is_first_lot
            if not goes_on:
                yield self._change(code, lot)
                self._end_lot(self._span(lot[0]))
            self._add_runs(runs, code, self.model.machine.lot.quantity if is_first_lot else 0.0)
            state = max(code, IDLE)
            is_open = code >= 0
            before = lot[-1]
        if marker := self._marker(before, None, state):
            yield marker
        self._end_lot(marker.span if marker else len(self.starts))

    def _end_lot(self, span: int) -> None:
        if self.open_lot and not self.model.problem.rule.resets:
            for number in range(self.open_lot.span, span):
                self._carry(number, self.open_lot.code, self.open_lot.size)
        self.open_lot = None

    def _carry(self, number: int, code: int, size: float) -> None:
        """A lot of this size is open at the span's end."""
        cell, name = self.model.cells[number, code], list(self.model.codes)[code]
        if cell["carry"] != NONE:
            self.quantities[cell["carry"]] = size
        if self.model.problem.product(name).availability == "batch":
            self.quantities[cell["released"]] = size - self.model.machine.makes[name].unreleased(size)

    def _change(self, code: int, lot: Sequence[Operation]) -> NewEntry:
        """The setup that begins a lot, or an outage."""
        model = self.model
        pieces = [op for op in lot if op.kind != "run"]
        begins = self._span(lot[0])
        ends = max(begins, self._span(pieces[-1], at_its_end=True)) if pieces else begins
        if code < 0:
            outage = model.outages[FIRST_OUTAGE - code]
            if sum(op.hours for op in lot) < outage["hours"] - TICK:  # the horizon's end had cut it short
                ends = outage["last_span"]
        return NewEntry(ends, code, sum(code < 0 or span.bucket.working for span in model.times[begins:ends]))

    def _marker(self, before: Operation | None, following: Operation | None, state: int) -> NewEntry | None:
        """What ends the lot of the operation before, if the one that follows does not."""
        model = self.model
        if state == IDLE or not self.working:
            return None
        ended = self._span(before, at_its_end=True) if before else self.working[0]
        resumes = self._span(following) if following else len(self.starts)
        waits = model.recipes[state]["whole_lots"] and before and resumes > ended
        if model.machine.idle == "lose_setup" and (pause := self._first_pause(before, following)) is not None:
            # A stop in a later span would hold a whole lot back until then.
            is_late = ended < pause and (waits or (model.problem.rule.counts_stops and pause == resumes))
            return NewEntry(ended, LATE_STOP) if is_late else NewEntry(pause, STOP)
        return NewEntry(ended, CLOSE) if waits else None

    def _first_pause(self, before: Operation | None, following: Operation | None) -> int | None:
        """The first span in which the machine stands still between the two."""
        since = before.end if before else 0.0
        until = following.start if following else self.model.problem.starts[-1]
        spans = ((number, self.model.times[number]) for number in self.working)
        return next((number for number, span in spans if min(until, span.end) - max(since, span.start) > DRIFT), None)

    def _add_runs(self, runs: Sequence[Operation], code: int, so_far: float) -> None:
        """One lot's, which had made so much before them."""
        model = self.model
        sizes = {0: so_far} if so_far else {}  # of the lot at the end of each span in which it runs
        for run in runs:
            recipe = model.machine.makes[run.item]
            first, last = self._span(run), self._span(run, at_its_end=True)
            for number in range(first, last + 1):
                span, cell = model.times[number], model.cells[number, code]
                share = 1.0
                if first != last:
                    share = max(0.0, min(run.end, span.end) - max(run.start, span.start)) / run.hours
                slow = 0.0
                if cell["slow"] != NONE:
                    slow = max(0.0, (run.hours * recipe.rate - run.quantity) / (1 - recipe.min_rate / recipe.rate))
                    self.quantities[cell["slow"]] += share * slow
                fast = share * (run.quantity - slow * recipe.min_rate / recipe.rate)
                self.quantities[cell["run"]] += fast
                so_far += fast
                sizes[number] = so_far
        if sizes:
            self.open_lot = OpenLot(code, max(sizes), so_far)
            for number in range(min(sizes), max(sizes)):
                so_far = sizes.get(number, so_far)
                self._carry(number, code, so_far)

    def add_overtime(self, ops: Sequence[Operation]) -> None:
        """With outages, the hours off that follow shrink by as much."""
        model = self.model
        ends = work_ends(ops)
        for number, span in enumerate(model.times):
            if span.overtime and (hours := ends.get(span.bucket.period, 0.0) - span.end) > 0:
                for column in model.spans["stretch"][number : number + (2 if model.due else 1)]:
                    self.quantities[column] += hours
