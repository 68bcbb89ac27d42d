"""The tables under `today`, and a last plan from another system."""

from __future__ import annotations

from dataclasses import replace

from lotloop.errors import Where
from lotloop.files.document.values import Key
from lotloop.files.exports import usual_titles
from lotloop.files.exports.titles import anywhere, of_heads
from lotloop.files.tables.header import PASSED_OVER, Shape, header_of
from lotloop.files.tables.kinds.dated import dated_header, read_open_orders
from lotloop.files.tables.kinds.things import STOCK
from lotloop.files.tables.quantities import in_own_units, scale, unit_factors
from lotloop.files.tables.records import is_text, read_records, with_dates
from lotloop.files.tables.table import Record, Table

EXPIRY = anywhere(
    """expires, expiry, expiry date, expiration, expiration date, expiration_date, use by, best before,
    best before date, sled, sled/bbd, vfdat, mhd, verfallsdatum, ablaufdatum"""
)
MACHINE = of_heads("machine") + usual_titles.WORK_CENTRE
DATED_STOCK = replace(STOCK, optional=["expires", "step"], usual={**STOCK.usual, "expires": EXPIRY})
MACHINES = Shape(["machine"], ["setup", "step", "run_quantity", "down_hours", "since_cleaning"], {"machine": MACHINE})
OF_OPERATIONS = ("lot", "start", "end", "starts_at", "ends_at")  # columns of our own that a plan can do without
LOTS = Shape(
    ["item", "quantity"],
    ["machine", "date", "period", "kind", "step"],
    {
        "item": usual_titles.ITEM + usual_titles.NUMBER,
        "quantity": usual_titles.QUANTITY,
        "machine": MACHINE,
        "date": usual_titles.DUE_DATE,
    },
    measured="quantity",
)


WORK_ORDERS = Shape(
    ["item", "quantity"],
    ["id", "done", "step", "machine", "date", "period"],
    {
        "id": of_heads("id, reference, work order, production order, manufacturing order, order"),
        "item": usual_titles.ITEM + usual_titles.NUMBER,
        "quantity": usual_titles.QUANTITY,
        "done": anywhere("done, quantity completed, finished quantity, quantity produced") + usual_titles.DELIVERED,
        "step": usual_titles.OPERATION,
        "machine": MACHINE,
        "date": usual_titles.DUE_DATE,
    },
    measured="quantity",
    by_site=True,
)
LAST_PLAN = replace(LOTS, optional=[*LOTS.optional, "process", "supplier"], by_site=True)


def stock(table: Table) -> None:
    """A row for each item, or for each of its batches or bins."""
    header = header_of(table, DATED_STOCK)
    rows = read_records(table, header, DATED_STOCK, lambda key: key == "expires" or is_text(key))
    records = in_own_units(table, header, [record for record in rows if table.is_item(record["item"])])
    with_dates(table, records, "expires")
    table.section(("today", "stock"), table.grid.where, list)  # with no rows, nothing is in stock
    for record in records:
        table.append(("today", "stock"), record, record["item"].where)


def open_orders(kind: str, table: Table) -> None:
    """An overdue row keeps its date."""
    for record in read_open_orders(kind, table)[1]:
        table.append(("today", kind), record, record["item"].where)


def work_orders(table: Table) -> None:
    """Read a row for each released order. What is done of it counts in the same unit as its quantity."""
    header = header_of(table, WORK_ORDERS)
    rows = read_records(table, header, WORK_ORDERS, lambda key: key == "id" or is_text(key))
    records = [record for record in rows if table.is_item(record["item"])]
    for record, factor in zip(records, unit_factors(table, records)):
        scale(record, "done", factor)
    records = in_own_units(table, header, records)
    with_dates(table, records, "date", "period")
    for record in records:
        table.append(("today", "work_orders"), record, record["item"].where)


def machines(table: Table) -> None:
    seen: dict[Key, Where] = {}
    for record in read_records(table, header_of(table, MACHINES), MACHINES, lambda key: key == "setup" or is_text(key)):
        name = record.pop("machine")
        table.put_all(("today", "machines", name.value), name.where, record, seen)


def firm(table: Table) -> None:
    for record in _read_lots(table, LOTS):
        where = record["item"].where
        record.setdefault("machine", record["item"]._replace(value=table.machine_of(dict(record), where)))
        table.append(("today", "firm"), record, where)


def read_last_plan(table: Table) -> list[Record]:
    """Return a plan's lots, purchases and transfers. A transfer goes `from` a site `to` another."""
    return _read_lots(
        table, replace(LAST_PLAN, optional=[*LAST_PLAN.optional, "from", "to"]) if table.sites else LAST_PLAN
    )


def _read_lots(table: Table, shape: Shape) -> list[Record]:
    """Return quantities by item and date. Of a table of operations only the runs count, by their dates if any."""
    header = dated_header(table, shape)
    if {"kind", "date"} <= set(header.keys):
        header = header.without("period")
    if "kind" in header.keys:
        keys = [PASSED_OVER if title in OF_OPERATIONS else key for title, key in zip(header.titles, header.keys)]
        header = replace(header, keys=keys)
    rows = read_records(table, header, shape, lambda key: key == "kind" or is_text(key))
    runs = [record for record in rows if "kind" not in record or record.pop("kind").value.casefold() == "run"]
    records = in_own_units(table, header, [record for record in runs if table.is_item(record["item"])])
    with_dates(table, records, "date", "period")
    return records
