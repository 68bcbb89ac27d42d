"""Levels by the hour, of free stock, of room in a tank, and of crews and tools.

A profile is a chain of points from the latest back. Work is booked near its end, so every walk along it is short.
"""

from __future__ import annotations

import math

import numpy as np

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.model.ramps import ROUNDING
from lotloop_planner.scheduling.state import FREE, Scheduler
from lotloop_planner.scheduling.tables import NONE

INSTANT = 1e-8  # hours; two points that are closer are one
CLAIM = 1e-5  # units; a level that is further below zero has been claimed ahead, as by a transfer
SPARE_UNIT = 1e-9  # of a crew or a tool, which sharing one out can lose


@compiled
def add(s: Scheduler, profile: int, start: float, end: float, quantity: float) -> None:
    """Change a level by a quantity, evenly between two hours."""
    points = s.floor.points
    if s.floor.totals.points + 2 > len(points):
        s.floor.totals.is_full = True
        return
    first = _point_at(s, profile, start)
    last = first if end - start <= INSTANT else _point_at(s, profile, end)
    index = s.floor.profiles[profile].last
    while index != last:
        points[index].before += quantity
        points[index].after += quantity
        index = points[index].previous
    if first == last:
        points[first].after += quantity
    slope = quantity / (points[last].hour - points[first].hour)
    while index != first:
        change = slope * (points[index].hour - points[first].hour)
        points[index].before += change
        points[index].after += change
        index = points[index].previous


@compiled
def _point_at(s: Scheduler, profile: int, hour: float) -> int:
    """Return the profile's point at this hour, which is made if there is none."""
    points = s.floor.points
    later = NONE
    index = s.floor.profiles[profile].last
    while points[index].hour > hour + INSTANT:
        later = index
        index = points[index].previous
    if points[index].hour >= hour - INSTANT:
        return index
    new = int(s.floor.totals.points)
    s.floor.totals.points += 1
    level = points[index].after
    if later == NONE:
        s.floor.profiles[profile].last = new
    else:
        level = _between(s, index, later, hour)
        points[later].previous = new
    points[new].hour = hour
    points[new].before = level
    points[new].after = level
    points[new].previous = index
    return new


@compiled
def _between(s: Scheduler, earlier: int, later: int, hour: float) -> float:
    """Return the level at an hour between two points that follow each other."""
    first, last = s.floor.points[earlier], s.floor.points[later]
    return last.before + (first.after - last.before) * (last.hour - hour) / (last.hour - first.hour)


@compiled
def raise_level(s: Scheduler, profile: int, start: float, end: float, quantity: float, lot: int) -> None:
    """Add to a level on behalf of a lot, and wake the machines that wait for it."""
    add(s, profile, start, end, quantity)
    s.floor.profiles[profile].raised_by = lot
    wake_waiters(s, profile)


@compiled
def wait_for(s: Scheduler, machine: int, profile: int) -> None:
    s.floor.profiles[profile].waiters |= np.uint64(1) << np.uint64(machine % 64)


@compiled
def wake_waiters(s: Scheduler, profile: int) -> None:
    waiters = s.floor.profiles[profile].waiters
    s.floor.profiles[profile].waiters = np.uint64(0)
    bit = 0
    while waiters:
        if waiters & np.uint64(1):
            for machine in range(bit, len(s.floor.stations), 64):
                wake(s, machine)
        waiters >>= np.uint64(1)
        bit += 1


@compiled
def wake(s: Scheduler, machine: int) -> None:
    """Let a machine that waits look again, from the head of its list unless it has begun a later lot."""
    station = s.floor.stations[machine]
    if station.status != FREE:
        station.status = FREE
        s.floor.turns[machine] = -math.inf
        if not station.is_passing:
            station.current = station.head


@compiled
def lowest(s: Scheduler, profile: int, since: float, until: float) -> float:
    """Return the lowest level from one hour up to another. What jumps at the first counts, and at the last does not."""
    points = s.floor.points
    later = NONE
    index = s.floor.profiles[profile].last
    least = math.inf
    while points[index].hour > since + INSTANT:
        if points[index].hour < until - INSTANT:
            least = min(least, points[index].after)
        if points[index].hour <= until + INSTANT:
            least = min(least, points[index].before)
        later = index
        index = points[index].previous
    return min(least, points[index].after if later == NONE else _between(s, index, later, since))


@compiled
def most_by(s: Scheduler, profile: int, opens: float, closes: float, rate: float) -> float:
    """Return the most that a run between two hours can take at this rate, and leave enough for all that is booked."""
    points = s.floor.points
    index = s.floor.profiles[profile].last
    most = points[index].after
    while points[index].hour > opens + INSTANT:
        point = points[index]
        most = min(most, min(point.before, point.after) + rate * max(0.0, closes - point.hour))
        if points[point.previous].hour < closes < point.hour:
            most = min(most, _between(s, point.previous, index, closes))
        if points[point.previous].after < -CLAIM and point.before > 0:
            most = min(most, rate * max(0.0, closes - _hour_at_zero(s, point.previous, index)))
        index = point.previous
    return most


@compiled
def _hour_at_zero(s: Scheduler, earlier: int, later: int) -> float:
    """Return the hour between two points at which a level that was claimed ahead has been made up."""
    first, last = s.floor.points[earlier], s.floor.points[later]
    return first.hour - first.after * (last.hour - first.hour) / (last.before - first.after)


@compiled
def earliest_start(s: Scheduler, profile: int, opens: float, rate: float, quantity: float) -> float:
    """Return the first hour from which a run can take this quantity at this rate, with no pause."""
    points = s.floor.points
    enough = quantity * (1 - ROUNDING) - 1e-7
    index = s.floor.profiles[profile].last
    start = opens
    while points[index].hour > opens + INSTANT:
        point = points[index]
        earlier = points[point.previous]
        level = min(point.before, point.after)
        if level < enough:
            start = max(start, point.hour - max(0.0, level) / rate)
        if earlier.after < enough <= point.before:
            share = min(1.0, (quantity - earlier.after) / (point.before - earlier.after))
            start = max(start, earlier.hour + share * (point.hour - earlier.hour) - quantity / rate)
        if earlier.after < -CLAIM and point.before > 0:
            start = max(start, _hour_at_zero(s, point.previous, index))
        index = point.previous
    return start


@compiled
def shortfall(s: Scheduler, profile: int, since: float, until: float, closing: float, wanted: float) -> float:
    """Return the units times hours by which the stock that no parent will draw stays below what is wanted."""
    points = s.floor.points
    later = NONE
    index = s.floor.profiles[profile].last
    while points[index].hour >= until - INSTANT:
        later = index
        index = points[index].previous
    hour = until
    level = points[index].after if later == NONE else _between(s, index, later, until)
    spare = closing
    unit_hours = 0.0
    while hour > since:
        spare = min(spare, level)
        first = max(points[index].hour, since)
        opening = level + (points[index].after - level) * (hour - first) / (hour - points[index].hour)
        if opening < spare:
            rising = (hour - first) * (spare - opening) / (level - opening)
            unit_hours += rising * _mean_lack(wanted, max(0.0, opening), max(0.0, spare))
            hour -= rising
        unit_hours += (hour - first) * max(0.0, wanted - max(0.0, spare))
        spare = min(spare, opening)
        hour = first
        level = points[index].before
        index = points[index].previous
    return unit_hours


@compiled
def _mean_lack(wanted: float, low: float, high: float) -> float:
    """Return by how much a level that rises evenly is below what is wanted, on average."""
    if wanted >= high:
        return wanted - (low + high) / 2
    return (wanted - low) ** 2 / (2 * (high - low)) if wanted > low else 0.0


@compiled
def free_stretch(s: Scheduler, first_need: int, needs_end: int, hour: float) -> tuple[float, float]:
    """Return the first stretch from this hour on in which all these crews and tools are to be had."""
    until = math.inf
    need = first_need
    while need < needs_end and hour < math.inf:
        link = s.plant.links[need]
        start, end = _free_stretch_of(s, link.target, link.units, hour)
        need += 1
        until = min(until, end)
        if start > hour:
            s.placement.limit = link.target
            hour = start
            until = math.inf
            need = first_need
    return hour, until


@compiled
def _free_stretch_of(s: Scheduler, profile: int, units: float, hour: float) -> tuple[float, float]:
    points = s.floor.points
    index = s.floor.profiles[profile].last
    start = end = taken_from = math.inf
    while True:
        point = points[index]
        if point.after >= units - SPARE_UNIT:
            start = point.hour
            end = taken_from
        else:
            taken_from = point.hour
        if point.hour <= hour + 10 * INSTANT:
            return max(start, hour), end
        index = point.previous
