"""The cells of a history, still as text. Each distinct one is parsed once, which keeps a million lines quick."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence

from lotloop.errors import Where, listed, quoted
from lotloop.files.history.layouts import Layout
from lotloop.files.history.rows import Rows
from lotloop.files.sheets import numbers
from lotloop.files.sheets.grid import Cell, Grid, as_text
from lotloop.files.sheets.totals import says_total
from lotloop_simulator.scenario.schema import HistorySpec

DASHES = ("-", "–", "—")
BLANK = "0"


class Entries:
    def __init__(
        self, grid: Grid, layout: Layout, spec: HistorySpec, names: Collection[str] | None, notices: list[str]
    ) -> None:
        self.grid, self.layout, self.spec, self.notices = grid, layout, spec, notices
        self.problems: list[str] = []
        self.dates: dict[Cell, Where] = {}
        self.quantities: dict[Cell, Where] = {}
        self.found: dict[str, dict[Cell, list[Cell]]] = defaultdict(lambda: defaultdict(list))
        self.others: set[str] = set()  # items that were not asked for
        self._said: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)  # by item and fact, in some of its rows
        self._names = None if names is None else set(names)
        self._spellings = {_folded(name): name for name in reversed(list(names or ()))}
        self._respelt: dict[str, str] = {}
        self._figures: dict[Cell, tuple[Cell, str | None]] = {}  # each cell's number and unit
        self._units: dict[tuple[str, str], tuple[Cell, Where]] = {}  # the first cell for each item and unit
        self._blanks, self._fact_columns = 0, layout.facts if names is None else {}
        self._rows = Rows(grid, layout, self._names or (), self.problems, notices)
        if layout.date is None:
            self._items_in_rows()
        elif layout.item is None:
            self._items_in_columns()
        else:
            self._order_lines()
        self._rows.account(self._fact_columns.values())
        self._check_units()
        notices += map(grid.where.says, self._remarks_on_names())
        if self._blanks:
            notices.append(grid.where.says(f"empty cells and dashes ({self._blanks:,}) count as no demand."))

    def _order_lines(self) -> None:
        rows, dates, items, quantities = self._rows, self.layout.date, self._rows.item, self.layout.quantity
        assert dates is not None and items is not None and quantities is not None
        days: dict[Cell, Cell] = {}  # by the text up to the hour, which saves most of the time in a long file
        names: dict[Cell, str] = {}
        is_split = bool(self.layout.rest_of_date)
        for row, cells in rows:
            stamp, label = rows.date_of(cells) if is_split else cells[dates], cells[items]
            hour = stamp[: stamp.find(":") + 1] or stamp if isinstance(stamp, str) else rows.date_of(cells)
            if hour not in days or label not in names:
                if not rows.holds_demand(row, cells):
                    continue
                days[hour], names[label] = self._date(rows.date_of(cells), row, dates), self._item(as_text(label))
                self._note_facts(names[label], cells)
            if name := names[label]:
                self._add(name, days[hour], cells[quantities], row, quantities)

    def _items_in_columns(self) -> None:
        rows, layout, seen_names, seen_dates = self._rows, self.layout, dict[Cell, Where](), dict[Cell, Where]()
        assert layout.date is not None
        columns = {}
        for column in layout.figures:
            title, where = layout.titles[column], rows.at(layout.row, column)
            if says_total(title) and title not in (self._names or ()):
                self.notices.append(where.says(f"{quoted(title)} is left out as a total."))
            elif name := self._item(title):
                columns[column] = name
                self._once(seen_names, title, where)
        for row, cells in rows:
            if rows.holds_demand(row, cells):
                day = self._date(rows.date_of(cells), row, layout.date)
                self._once(seen_dates, day if layout.rest_of_date else cells[layout.date], rows.at(row, layout.date))
                for column, name in columns.items():
                    self._add(name, day, cells[column], row, column)

    def _items_in_rows(self) -> None:
        rows, layout, seen_names, seen_dates = self._rows, self.layout, dict[Cell, Where](), dict[Cell, Where]()
        assert layout.item is not None
        days = {column: self._date(layout.titles[column], layout.row, column) for column in layout.across}
        for column, day in days.items():
            self._once(seen_dates, day, rows.at(layout.row, column))
        for row, cells in rows:
            if rows.holds_demand(row, cells) and (name := self._item(label := as_text(cells[layout.item]))):
                self._once(seen_names, label, rows.at(row, layout.item))
                self._note_facts(name, cells)
                for column, day in days.items():
                    self._add(name, day, cells[column], row, column)

    def _note_facts(self, name: str, cells: Sequence[Cell]) -> None:
        for fact, column in self._fact_columns.items() if name else ():
            if (text := " ".join(as_text(cells[column]).split())) and text.isprintable():
                self._said[name, fact][text[:200]] += 1

    @property
    def facts(self) -> dict[str, dict[str, str]]:
        """What most rows say of each item, since some hold a remark in the place of its description."""
        found: dict[str, dict[str, str]] = defaultdict(dict)
        for (name, fact), texts in self._said.items():
            found[name][fact] = texts.most_common(1)[0][0]
        return dict(found)

    def _date(self, day: Cell, row: int, column: int) -> Cell:
        if day not in self.dates:
            self.dates[day] = self._rows.at(row, column)
        return day

    def _item(self, label: str) -> str:
        """As the scenario spells it, or else as the file first does. Nothing, if it is not asked for."""
        if self._names is None:
            name = self._spellings.setdefault(_folded(label), label)
        else:
            name = label if label in self._names else self._spellings.get(_folded(label), "")
        if not name:
            self.others.add(label)
        elif name != label:
            self._respelt[label] = name
        return name

    def _add(self, name: str, day: Cell, cell: Cell, row: int, column: int) -> None:
        figure, unit = self._figures.get(cell) or self._figures.setdefault(cell, self._figure(cell, row, column))
        if unit is None:
            self._blanks += figure == BLANK != cell
        elif (name, unit) not in self._units:
            self._units[name, unit] = cell, self._rows.at(row, column)
        self.found[name][day].append(figure)

    def _figure(self, cell: Cell, row: int, column: int) -> tuple[Cell, str | None]:
        """No unit goes with no demand, nor with what is no number."""
        text, unit = numbers.split_unit(as_text(cell))
        is_blank = text.strip("$€£¥ ") in DASHES or (not text and self.layout.quantity is None)
        figure = BLANK if is_blank else text if unit else cell
        self.quantities.setdefault(figure, self._rows.at(row, column))
        return figure, unit.casefold().rstrip("s.") or unit if any(numbers.readings(text).values()) else None

    def _once(self, seen: dict[Cell, Where], cell: Cell, where: Where) -> None:
        if (first := seen.setdefault(as_text(cell), where)) != where and self.spec.repeats == "refuse":
            other = f"row {first.row}" if first.row != where.row else f"column {first.column}"
            hint = "Keep one, or set history.repeats to add."
            self.problems.append(where.says(f"{quoted(as_text(cell))} is in {other} too. {hint}"))

    def _check_units(self) -> None:
        firsts: dict[str, tuple[Cell, Where]] = {}
        for (name, _), (cell, where) in self._units.items():
            first, there = firsts.setdefault(name, (cell, where))
            if unit := numbers.split_unit(as_text(first))[1]:
                self._said[name, "unit"][unit] += 1
            if there != where:
                what = f"{name} is counted as {quoted(as_text(cell))} here, and as {quoted(as_text(first))} in row"
                self.problems.append(where.says(f"{what} {there.row}. Give each item in one unit."))
        if units := sorted({numbers.split_unit(as_text(cell))[1] for cell, _ in firsts.values()} - {""}):
            self.notices.append(self.grid.where.says(f"quantities are counted in {listed(units)}, as written."))

    def _remarks_on_names(self) -> Iterator[str]:
        if self._respelt:
            pairs = (f"{quoted(label)} as {quoted(name)}" for label, name in self._respelt.items())
            yield f"names that differ only in case or spacing are one item: {listed(pairs, 4)}."
        if self.others:
            yield f"items that the scenario does not list are ignored: {listed(sorted(self.others), 4)}."
        plain = {_plainly(name): name for name in self._names or ()}
        for other in sorted(other for other in self.others if _plainly(other) in plain):
            what = f"{quoted(other)} is ignored, though it looks like {quoted(plain[_plainly(other)])}"
            yield f"{what}. If they are one item, spell them alike."


def _folded(name: str) -> str:
    return "".join(name.split()).casefold()


def _plainly(name: str) -> str:
    return re.sub(r"\W", "", name).casefold().lstrip("0")
