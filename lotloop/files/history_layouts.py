"""Finds the header of a history, and what its columns hold."""

from __future__ import annotations

import re
from collections.abc import Collection
from itertools import islice
from statistics import mode
from typing import NamedTuple

from lotloop.errors import InputError, listed, quoted, suggestion
from lotloop.files.sheets import dates, numbers
from lotloop.files.sheets.grid import Grid, as_text, key_of
from lotloop_simulator.scenario.schema import Columns

USUAL_TITLES = {
    "date": r".*(date|datum|fecha).*|day|week|month|period|time(stamp)?|tag|ds",
    "item": r"(item|sku|product|material|article|artikel|part|stock|produkt|unique)_?(code|id|no|nr|number|nummer)?\.?",
    "quantity": r"(order(ed)?|sales|sold)?_?(quantity|qty|units|demand|menge|volume|pieces)_?(ordered|sold)?|sales|y",
}


class Layout(NamedTuple):
    """Order lines have all three columns. A table has a date column and one for each item, or the other way round."""

    row: int
    titles: list[str]
    date: int | None
    item: int | None = None
    quantity: int | None = None
    date_columns: tuple[int, ...] = ()

    def described(self) -> dict[str, str]:
        found = {"date": self.date, "item": self.item, "quantity": self.quantity}
        return {
            role: self.titles[column] for role, column in found.items() if column is not None and self.titles[column]
        }


def find_layout(grid: Grid, columns: Columns, names: Collection[str] | None) -> Layout:
    given = {role: title for role, title in columns.model_dump().items() if title}
    row, titles = _header(grid, set(map(key_of, given.values())))
    sample = [cells for _, cells in islice(grid.body(row, titles, []), 30)]

    def holds_dates(column: int) -> bool:
        texts = [as_text(cells[column]) for cells in sample]
        return sum(bool(dates.readings(text)) and not numbers.readings(text) for text in texts) > len(texts) / 2

    def find(role: str, needed: bool) -> int | None:
        if role in given:
            found = [k for k, title in enumerate(titles) if key_of(title) == key_of(given[role])]
            if not found:
                hint = suggestion(given[role], filter(None, titles))
                raise InputError(grid.at(row).says(f"no column is called {quoted(given[role])}.{hint}"))
        else:
            found = [k for k, title in enumerate(titles) if re.fullmatch(USUAL_TITLES[role], key_of(title))]
            if role == "date":
                found = [k for k in range(len(titles)) if holds_dates(k)] or found
            found = [k for k in found if key_of(titles[k]) == role] or found
        if len(found) == 1 or not (found or needed):
            return found[0] if found else None
        if len({key_of(titles[k]) for k in found}) == 1:
            raise InputError(grid.at(row, found[1]).says(f"{quoted(titles[found[0]])} is repeated. Rename one."))
        among = listed((quoted(titles[k]) for k in found or range(len(titles))), 12, "or")
        raise InputError(grid.at(row).says(f"which column holds the {role}: {among}? Set history.columns.{role}."))

    folded = {name.casefold() for name in names or ()}
    is_wide = not given.keys() - {"date"} and any(title.casefold() in folded for title in titles)
    across = tuple(k for k, title in enumerate(titles) if dates.readings(title) and not numbers.readings(title))
    if len(across) > 1 and not is_wide and "date" not in given:
        return Layout(row, titles, None, find("item", False) or 0, date_columns=across)
    date = find("date", True)
    if is_wide or (find("item", False) is None and find("quantity", False) is None):
        return Layout(row, titles, date)
    return Layout(row, titles, date, find("item", True), find("quantity", True))


def _header(grid: Grid, wanted: set[str]) -> tuple[int, list[str]]:
    if wanted and (named := grid.header(lambda titles: wanted <= set(map(key_of, titles)))):
        return named
    filled = [[as_text(cell) for cell in cells] for _, cells in islice(grid.rows(), 60)]
    widest = max((sum(map(bool, texts)) for texts in filled), default=0)
    if grid.delimiter and (lengths := [len(texts) for texts in filled if len(texts) > 1]):
        widest = min(widest, mode(lengths))  # one row that is too long is a fault of that row
    # A title above the header fills fewer cells than the table does. A header's corner cell may be empty.
    found = grid.header(lambda titles: sum(map(bool, titles)) >= max(1 + all(titles), widest - (not all(titles[:1]))))
    if found is None:
        raise InputError(grid.where.says("no table was found. It needs a header, a date and at least one more column."))
    if dates.readings(found[1][0]):
        raise InputError(grid.at(found[0]).says("this looks like data. Add a header above it that names the columns."))
    return found
