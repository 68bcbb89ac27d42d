"""The periods of a run that the plant's log covers. Nothing is known of the others, so they are not booked."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta

import numpy as np

from lotloop.files.records.columns import Codes
from lotloop.files.records.reading import Records
from lotloop.files.records.stated_days import StatedDays
from lotloop.files.scenario import Scenario
from lotloop.records.log import periods_of
from lotloop.reports import sentences

FEWEST_FOR_A_HABIT = 4  # other periods, which tell on what days of a period the plant's work begins and ends


def kind_of_log(scenario: Scenario) -> str:
    """Return the table of `records` from which the plant's books are kept."""
    return "production" if scenario.machines else "deliveries"


def covered_periods(scenario: Scenario, records: Records) -> range:
    """Return the run's periods from the log's first row to its last, or between the days that are stated for it."""
    dates = scenario.dates
    assert dates
    stated = records.stated_days.get(kind_of_log(scenario), StatedDays())
    logged = _logged_periods(scenario, records)
    if not logged and not stated.last:
        return range(0)
    first = dates.period_of(stated.first - timedelta(1)) + 1 if stated.first else logged.start
    stop = dates.period_of(stated.last + timedelta(1)) if stated.last else logged.stop
    return range(max(first, 1), min(stop, scenario.periods + 1))


def coverage_notices(scenario: Scenario, covered: range) -> Iterator[str]:
    """Yield a notice for each end of the run that the log does not reach."""
    key = ("records", kind_of_log(scenario))
    if covered.start > 1:
        gap = sentences.span(scenario, covered.start - 1)
        opening = "The books open after it, with initial_stock unless the stock was counted then."
        mend = "If the plant stood still, give the log a first_day."
        yield scenario.document.says(key, f"leaves a gap of {gap}, which is not measured. {opening} {mend}")
    if covered.stop <= scenario.periods:
        gap = sentences.span(scenario, scenario.periods + 1 - covered.stop, covered.stop)
        mend = "If the plant stood still, give the log a last_day."
        yield scenario.document.says(key, f"leaves a gap of {gap}, which is not measured. {mend}")


def nothing_covered(scenario: Scenario) -> str:
    """Return what is said of a log that covers no period of the run."""
    run = sentences.span(scenario, scenario.periods)
    what = f"has no rows for the run's {run}, so there is nothing to measure. Add rows, or change start and periods."
    return scenario.document.says(("records", kind_of_log(scenario)), what)


def _logged_periods(scenario: Scenario, records: Records) -> range:
    if not scenario.machines:
        return _periods_up_to_the_last_delivery(scenario, records)
    if not records.production:
        return range(0)
    days = np.unique(records.production.days["date"])
    periods = periods_of(scenario, days)
    first, last = int(periods[0]), int(periods[-1])
    spans = _spans(scenario, days, periods)
    if _begins_within_a_period([begins for begins, _ in spans]):
        first += 1
    if _ends_within_a_period([ends for _, ends in spans]):
        last -= 1
    while 1 < first <= scenario.periods and _is_closed(scenario, first - 1):
        first -= 1
    while 1 <= last < scenario.periods and _is_closed(scenario, last + 1):
        last += 1
    return range(first, last + 1)


def _periods_up_to_the_last_delivery(scenario: Scenario, records: Records) -> range:
    """Begin with the run, since a store may live on its opening stock for a long time."""
    if not records.deliveries:
        return range(0)
    days = np.concatenate([records.deliveries.days["ordered"], records.deliveries.days["arrived"]])
    return range(1, int(periods_of(scenario, days).max()) + 1)


def _spans(scenario: Scenario, days: Codes, periods: Codes) -> list[tuple[int, int]]:
    """Return the first and the last day that has rows in each logged period, counted from the period's start."""
    dates = scenario.dates
    assert dates
    by_period = defaultdict[int, list[int]](list)
    for period, day in zip(periods.tolist(), days.tolist()):
        by_period[period].append((date.fromordinal(day) - dates.first_day(period)).days)
    return [(logged[0], logged[-1]) for logged in by_period.values()]


def _begins_within_a_period(first_days: Sequence[int]) -> bool:
    """Return whether the log's first period begins two days or more after any later one does."""
    first, *later = first_days
    return len(later) >= FEWEST_FOR_A_HABIT and first >= max(later) + 2


def _ends_within_a_period(last_days: Sequence[int]) -> bool:
    """Return whether the log's last period stops two days or more before any earlier one did."""
    *earlier, last = last_days
    return len(earlier) >= FEWEST_FOR_A_HABIT and last <= min(earlier) - 2


def _is_closed(scenario: Scenario, period: int) -> bool:
    return not any(scenario.capacity(name, period) for name in scenario.machines)
