"""All that the compiled scheduler changes: the lists of lots, the floor that they are decoded on, and the search."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lotloop_planner.compiled.random_numbers import Generator
from lotloop_planner.compiled.records import Record, Table
from lotloop_planner.scheduling.tables import Plant

READY, UNDER_WAY, CLOSED = range(3)  # the stages of the lot that a machine is set up for
SETUP, RUN, CLEANING = range(3)  # the kinds of work
FREE, WAITING, STUCK = range(3)  # a machine is stuck if nothing that it waits for is on its way
# How a lot is held while a planner's edit is fitted in. A loose one starts as soon as it can, and any other no sooner
# than its hour. The search may loosen a placed lot, but not a kept one. A pinned lot may not even be delayed.
LOOSE, PLACED, KEPT, PINNED = range(4)


class Lot(Record):
    """An entry in a machine's list. The next goes on without a setup if it is of the same process, and may."""

    mode: int
    period: int  # from which it may be made. It never falls along a list
    quantity: float  # none for a setup alone
    rate: float
    patience: float  # the hours for which it lets other machines go first to what they share
    call_size: float  # how much of it one call of a component is to cover
    calls_ahead: bool  # its components may be made before its period
    hold: int
    start: float  # the hours at which it is meant to begin, to run and to end, unless it is loose
    runs_from: float
    end: float
    goes_on: bool  # the next entry is more of the same lot, which is not yet to be released whole
    cleans_first: bool


class Lists(NamedTuple):
    """A schedule, as the search sees it."""

    lots: Table[Lot]
    counts: Table[int]  # by machine
    overtime: Table[float]  # the most that may be worked, by machine and period


class Job(Record):
    """What has become of a lot."""

    mode: int
    rate: float
    left: float
    made: float
    crumb: float  # so little is as good as nothing
    is_done: bool
    start: float
    runs_from: float
    end: float
    held_by: int  # the profile for which it stood longest at a stretch, and for how long
    held_for: float
    supplied_at: float  # the last hour at which any of its components came or went before it began
    late: float  # what was made after its own period
    awaited: int  # the profile that it last waited for
    cause: int  # the lot that last held it up
    follows_cause: bool  # on its own machine
    blame: float  # the cost of the shortages that it ended
    legal: float  # a quantity at which it would break no rule, if its own does


class Station(Record):
    """A machine as the decoder goes along."""

    status: int
    waits_on: int
    window: int
    ready: float  # before which its next piece of work does not start
    free_window: int
    free: float  # the end of its last piece of work
    # Its list
    head: int  # the first lot that is not done
    released_end: int
    current: int
    is_passing: bool  # it has begun a lot that is behind the head
    last_job: int
    has_call: bool
    caller: int
    caller_made: float
    # The lot that it is set up for
    mode: int
    stage: int
    epoch: int
    number: int
    size: float
    hours: float
    waiting: float
    ran_until: float
    ran_in: int
    worked_until: float  # the end of its frozen work, from which the lot that it starts in has its tools
    since_cleaning: float
    holds_tools: bool
    tools_until: float
    # The bucket of its last setup, and of its last run
    bucket: int
    setups: int
    ran_in_bucket: int


class ModeState(Record):
    pending: int  # lots that are released, and not done
    set_up_in: int  # the bucket
    refused_in: int  # the period in which a call came to nothing


class Profile(Record):
    last: int  # of its points
    raised_by: int  # the last lot to do so
    waiters: np.uint64  # a bit for each machine, which every 64th shares


class Point(Record):
    """An hour at which a level jumps or changes its slope. From one point to the next it runs straight."""

    hour: float
    before: float
    after: float
    previous: int


class StockState(Record):
    net: float  # at the horizon's end, if it has no column
    last_lot: int
    trouble: float  # the cost of shortages that no lot has ended yet
    short_in: int  # the last period in which a shortage began or grew
    short: float


class Cell(Record):
    """One stock point in one period: its movements, and its balance at the end."""

    made: float
    arrives: float
    released: float
    drawn: float
    free: float
    waiting: float
    backlog: float
    spoiled: float
    lost: float  # so far
    next_order: int  # the first that is not served in full
    part_served: float  # of that one
    owed: float  # on orders
    taken: float  # from the free stock by customers and expiry
    freed: float  # room in the tank
    cost: float
    is_overdrawn: bool


class Transfer(Record):
    sent: float
    left: float  # that it may still take in its period
    owed: float  # on it, and on those before it


class Totals(Record):
    points: np.int64  # in use. It is the first word of the floor's memory
    cost: float
    trouble: float  # the part of it that is for being short or late
    upset: float  # the part that is for lots which are loose, or pinned and late
    faults: int
    passes: int  # by a later lot of one that cannot go on
    knots: int  # those of them that end a deadlock, in which each machine waits for another or for itself
    period: int  # the first that is not closed
    holding: float  # for one period, of the stock points that have no column
    is_full: bool


class PeriodTotals(Record):
    holding_change: float
    stock: float
    cost: float  # so far


class Floor(NamedTuple):
    """Views of one block of memory, so that a single copy saves or restores them all. The points come last."""

    totals: Totals
    by_period: Table[PeriodTotals]
    stations: Table[Station]
    turns: Table[float]  # by machine. The lowest goes next
    modes: Table[ModeState]
    jobs: Table[Job]
    profiles: Table[Profile]
    stocks: Table[StockState]
    cells: Table[Cell]  # by period and column, after a row for the opening balances
    firm_made: Table[float]
    transfers: Table[Transfer]
    points: Table[Point]


class Placement(Record):
    """A placement says where the next setup and run could go."""

    before: int  # the mode that the setup changes from
    setup_start: float
    setup_end: float
    setup_window: int  # in which it ends
    tools_until: float
    start: float
    quantity: float
    limit: int  # the profile that has held it up


class Piece(Record):
    """A setup or a run within one window, as it is written out."""

    machine: int
    window: int
    kind: int
    completes: bool  # its setup, its clean or its batch
    mode: int
    before: int
    number: int
    start: float
    end: float
    quantity: float


class Desk(Record):
    """What lasts from one decoding to the next."""

    work: float  # in steps of the decoder
    writes_pieces: bool
    pieces: int
    fixed_words: int  # of the floor's memory, before its points
    stride: int  # the periods from one checkpoint to the next
    visit: int
    most_knots: int  # beyond which a decoding is given up


class Move(Record):
    """The change that is being tried."""

    first_period: int
    last_period: int  # by which it has paid, if it ever does
    keeps_quantities: bool  # of every machine in every period
    makes_more: bool  # in all
    is_void: bool  # it has touched a lot that is kept
    edited: int  # machines
    pending: int  # follow-ups


class FollowUp(Record):
    """A quantity of a component that is to go the way of its parent's."""

    stock: int
    source: int
    target: int
    quantity: float


class Scores(Record):
    current: float
    best: float
    temperature: float
    goal: float  # at which the search can stop
    hottest: float
    side_gain: float  # that a move may bring where its own changeovers and periods do not show it
    written: float  # the cost of the schedule that was last written out
    blame: float  # of all the suspects
    moves: np.int64
    decodings: np.int64
    suspects: int
    lots: int
    near_periods: int  # which get more of the moves
    keeps_periods: bool  # only the order within them may change


class Odds(Record):
    """How one kind of move has fared."""

    prior: float
    work: float
    gains: float
    weight: float


class Scheduler(NamedTuple):
    plant: Plant
    # The decoder
    lists: Lists
    floor: Floor
    memory: Table[np.int64]
    checkpoints: Table[Table[np.int64]]  # copies of that, from the starts of periods
    placement: Placement
    pieces: Table[Piece]
    desk: Desk
    visited: Table[int]  # by machine
    stack: Table[int]
    # The search
    kept: Lists  # the schedule before the move, and what became of it
    kept_floor: Floor
    kept_memory: Table[np.int64]
    best: Lists
    move: Move
    edited: Table[int]
    is_edited: Table[bool]
    in_hand: Table[Lot]
    follow_ups: Table[FollowUp]
    suspects: Table[int]  # the lots that have any blame
    chain: Table[int]
    odds: Table[Odds]
    scores: Scores
    generator: Generator
