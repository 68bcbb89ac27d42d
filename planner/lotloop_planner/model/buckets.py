"""A machine's working hours, cut into the buckets to which a model's rule applies."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Mapping
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from lotloop_planner.model.machine import Machine
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import TICK

ANY_NUMBER = 10**6  # of setups in a bucket


class Bucket(NamedTuple):
    """A stretch of a machine's hours, with what its model lets it hold."""

    period: int
    start: float
    end: float
    slots: int = 0  # setups that may end in it; for plsp, changes of state
    barred: frozenset[str] = frozenset()  # items that may not be set up in it
    resets: bool = False  # it starts from idle
    working: bool = True
    overtime: float = 0.0  # the hours by which it may yet be stretched
    stretch: float = 0.0  # the hours at its end that are overtime already

    @property
    def hours(self) -> float:
        return self.end - self.start

    @property
    def most_hours(self) -> float:
        return self.hours + self.overtime

    def stretched(self, hours: float) -> Bucket:
        """Return the bucket with this much overtime, as far as it has any."""
        hours = min(max(hours, 0.0), self.overtime)
        return self._replace(end=self.end + hours, overtime=self.overtime - hours, stretch=self.stretch + hours)


class Calendar:
    """The buckets in which a machine is free to work. Overtime stretches the last one of a period.

    `until` has the hour to which the machine works in a period. A bucket that has only overtime may be of no length.
    """

    def __init__(self, problem: Problem, machine: Machine, until: Mapping[int, float] | None = None) -> None:
        self._problem, self._free_from = problem, machine.free_from
        self.buckets = list(_free_buckets(problem, machine, until or {}))
        self._starts = [bucket.start for bucket in self.buckets]
        self.edges = list(accumulate((bucket.hours for bucket in self.buckets), initial=0.0))

    def index(self, hour: float) -> int:
        """Return the place of the last bucket that starts by this hour, or -1."""
        return bisect_right(self._starts, hour + TICK) - 1

    def worked(self, hour: float) -> float:
        """Return the working hours up to this hour."""
        index = self.index(hour)
        if index < 0:
            return 0.0
        bucket = self.buckets[index]
        return self.edges[index] + min(max(hour - bucket.start, 0.0), bucket.hours)

    def touching(self, hour: float) -> range:
        """Return the places of the buckets that hold this moment: two of them on a boundary."""
        worked = self.worked(hour)
        first = bisect_right(self.edges, worked - 2 * TICK) - 1
        return range(max(first, 0), min(bisect_right(self.edges, worked + 2 * TICK), len(self.buckets)))

    def around_the_clock(self) -> list[Bucket]:
        """Return the buckets, and between them the hours off, in which only an outage can take place."""
        spans, clock = [], self._free_from
        by_period = {
            period: list(buckets) for period, buckets in groupby(self.buckets, key=lambda bucket: bucket.period)
        }
        for period, end in enumerate(self._problem.starts[1:], 1):
            for bucket in by_period.get(period, ()):
                spans.append(bucket)
                clock = bucket.end
            start = max(clock, self._problem.starts[period - 1])
            if end - start > TICK:
                spans.append(Bucket(period, start, end, working=False))
        return spans


def _free_buckets(problem: Problem, machine: Machine, until: Mapping[int, float]) -> Iterator[Bucket]:
    """Yield the machine's buckets, as far as they lie after its frozen zone."""
    slots, resets = _slots(problem, machine), problem.rule.resets
    for index, capacity in enumerate(machine.capacity):
        parts = problem.split[index] if problem.split else 1
        edges = [problem.starts[index] + capacity * part / parts for part in range(parts + 1)]
        for part, (start, end) in enumerate(pairwise(edges), 1):
            closes = end + machine.overtime[index] if machine.overtime and part == parts else end
            if closes - max(start, machine.free_from) <= TICK:
                continue
            end = max(end, machine.free_from)
            bucket = Bucket(index + 1, start, end, slots, resets=resets, overtime=closes - end)
            if until and bucket.overtime:
                bucket = bucket.stretched(until.get(index + 1, end) - end)
            if start < machine.free_from - TICK:
                bucket = _rest_of(bucket, problem, machine)
            yield bucket


def _slots(problem: Problem, machine: Machine) -> int:
    if problem.rule.once_each:
        return len(machine.makes)
    if problem.rule.takes_slots:
        return ANY_NUMBER if problem.slots is None else problem.slots
    return 1


def _rest_of(bucket: Bucket, problem: Problem, machine: Machine) -> Bucket:
    """Return what frozen work leaves of a bucket that it reaches into."""
    inside = [op for op in machine.shared if op.start >= bucket.start - TICK]
    set_up = [op.item for op in inside if op.kind == "setup" and op.completes]
    barred: set[str] = set()
    if problem.rule.once_each:
        barred = set(set_up)
    elif problem.rule.one_item and (held := {op.item for op in inside if op.kind != "outage"}):
        barred = set(machine.makes) - held
    slots = max(0, bucket.slots - len(set_up))
    return bucket._replace(start=machine.free_from, slots=slots, barred=frozenset(barred), resets=False)
