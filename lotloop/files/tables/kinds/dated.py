"""Tables whose rows have dates: open orders, firm orders, closures and outages."""

from __future__ import annotations

from dataclasses import replace

from lotloop.errors import InputError, listed
from lotloop.files.exports import usual_titles
from lotloop.files.exports.titles import of_heads, plain
from lotloop.files.tables.calendar import fixed_dates
from lotloop.files.tables.header import Header, Shape, ask_for, find_header, header_of
from lotloop.files.tables.quantities import figure, in_own_units
from lotloop.files.tables.records import read_records, with_dates
from lotloop.files.tables.table import Entry, Record, Table

OPEN_ORDERS = Shape(
    ["item", "quantity"],
    ["period", "date"],
    {
        "item": usual_titles.ITEM + usual_titles.NUMBER,
        "date": usual_titles.DUE_DATE,
        "quantity": usual_titles.OPEN_QUANTITY + usual_titles.QUANTITY,
        "delivered": usual_titles.DELIVERED,
    },
    measured="quantity",
    said_once=["date", "item"],
    by_site=True,
)
FIRST_DAY = of_heads("from, start, start date, from date, starting date")
LAST_DAY = of_heads("to, end, end date, to date, ending date")
CLOSURES = Shape([], ["machine", "date", "from", "to", "name", "reason"], {"from": FIRST_DAY, "to": LAST_DAY})
OUTAGES = Shape(["name", "hours", "latest"], ["machine", "earliest"], {"earliest": FIRST_DAY, "latest": LAST_DAY})


def open_orders(kind: str, table: Table) -> None:
    """Receipts, or customers' orders, as they stand when a run starts."""
    header, records = read_open_orders(kind, table)
    if header.is_foreign:
        _bring_forward(table, records)
    for record in records:
        item = record.pop("item")
        table.append(("items", item.value, kind), record, item.where)


def read_open_orders(kind: str, table: Table) -> tuple[Header, list[Record]]:
    """Only what is still to be delivered counts."""
    shape = OPEN_ORDERS
    if kind == "orders":
        usual = {**shape.usual, "id": usual_titles.ORDER_NUMBER, "customer": usual_titles.CUSTOMER}
        shape = replace(shape, optional=[*shape.optional, "extra", "hour", "backlog_cost"], usual=usual)
    if table.spec.item:
        shape = replace(shape, needed=["quantity"], optional=["item", *shape.optional])
    header = dated_header(table, shape)
    if "period" in header.keys or "hour" in header.keys:
        shape = replace(shape, said_once=["item"])  # a row may have either
    records = []
    for record in read_records(table, header, shape):
        item = record.setdefault("item", Entry(table.spec.item, record["quantity"].where))
        if item.value == (table.spec.item or item.value) and table.is_item(item):
            records.append(record)
    records = in_own_units(table, header, _still_open(table, header, records))
    # An ERP's time of day says when a line was entered more often than when it is due.
    with_dates(table, records, "date", "period", timed=["date"] if kind == "orders" and not header.is_foreign else [])
    return header, records


def dated_header(table: Table, shape: Shape) -> Header:
    header = header_of(table, shape)
    if not {"date", "period", "hour"} & set(header.keys):
        raise InputError(ask_for(table, header, "date", "the header must have a column called date or period."))
    is_net = "quantity" in table.spec.columns or plain(header.title("quantity")) in usual_titles.OPEN_QUANTITY
    return header.without("delivered") if is_net and "delivered" not in table.spec.columns else header


def _still_open(table: Table, header: Header, records: list[Record]) -> list[Record]:
    kept = []
    closed = []
    for record in records:
        quantity, where = record["quantity"]
        if "delivered" in record:
            quantity = max(0.0, figure(table, record["quantity"]) - figure(table, record.pop("delivered")))
            record["quantity"] = Entry(float(f"{quantity:.12g}"), where)
        if quantity == 0 and (header.is_foreign or "delivered" in header.keys):
            closed.append(str(where.row))
        else:
            kept.append(record)
    if closed:
        table.tell(table.grid.where, f"rows left out, as nothing is still to be delivered: {listed(closed, 6)}.")
    return kept


def _bring_forward(table: Table, records: list[Record]) -> None:
    """An ERP keeps an overdue line under its first date."""
    if not (dates := fixed_dates(table)):
        return
    overdue = [record for record in records if "date" in record and record["date"].value < dates.start]
    for record in overdue:
        record["date"] = Entry(dates.start, record["date"].where)
    if overdue:
        rows = listed((str(record["date"].where.row) for record in overdue), 6)
        table.tell(table.grid.where, f"overdue rows fall due on {dates.start}, when the run starts: {rows}.")


def closed(table: Table) -> None:
    """Days, or stretches from one to another. A row that names no machine closes the plant."""
    header = find_header(table, replace(CLOSURES, needed=["from"]))
    header = header or header_of(table, replace(CLOSURES, needed=["date"]))
    records = read_records(table, header, CLOSURES)
    with_dates(table, records, "date", "from", "to")
    for record in filter(None, records):
        first = record.get("from") or record.get("date")
        if not first:
            table.problems.append(next(iter(record.values())).where.says("this row has no date. Fill it in."))
        elif "machine" in record or table.spec.machine:
            own = {"machine": record["machine"]} if "machine" in record else {}
            table.add_row("closed", own | {"from": first, "to": record.get("to", first)}, first.where)
        else:
            table.append(("closed",), {"from": first, "to": record.get("to", first)}, first.where)


def outages(table: Table) -> None:
    """Each end of a window is an hour or a date."""
    records = read_records(table, header_of(table, OUTAGES), OUTAGES)
    with_dates(table, records, "earliest", "latest")
    for record in records:
        table.add_row("outages", record, record["name"].where)
