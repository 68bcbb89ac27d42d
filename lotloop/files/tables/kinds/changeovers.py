"""Changeovers, as a list of pairs or as a from-to matrix."""

from __future__ import annotations

from typing import Any

from lotloop.errors import InputError
from lotloop.files.sheets.grid import key_of
from lotloop.files.tables.header import PASSED_OVER, REMARKS, Header, Shape, find_header, header_of
from lotloop.files.tables.records import read_records
from lotloop.files.tables.table import Entry, Record, Table

PAIRS = Shape(["from", "to"], ["machine", "attribute", "cost", "hours"], said_once=["from"])
SOURCE = "from"  # the key of a matrix's first column; each other is = and its title


def changeovers(table: Table) -> None:
    """A matrix runs from the row to the column."""
    attribute = {"attribute": Entry(table.spec.attribute, table.grid.where)} if table.spec.attribute else {}
    header = header_of(table, PAIRS) if table.spec.columns else find_header(table, PAIRS)
    if header:
        for record in read_records(table, header, PAIRS):
            table.add_row("changeovers", attribute | record, record["from"].where)
    else:
        _matrix(table, attribute)


def _matrix(table: Table, attribute: Record) -> None:
    header = _matrix_header(table)
    measure = _measure(table, header)
    table.spec = table.spec.model_copy(update={"values": measure})
    machine = table.machine_of({}, table.grid.where)
    rows: list[Any] = []
    if machine in table.names("machines"):
        rows = table.section(("machines", machine, "changeovers"), table.grid.where, list)
    known = {(r.get("attribute"), r.get("from"), r.get("to")): k for k, r in enumerate(rows) if isinstance(r, dict)}
    for record in read_records(table, header, Shape([SOURCE]), lambda key: key == SOURCE):
        source = record.pop(SOURCE)
        for key, entry in record.items():
            if key[1:] == source.value and not entry.value:
                continue  # a zero on the diagonal means no changeover, not a free restart
            index = known.get((table.spec.attribute, source.value, key[1:]))
            if index is not None and measure not in rows[index]:
                rows[index][measure], table.document.places["machines", machine, "changeovers", index, measure] = entry
            else:
                target = Entry(key[1:], entry.where._replace(row=header.row))
                table.add_row("changeovers", attribute | {"from": source, "to": target, measure: entry}, entry.where)


def _matrix_header(table: Table) -> Header:
    found = table.grid.header(lambda titles: len(titles) > 2 and all(titles[1:]))
    if found is None:
        raise InputError(table.grid.where.says("changeovers need the columns from and to, or a from-to matrix."))
    row, titles = found
    known = table.items_and_processes
    spelt = {} if table.spec.attribute else {name.casefold(): name for name in known}
    keys = [SOURCE]
    for title in titles[1:]:
        name = title if title in known else spelt.get(title.casefold(), title)
        keys.append(PASSED_OVER if key_of(name) in REMARKS and name not in known else f"={name}")
    return Header(row, titles, keys, [])


def _measure(table: Table, header: Header) -> str:
    named = [word for word in ("cost", "hours") if word in header.titles[0].casefold()]
    if not table.spec.values and len(named) != 1:
        hint = "Write cost or hours in this corner, or set the table's `values`."
        raise InputError(table.grid.at(header.row, 0).says(f"what does the matrix hold? {hint}"))
    return table.spec.values or named[0]
