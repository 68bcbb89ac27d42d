"""The days that a table of records is known to cover, whether or not it has rows on them."""

from __future__ import annotations

import csv
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

from lotloop.files.scenario import Scenario
from lotloop.files.sheets.paths import file_in
from lotloop_simulator.scenario.records import RecordsSource

TABLES_OF_A_RUN = ("operations.csv", "purchases.csv")


class StatedDays(NamedTuple):
    first: date | None = None
    last: date | None = None


def stated_days(scenario: Scenario, source: RecordsSource) -> StatedDays:
    """Return the days that the scenario gives for a table, or else those of the run that wrote it."""
    of_run = _days_of_run(scenario, file_in(scenario.document.folder, source.file))
    return StatedDays(source.first_day or of_run.first, source.last_day or of_run.last)


def _days_of_run(scenario: Scenario, table: Path) -> StatedDays:
    """Read them from the `costs.csv` beside a run's table, which has a row for every period."""
    dates = scenario.dates
    if table.name not in TABLES_OF_A_RUN or not dates:
        return StatedDays()
    try:
        with table.with_name("costs.csv").open(encoding="utf-8-sig", newline="") as file:
            days = [date.fromisoformat(row["date"]) for row in csv.DictReader(file) if "period" in row]
        return StatedDays(min(days), dates.first_day(dates.period_of(max(days)) + 1) - timedelta(1))
    except (OSError, KeyError, TypeError, ValueError, csv.Error):  # then no run wrote it
        return StatedDays()
