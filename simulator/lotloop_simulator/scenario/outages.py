"""Outages on the run's own clock, whether their windows are given in hours or by dates."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property
from itertools import permutations

from lotloop_planner.model.machine import SHORTEST_STOP, Outage
from lotloop_planner.model.ramps import Interval
from lotloop_planner.model.rounding import DRIFT, TICK
from lotloop_simulator import limits
from lotloop_simulator.scenario.calendar import Dates
from lotloop_simulator.scenario.schema import MachineSpec, OutageSpec, ScenarioSpec, at
from lotloop_simulator.scenario.shifts import EvenRota, Rota

LONGEST_WINDOW = 24 * 400  # hours in which a place for an outage is sought, between shifts
ROUND_THE_CLOCK = 23  # hours a day from which a period is taken to last its clock hours, as a month of 720 does


@dataclass(frozen=True)
class Clock:
    """The hours of a machine's dates. A period that is shorter than its clock hours lies on its working days."""

    spec: ScenarioSpec
    dates: Dates | None
    machine: str = ""  # none for the plant as a whole

    def outages(self) -> tuple[Outage, ...]:
        """Return those that take place, in the machine's own hours. The order of their rows leaves no trace."""
        return self._placed[0]

    def capacity_taken(self) -> dict[int, float]:
        """Return, by period, the working hours that are lost to outages whose dates lie after the machine's hours."""
        return self._placed[1]

    @cached_property
    def _placed(self) -> tuple[tuple[Outage, ...], dict[int, float]]:
        rows = self.spec.machines[self.machine].outages
        outages = sorted((self.window(row) for row in rows if not self.why_left_out(row)), key=_urgency)
        by_days = {row.name for row in rows if _is_a_day(row.earliest) and _is_a_day(row.latest)}
        if self.dates and self.spec.shifts_of(self.machine):
            return _in_machine_hours(Rota(self.spec, self.dates, self.machine), outages, by_days), {}
        if self.dates and by_days and self._works_part_of_the_clock(self.dates):
            return self._on_working_days(EvenRota(self.spec, self.dates, self.machine), outages, by_days)
        return tuple(outages), {}

    def _on_working_days(
        self, rota: Rota, outages: list[Outage], by_days: Container[str]
    ) -> tuple[tuple[Outage, ...], dict[int, float]]:
        """Return the outages of a machine that has a `capacity`, and the hours that they take off it.

        Its 40 hours of a week end early on Tuesday by the clock, though they are worked until Friday. So a service on
        Wednesday keeps its place on the clock, and Wednesday's hours come off the capacity.
        """
        dated = [outage for outage in outages if outage.name in by_days]
        placed = [outage for outage in outages if outage.name not in by_days]
        taken = defaultdict[int, float](float)
        for on_the_clock, in_working_hours in zip(dated, _in_machine_hours(rota, dated, by_days)):
            period = rota.period_at(in_working_hours.earliest)
            work_ends = rota.opening(period) + rota.timetable(period).capacity
            earliest = max(on_the_clock.earliest, work_ends)
            latest = min(on_the_clock.latest, rota.opening(period + 1))
            if in_working_hours.hours <= SHORTEST_STOP or in_working_hours.earliest >= work_ends:
                placed.append(on_the_clock)
            elif rota.dates.period != "day" and latest - earliest >= on_the_clock.hours:
                placed.append(Outage(on_the_clock.name, on_the_clock.hours, earliest, latest))
                taken[period] += min(in_working_hours.hours, work_ends - in_working_hours.earliest)
            else:
                placed.append(in_working_hours)
        return tuple(sorted(placed, key=_urgency)), dict(taken)

    def _works_part_of_the_clock(self, dates: Dates) -> bool:
        """Return whether periods last their clock hours, of which the machine's `capacity` leaves some unworked."""
        capacity = self.spec.machines[self.machine].capacity
        length = 24.0 * len(dates.days(1))
        if capacity is None or not (
            self.spec.has_shifts or (dates.period != "month" and self.spec.period_hours == length)
        ):
            return False
        return (min(capacity) if isinstance(capacity, list) else capacity) < length

    def window(self, row: OutageSpec) -> Outage:
        """Return the outage with its window in hours. A last date counts to its end."""
        earliest, latest = self.hour_of(row.earliest, at_end=False), self.hour_of(row.latest, at_end=True)
        if _is_a_day(row.earliest) and _is_a_day(row.latest):
            earliest = self.hour_of(row.earliest, at_end=False, within_capacity=True)
            days_end = self.hour_of(row.latest, at_end=True, within_capacity=True)
            latest = min(latest, max(days_end, earliest + row.hours))
        return Outage(row.name, row.hours, max(0.0, earliest), latest)

    def why_left_out(self, row: OutageSpec) -> str | None:
        """Return why a dated outage does not take place, or None if it does."""
        if not self.dates or not isinstance(row.latest, date):
            return None
        earliest = self.hour_of(row.earliest, at_end=False)
        latest = self.hour_of(row.latest, at_end=True)
        if latest <= 0 or (earliest < 0 and latest < row.hours - TICK):
            return f"must have begun before {self.dates.start}"
        if earliest == latest and str(row.earliest) <= str(row.latest):
            return "lies on no working day"
        return None

    def opening(self, period: int) -> float:
        """Return the hour at which a period begins."""
        if period not in self._openings:
            self._openings[period] = self._opening(period)
        return self._openings[period]

    @cached_property
    def _openings(self) -> dict[int, float]:
        return {}

    def _opening(self, period: int) -> float:
        lengths = self.spec.period_hours
        if self.dates and self.spec.has_shifts:
            return 24.0 * (self.dates.first_day(period) - self.dates.start).days
        if not isinstance(lengths, list) or period < 1:
            return (period - 1) * at(lengths, 1)
        return math.fsum(lengths[: period - 1]) + max(0, period - 1 - len(lengths)) * lengths[-1]

    def period_at(self, hour: float) -> int:
        """Return the period of an hour of the run. One at which a period ends is that period's."""
        last = 1
        while self.opening(last + 1) < hour - TICK and last < limits.PERIODS:
            last *= 2
        return 1 + bisect_left(range(2, last + 1), hour - TICK, key=self.opening)

    def moment_of(self, hour: float, rounds_up: bool = False) -> datetime:
        """Return the date and the minute of an hour of the plant's clock. It is the inverse of `hour_of`."""
        assert self.dates
        period = self.period_at(hour)
        while hour < self.opening(period) - TICK:
            period -= 1
        days, length = self.days_of(period), self.opening(period + 1) - self.opening(period)
        passed = max(0.0, hour - self.opening(period)) * len(days) / length
        index = min(max(0, math.ceil(passed - TICK) - 1), len(days) - 1)
        minutes = 24 * 60 * (passed - index)
        whole_minutes = math.ceil(minutes - 60 * DRIFT) if rounds_up else round(minutes)
        return datetime.combine(days[index], time()) + timedelta(minutes=whole_minutes)

    def days_of(self, period: int) -> list[date]:
        """Return the days that share a period's hours: all of them, or its working days if it is short."""
        assert self.dates
        days = self.dates.days(period)
        if self.opening(period + 1) - self.opening(period) < ROUND_THE_CLOCK * len(days):
            return self.dates.working(period, self.spec.working_days) or days
        return days

    def hour_of(self, moment: float | date, at_end: bool, within_capacity: bool = False) -> float:
        """Return the hour of a moment. A short period's working days share its hours, or else the machine's."""
        if not isinstance(moment, date):
            return moment
        assert self.dates
        day = date(moment.year, moment.month, moment.day)
        part_of_day = float(at_end)
        if isinstance(moment, datetime):
            part_of_day = (moment - datetime(day.year, day.month, day.day)) / timedelta(1)
        period = self.dates.period_of(day)
        days = self.dates.days(period)
        length = 24.0 * len(days) if self.spec.has_shifts else at(self.spec.period_hours, max(1, period))
        if length < ROUND_THE_CLOCK * len(days):
            machine = self.spec.machines.get(self.machine, MachineSpec())
            days = self.dates.working(period, machine.working_days or self.spec.working_days) or days
            capacity = machine.capacity
            if within_capacity and capacity is not None:
                length = min(length, at(capacity, max(1, period)) or length)
        passed = sum(other < day for other in days) + (part_of_day if day in days else 0.0)
        return self.opening(period) + round(length * passed / len(days), 9)


def _urgency(outage: Outage) -> tuple[float, float, str]:
    return outage.latest, outage.earliest, outage.name


def _is_a_day(moment: float | date) -> bool:
    return isinstance(moment, date) and not isinstance(moment, datetime)


def _in_machine_hours(rota: Rota, outages: list[Outage], by_days: Container[str]) -> tuple[Outage, ...]:
    """Return the outages in the machine's own hours, each where it takes the fewest.

    One whose window is given `by_days` begins with a shift, unless one of its days has none. Only a window of times
    lets it begin at night. Where every place in the window is as good, the planner is left to choose.
    """
    placed, free_from = [], 0.0
    for outage in outages:
        earliest = max(outage.earliest, min(free_from, outage.latest_start))
        shifts = rota.working(earliest, min(outage.latest, earliest + outage.hours + LONGEST_WINDOW))
        window = rota.machine_hour(earliest), rota.machine_hour(outage.latest)
        is_one_shift = abs(window[1] - window[0] - (outage.latest - earliest)) < TICK
        if is_one_shift and shifts == [(earliest, outage.latest)]:
            placed.append(Outage(outage.name, outage.hours, *window))
            continue
        starts = (_starts_by_day if outage.name in by_days else _starts_by_hour)(outage, earliest, shifts)
        start = min(starts, key=lambda hour: _hours_taken(rota, hour, outage.hours))
        free_from = start + outage.hours
        taken = _hours_taken(rota, start, outage.hours)
        is_alone = sum(other.earliest < outage.latest and outage.earliest < other.latest for other in outages) == 1
        if outage.name in by_days and taken and is_alone and (working := _unbroken_hours(rota, shifts)):
            placed.append(Outage(outage.name, taken, *working))
        else:
            first = rota.machine_hour(start)
            hours = max(rota.machine_hour(free_from) - first, SHORTEST_STOP)
            placed.append(Outage(outage.name, hours, first, first + hours))
    return tuple(placed)


def _starts_by_hour(outage: Outage, earliest: float, shifts: Sequence[Interval]) -> list[float]:
    """Return the hours at which an outage with a window of times might best begin: it meets the edge of a shift."""
    edges = (edge for start, end in shifts for edge in (end, start - outage.hours))
    starts = [hour for hour in (earliest, *edges, outage.latest_start) if earliest <= hour <= outage.latest_start]
    return starts or [earliest]


def _starts_by_day(outage: Outage, earliest: float, shifts: Sequence[Interval]) -> list[float]:
    """Return the hour of each day in the window at which the outage would begin: with the day's first shift, if any."""
    starts = []
    last_day = int(min(outage.latest_start, earliest + LONGEST_WINDOW) // 24)
    for day in range(int(earliest // 24), last_day + 1):
        midnight = max(earliest, 24.0 * day)
        on_that_day = (max(start, midnight) for start, end in shifts if end > midnight and start < 24 * (day + 1))
        starts.append(min(next(on_that_day, midnight), outage.latest_start))
    return starts or [earliest]


def _unbroken_hours(rota: Rota, shifts: Sequence[Interval]) -> Interval | None:
    """Return the machine's own hours of these shifts, unless a period ends among them and so leaves a gap."""
    first = rota.machine_hour(shifts[0][0])
    hours = sum(end - start for start, end in shifts)
    last_shift = shifts[-1]
    last = rota.machine_hour(last_shift[0]) + last_shift[1] - last_shift[0]
    return (first, last) if abs(last - first - hours) < TICK else None


def _hours_taken(rota: Rota, start: float, hours: float) -> float:
    return round(sum(last - first for first, last in rota.working(start, start + hours)), 6)


def is_dated(row: OutageSpec) -> bool:
    """Return whether either end of the outage's window is a date."""
    return isinstance(row.earliest, date) or isinstance(row.latest, date)


def have_an_order(given: tuple[Outage, ...]) -> bool:
    """Return whether the outages fit one after another. Those with overlapping windows are tried in every order."""
    clock, waiting = 0.0, sorted(given, key=lambda outage: outage.earliest)
    while waiting:
        size = 1
        while size < len(waiting) and waiting[size].earliest < max(outage.latest for outage in waiting[:size]):
            size += 1
        group, waiting = sorted(waiting[:size], key=lambda outage: outage.latest), waiting[size:]
        clock = min(_end(order, clock) for order in (permutations(group) if size <= 6 else [tuple(group)]))
    return clock < math.inf


def _end(order: tuple[Outage, ...], clock: float) -> float:
    for outage in order:
        clock = max(clock, outage.earliest) + outage.hours
        clock = clock if clock <= outage.latest + 1e-9 else math.inf
    return clock
