"""The annealer's running score: output is booked as a difference, and only what differs is priced again."""

from __future__ import annotations

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.lot_sizing.single_stage.jobs.state import COST, EPSILON, OVERFLOW, SHORTAGE, TARGET, Job, State


@compiled
def post(s: State, index: int, period: int, made: float, held: float) -> None:
    """Note a change in an item's output of one period, and in how much of it waits for its lot's end."""
    item = s.items[index]
    period += item.lead_time
    if period > s.context.periods:
        return
    cell = s.cells[index, period]
    cell.more_made += made
    cell.more_held += held
    s.context.change[COST] += cell.arrival_cost * made
    if item.last == 0:
        s.touched[s.context.touched] = index
        s.context.touched += 1
        item.first = item.last = period
    else:
        item.first, item.last = min(item.first, period), max(item.last, period)


@compiled
def book(s: State, job: Job, sign: float) -> None:
    """Add a job's output to the periods that it runs in, or take it away."""
    if job.made == 0:
        return
    m, b, clock, left = job.machine, job.bucket, job.start, job.made
    recipe, waits = s.recipes[m, job.item], s.items[job.item].whole_lots
    s.context.change[COST] += sign * left * recipe.unit_cost
    while True:
        bucket = s.buckets[m, b]
        part = left if b >= job.end_bucket else max(0.0, bucket.end - clock) * recipe.rate
        post(s, job.item, bucket.period, sign * part, sign * part * waits)
        if b >= job.end_bucket:
            return
        left, b, clock = left - part, b + 1, bucket.end


@compiled
def release(s: State, job: Job, quantity: float, period: int) -> None:
    """Let a finished lot serve demand from this period, in place of what the job released before."""
    if job.release:
        post(s, job.item, job.release_period, 0.0, job.release)
    job.release, job.release_period = quantity, period
    if quantity:
        post(s, job.item, period, 0.0, -quantity)


@compiled
def reprice(s: State, index: int, keep: bool) -> None:
    """Run one item's stock forward from its first changed period until it is as before."""
    item, context = s.items[index], s.context
    opening = s.cells[index, item.first - 1]
    stock, waiting, backlog = opening.stock, opening.waiting, opening.backlog
    dearer = shorter = 0.0
    for period in range(item.first, context.periods + 1):
        cell = s.cells[index, period]
        made, held = cell.made + cell.more_made, cell.held + cell.more_held
        waiting += held
        net = stock + made - held - backlog - cell.demand
        stock, backlog, lost = max(net, 0.0), max(-net, 0.0), 0.0
        if item.loses_sales:
            lost, backlog = backlog, 0.0
        on_hand = stock + waiting
        cost = cell.holding * on_hand + cell.backlog_cost * backlog + item.lost_cost * lost
        cost += cell.safety_cost * max(0.0, cell.safety - on_hand)
        if cell.previous >= 0:
            cost += item.change_cost * abs(made - cell.previous)
        if period == context.periods:
            terminal = 0.0
            for line in range(item.terminal_lines):
                terminal = max(terminal, item.terminal_levels[line] + item.terminal_slopes[line] * (on_hand - backlog))
            cost += terminal
        as_before = abs(stock - cell.stock) + abs(waiting - cell.waiting) + abs(backlog - cell.backlog) < 1e-9
        if keep:
            cell.made, cell.held, cell.cost, cell.lost = made, held, cost, lost
            cell.stock, cell.waiting, cell.backlog = stock, waiting, backlog
        else:
            dearer += cost - cell.cost
            shorter += backlog - cell.backlog
            if context.storage >= 0:
                s.store[period, 1] += on_hand - cell.stock - cell.waiting
            if period == context.periods:
                before = max(0.0, item.target - cell.stock - cell.waiting + cell.backlog)
                context.change[TARGET] += max(0.0, item.target - on_hand + backlog) - before
        if as_before and period >= item.last:
            break
    context.change[COST] += dearer
    context.change[SHORTAGE] += shorter * item.hard


@compiled
def price_move(s: State) -> float:
    """What the move adds to the weighted score."""
    context = s.context
    for k in range(context.touched):
        reprice(s, s.touched[k], False)
    if context.storage >= 0:
        for period in range(1, context.periods + 1):
            over = s.store[period, 0] - context.storage
            context.change[OVERFLOW] += max(0.0, over + s.store[period, 1]) - max(0.0, over)
    worse = 0.0
    for part in range(5):
        if abs(context.change[part]) > EPSILON:
            worse += context.weight[part] * context.change[part]
    return worse


@compiled
def close_move(s: State, keep: bool) -> None:
    context = s.context
    for k in range(context.touched):
        index = s.touched[k]
        if keep:
            reprice(s, index, True)
        item = s.items[index]
        for period in range(item.first, item.last + 1):
            s.cells[index, period].more_made = s.cells[index, period].more_held = 0.0
        item.last = 0
    if context.storage >= 0:
        for period in range(1, context.periods + 1):
            s.store[period, 0] += keep * s.store[period, 1]
            s.store[period, 1] = 0.0
    for part in range(5):
        context.score[part] += keep * context.change[part]
        context.change[part] = 0.0
    if not keep:
        for k in range(context.edited):
            s.jobs[s.journal[k].index] = s.journal[k]
    context.edited = context.touched = 0
    context.stamp = context.stamp % 2_000_000_000 + 1
