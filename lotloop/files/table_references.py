"""Tables that a scenario names, read into the document as if they had been typed there."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from lotloop.errors import InputError, refuse, suggestion
from lotloop.files.document import Document, Key
from lotloop.files.sheets.grid import open_grid
from lotloop.files.table_readers import READERS, Table
from lotloop.files.validate import validated
from lotloop_simulator.scenario.schema import TableSpec

FILE_NAME = re.compile(r".*\.(csv|tsv|txt|xlsx|xlsm|xls)", re.I | re.S)


def read_tables(document: Document) -> None:
    problems: list[str] = []
    references = sorted(_references(document), key=lambda reference: list(READERS).index(reference[0]))
    for kind, key, given, machine in references:
        try:
            spec = validated(TableSpec, {"file": given} if isinstance(given, str) else given, document, key)
            items = document.data.get("items")
            names = list(items) if isinstance(items, dict) else []
            try:
                grid = open_grid(
                    document.folder / spec.file, document.notices, spec.sheet, spec.encoding, spec.delimiter, names
                )
            except InputError as error:
                raise InputError(document.says(key, f"cannot be read. {error}")) from None
            READERS[kind](Table(document, grid, spec.model_copy(update={"machine": machine or spec.machine}), problems))
        except InputError as error:
            problems += error.problems
    refuse(problems)


def _references(document: Document) -> Iterator[tuple[str, Key, Any, str | None]]:
    """Takes each reference out of the document: those under `tables`, and those that stand in a table's place."""
    data = document.data
    tables = data.pop("tables", None) or {}
    if not isinstance(tables, dict):
        raise InputError(document.says(("tables",), "must name each table, like {items: items.csv}."))
    for kind, given in tables.items():
        if kind not in READERS:
            raise InputError(document.says(("tables", kind), f"is not a table.{suggestion(kind, READERS)}"))
        yield from ((kind, ("tables", kind), each, None) for each in (given if isinstance(given, list) else [given]))
    for kind in READERS:
        if kind in data and _is_reference(data[kind]):
            yield kind, (kind,), data.pop(kind), None
    machines = data.get("machines")
    for name, machine in machines.items() if isinstance(machines, dict) else ():
        for kind in ("makes", "changeovers", "outages") if isinstance(machine, dict) else ():
            entries = machine[kind] if isinstance(machine.get(kind), list) else [machine.get(kind)]
            if entries and all(map(_is_reference, entries)):
                del machine[kind]
                yield from ((kind, ("machines", name, kind), each, name) for each in entries)


def _is_reference(value: Any) -> bool:
    if isinstance(value, dict):
        return isinstance(value.get("file"), str)
    return isinstance(value, str) and bool(FILE_NAME.fullmatch(value))
