"""The .xlsx workbooks of Excel 2007 and later.

openpyxl's read-only mode, which large sheets need, tells nothing of merged cells and hidden rows. Those are looked up
in the sheet's XML.
"""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import Any

import openpyxl
from openpyxl.cell.read_only import EMPTY_CELL
from openpyxl.utils import range_boundaries
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from lotloop.files.sheets.grid import UNCALCULATED, Row
from lotloop.files.sheets.sheet_cells import Appearance, Merged, cell_of

STRICT = b"http://purl.oclc.org/ooxml/"
STRICT_NAMESPACE = re.compile(rb"(?<==[\"'])http://purl\.oclc\.org/ooxml/(\w+)/")
MERGED = re.compile(rb"mergeCell\s+ref=[\"']([A-Z]+\d+:[A-Z]+\d+)")
HIDDEN_ROW = re.compile(rb"<(?:\w+:)?row\s(?=[^>]*\bhidden=[\"'](?:1|true))[^>]*?\br=[\"'](\d+)")
FORMULA = re.compile(rb"</(?:\w+:)?f>")
TO_BE_CALCULATED = re.compile(rb"fullCalcOnLoad=[\"'](?:1|true)")


def transitional(raw: bytes) -> bytes:
    """A Strict OOXML workbook under the usual namespaces, which are all that openpyxl knows. Any other as it is."""
    source = zipfile.ZipFile(io.BytesIO(raw))
    if not any(STRICT in source.read(name) for name in source.namelist() if name.endswith(".rels")):
        return raw
    result = io.BytesIO()
    with zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target:
        for name in source.namelist():
            data = source.read(name)
            if name.endswith((".xml", ".rels")):
                data = STRICT_NAMESPACE.sub(rb"http://schemas.openxmlformats.org/\1/2006/", data)
            target.writestr(name, data)
    return result.getvalue()


class XlsxBook:
    """As openpyxl reads it."""

    def __init__(self, raw: bytes) -> None:
        self._raw = transitional(raw)
        self._parts = zipfile.ZipFile(io.BytesIO(self._raw))
        self._values = openpyxl.load_workbook(io.BytesIO(self._raw), read_only=True, data_only=True)
        self.sheets: list[str] = [sheet.title for sheet in self._values.worksheets]
        self.hidden: list[str] = [sheet.title for sheet in self._values.worksheets if sheet.sheet_state != "visible"]
        self.counts_from_1904: bool = self._values.epoch == CALENDAR_MAC_1904
        # Programs that cannot calculate store 0 for each formula, and ask Excel to calculate on opening.
        main_parts = [name for name in self._parts.namelist() if name.endswith("workbook.xml")]
        self._doubts_zeros = any(TO_BE_CALCULATED.search(self._parts.read(name)) for name in main_parts)
        self._has_formulas: dict[str, bool] = {}

    @cached_property
    def _formulas(self) -> Any:
        return openpyxl.load_workbook(io.BytesIO(self._raw), read_only=True)

    def appearance(self, name: str) -> Appearance:
        """The sheet's merged cells and hidden rows."""
        xml = self._xml(name)
        areas = (range_boundaries(area.decode()) for area in MERGED.findall(xml))
        merged = [Merged(top, bottom, left - 1, right - 1) for left, top, right, bottom in areas]
        return Appearance(merged, list(map(int, HIDDEN_ROW.findall(xml))) if b"hidden=" in xml else [])

    def rows(self, name: str) -> Iterator[Row]:
        """Every row of the sheet, as it is stored. A formula with no result is UNCALCULATED."""
        if name not in self._has_formulas:
            self._has_formulas[name] = bool(FORMULA.search(self._xml(name)))
        written = _rows_of(self._formulas[name]) if self._has_formulas[name] else None
        passed = 0
        for number, cells in enumerate(_rows_of(self._values[name]), 1):
            row = [cell_of(cell.value, cell.number_format or "") for cell in cells]
            if written and (doubted := [k for k, cell in enumerate(cells) if self._may_be_uncalculated(cell)]):
                formulas = next(islice(written, number - passed - 1, None))
                passed = number
                for column in doubted:
                    if formulas[column].data_type == "f":
                        row[column] = UNCALCULATED
            yield number, row

    def _may_be_uncalculated(self, cell: Any) -> bool:
        if cell is EMPTY_CELL:
            return False
        if cell.value is None:
            return bool(cell.data_type == "n")
        is_zero = cell.value == 0 or (cell.is_date and str(cell.value) in ("00:00:00", "0:00:00"))
        return bool(self._doubts_zeros and is_zero)

    def _xml(self, name: str) -> bytes:
        return self._parts.read(self._values[name]._worksheet_path)


def _rows_of(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs write wrong ones
    return iter(sheet.iter_rows())
