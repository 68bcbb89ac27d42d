"""A workbook's sheets as Excel shows them."""

from __future__ import annotations

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from lotloop.errors import InputError, Where, listed, quoted, suggestion
from lotloop.files.sheets.grid import Grid, Row, key_of
from lotloop.files.sheets.sheet_cells import Appearance, unmerged
from lotloop.files.sheets.text import read_bytes
from lotloop_simulator import limits

if TYPE_CHECKING:
    from lotloop.files.sheets.old_workbooks import XlsBook
    from lotloop.files.sheets.xlsx import XlsxBook

OLD_WORKBOOK, WORKBOOK = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"  # how such files begin


class Workbook:
    """Of either kind. A hidden sheet is read only where it is asked for by name."""

    def __init__(self, path: Path, raw: bytes | None = None) -> None:
        self.path = path
        raw = read_bytes(path, limits.TABLE_BYTES) if raw is None else raw
        with self._reading():
            self._book = self._open(raw)
        self.sheets = self._book.sheets
        self.hidden = self._book.hidden

    def _open(self, raw: bytes) -> XlsBook | XlsxBook:
        from lotloop.files.sheets import old_workbooks, xlsx  # slow to import, and CSV files need neither

        if raw.startswith(OLD_WORKBOOK):
            return old_workbooks.XlsBook(raw)
        if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(raw)).infolist()) > limits.UNPACKED_WORKBOOK_BYTES:
            most = limits.UNPACKED_WORKBOOK_BYTES // 2**20
            raise InputError(f"{self.path} unpacks to more than the limit of {most} MB. Save its large tables as CSV.")
        return xlsx.XlsxBook(raw)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings(action="ignore"):
                yield
        except InputError:
            raise
        except Exception:  # both libraries let whatever their parsers raise pass through
            raise InputError(f"{self.path} is damaged, locked or not a workbook. Save it again as .xlsx.") from None

    def grid(self, sheet: str | None, notices: list[str] | None = None) -> Grid:
        """The sheet of this name, or else the only one that shows anything."""
        notices = [] if notices is None else notices
        name = self._only_sheet(notices) if sheet is None else self._named(sheet)
        with self._reading():
            shown = self._book.appearance(name)

        def rows() -> Iterator[Row]:
            return unmerged(self._rows(name), shown.merged) if shown.merged else self._rows(name)

        grid = Grid(Where(str(self.path), sheet=name), rows, counts_from_1904=self._book.counts_from_1904)
        notices += _remarks(grid, shown)
        return grid

    def _named(self, sheet: str) -> str:
        matching = [name for name in self.sheets if key_of(name) == key_of(sheet)]
        if sheet not in matching and len(matching) != 1:
            raise InputError(f"{self.path} has no sheet {quoted(sheet)}.{suggestion(sheet, self.sheets)}")
        return sheet if sheet in matching else matching[0]

    def _only_sheet(self, notices: list[str]) -> str:
        shown = [name for name in self.sheets if name not in self.hidden]
        if len(self.sheets) > 1:
            shown = [name for name in shown if any(any(cells) for _, cells in islice(self._rows(name), 50))]
        if len(shown) != 1:
            raise InputError(f"{self.path} has several sheets. Name one with `sheet`.{suggestion('', self.sheets)}")
        if self.hidden:
            notices.append(f"{self.path}: hidden sheets are not read: {listed(map(quoted, self.hidden), 4)}.")
        return shown[0]

    def _rows(self, name: str) -> Iterator[Row]:
        rows = self._book.rows(name)
        while True:
            with self._reading():  # not around the yield, or the caller's own faults would be blamed on the file
                batch = list(islice(rows, 50))
            if not batch:
                return
            yield from batch


def _remarks(grid: Grid, shown: Appearance) -> Iterator[str]:
    if shown.hidden_rows:
        what = f"hidden rows, as under a filter, are read like the others: {listed(map(str, shown.hidden_rows), 6)}"
        yield grid.where.says(f"{what}. To leave rows out, set `only` or `except`.")
    if shown.merged:
        corners = (f"{grid.at(area.top, area.left).column}{area.top}" for area in shown.merged)
        yield grid.where.says(f"merged cells give their value to each row that they cover: {listed(corners, 6)}.")
