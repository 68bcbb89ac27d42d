"""What one cell may mean as a day, a week or a month. `date_columns` chooses among these for a whole table."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import date, datetime, timedelta

from lotloop.files.sheets import numbers
from lotloop.files.sheets.calendar_words import month_called, unaccented, unit_called
from lotloop.files.sheets.grid import Cell, as_text

TIME = re.compile(r"(,?\s+|T)\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([AP]M)?\s*(Z|UTC|GMT|[+-]\d\d:?(\d\d)?)?$", re.I)
WEEKDAY = re.compile(r"^(?!month|monat)(mon|tue|wed|thu|fri|sat|sun)[a-z]*\W+")
FILLERS = re.compile(r"(?<=\d)(st|nd|rd|th|er)\b|\b(de|del|of)\b|[年月日]")
REMARK = re.compile(r"\([^\d()]*\)$|\*+$")  # as in 2026-03-02 (forecast)
ORDERS, UNITS = ("day_first", "month_first"), ("weeks", "months")
EXCEL_EPOCH = date(1899, 12, 30)
SERIAL = re.compile(r"[2-7]\d{4}([.,]\d+)?")
LATER_EPOCH = date(1904, 1, 1) - EXCEL_EPOCH  # by so much, in a workbook from an old Mac
ANY_YEAR = 2020  # it has a 29 February and a week 53


def without_time(cell: Cell) -> Cell:
    if isinstance(cell, str):
        return TIME.sub("", cell.strip()) if ":" in cell else cell
    return cell.date() if isinstance(cell, datetime) else cell


def readings(cell: Cell, year: int | None = None) -> dict[str, date]:
    """What the cell means in each of the ORDERS and UNITS that it fits. A week or a month is its first day."""
    text = WEEKDAY.sub("", unaccented(REMARK.sub("", as_text(without_time(cell))).strip()))
    text, found = f"{text} {year}" if year else text, {}
    parts = re.findall(r"\d+|[^\W\d_]+", FILLERS.sub(" ", text))
    words, digits = [part for part in parts if not part.isdigit()], [part for part in parts if part.isdigit()]
    for way in (*ORDERS, *UNITS) if digits and len(words) < 2 else ():
        with suppress(ValueError, OverflowError):
            day = (_day if way in ORDERS else _period)(text, "".join(words), digits, way)
            if 1900 <= day.year <= 2200:
                found[way] = day
    return found


def lacks_year(cell: Cell) -> bool:
    return not readings(cell) and bool(readings(cell, ANY_YEAR))


def is_dated(cell: Cell) -> bool:
    """With a year or without."""
    return bool(readings(cell) or readings(cell, ANY_YEAR))


def is_plainly_dated(text: str) -> bool:
    """And is no number, which might be a quantity or an item's code."""
    return not numbers.readings(text) and bool(readings(text))


def _day(text: str, word: str, digits: list[str], order: str) -> date:
    if SERIAL.fullmatch(text):
        return EXCEL_EPOCH + timedelta(int(text[:5]))
    if re.fullmatch(r"\d{8}|\d{4}-?w\d\d-?\d", text):
        return date.fromisoformat(text.upper())
    if word:
        day, year = digits[::-1] if len(digits[0]) == 4 else digits
        return date(_year(year), month_called(word) or 0, int(day))
    first, second, third = digits
    if len(first) == 4:
        return date(int(first), int(second), int(third))
    return date(_year(third), *map(int, (second, first) if order == "day_first" else (first, second)))


def _period(text: str, word: str, digits: list[str], unit: str) -> date:
    if word and unit_called(word) != unit:
        (year,) = digits
        return date(_year(year), (unit == "months" and month_called(word)) or 0, 1)
    if len(digits) == 1 and len(digits[0]) == 6:
        digits = [digits[0][:4], digits[0][4:]]
    is_year_first = len(digits[0]) == 4 or bool(re.fullmatch(r"\d\d\W?w\W?\d\d?", text))
    number, year = digits[::-1] if is_year_first else digits
    if len(number) > 2 or not (word or len(year) == 4):
        raise ValueError
    return date.fromisocalendar(_year(year), int(number), 1) if unit == "weeks" else date(_year(year), int(number), 1)


def _year(digits: str) -> int:
    return int(digits) + (0 if len(digits) != 2 else 2000 if int(digits) < 70 else 1900)
