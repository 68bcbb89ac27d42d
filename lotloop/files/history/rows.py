"""The rows of a history that hold demand, with pivot tables unfolded and sums left out."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache

from lotloop.errors import Where, listed, quoted
from lotloop.files.exports.date_columns import not_a_date
from lotloop.files.exports.doubts import doubtful_columns
from lotloop.files.exports.export import Export
from lotloop.files.exports.first_lines import FirstLines
from lotloop.files.exports.selection import Selection
from lotloop.files.history.layout import Layout
from lotloop.files.history.sums import summing_rows
from lotloop.files.history.years import with_years
from lotloop.files.sheets import dates, numbers
from lotloop.files.sheets.grid import Cell, Row, as_text
from lotloop.files.sheets.totals import mentions_total, says_total

LONGER_PERIOD = re.compile(r"(?i)\b(q[1-4]|qtr|quart\w+|h[12]|ytd|fy\W?\d+)\b|^\d{4}(q[1-4])?$")


class Rows:
    """They can be read once. `account` then tells of those that were left out."""

    def __init__(self, export: Export, layout: Layout, names: Collection[str]) -> None:
        self.export = export
        self.grid = export.grid
        self.problems = export.problems
        self.notices = export.notices
        self.layout = layout
        self.names = names
        self.selection = Selection(export, layout.row, layout.titles)
        self.sample = self.grid.sample(layout.row, layout.titles)
        further = layout.unit, layout.ordered, layout.site, layout.customer
        self.further = {column for column in further if column is not None}
        self.further |= self.selection.columns
        read = {*layout.labels, *layout.figures, *self.further}
        self.statuses = doubtful_columns(layout.titles, self.sample, read)  # and types of movement
        self.totals: list[int] = []
        self.doubtful: dict[int, str] = {}  # each is a sum, a remark, or else has this fault
        self.is_dated = cache(dates.is_dated)
        # A compact pivot table is unfolded into order lines, with the items in a further column.
        self.is_compact = layout.date is not None and layout.date == layout.item
        self.item = len(layout.titles) if self.is_compact else layout.item

    def __iter__(self) -> Iterator[Row]:
        layout = self.layout
        rows: Iterable[Row] = self.grid.body(layout.row, layout.titles, self.problems, self.notices)
        if self.is_compact:
            rows = self._unfolded(rows)
        elif layout.quantity is not None and layout.said_once in ((), (layout.date,)):
            rows = self._under_their_heads(rows)
        elif layout.said_once:
            rows = self._filled(rows)
        rows = self.selection.of(rows)
        if self.export.spec.year and layout.date is not None and not layout.rest_of_date:
            rows = self._dated(list(rows), layout.date)
        return iter(rows)

    def with_years(self, labels: Sequence[str], items: Sequence[str]) -> Sequence[str]:
        """The labels as they are, unless they lack a year and run on for more than one."""
        year = self.export.spec.year
        dated = with_years(labels, items, year) if year else None
        if dated:
            what = f"the dates have no year and come round again, so they are read in their order, from {year}"
            self.notices.append(self.grid.where.says(f"{what} on. If they are all of one year, sort them by date."))
        return dated or labels

    def _dated(self, rows: list[Row], column: int) -> Iterator[Row]:
        labels = [as_text(cells[column]) for _, cells in rows]
        items = ["" if self.item is None else as_text(cells[self.item]) for _, cells in rows]
        for (number, cells), label in zip(rows, self.with_years(labels, items)):
            yield number, [*cells[:column], label, *cells[column + 1 :]]

    def _under_their_heads(self, rows: Iterable[Row]) -> Iterator[Row]:
        layout = self.layout
        assert layout.date is not None and layout.item is not None and layout.quantity is not None
        own = (layout.item, layout.quantity)
        heads = FirstLines(layout.titles, self.sample, layout.date, own, is_sure=bool(layout.said_once))
        wanted = {*layout.labels, *self.further, *self.statuses} - {layout.unit}
        return heads.filled(rows, [column for column in wanted if column is not None], self.export)

    def at(self, row: int, column: int) -> Where:
        column = column if column < len(self.layout.titles) else 0
        return self.grid.at(row, column, self.layout.titles[column] if row != self.layout.row else "")

    def date_of(self, cells: Sequence[Cell]) -> Cell:
        assert self.layout.date is not None
        if self.layout.rest_of_date:
            return ".".join(as_text(cells[column]) for column in (self.layout.date, *self.layout.rest_of_date))
        return dates.without_time(cells[self.layout.date])

    def holds_demand(self, row: int, cells: Sequence[Cell]) -> bool:
        """A row that does not is noted, for `account` to tell of."""
        layout, fault = self.layout, None
        labels = {k: as_text(cells[k]) for k in (*layout.labels, self.item) if k is not None}
        if empty := [column for column, text in labels.items() if not text]:
            fault = self.at(row, empty[0]).says("this cell is empty. Fill it in.")
        elif layout.date is not None and not self.is_dated(self.date_of(cells)):
            fault = self.at(row, layout.date).says(not_a_date(self.date_of(cells)))
        texts = [text for text in (map(as_text, cells) if fault else labels.values()) if text not in self.names]
        if any(map(mentions_total if fault else says_total, texts)):
            self.totals.append(row)
            return False
        if fault:
            self.doubtful[row] = fault
        return not fault

    def account(self, also_read: Collection[int]) -> None:
        """Tells of every row and column that was not read."""
        sums, remarks = summing_rows(self.grid, self.layout, self.doubtful, self.totals) if self.doubtful else ([], [])
        left_out = {*sums, *remarks}
        self.problems += (fault for row, fault in self.doubtful.items() if row not in left_out)
        above = []
        for number, cells in self.grid.rows():
            if number >= self.layout.top:
                break
            above += [number] if any(map(as_text, cells)) else []
        self._tell(above, "above the header")
        self._tell(sorted(self.totals + sums), "as totals")
        self._tell(remarks, "as they hold no figures")
        self._tell_of_columns(also_read)

    def _tell(self, rows: list[int], why: str) -> None:
        if rows:
            self.notices.append(self.grid.where.says(f"rows left out {why}: {listed(map(str, rows), 6)}."))

    def _tell_of_columns(self, also_read: Collection[int]) -> None:
        layout, unread = self.layout, []
        for column, title in enumerate(layout.titles):
            if column in (*layout.labels, *also_read, *self.further, *self.statuses) or column in layout.figures:
                continue
            is_among_dates = bool(layout.across) and layout.across[0] < column < layout.across[-1]
            if (
                is_among_dates
                and re.search(r"\d", title)
                and not (mentions_total(title) or LONGER_PERIOD.search(title))
            ):
                self.problems.append(self.at(layout.row, column).says(not_a_date(title)))
            elif title or any(as_text(cells[column]) for _, cells in self.grid.body(layout.row, layout.titles, [])):
                unread.append(quoted(title) if title else f"{self.at(layout.row, column).column} (which has no title)")
        if unread:
            self.notices.append(self.grid.where.says(f"columns that are not read: {listed(unread, 12)}."))

    def _filled(self, rows: Iterable[Row]) -> Iterator[Row]:
        columns, above = self.layout.said_once, dict[int, Cell]()
        inner = [k for k in range(min(self.layout.figures)) if k not in columns and k > min(columns)]
        which = listed(quoted(self.layout.titles[column]) for column in columns)
        self.notices.append(self.grid.where.says(f"an empty cell under {which} repeats the one above it."))
        for row, cells in rows:
            if any(as_text(cells[column]) for column in inner):  # or else it is a group's heading or its sum
                cells = [cell if as_text(cell) else above.get(column, cell) for column, cell in enumerate(cells)]
            above |= {column: cells[column] for column in columns if as_text(cells[column])}
            yield row, cells

    def _unfolded(self, rows: Iterable[Row]) -> Iterator[Row]:
        """Each heading is an item above its dates, or a date above its items."""
        heading, heading_row, are_headings_dates, is_bare = "", 0, None, False
        for row, (label, figure) in rows:
            text = as_text(label)
            is_date = self.is_dated(dates.without_time(label)) and not numbers.readings(text)
            are_headings_dates = is_date if are_headings_dates is None else are_headings_dates
            if says_total(text) or (heading in text and mentions_total(text.replace(heading, ""))):
                self.totals.append(row)
            elif is_date != are_headings_dates:
                is_bare = False
                yield row, [label, figure, heading] if is_date else [heading, figure, label]
            else:
                if is_bare:
                    hint = "Give the pivot table two levels, items and dates, or show it in tabular form."
                    self.problems.append(self.at(heading_row, 0).says(f"{quoted(heading)} heads no figures. {hint}"))
                heading, heading_row, is_bare = text, row, True
                self.totals += [row] if as_text(figure) else []
        if is_bare:
            self.totals += [heading_row] * (heading_row not in self.totals)
