"""A machine's working hours on the plant's clock, cut at its shifts, its buckets and its outages."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lotloop_planner.model.buckets import Bucket, Calendar
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.ramps import Interval
from lotloop_planner.model.rounding import TICK


class Stop(NamedTuple):
    """An outage at the place that a plan has given it, in its machine's own hours."""

    name: str
    start: float
    end: float


class Span(NamedTuple):
    """The figures of a `Window`, but for those that depend on the windows around it."""

    start: float
    end: float
    overtime: float
    machine_start: float
    period: int
    epoch: int
    bucket: int
    slots: int
    opens_bucket: bool
    closes_bucket: bool
    bucket_hours: float


def spans_of(rest: Problem, machine: Machine, stops: Sequence[Stop]) -> list[Span]:
    """Return the stretches in which a machine is free to work, and last one for the horizon's end."""
    spans: list[Span] = []
    resets = 0
    for number, bucket in enumerate(Calendar(rest, machine).buckets):
        resets += bucket.resets
        for first, last in _between_stops(bucket, stops):
            epoch = resets + sum(stop.start < first + TICK for stop in stops)
            spans += _in_shifts(rest, machine, bucket, number, epoch, (first, last))
    end = rest.starts[-1]
    spans.append(Span(end, end, 0.0, end, rest.periods, resets + len(stops), -1, 0, True, True, 0.0))
    return spans


def _between_stops(bucket: Bucket, stops: Sequence[Stop]) -> Iterator[Interval]:
    """Yield the parts of a bucket that outages leave. The last may reach into its overtime."""
    first, closes = bucket.start, bucket.end + bucket.overtime
    for stop in stops:
        if stop.end > first and stop.start < closes:
            if stop.start > first + TICK:
                yield first, stop.start
            first = stop.end
    if closes > first + TICK:
        yield first, closes


def _in_shifts(rest: Problem, machine: Machine, bucket: Bucket, number: int, epoch: int, part: Interval) -> list[Span]:
    """Return a part of a bucket on the plant's clock, with a span for each shift."""
    first, last = part
    regular_end = min(max(bucket.end, first), last)
    shifts = rest.clock.intervals(machine.name, bucket.period, first, regular_end)
    if not shifts:  # it is all overtime
        hour = rest.clock.clock_hour(machine.name, bucket.period, first)
        shifts = [(hour, hour)]
    spans = []
    machine_start = first
    for place, (start, end) in enumerate(shifts, 1):
        is_last = place == len(shifts)
        spans.append(
            Span(
                start=start,
                end=end,
                overtime=last - regular_end if is_last else 0.0,
                machine_start=machine_start,
                period=bucket.period - 1,
                epoch=epoch,
                bucket=number,
                slots=bucket.slots,
                opens_bucket=place == 1 and first == bucket.start and regular_end == bucket.end,
                closes_bucket=is_last and regular_end == bucket.end,
                bucket_hours=bucket.hours,
            )
        )
        machine_start += end - start
    return spans
