"""Surgery on the lists of jobs, and ways to find a place in them."""

from __future__ import annotations

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.compiled.random_numbers import below, uniform
from lotloop_planner.lot_sizing.single_stage.jobs.pricing import book, release
from lotloop_planner.lot_sizing.single_stage.jobs.state import (
    COST,
    FAULT,
    State,
    begins_lot,
    edit,
    is_work,
    lot_first,
    lot_last,
)


@compiled
def link(s: State, earlier: int, later: int) -> None:
    edit(s, earlier).next = later
    edit(s, later).prev = earlier


@compiled
def cut(s: State, first: int, last: int) -> None:
    link(s, s.jobs[first].prev, s.jobs[last].next)


@compiled
def paste(s: State, first: int, last: int, after: int) -> None:
    link(s, last, s.jobs[after].next)
    link(s, after, first)


@compiled
def withdraw(s: State, j: int) -> None:
    """Take all that a job has booked out of the score."""
    job = edit(s, j)
    book(s, job, -1.0)
    release(s, job, 0.0, 0)
    s.context.change[COST] -= job.cost
    s.context.change[FAULT] -= job.fault
    job.made = job.cost = job.fault = 0.0


@compiled
def remove(s: State, j: int) -> None:
    withdraw(s, j)
    cut(s, j, j)
    s.jobs[j].alive = False


@compiled
def create(s: State, item: int, quantity: float, need: int, after: int) -> int:
    """A new job, or -1 if the table is full."""
    for _ in range(len(s.jobs)):
        j = s.context.cursor = (s.context.cursor + 1) % len(s.jobs)
        if not s.jobs[j].alive:
            job = edit(s, j)
            job.alive = True
            job.fresh = False
            job.item = item
            job.machine = s.jobs[after].machine
            job.quantity = quantity
            job.need = job.due = need
            job.stock = job.overrun = 0.0
            job.start = job.end = s.jobs[after].end
            job.bucket = job.end_bucket = s.jobs[after].end_bucket
            paste(s, j, j, after)
            return j
    return -1


@compiled
def hand_over(s: State, first: int, last: int, machine: int) -> bool:
    """Give a block of jobs to another machine, if that can make them all."""
    j = first
    while True:
        if not s.recipes[machine, s.jobs[j].item].can:
            return False
        withdraw(s, j)
        s.jobs[j].machine = machine
        if j == last:
            return True
        j = s.jobs[j].next


@compiled
def keep_first_in_first_out(s: State, low: int, high: int) -> None:
    """Where jobs of one item have passed each other, exchange their needs, so that the earlier one comes first."""
    j = low
    while True:
        if is_work(s, j):
            job, item = edit(s, j), s.items[s.jobs[j].item]
            job.twin = item.twin if item.stamp == s.context.stamp else -1
            item.stamp, item.twin = s.context.stamp, j
            while job.twin >= 0 and s.jobs[job.twin].need > job.need:
                other = s.jobs[job.twin]
                job.quantity, other.quantity = other.quantity, job.quantity
                job.need, other.need = other.need, job.need
                job.due, other.due = other.due, job.due
                job = other
        if j == high:
            return
        j = s.jobs[j].next


@compiled
def any_job(s: State) -> int:
    """A random job, or -1 if none turns up."""
    for _ in range(12):
        j = s.focus[below(s, len(s.focus))]
        if s.jobs[j].alive:
            return j
    return -1


@compiled
def any_machine(s: State, item: int) -> int:
    """A random machine that makes the item, or -1."""
    chosen, seen = -1, 0
    for m in range(len(s.machines)):
        if s.recipes[m, item].can:
            seen += 1
            if below(s, seen) == 0:
                chosen = m
    return chosen


@compiled
def block_around(s: State, j: int) -> tuple[int, int]:
    """The job, the front or the back of its lot, the whole lot, or a few lots."""
    draw = uniform(s)
    first = j if draw < s.parameters.lot_back_below else lot_first(s, j)
    last = (
        j
        if draw < s.parameters.job_alone_below or s.parameters.lot_back_below <= draw < s.parameters.lot_front_below
        else lot_last(s, j)
    )
    if not is_work(s, first):
        first = s.jobs[first].next
    goes_on = draw > s.parameters.whole_lot_below
    while goes_on and is_work(s, s.jobs[last].next):
        last, goes_on = lot_last(s, s.jobs[last].next), uniform(s) > 1 - s.parameters.another_lot
    return first, last


@compiled
def step(s: State, after: int, lots: int) -> int:
    """The gap so many lot boundaries later, or earlier if negative. A gap is named by the job before it."""
    for _ in range(abs(lots)):
        if lots > 0 and is_work(s, s.jobs[after].next):
            after = lot_last(s, s.jobs[after].next)
        elif lots < 0 and is_work(s, after):
            first = lot_first(s, after)
            after = s.jobs[first].prev if is_work(s, first) else first
    return after


@compiled
def beside_own_kind(s: State, after: int, item: int, later: bool) -> int:
    """The nearest gap, in one direction, that touches a job of the item; or -1."""
    for _ in range(200):
        j = s.jobs[after].next if later else after
        if s.jobs[j].item == item:
            return after
        if not is_work(s, j):
            break
        after = j if later else s.jobs[j].prev
    return -1


@compiled
def gap_in_period(s: State, after: int, period: int) -> int:
    """A random gap among the work of this period or next to it, looking on from a gap that is earlier."""
    m, chosen, seen = s.jobs[after].machine, after, 0
    while is_work(s, s.jobs[after].next):
        j = s.jobs[after].next
        ends_in = s.buckets[m, s.jobs[j].end_bucket].period
        if ends_in > period:
            break
        after = j
        if ends_in < period:
            chosen, seen = j, 1
        elif begins_lot(s, s.jobs[j].next):
            seen += 1
            if below(s, seen) == 0:
                chosen = j
    return chosen
