"""Tables of the plant's clock: crews and tools, and shifts."""

from __future__ import annotations

from lotloop.errors import Where
from lotloop.files.document.values import Key
from lotloop.files.exports.titles import of_heads
from lotloop.files.tables.header import Shape, header_of
from lotloop.files.tables.records import is_text, read_records
from lotloop.files.tables.table import Table

RESOURCES = Shape(["resource"], ["units"], {"resource": of_heads("resource, name, crew, tool")}, lists_items=True)
SHIFTS = Shape(
    ["from", "to"],
    ["machine", "days", "name"],
    {"from": of_heads("from, start, start time"), "to": of_heads("to, end, end time"), "days": of_heads("days, day")},
)


def resources(table: Table) -> None:
    """A row for each."""
    seen: dict[Key, Where] = {}
    for record in read_records(table, header_of(table, RESOURCES), RESOURCES, lambda key: key == "resource"):
        name = record.pop("resource")
        table.put_all(("resources", name.value), name.where, record, seen)


def shifts(table: Table) -> None:
    """A row that names no machine is for the plant."""
    for record in read_records(table, header_of(table, SHIFTS), SHIFTS, lambda key: key == "days" or is_text(key)):
        record.pop("name", None)
        if "machine" in record or table.spec.machine:
            table.add_row("shifts", record, record["from"].where)
        else:
            table.append(("shifts",), record, record["from"].where)
