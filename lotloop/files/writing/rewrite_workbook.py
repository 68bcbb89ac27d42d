"""A changed scenario, written as edits to the user's own workbook."""

from __future__ import annotations

import io
import json
import logging
import os
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from lotloop.errors import InputError
from lotloop.files.document.validate import validated
from lotloop.files.scenario import Scenario
from lotloop.files.sheets.grid import key_of
from lotloop.files.tables.references import read_tables
from lotloop.files.tables.workbook import read_workbook
from lotloop.files.writing.resolved import differences, plain
from lotloop_simulator.scenario.schema import ScenarioSpec


def edited_workbook(scenario: Scenario, target: Path) -> bytes | None:
    """None where the changes cannot be made in it, as if they stand in a table of periods."""
    import openpyxl

    source, wanted = Path(scenario.document.source), _figures(scenario.spec)
    if source.suffix.lower() not in (".xlsx", ".xlsm") or not source.is_file():
        return None
    with warnings.catch_warnings(action="ignore"):
        # Only Excel can work a formula out, so one that was kept would have no result.
        book, written = (openpyxl.load_workbook(source, data_only=only) for only in (True, False))
    try:
        for path, value in differences(_read(source, source.parent), wanted, ()):
            _set(book, path, value)
        if (history := scenario.spec.history) and history.file != source.name and not os.path.isabs(history.file):
            _set(
                book,
                ("history", "file"),
                os.path.relpath((source.parent / history.file).resolve(), target.parent.resolve()),
            )
        book.save(saved := io.BytesIO())
        with TemporaryDirectory() as folder:
            (draft := Path(folder, target.name)).write_bytes(saved.getvalue())
            if _read(draft, source.parent) != wanted:
                return None
    except (InputError, LookupError):
        return None
    if any(cell.data_type == "f" for sheet in written.worksheets for row in sheet.iter_rows() for cell in row):
        logging.getLogger("lotloop").warning("In %s, formulas are replaced by their results.", target)
    return saved.getvalue()


def _read(path: Path, folder: Path) -> dict[str, Any]:
    document = read_workbook(path)
    document.folder = folder
    read_tables(document)
    return _figures(validated(ScenarioSpec, document.data, document))


def _figures(spec: ScenarioSpec) -> dict[str, Any]:
    return spec.model_dump(mode="json", by_alias=True, exclude={"history": {"file"}})


def _set(book: Any, path: tuple[str, ...], value: Any) -> None:
    is_item = path[0] == "items" and len(path) > 2
    if is_item:
        cell = _cell(book, "items", "item", path[1], ".".join(path[2:]))
    else:
        cell = _cell(book, "settings", "key", ".".join(path), "value")
    cell.value = json.dumps(plain(value), ensure_ascii=False) if isinstance(value, list | dict) else plain(value)
    if isinstance(cell.value, str):
        cell.data_type = "s"


def _cell(book: Any, kind: str, down: str, name: str, across: str) -> Any:
    """In the row that has this name under `down`. A column is added if need be, and so is a row of settings."""
    for sheet in (sheet for sheet in book.worksheets if key_of(sheet.title.split()[0]) == kind):
        rows = list(sheet.iter_rows())
        header = next(row for row in rows if down in (key_of(str(cell.value)) for cell in row))
        columns = {key_of(str(cell.value)): cell.column for cell in header if cell.value is not None}
        names = {str(row[columns[down] - 1].value).strip(): row[0].row for row in rows[header[0].row :]}
        number = names.get(name) or next(
            (n for own, n in names.items() if kind == "settings" and key_of(own) == name), 0
        )
        if not number and kind == "settings":
            sheet.cell(number := len(rows) + 1, columns[down], name)
        if number:
            if across not in columns:
                columns[across] = sheet.cell(header[0].row, max(columns.values()) + 1, across).column
            return sheet.cell(number, columns[across])
    raise LookupError(name)
