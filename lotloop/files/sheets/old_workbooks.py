"""The .xls workbooks of Excel 97 to 2003."""

from __future__ import annotations

import io
from collections.abc import Iterator
from typing import Any

import xlrd


def open_book(raw: bytes) -> xlrd.Book:
    return xlrd.open_workbook(file_contents=raw, formatting_info=True, ragged_rows=True, logfile=io.StringIO())


def rows(book: xlrd.Book, sheet: str) -> Iterator[list[tuple[Any, str]]]:
    """Each cell's value, as openpyxl would give it, and its number format."""
    for cells in book.sheet_by_name(sheet).get_rows():
        yield [(_value(book, cell), _number_format(book, cell)) for cell in cells]


def _value(book: xlrd.Book, cell: xlrd.sheet.Cell) -> Any:
    match cell.ctype:
        case xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment if cell.value >= 1 else moment.time()
        case xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        case xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
    return cell.value


def _number_format(book: xlrd.Book, cell: xlrd.sheet.Cell) -> str:
    return str(book.format_map[book.xf_list[cell.xf_index].format_key].format_str)
