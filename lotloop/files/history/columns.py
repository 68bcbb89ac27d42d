"""Works out what the columns of a history hold, from their titles and their values."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from itertools import pairwise

from lotloop.errors import InputError, quoted
from lotloop.files.exports import usual_titles
from lotloop.files.exports.export import Export
from lotloop.files.exports.names import Names
from lotloop.files.exports.titles import columns_called, usual_columns
from lotloop.files.exports.units import unit_column
from lotloop.files.history.header import YEAR, dates_under_years, find_header
from lotloop.files.history.layout import USUAL_TITLES, Layout
from lotloop.files.sheets import dates, numbers
from lotloop.files.sheets.calendar_words import unit_in
from lotloop.files.sheets.dates import is_plainly_dated
from lotloop.files.sheets.grid import UNCALCULATED, key_of
from lotloop.files.sheets.totals import mentions_total
from lotloop_simulator.scenario.sources import HistorySpec

ERP_TITLES = {"item": usual_titles.ITEM, "quantity": usual_titles.SOLD}
LINE_NUMBER = re.compile(r"0*\d{0,3}0|0*\d\d?")


def find_layout(export: Export, spec: HistorySpec, names: Collection[str] | None, has_sites: bool) -> Layout:
    """Return what the columns hold. `names` are the items that are looked for, if any are known."""
    table = _Table(export, spec, names or ())
    if has_sites and (site := columns_called("site", table.titles)):
        table.given.setdefault("site", site[0])
    layout = table.with_further_columns(table.layout())
    last = max(k for k in range(len(table.titles)) if k < min(layout.figures, default=0) or not k)
    return layout._replace(said_once=tuple(k for k in layout.labels if k < last and table.is_said_once(k)))


class _Table:
    def __init__(self, export: Export, spec: HistorySpec, names: Collection[str]) -> None:
        given = spec.columns.model_dump(exclude_none=True)
        self.spec = spec
        self.export = export
        self.grid = grid = export.grid
        self.names = names
        self.row, self.titles = find_header(grid, given.values())
        self.top = self.row
        if two_rows := dates_under_years(grid, self.row):
            self.top, self.row, self.titles = two_rows
        elif dates.readings(self.titles[0]):
            hint = "Add a header above it that names the columns."
            raise InputError(grid.at(self.row).says(f"this looks like data. {hint}"))
        self.sample = grid.sample(self.row, self.titles)
        self.given = {role: export.column(self.row, self.titles, title) for role, title in given.items()}
        self.columns = range(len(self.titles))

    def layout(self) -> Layout:
        titles, given = self.titles, self.given
        base = Layout(self.row, titles, None, top=self.top, site=given.get("site"))
        names = {name.casefold() for name in self.names}
        is_wide = not given.keys() - {"date", "site"} and any(title.casefold() in names for title in titles)
        if not is_wide and "date" not in given and (across := self._dates_across()):
            item = self._item(across)
            return base._replace(item=int(base.site == 0) if item is None else item, across=across)
        if not is_wide and self._is_compact():
            return base._replace(date=0, item=0, quantity=1)
        date = self._find("date", self._likeliest_dates(self._dates_down()))
        if date is None:
            what = "neither a column nor the header holds dates. Write them like 2026-03-31, 2026-W14 or March 2026."
            raise InputError(self.grid.at(self.row).says(what))
        base = base._replace(date=date, rest_of_date=self._rest_of_date(date))
        if is_wide:
            return base
        quantity = self._find("quantity", self._likeliest("quantity"))
        item = self._item(base.labels, is_of_lines=quantity is not None)
        if item is None and quantity is None and not self._are_order_lines(base):
            return base
        if item is None or quantity is None:
            spare = [k for k in self.columns if titles[k] and k not in (*base.labels, item, quantity)]
            role = "item" if item is None else "quantity"
            raise self._which(role, self._plausible(role, spare))
        if len({date, item, quantity}) < 3:
            where = self.grid.at(self.row, item if item in (date, quantity) else date)
            raise InputError(
                where.says("this column is taken for two of date, item and quantity. Set history.columns.")
            )
        return base._replace(item=item, quantity=quantity)

    def with_further_columns(self, layout: Layout) -> Layout:
        """With the unit and the order date."""
        for role in (role for role in ("ordered", "customer") if role in self.given and layout.quantity is None):
            what = f"history.columns.{role} needs a row for each order line, with a date, an item and a quantity."
            raise InputError(self.grid.at(self.row).says(f"{what} Leave it out."))
        unit = self.given.get("unit")
        if unit is None and layout.item is not None:
            quantity = "" if layout.quantity is None else self.titles[layout.quantity]
            unit = unit_column(self.titles, self.sample, quantity, (*layout.labels, *layout.figures))
        return layout._replace(unit=unit, ordered=self.given.get("ordered"), customer=self.given.get("customer"))

    def _item(self, taken: Collection[int], is_of_lines: bool = False) -> int | None:
        """By the items that it names, or else by its title."""
        if "item" in self.given:
            return self.given["item"]
        titled = usual_columns(usual_titles.ITEM, self.titles) + self._titled("item")
        numbered = usual_columns(usual_titles.NUMBER, self.titles) if is_of_lines else []
        worded = [k for k in self.columns if is_of_lines and k not in taken and not self._holds(k, numbers.readings)]
        named = Names(self.names).column(titled + numbered + worded, self.sample)
        if named is not None and self.titles.count(self.titles[named]) == 1:
            return named
        return self._find("item", self._likeliest("item") or numbered)

    def _plausible(self, role: str, columns: list[int]) -> list[int]:
        """The columns to ask about, the likeliest first."""
        figures = [k for k in columns if self._holds(k, numbers.readings)]
        if role == "item":
            return sorted(columns, key=figures.__contains__)
        return sorted(figures or columns, key=lambda k: not re.search("quant|qty|menge", self.titles[k], re.I))

    def _are_order_lines(self, layout: Layout) -> bool:
        """In a table of items by dates, each other column holds figures and each date has one row."""
        assert layout.date is not None
        filters = (*self.spec.only, *self.spec.excluded)
        filtered = {column for title in filters for column in columns_called(title, self.titles)}
        if any(self._holds(k, _is_word) for k in layout.figures if k not in filtered):
            return True
        stamps = [tuple(cells[k] for k in layout.labels) for cells in self.sample]
        may_repeat = filtered or layout.site is not None or self.spec.repeats == "add"
        return not may_repeat and len(layout.figures) > 1 and 5 < len(stamps) >= 2 * len(set(stamps))

    def _likeliest(self, role: str) -> list[int]:
        """An ERP's usual title before any that only looks right. In SAP, "Item" numbers the lines beside "Material"."""
        usual = usual_columns(ERP_TITLES[role], self.titles)
        ours = [k for k in usual if key_of(self.titles[k]) == role]
        if ours and not (role == "item" and len(usual) > 1 and self._holds(ours[0], LINE_NUMBER.fullmatch)):
            return ours
        if not usual:
            return self._titled(role)
        usual = [k for k in usual if k not in ours]
        return [k for k in usual if key_of(self.titles[k]) == key_of(self.titles[usual[0]])]

    def _likeliest_dates(self, columns: list[int]) -> list[int]:
        """Between an order's date and its delivery's, only the user can choose."""
        columns = [k for k in columns if k not in (self.given.get("ordered"), self.given.get("customer"))]
        posted = [k for k in usual_columns(usual_titles.POSTING_DATE, self.titles) if k in columns]
        clerical = usual_columns(usual_titles.CLERICAL_DATE, self.titles)
        ours = [k for k in columns if key_of(self.titles[k]) == "date"]
        return ours or posted or [k for k in columns if k not in clerical] or columns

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
            return self.given[role]
        found = [k for k in likely if key_of(titles[k]) == role] or likely
        if len(found) > 1 == len({key_of(titles[k]) for k in found}):
            where = self.grid.at(self.row, found[1])
            raise InputError(where.says(f"{quoted(titles[found[0]])} is repeated. Rename one."))
        if len(found) > 1:
            raise self._which(role, found)
        return found[0] if found else None

    def _which(self, role: str, columns: list[int]) -> InputError:
        what = self.export.which(role, (self.titles[k] for k in columns))
        if not columns:
            what = f"there is no column for the {role}. Add one"
            what += ", or put the item's name above its quantities." if role == "item" else "."
        return InputError(self.grid.at(self.row).says(what))


def _is_word(text: str) -> bool:
    return any(map(str.isalpha, text)) and not numbers.readings(numbers.split_unit(text)[0]) and text != UNCALCULATED
