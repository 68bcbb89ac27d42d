"""Dates in cells. Whether the day or the month comes first is decided once for a whole table."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date, datetime, timedelta

from lotloop.errors import Where, quoted
from lotloop.files.sheets.grid import Cell, as_text

MONTHS = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
]
TIME = re.compile(r"(,?\s+|T)\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([AP]M)?\s*(Z|UTC|GMT|[+-]\d\d:?(\d\d)?)?$", re.I)
WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\W+", re.I)
ORDERS = ("day_first", "month_first")
EXCEL_EPOCH = date(1899, 12, 30)


def without_time(cell: Cell) -> Cell:
    if isinstance(cell, str):
        return TIME.sub("", cell.strip()) if ":" in cell else cell
    return cell.date() if isinstance(cell, datetime) else cell


def readings(cell: Cell) -> dict[str, date]:
    """What the cell means under each order of day and month that it fits."""
    found = {}
    for order in ORDERS:
        with suppress(ValueError, OverflowError):
            if 1900 <= (day := _read(as_text(without_time(cell)), order)).year <= 2200:
                found[order] = day
    return found


def _read(text: str, order: str) -> date:
    text = WEEKDAY.sub("", text).casefold()
    if re.fullmatch(r"[2-7]\d{4}([.,]\d+)?", text):
        return EXCEL_EPOCH + timedelta(int(text[:5]))
    if re.fullmatch(r"\d{8}|\d{4}-?w\d\d(-?\d)?", text):
        return date.fromisoformat(text.upper())
    parts = re.findall(r"\d+|[^\W\d]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b|[年月日]", " ", text))
    words = [part for part in parts if not part.isdigit()]
    digits = [part for part in parts if part.isdigit()]
    if len(words) == 1 and len(words[0]) >= 3:
        (month,) = (number for number, name in enumerate(MONTHS, 1) if name.startswith(words[0]))
        if len(digits) == 1 and len(digits[0]) == 4:
            return date(int(digits[0]), month, 1)
        day, year = digits[::-1] if digits and len(digits[0]) == 4 else digits
        return date(_year(year), month, int(day))
    if words:
        raise ValueError
    if len(digits) == 2 and re.fullmatch(r"\d{4}[-/]\d\d?|\d\d?[-/.]\d{4}", text):
        digits = [*sorted(digits, key=len, reverse=True), "1"]
    first, second, third = digits
    if len(first) == 4:
        return date(int(first), int(second), int(third))
    return date(_year(third), *map(int, (second, first) if order == "day_first" else (first, second)))


def _year(digits: str) -> int:
    return int(digits) + (0 if len(digits) != 2 else 2000 if int(digits) < 70 else 1900)


def parse_dates(cells: Mapping[Cell, Where], order: str | None, setting: str, problems: list[str]) -> dict[Cell, date]:
    """Each distinct cell's date. Those that have none are left out, and told of in `problems`."""
    options = {cell: readings(cell) for cell in cells}
    votes = [next(iter(found)) for found in options.values() if len(found) == 1]
    unclear = [cell for cell, found in options.items() if len(set(found.values())) > 1]
    if order is None and votes:
        order = max(ORDERS, key=votes.count)
    elif order is None and not all("." in str(cell) for cell in unclear):  # no country puts the month first with dots
        one, other = (f"{day.day} {day:%B}" for day in options[unclear[0]].values())
        what = f"{quoted(unclear[0])} may be {one} or {other}, and no other date settles it."
        problems.append(cells[unclear[0]].says(f"{what} Set {setting} to day_first or month_first."))
    order, days = order or ORDERS[0], {}
    for cell, found in options.items():
        if order in found:
            days[cell] = found[order]
        else:
            how = f" with the {order.replace('_', ' ')}, as the others are" if found else ""
            problems.append(cells[cell].says(f"{quoted(as_text(cell))} is not a date{how}. Write it like 2026-03-31."))
    return days
