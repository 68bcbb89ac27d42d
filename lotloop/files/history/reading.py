"""Real demand, from order lines or from a table of items by dates, summed into periods."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date, timedelta
from pathlib import Path

from lotloop.errors import InputError, listed, quoted, refuse
from lotloop.files.history.date_columns import DateColumn
from lotloop.files.history.entries import Entries
from lotloop.files.history.layouts import find_layout
from lotloop.files.history.periods import are_monthly, periods, strays
from lotloop.files.history.sums import summing_items
from lotloop.files.sheets.grid import Cell, Grid, open_grid
from lotloop.files.sheets.numbers import parse_numbers
from lotloop_simulator import limits
from lotloop_simulator.scenario.history import History
from lotloop_simulator.scenario.schema import HistorySpec


def read_file(spec: HistorySpec, path: Path, names: Collection[str] | None, fits_period: bool = False) -> History:
    notices: list[str] = []
    grid = open_grid(path, notices, spec.sheet, spec.encoding, spec.delimiter, names or ())
    return read_history(spec, grid, notices, names, fits_period)


def read_history(
    spec: HistorySpec, grid: Grid, notices: list[str], names: Collection[str] | None, fits_period: bool = False
) -> History:
    """The demand for the named items, or with None for all. With `fits_period`, monthly figures are kept monthly."""
    layout, where = find_layout(grid, spec.columns, names), grid.where
    entries = Entries(grid, layout, spec, names, notices)
    problems = entries.problems
    column = DateColumn(entries.dates, spec, problems, notices)
    days, unit = column.parse(layout.titles[layout.date or 0], None if fits_period else spec.period)
    values = parse_numbers(entries.quantities, grid, spec.decimal, "history.decimal", problems)
    if not (entries.dates or problems):
        problems.append(where.says("there are no rows under the header."))
    refuse(problems)

    def figures(name: str) -> Iterator[tuple[date, list[float]]]:
        return ((days[day], [values[cell] for cell in cells]) for day, cells in entries.found[name].items())

    kept = [name for name in (sorted(entries.found) if names is None else names) if name in entries.found]
    if names is None and (sums := summing_items({name: _by_date(figures(name)) for name in entries.found})):
        what = f"left out, as the sum of the items beside them: {listed(map(quoted, sums), 6)}"
        notices.append(where.says(f"{what}. If one is an item, add it to the scenario."))
        kept = sorted(set(kept) - set(sums))
    dates = _without_strays(days, entries, spec, notices)
    if fits_period and (unit == "months" or (unit is None and are_monthly(dates))):
        spec = spec.model_copy(update={"period": "month"})
    (*starts, end), numbers = periods(spec, dates, unit, where, notices)
    if len(starts) * len(kept) > limits.ITEM_PERIODS:
        what = f"{len(kept):,} items over {len(starts):,} periods pass the limit of {limits.ITEM_PERIODS:,}"
        raise InputError(where.says(f"{what}. Use longer periods, or set history.start."))
    demand, netted, read = {}, 0, []
    for name in kept:
        parts: list[list[float]] = [[] for _ in starts]
        for day, quantities in figures(name):
            read.append(sum(quantities))
            if 0 <= (number := numbers.get(day, -1)) < len(starts):
                parts[number] += quantities
                netted += sum(quantity < 0 for quantity in quantities)
        demand[name] = tuple(max(0.0, _sum(part)) for part in parts)
        if max(demand[name], default=0) > limits.FIGURE:
            raise InputError(where.says(f"demand for {name} passes {limits.FIGURE:g}. Count in larger units."))
    if netted:
        notices.append(where.says(f"{netted:,} returns are netted within their periods, down to zero."))
    others, last_day = tuple(sorted(entries.others)), end - timedelta(1)
    found = _sum(read), others, tuple(notices), layout.described(), entries.facts
    return History(spec.period, tuple(starts), last_day, demand, *found)


def _sum(figures: Iterable[float]) -> float:
    """An exact sum, rounded, is the same whatever the order of the rows and the digits that a program saved."""
    try:
        return float(f"{math.fsum(figures):.12g}")
    except (OverflowError, ValueError):
        return math.inf


def _by_date(figures: Iterable[tuple[date, list[float]]]) -> dict[date, float]:
    sums: dict[date, float] = defaultdict(float)
    for day, quantities in figures:
        sums[day] += sum(quantities)
    return sums


def _without_strays(days: Mapping[Cell, date], entries: Entries, spec: HistorySpec, notices: list[str]) -> set[date]:
    dates = set(days.values())
    far = strays(dates, keeps_early=spec.start is not None)
    dates -= far
    for cell in (cell for cell, day in days.items() if day in far):
        what = f"{days[cell]} is far from the other dates, which run from {min(dates)} to {max(dates)}"
        notices.append(entries.dates[cell].says(f"{what}. Demand on that date is left out: correct it, if it counts."))
    return dates
