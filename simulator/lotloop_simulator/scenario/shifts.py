"""From rows of shifts and the calendar to the hours that a machine works in a period."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import timedelta

from lotloop_planner.model.ramps import Interval, joined
from lotloop_planner.model.shifts import Timetable
from lotloop_simulator.scenario.calendar import Dates, is_closed
from lotloop_simulator.scenario.schema import ScenarioSpec, ShiftSpec, in_cycle
from lotloop_simulator.scenario.values import WEEKDAYS

KEPT = 2_000  # timetables, since a daemon never stops asking for more


def hours_of(shift: ShiftSpec) -> Interval:
    """Return the shift's hours, counted from the midnight before it begins."""
    start, end = (int(text[:2]) + int(text[3:]) / 60 for text in (shift.first, shift.to))
    return start, end if end > start else end + 24


def days_of(spec: ScenarioSpec, machine: str | None, shift: ShiftSpec) -> Sequence[str]:
    own = spec.machines[machine].working_days if machine else None
    return shift.days or own or spec.working_days or WEEKDAYS[:5]


class Rota:
    """One machine's timetables. A shift belongs to the day on which it begins, and a closed day has none."""

    def __init__(self, spec: ScenarioSpec, dates: Dates, machine: str | None, shifts: Sequence[ShiftSpec] = ()) -> None:
        """Those of a crew have no machine, and its own `shifts`."""
        self.dates = dates
        self.closed = spec.closed + (spec.machines[machine].closed if machine else [])
        shifts = spec.shifts_of(machine) if machine else shifts
        self.by_weekday = [
            sorted(hours_of(shift) for shift in shifts if weekday in days_of(spec, machine, shift))
            for weekday in WEEKDAYS
        ]
        self._timetables: dict[int, Timetable] = {}

    def timetable(self, period: int) -> Timetable:
        if period not in self._timetables:
            if len(self._timetables) > KEPT:
                self._timetables.clear()
            self._timetables[period] = self._worked_out(period)
        return self._timetables[period]

    def _worked_out(self, period: int) -> Timetable:
        first = self.dates.first_day(period)
        count = len(self.dates.days(period))
        shifts = []
        for number in range(-1, count):
            day = first + timedelta(number)
            for start, end in () if is_closed(day, self.closed) else self.by_weekday[day.weekday()]:
                shifts.append((max(0.0, 24 * number + start), min(24.0 * count, 24 * number + end)))
        return Timetable(joined(shift for shift in shifts if shift[1] > shift[0]), 24.0 * count)

    def room_for_overtime(self, period: int) -> float:
        """Return the hours after the period's last shift, until its end or a closed day."""
        timetable = self.timetable(period)
        if not timetable.shifts:
            return 0.0
        ends = timetable.shifts[-1][1]
        days = enumerate(self.dates.days(period))
        closes = (24.0 * number for number, day in days if 24 * (number + 1) > ends and is_closed(day, self.closed))
        return max(0.0, next(closes, timetable.length) - ends)

    def opening(self, period: int) -> float:
        return 24.0 * (self.dates.first_day(period) - self.dates.start).days

    def period_at(self, hour: float) -> int:
        return self.dates.period_of(self.dates.start + timedelta(min(hour // 24, 1e6)))

    def machine_hour(self, hour: float) -> float:
        """Return an hour of the plant's clock on the machine's own."""
        period = self.period_at(hour)
        opens = self.opening(period)
        return opens + self.timetable(period).machine_hour(hour - opens)

    def working(self, first: float, last: float) -> list[Interval]:
        """Return the shifts between two hours of the plant's clock."""
        period = self.period_at(first)
        shifts = []
        while (opens := self.opening(period)) < last and self.opening(period + 1) > opens:
            shifts += [(max(first, opens + a), min(last, opens + b)) for a, b in self.timetable(period).shifts]
            period += 1
        return list(joined(shift for shift in shifts if shift[1] > shift[0]))


class EvenRota(Rota):
    """The timetables of a machine that has a `capacity` and no shifts: the same hours on each of its working days."""

    def __init__(self, spec: ScenarioSpec, dates: Dates, machine: str) -> None:
        super().__init__(spec, dates, machine)
        self.capacity = spec.machines[machine].capacity or 0.0
        self.working_days = spec.machines[machine].working_days or spec.working_days

    def _worked_out(self, period: int) -> Timetable:
        days, capacity = self.dates.days(period), in_cycle(self.capacity, period)
        working = self.dates.working(period, self.working_days)
        if capacity > 24 * len(working) and (working or not self.working_days):
            working = days
        hours = min(24.0, capacity / max(1, len(working)))
        worked = [number for number, day in enumerate(days) if day in working and not is_closed(day, self.closed)]
        return Timetable(joined((24.0 * number, 24.0 * number + hours) for number in worked if hours), 24.0 * len(days))
