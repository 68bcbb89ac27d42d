"""A changed scenario, written as edits to the user's own workbook."""

from __future__ import annotations

import io
import json
import logging
import os
import re
import warnings
import zipfile
from collections.abc import Collection, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from lotloop.errors import InputError, listed
from lotloop.files.document.validate import validated
from lotloop.files.document.values import TO_FILL_IN
from lotloop.files.scenario import Scenario
from lotloop.files.sheets.grid import key_of
from lotloop.files.sheets.paths import file_in, name_from
from lotloop.files.tables.references import FILE_NAME, read_tables
from lotloop.files.tables.workbook import read_workbook
from lotloop.files.writing.resolved import differences, plain
from lotloop_simulator.scenario.schema import ScenarioSpec

# What openpyxl may lose or alter, by how it shows in a drawing's XML or in the name of a part
DRAWN = {
    "images": rb"<(\w+:)?pic[ >]",
    "text boxes or shapes": rb"<(\w+:)?(sp|cxnSp)[ >]",
    "charts": rb"<(\w+:)?chart ",
}
PARTS = {"images": "xl/media/", "macros": "xl/vbaProject", "slicers": "xl/slicers/", "form controls": "xl/ctrlProps/"}


def edited_workbook(scenario: Scenario, target: Path, settled: Collection[str] = ()) -> bytes | None:
    """None where the changes cannot be made in it, as if they stand in a table of periods."""
    import openpyxl

    from lotloop.files.sheets.xlsx import transitional

    source, wanted = Path(scenario.document.source), _figures(scenario.spec)
    if source.suffix.lower() not in (".xlsx", ".xlsm") or not source.is_file():
        return None
    raw = transitional(source.read_bytes())
    with warnings.catch_warnings(action="ignore"):
        # Only Excel can work a formula out, so one that was kept would have no result.
        book, written = (openpyxl.load_workbook(io.BytesIO(raw), data_only=only) for only in (True, False))
    try:
        for path, value in differences(_read(source, source.parent), wanted, ()):
            _set(book, path, value)
        with TemporaryDirectory() as folder:
            book.save(draft := Path(folder, target.name))
            if _read(draft, source.parent) != wanted:
                return None
    except (InputError, LookupError):
        return None
    _rename_files(book, source, target)
    _clear_marks(book, settled)
    book.save(saved := io.BytesIO())
    log = logging.getLogger("lotloop")
    if any(cell.data_type == "f" for sheet in written.worksheets for row in sheet.iter_rows() for cell in row):
        log.warning("In %s, formulas are replaced by their results.", target)
    if lost := list(dict.fromkeys(_not_kept(raw))):
        log.warning("%s does not keep the %s of %s. Copy them over, if you need them.", target, listed(lost), source)
    return saved.getvalue()


def _clear_marks(book: Any, settled: Collection[str]) -> None:
    """On a row of `makes` that is partly settled, the mark comes to name what is left."""
    for sheet in _sheets(book, "makes") if settled else ():
        header, *rows = sheet.iter_rows()
        titles = [key_of(str(cell.value)) for cell in header]
        for row in rows:
            cells = dict(zip(titles, (cell.value for cell in row)))
            stem = f"machines.{cells.get('machine')}.makes.{cells.get('item')}"
            figures = [key for key, value in cells.items() if isinstance(value, int | float) and key != "item"]
            left = [key for key in figures if f"{stem}.{key}" not in settled]
            for cell in (cell for cell in row if cell.value == TO_FILL_IN and left != figures):
                cell.value = f"{TO_FILL_IN}: {listed(left)}" if left else None


def _not_kept(raw: bytes) -> Iterator[str]:
    parts = zipfile.ZipFile(io.BytesIO(raw))
    for name in parts.namelist():
        yield from (what for what, start in PARTS.items() if name.startswith(start))
        if re.fullmatch(r"xl/drawings/[^/]*\.xml", name):
            yield from (what for what, mark in DRAWN.items() if re.search(mark, parts.read(name)))


def _rename_files(book: Any, source: Path, target: Path) -> None:
    """Files are named relative to the workbook, so their names change with its folder."""
    for sheet in _sheets(book, "settings"):
        for cell in (cell for row in sheet.iter_rows() for cell in row if isinstance(cell.value, str)):
            name = cell.value.strip()
            if FILE_NAME.fullmatch(name) and not os.path.isabs(name) and os.path.isfile(file_in(source.parent, name)):
                is_itself = name == source.name
                cell.value = target.name if is_itself else name_from(target.parent, file_in(source.parent, name))
                cell.data_type = "s"


def _sheets(book: Any, kind: str) -> list[Any]:
    """Those that are read: hidden settings only where no others are shown."""
    found = [sheet for sheet in book.worksheets if key_of((sheet.title.split() or [""])[0]) == kind]
    shown = [sheet for sheet in found if sheet.sheet_state == "visible"]
    return shown or (found if kind == "settings" else [])


def _unmerge(sheet: Any, row: int, column: int) -> None:
    """So that one row's figure can change alone."""
    for area in list(sheet.merged_cells.ranges):
        if area.min_row <= row <= area.max_row and area.min_col <= column <= area.max_col:
            value = sheet.cell(area.min_row, area.min_col).value
            sheet.unmerge_cells(area.coord)
            for place in area.cells:
                sheet.cell(*place, value)


def _read(path: Path, folder: Path) -> dict[str, Any]:
    document = read_workbook(path)
    document.folder = folder
    read_tables(document)
    return _figures(validated(ScenarioSpec, document.data, document))


def _figures(spec: ScenarioSpec) -> dict[str, Any]:
    return spec.model_dump(mode="json", by_alias=True, exclude={"history": {"file"}, "records": True})


def _set(book: Any, path: tuple[str, ...], value: Any) -> None:
    if path[0] == "items" and len(path) > 2:
        cell = _cell(book, "items", {"item": path[1]}, ".".join(path[2:]))
    elif path[::2][:2] == ("machines", "makes") and len(path) == 5:
        cell = _cell(book, "makes", {"machine": path[1], "item": path[3]}, path[4])
    else:
        cell = _cell(book, "settings", {"key": ".".join(path)}, "value")
    cell.value = json.dumps(plain(value), ensure_ascii=False) if isinstance(value, list | dict) else plain(value)
    if isinstance(cell.value, str):
        cell.data_type = "s"


def _cell(book: Any, kind: str, names: dict[str, str], across: str) -> Any:
    """In the row that has these names under these titles. A column is added if need be, and so is a row of settings."""
    down, name = list(names.items())[-1]
    for sheet in _sheets(book, kind):
        rows = list(sheet.iter_rows())
        header = next((row for row in rows if down in (key_of(str(cell.value)) for cell in row)), None)
        if header is None:
            continue
        columns = {key_of(str(cell.value)): cell.column for cell in header if cell.value is not None}
        others = [(columns[title] - 1, own) for title, own in names.items() if title != down and title in columns]
        fitting = (row for row in rows[header[0].row :] if all(str(row[at].value).strip() == own for at, own in others))
        found = {str(row[columns[down] - 1].value).strip(): row[0].row for row in fitting}
        number = found.get(name) or next(
            (n for own, n in found.items() if kind == "settings" and key_of(own) == name), 0
        )
        if not number and kind == "settings":
            sheet.cell(number := len(rows) + 1, columns[down], name)
        if number:
            if across not in columns:
                columns[across] = sheet.cell(header[0].row, max(columns.values()) + 1, across).column
            _unmerge(sheet, number, columns[across])
            return sheet.cell(number, columns[across])
    raise LookupError(name)
