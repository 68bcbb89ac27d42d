"""Finds the next piece of a run within a machine's window, and books it."""

from __future__ import annotations

import math

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.model.ramps import ROUNDING
from lotloop_planner.model.rounding import DRIFT, GRACE, TICK
from lotloop_planner.scheduling.decoder.batches import book_batch, place_batch
from lotloop_planner.scheduling.decoder.hours import closing_hour, has_stood, hours_ahead, occupy, owner, write_piece
from lotloop_planner.scheduling.decoder.levels import earliest_start, free_stretch, lowest, most_by
from lotloop_planner.scheduling.decoder.lots import grow_lot, largest_legal, last_work_ends, take_tools, whole_multiples
from lotloop_planner.scheduling.decoder.stocks import post_draws, post_firm, post_output
from lotloop_planner.scheduling.state import LOOSE, RUN, Scheduler
from lotloop_planner.scheduling.tables import NONE

BISECTIONS = 12
SHORTEST_PART = 0.02  # hours of a run that is begun before all of it is sure


@compiled
def is_worth_running(s: Scheduler, job: int, quantity: float) -> bool:
    """Return whether this much of a job finishes it, or is more than what rounding can leave."""
    row = s.floor.jobs[job]
    return quantity >= row.left - row.crumb or quantity > max(row.crumb, row.rate * GRACE)


@compiled
def supplied(s: Scheduler, job: int, size: float) -> float:
    """Return how much of a job its components and its tanks allow, in a lot that has this size so far.

    It begins no batch that would stand half made. The profile that binds is left in the placement.
    """
    row = s.floor.jobs[job]
    mode = s.plant.modes[row.mode]
    most = row.left
    for index in range(mode.first_limit, mode.limits_end):
        limit = s.plant.links[index]
        allowed = left_of(s, limit.target) / limit.units
        if allowed >= row.left * (1 - ROUNDING) - 0.1 * row.crumb:
            continue
        if mode.has_rules:
            allowed = _in_legal_steps(s, row.mode, index, size, allowed)
        if allowed < most:
            most = allowed
            s.placement.limit = limit.target
    return most


@compiled
def left_of(s: Scheduler, profile: int) -> float:
    """Return what no booking has claimed of a level by the period's end, or once all that is on hold has come."""
    last = s.floor.points[s.floor.profiles[profile].last]
    end = s.plant.starts[s.floor.totals.period + 1]
    if last.hour < end or s.plant.profiles[profile].is_held:
        return last.after
    return lowest(s, profile, end - 0.1 * TICK, math.inf)


@compiled
def _in_legal_steps(s: Scheduler, mode: int, limit: int, size: float, allowed: float) -> float:
    """Cut what a limit allows to whole batches if a tank holds those, or to a legal lot if no more will come."""
    link, batch = s.plant.links[limit], s.plant.modes[mode].batch_size
    profile = s.plant.profiles[link.target]
    stock = s.plant.stocks[profile.stock]
    if profile.is_room:
        holds_a_batch = 0 < batch * link.units <= stock.max_stock
        return whole_multiples(size + allowed, batch) - size if holds_a_batch else allowed
    if stock.is_called:
        return allowed
    for index in range(profile.first_feeder, profile.feeders_end):
        if s.floor.modes[s.plant.mode_lists[index]].pending:
            return allowed
    return largest_legal(s, mode, size + allowed, True) - size


@compiled
def in_time(s: Scheduler, machine: int, job: int, window: int, hour: float, size: float) -> float:
    """Return how much of a job can be made from this hour on, in a lot that is legal when it has to end."""
    row = s.floor.jobs[job]
    mode = s.plant.modes[row.mode]
    hours, may_stay_open = hours_ahead(s, machine, window, hour, row.left / row.rate)
    most = min(row.left, row.rate * (hours + TICK))
    if not mode.has_rules or (most == row.left and size + most <= mode.max_lot):
        return most if hours > 0 else 0.0
    is_finished = mode.must_finish or not may_stay_open or size + most > mode.max_lot
    if is_finished and size + most < mode.min_run_hours * row.rate:
        return 0.0
    return largest_legal(s, row.mode, size + most, is_finished) - size


@compiled
def place_run(s: Scheduler, machine: int, job: int, opens: float, until: float, size: float, wanted: float) -> bool:
    """Find as much of a job as fits between two hours of the machine's window, ending as soon as it can.

    Return whether there is any. If it is late or there is none, the placement has the profile that is to blame.
    """
    row, needs = s.floor.jobs[job], s.plant.machines[machine]
    if s.plant.modes[row.mode].batch_hours:
        return place_batch(s, machine, job, opens, until, size, wanted)
    window = s.floor.stations[machine].window
    closes = min(until, closing_hour(s, machine, window))
    if not s.plant.rules.whole_buckets:
        wanted = min(wanted, s.plant.modes[row.mode].longest_piece)
    while True:
        opens, crew_leaves = free_stretch(s, needs.first_run_need, needs.needs_end, opens)
        if opens >= closes:
            return False
        if _fit(s, job, opens, min(closes, crew_leaves), wanted):
            break
        if crew_leaves >= closes:
            return False
        opens = crew_leaves
    placement = s.placement
    if s.plant.modes[row.mode].has_rules:
        placement.quantity = min(placement.quantity, in_time(s, machine, job, window, placement.start, size))
    if s.plant.rules.whole_buckets and not _fills_window(s, machine, job):
        return False
    return is_worth_running(s, job, placement.quantity)


@compiled
def _fit(s: Scheduler, job: int, opens: float, closes: float, wanted: float) -> bool:
    """Place the longest run without a pause that the job's limits allow between two hours."""
    row, placement = s.floor.jobs[job], s.placement
    mode = s.plant.modes[row.mode]
    quantity = wanted if wanted <= row.rate * (closes - opens + 0.1 * TICK) else row.rate * (closes - opens)
    for index in range(mode.first_limit, mode.limits_end):
        limit = s.plant.links[index]
        most = most_by(s, limit.target, opens, closes, row.rate * limit.units) / limit.units
        if most < quantity * (1 - ROUNDING) - 0.1 * row.crumb:
            quantity = most
            placement.limit = limit.target
    if not is_worth_running(s, job, quantity):
        return False
    start = opens
    for index in range(mode.first_limit, mode.limits_end):
        limit = s.plant.links[index]
        needed = (quantity - 0.1 * row.crumb) * limit.units
        earliest = earliest_start(s, limit.target, opens, row.rate * limit.units, needed)
        if earliest > start + 0.1 * TICK:
            start = earliest
            placement.limit = limit.target
    if start > opens + DRIFT and s.lists.lots[job].hold != LOOSE:
        at_once = _most_at_once(s, job, opens, quantity)
        if at_once > row.rate * SHORTEST_PART:
            start, quantity = opens, at_once
    placement.start = max(opens, min(start, closes - quantity / row.rate))
    placement.quantity = quantity
    return True


@compiled
def _most_at_once(s: Scheduler, job: int, hour: float, most: float) -> float:
    """Return how much of a job can be made from this very hour on, without a pause.

    A lot that is held to its hour makes that much first. What it lacks for the rest may only be waiting to be booked.
    """
    row = s.floor.jobs[job]
    mode = s.plant.modes[row.mode]
    least = 0.0
    for _ in range(BISECTIONS):
        quantity = (least + most) / 2
        fits = True
        for index in range(mode.first_limit, mode.limits_end):
            limit = s.plant.links[index]
            if (
                earliest_start(s, limit.target, hour, row.rate * limit.units, quantity * limit.units)
                > hour + 0.1 * TICK
            ):
                fits = False
        if fits:
            least = quantity
        else:
            most = quantity
    return least


@compiled
def _fills_window(s: Scheduler, machine: int, job: int) -> bool:
    """Return whether the placed run takes all of its window, in a bucket that its job can fill."""
    station, row, placement = s.floor.stations[machine], s.floor.jobs[job], s.placement
    window = s.plant.windows[station.window]
    if placement.start > window.start + TICK or placement.quantity < row.rate * (window.end - window.start - DRIFT):
        return False
    if window.opens_bucket:
        return row.left >= row.rate * (window.bucket_hours - DRIFT)
    return station.ran_in_bucket == window.bucket


@compiled
def book_run(s: Scheduler, machine: int, job: int) -> None:
    """Book the run that has been placed."""
    station, row = s.floor.stations[machine], s.floor.jobs[job]
    window = s.plant.windows[station.window]
    start, quantity = s.placement.start, s.placement.quantity
    note_cause(s, machine, job, start)
    row.runs_from = min(row.runs_from, start)
    mode = s.plant.modes[row.mode]
    for index in range(mode.first_limit, mode.first_limit if row.made else mode.limits_end):
        last = s.floor.points[s.floor.profiles[s.plant.links[index].target].last]
        row.supplied_at = max(row.supplied_at, min(last.hour, start))
    if not station.holds_tools:
        take_tools(s, machine, last_work_ends(s, machine), station.tools_until)
    station.ran_in_bucket = window.bucket
    if mode.batch_hours:
        book_batch(s, machine, job)
    else:
        _book_steady_run(s, machine, job)
    row.left -= quantity
    row.made += quantity
    if window.period > s.lists.lots[job].period:
        row.late += quantity


@compiled
def _book_steady_run(s: Scheduler, machine: int, job: int) -> None:
    station, row = s.floor.stations[machine], s.floor.jobs[job]
    period = s.plant.windows[station.window].period
    start, quantity = s.placement.start, s.placement.quantity
    end = min(start + quantity / row.rate, closing_hour(s, machine, station.window))
    occupy(s, machine, job, station.window, start, end, RUN)
    write_piece(s, machine, start, quantity, RUN, False)
    s.floor.totals.cost += s.plant.modes[row.mode].unit_cost * quantity
    post_draws(s, row.mode, period, start, end, quantity, owner(s, machine, job))
    post_output(s, row.mode, period, start, end, quantity)
    post_firm(s, row.mode, period, quantity)
    grow_lot(s, machine, job, period, start, end, quantity)
    station.since_cleaning += end - start


@compiled
def note_wait(s: Scheduler, job: int, profile: int, hours: float) -> None:
    """Note that a job stands for so long for want of a level, which may be the reason for refusing an edit."""
    row = s.floor.jobs[job]
    if profile != NONE and hours > row.held_for:
        row.held_by = profile
        row.held_for = hours


@compiled
def note_cause(s: Scheduler, machine: int, job: int, start: float) -> None:
    """Note what keeps a job's next piece from starting before this hour: another machine's lot, or its own last."""
    station, row = s.floor.stations[machine], s.floor.jobs[job]
    if has_stood(s, machine, station.window, start):
        profile = s.placement.limit if start > station.ready + DRIFT else row.awaited
        note_wait(s, job, profile, start - station.ready)
        if profile != NONE or station.last_job != job:
            row.cause = NONE if profile == NONE else s.floor.profiles[profile].raised_by
            row.follows_cause = False
    elif station.last_job != job:
        row.cause = owner(s, machine, station.last_job)
        row.follows_cause = row.cause == station.last_job
