"""From a machine's own hours to the plant's clock.

Engines, the judge and the plant count a machine's working hours one after another from the period's start. Shifts
spread those over the period. Whatever concerns two machines, and whatever people read, is on the plant's clock.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from lotloop_planner.model.plan import Operation
from lotloop_planner.model.ramps import Interval
from lotloop_planner.model.rounding import TICK


class Timetable(NamedTuple):
    """One machine's shifts in one period, in hours from its start. Overtime follows the last."""

    shifts: tuple[Interval, ...]  # in order, and none touches the next
    length: float

    @property
    def capacity(self) -> float:
        return sum(end - start for start, end in self.shifts)

    def _stretches(self) -> Iterator[tuple[float, float, float]]:
        """Yield each shift's first machine hour, its start and its end. The last goes on to the period's end."""
        worked = 0.0
        for start, end in self.shifts[:-1]:
            yield worked, start, end
            worked += end - start
        yield worked, self.shifts[-1][0] if self.shifts else 0.0, self.length

    def clock_hour(self, hour: float, is_end: bool = False) -> float:
        """Return a machine hour on the clock.

        Between two shifts, what ends does so with the first, and what starts with the second.
        """
        for worked, start, end in self._stretches():
            if hour - worked < end - start + (TICK if is_end else -TICK):
                return min(start + max(0.0, hour - worked), end)
        return self.length

    def machine_hour(self, hour: float) -> float:
        """Return the hours that the machine has worked by this hour on the clock."""
        for worked, start, end in self._stretches():
            if hour <= end:
                return worked + max(0.0, hour - start)
        return hour

    def intervals(self, first: float, last: float) -> list[Interval]:
        """Return when these machine hours are worked."""
        cut = [
            (start + max(0.0, first - worked), min(end, start + last - worked))
            for worked, start, end in self._stretches()
        ]
        return [(start, end) for start, end in cut if end - start > TICK]


class PlantClock(NamedTuple):
    """The clock of some periods, which begin with the `first`. A machine without timetables keeps the plant's hours."""

    starts: Sequence[float]  # of each period, and last the end
    timetables: Mapping[str, Sequence[Timetable]]
    first: int = 1

    def start(self, period: int) -> float:
        return self.starts[period - self.first]

    def clock_hour(self, machine: str, period: int, hour: float, is_end: bool = False) -> float:
        if machine not in self.timetables:
            return hour
        opens = self.start(period)
        return opens + self.timetables[machine][period - self.first].clock_hour(hour - opens, is_end)

    def machine_hour(self, machine: str, period: int, hour: float) -> float:
        if machine not in self.timetables:
            return hour
        opens = self.start(period)
        return opens + self.timetables[machine][period - self.first].machine_hour(hour - opens)

    def intervals(self, machine: str, period: int, first: float, last: float) -> list[Interval]:
        """Return when these hours of a machine are worked."""
        if machine not in self.timetables:
            return [(first, last)] if last - first > TICK else []
        opens = self.start(period)
        worked = self.timetables[machine][period - self.first].intervals(first - opens, last - opens)
        return [(opens + start, opens + end) for start, end in worked]

    def pieces(self, op: Operation) -> list[Operation]:
        """Return the operation on the plant's clock, cut where its machine's shifts end."""
        if op.machine not in self.timetables:
            return [op]
        intervals = self.intervals(op.machine, op.period, op.start, op.end)
        if not intervals:
            hour = self.clock_hour(op.machine, op.period, op.start, is_end=op.start > self.start(op.period))
            return [op._replace(start=hour, end=hour)] if op.kind != "breakdown" else []
        hours = sum(end - start for start, end in intervals)
        pieces = [
            op._replace(start=start, end=end, quantity=op.quantity * (end - start) / hours, completes=False)
            for start, end in intervals
        ]
        return [*pieces[:-1], pieces[-1]._replace(completes=op.completes)]

    def on_the_clock(self, operations: Sequence[Operation]) -> Sequence[Operation]:
        """Return the operations on the plant's clock. A setup of no hours between two shifts goes with its run."""
        if not self.timetables:
            return operations
        placed: list[Operation] = []
        for index, op in enumerate(operations):
            pieces = self.pieces(op)
            if index and _leads_straight_into(operations[index - 1], op):
                placed[-1] = placed[-1]._replace(start=pieces[0].start, end=pieces[0].start)
            placed += pieces
        return placed


def _leads_straight_into(setup: Operation, run: Operation) -> bool:
    """Return whether the first is a setup of no hours, at the very start of the second."""
    if setup.kind != "setup" or run.kind != "run" or abs(run.start - setup.start) > TICK:
        return False
    return (setup.machine, setup.period, setup.lot) == (run.machine, run.period, run.lot)
