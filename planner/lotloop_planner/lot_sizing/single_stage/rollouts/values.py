"""What each item's stock will cost from each step on, by dynamic programming for that item alone.

The others show only as a Lagrange multiplier on holding the line, and a chance of having to wait. That is rough where
an item fills much of the line, so further rows suppose that the next changeover is known to come in so many periods.
"""

from __future__ import annotations

import math

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.lot_sizing.single_stage.rollouts.line import HOLDS, SOMETIME, WAITS, Line, read
from lotloop_planner.model.expected_cost import Figures


@compiled
def work_out_values(s: Line) -> None:
    """Backwards from the last row of `opening`, which holds what the horizon's end is worth."""
    for item in range(len(s.items) - 1):
        for step in range(len(s.hours) - 1, -1, -1):
            most = _spread_demand(s, step, item)
            for side in range(2):
                _close(s, s.opening[step + 1, item, side], most, step, SOMETIME, item, side)
                for change in range(
                    1, s.closing.shape[1] if step <= s.parameters.steps + s.parameters.countdown else 0
                ):
                    _open_before_a_change(s, step + 1, change - 1, item, side)
                    _close(s, s.row, most, step, change, item, side)
            _open(s, step, item)


@compiled
def _spread_demand(s: Line, step: int, item: int) -> int:
    """Fill `chances`, from the most demand downwards, and give that."""
    most, sample_paths = -(2**30), len(s.demand)
    for path in range(sample_paths):
        most = max(most, math.ceil(s.demand[path, step, item]))
    for less in range(len(s.chances)):
        s.chances[less] = 0.0
    for path in range(sample_paths):
        below = most - s.demand[path, step, item]
        s.chances[int(below)] += (1 - below % 1) / sample_paths
        s.chances[int(below) + 1] += below % 1 / sample_paths
    return most


@compiled
def _close(s: Line, following: Figures, most: int, step: int, change: int, item: int, side: int) -> None:
    """A row of `closing`: the period's own cost, and the mean of what follows its demand."""
    row, own, padded, floor = s.closing[step, change, item, side], s.costs[step, item], s.padded, s.items[item].floor
    for point in range(len(padded)):
        padded[point] = read(following, max(point - most, floor))
    for point in range(len(row)):
        row[point] = own[point]
    for less in range(len(s.chances)):
        chance = s.chances[less]
        for point in range(len(row) if chance else 0):
            row[point] += chance * padded[less + point]
    s.levels[step, change, item, side] = _lowest(row)


@compiled
def _lowest(row: Figures) -> int:
    lowest = 0
    for point in range(len(row)):
        lowest = point if row[point] < row[lowest] - 1e-9 * abs(row[lowest]) else lowest
    return lowest


@compiled
def _filled(row: Figures, level: float, stock: int, room: float) -> float:
    """With the stock brought as near its level as the room allows, if that pays."""
    return min(row[stock], read(row, min(level, stock + room))) if stock < level else row[stock]


@compiled
def _set_up(s: Line, step: int, item: int, share: float, row: Figures, weight: float) -> None:
    """Add the cost of an item that may be set up, with this share of the period, and may then keep the line."""
    own, rows, levels = s.items[item], s.closing[step, SOMETIME, item], s.levels[step, SOMETIME, item]
    waits, holds, room = rows[WAITS], rows[HOLDS], share * own.rate * (s.hours[step] - own.setup_hours)
    for stock in range(len(row)):
        leaves = _filled(waits, levels[WAITS], stock, room)
        stays = _filled(holds, levels[HOLDS], stock, room) + s.context.multiplier
        row[stock] += weight * (min(waits[stock], own.setup_cost + min(leaves, stays)) if room > 0 else waits[stock])


@compiled
def _open(s: Line, step: int, item: int) -> None:
    own, rows, levels = s.items[item], s.closing[step, SOMETIME, item], s.levels[step, SOMETIME, item]
    waits, holds, room = s.opening[step, item, WAITS], s.opening[step, item, HOLDS], own.rate * s.hours[step]
    for stock in range(len(waits)):
        leaves = _filled(rows[WAITS], levels[WAITS], stock, room)
        holds[stock] = min(leaves, _filled(rows[HOLDS], levels[HOLDS], stock, room) + s.context.multiplier)
        waits[stock] = own.kept_waiting * rows[WAITS, stock]
    _set_up(s, step, item, 1.0, waits, (1 - own.kept_waiting) / 2)
    _set_up(s, step, item, s.parameters.cut_short, waits, (1 - own.kept_waiting) / 2)


@compiled
def _open_before_a_change(s: Line, step: int, periods: int, item: int, side: int) -> None:
    """Fill `row`, if the line changes over so many periods after this step."""
    row = s.row
    if step == len(s.hours):
        for stock in range(len(row)):
            row[stock] = s.opening[step, item, side, stock]
    elif side == WAITS and not periods:
        for stock in range(len(row)):
            row[stock] = 0.0
        _set_up(s, step, item, s.parameters.after_it, row, 1.0)
    else:
        then = side if periods else WAITS
        room = (side == HOLDS) * s.items[item].rate * s.hours[step] * (1.0 if periods else s.parameters.before_it)
        closing, level = s.closing[step, periods, item, then], s.levels[step, periods, item, then]
        for stock in range(len(row)):
            row[stock] = _filled(closing, level, stock, room) + s.context.multiplier * (then == HOLDS)
