"""Real demand, from order lines or from a table of items by dates, summed into periods."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date, timedelta
from pathlib import Path

from lotloop.errors import InputError, Where, listed, quoted, refuse
from lotloop.files.history_layouts import Layout, find_layout
from lotloop.files.sheets.dates import parse_dates, without_time
from lotloop.files.sheets.grid import Cell, Grid, as_text, is_totals, open_grid
from lotloop.files.sheets.numbers import parse_numbers
from lotloop_simulator import limits
from lotloop_simulator.scenario.history import History
from lotloop_simulator.scenario.schema import HistorySpec


def read_history(spec: HistorySpec, path: Path, names: Collection[str] | None) -> History:
    """The demand for the named items, or with None for all that the file has."""
    notices: list[str] = []
    grid = open_grid(path, notices, spec.sheet, spec.encoding, spec.delimiter, names or ())
    layout = find_layout(grid, spec.columns, names)
    reader = _Entries(grid, layout, spec, names)
    problems = reader.problems
    days = parse_dates(reader.dates, spec.dates, "history.dates", problems)
    values = parse_numbers(reader.quantities, grid, spec.decimal, "history.decimal", problems)
    if not reader.dates:
        problems.append(grid.where.says("there are no rows under the header."))
    refuse(problems)

    if reader.totals:
        notices.append(grid.at(reader.totals[0]).says("this looks like a totals row, and is left out."))
    if reader.others:
        others = sorted(reader.others)
        notices.append(grid.where.says(f"items that the scenario does not list are ignored: {listed(others, 4)}."))
    plain = {_plainly(name): name for name in names or ()}
    for other in sorted(other for other in reader.others if _plainly(other) in plain):
        what = f"{quoted(other)} is ignored, though it looks like {quoted(plain[_plainly(other)])}"
        notices.append(grid.where.says(f"{what}. If they are one item, spell them alike."))
    if reader.blanks:
        notices.append(grid.where.says(f"empty cells ({reader.blanks:,}) count as no demand."))
    (*starts, end), numbers = _periods(spec, set(days.values()), grid.where, notices)
    if len(starts) * len(reader.found) > limits.ITEM_PERIODS:
        what = f"{len(reader.found):,} items over {len(starts):,} periods pass the limit of {limits.ITEM_PERIODS:,}"
        raise InputError(grid.where.says(f"{what}. Use longer periods, or set history.start."))
    demand, netted = {}, 0
    for name in sorted(reader.found) if names is None else (name for name in names if name in reader.found):
        parts: list[list[float]] = [[] for _ in starts]
        for day, quantities in reader.found[name].items():
            if 0 <= (number := numbers[days[day]]) < len(starts):
                parts[number] += (values[quantity] for quantity in quantities)
        netted += sum(value < 0 for part in parts for value in part)
        # An exact sum, rounded, is the same whatever the order of the rows and the digits that a program saved.
        demand[name] = tuple(max(0.0, float(f"{math.fsum(part):.12g}")) for part in parts)
        if max(demand[name], default=0) > limits.FIGURE:
            raise InputError(grid.where.says(f"demand for {name} passes {limits.FIGURE:g}. Count in larger units."))
    if netted:
        notices.append(grid.where.says(f"{netted:,} returns are netted within their periods, down to zero."))
    dates = set(days.values())
    is_monthly = len({(day.year, day.month) for day in dates}) == len(dates) > 2
    return History(
        tuple(starts),
        end - timedelta(1),
        demand,
        tuple(sorted(reader.others)),
        tuple(notices),
        layout.described(),
        is_monthly,
    )


def _plainly(name: str) -> str:
    return re.sub(r"\W", "", name).casefold().lstrip("0")


class _Entries:
    """The cells of a history, still as text. Each distinct one is parsed once, which keeps a million lines quick."""

    def __init__(self, grid: Grid, layout: Layout, spec: HistorySpec, names: Collection[str] | None) -> None:
        self.grid, self.layout, self.names = grid, layout, None if names is None else set(names)
        self.refuses_repeats = spec.repeats == "refuse"
        self.dates: dict[Cell, Where] = {}
        self.quantities: dict[Cell, Where] = {}
        self.found: dict[str, dict[Cell, list[Cell]]] = defaultdict(lambda: defaultdict(list))
        self.others: set[str] = set()
        self.totals: list[int] = []
        self.blanks = 0
        self.problems: list[str] = []
        self._shared: dict[Cell, Cell] = {}
        if layout.date is None:
            self._items_in_rows()
        elif layout.item is None:
            self._items_in_columns()
        else:
            self._order_lines()

    def _at(self, row: int, column: int) -> Where:
        return self.grid.at(row, column, self.layout.titles[column])

    def _rows(self, *keys: int) -> Iterator[tuple[int, list[Cell]]]:
        """Rows that have their keys. A last row with figures and no keys at all is a sum."""
        keyless = None
        for row, cells in self.grid.body(self.layout.row, self.layout.titles, self.problems):
            if keyless:
                self.problems.append(self._at(keyless, keys[0]).says("this cell is empty. Fill it in."))
                keyless = None
            first, last = as_text(cells[keys[0]]), as_text(cells[keys[-1]])
            if not (first[:1].isdigit() and last) and is_totals(cells) and last not in (self.names or ()):
                self.totals.append(row)
            elif first and last:
                yield row, cells  # type: ignore[misc]
            elif first or last:
                self.problems.append(self._at(row, keys[bool(first)]).says("this cell is empty. Fill it in."))
            else:
                keyless = row
        self.totals += [keyless] if keyless else []

    def _date(self, cell: Cell, row: int, column: int) -> Cell:
        if (day := without_time(cell)) not in self.dates:
            self.dates[day] = self._at(row, column) if row != self.layout.row else self.grid.at(row, column)
        return day

    def _wanted(self, name: str) -> bool:
        if self.names is None or name in self.names:
            return True
        self.others.add(name)
        return False

    def _add(self, name: str, day: Cell, cell: Cell, row: int, column: int) -> None:
        if cell not in self.quantities:
            self.quantities[cell], self._shared[cell] = self._at(row, column), cell
        self.found[name][day].append(self._shared[cell])

    def _add_unless_blank(self, name: str, day: Cell, cell: Cell, row: int, column: int) -> None:
        is_blank = as_text(cell) in ("", "-", "–")
        self.blanks += is_blank
        self._add(name, day, 0.0 if is_blank else cell, row, column)

    def _once(self, seen: dict[Cell, Where], cell: Cell, where: Where) -> None:
        if (first := seen.setdefault(cell, where)) != where and self.refuses_repeats:
            other = f"row {first.row}" if first.row != where.row else f"column {first.column}"
            hint = "Keep one, or set history.repeats to add."
            self.problems.append(where.says(f"{quoted(as_text(cell))} is in {other} too. {hint}"))

    def _order_lines(self) -> None:
        dates, items, quantities = self.layout.date, self.layout.item, self.layout.quantity
        assert dates is not None and items is not None and quantities is not None
        days: dict[Cell, Cell] = {}  # by the text up to the hour, which saves most of the time in a long file
        for row, cells in self._rows(dates, items):
            stamp, name = cells[dates], as_text(cells[items])
            hour = stamp[: stamp.find(":") + 1] or stamp if isinstance(stamp, str) else stamp
            day = days.get(hour) or days.setdefault(hour, self._date(stamp, row, dates))
            if self._wanted(name):
                self._add(name, day, cells[quantities], row, quantities)

    def _items_in_columns(self) -> None:
        dates, titles = self.layout.date, self.layout.titles
        assert dates is not None
        spelt = {name.casefold(): name for name in self.names or () if name not in titles}
        columns, seen_names, seen_dates = {}, dict[Cell, Where](), dict[Cell, Where]()
        for column, title in enumerate(titles):
            name = title if title in (self.names or ()) else spelt.get(title.casefold(), title)
            is_sum = is_totals([title]) and name not in (self.names or ())
            if column != dates and title and not is_sum and self._wanted(name):
                columns[column] = name
                self._once(seen_names, name, self.grid.at(self.layout.row, column))
        for row, cells in self._rows(dates):
            day = self._date(cells[dates], row, dates)
            self._once(seen_dates, as_text(cells[dates]), self._at(row, dates))
            for column, name in columns.items():
                self._add_unless_blank(name, day, cells[column], row, column)

    def _items_in_rows(self) -> None:
        items, seen_names, seen_dates = self.layout.item, dict[Cell, Where](), dict[Cell, Where]()
        assert items is not None
        days = {k: self._date(self.layout.titles[k], self.layout.row, k) for k in self.layout.date_columns}
        for column, day in days.items():
            self._once(seen_dates, day, self.grid.at(self.layout.row, column))
        for row, cells in self._rows(items):
            if self._wanted(name := as_text(cells[items])):
                self._once(seen_names, name, self._at(row, items))
                for column, day in days.items():
                    self._add_unless_blank(name, day, cells[column], row, column)


def _periods(
    spec: HistorySpec, days: set[date], where: Where, notices: list[str]
) -> tuple[tuple[date, ...], dict[date, int]]:
    """The start of each whole period and of the one after, and the period of each date."""
    first, last, length = spec.start or min(days), max(days), 7 if spec.period == "week" else 1

    def number(day: date) -> int:
        if spec.period == "month" and day >= first:
            return (day.year - first.year) * 12 + day.month - first.month
        return (day - first).days // length

    def start(period: int) -> date:
        years, month = divmod(first.month - 1 + period, 12)
        return date(first.year + years, month + 1, 1) if spec.period == "month" else first + timedelta(period * length)

    numbers, count = {day: number(day) for day in days}, number(last) + 1
    if count <= 0:
        raise InputError(where.says(f"its last date is {last}, before history.start. Set an earlier start."))
    # Where every date is the same day of its week or month, each row stands for a whole period.
    by_period = len({day.day if spec.period == "month" else day.weekday() for day in days}) == 1 < len(days)
    by_period |= spec.period == "month" and len(set(numbers.values())) == len(days) > 2
    if last + timedelta(1) < start(count) and not by_period:
        count -= 1
        notices.append(where.says(f"the last {spec.period}, from {start(count)}, is not whole and is dropped."))
    if spec.period == "month" and first.day > 1 and not by_period:
        notices.append(where.says(f"the first month counts only from {first}. Set history.start to leave it out."))
    if first > min(days):
        notices.append(where.says(f"demand before {first} is left out."))
    return tuple(map(start, range(count + 1))), numbers
