"""A CSV file or a sheet of a workbook, as numbered rows of cells."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import islice
from pathlib import Path
from typing import Any

from lotloop.errors import InputError, Where, listed, quoted, suggestion
from lotloop.files.sheets import old_workbooks
from lotloop.files.sheets.escapes import unescaped
from lotloop.files.sheets.text import decode, read_bytes
from lotloop_simulator import limits

Cell = str | float | date  # an empty cell is ""
Row = tuple[int, Sequence[Cell]]
DELIMITERS = "\t;|,"  # of two that fit equally well, the earlier is less likely to be part of a value
OLD_WORKBOOK, WORKBOOK = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"  # how such files begin
HEADER_WITHIN = 40


@dataclass
class Grid:
    where: Where
    rows: Callable[[], Iterator[Row]]
    delimiter: str | None = None

    def at(self, row: int, column: int | None = None, title: str = "") -> Where:
        letters, number = "", 0 if column is None else column + 1
        while number:
            number, last = divmod(number - 1, 26)
            letters = chr(65 + last) + letters
        return self.where._replace(row=row, column=f"{letters} ({title})" if letters and title else letters)

    def header(self, fits: Callable[[list[str]], bool]) -> tuple[int, list[str]] | None:
        """The first row that fits, which may stand under a title."""
        for number, cells in islice(self.rows(), HEADER_WITHIN):
            titles = [as_text(cell) for cell in cells]
            while titles and not titles[-1]:
                titles.pop()
            if fits(titles):
                return number, titles
        return None

    def body(
        self, header: int, titles: list[str], problems: list[str], notices: list[str] | None = None
    ) -> Iterator[Row]:
        """The rows under a header, each as wide as it is. Empty rows, comments and repeated headers are left out."""
        width, last, comments, beyond = len(titles), titles[-1], [], []
        for number, cells in self.rows():
            if number <= header:
                continue
            if len(cells) != width or not cells[0] or not cells[-1] or cells[-1] == last:
                texts = [as_text(cell) for cell in cells]
                if not any(texts) or texts[:width] == titles:
                    continue
                if texts[0].startswith(("#", "```")) and not any(texts[1:]):
                    comments.append(str(number))
                    continue
                if self.delimiter and any(texts[width:]):
                    hint = f"Put quotes around a value that holds {quoted(self.delimiter)}."
                    problems.append(self.at(number, width).says(f"the row is longer than the header. {hint}"))
                    continue
                beyond += [str(number)] if any(texts[width:]) else []
                cells = [*cells, *[""] * width][:width]
            yield number, cells
        for rows, what in ((comments, "left out as comments"), (beyond, "with cells beyond the header, not read")):
            if rows and notices is not None:
                notices.append(self.where.says(f"rows {what}: {listed(rows, 6)}."))


def as_text(cell: Cell) -> str:
    if isinstance(cell, str):
        text = cell.strip()
        is_wrapped = text[:2] == '="' and text[-1] == '"'  # how exports keep leading zeros
        return text[2:-1].replace('""', '"') if is_wrapped else text
    return cell.isoformat() if isinstance(cell, date) else f"{cell:.15g}"


def key_of(title: str) -> str:
    """A header as the key that it stands for: "Holding Cost " is holding_cost."""
    return re.sub(r"[\s_-]+", "_", title.strip().casefold())


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() in (".xlsx", ".xlsm", ".xls")


def open_grid(
    path: Path,
    notices: list[str],
    sheet: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    names: Collection[str] = (),
) -> Grid:
    raw = read_bytes(path, limits.TABLE_BYTES)
    if raw.startswith((WORKBOOK, OLD_WORKBOOK)) or path.suffix.lower() in (".xlsx", ".xlsm"):  # many an .xls is text
        return Workbook(path, raw).grid(sheet)
    if sheet:
        raise InputError(f"{path} is not a workbook, so it has no sheet {quoted(sheet)}. Leave out `sheet`.")
    data = decode(raw, str(path), notices, encoding, names).encode()  # a quarter of the memory of a text buffer
    declared = re.match(rb'"?sep=([\t;|,])', data)
    chosen = delimiter or (declared[1].decode() if declared else _delimiter(data[:100_000].decode(errors="ignore")))

    def rows() -> Iterator[Row]:
        lines = io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="")
        number = 0
        try:
            for number, cells in enumerate(csv.reader(lines, delimiter=chosen, skipinitialspace=True), 1):
                if len(cells) > limits.TABLE_COLUMNS or (cells and cells[-1].count("\n") > 20):
                    raise csv.Error
                yield number, cells
        except csv.Error:
            where = Where(str(path), row=number)
            raise InputError(where.says("this row or the next does not end. Look for a stray quote.")) from None

    return Grid(Where(str(path)), rows, chosen)


def _delimiter(sample: str) -> str:
    """The one that cuts most rows into the same number of cells."""

    def agreement(delimiter: str) -> int:
        try:
            rows = list(islice(csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter), 200))
        except csv.Error:
            return 0
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return sum(widths.values()) + max(widths.values(), default=0)

    best = max(DELIMITERS, key=agreement)
    return best if agreement(best) else ","


class Workbook:
    def __init__(self, path: Path, raw: bytes | None = None) -> None:
        import openpyxl

        self.path, self._old = path, None
        raw = read_bytes(path, limits.TABLE_BYTES) if raw is None else raw
        with self._reading():
            if raw.startswith(OLD_WORKBOOK):
                self._old = old_workbooks.open_book(raw)
                self.sheets: list[str] = self._old.sheet_names()
                return
            file = io.BytesIO(raw)
            if sum(part.file_size for part in zipfile.ZipFile(file).infolist()) > limits.UNPACKED_WORKBOOK_BYTES:
                most = limits.UNPACKED_WORKBOOK_BYTES // 2**20
                raise InputError(f"{path} unpacks to more than the limit of {most} MB. Save its large tables as CSV.")
            self._values = openpyxl.load_workbook(file, read_only=True, data_only=True)
            self._formulas = openpyxl.load_workbook(io.BytesIO(raw), read_only=True)
        self.sheets = [sheet.title for sheet in self._values.worksheets]

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings(action="ignore"):
                yield
        except InputError:
            raise
        except Exception:  # both libraries let whatever their parsers raise pass through
            raise InputError(f"{self.path} is damaged, locked or not a workbook. Save it again as .xlsx.") from None

    def grid(self, sheet: str | None) -> Grid:
        matching = [name for name in self.sheets if sheet is None or key_of(name) == key_of(sheet)]
        if sheet is None and len(matching) > 1:
            matching = [name for name in matching if any(any(cells) for _, cells in islice(self._rows(name), 50))]
        if len(matching) != 1:
            what = f"no sheet {quoted(sheet)}." if sheet else "several sheets. Name one with `sheet`."
            raise InputError(f"{self.path} has {what}{suggestion(sheet or '', self.sheets)}")
        return Grid(Where(str(self.path), sheet=matching[0]), lambda: self._rows(matching[0]))

    def _rows(self, name: str) -> Iterator[Row]:
        from openpyxl.cell.read_only import EMPTY_CELL

        if self._old:
            with self._reading():
                old = [[_cell(*cell) for cell in cells] for cells in old_workbooks.rows(self._old, name)]
            yield from enumerate(old, 1)
            return
        values, formulas = self._values[name], self._formulas[name]
        for sheet in (values, formulas):
            sheet.reset_dimensions()  # some programs write wrong ones
        rows, written, seen = enumerate(values.iter_rows(), 1), formulas.iter_rows(values_only=True), 0
        while True:
            with self._reading():
                batch = []
                for number, cells in islice(rows, 50):
                    row = [_cell(cell.value, cell.number_format or "") for cell in cells]
                    # A formula that was never calculated reads as an empty cell, so those are looked up.
                    blanks = [k for k, c in enumerate(cells) if c.value is None and c is not EMPTY_CELL]
                    if blanks := [k for k in blanks if cells[k].data_type == "n"]:
                        source, seen = next(islice(written, number - seen - 1, None)), number
                        for column in blanks:
                            row[column] = "" if source[column] is None else UNCALCULATED
                    batch.append((number, row))
            if not batch:
                return
            yield from batch


UNCALCULATED = "(a formula with no saved result)"


def _cell(value: Any, number_format: str) -> Cell:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        is_code = len(number_format) > 1 and set(number_format) == {"0"} and value == int(value)
        return str(int(value)).zfill(len(number_format)) if is_code or abs(value) >= 1e15 else float(value)
    if isinstance(value, timedelta):  # a format such as [h]:mm
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) and value.time() == datetime.min.time() else value
    return unicodedata.normalize("NFC", unescaped(str(value)))
