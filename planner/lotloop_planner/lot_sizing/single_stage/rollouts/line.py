"""What the compiled code works on.

Each item's stock has a grid of its own, and quantities count in its points. Step 0 is the period to be decided.
The last item stands for none, so that a line that is not set up needs no case of its own. Its stock costs nothing.
"""

from __future__ import annotations

from typing import NamedTuple

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.compiled.records import Record, Table
from lotloop_planner.lot_sizing.single_stage.rollouts.parameters import DispatchParameters
from lotloop_planner.model.expected_cost import Figures

WAITS, HOLDS = range(2)  # an item's side: at the period's end the line is set up for another, or for it
SOMETIME = 0  # when the line changes over next. The others are the number of periods until it does.
COST, HOURS = range(2)  # of a changeover


class LineItem(Record):
    """An item, and its part in the period that the rule is working out."""

    rate: float  # points an hour
    floor: float  # below which demand is lost
    setup_cost: float  # from any other item, and so are the hours
    setup_hours: float
    kept_waiting: float  # the chance that the line has no time for it in a period
    bias: float  # added to the cost of its setup, to make the rule try something else
    stock: float
    # The period as the rule is working it out, and the best that it has found
    made: float
    turn: int  # 0 if it is not set up in the period
    best_made: float
    best_turn: int


class Context(Record):
    """The line's single figures."""

    slots: int
    multiplier: float  # the Lagrange multiplier of the line: the price for each period that an item holds it
    fading: float  # the weight of a step in a path, against that of the one before
    # What the rule found
    last: int
    setups: float
    worth: float


class Line(NamedTuple):
    """Compiled functions call it `s`."""

    parameters: DispatchParameters
    context: Context
    items: Table[LineItem]
    hours: Figures  # by step
    changeovers: Figures  # from, to, and then cost or hours
    costs: Figures  # of a period's holding and shortage: by step, item, and stock before demand
    demand: Figures  # by path, step and item
    opening: Figures  # the cost to come before the line works: by step, item, side and stock
    closing: Figures  # ... and after it has: by step, next changeover, item, side and stock
    levels: Figures  # the stock at which each row of `closing` is lowest
    guides: Figures  # what the rule goes by: like `closing`, without SOMETIME
    aims: Figures  # ... and like `levels`
    start: Figures  # each item's stock at step 0
    chances: Figures  # room for one period's demand, in whole points
    padded: Figures  # room for a row of costs, widened by the spread of demand
    row: Figures  # room for one more


@compiled
def read(row: Figures, stock: float) -> float:
    """Straight between points, and straight on beyond the ends."""
    point = int(min(max(stock, 0.0), len(row) - 2.0))
    return row[point] + (stock - point) * (row[point + 1] - row[point])
