"""What the job annealer works on. It plans one stage, under the models that allow one change a period.

Each machine's work is a doubly linked list of *jobs* between two sentinels. A job is a quantity of one item, wanted by
the end of its `due` period. Neighbouring jobs of one item make a lot. The head sentinel stands for the lot that the
machine starts in.

Times are derived, on an axis of working hours. A backward pass finds how late each job may start; a forward pass then
places it, no earlier than that and never against a rule. So every list is a valid schedule: too much work shows as
shortage, and work beyond the horizon is not made.

A move edits a few jobs. The passes start there and stop once times are as before, output is booked as a difference in
the item's `cells`, and only the periods that differ are priced again. A journal of the edited jobs undoes a bad move.
"""

from __future__ import annotations

from typing import Annotated, NamedTuple

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.compiled.random_numbers import Generator
from lotloop_planner.compiled.records import Record, Table
from lotloop_planner.compiled.statistics import MoveCount
from lotloop_planner.lot_sizing.single_stage.jobs.parameters import JobParameters
from lotloop_planner.model.terminal_value import MOST_LINES

EPSILON = 1e-7
TAIL = -1  # the item of a tail sentinel; an idle head has the last index of the changeover table
SHORTAGE, OVERFLOW, TARGET, FAULT, COST = range(5)  # the parts of a score; FAULT is a lot of a forbidden size
ByPart = Annotated[list[float], 5]
ByDoubt = Annotated[list[float], 3]  # for moves that neither screen doubted, or the first did, or the second


class Job(Record):
    """A quantity of one item, in one machine's list."""

    # What moves decide
    alive: bool
    item: int
    machine: int
    prev: int
    next: int
    quantity: float
    need: int  # the period in which its goods are first wanted
    due: int  # that, unless the search moved it
    fresh: bool  # it insists on a new setup
    # What the backward pass finds. A bucket's `used` is the setups that it holds so far.
    size: float  # the quantity, once its lot is made legal
    latest: float  # the latest start of its lot's setup
    latest_bucket: int
    latest_used: int
    latest_run: float  # the latest start of its own run
    run_bucket: int
    stock: float  # an estimate of what its stock costs
    overrun: float  # hours by which its lot would start before the horizon
    # What the forward pass decides
    setup_start: float
    setup_end: float
    setup_bucket: int  # where its setup counts, or -1 if it has none
    start: float
    end: float
    bucket: int
    end_bucket: int
    used: int
    made: float  # what of its size fits in the horizon
    cost: float  # of its setups
    fault: float  # how far the lot that it ends is from a legal size
    release: float  # what the whole lot that it ends lets serve demand
    release_period: int
    # Scratch for one move
    stamp: int  # the last move that entered it in the journal
    index: int  # its own, for its copy in the journal
    twin: int  # the job of the same item before it


class Machine(Record):
    """Its buckets, its habits and the lot that it starts in."""

    buckets: int
    loses_setup: bool
    is_sequence_dependent: bool  # its changeovers depend on the order
    # The lot that it starts in
    closed: bool
    under_way: bool
    lot_quantity: float
    lot_waiting: float
    least_to_go: float
    last_period: int  # of its last run so far


class Bucket(Record):
    """A machine's last one has no length, and stands for the horizon's end."""

    period: int
    slots: int
    start: float  # in working hours
    end: float


class Recipe(Record):
    """How one machine makes one item."""

    can: bool
    barred: bool  # frozen work leaves no setup for it in the first bucket
    ruled: bool  # it has lot rules
    rate: float
    unit_cost: float
    least: float  # the smallest finished lot
    most: float
    batch: float


class Changeover(Record):
    """From one item, or from idle, to another."""

    hours: float
    cost: float


class Item(Record):
    """Its shortage, its target and its terminal value."""

    whole_lots: bool  # output waits for its lot's end
    loses_sales: bool
    hard: bool  # being short has no price, so it is a miss
    flexible: bool  # making it at another time than when it is needed could pay
    lead_time: int
    target: float
    lost_cost: float
    change_cost: float
    terminal_lines: int  # how many of the next two are used, as in `Curve`
    terminal_levels: Annotated[list[float], MOST_LINES]
    terminal_slopes: Annotated[list[float], MOST_LINES]
    # Scratch for one move
    first: int  # the periods whose cells have changed
    last: int
    stamp: int  # the move for which `twin` holds
    twin: int  # its latest job so far


class Cell(Record):
    """An item in a period. Period 0 is the opening state."""

    demand: float
    holding: float  # for each unit in stock at the end
    arrival_cost: float  # for each unit that arrives, under average holding
    backlog_cost: float
    safety: float
    safety_cost: float
    previous: float  # what the last plan made, or -1 where that does not count
    made: float  # by period of arrival
    held: float  # what of that waits, less what is released
    more_made: float  # the change to those two in the move under way
    more_held: float
    stock: float  # free to serve demand
    waiting: float
    backlog: float
    lost: float
    cost: float  # of this cell


class Context(Record):
    """The single figures of the problem, the round and the move."""

    # The problem, as in `PeriodRule` and `Problem`
    periods: int
    whole_buckets: bool
    one_item: bool
    overlap: bool
    storage: float  # or -1 for no limit
    hour_price: Annotated[
        list[float], 2
    ]  # the least that an hour of overrun costs: in money, and in units that go short
    # The round
    first_period: int  # in which jobs may be added
    last_period: int
    score: ByPart
    best: ByPart
    weight: ByPart  # adapts between the next two
    lightest: ByPart
    heaviest: ByPart
    # The move under way
    stamp: int  # its number
    edited: int  # entries in the journal
    touched: int  # items whose cells have changed
    cursor: int  # where to look for a free job
    change: ByPart
    allowed: float  # how much worse it may be
    # The screens
    margin: float  # by which an estimate may pass what is allowed
    estimate: float
    overrun: float  # hours that the move pushes before the horizon
    screened: bool  # the estimate includes its changeovers
    doubted: int  # by which screen, or 0
    tried: ByDoubt
    improved: ByDoubt
    trust: ByDoubt  # the share that is let through


class State(NamedTuple):
    """One round's whole state. Compiled functions call it `s`."""

    context: Context
    parameters: JobParameters
    generator: Generator
    counts: Table[MoveCount]  # by kind of move
    jobs: Table[Job]  # machine m's sentinels are 2m and 2m + 1
    machines: Table[Machine]
    buckets: Table[Bucket]  # [machine, bucket]
    deadlines: Table[int]  # [machine, period]: the last bucket that ends by then, or -1
    recipes: Table[Recipe]  # [machine, item]
    changeovers: Table[Changeover]  # [machine, from, to]
    items: Table[Item]
    cells: Table[Cell]  # [item, period]
    store: Table[float]  # [period, 0] is the stock of all items; [period, 1] a move's change to it
    journal: Table[Job]  # jobs as they were before this move
    touched: Table[int]  # items whose cells this move changed
    focus: Table[int]  # the jobs from which moves start


@compiled
def edit(s: State, j: int) -> Job:
    """The job, entered in the journal if this move has not yet changed it."""
    job = s.jobs[j]
    if job.stamp != s.context.stamp:
        job.index = j
        s.journal[s.context.edited] = job
        s.context.edited += 1
        job.stamp = s.context.stamp
    return job


@compiled
def is_work(s: State, j: int) -> bool:
    return j >= 2 * len(s.machines)


@compiled
def begins_lot(s: State, j: int) -> bool:
    job = s.jobs[j]
    if job.prev < 0 or job.fresh or job.item != s.jobs[job.prev].item:
        return True
    return not is_work(s, job.prev) and s.machines[job.machine].closed != 0


@compiled
def lot_first(s: State, j: int) -> int:
    while not begins_lot(s, j):
        j = s.jobs[j].prev
    return j


@compiled
def lot_last(s: State, j: int) -> int:
    while not begins_lot(s, s.jobs[j].next):
        j = s.jobs[j].next
    return j
