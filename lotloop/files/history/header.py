"""Finds the header of a history, under any title and over one row or two."""

from __future__ import annotations

import re
from collections.abc import Collection
from itertools import islice, pairwise, zip_longest
from statistics import mode

from lotloop.errors import InputError
from lotloop.files.exports.titles import columns_called
from lotloop.files.history.layout import USUAL_TITLES
from lotloop.files.sheets import dates, numbers
from lotloop.files.sheets.grid import Grid, as_text, key_of

YEAR = re.compile(r"(19|20)\d\d")


def find_header(grid: Grid, wanted: Collection[str]) -> tuple[int, list[str]]:
    """Its row and its titles. `wanted` are the titles that the user named."""
    if wanted and (named := grid.header(lambda titles: all(columns_called(title, titles) for title in wanted))):
        return named
    filled = [[as_text(cell) for cell in cells] for _, cells in islice(grid.rows(), 60)]
    widest = max((sum(map(bool, texts)) for texts in filled), default=0)
    if grid.delimiter and (lengths := [len(texts) for texts in filled if len(texts) > 1]):
        widest = min(widest, mode(lengths))  # one row that is too long is a fault of that row
    # A title above the header fills fewer cells than the table does. A header's corner cell may be empty.
    found = grid.header(lambda titles: sum(map(bool, titles)) >= max(1 + all(titles), widest - (not all(titles[:1]))))
    if found is None:
        raise InputError(grid.where.says("no table was found. It needs a header, a date and at least one more column."))
    row, texts = found
    is_data = any(map(numbers.readings, texts)) and not any(
        re.fullmatch("|".join(USUAL_TITLES.values()), key_of(text)) for text in texts
    )
    if is_data and row > 1 and sum(map(bool, above := filled[row - 2])) > max(2, widest / 2):
        return row - 1, [*above, *[""] * len(texts)][: len(texts)]  # some of its columns have no title
    return found


def dates_under_years(grid: Grid, header: int) -> tuple[int, int, list[str]] | None:
    """A header of two rows, with each year above the first of its weeks or months: both rows, and their titles."""
    rows = [(number, list(map(as_text, cells))) for number, cells in islice(grid.rows(), header + 1)]
    for (top, upper), (row, lower) in pairwise(rows):
        if not any(map(YEAR.fullmatch, upper)) or not lower or dates.readings(lower[0]):
            continue
        year, titles, dated = "", [], 0
        for above, below in zip_longest(upper, lower, fillvalue=""):
            year = above if YEAR.fullmatch(above) else "" if above else year
            is_dated = bool(year) and dates.lacks_year(below)
            titles.append(f"{below} {year}" if is_dated else below or above)
            dated += is_dated
        if dated > 2:
            return top, row, titles
    return None
