"""When goods come back from subcontractors whose time is given in working days."""

from __future__ import annotations

import math
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import islice

from lotloop_planner.model.holds import Return
from lotloop_planner.model.rounding import DRIFT
from lotloop_simulator.scenario.calendar import LAST_DAY, is_working
from lotloop_simulator.scenario.outages import Clock
from lotloop_simulator.scenario.routings import Step
from lotloop_simulator.scenario.schema import StepSpec
from lotloop_simulator.scenario.shifts import days_of, hours_of
from lotloop_simulator.scenario.values import WEEKDAYS


class Trip:
    """The way of one step's output through the subcontractors and the holds that follow it."""

    def __init__(self, clock: Clock, step: Step) -> None:
        self.clock, self.step = clock, step

    def visits(self, hour: float) -> Iterator[tuple[StepSpec, float, float]]:
        """Yield each step outside, with when goods go there and are back, if the machine lets them go at this hour."""
        hour += self.step.hold_hours
        for row in self.step.outside:
            assert row.outside
            back = hour + (row.outside.hours or 0.0)
            if row.outside.days is not None:
                back = next(islice(self._working_days(hour), row.outside.days, None), math.inf)
            yield row, hour, back
            hour = back + row.hold_hours

    def returns(self, first: float, last: float) -> tuple[Return, ...]:
        """Return the timetable for all that the machine lets go of between two hours, if any step goes by days."""
        by_days = (sent - first for row, sent, _ in self.visits(first) if row.outside and row.outside.days is not None)
        if (before := next(by_days, None)) is None:
            return ()
        lines = []
        for opens in self._working_days(first + before):
            *_, (row, _, back) = self.visits(opens - before)
            lines.append(Return(opens - before, back + row.hold_hours + self.step.last_hold_hours))
            if opens - before >= last:
                break
        return tuple(lines)

    def _working_days(self, since: float) -> Iterator[float]:
        """Yield the hour at which each working day begins, from this hour on."""
        spec, dates = self.clock.spec, self.clock.dates
        assert dates
        day = dates.first_day(self.clock.period_at(since))
        while day < LAST_DAY:
            if (
                is_working(day, spec.working_days or WEEKDAYS[:5], spec.closed)
                and (opens := self._start_of(day)) >= since - DRIFT
            ):
                yield opens
            day += timedelta(1)

    def _start_of(self, day: date) -> float:
        """Return the hour at which the plant's first shift of a day begins, or the day itself if it has none."""
        spec = self.clock.spec
        shifts = (shift for shift in spec.shifts if WEEKDAYS[day.weekday()] in days_of(spec, None, shift))
        return self.clock.hour_of(day, at_end=False) + min((hours_of(shift)[0] for shift in shifts), default=0.0)
