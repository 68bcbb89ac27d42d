"""Places and books what is done in one go, over as many windows as it takes: a batch of a fixed time, or a clean."""

from __future__ import annotations

import math

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.model.rounding import GRACE, TICK
from lotloop_planner.scheduling.decoder.hours import closing_hour, is_last, occupy, owner, write_piece
from lotloop_planner.scheduling.decoder.levels import earliest_start, free_stretch
from lotloop_planner.scheduling.decoder.lots import grow_lot, whole_multiples
from lotloop_planner.scheduling.decoder.stocks import post_draws, post_firm, post_output
from lotloop_planner.scheduling.state import CLEANING, RUN, Scheduler

AT_ONCE = 1e30  # the rate at which a batch draws and yields
MOST_TRIES = 30  # at later and later hours of one window


@compiled
def next_batch(s: Scheduler, job: int) -> float:
    """Return the size of a job's next batch: as large as leaves enough for the last. A job that is too small grows."""
    row = s.floor.jobs[job]
    mode = s.plant.modes[row.mode]
    later_batches = math.ceil((row.left - row.crumb) / mode.max_batch) - 1
    size = max(mode.min_batch, min(mode.max_batch, row.left - later_batches * mode.min_batch))
    row.left = max(row.left, size)
    return size


@compiled
def place_batch(s: Scheduler, machine: int, job: int, opens: float, until: float, size: float, wanted: float) -> bool:
    """Find the first hour of the machine's window at which a batch can start, and return whether there is one.

    The lot is of this `size` so far, and its tools are free `until` then.
    """
    mode, placement = s.plant.modes[s.floor.jobs[job].mode], s.placement
    quantity = min(wanted, next_batch(s, job), mode.max_lot - size)
    if mode.whole_units:
        quantity = whole_multiples(quantity, 1.0)
    crumb = s.floor.jobs[job].crumb
    if quantity < mode.min_batch - crumb or quantity <= 0:
        return False
    start = opens
    for index in range(mode.first_limit, mode.limits_end):
        limit = s.plant.links[index]
        earliest = earliest_start(s, limit.target, opens, AT_ONCE, (quantity - 0.1 * crumb) * limit.units)
        if s.plant.profiles[limit.target].is_room:
            earliest -= mode.batch_hours
        if earliest > start + 0.1 * TICK:
            start = earliest
            placement.limit = limit.target
    window = s.floor.stations[machine].window
    for _ in range(MOST_TRIES):
        if start >= closing_hour(s, machine, window) - GRACE:
            return False
        retry_at = _try_batch(s, machine, start, mode.batch_hours, until)
        if retry_at == start:
            placement.start = start
            placement.quantity = quantity
            return True
        start = retry_at
    return False


@compiled
def _try_batch(s: Scheduler, machine: int, hour: float, hours: float, until: float) -> float:
    """Return this hour if a batch from then has its hours, its crew and its tools, or else the next worth trying."""
    needs, window = s.plant.machines[machine], s.floor.stations[machine].window
    start = hour
    while True:
        end = min(start + hours, closing_hour(s, machine, window))
        crew_from, crew_until = free_stretch(s, needs.first_run_need, needs.needs_end, start)
        if end > start and (crew_from > start or crew_until < end - TICK):
            return math.inf if start > hour else (crew_from if crew_from > start else crew_until)
        hours -= end - start
        if hours <= TICK:
            return hour if end <= until + TICK else math.inf
        if not _leads_on(s, window):
            return math.inf
        window += 1
        start = s.plant.windows[window].start


@compiled
def _leads_on(s: Scheduler, window: int) -> bool:
    """Return whether the machine keeps its lot from this window into the next."""
    return not is_last(s, window + 1) and s.plant.windows[window + 1].epoch == s.plant.windows[window].epoch


@compiled
def book_batch(s: Scheduler, machine: int, job: int) -> None:
    """Book the batch that has been placed."""
    station, mode = s.floor.stations[machine], s.floor.jobs[job].mode
    start, quantity, hours = s.placement.start, s.placement.quantity, s.plant.modes[mode].batch_hours
    post_draws(s, mode, s.plant.windows[station.window].period, start, start, quantity, owner(s, machine, job))
    _occupy_in_pieces(s, machine, job, start, hours, quantity, RUN)
    s.floor.totals.cost += s.plant.modes[mode].unit_cost * quantity
    period = s.plant.windows[station.window].period
    post_output(s, mode, period, station.free, station.free, quantity)
    grow_lot(s, machine, job, period, station.free, station.free, quantity)
    station.hours += hours
    station.since_cleaning += hours


@compiled
def _occupy_in_pieces(
    s: Scheduler, machine: int, job: int, start: float, hours: float, quantity: float, kind: int
) -> None:
    """Book so many hours from this one on. The pieces share the quantity by their hours."""
    window = s.floor.stations[machine].window
    hours_left = hours
    while True:
        end = min(start + hours_left, closing_hour(s, machine, window))
        hours_left -= end - start
        is_the_last = hours_left <= TICK
        if end > start + TICK or is_the_last:
            share = quantity * (end - start) / hours if quantity else 0.0
            occupy(s, machine, job, window, start, end, kind)
            write_piece(s, machine, start, share, kind, is_the_last)
            post_firm(s, s.floor.jobs[job].mode, s.plant.windows[window].period, share)
        if is_the_last:
            return
        window += 1
        start = s.plant.windows[window].start


@compiled
def hours_until_cleaning(s: Scheduler, machine: int) -> float:
    return s.plant.machines[machine].clean_every - s.floor.stations[machine].since_cleaning


@compiled
def is_due_for_cleaning(s: Scheduler, machine: int, job: int) -> bool:
    """Return whether the machine must be cleaned before the job can run on."""
    batch_hours = s.plant.modes[s.floor.jobs[job].mode].batch_hours
    return hours_until_cleaning(s, machine) < max(batch_hours - TICK, 2 * GRACE)


@compiled
def clean(s: Scheduler, machine: int, job: int) -> bool:
    """Clean the machine from the hour at which it is ready, and return whether that fits with any time to run after.

    A clean reaches into the next bucket only where a setup may.
    """
    station, row = s.floor.stations[machine], s.plant.machines[machine]
    window = station.window
    hours = closing_hour(s, machine, window) - station.ready
    if hours <= TICK:
        return False
    while hours < row.clean_hours - TICK:
        is_one_bucket = s.plant.windows[window + 1].bucket == s.plant.windows[window].bucket
        if not _leads_on(s, window) or not (is_one_bucket or s.plant.rules.setups_span_buckets):
            return False
        window += 1
        hours += closing_hour(s, machine, window) - s.plant.windows[window].start
    if hours < row.clean_hours + GRACE and is_last(s, window + 1):
        return False
    _occupy_in_pieces(s, machine, job, station.ready, row.clean_hours, 0.0, CLEANING)
    station.since_cleaning = 0.0
    s.floor.totals.cost += row.clean_cost
    return True
