"""Finds the header of a history, and what its columns hold."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from itertools import islice, pairwise, zip_longest
from statistics import mode
from typing import NamedTuple

from lotloop.errors import InputError, listed, quoted, suggestion
from lotloop.files.sheets import dates, numbers
from lotloop.files.sheets.calendar_words import unit_in
from lotloop.files.sheets.grid import Grid, as_text, key_of
from lotloop.files.sheets.totals import mentions_total
from lotloop_simulator.scenario.schema import Columns

USUAL_TITLES = {
    "date": r".*(date|datum|fecha).*|day|week|month|period[eo]?|time(stamp)?|tag|ds",
    "item": r"(item|sku|product|material|article|artikel|part|stock|produkt|unique)_?(code|id|no|nr|number|nummer)?\.?",
    "quantity": r"(sum_of_|summe_von_)?((order(ed)?|sales|sold)?_?(quantity|qty|units|demand|menge|volume|pieces)"
    r"_?(ordered|sold)?|sales|y)",
}
FACT_TITLES = {
    "description": r".*(description|bezeichnung|designation|descripci[oó]n|omschrijving)|desc\.?"
    r"|(item|sku|product|material|article|artikel|part)_?(name|text|desc)",
    "unit": r"(base_|sales_)?(unit|uom|unit_of_measure|einheit|mengeneinheit|me|unit[eé])",
    "currency": r"currency(_?code)?|curr\.?|w[aä]e?hrung|devise|moneda",
}
YEAR = re.compile(r"(19|20)\d\d")
SAMPLE = 200  # rows


class Layout(NamedTuple):
    """Order lines have all three columns. A table has a date column and one for each item, or the other way round.

    In the compact form of a pivot table, one column holds both the dates and the items.
    """

    row: int
    titles: list[str]
    date: int | None
    item: int | None = None
    quantity: int | None = None
    across: tuple[int, ...] = ()  # the columns whose titles are dates
    rest_of_date: tuple[int, ...] = ()  # the month and the year, where they have columns of their own
    said_once: tuple[int, ...] = ()  # where an empty cell repeats the one above, as in a pivot table
    top: int = 0  # the first row of a header of two

    @property
    def labels(self) -> tuple[int, ...]:
        """The columns that say what a row's figures are for."""
        return tuple(column for column in (self.date, *self.rest_of_date, self.item) if column is not None)

    @property
    def figures(self) -> tuple[int, ...]:
        if self.quantity is not None:
            return (self.quantity,)
        return self.across or tuple(k for k, title in enumerate(self.titles) if title and k not in self.labels)

    @property
    def facts(self) -> dict[str, int]:
        """The columns that say more of a row's item."""
        spare = [k for k in range(len(self.titles)) if k not in (*self.labels, *self.figures) and self.item is not None]
        found = (
            (fact, k)
            for k in reversed(spare)
            for fact in FACT_TITLES
            if re.fullmatch(FACT_TITLES[fact], key_of(self.titles[k]))
        )
        return dict(found)

    def described(self) -> dict[str, str]:
        found = {"date": self.date, "item": self.item, "quantity": self.quantity}
        return {
            role: self.titles[column] for role, column in found.items() if column is not None and self.titles[column]
        }


def find_layout(grid: Grid, columns: Columns, names: Collection[str] | None) -> Layout:
    table = _Table(grid, {role: title for role, title in columns.model_dump().items() if title})
    layout = table.layout({name.casefold() for name in names or ()})
    last = max(k for k in range(len(table.titles)) if k < min(layout.figures, default=0) or not k)
    return layout._replace(said_once=tuple(k for k in layout.labels if k < last and table.is_said_once(k)))


def is_plainly_dated(text: str) -> bool:
    """And is no number, which might be a quantity or an item's code."""
    return not numbers.readings(text) and bool(dates.readings(text))


class _Table:
    def __init__(self, grid: Grid, given: dict[str, str]) -> None:
        self.grid, self.given = grid, given
        self.row, self.titles = _header(grid, set(map(key_of, given.values())))
        self.top = self.row
        if two_rows := _dates_under_years(grid, self.row):
            self.top, self.row, self.titles = two_rows
        elif dates.readings(self.titles[0]):
            hint = "Add a header above it that names the columns."
            raise InputError(grid.at(self.row).says(f"this looks like data. {hint}"))
        self.sample = [list(map(as_text, cells)) for _, cells in islice(grid.body(self.row, self.titles, []), SAMPLE)]
        self.columns = range(len(self.titles))

    def layout(self, names: set[str]) -> Layout:
        titles, given = self.titles, self.given
        base = Layout(self.row, titles, None, top=self.top)
        is_wide = not given.keys() - {"date"} and any(title.casefold() in names for title in titles)
        if not is_wide and "date" not in given and (across := self._dates_across()):
            return base._replace(item=self._find("item", self._titled("item")) or 0, across=across)
        if not is_wide and self._is_compact():
            return base._replace(date=0, item=0, quantity=1)
        date = self._find("date", self._dates_down())
        if date is None:
            what = "neither a column nor the header holds dates. Write them like 2026-03-31, 2026-W14 or March 2026."
            raise InputError(self.grid.at(self.row).says(what))
        base = base._replace(date=date, rest_of_date=self._rest_of_date(date))
        item, quantity = (None if is_wide else self._find(role, self._titled(role)) for role in ("item", "quantity"))
        if item is None and quantity is None:
            return base
        if item is None or quantity is None:
            spare = [k for k in self.columns if titles[k] and k not in (*base.labels, item, quantity)]
            raise self._which("item" if item is None else "quantity", spare)
        if len({date, item, quantity}) < 3:
            where = self.grid.at(self.row, item if item in (date, quantity) else date)
            raise InputError(
                where.says("this column is taken for two of date, item and quantity. Set history.columns.")
            )
        return base._replace(item=item, quantity=quantity)

    def is_said_once(self, column: int) -> bool:
        texts = [cells[column] for cells in self.sample]
        gaps = texts.count("")
        return gaps > max(1, len(texts) / 5) and bool(texts[0]) and not any(a and a == b for a, b in pairwise(texts))

    def _holds(self, column: int, fits: Callable[[str], object]) -> bool:
        texts = [text for cells in self.sample[:30] if (text := cells[column]) and not mentions_total(text)]
        return sum(bool(fits(text)) for text in texts) > len(texts) / 2

    def _titled(self, role: str) -> list[int]:
        return [k for k in self.columns if re.fullmatch(USUAL_TITLES[role], key_of(self.titles[k]))]

    def _named_by_unit(self, unit: str) -> list[int]:
        return [k for k in self.columns if unit_in(self.titles[k]) == unit and self._holds(k, dates.is_dated)]

    def _surely_dated(self) -> list[int]:
        """Days before weeks before months, since an export often has all three."""
        plain = [k for k in self.columns if self._holds(k, is_plainly_dated)]
        days = [k for k in plain if self._holds(k, lambda text: dates.readings(text).keys() & dates.ORDERS)]
        titled = [k for k in self._titled("date") if self._holds(k, dates.is_dated)]
        whole = [k for k in titled if self._holds(k, dates.readings)]
        by_unit = (self._named_by_unit(unit) for unit in ("days", "weeks", "months"))
        return days or plain or whole or next(filter(None, by_unit), titled)

    def _dates_down(self) -> list[int]:
        if "date" in self.given:
            return []
        untitled = [k for k in self.columns if k not in (*self._titled("item"), *self._titled("quantity"))]
        return (
            self._surely_dated()
            or self._titled("date")
            or [k for k in untitled if self._holds(k, lambda text: dates.is_dated(text) and not numbers.readings(text))]
            or [k for k in untitled[:1] if self._holds(k, dates.readings)]
        )

    def _dates_across(self) -> tuple[int, ...]:
        across = [k for k in self.columns if is_plainly_dated(self.titles[k])]
        if len(across) < 2 and not self._surely_dated():
            across = [k for k in self.columns[1:] if dates.is_dated(self.titles[k])]
        return tuple(across) if len(across) > 1 else ()

    def _rest_of_date(self, date: int) -> tuple[int, ...]:
        years = [k for k in self.columns if unit_in(self.titles[k]) == "years" and self._holds(k, YEAR.fullmatch)]
        if not years or not self._holds(date, dates.lacks_year):
            return ()
        is_day_alone = unit_in(self.titles[date]) == "days" and self._holds(date, str.isdigit)
        return (*(self._named_by_unit("months")[:1] if is_day_alone else ()), years[0])

    def _is_compact(self) -> bool:
        kinds = {dates.is_dated(cells[0]) and not numbers.readings(cells[0]) for cells in self.sample[:2]}
        return len(self.titles) == len(kinds) == 2 and 0 not in self._titled("date")

    def _find(self, role: str, likely: list[int]) -> int | None:
        titles = self.titles
        if role in self.given:
            likely = [k for k in self.columns if key_of(titles[k]) == key_of(self.given[role])]
            if not likely:
                hint = suggestion(self.given[role], filter(None, titles))
                raise InputError(self.grid.at(self.row).says(f"no column is called {quoted(self.given[role])}.{hint}"))
        found = [k for k in likely if key_of(titles[k]) == role] or likely
        if len(found) > 1 == len({key_of(titles[k]) for k in found}):
            where = self.grid.at(self.row, found[1])
            raise InputError(where.says(f"{quoted(titles[found[0]])} is repeated. Rename one."))
        if len(found) > 1:
            raise self._which(role, found)
        return found[0] if found else None

    def _which(self, role: str, columns: list[int]) -> InputError:
        among = listed((quoted(self.titles[k]) for k in columns), 12, "or")
        what = f"which column holds the {role}: {among}? Set history.columns.{role}."
        if not columns:
            what = f"there is no column for the {role}. Add one"
            what += ", or put the item's name above its quantities." if role == "item" else "."
        return InputError(self.grid.at(self.row).says(what))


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
    row, texts = found
    is_data = any(map(numbers.readings, texts)) and not any(
        re.fullmatch("|".join(USUAL_TITLES.values()), key_of(text)) for text in texts
    )
    if is_data and row > 1 and sum(map(bool, above := filled[row - 2])) > max(2, widest / 2):
        return row - 1, [*above, *[""] * len(texts)][: len(texts)]  # some of its columns have no title
    return found


def _dates_under_years(grid: Grid, header: int) -> tuple[int, int, list[str]] | None:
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
