"""Totals and subtotals that no word gives away, known by what they add up to."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date

from lotloop.files.history.layout import Layout
from lotloop.files.sheets import numbers
from lotloop.files.sheets.grid import Cell, Grid, as_text
from lotloop.files.sheets.totals import mentions_total

Series = Mapping[date, float]
LEAST_DATES = 3  # with demand, before an item that equals its neighbours' sum is no coincidence
ROUNDING = 0.01  # by which a total that is called so may miss, as figures are saved as they are shown


def summing_rows(
    grid: Grid, layout: Layout, doubtful: Collection[int], totals: Iterable[int]
) -> tuple[list[int], list[int]]:
    """Of the doubtful rows, those that add up a run of rows above or below them, and those with no figures."""
    skipped, columns, remarks, sums = set(totals), layout.figures, [], []
    running, count, marks = 0.0, 0, dict[int, tuple[float, int, float]]()
    breaks = {_rounded(0): {0}}  # by the running sum at which a run may begin or end, how many rows came before
    for row, cells in grid.body(layout.row, layout.titles, []):
        figure = sum(_figure(cells[column]) for column in columns)
        if row in doubtful and not any(as_text(cells[column]) for column in columns):
            remarks.append(row)
        elif row in doubtful:
            marks[row] = running, count, figure
        if row in doubtful or row in skipped:
            breaks.setdefault(_rounded(running), set()).add(count)
        else:
            running, count = running + figure, count + 1
        # A last row with figures and no labels at all is a sum, whatever it holds.
        sums = [row] if row in marks and not any(as_text(cells[column]) for column in layout.labels) else []
    breaks.setdefault(_rounded(running), set()).add(count)
    for row, (reached, before, figure) in marks.items():
        ends = (end for sign in (-1, 1) for end in breaks.get(_rounded(reached + sign * figure), ()))
        sums += [row] if figure and row not in sums and any(abs(end - before) > 1 for end in ends) else []
    return sums, remarks


def _figure(cell: Cell) -> float:
    found = numbers.readings(numbers.split_unit(as_text(cell))[0])
    return found.get(".", found.get(",", 0.0))


def _rounded(figure: float) -> str:
    return f"{round(figure, 6) + 0.0:.10g}"


def summing_items(demand: Mapping[str, Series]) -> list[str]:
    """Items that are, on every date, the sum of their neighbours in the file on one side."""
    sizes = {name: sum(series.values()) for name, series in demand.items()}
    left = list(demand)
    # The smaller first, so that subtotals are out of the way of the totals above them.
    for name in sorted(demand, key=sizes.__getitem__):
        place = left.index(name)
        sides = range(place - 1, -1, -1), range(place + 1, len(left))
        if any(_adds_up(name, (left[k] for k in side), demand, sizes) for side in sides):
            del left[place]
    return sorted(demand.keys() - set(left))


def _adds_up(name: str, neighbours: Iterable[str], demand: Mapping[str, Series], sizes: Mapping[str, float]) -> bool:
    is_called_so, own, reached, parts = mentions_total(name), demand[name], 0.0, []
    if not is_called_so and sum(map(bool, own.values())) < LEAST_DATES:
        return False
    slack = abs(sizes[name]) * (ROUNDING if is_called_so else 1e-9)
    for neighbour in neighbours:
        reached += sizes[neighbour]
        parts += [demand[neighbour]] if sizes[neighbour] else []
        if reached > sizes[name] + slack:
            break
        if len(parts) > (not is_called_so) and reached >= sizes[name] - slack and _miss(own, parts) <= 3 * slack:
            return True
    return False


def _miss(total: Series, parts: Sequence[Series]) -> float:
    days = set(total).union(*parts)
    return sum(abs(total.get(day, 0) - sum(part.get(day, 0) for part in parts)) for day in days)
