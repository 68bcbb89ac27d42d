"""Call-offs. What a tank ties to its users has no lots of its own: a user that runs out asks for the next batches.

The call is served as early as the maker and the tank allow, which may be well before the hour at which it is made. So
makers work in the order in which their output is wanted, and ahead of it.
"""

from __future__ import annotations

import math

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.scheduling.decoder.hours import closing_hour, is_last, owner, skip_to_period
from lotloop_planner.scheduling.decoder.jobs import begin_job
from lotloop_planner.scheduling.decoder.levels import wake
from lotloop_planner.scheduling.decoder.lots import largest_legal, may_end_lot, slack_of
from lotloop_planner.scheduling.decoder.runs import left_of
from lotloop_planner.scheduling.decoder.setups import changeover_at
from lotloop_planner.scheduling.state import STUCK, Scheduler
from lotloop_planner.scheduling.tables import BY_LOT, NONE

BUSY = -2  # every maker has work that it must finish first
SETUP_HOURS_WEIGHT = 3.0  # in choosing a maker, since a setup costs more than its hours


@compiled
def best_maker(s: Scheduler, machine: int, stock: int) -> int:
    """Return the mode that could serve this machine's call soonest, or BUSY, or NONE if none will."""
    row = s.plant.stocks[stock]
    best, soonest = NONE, math.inf
    for index in range(row.first_maker, row.makers_end):
        mode = s.plant.mode_lists[index]
        maker = s.plant.modes[mode].machine
        station = s.floor.stations[maker]
        if s.floor.modes[mode].refused_in == s.floor.totals.period:
            continue
        if station.has_call or not (station.mode == mode or may_end_lot(s, maker)):
            if best == NONE and maker != machine and station.status != STUCK:
                best = BUSY
            continue
        hour = station.free + s.plant.modes[mode].least / s.plant.modes[mode].rate
        if station.mode != mode:
            hour += SETUP_HOURS_WEIGHT * s.plant.changeovers[changeover_at(s, station.mode, mode)].hours
        if hour < soonest:
            best, soonest = mode, hour
    return best


@compiled
def call_off(s: Scheduler, machine: int, job: int, mode: int) -> bool:
    """Have a maker make what a job lacks, before any lot of its own. Return whether the tank has room for a lot."""
    row = s.plant.modes[mode]
    quantity = _call_size(s, machine, job, mode)
    if not quantity:
        return False
    lot = owner(s, machine, job)
    maker = s.floor.stations[row.machine]
    first_period = _first_period(s, machine, lot, mode, quantity)
    begin_job(s, s.plant.machines[row.machine].call_slot, mode, quantity, row.rate)
    maker.has_call = True
    maker.caller = lot
    maker.caller_made = s.floor.jobs[lot].made
    maker.window = maker.free_window
    maker.ready = maker.free
    skip_to_period(s, row.machine, first_period)
    wake(s, row.machine)
    s.floor.turns[row.machine] = -math.inf
    return True


@compiled
def _call_size(s: Scheduler, machine: int, job: int, mode: int) -> float:
    """Return a legal lot that covers as much of the caller's work as its list says, and that fits the tank."""
    row = s.plant.modes[mode]
    stock = s.plant.stocks[row.product]
    units = _units_drawn(s, s.floor.jobs[job].mode, row.product)
    wanted = units * s.floor.jobs[job].left
    if job != s.plant.machines[machine].call_slot:
        most = units * s.lists.lots[job].call_size
        for later in range(job + 1, s.floor.stations[machine].released_end):
            drawn = _units_drawn(s, s.floor.jobs[later].mode, row.product)
            if wanted >= most or not drawn:
                break
            wanted += drawn * s.floor.jobs[later].left
        wanted = min(wanted, most)
    wanted = max(wanted - left_of(s, stock.free), 10 * slack_of(wanted))

    maker = s.floor.stations[row.machine]
    goes_on = maker.mode == mode and row.availability != BY_LOT and row.min_lot <= maker.size < row.max_lot / 2
    least = row.batch_size if goes_on and s.plant.rules.resets == 0 else row.least
    if stock.room != NONE:
        room = left_of(s, stock.room)
        if row.availability == BY_LOT and room < least - slack_of(least):
            return 0.0
        wanted = min(wanted, largest_legal(s, mode, room, True))
    if row.batch_size:
        wanted = math.ceil((wanted - slack_of(wanted)) / row.batch_size) * row.batch_size
    return max(wanted, least, row.batch_size)


@compiled
def _units_drawn(s: Scheduler, mode: int, stock: int) -> float:
    row = s.plant.modes[mode]
    for index in range(row.first_draw, row.first_yield):
        if s.plant.links[index].target == stock:
            return s.plant.links[index].units
    return 0.0


@compiled
def _first_period(s: Scheduler, machine: int, lot: int, mode: int, quantity: float) -> int:
    """Return the earliest period for a call: the caller's own, unless it calls ahead and that would be too late."""
    caller = s.floor.stations[machine]
    period = s.plant.windows[caller.window].period
    if not s.lists.lots[lot].calls_ahead:
        return period
    row = s.plant.modes[mode]
    stock = s.plant.stocks[row.product]
    earliest = max(0, period + 1 - stock.shelf_life) if stock.shelf_life else 0
    due = caller.ready - stock.hold_hours
    hours = quantity / row.rate + s.plant.changeovers[changeover_at(s, NONE, mode)].hours
    first = s.floor.stations[row.machine].free_window
    window = first
    while s.plant.windows[window].start < due and not is_last(s, window):
        window += 1
    while window > first and hours > 0:
        window -= 1
        hours -= min(due, closing_hour(s, row.machine, window)) - s.plant.windows[window].start
    return max(earliest, min(period, s.plant.windows[window].period))
