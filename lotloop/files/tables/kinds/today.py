"""The tables under `today`, and a last plan from another system."""

from __future__ import annotations

from dataclasses import replace

from lotloop.errors import Where
from lotloop.files.document.values import Key
from lotloop.files.exports.header import PASSED_OVER, UNKNOWN, Header, find_header, header_of
from lotloop.files.exports.rows import Rows
from lotloop.files.exports.shape import QUANTITY, Holds, Measure, Shape
from lotloop.files.sheets.escapes import unguarded
from lotloop.files.sheets.numbers import readings
from lotloop.files.tables.kinds.dated import dated_header, read_open_orders, without_what_is_taken_off
from lotloop.files.tables.kinds.things import STOCK
from lotloop.files.tables.records import bare, read_records, read_rows, records_of
from lotloop.files.tables.table import Entry, Record, Table, rounded, value_in
from lotloop_simulator.scenario.today import EditRow

DATED_STOCK = replace(STOCK, optional=["expires", "step"])
MACHINES = Shape(
    "setups",
    ["machine"],
    ["setup", "step", "run_quantity", "down_hours", "since_cleaning"],
    types={"since_cleaning": Holds.HOURS},
)
OF_OPERATIONS = ("lot", "start", "end", "starts_at", "ends_at")  # columns of our own that a plan can do without
LOTS = Shape(
    "lots", ["item", "quantity"], ["machine", "date", "period", "kind", "step"], measures=QUANTITY, signed="quantity"
)
EDITS = Shape(
    "lots",
    ["edit"],
    [*list(EditRow.model_fields)[1:], "period"],
    types=dict.fromkeys(("edit", "was_machine"), Holds.TEXT) | dict.fromkeys(("date", "was_date"), Holds.MOMENT),
    may_be_empty=["edit"],
)
LAST_PLAN = replace(LOTS, optional=[*LOTS.optional, "process", "supplier"], by_site=True)
WORK_ORDERS = Shape(
    "work_orders",
    ["item", "quantity"],
    ["id", "done", "step", "machine", "date", "period"],
    further=["state", "other_date"],
    measures=[Measure(["quantity", "done"])],
    signed="quantity",
    by_site=True,
)


def stock(table: Table) -> None:
    """Read a row for each item, or for each of its batches or bins."""
    header = header_of(table.export, DATED_STOCK)
    records = [record for record in read_records(table, header, DATED_STOCK) if table.is_item(record["item"])]
    table.section(("today", "stock"), table.grid.where, list)  # with no rows, nothing is in stock
    for record in records:
        if header.profile.system:
            table.stock_at_site(record)
        table.append(("today", "stock"), bare(record), record["item"].where)


def open_orders(kind: str, table: Table) -> None:
    """Read what is still to be delivered. An overdue row keeps its date."""
    for record in read_open_orders(kind, table)[1]:
        table.append(("today", kind), record, record["item"].where)


def work_orders(table: Table) -> None:
    """Read a row for each released order. What is done of it counts in the same unit as its quantity."""
    header = without_what_is_taken_off(table, header_of(table.export, WORK_ORDERS), "done")
    if not header.profile.drawn:
        header = replace(header, keys=[UNKNOWN if key == "state" else key for key in header.keys])
    lots = table.document.imported.lots if header.profile.system else {}
    for record in read_records(table, header, WORK_ORDERS):
        if not table.is_one_of(record["item"], table.items_and_processes, "an item"):
            continue
        for key in record.keys() & {"quantity", "done"} if record["item"].value in lots else ():
            record[key] = record[key]._replace(value=table.figure(record[key]) * lots[record["item"].value])
        if str(value_in(record, "state")).casefold() in header.profile.drawn:
            _put_components_back(table, record)
        record.pop("state", None)
        table.append(("today", "work_orders"), bare(record), record["item"].where)


def _put_components_back(table: Table, order: Record) -> None:
    """A work order draws its components like any lot. So those that it has drawn already must count as stock."""
    item, where = order["item"]
    processes = table.document.data.get("processes") or {}
    units = table.given(item, "components") or processes.get(item, {}).get("inputs", {})
    left = table.figure(order["quantity"]) - table.figure_in(order, "done", 0.0)
    for part, each in units.items():
        row = {"item": Entry(part, where), "quantity": Entry(rounded(left * readings(str(each)).get(".", 0.0)), where)}
        table.append(("today", "stock"), row | {key: order[key] for key in order.keys() & {"site"}}, where)


def machines(table: Table) -> None:
    """Read a row for each machine, with the state that it is in."""
    seen: dict[Key, Where] = {}
    for record in read_records(table, header_of(table.export, MACHINES), MACHINES):
        name = record.pop("machine")
        table.put_all(("today", "machines", name.value), name.where, record, seen)


def firm(table: Table) -> None:
    """Read a row for each lot that must be made, and for each edit if the table is the board's."""
    header = find_header(table.export, EDITS)
    for record in _read_edits(table, header) if header else _read_lots(table, LOTS):
        if "edit" in record:
            table.append(("today", "firm"), record, record["edit"].where)
            continue
        where = record["item"].where
        record.setdefault("machine", record["item"]._replace(value=table.machine_of(dict(record), where)))
        table.append(("today", "firm"), record, where)


def _read_edits(table: Table, header: Header) -> list[Record]:
    def as_typed(rows: Rows) -> Rows:
        texts = (key for key in rows.keys if EDITS.holds(key) is Holds.TEXT)
        return rows.having({key: rows.columns[key].mapped(lambda cell: cell and unguarded(cell)) for key in texts})

    records = [record for record in records_of(read_rows(table, header, EDITS, as_typed)) if record]
    for record in (record for record in records if not record.keys() & {"edit", "item"}):
        table.problems.append(next(iter(record.values())).where.says("this row has no edit and no item. Give one."))
    return [record for record in records if record.keys() & {"edit", "item"}]


def read_last_plan(table: Table) -> list[Record]:
    """Return a plan's lots, purchases and transfers. A transfer goes `from` a site `to` another."""
    of_transfers = ["from", "to"] if table.sites else []
    return _read_lots(table, replace(LAST_PLAN, optional=[*LAST_PLAN.optional, *of_transfers]))


def _read_lots(table: Table, shape: Shape) -> list[Record]:
    """Return quantities by item and date. Of a table of operations only the runs count, by their dates if any."""
    header = dated_header(table, shape)
    if {"kind", "date"} <= set(header.keys):
        header = header.without("period")
    if "kind" in header.keys:
        keys = [PASSED_OVER if title in OF_OPERATIONS else key for title, key in zip(header.titles, header.keys)]
        header = replace(header, keys=keys)

    def runs(rows: Rows) -> Rows:
        return rows[rows.column("kind").having(lambda kind: (kind or "run").casefold() == "run")].without("kind")

    records = records_of(read_rows(table, header, shape, runs))
    return [bare(record) for record in records if table.is_item(record["item"])]
