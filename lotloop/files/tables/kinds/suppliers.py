"""The terms on which items are bought."""

from __future__ import annotations

import math
import re
from collections import defaultdict

from lotloop.errors import Where, quoted
from lotloop.files.document.values import Key
from lotloop.files.exports import usual_titles
from lotloop.files.sheets import numbers
from lotloop.files.tables.header import Shape, header_of
from lotloop.files.tables.kinds.things import flat_keys, tell_of_lead_time
from lotloop.files.tables.quantities import figure, refuse_units_without_column, scale, unit_factors
from lotloop.files.tables.records import is_text, read_records
from lotloop.files.tables.table import Entry, Record, Table
from lotloop_simulator.scenario.schema import SupplierSpec

DAYS = {"day": 1, "week": 7, "month": 365 / 12}
NONE = Entry(0.0, Where(""))  # what an empty `from` or price counts as
DURATION = re.compile(r"<?(\d+(?:[.,]\d+)?)\s*(?:([dwm])(?:ays?|eeks?|onths?)?>?,?)?(?:\s*(\d\d?):\d\d:\d\d)?", re.I)
SUPPLIERS = Shape(
    ["item"],
    [*flat_keys(SupplierSpec, "prices"), "from"],
    {"item": usual_titles.ITEM + usual_titles.NUMBER, **usual_titles.SUPPLIER},
    measured="item",
    by_site=True,
)


def suppliers(table: Table) -> None:
    """Read a row for each supplier of an item, or for each of its prices. A price is for `per` of the row's unit."""
    header = header_of(table, SUPPLIERS)
    if "lead_time" in header.keys:
        column = header.keys.index("lead_time")
        header = header.without("lead_days")
        if any(_has_a_unit(cells[column]) for cells in header.sample):
            header.keys[column] = "lead_days"
    rows = read_records(table, header, SUPPLIERS, lambda key: key != "from" and is_text(key))
    records = [record for record in rows if table.is_item(record["item"])]
    tell_of_lead_time(table, header)
    refuse_units_without_column(table, header)
    offers: dict[Key, dict[str | None, list[Record]]] = defaultdict(lambda: defaultdict(list))
    for record, factor in zip(records, unit_factors(table, records)):
        per = figure(table, record.pop("per"), above_zero=True) if "per" in record else 1.0
        scale(record, "price", 1 / (per * factor))
        for key in ("min_order", "multiple", "capacity", "from"):
            scale(record, key, factor)
        record.pop("unit", None)
        if "lead_days" in record:
            _in_periods(table, record)
        offers[table.stock_key(record)][record["name"].value if "name" in record else None].append(record)
    for owner, by_name in offers.items():
        for own in by_name.values():
            terms, where = _terms(table, own), own[0]["item"].where
            if len(by_name) == 1:
                table.put_all((*owner, "supplier"), where, terms, {})
            else:
                table.append((*owner, "suppliers"), terms, where)


def _terms(table: Table, rows: list[Record]) -> Record:
    """Return one supplier's terms for an item. Its further rows each give a price `from` a larger quantity."""
    first = rows[0]["item"]
    has_breaks = any("from" in row for row in rows)
    for row in rows[1:] if not has_breaks else ():
        what = (
            f"{quoted(first.value)} is in row {first.where.row} too. Keep one, or choose rows with `only` or `except`."
        )
        mend = "Another supplier needs its own `name`, and another price a column `from`."
        table.problems.append(row["item"].where.says(f"{what} {mend}"))
    terms: Record = {}
    if has_breaks:
        prices = [{"from": row.pop("from", NONE).value, "price": row.pop("price", NONE).value} for row in rows]
        terms["prices"] = Entry(prices, first.where._replace(column=None))
    for key, entry in (pair for row in rows[: None if has_breaks else 1] for pair in row.items()):
        if key not in ("item", "site") and terms.setdefault(key, entry).value != entry.value:
            what = f"this differs from row {terms[key].where.row}, which has the same supplier"
            table.problems.append(entry.where.says(f"{what}. Only `from` and the price can."))
    return terms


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
