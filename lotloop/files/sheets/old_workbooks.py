"""The .xls workbooks of Excel 97 to 2003."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

import xlrd

from lotloop.files.sheets.grid import Row
from lotloop.files.sheets.sheet_cells import Appearance, Merged, cell_of

DURATION = re.compile(r"\[(h+|m+|s+)\]", re.I)  # a format such as [h]:mm, which does not stop at a day


class XlsBook:
    """As xlrd reads it."""

    def __init__(self, raw: bytes) -> None:
        self._book = xlrd.open_workbook(
            file_contents=raw, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        self.sheets: list[str] = self._book.sheet_names()
        self.hidden: list[str] = [sheet.name for sheet in self._book.sheets() if sheet.visibility]
        self.counts_from_1904 = bool(self._book.datemode)

    def appearance(self, name: str) -> Appearance:
        """The sheet's merged cells and hidden rows."""
        sheet = self._book.sheet_by_name(name)
        merged = [Merged(top + 1, below, left, beyond - 1) for top, below, left, beyond in sheet.merged_cells]
        return Appearance(merged, sorted(index + 1 for index, row in sheet.rowinfo_map.items() if row.hidden))

    def rows(self, name: str) -> Iterator[Row]:
        """Every row of the sheet, as it is stored."""
        for number, cells in enumerate(self._book.sheet_by_name(name).get_rows(), 1):
            yield number, [cell_of(self._value(cell), self._number_format(cell)) for cell in cells]

    def _value(self, cell: xlrd.sheet.Cell) -> Any:
        """As openpyxl would give it."""
        match cell.ctype:
            case xlrd.XL_CELL_DATE | xlrd.XL_CELL_NUMBER if DURATION.search(self._number_format(cell)):
                return timedelta(cell.value)
            case xlrd.XL_CELL_DATE:
                moment = xlrd.xldate_as_datetime(cell.value, self._book.datemode)
                return moment if cell.value >= 1 else moment.time()
            case xlrd.XL_CELL_BOOLEAN:
                return bool(cell.value)
            case xlrd.XL_CELL_ERROR:
                return xlrd.error_text_from_code[cell.value]
        return cell.value

    def _number_format(self, cell: xlrd.sheet.Cell) -> str:
        return str(self._book.format_map[self._book.xf_list[cell.xf_index].format_key].format_str)
