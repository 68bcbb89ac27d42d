"""The two passes that turn a machine's list of jobs into times. The backward one advises; the forward one decides."""

from __future__ import annotations

import math

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.lot_sizing.single_stage.jobs.pricing import book, release
from lotloop_planner.lot_sizing.single_stage.jobs.screen import untimely
from lotloop_planner.lot_sizing.single_stage.jobs.state import (
    COST,
    EPSILON,
    FAULT,
    Changeover,
    Job,
    State,
    edit,
    is_work,
    lot_first,
    lot_last,
)
from lotloop_planner.model.machine import SHORTEST_STOP

Moment = tuple[float, int, int]  # a working hour, its bucket, and the setups that the bucket holds so far


@compiled
def backward_pass(s: State, low: int, high: int) -> tuple[int, int]:
    """The backward pass, after the jobs from `low` to `high` have changed. Gives the stretch to place again."""
    if s.jobs[high].next < 0:
        high = s.jobs[high].prev
    high = last = lot_last(s, high)
    low = lot_first(s, low)
    passed = False
    while True:
        first = lot_first(s, last)
        moved = time_lot_backward(s, first, last)
        passed |= first == low
        if (passed and not moved) or not is_work(s, first):
            return first, high
        last = s.jobs[first].prev


@compiled
def forward_pass(s: State, first: int, high: int) -> None:
    """The forward pass."""
    passed = False
    while True:
        last = lot_last(s, first)
        moved = place_lot(s, first, last)
        passed |= last == high
        first = s.jobs[last].next
        if (passed and not moved) or not is_work(s, first):
            return


@compiled
def changeover(s: State, job: Job, from_idle: bool) -> Changeover:
    before = len(s.items) if from_idle else s.jobs[job.prev].item
    return s.changeovers[job.machine, before, job.item]


@compiled
def padding(s: State, first: int, last: int) -> tuple[float, float]:
    """What to add to a lot to make its size legal, and the share of its jobs to keep if it is too large."""
    head = s.jobs[first]
    machine, recipe = s.machines[head.machine], s.recipes[head.machine, head.item]
    wanted, j = 0.0, first
    while j != s.jobs[last].next:
        wanted, j = wanted + s.jobs[j].quantity, s.jobs[j].next
    done, least = 0.0, recipe.least
    if not is_work(s, first):
        if not wanted and not machine.under_way:
            return 0.0, 1.0
        done, least = machine.lot_quantity, machine.lot_quantity + machine.least_to_go
    size = done + wanted
    if is_work(s, s.jobs[last].next) or machine.loses_setup or s.items[head.item].whole_lots:
        size = max(size, least)
        if recipe.batch:
            size = math.ceil(size / recipe.batch - 1e-9) * recipe.batch
    size = max(0.0, min(size, recipe.most) - done)
    return (size - wanted, 1.0) if size >= wanted else (0.0, size / wanted)


@compiled
def time_lot_backward(s: State, first: int, last: int) -> bool:
    """Find the latest start of each job in a lot, and of its setup. Tells whether that has moved."""
    context, head, after = s.context, s.jobs[first], s.jobs[s.jobs[last].next]
    if head.item == len(s.items):
        return False
    item, recipe = s.items[head.item], s.recipes[head.machine, head.item]
    clock, b, used = after.latest, after.latest_bucket, after.latest_used
    extra, share = padding(s, first, last) if recipe.ruled and not context.whole_buckets else (0.0, 1.0)
    due = context.periods
    if item.whole_lots and (is_work(s, first) or first != last):
        due = head.due if is_work(s, first) else s.jobs[head.next].due

    j = last
    overrun = 0.0
    while True:
        job = edit(s, j)
        job.size = job.quantity * share + (extra if j == last else 0.0)
        overrun -= job.overrun
        job.overrun = 0.0
        clock, b, used = latest_run(s, j, (clock, b, used), min(job.due, due))
        if j == first:
            break
        j = job.prev
    if is_work(s, first):
        clock, b, used = latest_setup(s, head, (clock, b, used))
    head.overrun = max(0.0, -clock)
    clock = max(clock, 0.0)
    context.overrun += overrun + head.overrun
    moved = abs(head.latest - clock) > 1e-9 or head.latest_bucket != b or head.latest_used != used
    head.latest, head.latest_bucket, head.latest_used = clock, b, used
    return moved


@compiled
def latest_run(s: State, j: int, moment: Moment, due: int) -> Moment:
    """The latest start of a job that must end by this moment and this period. It also estimates its stock's cost."""
    job = s.jobs[j]
    m = job.machine
    recipe = s.recipes[m, job.item]
    clock, b, used = moment
    deadline = s.deadlines[m, due]
    if deadline < b:
        clock, b, used = s.buckets[m, deadline].end if deadline >= 0 else 0.0, max(deadline, 0), 0
    stock = job.size * recipe.unit_cost
    if s.context.whole_buckets:
        if is_work(s, j):
            clock, b, used = bucket_earlier(s, m, clock, b)
            stock += job.size * untimely(s, job, b)
    elif job.size:
        if s.context.one_item and used and b > 0:
            b, used = b - 1, 0
            clock = min(clock, s.buckets[m, b].end)
        clock -= job.size / recipe.rate
        stock += job.size * untimely(s, job, b)
        while b > 0 and clock < s.buckets[m, b].start - EPSILON:
            earlier = (s.buckets[m, b].start - clock) * recipe.rate
            stock += earlier * (untimely(s, job, b - 1) - untimely(s, job, b))
            b, used = b - 1, 0
    s.context.estimate += stock - job.stock
    job.stock = stock
    job.latest_run, job.run_bucket = clock, b
    return clock, b, used


@compiled
def bucket_earlier(s: State, m: int, clock: float, b: int) -> Moment:
    """The start of the last whole bucket that ends by this hour."""
    if clock < s.buckets[m, b].end - EPSILON:
        if b == 0:
            return min(clock, 0.0) - s.buckets[m, 0].end, 0, 0
        b -= 1
    return s.buckets[m, b].start, b, 0


@compiled
def latest_setup(s: State, head: Job, moment: Moment) -> Moment:
    """The latest start of a lot's setup, with the stop before it if it insists on one."""
    m = head.machine
    restarts = s.machines[m].loses_setup and head.fresh
    stops_first = restarts and s.machines[m].is_sequence_dependent
    hours = changeover(s, head, restarts).hours
    clock, b, used = moment
    if s.context.whole_buckets:
        begin = clock - hours
        while clock > begin + EPSILON:
            clock, b, used = bucket_earlier(s, m, clock, b)
        return bucket_earlier(s, m, clock, b) if stops_first else (clock, b, 0)
    spans = s.context.overlap
    while b > 0 and (used >= s.buckets[m, b].slots or (not spans and clock - hours < s.buckets[m, b].start - EPSILON)):
        b, used = b - 1, 0
        clock = min(clock, s.buckets[m, b].end)
    clock -= hours
    used += 1
    while b > 0 and clock < s.buckets[m, b].start - EPSILON:
        b, used = b - 1, 0
    return clock - SHORTEST_STOP if stops_first else clock, b, used


@compiled
def wait(moment: Moment, hour: float, bucket: int) -> Moment:
    clock, b, used = moment
    if bucket > b:
        return max(clock, hour), bucket, 0
    return max(clock, hour), b, used


@compiled
def place_lot(s: State, first: int, last: int) -> bool:
    """Place a lot's setup and runs, and book what has changed. Tells whether later lots are affected."""
    context, head = s.context, edit(s, first)
    if head.item == len(s.items):
        return False
    m, machine, tail = head.machine, s.machines[head.machine], edit(s, last)
    before = (tail.end, tail.end_bucket, tail.used)
    moment, cost = place_setup(s, head) if is_work(s, first) else ((0.0, 0, 0), 0.0)

    j, made, period = first, 0.0, machine.last_period
    while True:
        job = edit(s, j)
        if j != first:
            job.setup_bucket = -1
        if job.size and not machine.loses_setup:  # it may pause until its advised start
            moment = wait(moment, job.latest_run, job.run_bucket)
        moment = place_run(s, job, moment, context.whole_buckets and is_work(s, j))
        context.change[COST] += cost - job.cost
        context.change[FAULT] -= job.fault
        job.cost, job.fault, cost = cost, 0.0, 0.0
        if job.made:
            made, period = made + job.made, s.buckets[m, job.end_bucket].period
        if j == last:
            break
        if job.release:
            release(s, job, 0.0, 0)
        j = job.next

    if s.items[head.item].whole_lots:
        ready = made + (0.0 if is_work(s, first) else machine.lot_waiting)
        if ready != tail.release or period != tail.release_period:
            release(s, tail, ready, period)
    if s.recipes[m, head.item].ruled:
        tail.fault = lot_fault(s, first, last, made)
        context.change[FAULT] += tail.fault
    same = abs(before[0] - tail.end) <= 1e-9 and before[1] == tail.end_bucket and before[2] == tail.used
    return not same


@compiled
def place_setup(s: State, job: Job) -> tuple[Moment, float]:
    """The first moment, not before the advised one, at which the model's rule lets this setup take place."""
    context, machine, prev = s.context, s.machines[job.machine], s.jobs[job.prev]
    m = job.machine
    # Here a pause would lose the setup, and so change the changeover.
    follows_on = machine.loses_setup and machine.is_sequence_dependent and prev.item != len(s.items)
    clock, b, used = earliest_setup(s, job, follows_on)
    while b < machine.buckets:
        bucket = s.buckets[m, b]
        clock = max(clock, bucket.start)
        needs = changeover(s, job, follows_on and clock > prev.end + EPSILON)
        end, last = setup_end(s, m, clock, b, needs.hours)
        if last == machine.buckets:
            break
        fits_on_the_edge = not context.whole_buckets and not needs.hours and clock <= bucket.end + EPSILON
        if clock < bucket.end - EPSILON or fits_on_the_edge:
            if last > b or (end <= bucket.end + EPSILON and has_room(s, job, b, used)):
                job.setup_start, job.setup_end, job.setup_bucket = clock, end, last
                return (end, last, used + 1 if last == b else 1), needs.cost
            if context.overlap and needs.hours and not follows_on and b + 1 < machine.buckets:
                job.setup_start, job.setup_end, job.setup_bucket = bucket.end - needs.hours, bucket.end, b + 1
                return (bucket.end, b + 1, 1), needs.cost
        b, used = b + 1, 0
    job.setup_bucket = -1
    return (s.buckets[m, machine.buckets].end, machine.buckets, 0), 0.0


@compiled
def earliest_setup(s: State, job: Job, follows_on: bool) -> Moment:
    """After the job before it, and after a stop if it insists on one."""
    prev = s.jobs[job.prev]
    m = job.machine
    clock, b, used = prev.end, prev.end_bucket, prev.used
    if job.fresh or not follows_on:
        clock, b, used = wait((clock, b, used), job.latest, job.latest_bucket)
    if s.context.whole_buckets and clock >= s.buckets[m, b].end - EPSILON:
        b, used = min(b + 1, s.machines[m].buckets), 0
    if job.fresh and follows_on:
        clock = s.buckets[m, b].end if s.context.whole_buckets else clock + SHORTEST_STOP
    return clock, b, used


@compiled
def setup_end(s: State, m: int, clock: float, b: int, hours: float) -> tuple[float, int]:
    """The hour and the bucket in which a setup ends that begins now."""
    end = clock + hours
    if s.context.overlap or s.context.whole_buckets:
        while b < s.machines[m].buckets and end > s.buckets[m, b].end + EPSILON:
            b += 1
    return s.buckets[m, b].end if s.context.whole_buckets and hours else end, b


@compiled
def has_room(s: State, job: Job, b: int, used: int) -> bool:
    return used < s.buckets[job.machine, b].slots and not (b == 0 and s.recipes[job.machine, job.item].barred)


@compiled
def place_run(s: State, job: Job, moment: Moment, whole_bucket: bool) -> Moment:
    clock, b, used = moment
    m, count, rate = job.machine, s.machines[job.machine].buckets, s.recipes[job.machine, job.item].rate
    if whole_bucket and b < count and clock > s.buckets[m, b].start + EPSILON:
        clock, b = s.buckets[m, b].end, b + 1
    start, first_bucket, made = clock, b, 0.0
    if b < count and whole_bucket:
        clock, used = s.buckets[m, b].end, 1
        made = (clock - start) * rate
    elif b < count and job.size:
        made, clock = job.size, clock + job.size / rate
        while clock > s.buckets[m, b].end + EPSILON:
            if b + 1 == count:
                made, clock = max(0.0, made - (clock - s.buckets[m, b].end) * rate), s.buckets[m, b].end
                break
            b, used = b + 1, 0
        if s.context.one_item:
            used = 1
    alike = made == job.made and first_bucket == job.bucket and b == job.end_bucket
    alike = alike and (first_bucket == b or start == job.start)
    if not alike:
        book(s, job, -1.0)
    job.start, job.end, job.made = start, clock, made
    job.bucket, job.end_bucket, job.used = first_bucket, b, used
    if not alike:
        book(s, job, 1.0)
    return clock, b, used


@compiled
def lot_fault(s: State, first: int, last: int, made: float) -> float:
    """How far a lot is from a legal size. Padding prevents it, except in whole buckets or at the horizon's end."""
    head, tail = s.jobs[first], s.jobs[last]
    machine, recipe = s.machines[head.machine], s.recipes[head.machine, head.item]
    least = recipe.least
    if not is_work(s, first):
        if not made and not machine.under_way:
            return 0.0
        made, least = made + machine.lot_quantity, machine.lot_quantity + machine.least_to_go
    elif head.setup_bucket < 0:
        return 0.0
    fault = max(0.0, made - recipe.most)
    cut_short = tail.end >= s.buckets[head.machine, machine.buckets].end - EPSILON
    runs_on = not is_work(s, tail.next) and (cut_short or not machine.loses_setup)
    if s.items[head.item].whole_lots or not runs_on:
        fault += max(0.0, least - made)
        if recipe.batch:
            fault += abs(made - math.floor(made / recipe.batch + 0.5) * recipe.batch)
    return fault if fault > EPSILON * (1 + made) else 0.0
