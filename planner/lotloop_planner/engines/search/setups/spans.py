"""A machine's time as spans: its buckets, and with outages its hours off too, cut where an outage's window is."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

from lotloop_planner.model.buckets import Bucket, Calendar
from lotloop_planner.model.problem import TICK, Machine, Problem


class Span(NamedTuple):
    bucket: Bucket
    start: float
    end: float
    overtime: float = 0.0  # by which it may be stretched

    @property
    def hours(self) -> float:
        return self.end - self.start


def spans_of(problem: Problem, machine: Machine) -> list[Span]:
    calendar, outages = Calendar(problem, machine), problem.due_outages(machine)
    buckets, end = calendar.around_the_clock() if outages else calendar.buckets, problem.starts[-1]
    if buckets and (latest := max((outage.latest for outage in outages), default=0.0)) > end + TICK:
        buckets.append(Bucket(problem.periods + 1, end, latest, working=False))  # an outage may run past the horizon
    cuts = sorted({hour for outage in outages for hour in (outage.earliest, outage.latest)})
    spans = []
    for bucket in buckets:
        edges = [bucket.start]
        for cut in cuts:
            edges += [cut] if edges[-1] + TICK < cut < bucket.end - TICK else []
        if bucket.overtime and bucket.hours and any(abs(o.latest - bucket.end) <= TICK for o in outages):
            edges.append(bucket.end)  # or overtime would stretch that outage's window
        spans += [Span(bucket, start, end) for start, end in pairwise([*edges, bucket.end])]
        if bucket.overtime:  # as far as the next edge of a window
            closes = min([bucket.end + bucket.overtime, *(cut for cut in cuts if cut > bucket.end + TICK)])
            spans[-1] = spans[-1]._replace(overtime=closes - bucket.end)
    return spans
