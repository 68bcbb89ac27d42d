"""Figures by item and period: a row for each, or a column for each item, or a column for each period."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from lotloop.errors import Where
from lotloop.files.exports import usual_titles
from lotloop.files.exports.doubts import doubtful_columns
from lotloop.files.exports.names import Names
from lotloop.files.exports.selection import Selection
from lotloop.files.exports.titles import of_heads
from lotloop.files.sheets import dates
from lotloop.files.sheets.grid import Cell, key_of
from lotloop.files.sheets.totals import is_totals
from lotloop.files.tables.calendar import fixed_dates, has_history
from lotloop.files.tables.header import PASSED_OVER, REMARKS, UNKNOWN, Header, Shape, find_header, header_of
from lotloop.files.tables.quantities import in_own_units
from lotloop.files.tables.records import parse_dates, read_records, with_dates
from lotloop.files.tables.table import Entry, Record, Table
from lotloop.files.tables.titles import period_numbers

ITEM = usual_titles.ITEM + usual_titles.NUMBER
DATE = of_heads("date, forecast date, start date, week, month") + usual_titles.DUE_DATE
QUANTITY = usual_titles.QUANTITY + of_heads(
    "forecast, forecast quantity, forecast qty, planned qty, demand, safety stock"
)
LONG = Shape(
    ["item", "quantity"],
    ["period", "date"],
    {"item": ITEM, "date": DATE, "quantity": QUANTITY},
    measured="quantity",
    said_once=["item"],
    by_site=True,
)
LABELS = ("item", "site", "unit")  # of a row of figures
ITEMS_DOWN = Shape(["item"], usual={"item": ITEM}, measured="item", by_site=True)


class Figures(NamedTuple):
    """Records of an item, a period that is a number or a date, and a quantity."""

    records: list[Record]
    is_long: bool  # there is a row for each figure
    date_unit: str | None  # weeks or months, where the cells name those


def read_figures(table: Table, empty_is_zero: bool) -> Figures:
    """An empty cell under a date gives no record, unless it is to count as zero."""
    prefers_dates = has_history(table) or "date" in table.spec.columns
    for key in ("date", "period") if prefers_dates else ("period", "date"):
        if find_header(table, replace(LONG, needed=["item", key])):
            return _long(table, replace(LONG, needed=["item", key, "quantity"]), key)
    if header := find_header(table, Shape(["period"], by_site=True)):
        return _periods_down(table, header, "period", empty_is_zero)
    dates_down = Shape(["date"], usual={"date": DATE}, by_site=True)
    if not find_header(table, ITEMS_DOWN) and (header := find_header(table, dates_down)):
        return _periods_down(table, header, "date", empty_is_zero)
    return _items_down(table, header_of(table, ITEMS_DOWN), empty_is_zero)


def _long(table: Table, shape: Shape, key: str) -> Figures:
    header = header_of(table, shape)
    records = in_own_units(table, header, read_records(table, header, shape))
    unit = with_dates(table, records, key)
    return Figures([record | {"period": record[key]} for record in records], True, unit)


def _periods_down(table: Table, header: Header, key: str, empty_is_zero: bool) -> Figures:
    header = _with_figures(table, header, [key, "site"])
    records = read_records(table, header, Shape([key], by_site=True), lambda own: own in ("date", "site"))
    unit = with_dates(table, records, key)
    found = []
    for column, name in _figure_columns(header):
        item = Entry(name, table.grid.at(header.row, column))
        for record in records:
            if quantity := _quantity(record, name, record[key], empty_is_zero):
                site = {"site": record["site"]} if "site" in record else {}
                found.append({"item": item, **site, "period": record[key], "quantity": quantity})
    return Figures(in_own_units(table, header, found), False, unit)


def _items_down(table: Table, header: Header, empty_is_zero: bool) -> Figures:
    header = _with_figures(table, header, LABELS)
    if any(dates.is_plainly_dated(name) for _, name in _figure_columns(header)):
        header = header.without(*(f"={name}" for _, name in _figure_columns(header) if not any(map(str.isdigit, name))))
    columns = _figure_columns(header)
    periods, unit = _periods_across(table, {name: table.grid.at(header.row, column) for column, name in columns})
    found = []
    for record in read_records(table, header, ITEMS_DOWN, lambda own: own in LABELS):
        labels = {key: record[key] for key in LABELS if key in record}
        for column, name in columns:
            period = Entry(periods.get(name, name), table.grid.at(header.row, column))
            if quantity := _quantity(record, name, Entry(period.value, record["item"].where), empty_is_zero):
                found.append(labels | {"period": period, "quantity": quantity})
    return Figures(in_own_units(table, header, found), False, unit)


def _quantity(record: Record, name: str, period: Entry, empty_is_zero: bool) -> Entry | None:
    is_zero = empty_is_zero or not isinstance(period.value, date)
    return record.get(f"={name}", Entry(0.0, period.where) if is_zero else None)


def _with_figures(table: Table, header: Header, labels: Sequence[str]) -> Header:
    """The key of a column of figures is = and its item or period."""
    names = Names(table.names())
    spelt = {name.casefold(): name for name in table.names()}
    filters = Selection(table.export, header.row, header.titles).columns
    statuses = doubtful_columns(header.titles, header.sample, ())
    keys = []
    for column, (title, key) in enumerate(zip(header.titles, header.keys)):
        if not title or key in labels:
            keys.append(key)
        elif name := names.find(title):
            keys.append(f"={name}")
        elif is_totals([title]) or key_of(title) in REMARKS:
            keys.append(PASSED_OVER)
        elif column in filters or column in statuses:
            keys.append(UNKNOWN)
        else:
            keys.append(f"={spelt.get(title.casefold(), title)}")
    return replace(header, keys=keys)


def _figure_columns(header: Header) -> list[tuple[int, str]]:
    return [(column, key[1:]) for column, key in enumerate(header.keys) if key.startswith("=")]


def _periods_across(table: Table, titles: dict[Cell, Where]) -> tuple[dict[Cell, float | date], str | None]:
    """Dates stay dates wherever the scenario has a calendar to put them on."""
    names = list(map(str, titles))
    calendar = fixed_dates(table)
    is_numbered = all(name.isdecimal() and len(name) < 5 for name in names[:1])
    lacks_year = any(map(dates.lacks_year, names))
    if not is_numbered and lacks_year and calendar and not table.spec.year:
        table.spec = table.spec.model_copy(update={"year": _nearest_year(names[0], calendar.start)})
    if not is_numbered and (calendar or has_history(table)) and (table.spec.year or not lacks_year):
        days, unit = parse_dates(table, titles)
        return dict(days), unit
    where = table.grid.at(next(iter(titles.values())).row or 1) if titles else table.grid.where
    if not is_numbered and has_history(table):
        table.tell(where, "these dates have no year, so they cannot land on their dates. Set the table's `year`.")
    return dict(period_numbers(names, where, table.document.notices).items()), None


def _nearest_year(title: str, start: date) -> int:
    def distance(year: int) -> int:
        return min((abs((day - start).days) for day in dates.readings(title, year).values()), default=366)

    return min(range(start.year - 1, start.year + 2), key=distance)
