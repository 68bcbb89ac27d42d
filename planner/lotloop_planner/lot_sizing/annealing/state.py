"""What the setup annealer works on.

Moves decide only what each machine changes to, and in which *span* of its time. A span holds a list of *entries*:
setups, stops and outages. Every quantity is left to one linear programme, in which those lists set nothing but the
bounds of variables: an item that is not set up may make at most nothing. So a move shifts a few bounds, a few pivots of
the dual simplex method give the best quantities for the new setups over all stages at once, and the dual objective ends
most bad moves early.

A large plant is improved a *part* at a time. Columns outside the part keep their values.
"""

from __future__ import annotations

from typing import NamedTuple

from lotloop_planner.compiled.random_numbers import Generator
from lotloop_planner.compiled.records import Record, Table
from lotloop_planner.compiled.statistics import MoveCount
from lotloop_planner.lot_sizing.annealing.parameters import SetupParameters
from lotloop_planner.lot_sizing.annealing.plant import (
    BucketRule,
    Cell,
    Changeover,
    Disjunction,
    Entry,
    Item,
    Machine,
    Outage,
    Recipe,
    SoftConstraint,
    Span,
)
from lotloop_planner.lot_sizing.annealing.simplex.state import Simplex


class Part(Record):
    """The periods that are being improved, and how much of each of the search's lists belongs to them."""

    first_period: int
    last_period: int
    recipes: int
    disjunctions: int
    soft_constraints: int


class Scores(Record):
    """A score is the LP's objective, plus the setups, plus `fault_slope` for each violation."""

    setups: float
    violations: int
    current: float  # before the move under way
    best: float  # the incumbent's
    misses: float  # the parts of that which are penalties
    faults: float
    temperature: float


class Penalty(Record):
    """The slopes that stand for constraints."""

    miss_slope: float  # steeper pieces than this are misses of demand, store or target
    fault_slope: float  # and from this on, they are broken rules
    gentlest: float  # the least slope of any miss
    factor: float  # the share of their full slope that misses have now
    has_adapted: bool


class Move(Record):
    """The one under way."""

    edits: int  # spans in the journal
    period: int  # about where it happens
    flipped_lot: int  # the machine whose `lot_runs` it changed, or NONE
    visit: int  # counts the buckets derived and the walks through the bill of materials


class Walk(Record):
    """What is gathered on the way through one span's entries."""

    carried: int  # the recipe whose open lot came in, or IDLE
    carried_is_first: bool  # that is the lot in which the machine started
    carried_runs: bool
    is_entered: bool  # by a setup or an outage that began earlier
    is_joined: bool  # what comes next follows on without a pause
    hours: float
    cost: float
    violations: int
    pauses: int  # that must be made
    may_pause: bool


class Search(NamedTuple):
    """One thread's whole state. Compiled functions call it `s`."""

    lp: Simplex
    parameters: SetupParameters
    generator: Generator
    counts: Table[MoveCount]  # by kind of move
    odds: Table[float]  # by kind of move: where its part of a draw from 0 to 1 ends
    scores: Scores
    penalty: Penalty
    move: Move
    walk: Walk
    # The plant
    rule: BucketRule
    machines: Table[Machine]
    spans: Table[Span]
    first_spans: Table[int]  # [machine, period]: its first span in that period or after it
    recipes: Table[Recipe]
    cells: Table[Cell]  # [span.first_cell + code]
    changeovers: Table[Changeover]
    outages: Table[Outage]
    items: Table[Item]
    links: Table[int]
    all_disjunctions: Table[Disjunction]
    # The schedule
    entries: Table[Entry]  # [span, place]
    best_entries: Table[Entry]
    last_entries: Table[Entry]  # of the last plan
    edited: Table[int]  # the spans in the journal, in the order of the next two
    old_spans: Table[Span]
    old_entries: Table[Entry]
    block: Table[Entry]  # scratch: entries on their way
    to_visit: Table[int]  # scratch: related items that a move has yet to visit, each with its offset in periods
    # The part
    part: Part
    free_recipes: Table[int]
    disjunctions: Table[Disjunction]
    soft_constraints: Table[SoftConstraint]
