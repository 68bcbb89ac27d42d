"""The cells of a history, still as text. Each distinct one is parsed once, which keeps a million lines quick."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from operator import itemgetter

from lotloop.errors import InputError, Where, quoted
from lotloop.files.exports import doubts
from lotloop.files.exports.export import Export
from lotloop.files.exports.units import Use
from lotloop.files.history.items import Items
from lotloop.files.history.layout import Layout
from lotloop.files.history.rows import Rows
from lotloop.files.sheets import dates, numbers
from lotloop.files.sheets.grid import NOT_CALCULATED, UNCALCULATED, Cell, as_text
from lotloop.files.sheets.totals import says_total
from lotloop_simulator.scenario.sites import name_at
from lotloop_simulator.scenario.sources import HistorySpec

DASHES = ("-", "–", "—")
BLANK = "0"
Stamp = Cell | tuple[Cell, Cell, str]  # the date of a figure, or that with its order's date and its customer, or ""


@dataclass
class Figures:
    """Those of one item in one unit."""

    item: str
    unit: str
    cells: dict[Stamp, list[Cell]] = field(default_factory=lambda: defaultdict(list))
    first_use: Use | None = None  # with a figure other than zero


class Entries:
    """Reads the rows of a history in any of its layouts."""

    def __init__(self, export: Export, layout: Layout, spec: HistorySpec, items: Items) -> None:
        names = items.labels
        self.export = export
        self.layout = layout
        self.dates: dict[Cell, Where] = {}
        self.order_dates: dict[Cell, Where] = {}
        self.quantities: dict[Cell, Where] = {}
        self.found: dict[tuple[str, str], Figures] = {}  # by item and unit
        self.items = items
        self._may_repeat = spec.repeats == "add"
        self._said: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)  # by item and fact, in some of its rows
        self._figures: dict[Cell, tuple[Cell, str | None]] = {}  # each cell's number and unit
        self._bare: dict[Cell, Cell] = {}  # one copy of each cell that is a number and nothing more
        self._blanks = 0
        self._fact_columns = layout.facts if names is None else {}
        self._rows = Rows(export, layout, set(names or ()))
        self._statuses: dict[int, set[str]] = {column: set() for column in self._rows.statuses}
        if layout.date is None:
            self._items_in_rows()
        elif layout.item is None:
            self._items_in_columns()
        else:
            self._order_lines()
        self._account()

    def _account(self) -> None:
        export, layout = self.export, self.layout
        for column, values in self._statuses.items():
            if doubts.is_ledger(layout.titles[column], values):
                question = doubts.ledger_question(export, layout.titles[column], values)
                raise InputError(export.grid.at(layout.row, column).says(question))
        doubts.tell_of(export, layout.row, layout.titles, self._statuses)
        self._rows.account(self._fact_columns.values())
        export.notices.extend(map(export.grid.where.says, self.items.remarks()))
        if self._blanks:
            export.notices.append(
                export.grid.where.says(f"empty cells and dashes ({self._blanks:,}) count as no demand.")
            )

    def _order_lines(self) -> None:
        rows, layout = self._rows, self.layout
        quantity = layout.quantity
        assert rows.item is not None and quantity is not None
        when_of = self._when_reader()
        label_of = itemgetter(rows.item, *rows.statuses, *(k for k in (layout.unit, layout.site) if k is not None))
        stamps: dict[Hashable, Stamp] = {}
        by_label: dict[Hashable, Figures | None] = {}
        bare = self._bare
        for row, cells in rows:
            try:
                stamp = stamps[when_of(cells)]
                figures = by_label[label_of(cells)]
            except KeyError:
                if not rows.holds_demand(row, cells):
                    continue
                stamp = stamps[when_of(cells)] = self._stamp(row, cells)
                figures = by_label[label_of(cells)] = self._figures_of(row, cells)
            if figures is None:
                continue
            figure = bare.get(cells[quantity])
            if figure is not None and figures.first_use:
                figures.cells[stamp].append(figure)
            else:
                self._add(figures, stamp, cells[quantity], row, quantity)

    def _when_reader(self) -> Callable[[Sequence[Cell]], Hashable]:
        """What tells a row's dates from another's. The text up to the hour is enough, and is quick to cut."""
        date, ordered = self.layout.date, self.layout.ordered
        assert date is not None

        def up_to_the_hour(cells: Sequence[Cell], column: int = date) -> Cell:
            cell = cells[column]
            return cell.partition(":")[0] if isinstance(cell, str) else dates.without_time(cell)

        day_of = self._rows.date_of if self.layout.rest_of_date else up_to_the_hour
        when_of = day_of if ordered is None else lambda cells: (day_of(cells), up_to_the_hour(cells, ordered))
        customer = self.layout.customer
        return when_of if customer is None else lambda cells: (when_of(cells), cells[customer])

    def _items_in_columns(self) -> None:
        rows, layout = self._rows, self.layout
        assert layout.date is not None
        seen_names: dict[Cell, Where] = {}
        seen_dates: dict[Cell, Where] = {}
        columns = {}
        for column in (column for column in layout.figures if column not in rows.further):
            title, where = layout.titles[column], rows.at(layout.row, column)
            if says_total(title) and title not in rows.names:
                self.export.notices.append(where.says(f"{quoted(title)} is left out as a total."))
            elif name := self._item(title, layout.row, column):
                columns[column] = name
                self._once(seen_names, title, where)
        for row, cells in rows:
            if rows.holds_demand(row, cells):
                stamp = self._day(row, cells)
                day = stamp if layout.rest_of_date else cells[layout.date]
                site = self._site(cells)
                self._once(seen_dates, name_at(as_text(day), site), rows.at(row, layout.date))
                for column, item in columns.items():
                    if name := self.items.at_site(item, site, rows.at(row, column)) if self.items.has_sites else item:
                        self._add(self._in_unit(name, ""), stamp, cells[column], row, column)

    def _items_in_rows(self) -> None:
        rows, layout = self._rows, self.layout
        assert layout.item is not None
        seen_names: dict[Cell, Where] = {}
        seen_dates: dict[Cell, Where] = {}
        titles = [layout.titles[column] for column in layout.across]
        days = dict(zip(layout.across, rows.with_years(titles, [""] * len(titles))))
        for column, day in days.items():
            self.dates.setdefault(day, rows.at(layout.row, column))
            self._once(seen_dates, day, rows.at(layout.row, column))
        for row, cells in rows:
            if rows.holds_demand(row, cells) and (figures := self._figures_of(row, cells)):
                label = name_at(as_text(cells[layout.item]), self._site(cells))
                self._once(seen_names, label, rows.at(row, layout.item))
                for column, day in days.items():
                    self._add(figures, day, cells[column], row, column)

    def _site(self, cells: Sequence[Cell]) -> str:
        return "" if self.layout.site is None else as_text(cells[self.layout.site])

    def _day(self, row: int, cells: Sequence[Cell]) -> Cell:
        assert self.layout.date is not None
        day = self._rows.date_of(cells)
        if day not in self.dates:
            self.dates[day] = self._rows.at(row, self.layout.date)
        return day

    def _stamp(self, row: int, cells: Sequence[Cell]) -> Stamp:
        layout = self.layout
        day = self._day(row, cells)
        customer = "" if layout.customer is None else as_text(cells[layout.customer])
        if layout.ordered is None or not as_text(cells[layout.ordered]):
            return (day, "", customer) if customer else day
        ordered = dates.without_time(cells[layout.ordered])
        if ordered not in self.order_dates:
            self.order_dates[ordered] = self._rows.at(row, layout.ordered)
        return day, ordered, customer

    def _figures_of(self, row: int, cells: Sequence[Cell]) -> Figures | None:
        """Those to which the row belongs, unless its item is not asked for."""
        assert self._rows.item is not None
        name = self._item(as_text(cells[self._rows.item]), row, self._rows.item)
        name = self.items.at_site(name, self._site(cells), self._rows.at(row, self._rows.item))
        if not name:
            return None
        for column, values in self._statuses.items():
            values.add(as_text(cells[column]))
        for fact, column in self._fact_columns.items():
            if (text := " ".join(as_text(cells[column]).split())) and text.isprintable():
                self._said[name, fact][text[:200]] += 1
        return self._in_unit(name, "" if self.layout.unit is None else as_text(cells[self.layout.unit]))

    def _item(self, label: str, row: int, column: int) -> str:
        if label == UNCALCULATED:
            self.export.problems.append(self._rows.at(row, column).says(NOT_CALCULATED))
        return self.items.name(label)

    def _in_unit(self, item: str, unit: str) -> Figures:
        if (item, unit) not in self.found:
            self.found[item, unit] = Figures(item, unit)
        return self.found[item, unit]

    @property
    def facts(self) -> dict[str, dict[str, str]]:
        """What most rows say of each item, since some hold a remark in the place of its description."""
        found: dict[str, dict[str, str]] = defaultdict(dict)
        for (name, fact), texts in self._said.items():
            found[name][fact] = texts.most_common(1)[0][0]
        return dict(found)

    @property
    def uses(self) -> list[Use]:
        """The units in which each item is counted. An empty cell in a column of units is none."""
        uses = [figures.first_use for figures in self.found.values() if figures.first_use]
        return sorted((use for use in uses if use.unit or self.layout.unit is None), key=lambda use: use.where.row or 0)

    def _add(self, figures: Figures, stamp: Stamp, cell: Cell, row: int, column: int) -> None:
        if cell not in self._figures:
            self._figures[cell] = self._figure(cell, row, column)
        figure, unit = self._figures[cell]
        if unit:
            figures = self._in_unit(figures.item, unit)
        if unit is None and figure != cell and figure == BLANK:
            self._blanks += 1
        if unit is not None and not figures.first_use:
            written = figures.unit if figures.unit and not unit else as_text(cell)
            figures.first_use = Use(figures.item, figures.unit, written, self._rows.at(row, column))
        figures.cells[stamp].append(figure)

    def _figure(self, cell: Cell, row: int, column: int) -> tuple[Cell, str | None]:
        """No unit goes with no demand, nor with what is no number."""
        text, unit = numbers.split_unit(as_text(cell))
        is_blank = text.strip("$€£¥ ") in DASHES or (not text and self.layout.quantity is None)
        figure = BLANK if is_blank else text if unit else cell
        self.quantities.setdefault(figure, self._rows.at(row, column))
        if figure is cell:
            self._bare[cell] = cell
        return figure, unit if any(numbers.readings(text).values()) else None

    def _once(self, seen: dict[Cell, Where], cell: Cell, where: Where) -> None:
        if (first := seen.setdefault(as_text(cell), where)) != where and not self._may_repeat:
            other = f"row {first.row}" if first.row != where.row else f"column {first.column}"
            hint = "Keep one, or set history.repeats to add."
            self.export.problems.append(where.says(f"{quoted(as_text(cell))} is in {other} too. {hint}"))
