"""The annealer's moves. Each edits the lists and says which stretches it changed, or gives `NOTHING`."""

from __future__ import annotations

import math

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.compiled.random_numbers import below, uniform
from lotloop_planner.lot_sizing.single_stage.jobs.links import (
    any_job,
    any_machine,
    beside_own_kind,
    block_around,
    create,
    cut,
    gap_in_period,
    hand_over,
    keep_first_in_first_out,
    paste,
    remove,
    step,
)
from lotloop_planner.lot_sizing.single_stage.jobs.screen import is_worth_timing, shifted, wedged
from lotloop_planner.lot_sizing.single_stage.jobs.state import EPSILON, Job, State, begins_lot, edit, is_work, lot_last

Changed = tuple[int, int, int, int]  # the first and last job of a stretch, and of a second on another machine or -1
NOTHING = (-1, -1, -1, -1)
KINDS = ("cover", "trim", "join", "reschedule", "restart", "swap", "split", "relocate")
COVER, TRIM, JOIN, RESCHEDULE, RESTART, SWAP, SPLIT, RELOCATE = range(len(KINDS))


@compiled
def propose(s: State) -> tuple[Changed, int]:
    """A random move, and its kind."""
    j, draw, parameters = any_job(s), uniform(s), s.parameters
    if j < 0 or draw < parameters.cover_below:
        return cover(s), COVER
    if draw < parameters.trim_below:
        return trim(s, j), TRIM
    joined, job = join(s, j), s.jobs[j]
    if joined[0] >= 0:
        return joined, JOIN
    if draw < parameters.reschedule_below and (s.items[job.item].flexible or job.due != job.need):
        return reschedule(s, j), RESCHEDULE
    if parameters.reschedule_below <= draw < parameters.restart_below and may_restart(s, job):
        edit(s, j).fresh = not job.fresh
        return around(s, j, j), RESTART
    if parameters.restart_below <= draw < parameters.swap_below:
        return swap(s, j), SWAP
    splits = draw > parameters.relocate_below and not s.context.whole_buckets
    first, last = split(s, j) if splits else block_around(s, j)
    return (relocate(s, first, last) if first >= 0 else NOTHING), SPLIT if splits else RELOCATE


@compiled
def must_matter(kind: int) -> bool:
    """A move that adds jobs or settings is worth keeping only if it changes the score."""
    return kind != JOIN and kind != SWAP and kind != RELOCATE


@compiled
def around(s: State, first: int, last: int) -> Changed:
    return s.jobs[first].prev, s.jobs[last].next, -1, -1


@compiled
def may_restart(s: State, job: Job) -> bool:
    """Whether a setup that the sequence does not force could be of use."""
    ruled = s.recipes[job.machine, job.item].most < math.inf
    return bool(job.fresh or ruled or s.machines[job.machine].loses_setup or s.items[job.item].whole_lots)


@compiled
def period_of(s: State, job: Job) -> int:
    return min(s.buckets[job.machine, job.end_bucket].period, s.context.periods)


@compiled
def few(s: State) -> int:
    """A small count: mostly a handful, now and then a few dozen."""
    return 1 + int(
        -math.log(1.0 - uniform(s)) * (s.parameters.near if uniform(s) < s.parameters.short_step else s.parameters.far)
    )


@compiled
def relocate(s: State, first: int, last: int) -> Changed:
    """Move a block to a nearby gap, next to its own kind, to when it is needed, or to another machine."""
    head, before, behind = s.jobs[first], s.jobs[first].prev, s.jobs[last].next
    source, later, draw = head.machine, uniform(s) < 0.5, uniform(s)
    target = any_machine(s, head.item) if len(s.machines) > 1 and uniform(s) < s.parameters.other_machine else source
    cut(s, first, last)
    if target == source:
        after, later = gap_on_own_machine(s, head, before, later, draw)
    else:
        period = period_of(s, head) if uniform(s) < s.parameters.same_period else head.due
        after = gap_in_period(s, 2 * target, period)
        goes_beside = draw < s.parameters.beside_there
        after = beside_own_kind(s, after, head.item, later) if goes_beside else step(s, after, below(s, 3) - 1)
    if after < 0 or after == before:
        return NOTHING
    ahead = s.jobs[after].next
    changeovers = wedged(s, target, after, first, last, ahead) - wedged(s, source, before, first, last, behind)
    if not is_worth_timing(s, changeovers, shifted(s, first, last, after)):
        return NOTHING
    if target != source and not hand_over(s, first, last, target):
        return NOTHING
    paste(s, first, last, after)
    adapt(s, first, last, ahead)
    if target != source:
        return before, behind, after, ahead
    low, high = (before, ahead) if later else (after, behind)
    keep_first_in_first_out(s, low, high)
    return low, high, -1, -1


@compiled
def gap_on_own_machine(s: State, head: Job, before: int, later: bool, draw: float) -> tuple[int, bool]:
    """For a block that has been cut out behind job `before`. Also tells whether that gap is the later one."""
    if draw < s.parameters.own_kind_below:
        return beside_own_kind(s, step(s, before, 1 if later else -1), head.item, later), later
    if draw < s.parameters.when_due_below and head.due > period_of(s, head):
        return gap_in_period(s, before, head.due), True
    if draw < s.parameters.by_lots_below:
        return step(s, before, few(s) if later else -few(s)), later
    after = before
    for _ in range(few(s)):
        j = s.jobs[after].next if later else after
        if is_work(s, j):
            after = j if later else s.jobs[j].prev
    return after, later


@compiled
def adapt(s: State, first: int, last: int, ahead: int) -> None:
    """Let a block that has moved join its new neighbours, and now and then accept being late there."""
    head = s.jobs[first]
    if may_restart(s, head) and uniform(s) < s.parameters.reconsider_setup:
        head.fresh = uniform(s) < s.parameters.insist
        if s.jobs[ahead].item == s.jobs[last].item:
            s.jobs[ahead].fresh = uniform(s) < s.parameters.insist
    draw = uniform(s)
    is_flexible, here = s.items[head.item].flexible, period_of(s, s.jobs[head.prev])
    if draw < s.parameters.reset_due and is_flexible:
        j = first
        while j != ahead:
            job = edit(s, j)
            is_late = draw < s.parameters.accept_late
            job.due = max(job.need, here - s.items[job.item].lead_time) if is_late else job.need
            j = job.next


@compiled
def swap(s: State, j: int) -> Changed:
    """Exchange a block with a later one, or with one that another machine makes at about the same time."""
    first, last = block_around(s, j)
    source, before, behind = s.jobs[j].machine, s.jobs[first].prev, s.jobs[last].next
    target = (
        any_machine(s, s.jobs[j].item) if len(s.machines) > 1 and uniform(s) < s.parameters.other_machine else source
    )
    gap = step(s, last, few(s) - 1) if target == source else gap_in_period(s, 2 * target, period_of(s, s.jobs[j]))
    other = s.jobs[gap].next
    if not is_work(s, other) or (target == source and s.jobs[other].item == s.jobs[j].item):
        return NOTHING
    other_last = other if first == last and uniform(s) < s.parameters.job_for_job else lot_last(s, other)
    while uniform(s) < s.parameters.longer_block and is_work(s, s.jobs[other_last].next):
        other_last = lot_last(s, s.jobs[other_last].next)
    ahead = s.jobs[other_last].next
    changeovers = wedged(s, source, before, other, other_last, behind if gap != last else first)
    changeovers -= wedged(s, target, gap, other, other_last, ahead)
    if gap != last:
        changeovers += wedged(s, target, gap, first, last, ahead) - wedged(s, source, before, first, last, behind)
    if not is_worth_timing(s, changeovers, shifted(s, first, last, other) + shifted(s, other, other_last, first)):
        return NOTHING
    if target != source and not (hand_over(s, first, last, target) and hand_over(s, other, other_last, source)):
        return NOTHING
    cut(s, other, other_last)
    paste(s, other, other_last, before)
    if gap != last:
        cut(s, first, last)
        paste(s, first, last, gap)
    if target != source:
        return before, behind, gap, ahead
    keep_first_in_first_out(s, before, ahead)
    return before, ahead, -1, -1


@compiled
def split(s: State, j: int) -> tuple[int, int]:
    """Cut a job in two, where a bucket's edge cuts it or at random, and give one side of its lot to be moved."""
    job = edit(s, j)
    rate = s.recipes[job.machine, job.item].rate
    part = (job.end - s.buckets[job.machine, job.end_bucket].start) * rate
    if part >= job.quantity or uniform(s) < s.parameters.random_cut:
        part = job.quantity * uniform(s)
    if min(part, job.quantity - part) < s.parameters.least_part * job.quantity:
        return -1, -1
    twin = create(s, job.item, part, job.need, j)
    if twin < 0:
        return -1, -1
    job.quantity -= part
    s.jobs[twin].due = job.due
    if uniform(s) < 0.5:
        return twin, lot_last(s, twin)
    first = j
    while not begins_lot(s, first) and is_work(s, s.jobs[first].prev):
        first = s.jobs[first].prev
    return first, j


@compiled
def reschedule(s: State, j: int) -> Changed:
    """Want a job a period later or earlier than it is made now, or just when it is needed."""
    job, draw = edit(s, j), uniform(s)
    lead_time, now = s.items[job.item].lead_time, period_of(s, job)
    due = job.need if draw < s.parameters.when_needed_below else now + 1 if draw < s.parameters.later_below else now - 1
    if due == job.due or not 1 <= due <= s.context.periods - lead_time:
        return NOTHING
    job.due, last = due, j
    while due > now and not begins_lot(s, s.jobs[last].next) and s.jobs[s.jobs[last].next].due < due:
        last = s.jobs[last].next
        edit(s, last).due = due
    return around(s, j, last)


@compiled
def lack(s: State, index: int, period: int) -> float:
    """How far an item's stock is below what is wanted of it; negative for a surplus."""
    item, cell = s.items[index], s.cells[index, period]
    floor = cell.safety if cell.safety_cost else 0.0
    if period == s.context.periods:
        floor = max(floor, item.target)
    return max(floor - cell.waiting, 0.0) - cell.stock + cell.backlog + cell.lost


@compiled
def cover(s: State) -> Changed:
    """Add a job for something that is lacking, or that the last plan made and this one does not."""
    index, period = (
        below(s, len(s.items)),
        s.context.first_period + below(s, s.context.last_period + 1 - s.context.first_period),
    )
    m, cell = any_machine(s, index), s.cells[index, period]
    quantity = lack(s, index, period)
    if cell.previous > cell.made and uniform(s) < s.parameters.cover_previous:
        quantity = cell.previous - cell.made
    due = period - s.items[index].lead_time
    if m < 0 or quantity < 10 * EPSILON or due < 1:
        return NOTHING
    after = gap_in_period(s, 2 * m, due)
    if uniform(s) < s.parameters.cover_beside:
        after = beside_own_kind(s, after, index, uniform(s) < s.parameters.cover_later)
    j = create(s, index, quantity, due, after) if after >= 0 else -1
    if j < 0:
        return NOTHING
    s.jobs[j].fresh = may_restart(s, s.jobs[j]) and uniform(s) < s.parameters.cover_fresh
    return around(s, j, j)


@compiled
def trim(s: State, j: int) -> Changed:
    """Drop a job or its lot; or take off what stays unused, or what the last plan did not make."""
    job, draw = edit(s, j), uniform(s)
    item = s.items[job.item]
    period = min(period_of(s, job) + item.lead_time, s.context.periods)
    spare = math.inf
    for later in range(period, s.context.periods + 1):
        spare = min(spare, -lack(s, job.item, later))
    cell = s.cells[job.item, period]
    if draw < s.parameters.trim_to_previous and 0 <= cell.previous < cell.made:
        spare = cell.made - cell.previous
    elif draw > s.parameters.trim_unmade_above and job.made < job.size:
        spare = job.size - job.made
    elif spare < EPSILON:
        if item.hard and not item.flexible and job.made:
            return NOTHING
        spare = job.quantity
    if spare < job.quantity - EPSILON and not s.context.whole_buckets:
        job.quantity -= spare
        return around(s, j, j)
    last = lot_last(s, j) if draw > s.parameters.trim_lot_above else j
    changed = around(s, j, last)
    while s.jobs[changed[0]].next != changed[1]:
        remove(s, s.jobs[changed[0]].next)
    return changed


@compiled
def join(s: State, j: int) -> Changed:
    """Join a job to the next, if the two differ in nothing but quantity."""
    job = s.jobs[j]
    other = s.jobs[job.next]
    if s.context.whole_buckets or begins_lot(s, job.next) or other.need != job.need or other.due != job.due:
        return NOTHING
    edit(s, j).quantity += other.quantity
    remove(s, job.next)
    return around(s, j, j)
