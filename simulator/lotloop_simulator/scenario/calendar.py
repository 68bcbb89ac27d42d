"""The dates of periods, and the share of each that a machine is open."""

from __future__ import annotations

from calendar import monthrange
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal, NamedTuple

from lotloop_simulator.scenario.values import WEEKDAYS, Closure

DAYS = {"day": 1, "week": 7}
LAST_DAY = date(9999, 1, 1)  # a very long run stays there


class Open(NamedTuple):
    """The shares of a period's hours that are left."""

    capacity: float = 1.0
    overtime: float = 1.0


@dataclass(frozen=True)
class Dates:
    start: date
    period: Literal["day", "week", "month"]

    def first_day(self, period: int) -> date:
        if self.period in DAYS:
            return self.start + timedelta(min((period - 1) * DAYS[self.period], (LAST_DAY - self.start).days))
        year, month = divmod(self.start.year * 12 + self.start.month + period - 2, 12)
        if year >= LAST_DAY.year:
            return LAST_DAY
        return date(year, month + 1, min(self.start.day, monthrange(year, month + 1)[1]))

    def period_of(self, day: date) -> int:
        if self.period in DAYS:
            return (day - self.start).days // DAYS[self.period] + 1
        period = (day.year - self.start.year) * 12 + day.month - self.start.month + 1
        return period - (day < self.first_day(period))

    def days(self, period: int) -> list[date]:
        first = self.first_day(period)
        return [first + timedelta(number) for number in range((self.first_day(period + 1) - first).days)]

    def working(self, period: int, working_days: Sequence[str] | None) -> list[date]:
        return [day for day in self.days(period) if WEEKDAYS[day.weekday()] in (working_days or WEEKDAYS[:5])]

    def open(self, period: int, working_days: Sequence[str] | None, closed: Sequence[Closure]) -> Open:
        """Return the shares of a period's capacity and overtime that are open.

        A single day off keeps its overtime. It keeps its capacity too, unless the working days were named.
        """
        working = self.working(period, working_days)
        days = working or [self.first_day(period)]
        share = sum(not is_closed(day, closed) for day in days) / len(days)
        return Open(share if working or not working_days else 0.0, share)


def is_working(day: date, working_days: Sequence[str], closed: Sequence[Closure]) -> bool:
    """Return whether the day is one of these weekdays, and is not closed."""
    return WEEKDAYS[day.weekday()] in working_days and not is_closed(day, closed)


def working_days_later(day: date, count: int, working_days: Sequence[str], closed: Sequence[Closure]) -> date:
    """Return the last of so many working days after this one."""
    while count and day < LAST_DAY:
        day += timedelta(1)
        if is_working(day, working_days, closed):
            count -= 1
    return day


def is_closed(day: date, closed: Sequence[Closure]) -> bool:
    return any(closure.first <= day <= closure.to for closure in closed)
