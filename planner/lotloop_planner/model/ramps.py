"""Stock hour by hour, as the sum of movements that each go at an even rate."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from lotloop_planner.model.rounding import rounding_error

Level = tuple[float, float]  # an hour, and the quantity then. A jump is two of them at one hour
Interval = tuple[float, float]
ROUNDING = 1e-8  # the share of a quantity that a solver's arithmetic may leave out
INSTANT = 1e-9  # hours; a shorter movement is a jump


class Ramp(NamedTuple):
    """A quantity that comes, or goes if it is negative, evenly between two hours."""

    start: float
    end: float
    quantity: float

    def by(self, hour: float) -> float:
        """Return what has moved by this hour."""
        if hour >= self.end:
            return self.quantity
        return self.quantity * (hour - self.start) / (self.end - self.start) if hour > self.start else 0.0

    def later(self, hours: float) -> Ramp:
        return Ramp(self.start + hours, self.end + hours, self.quantity)

    def times(self, factor: float) -> Ramp:
        return Ramp(self.start, self.end, self.quantity * factor)

    def cut_at(self, hour: float) -> tuple[Ramp, Ramp]:
        """Return what moves by this hour, and what moves after it."""
        middle = min(max(hour, self.start), self.end)
        first = self.by(hour)
        return Ramp(self.start, middle, first), Ramp(middle, self.end, self.quantity - first)


def levels(opening: float, plus: Iterable[Ramp], minus: Iterable[Ramp], hours: Iterable[float] = ()) -> list[Level]:
    """Return the stock in order of time, at these hours and wherever its rate changes.

    Between them it runs straight.
    """
    changes = [(hour, 0.0, 0.0) for hour in hours]  # each with its jump and its change of rate
    for sign, ramps in ((1.0, plus), (-1.0, minus)):
        for start, end, quantity in ramps:
            if end - start > INSTANT:
                rate = sign * quantity / (end - start)
                changes += (start, 0.0, rate), (end, 0.0, -rate)
            else:
                changes.append((start, sign * quantity, 0.0))
    changes.sort(key=lambda change: (change[0], -change[1]))  # what comes at an hour can go at that hour
    course: list[Level] = []
    quantity = opening
    rate = 0.0
    for hour, jump, change in changes:
        if not course or hour > course[-1][0]:
            quantity += rate * (hour - course[-1][0]) if course else 0.0
            course.append((hour, quantity))
        if jump:
            quantity += jump
            course.append((hour, quantity))
        rate += change
    return course or [(-math.inf, opening)]


def changes_between(start: float, end: float, plus: Iterable[Ramp], minus: Iterable[Ramp]) -> list[Level]:
    """Return by how much a stock has grown, from one hour to another. What moves outside them does so at the nearer."""
    return [(min(max(hour, start), end), change) for hour, change in levels(0.0, plus, minus, (start, end))]


def runs_out(course: Sequence[Level], since: float, slack: float) -> float:
    """Return the first hour from `since` on at which the stock falls through zero, if it goes on beyond the slack."""
    reached = math.inf
    for (first, before), (last, after) in pairwise(course):
        if last <= since or after >= before:
            reached = math.inf if after > slack else reached
            continue
        if after <= 0:
            crossing = first + (last - first) * max(before, 0.0) / (before - after)
            reached = min(reached, max(since, crossing))
        if after < -slack:
            return reached
    return math.inf


def reaches(course: Sequence[Level], quantity: float) -> float:
    """Return the first hour at which a stock that only rises has this quantity, but for rounding error."""
    enough = quantity - rounding_error(quantity)
    if course[0][1] >= enough:
        return course[0][0]
    for (first, before), (last, after) in pairwise(course):
        if after >= enough:
            return first + (last - first) * min(1.0, (quantity - before) / (after - before))
    return math.inf


class Fit(NamedTuple):
    """How much a run can make, and when."""

    quantity: float
    intervals: list[Interval]


def fit(limits: Iterable[Sequence[Level]], windows: Sequence[Interval], rate: float, wanted: float) -> Fit:
    """Return as much as can be made in these windows, ending as soon as it can, with as few pauses as that allows.

    By no hour may it have made more than any of the `limits`, which must have a level at each edge of a window.
    """
    starts = [start for start, _ in windows]
    passed = list(accumulate((end - start for start, end in windows), initial=0.0))

    def hours_until(hour: float) -> float:
        index = bisect_right(starts, hour) - 1
        return 0.0 if index < 0 else min(passed[index] + hour - starts[index], passed[index + 1])

    curves = [[(hours_until(hour), max(0.0, most)) for hour, most in limit] for limit in limits]
    hours = passed[-1]
    quantity = min([wanted, rate * hours, *(most + rate * (hours - at) for curve in curves for at, most in curve)])
    delay = max([0.0, *(_delay(curve, rate, quantity) for curve in curves)])
    if quantity >= wanted - ROUNDING * wanted and wanted <= rate * hours:
        quantity = wanted
    delay = max(0.0, min(delay, hours - quantity / rate))
    return Fit(quantity, _between(windows, delay, delay + quantity / rate))


def _delay(curve: Sequence[Level], rate: float, quantity: float) -> float:
    """Return the hours after which a run of this quantity can go through without meeting the limit."""
    nearly_all = quantity * (1 - ROUNDING)
    delays = [at - most / rate for at, most in curve if most < nearly_all]
    for (first, before), (last, after) in pairwise(curve):
        if before < nearly_all <= after:
            delays.append(first + (last - first) * min(1.0, (quantity - before) / (after - before)) - quantity / rate)
    return max(delays, default=0.0)


def _between(windows: Sequence[Interval], first: float, last: float) -> list[Interval]:
    """Return the clock hours of this stretch of the windows' hours."""
    stretches = []
    passed = 0.0
    for start, end in windows:
        stretches.append((start + max(0.0, first - passed), min(end, start + last - passed)))
        passed += end - start
    return [(start, end) for start, end in stretches if end - start > INSTANT]


def joined(intervals: Iterable[Interval]) -> tuple[Interval, ...]:
    """Return the intervals, with one for those that touch or overlap. They must be in order of their starts."""
    merged: list[Interval] = []
    for start, end in intervals:
        if merged and start <= merged[-1][1] + INSTANT:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return tuple(merged)
