"""An earlier plan as the annealer's entries and values. It need not be feasible, or even fit the horizon."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from lotloop_planner.engines.search.setups.lines import Line
from lotloop_planner.engines.search.setups.state import CLOSE, FIRST_OUTAGE, IDLE, LATE_STOP, NONE, STOP, State
from lotloop_planner.engines.search.setups.tables import Tables
from lotloop_planner.model.flows import by_machine
from lotloop_planner.model.overtime import work_ends
from lotloop_planner.model.plan import Operation, Purchase
from lotloop_planner.model.problem import TICK


class Entry(NamedTuple):
    span: int  # counted from its machine's first
    code: int
    reach: int = 0


def take_over(tables: Tables, s: State, operations: Sequence[Operation], purchases: Sequence[Purchase]) -> None:
    """Make this plan the state's best."""
    values, scales, problem = s.variables["value"], s.variables["scale"], tables.problem
    values[1:], s.spans["best_count"] = 0.0, 0
    for line, row, ops in zip(tables.lines, s.machines, by_machine(problem, operations).values()):
        if not line.times:
            continue
        reader = _Reader(line)
        ops = [op for op in ops if op.start >= line.machine.free_from - TICK and op.period <= problem.periods]
        for span, code, reach in reader.entries(ops):
            number = row["first_span"] + span
            if (place := s.spans["best_count"][number]) < s.best_entries.shape[1]:
                entry, s.spans["best_count"][number] = s.best_entries[number, place], place + 1
                entry["code"], entry["reach"] = code, reach
        if row["lot_is_optional"]:
            row["best_lot_runs"] = reader.first_lot_runs
        if row["lot_column"] != NONE:
            values[row["lot_column"]] = row["best_lot_runs"]
        reader.add_overtime(ops)
        for column, quantity in reader.quantities.items():
            values[column] = quantity * scales[column]
    first_spans = {own: row["first_span"] for own, row in zip(tables.sources, s.machines)}
    for name, period, quantity, _ in purchases:
        if (orders := tables.orders.get(name)) and period in problem.deliveries(problem.items[name]):
            column = orders.columns[index := period - orders.periods[0]]
            values[column] += quantity * scales[column]
            if orders.are_decided:
                number = first_spans[orders] + index
                s.spans["best_count"][number], s.best_entries[number, 0]["code"] = 1, 0


class _Reader:
    """Follows one machine's operations."""

    def __init__(self, line: Line) -> None:
        self.line, self.starts = line, [span.start for span in line.times]
        self.working = [number for number, span in enumerate(line.times) if span.bucket.working]
        self.quantities: dict[int, float] = {}  # by column
        self.first_lot_runs = False

    def _span(self, op: Operation, at_its_end: bool = False) -> int:
        """Of two spans that meet at this hour, the one in the operation's period, or else the one that it fills."""
        hour = op.end - 2 * TICK if at_its_end and op.hours > 2 * TICK else op.start + TICK
        number = max(0, bisect_right(self.starts, hour) - 1)
        while number and (
            self.line.periods[number] > op.period or not (op.kind == "outage" or self.line.times[number].bucket.working)
        ):
            number -= 1
        return number

    def entries(self, ops: Sequence[Operation]) -> list[Entry]:
        found = list(self._changes(ops))
        for number, outage in enumerate(self.line.outages):
            if all(entry.code != FIRST_OUTAGE - number for entry in found):
                found += self._new_outage(FIRST_OUTAGE - number, outage["first_span"], outage["hours"], found)
        return sorted(found, key=lambda entry: entry.span)

    def _new_outage(self, code: int, first: int, hours: float, found: list[Entry]) -> list[Entry]:
        """As early as it can be. What stood in its way goes."""
        others = [entry.span for entry in found if entry.code <= FIRST_OUTAGE and entry.span - entry.reach <= first]
        begins = last = max([first, *others])
        while last + 1 < len(self.starts) and self.line.times[last].end - self.starts[begins] < hours - TICK:
            last += 1
        found[:] = [entry for entry in found if entry.code <= FIRST_OUTAGE or not begins <= entry.span <= last]
        return [Entry(last, code, last - begins)]

    def _changes(self, ops: Sequence[Operation]) -> Iterator[Entry]:
        line, machine = self.line, self.line.machine
        outages = {outage.name: FIRST_OUTAGE - number for number, outage in enumerate(line.due)}
        state, is_open = int(line.row["setup"]), bool(line.row["best_lot_runs"])
        before: Operation | None = None
        for _, group in groupby(ops, key=lambda op: op.lot):
            lot = list(group)
            setups, runs = [op for op in lot if op.kind != "run"], [op for op in lot if op.kind == "run"]
            if (lot[0].kind == "outage" and lot[0].item not in outages) or (
                lot[0].kind != "outage" and not self.working
            ):
                continue
            if (
                state != IDLE
                and self.working
                and (setups or before)
                and (marker := self._marker(before, lot[0], state))
            ):
                yield marker
                state, is_open = IDLE if marker.code != CLOSE else state, False
            code = outages[lot[0].item] if lot[0].kind == "outage" else line.codes[lot[0].item]
            goes_on = not setups and code == state and is_open
            if goes_on:
                self.first_lot_runs |= before is None
            else:
                begins = self._span(lot[0])
                ends = max(begins, self._span(setups[-1], at_its_end=True)) if setups else begins
                if code < 0 and sum(op.hours for op in lot) < line.outages[FIRST_OUTAGE - code]["hours"] - TICK:
                    ends = line.outages[FIRST_OUTAGE - code]["last_span"]  # the horizon's end had cut it short
                passed = line.times[begins:ends]
                yield Entry(ends, code, sum(code < 0 or span.bucket.working for span in passed))
            self._add_runs(runs, code, machine.lot.quantity if goes_on and before is None else 0.0)
            state, is_open, before = max(code, IDLE), code >= 0, lot[-1]
        if state != IDLE and self.working and (marker := self._marker(before, None, state)):
            yield marker

    def _marker(self, before: Operation | None, following: Operation | None, state: int) -> Entry | None:
        """What ends the lot of the operation before, if the one that follows does not."""
        line = self.line
        ended = self._span(before, at_its_end=True) if before else self.working[0]
        since, until = before.end if before else 0.0, following.start if following else line.problem.starts[-1]
        pauses = [n for n in self.working if min(until, line.times[n].end) - max(since, self.starts[n]) > 10 * TICK]
        if pauses and line.machine.idle == "lose_setup":
            is_late = pauses[0] > ended and (
                line.problem.rule.counts_stops and following and self._span(following) == pauses[0]
            )
            return Entry(ended, LATE_STOP) if is_late else Entry(pauses[0], STOP)
        waits = line.recipes[state]["whole_lots"] and before and (not following or self._span(following) > ended)
        return Entry(ended, CLOSE) if waits else None

    def _add_runs(self, runs: Sequence[Operation], code: int, so_far: float) -> None:
        line, sizes = self.line, {}
        for run in runs:
            recipe, first, last = line.machine.makes[run.item], self._span(run), self._span(run, at_its_end=True)
            for number in range(first, last + 1):
                span, cell = line.times[number], line.cells[number, code]
                share = (
                    1.0 if first == last else max(0.0, min(run.end, span.end) - max(run.start, span.start)) / run.hours
                )
                slow = 0.0
                if cell["slow"] != NONE:
                    slow = max(0.0, (run.hours * recipe.rate - run.quantity) / (1 - recipe.min_rate / recipe.rate))
                    self._add(cell["slow"], share * slow)
                fast = share * (run.quantity - slow * recipe.min_rate / recipe.rate)
                self._add(cell["run"], fast)
                sizes[number] = so_far = so_far + fast
        if sizes and line.cells[0, code]["carry"] != NONE:
            for number in range(min(sizes), max(sizes)):
                self._add(line.cells[number, code]["carry"], so_far := sizes.get(number, so_far))

    def add_overtime(self, ops: Sequence[Operation]) -> None:
        line, ends = self.line, work_ends(ops)
        for number, span in enumerate(line.times):
            if span.overtime and (hours := ends.get(span.bucket.period, 0.0) - span.end) > 0:
                for column in line.spans["stretch"][number : number + 1 + bool(line.due)]:
                    self._add(column, hours)

    def _add(self, column: int, quantity: float) -> None:
        self.quantities[column] = self.quantities.get(column, 0.0) + quantity
