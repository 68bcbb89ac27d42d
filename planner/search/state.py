"""What the annealer works on.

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

from typing import Any, NamedTuple

import numpy as np

from planner.search.native import compiled

Table = Any  # a numpy array of one of the record types below
Record = Any
EPSILON = 1e-7
TAIL = -1  # the item of a tail sentinel; an idle head has the last index of the changeover table
SHORTAGE, OVERFLOW, TARGET, FAULT, COST = range(5)  # the parts of a score; FAULT is a lot of a forbidden size


def _record(whole: str, real: str = "") -> np.dtype:
    return np.dtype([(name, "f8") for name in real.split()] + [(name, "i4") for name in whole.split()], align=True)


JOB = _record(
    # need: when its goods are first wanted; due: that, unless the search moved it; fresh: it insists on a new setup
    "alive item machine prev next need due fresh stamp twin index"
    " latest_bucket latest_used run_bucket setup_bucket bucket end_bucket used release_period",
    # size: the quantity once its lot is made legal; made: what of that fits in the horizon
    "quantity size latest latest_run setup_start setup_end start end made cost fault release"
    " stock overrun",  # as the backward pass sees them: the cost of its stock, and hours before the horizon
)
MACHINE = _record(
    "buckets loses_setup by_order closed under_way last_period",
    "lot_quantity lot_waiting least_to_go",
)
BUCKET = _record("period slots", "start end")  # and a last one of no length, which stands for the horizon's end
RECIPE = _record("can barred ruled", "rate unit_cost least most batch")
CHANGEOVER = _record("", "hours cost")
ITEM = _record(
    "whole_lots loses_sales hard flexible lead first last stamp twin",
    "safety target lost_cost",
)
CELL = _record(  # an item in a period; index 0 is the opening state
    "",
    "demand holding arrival_cost backlog_cost safety_cost previous"
    " made held more_made more_held stock waiting backlog lost cost",
)
RULES = np.dtype(
    [
        *((name, "i8") for name in "periods whole_buckets one_item once_each resets overlap".split()),
        *((name, "i8") for name in "first_period last_period".split()),  # in which jobs may be added
        *((name, "f8") for name in "storage change_cost".split()),
        ("chance", "u8"),
        # The score, part by part, and the bounds within which the weight of each miss adapts
        *((name, "f8", 5) for name in "score change best weight lightest heaviest".split()),
        # The move under way; allowed: how much worse it may be
        *((name, "i8") for name in "stamp edited touched cursor screened doubted".split()),
        *((name, "f8") for name in "allowed margin estimate overrun".split()),
        # The screens' record, for moves that neither doubted, or the first did, or the second
        *((name, "f8", 3) for name in "tried improved trust".split()),
        ("hour_price", "f8", 2),  # the least that an hour of overrun costs: in money, and in units that go short
    ],
    align=True,
)


class State(NamedTuple):
    rules: Record
    jobs: Table  # machine m's sentinels are 2m and 2m + 1
    machines: Table
    buckets: Table  # [machine, bucket]
    deadlines: Table  # [machine, period]: the last bucket that ends by then, or -1
    recipes: Table  # [machine, item]
    changeovers: Table  # [machine, from, to]
    items: Table
    cells: Table  # [item, period]
    store: Table  # [period, 0] is the stock of all items; [period, 1] a move's change to it
    journal: Table  # jobs as they were before this move
    touched: Table  # items whose cells this move changed
    focus: Table  # the jobs from which moves start


@compiled
def uniform(s: State) -> float:
    x = s.rules.chance  # xorshift64*
    x ^= x >> np.uint64(12)
    x ^= x << np.uint64(25)
    x ^= x >> np.uint64(27)
    s.rules.chance = x
    return np.int64((x * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(11)) * 2.0**-53


@compiled
def below(s: State, count: int) -> int:
    return int(uniform(s) * count)


@compiled
def edit(s: State, j: int) -> Record:
    """The job, entered in the journal if this move has not yet changed it."""
    job = s.jobs[j]
    if job.stamp != s.rules.stamp:
        job.index = j
        s.journal[s.rules.edited] = job
        s.rules.edited += 1
        job.stamp = s.rules.stamp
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
