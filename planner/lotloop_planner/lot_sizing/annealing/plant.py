"""The plant as the setup annealer's records: machines, spans of their time, and what each span holds."""

from __future__ import annotations

from lotloop_planner.compiled.records import Record

NONE = -1
IDLE = -1  # a machine's state, which is otherwise the code of one of its recipes
# Entries other than setups. CLOSE ends a lot; STOP also idles the machine; LATE_STOP does so at the span's very end.
CLOSE, STOP, LATE_STOP, FIRST_OUTAGE = -1, -2, -3, -4  # the next outage is -5
NO_PAUSE, MAY_PAUSE, MUST_PAUSE = range(3)


class BucketRule(Record):
    """What a bucket may hold, as in `PeriodRule`."""

    whole_periods: bool
    one_item: bool
    once_each: bool
    counts_stops: bool
    resets: bool
    is_small_bucket: bool


class Machine(Record):
    """A machine, or a supplier with terms, whose setups are its orders."""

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
    is_sequence_dependent: bool
    has_crossover: bool  # a setup or an outage may begin in an earlier span than it ends in
    has_whole_lots: bool  # some of its output waits for its lot's end
    has_empty_orders: bool  # it is a supplier with no least order, so an order may be for nothing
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


class Span(Record):
    """A bucket of working hours, or the hours off. The edges of an outage's window cut either in two."""

    machine: int
    period: int
    first_cell: int
    hours: float
    overtime: float  # the hours that may be added to those. For the hours off that follow: that may be taken away.
    working: bool
    first_of_bucket: int  # the spans to which the bucket's rule applies together
    last_of_bucket: int
    slots: int
    resets: bool  # it starts from idle
    closes: bool  # every lot ends with it
    is_last: bool  # of the working spans
    earliest_setup: int  # the first span in which a setup that ends here may begin
    # Its variables, or NONE
    load: int  # the row of hours used
    crossover: int  # the column of hours that are done, at its end, of a setup or an outage that ends later
    running: int  # the row of hours run in its bucket, where a run must fill it
    stretch: int  # the column of overtime, or of the hours off that it takes
    unmatched: int  # the row of the second less the first
    # Decided by moves
    count: int  # of entries
    best_count: int
    last_count: int  # in the last plan
    stamp: int  # the last move that entered it in the journal
    # Derived from the entries
    state: int  # at its end
    is_open: bool  # that state's lot may grow
    is_first_lot: bool  # that lot is the one that the machine started in
    owes_pause: bool  # a stop at its end has yet to take any time
    crossover_hours: float  # the whole length of what is under way at its end, or 0
    crossover_code: int
    outage_starts: int
    pause: int  # after its last entry
    cost: float  # of its setups
    violations: int  # rules that its entries break, whatever the quantities


class Entry(Record):
    """A setup, an outage, or a marker that ends a lot."""

    code: int  # a recipe of the machine to set up for, or one of the constants above
    reach: int  # how many spans earlier it would like to begin
    # Derived
    begins: int  # the span in which it does, or NONE if it cannot be where it is
    pause: int  # before it
    hours: float


class Recipe(Record):
    """How one machine makes one item."""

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


class Cell(Record):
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


class Changeover(Record):
    """From one state of a machine to one of its recipes."""

    hours: float
    cost: float


class Outage(Record):
    """One that is due, with the spans of its window."""

    hours: float
    first_span: int
    last_span: int


class Item(Record):
    """Its place in the bill of materials."""

    lead_time: int
    # Where its recipes, components and parents begin in `links`, and where the last of them ends
    makers: int
    components: int
    parents: int
    end: int
    stamp: int  # the last move that edited its setups
    visit: int  # the last walk through the bill of materials that reached it


class Disjunction(Record):
    """What an LP cannot express: a variable with a step, or two rows of which one must not be negative."""

    variable: int
    other: int  # or NONE
    item: int  # or NONE for a machine's hours
    period: int


class SoftConstraint(Record):
    """The outermost piece of a variable, where that is a miss of demand, store or target."""

    variable: int
    piece: int
    slope: float  # at the full penalty
