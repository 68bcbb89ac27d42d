"""Takes lots off a machine's list as their periods come, and strikes them off as they are done."""

from __future__ import annotations

import math

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.scheduling.decoder.levels import wake_waiters
from lotloop_planner.scheduling.decoder.lots import end_lot, give_back_tools, slack_of
from lotloop_planner.scheduling.state import Scheduler
from lotloop_planner.scheduling.tables import BY_LOT, NONE


@compiled
def release_lots(s: Scheduler, machine: int, period: int) -> None:
    """Make jobs of the machine's lots whose period has come."""
    station = s.floor.stations[machine]
    end = s.plant.machines[machine].first_lot + s.lists.counts[machine]
    while station.released_end < end and s.lists.lots[station.released_end].period <= period:
        lot = s.lists.lots[station.released_end]
        begin_job(s, station.released_end, lot.mode, lot.quantity, lot.rate)
        station.released_end += 1


@compiled
def begin_job(s: Scheduler, job: int, mode: int, quantity: float, rate: float) -> None:
    row = s.floor.jobs[job]
    row.mode = mode
    row.rate = rate
    row.left = quantity
    row.crumb = slack_of(quantity)
    row.is_done = row.follows_cause = False
    row.supplied_at = row.made = row.late = row.blame = row.held_for = 0.0
    row.start = row.runs_from = row.end = row.legal = math.inf
    row.awaited = row.held_by = row.cause = NONE
    s.floor.modes[mode].pending += 1


@compiled
def finish_job(s: Scheduler, machine: int, job: int) -> None:
    """Strike a job off, and tell the machines that have counted on it."""
    station, row = s.floor.stations[machine], s.floor.jobs[job]
    mode = s.plant.modes[row.mode]
    row.is_done = True
    s.floor.modes[row.mode].pending -= 1
    is_its_lot = station.mode == row.mode and station.last_job in (job, NONE)
    if mode.availability == BY_LOT and is_its_lot and station.waiting and not s.lists.lots[job].goes_on:
        end_lot(s, machine, True)
    give_back_tools(s, machine)
    for index in range(mode.first_draw, mode.yields_end):
        stock = s.plant.stocks[s.plant.links[index].target]
        profile = stock.room if index < mode.first_yield else stock.free
        if profile != NONE:
            wake_waiters(s, profile)
    if s.plant.machines[machine].serves_calls:
        _wake_callers(s, machine)

    if job == s.plant.machines[machine].call_slot:
        station.has_call = False
        return
    while station.head < station.released_end and s.floor.jobs[station.head].is_done:
        station.head += 1
    station.current = station.head
    station.is_passing = False


@compiled
def _wake_callers(s: Scheduler, machine: int) -> None:
    row = s.plant.machines[machine]
    for mode in range(row.first_mode, row.modes_end):
        stock = s.plant.stocks[s.plant.modes[mode].product]
        if stock.is_called:
            wake_waiters(s, stock.free)
