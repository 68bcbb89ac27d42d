"""A history written out again, by period, so that it reads back the same."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from datetime import date
from typing import Any

from lotloop.files.writing.output import as_csv
from lotloop_simulator.scenario.calendar import Dates
from lotloop_simulator.scenario.history import History


def written_history(history: History, items: Collection[str]) -> tuple[str, dict[str, Any]]:
    """The text of a CSV file, and the keys that it is to be read with."""
    if history.bookings:
        titles = ["date", "item", "quantity", "ordered"]
        lines = [line for item in history.demand for line in _lines(history, item)]
        keys = {"start": str(history.starts[0]), "end": str(history.last_day), "columns": dict(zip(titles, titles))}
        return as_csv(titles, lines, for_spreadsheets=False), keys
    taken = {name.casefold() for name in items}
    title = next(title for title in ("date", "period start", "first day of the period") if title not in taken)
    keys = {"columns": {"date": title}}
    rows = [(start.isoformat(), *figures) for start, *figures in zip(history.starts, *history.demand.values())]
    if len(rows) == 1:  # one row alone would be taken for the first day of a period that is not whole
        keys["end"] = str(history.last_day)
    return as_csv([title, *map(_as_text, history.demand)], rows, for_spreadsheets=False), keys


def _lines(history: History, item: str) -> Iterator[tuple[str, str, float, str]]:
    """A line for each booking, and one with no order date for the rest of each period's demand."""
    dates = Dates(history.starts[0], history.period)
    bookings = history.bookings.get(item, {})

    def day(index: int) -> date:
        return dates.first_day(index + 1)

    for index, demand in enumerate(history.demand[item]):
        booked = math.fsum(booking.quantity for booking in bookings.get(index, ()))
        yield str(day(index)), _as_text(item), max(0.0, demand - booked), ""
    for index, own in bookings.items():
        for booking in own:
            yield str(day(index)), _as_text(item), booking.quantity, str(day(index - booking.ahead))


def _as_text(name: str) -> str:
    """The spelling that both a spreadsheet and Lotloop read back as plain text."""
    return '="{}"'.format(name.replace('"', '""')) if name[0] in "=+-@" else name
