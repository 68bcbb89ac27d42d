"""The periods that a history's dates fall into."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from lotloop.errors import InputError, Where
from lotloop_simulator.scenario.calendar import Dates, is_working
from lotloop_simulator.scenario.sources import HistorySpec
from lotloop_simulator.scenario.values import WEEKDAYS, Closure

LEAST_GAP = timedelta(180)  # between a stray date and the others
STRAY_SHARE = 0.05  # of the dates, at most
USUAL_SHARE = 0.2  # of the busiest weekday's dates, from which a Saturday or a Sunday is a working day


class Workdays(NamedTuple):
    """The days on which the plant has demand, as far as the scenario says."""

    weekdays: Sequence[str] | None = None
    closed: Sequence[Closure] = ()

    def judged_from(self, days: Collection[date]) -> Workdays:
        """Where no weekdays are named: Monday to Friday, and any other that is usual among these dates."""
        counts = Counter(WEEKDAYS[day.weekday()] for day in days)
        usual = [name for name, count in counts.items() if count >= USUAL_SHARE * max(counts.values())]
        return self._replace(weekdays=self.weekdays or [*WEEKDAYS[:5], *usual])

    def between(self, first: date, end: date) -> int:
        """How many there are from the first date up to the day before the end."""
        days = (first + timedelta(number) for number in range((end - first).days))
        return sum(is_working(day, self.weekdays or WEEKDAYS[:5], self.closed) for day in days)


def strays(days: Collection[date], keeps_early: bool) -> set[date]:
    """A few dates, such as a placeholder or a mistyped year, that lie further from the rest than those are spread."""
    order = sorted(days)
    most = min(max(2, int(STRAY_SHARE * len(order))), (len(order) - 1) // 3)
    if not most:
        return set()
    gap = max(LEAST_GAP, order[-1 - most] - order[most])
    first = max((k for k in range(1, most + 1) if order[k] - order[k - 1] > gap), default=0)
    last = min((k for k in range(len(order) - most, len(order)) if order[k] - order[k - 1] > gap), default=len(order))
    return {*order[: 0 if keeps_early else first], *order[last:]}


def are_monthly(days: Collection[date]) -> bool:
    return len({(day.year, day.month) for day in days}) == len(days) > 2


class Span:
    """The dates of a history, and whether its ends are whole. `unit` is weeks or months, if its cells name those."""

    def __init__(self, spec: HistorySpec, days: set[date], unit: str | None, workdays: Workdays) -> None:
        self.spec = spec
        self.days = days
        self.unit = unit
        self.workdays = workdays.judged_from(days)
        self.first = min(days)
        self.last = spec.end or max(days)
        # Where every date is the same day of its week or month, each row stands for a whole period.
        places = {day.day if spec.period == "month" else day.weekday() for day in days}
        self.is_by_period = (
            len(places) == 1 < len(days) or unit == f"{spec.period}s" or (spec.period == "month" and are_monthly(days))
        )

    def usual_start(self) -> date:
        """The first Monday, or first of a month, that begins a whole period, if two of them are left from there."""
        if self.spec.period == "day":
            return self.first
        is_weekly = self.spec.period == "week"
        start = self.first - timedelta(self.first.weekday()) if is_weekly else self.first.replace(day=1)
        if not self._begins_whole(start):
            start = self._dates(start).first_day(2)
        elif not is_weekly:
            return self.first
        return start if self._whole_periods(self._dates(start)) >= 2 else self.first

    def periods(self, start: date, where: Where, notices: list[str]) -> tuple[tuple[date, ...], dict[date, int]]:
        """The start of each whole period and of the one after, and the index of each date's period."""
        period = self.spec.period
        dates = self._dates(start)
        if self.last < start:
            what = f"history.end is {self.last}" if self.spec.end else f"its last date is {self.last}"
            raise InputError(where.says(f"{what}, before history.start ({start}). Set an earlier start."))
        count = self._whole_periods(dates)
        if self.unit not in (None, f"{period}s"):
            what = f"the file holds {self.unit}, and each counts in the {period} in which it begins"
            notices.append(where.says(f"{what}. Set history.period to {str(self.unit)[:-1]} to keep them as they are."))
        if count < dates.period_of(self.last):
            what = f"the last {period}, from {dates.first_day(count + 1)}, is not whole and is dropped"
            mend = f"If it is whole, set history.end to its last day, or history.start to the first day of a {period}."
            notices.append(where.says(f"{what}. {mend}"))
        if max(self.days) > self.last:
            notices.append(where.says(f"demand after {self.last} is not replayed."))
        notices += map(where.says, self._remarks_on_start(start, dates.start))
        numbers = {day: dates.period_of(day) - 1 for day in self.days}
        numbers |= {day: min(-1, numbers[day]) for day in self.days if day < start}
        return tuple(map(dates.first_day, range(1, count + 2))), numbers

    def _remarks_on_start(self, start: date, opening: date) -> Iterator[str]:
        period = self.spec.period
        if start > self.first and not self.spec.start:
            yield f"the first {period}, from {self.first}, is not whole and is dropped."
        elif start > self.first:
            yield f"demand before {start} is left out."
        if not self._begins_whole(opening, start):
            since = max(start, self.first)
            yield f"the first {period} counts only from {since}. Set history.start to leave it out."

    def _dates(self, start: date) -> Dates:
        return Dates(start.replace(day=1) if self.spec.period == "month" else start, self.spec.period)

    def _begins_whole(self, opening: date, start: date = date.min) -> bool:
        """A month may begin with one holiday."""
        missing = self.workdays.between(opening, min(max(start, self.first), opening + timedelta(31)))
        return self.is_by_period or missing <= int(self.spec.period == "month")

    def _whole_periods(self, dates: Dates) -> int:
        count = dates.period_of(self.last)
        end = dates.first_day(count + 1)
        if self.spec.end:
            is_whole = not self.workdays.between(self.last + timedelta(1), end)
        elif self.unit == "weeks" and self.spec.period == "month":
            is_whole = end - self.last <= timedelta(7)
        else:
            is_whole = self.is_by_period or not self.workdays.between(self.last + timedelta(1), end)
        return count if is_whole else count - 1
