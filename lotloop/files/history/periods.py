"""The periods that a history's dates fall into."""

from __future__ import annotations

from collections.abc import Collection
from datetime import date, timedelta

from lotloop.errors import InputError, Where
from lotloop_simulator.scenario.schema import HistorySpec

LEAST_GAP = timedelta(180)  # between a stray date and the others
STRAY_SHARE = 0.05  # of the dates, at most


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


def periods(
    spec: HistorySpec, days: set[date], unit: str | None, where: Where, notices: list[str]
) -> tuple[tuple[date, ...], dict[date, int]]:
    """The start of each whole period and of the one after, and the period of each date."""
    first, last, length = spec.start or min(days), max(days), 7 if spec.period == "week" else 1

    def number(day: date) -> int:
        if spec.period == "month" and day >= first:
            return (day.year - first.year) * 12 + day.month - first.month
        return (day - first).days // length

    def start(period: int) -> date:
        years, month = divmod(first.month - 1 + period, 12)
        return date(first.year + years, month + 1, 1) if spec.period == "month" else first + timedelta(period * length)

    numbers, count = {day: number(day) for day in days}, number(last) + 1
    if count <= 0:
        raise InputError(where.says(f"its last date is {last}, before history.start. Set an earlier start."))
    # Where every date is the same day of its week or month, each row stands for a whole period.
    by_period = len({day.day if spec.period == "month" else day.weekday() for day in days}) == 1 < len(days)
    by_period |= unit == f"{spec.period}s" or (spec.period == "month" and are_monthly(days))
    if unit == "weeks" and spec.period == "month":
        by_period = start(count) - last <= timedelta(7)
    if unit not in (None, f"{spec.period}s"):
        what = f"the file holds {unit}, and each counts in the {spec.period} in which it begins"
        notices.append(where.says(f"{what}. Set history.period to {str(unit)[:-1]} to keep them as they are."))
    if last + timedelta(1) < start(count) and not by_period:
        count -= 1
        notices.append(where.says(f"the last {spec.period}, from {start(count)}, is not whole and is dropped."))
    if spec.period == "month" and first.day > 1 and not by_period:
        notices.append(where.says(f"the first month counts only from {first}. Set history.start to leave it out."))
    if first > min(days):
        notices.append(where.says(f"demand before {first} is left out."))
    return tuple(map(start, range(count + 1))), numbers
