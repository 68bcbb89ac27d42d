"""What is left of a period in which planning starts after its beginning.

The period keeps its place on the clock. Its machines open late, and only a share of its demand is still to come.
"""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property

from lotloop_planner.model.ramps import Interval, joined
from lotloop_simulator.scenario.calendar import Dates, is_closed
from lotloop_simulator.scenario.outages import Clock
from lotloop_simulator.scenario.rows import Dated, Order
from lotloop_simulator.scenario.schema import ScenarioSpec, at, in_cycle
from lotloop_simulator.scenario.shifts import Rota
from lotloop_simulator.scenario.values import day_of

WHOLE_DAY = (0.0, 24.0)


@dataclass(frozen=True)
class Midway:
    """A moment within a period."""

    spec: ScenarioSpec
    dates: Dates
    moment: datetime

    @cached_property
    def period(self) -> int:
        return self.dates.period_of(self.moment.date())

    @cached_property
    def hour(self) -> float:
        """Return the moment on the plant's clock."""
        return Clock(self.spec, self.dates).hour_of(self.moment, at_end=False)

    @cached_property
    def share_left(self) -> float:
        """Return the share of the period's working days that is left. A day counts if any machine works on it."""
        return self._share_left(list(self.spec.machines) or [None])

    def share_left_on(self, machine: str) -> float:
        """Return the share of one machine's working days that is left."""
        return self._share_left([machine])

    def has_passed(self, row: Dated) -> bool:
        """Return whether a row's date or hour lies before the moment. A day lasts until its end."""
        if isinstance(row, Order) and row.hour is not None:
            return row.hour <= self.hour
        if isinstance(row.date, datetime):
            return row.date <= self.moment
        return row.date is not None and row.date < day_of(self.moment)

    def _share_left(self, machines: list[str] | list[None]) -> float:
        shares = []
        for day in self.dates.days(self.period):
            shifts = joined(sorted(shift for machine in machines for shift in self._shifts(machine, day)))
            hours_gone = (self.moment - datetime.combine(day, time())) / timedelta(hours=1)
            if hours := sum(end - start for start, end in shifts):
                shares.append(sum(max(0.0, end - max(start, hours_gone)) for start, end in shifts) / hours)
        return sum(shares) / len(shares) if shares else 0.0

    def _shifts(self, machine: str | None, day: date) -> list[Interval]:
        """Return the shifts that begin on a day, in hours from its midnight. Without any, it is worked as a whole."""
        spec = self.spec
        row = spec.machines[machine] if machine else None
        if is_closed(day, spec.closed + (row.closed if row else [])):
            return []
        if machine and spec.shifts_of(machine):
            return Rota(spec, self.dates, machine).by_weekday[day.weekday()]
        working_days = (row and row.working_days) or spec.working_days
        working = self.dates.working(self.period, working_days)
        hours = at(spec.period_hours, max(1, self.period))
        if row and row.capacity is not None:
            hours = in_cycle(row.capacity, self.period)
        works_every_day = not working_days and hours > 24 * len(working)
        return [WHOLE_DAY] if works_every_day or day in working else []
