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
    if history.bookings or history.customers:
        titles = ["date", "item", "quantity", "ordered", "customer"][: 5 if history.customers else 4]
        lines = [line[: len(titles)] for item in history.demand for line in _lines(history, item)]
        keys = {"start": str(history.starts[0]), "end": str(history.last_day), "columns": dict(zip(titles, titles))}
        return as_csv(titles, lines, for_spreadsheets=False), keys
    taken = {name.casefold() for name in items}
    title = next(title for title in ("date", "period start", "first day of the period") if title not in taken)
    keys = {"columns": {"date": title}}
    rows = [(start.isoformat(), *figures) for start, *figures in zip(history.starts, *history.demand.values())]
    if len(rows) == 1:  # one row alone would be taken for the first day of a period that is not whole
        keys["end"] = str(history.last_day)
    return as_csv([title, *map(_as_text, history.demand)], rows, for_spreadsheets=False), keys


def _lines(history: History, item: str) -> Iterator[tuple[str, str, float, str, str]]:
    """Yield a line for each booking and customer, and those with no order date for the rest of each period's demand."""
    dates = Dates(history.starts[0], history.period)
    bookings = history.bookings.get(item, {})

    def lines(index: int, quantity: float, ordered: date | None) -> Iterator[tuple[str, str, float, str, str]]:
        shares = history.customers.get(item, {}).get(index, {"": 1.0})
        for customer, share in shares.items():
            part = quantity * (share / math.fsum(shares.values()))
            yield (
                str(dates.first_day(index + 1)),
                _as_text(item),
                part,
                str(ordered or ""),
                customer and _as_text(customer),
            )

    for index, demand in enumerate(history.demand[item]):
        booked = math.fsum(booking.quantity for booking in bookings.get(index, ()))
        yield from lines(index, max(0.0, demand - booked), None)
    for index, own in bookings.items():
        for booking in own:
            yield from lines(index, booking.quantity, dates.first_day(index - booking.ahead + 1))


def _as_text(name: str) -> str:
    """The spelling that both a spreadsheet and Lotloop read back as plain text."""
    return '="{}"'.format(name.replace('"', '""')) if name[0] in "=+-@" else name
