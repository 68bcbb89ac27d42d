"""The scenario's calendar, for the tables that are read before the scenario is."""

from __future__ import annotations

from lotloop.files.document.validate import validated
from lotloop.files.tables.table import Table
from lotloop_simulator.scenario.calendar import Dates
from lotloop_simulator.scenario.values import Day, Section, Unit


class CalendarSpec(Section):
    """The keys that date the periods."""

    start: Day
    period: Unit


def has_history(table: Table) -> bool:
    """If so, the dates of periods are known only once it is read, and `plan --next` moves them."""
    return table.document.data.get("history") is not None


def fixed_dates(table: Table) -> Dates | None:
    """Those that `start` and `period` give, in a scenario with no history."""
    given = {key: table.document.data.get(key) for key in ("start", "period")}
    if has_history(table) or not all(given.values()):
        return None
    spec = validated(CalendarSpec, given, table.document)
    return Dates(spec.start, spec.period)
