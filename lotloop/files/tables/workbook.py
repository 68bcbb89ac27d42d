"""A whole scenario as one workbook: a sheet of settings, and a sheet for each table."""

from __future__ import annotations

from pathlib import Path

from lotloop.errors import InputError, quoted, refuse, suggestion
from lotloop.files.document.settings import apply
from lotloop.files.document.values import TO_FILL_IN, Document, parse
from lotloop.files.sheets.grid import Workbook, as_text, key_of
from lotloop.files.sheets.numbers import clock_hours, parse_numbers, readings
from lotloop.files.tables.readers import READERS
from lotloop.files.tables.table import Table
from lotloop_simulator.scenario.schema import TableSpec

TEXT_KEYS = ("name", "start", "currency", "history.file", "history.sheet", "history.start")


def read_workbook(path: Path) -> Document:
    book, document, problems = Workbook(path), Document(str(path), path.parent), list[str]()
    kinds = {sheet: key_of(sheet.split()[0]) if sheet.split() else "" for sheet in book.sheets}
    kinds |= {sheet: key_of(sheet) for sheet in book.sheets if key_of(sheet) in READERS}
    if "settings" not in kinds.values():
        raise InputError(f'{path} has no sheet called "settings". `lotloop init DIR --excel` writes a model to follow.')
    grid = book.grid(next(sheet for sheet, kind in kinds.items() if kind == "settings"))
    header = grid.header(lambda titles: {"key", "value"} <= set(map(key_of, titles)))
    if header is None:
        raise InputError(grid.where.says("it needs a column called key and one called value."))
    keys, values = (list(map(key_of, header[1])).index(title) for title in ("key", "value"))
    body = list(grid.body(*header, problems))
    document.note_guesses([grid.at(n) for n, cells in body if any(TO_FILL_IN in str(cell) for cell in cells)])
    rows = [(number, as_text(cells[keys]), cells[values]) for number, cells in body if as_text(cells[values])]
    decimal = next((as_text(cell) for _, key, cell in rows if key == "decimal"), None)
    if decimal not in (None, "point", "comma"):
        raise InputError(grid.where.says(f"decimal is {quoted(decimal)}, and must be point or comma."))
    figures = {
        c: grid.at(n, values)
        for n, key, c in rows
        if readings(as_text(c)) and key not in TEXT_KEYS and "columns" not in key
    }
    numbers = parse_numbers(figures, grid, decimal, "decimal", problems)
    for number, key, cell in rows:
        where, text = grid.at(number, values), as_text(cell)
        if not key or any(key == earlier for row, earlier, _ in rows if row < number):
            problems.append(
                grid.at(number, keys).says(f"{key} is repeated. Keep one." if key else "this value has no key.")
            )
        elif key != "decimal":
            value = parse(text, str(where))[0] if text[0] in "[{" and key not in TEXT_KEYS else numbers.get(cell, text)
            value = text if key in TEXT_KEYS else value
            if "hours" in key or key.endswith("capacity"):
                value = clock_hours(text) or value
            apply(document, key if key.startswith(("items.", "machines.")) else key_of(key), value, where)

    for kind, read in READERS.items():
        for sheet in (sheet for sheet in book.sheets if kinds[sheet] == kind):
            words = sheet.split()[1:]  # "changeovers filler cost" is for the filler
            machines = document.data.get("machines") or {}
            machine = next((name for name in (" ".join(words), " ".join(words[:-1])) if name in machines), None)
            spec = TableSpec.model_validate({"file": "workbook", "machine": machine, "decimal": decimal})
            try:
                read(Table(document, book.grid(sheet), spec, problems))
            except InputError as error:
                problems += error.problems
    history = document.data.get("history")
    if isinstance(history, dict) and "file" not in history:
        history |= {"file": path.name, "sheet": history.get("sheet", "history")}
    for sheet, kind in kinds.items():
        if kind not in (*READERS, "settings", "notes") and not (
            isinstance(history, dict) and key_of(str(history.get("sheet"))) == key_of(sheet)
        ):
            document.notices.append(
                f"{path}: the sheet {quoted(sheet)} is not read.{suggestion(kind, [*READERS, 'notes'])}"
            )
    refuse(problems)
    return document
