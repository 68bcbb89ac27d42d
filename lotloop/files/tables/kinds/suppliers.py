"""The terms on which items are bought."""

from __future__ import annotations

import math
import re

from lotloop.errors import Where, quoted
from lotloop.files.document.values import Key
from lotloop.files.exports import usual_titles
from lotloop.files.sheets import numbers
from lotloop.files.tables.header import Shape, header_of
from lotloop.files.tables.kinds.things import flat_keys, tell_of_lead_time
from lotloop.files.tables.quantities import figure, refuse_units_without_column, scale, unit_factors
from lotloop.files.tables.records import read_records
from lotloop.files.tables.table import Entry, Record, Table
from lotloop_simulator.scenario.schema import SupplierSpec

DAYS = {"day": 1, "week": 7, "month": 365 / 12}
DURATION = re.compile(r"<?(\d+(?:[.,]\d+)?)\s*(?:([dwm])(?:ays?|eeks?|onths?)?>?,?)?(?:\s*(\d\d?):\d\d:\d\d)?", re.I)
SUPPLIERS = Shape(
    ["item"],
    flat_keys(SupplierSpec),
    {"item": usual_titles.ITEM + usual_titles.NUMBER, **usual_titles.SUPPLIER},
    measured="item",
)


def suppliers(table: Table) -> None:
    """A row for each item. Its price is for `per` of the row's unit."""
    header = header_of(table, SUPPLIERS)
    if "lead_time" in header.keys:
        column = header.keys.index("lead_time")
        header = header.without("lead_days")
        if any(_has_a_unit(cells[column]) for cells in header.sample):
            header.keys[column] = "lead_days"
    records = [record for record in read_records(table, header, SUPPLIERS) if table.is_item(record["item"])]
    tell_of_lead_time(table, header)
    refuse_units_without_column(table, header)
    seen: dict[Key, Where] = {}
    for record, factor in zip(records, unit_factors(table, records)):
        per = figure(table, record.pop("per"), above_zero=True) if "per" in record else 1.0
        scale(record, "price", 1 / (per * factor))
        scale(record, "min_order", factor)
        scale(record, "multiple", factor)
        record.pop("unit", None)
        if "lead_days" in record:
            _in_periods(table, record)
        item = record.pop("item")
        table.put_all(("items", item.value, "supplier"), item.where, record, seen)


def _has_a_unit(text: str) -> bool:
    return bool(DURATION.fullmatch(text)) and not numbers.readings(text) and numbers.clock_hours(text) is None


def _in_periods(table: Table, record: Record) -> None:
    """Days, or a duration such as 2W or 7 00:00:00, rounded up to whole periods."""
    text, where = record.pop("lead_days")
    found = DURATION.fullmatch(text)
    if not found:
        table.problems.append(where.says(f"{quoted(text)} is not a lead time. Write it like 10, 10 days or 2W."))
    elif not table.period:
        table.problems.append(where.says("days need the length of a period. Add start and period to the scenario."))
    else:
        size = next(days for unit, days in DAYS.items() if unit[0] == (found[2] or "d").casefold())
        days = float(found[1].replace(",", ".")) * size + int(found[3] or 0) / 24
        record["lead_time"] = Entry(math.ceil(round(min(days, 1e9) / DAYS[table.period], 9)), where)
