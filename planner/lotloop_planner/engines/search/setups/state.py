"""What the setup annealer works on.

Moves decide only what each machine changes to, and in which *span* of its time. A span holds a list of *entries*:
setups, stops and outages. Every quantity is left to one linear programme, in which those lists set nothing but the
limits of variables: an item that is not set up may run for at most no hours. So a move shifts a few limits, a few
pivots of the dual simplex method give the best quantities for the new setups, over all stages at once, and the dual
bound ends most bad moves early.

A variable is a column, which the LP decides, or a row, which is a sum of columns. Its cost is convex and made of
straight *pieces*. A rule is a very steep piece, so the LP always has an answer. Slopes never change, which keeps the
prices of the last move valid for the next.

A large plant is improved a part at a time. Columns outside the part keep their values.
"""

from __future__ import annotations

from typing import Annotated, NamedTuple

import numpy as np

from lotloop_planner.engines.search.compiling import Record, Table, record

IDLE = -1  # a machine's state, which is otherwise the number of one of its recipes
# Entries other than setups. CLOSE ends a lot; STOP also idles the machine; LATE_STOP does so at the span's very end.
CLOSE, STOP, LATE_STOP, FIRST_OUTAGE = -1, -2, -3, -4  # the next outage is -5
NO_PAUSE, MAY_PAUSE, MUST_PAUSE = range(3)
BASIC, NONBASIC, OUTSIDE = range(3)  # the first two also name the tableau's rows and columns
SUSPECT, MOVED, REPRICED = range(3)  # the lists of positions that the move under way has reached
NONE = -1
ONE = 0  # the column that is always 1, whose weights are the rows' constants
WALL = 1e30  # the slope beyond a column's limits
SLIVER = 1e-9  # of a variable's unit: by this much a limit may be passed


class MachineFields:
    first_span: int
    end_span: int  # one past its last
    first_recipe: int
    recipes: int
    first_changeover: int  # a row for idle and then one for each recipe, with a column for each recipe
    first_outage: int
    hours: float  # that it works, in all
    hour_price: float  # a guess at what an hour of changeover costs, for choosing a setup's place
    keeps_setup: bool
    loses_setup: bool  # with neither, it may never stop
    by_order: bool  # its changeovers depend on the order
    has_leads: bool  # a setup or an outage may begin in an earlier span than it ends in
    has_markers: bool  # it has a use for entries that close a lot or stop it
    # The lot that it starts in
    setup: int
    lot_quantity: float
    lot_released: float
    lot_least: float  # the size that it must reach
    lot_hours: float  # what it has run, less what its quantity takes at full rate
    lot_is_optional: bool  # the plan may pass over it
    lot_runs: bool
    best_lot_runs: bool
    lot_column: int  # 1 if it runs


class SpanFields:
    """A bucket of working hours, or the hours off. The edges of an outage's window cut either in two."""

    machine: int
    period: int
    first_cell: int
    hours: float
    overtime: float  # the hours that may be added to those. For the hours off that follow: that may be taken away.
    working: bool
    first_of_bucket: int  # the spans to which the period's rule applies together
    last_of_bucket: int
    slots: int
    resets: bool  # it starts from idle
    closes: bool  # every lot ends with it
    is_last: bool  # of the working spans
    earliest_setup: int  # the first span in which a setup that ends here may begin
    load: int  # the row of hours used
    lead: int  # the column of hours that are done, at its end, of a setup or an outage that ends later
    running: int  # the row of hours run in its bucket, where a run must fill it
    stretch: int  # the column of overtime, or of the hours off that it takes
    unmatched: int  # the row of the second less the first
    # Decided by moves
    count: int  # of entries
    best_count: int
    stamp: int  # the last move that entered it in the journal
    # Derived from the entries
    state: int  # at its end
    is_open: bool  # that state's lot may grow
    is_first_lot: bool  # ... and is the one that the machine started in
    owes_pause: bool  # a stop at its end has yet to take any time
    lead_hours: float  # the whole length of what is under way at its end, or 0
    lead_code: int
    outage_starts: int
    pause: int  # after its last entry
    cost: float  # of its setups
    broken: int  # rules that its entries break, whatever the quantities


class EntryFields:
    code: int  # a recipe of the machine to set up for, or one of the constants above
    reach: int  # how many spans earlier it would like to begin
    begins: int  # derived, like the rest: the span in which it does, or NONE if it cannot be where it is
    pause: int  # before it
    hours: float


class RecipeFields:
    item: int
    machine: int
    whole_lots: bool  # output waits for its lot's end
    is_free: bool  # it belongs to the part that is being improved
    may_repeat: float  # the chance that a move tries a second setup for it in a span
    rate: float
    least: float  # the smallest finished lot
    most: float
    last_run: float  # the least that a lot makes in the span where it ends
    least_hours: float  # where the rate can vary
    max_lot: float  # the most for a lot that the horizon cuts short. Both are finite.
    # Scratch for one span
    may_run: bool
    finished: int  # lots
    set_up_in: int  # the last visit to a bucket that set it up


class CellFields:
    """The variables of a recipe in a span, or NONE. All but the first two serve lot rules and waiting output."""

    barred: bool  # frozen work leaves no setup for it here
    run: int  # column: the quantity made at full rate
    slow: int  # column: the hours at the least rate, as the quantity that they would make at full rate
    carry: int  # column: the part of `run`, here and before, that is in the lot still open at the span's end
    slow_carry: int
    released: int  # column: what of that lot can serve demand
    finished: int  # row: the size of all lots that end in the span
    finished_hours: int
    uncarried: int  # row: `run` less `carry`
    slow_uncarried: int


class ChangeoverFields:
    hours: float
    cost: float


class OutageFields:
    hours: float
    first_span: int  # of its window
    last_span: int


class ItemFields:
    lead: int
    # Where its makers, components and parents begin in `links`, and where the last of them ends
    makers: int
    components: int
    parents: int
    end: int
    stamp: int  # the last move that edited its setups
    visit: int  # the last walk through a family that reached it


class VariableFields:
    first: int  # piece
    at: int  # the piece that it lies on, or if it is nonbasic the one at whose start it sits
    side: int
    position: int  # on that side of the tableau
    stamp: int
    is_column: bool
    is_free: bool  # a column of the part that is being improved
    scale: float  # the LP counts it in units of its own, and this is one over that unit
    step: float  # it must be a multiple of this, or 0
    value: float  # in the best plan
    least: float  # the limits that the entries set, which rounding may tighten
    most: float
    first_weight: int  # of a column, in `weights`
    end_weight: int


class PieceFields:
    """A variable's pieces follow each other from minus infinity, and one that starts at infinity ends them."""

    start: float
    slope: float
    level: float  # the cost at its start


class WeightFields:
    row: int
    weight: float


class ChoiceFields:
    """What an LP cannot express: a variable with a step, or two rows of which one must not be negative."""

    variable: int
    other: int  # or NONE
    item: int  # or NONE for a machine's hours
    period: int


class SoftPieceFields:
    """The outermost piece of a variable, where that is a miss."""

    variable: int
    piece: int
    slope: float  # at the full price


class BasicFields:
    variable: int
    value: float
    saved: float  # before the move under way
    low: float  # the ends of its piece
    high: float
    is_suspect: bool  # it may lie beyond them
    has_moved: bool


class NonbasicFields:
    variable: int
    value: float
    price: float  # what a unit more of it costs through the basic variables
    saved: float  # that price before the move under way
    rise: float  # its own slopes, above and below where it sits
    fall: float
    is_repriced: bool


class PivotFields:
    position: Annotated[int, 2]  # by side
    count: Annotated[int, 2]  # of nonzeros in its row and its column
    element: float


class UndoFields:
    """A variable as it was before the move under way."""

    variable: int
    at: int
    side: int
    position: int
    low: float  # the starts of its second and third pieces
    high: float
    least: float
    most: float


class RulesFields:
    # The problem, as in `PeriodRule`
    periods: int
    whole_periods: bool
    one_item: bool
    once_each: bool
    counts_stops: bool
    resets: bool
    small_buckets: bool
    typical: float  # what a typical decision costs
    miss_slope: float  # steeper pieces than these are misses of demand, store or target
    fault_slope: float  # ... or broken rules
    miss_price: float  # the gentlest slope of a miss
    # The part that is being improved
    first_period: int
    last_period: int
    size: Annotated[int, 2]  # of the tableau, by side
    words: Annotated[int, 2]  # in a set of positions on that side
    choices: int
    soft_pieces: int
    strictness: float  # the share of their full price that misses cost now
    has_adapted: bool
    focus: int
    chance: np.uint64
    # The score: the LP's bound, plus setups, plus `fault_slope` for each broken rule
    outside: float  # the cost of the variables outside the part
    bound: float
    setups: float
    broken: int
    temperature: float
    score: float  # before the move under way
    best: float
    misses: float  # the parts of the best score that lie on steep pieces
    faults: float
    wear: int  # pivots since the tableau was built
    work: float  # pivots in all
    # The move under way
    stamp: int
    visit: int  # counts buckets derived and families walked
    pivots: int
    listed: Annotated[int, 3]  # the length of each list of positions
    undos: int
    edits: int  # spans in the journal
    period: int  # about where it happens
    is_loading: bool  # it is no move, and cannot be undone
    is_blocked: bool  # it would change something outside the part
    flipped_lot: int  # the machine whose `lot_runs` it changed, or NONE


MACHINE, SPAN, ENTRY, RECIPE, CELL = map(record, (MachineFields, SpanFields, EntryFields, RecipeFields, CellFields))
CHANGEOVER, OUTAGE, ITEM, RULES = map(record, (ChangeoverFields, OutageFields, ItemFields, RulesFields))
VARIABLE, PIECE, WEIGHT, CHOICE = map(record, (VariableFields, PieceFields, WeightFields, ChoiceFields))
BASIC_ROW, NONBASIC_COLUMN, PIVOT, UNDO = map(record, (BasicFields, NonbasicFields, PivotFields, UndoFields))


SOFT_PIECE = record(SoftPieceFields)


class State(NamedTuple):
    rules: Record
    tuning: Record  # the fields of `SetupParameters`
    counts: Table  # by kind of move
    odds: Table  # ... and where its part of a draw from 0 to 1 ends
    # The plant
    machines: Table
    spans: Table
    first_spans: Table  # [machine, period]: its first span in that period or after it
    recipes: Table
    cells: Table  # [span.first_cell + recipe]
    changeovers: Table
    outages: Table
    items: Table
    links: Table
    # The plan
    entries: Table  # [span, place]
    best_entries: Table
    edited: Table  # the spans in the journal, in the order of the next two
    old_spans: Table
    old_entries: Table
    block: Table  # scratch: entries on their way
    focus: Table  # the recipes from which moves start
    family: Table  # scratch: items that a move has yet to visit, and their periods
    # The LP
    variables: Table
    pieces: Table
    weights: Table
    all_choices: Table
    choices: Table  # those of the part
    soft_pieces: Table  # likewise
    undos: Table
    basic: Table
    nonbasic: Table
    tableau: Table  # [basic, nonbasic], valid only where `pattern` says so
    pattern: Table  # [side, position, word]: the set of nonzeros in a row or a column
    pivots: Table  # of the move under way. They reach the tableau only if it is kept.
    vectors: Table  # [side, pivot, position]: each pivot's row and column
    nonzeros: Table  # [side, pivot, n]
    lists: Table  # [kind, n]
