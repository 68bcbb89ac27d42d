"""The rows of a table as records: numbers, dates and text, by key."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from datetime import datetime, time
from typing import Any, NamedTuple

from lotloop.errors import InputError, Where, listed, quoted
from lotloop.files.document.values import parse
from lotloop.files.exports.date_columns import DateColumn, Dates
from lotloop.files.sheets.dates import SERIAL, is_plainly_dated, lacks_year
from lotloop.files.sheets.grid import NOT_CALCULATED, UNCALCULATED, Cell, Row, as_text
from lotloop.files.sheets.numbers import clock_hours, parse_numbers, readings
from lotloop.files.tables.header import PASSED_OVER, UNKNOWN, Header, Shape
from lotloop.files.tables.rows import rows_to_use
from lotloop.files.tables.table import Entry, Record, Table, is_attribute

TEXT = {"item", "machine", "component", "from", "to", "attribute", "name", "availability", "forecast", "initial_setup"}
TEXT |= {"idle", "combine_changeovers", "demand.distribution", "forecast.method", "description", "unit", "whole_units"}
TEXT |= {"date", "reason", "working_days", "closed", "extra", "supplier.name", "supplier.working_days"}
TEXT |= {"step", "id", "customer", "site", "process", "supplier", "items"}
TEXT |= {"per_unit", "version", "operation", "level", "time_unit", "setup_time_unit", "lead_days"}
LISTS = ("items", "days", "working_days", "supplier.working_days", "closed")
NUMBER_OR_DATE = ("period", "earliest", "latest")
PRICES = ["price", "order_cost", "unit_cost", "holding_cost", "setup_cost", "cost"]
PRICES += ["supplier.price", "supplier.order_cost"]
TIME_OF_DAY = re.compile(r"[ T](\d\d?):(\d\d)(?::\d\d(?:\.\d+)?)?\s*([ap]m)?$", re.I)


@dataclass(frozen=True)
class ClockTime:
    """A routing's time that is written like 1:30, and so needs no unit."""

    hours: float


class _Figure(NamedTuple):
    """A number that waits for the table's decimal mark to be settled."""

    cell: Cell


def is_text(key: str) -> bool:
    """Whether a cell of this key is kept as it is written."""
    return key in TEXT or is_attribute(key)


def read_records(
    table: Table, header: Header, shape: Shape, holds_text: Callable[[str], bool] = is_text
) -> list[Record]:
    """A record for each row that is to be used and has all that is needed. Dates are still text."""
    for column, key in enumerate(header.keys):
        if key not in ("", UNKNOWN, PASSED_OVER) and key in header.keys[:column]:
            where = table.grid.at(header.row, column)
            table.problems.append(where.says(f"{quoted(header.titles[column])} is repeated. Keep one."))
    rows = rows_to_use(table, header, shape)
    records = [_record(table, header, row, shape.needed, holds_text) for row in rows]
    if shape.by_site:
        _check_sites(table, records)
    figures: dict[Cell, Where] = {}
    for value, where in (entry for record in records for entry in record.values()):
        if isinstance(value, _Figure):
            figures.setdefault(value.cell, where)
    values = parse_numbers(figures, table.grid, table.spec.decimal, table.export.key("decimal"), table.problems)
    _tell_of_empty_prices(table, header, rows, records)
    return [
        {
            key: Entry(values.get(value.cell, 0.0) if isinstance(value, _Figure) else value, where)
            for key, (value, where) in record.items()
        }
        for record in records
        if all(key in record for key in shape.needed)
    ]


def _check_sites(table: Table, records: Sequence[Record]) -> None:
    """Give each record that names no site the table's own, and refuse each name that is no site, once."""
    for record in records if table.spec.site else ():
        record.setdefault("site", Entry(table.spec.site, table.grid.where))
    firsts = {record["site"].value: record["site"] for record in reversed(records) if "site" in record}
    for entry in reversed(firsts.values()):
        table.is_one_of(entry, table.sites, "a site of any item or machine")


def _record(
    table: Table, header: Header, row: Row, needed: Collection[str], holds_text: Callable[[str], bool]
) -> Record:
    number, cells = row
    record = {}
    for column, (key, cell) in enumerate(zip(header.keys, cells)):
        if key in (UNKNOWN, PASSED_OVER):
            continue
        text = as_text(cell)
        where = table.grid.at(number, column, header.titles[column])
        is_dash = text in ("-", "–") and not holds_text(key)
        if not text and key in needed:
            table.problems.append(where.says("this cell is empty. Fill it in."))
        elif is_dash and key in needed:
            table.tell(where, "this is a dash, so its row is left out.")
        elif text and not key:
            table.problems.append(where.says("this column has no header. Name it, or clear it."))
        elif text == UNCALCULATED:
            table.problems.append(where.says(NOT_CALCULATED))
        elif text and not is_dash:
            record[key] = Entry(_value(table, key, cell, where, holds_text(key)), where)
    return record


def _value(table: Table, key: str, cell: Cell, where: Where, holds_text: bool) -> Any:
    text = as_text(cell)
    if text[0] == "[" and (key in LISTS or not holds_text):
        return parse(text, str(where))[0]
    if holds_text:
        return text
    if (hours := clock_hours(text)) is not None:
        if key in ("run_time", "setup_time"):
            return ClockTime(hours)
        if "hours" in key or key in ("capacity", "earliest", "latest") or table.spec.values == "hours":
            return hours
    if key in NUMBER_OR_DATE and not readings(text) and (is_plainly_dated(text) or lacks_year(text)):
        return text
    return _Figure(cell)


def _is_a_further_price(record: Record) -> bool:
    """Return whether a row is a supplier's price break, whose other terms stand in the row of the first price."""
    return "price" in record and "from" in record and bool(record["from"].value)


def _tell_of_empty_prices(table: Table, header: Header, rows: Sequence[Row], records: Sequence[Record]) -> None:
    for key in (key for key in PRICES if key in header.keys):
        section = key.rpartition(".")[0]  # an item that has no supplier needs no price
        empty = [
            str(number)
            for (number, _), record in zip(rows, records)
            if key not in record and any(own.startswith(section) for own in record) and not _is_a_further_price(record)
        ]
        if empty:
            where = table.grid.at(header.row, header.keys.index(key))
            table.tell(where, f"{quoted(header.title(key))} is empty, and so counts as 0, in rows: {listed(empty, 6)}.")


def parse_dates(table: Table, texts: dict[Cell, Where], title: str = "") -> Dates:
    """All read in the one way that fits them."""
    faults = len(table.problems)
    period = table.period if table.period != "day" else None
    dates = DateColumn(texts, table.export).parse(title, period)
    if len(table.problems) > faults:
        raise InputError(*table.problems[faults:])
    return dates


def with_dates(
    table: Table, records: Sequence[Record], *keys: str, timed: Collection[str] = ("earliest", "latest")
) -> str | None:
    """Turn these keys' text into dates, which keep their time if they are `timed`.

    Return weeks or months, where the cells name those and not days.
    """
    places = [
        (record, key) for record in records for key in keys if key in record and isinstance(record[key].value, str)
    ]
    texts: dict[Cell, Where] = {}
    for record, key in places:
        texts.setdefault(record[key].value, record[key].where)
    if not texts:
        return None
    days, unit = parse_dates(table, texts, (places[0][0][places[0][1]].where.column or "").partition(" ")[2])
    for record, key in places:
        text, where = record[key]
        hour = _time_of_day(table, text, where) if key in timed else None
        record[key] = Entry(datetime.combine(days[text], hour) if hour else days[text], where)
    return unit


def _time_of_day(table: Table, text: str, where: Where) -> time | None:
    """Return the time in a date's text. 24:00 is the end of the day, as no time at all is."""
    if SERIAL.fullmatch(text):  # a spreadsheet's count of days
        minutes = round(float(text.replace(",", ".")) % 1 * 24 * 60)
        return time(*divmod(minutes, 60)) if 0 < minutes < 24 * 60 else None
    if not (found := TIME_OF_DAY.search(text)):
        return None
    hour = int(found[1])
    if found[3]:
        hour = hour % 12 + (12 if found[3].casefold() == "pm" else 0)
    minute = int(found[2])
    if hour < 24 and minute < 60:
        return time(hour, minute)
    if (hour, minute) != (24, 0):
        table.problems.append(where.says(f"{quoted(text)} has no possible time. Write it like 14:30, or leave it out."))
    return None
