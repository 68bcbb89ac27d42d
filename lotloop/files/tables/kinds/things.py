"""Tables with a row for each item or machine, and lists of stock."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import replace
from typing import Any

from lotloop.errors import Where, listed
from lotloop.files.document.validate import keys_at
from lotloop.files.document.values import Key
from lotloop.files.exports import usual_titles
from lotloop.files.exports.titles import of_heads
from lotloop.files.sheets.grid import key_of
from lotloop.files.tables.header import PASSED_OVER, UNKNOWN, Header, Shape, find_header, header_of
from lotloop.files.tables.quantities import figure, refuse_units_without_column, scale, signed, unit_factors
from lotloop.files.tables.records import read_records
from lotloop.files.tables.table import Entry, Record, Table
from lotloop_simulator.scenario.schema import ItemSpec, MachineSpec
from lotloop_simulator.scenario.sites import name_at

ITEM_QUANTITIES = (
    "initial_stock",
    "safety_stock",
    "target_stock",
    "max_stock",
    "reorder_point",
    "order_up_to",
    "demand",
)


CUSTOMERS = Shape(["customer"], ["weight", "min_life"], {"customer": usual_titles.CUSTOMER}, lists_items=True)


def customers(table: Table) -> None:
    """Read a row for each customer that has terms of its own."""
    seen: dict[Key, Where] = {}
    for record in read_records(table, header_of(table, CUSTOMERS), CUSTOMERS, lambda key: key == "customer"):
        name = record.pop("customer")
        table.put_all(("customers", name.value), name.where, record, seen)


def flat_keys(kind: Any, *left_out: str, inside: Key = ()) -> list[str]:
    """A section's keys, with nested ones dotted."""
    own = [key for key in keys_at(kind, inside) if key not in left_out]
    return [*own, *(f"{key}.{inner}" for key in own for inner in flat_keys(kind, inside=(*inside, key)))]


ROWS = ("components", "routing", "attributes", "receipts", "orders", "forecasts", "safety_stocks")
ITEMS = Shape(["item"], flat_keys(ItemSpec, *ROWS, "sites", "suppliers"), lists_items=True)
ITEM_MASTER = replace(
    ITEMS,
    usual={
        "item": usual_titles.ITEM + usual_titles.NUMBER + of_heads("name"),
        "initial_stock": usual_titles.ON_HAND,
        "description": usual_titles.DESCRIPTION + of_heads("name"),
        "unit": usual_titles.BASE_UNIT + usual_titles.UNIT + of_heads("default unit of measure"),
        "safety_stock": of_heads("safety stock, safety stock quantity, eisbe"),
    },
)
MACHINES = Shape(["machine"], flat_keys(MachineSpec, "makes", "changeovers", "outages", "shifts"), lists_items=True)
STOCK = Shape(
    ["item", "quantity"],
    usual={
        "item": usual_titles.ITEM + usual_titles.NUMBER,
        "quantity": of_heads("initial stock") + usual_titles.ON_HAND + usual_titles.QUANTITY,
    },
    measured="quantity",
    said_once=["item"],
    by_site=True,
)


def items(table: Table) -> None:
    """A list of stock may have several rows for an item. Any other has one."""
    header = find_header(table, ITEMS)
    shape = ITEMS
    if header is None or header.is_foreign:
        shape = ITEM_MASTER
        header = header_of(table, shape).without("supplier")
    records = read_records(table, header, shape)
    tell_of_lead_time(table, header)
    is_stock_list = set(header.keys) <= {"item", "initial_stock", "description", "unit", UNKNOWN, PASSED_OVER}
    if is_stock_list and "initial_stock" in header.keys and (header.is_foreign or table.spec.columns):
        empty = [record for record in records if "initial_stock" not in record]
        records = _added_up(table, header, [r for r in records if "initial_stock" in r], "initial_stock", empty)
    elif table.spec.units:
        refuse_units_without_column(table, header)
        for record, factor in zip(records, unit_factors(table, records)):
            for key in ITEM_QUANTITIES:
                scale(record, key, factor)
            if factor != 1:
                del record["unit"]
    _put(table, "items", "item", records)


def machines(table: Table) -> None:
    """A row for each machine."""
    shape = replace(MACHINES, usual={"machine": of_heads("machine") + usual_titles.WORK_CENTRE})
    _put(table, "machines", "machine", read_records(table, header_of(table, shape), shape))


def initial_stock(table: Table) -> None:
    """Rows for one item, such as its batches or bins, add up."""
    header = header_of(table, STOCK)
    records = [record for record in read_records(table, header, STOCK) if table.is_item(record["item"])]
    for record in _added_up(table, header, records, "quantity", []):
        name = record["item"].value
        table.put((*table.stock_key(record), "initial_stock"), record["quantity"])
        if "unit" in record and table.given(name, "unit") is None:  # so that later tables are held to it
            table.put(("items", name, "unit"), record["unit"])


def tell_of_lead_time(table: Table, header: Header) -> None:
    """Another system counts its lead times in days."""
    if header.is_foreign and key_of(header.title("lead_time")) == "lead_time" and table.period != "day":
        what = "a lead time that is only a number counts in periods. In `suppliers`, days go under columns.lead_days."
        table.tell(table.grid.at(header.row, header.keys.index("lead_time")), what)


def _added_up(table: Table, header: Header, records: list[Record], key: str, empty: list[Record]) -> list[Record]:
    """Return one record for each item and site, in the order of the file. `empty` are those that have no figure."""
    refuse_units_without_column(table, header)
    records = signed(table, records, key)
    by_item: dict[str, list[Record]] = defaultdict(list)
    for record, factor in zip(records, unit_factors(table, records)):
        scale(record, key, factor)
        if factor != 1:
            del record["unit"]
        by_item[name_at(record["item"].value, record["site"].value if "site" in record else None)].append(record)
    if repeated := sorted(name for name, own in by_item.items() if len(own) > 1):
        table.tell(table.grid.where, f"the rows of one item add up: {listed(repeated, 4)}.")
    sums = [record for record in empty if record["item"].value not in by_item]
    for own in by_item.values():
        first = {name: entry for record in reversed(own) for name, entry in record.items()}
        if len(own) > 1:
            first[key] = Entry(math.fsum(figure(table, record[key]) for record in own), first[key].where)
        sums.append(first)
    return sorted(sums, key=lambda record: record["item"].where.row or 0)


def _put(table: Table, section: str, column: str, records: list[Record]) -> None:
    seen: dict[Key, Where] = {}
    for record in records:
        name = record.pop(column)
        for key in record.keys() & {"description", "unit"}:
            if table.given(name.value, key) == record[key].value:  # as two exports may both say
                del record[key]
        table.put_all((section, name.value), name.where, record, seen)
