"""A machine's time as spans: its buckets, and with outages its hours off too, cut where an outage's window is."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

from lotloop_planner.model.buckets import Bucket, Calendar
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import TICK


class SpanTimes(NamedTuple):
    """Where a span lies on the clock."""

    bucket: Bucket
    start: float
    end: float
    overtime: float = 0.0  # by which it may be stretched

    @property
    def hours(self) -> float:
        return self.end - self.start


def spans_of(problem: Problem, machine: Machine) -> list[SpanTimes]:
    calendar = Calendar(problem, machine)
    outages = problem.due_outages(machine)
    buckets = calendar.around_the_clock() if outages else calendar.buckets
    latest = max((outage.latest for outage in outages), default=0.0)
    if buckets and latest > problem.starts[-1] + TICK:  # an outage may run past the horizon
        buckets.append(Bucket(problem.periods + 1, problem.starts[-1], latest, working=False))
    cuts = sorted({hour for outage in outages for hour in (outage.earliest, outage.latest)})
    spans = []
    for bucket in buckets:
        edges = [bucket.start]
        for cut in cuts:
            if edges[-1] + TICK < cut < bucket.end - TICK:
                edges.append(cut)
        if bucket.overtime and bucket.hours and any(abs(outage.latest - bucket.end) <= TICK for outage in outages):
            edges.append(bucket.end)  # or overtime would stretch that outage's window
        spans += [SpanTimes(bucket, start, end) for start, end in pairwise([*edges, bucket.end])]
        if bucket.overtime:  # as far as the next edge of a window
            closes = min([bucket.end + bucket.overtime, *(cut for cut in cuts if cut > bucket.end + TICK)])
            spans[-1] = spans[-1]._replace(overtime=closes - bucket.end)
    return spans
