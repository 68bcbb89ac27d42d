"""The decoder's loop. The machine that is furthest behind does its next piece of work, until the period can be closed.

No work is dropped: what does not fit its period runs on into the next.
"""

from __future__ import annotations

import math

import numpy as np

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.compiled.records import Table, dtype_of
from lotloop_planner.model.rounding import DRIFT, TICK
from lotloop_planner.scheduling.decoder.balances import close_horizon, close_period
from lotloop_planner.scheduling.decoder.batches import clean, hours_until_cleaning, is_due_for_cleaning, next_batch
from lotloop_planner.scheduling.decoder.holds import close_holds, hour_of_release, keeps_its_clean, wait_for_release
from lotloop_planner.scheduling.decoder.hours import (
    closing_hour,
    has_stood,
    is_last,
    next_window,
    set_up_for,
    skip_to_period,
)
from lotloop_planner.scheduling.decoder.jobs import finish_job, release_lots
from lotloop_planner.scheduling.decoder.levels import free_stretch, wake
from lotloop_planner.scheduling.decoder.lots import end_lot, largest_legal, last_work_ends, may_end_lot
from lotloop_planner.scheduling.decoder.runs import book_run, is_worth_running, left_of, note_wait, place_run, supplied
from lotloop_planner.scheduling.decoder.setups import book_setup, must_lead_into_run, place_setup
from lotloop_planner.scheduling.decoder.transfers import close_transfers, open_transfers
from lotloop_planner.scheduling.decoder.waiting import give_way, go_without, is_on_its_way, wait
from lotloop_planner.scheduling.state import CLOSED, FREE, UNDER_WAY, WAITING, Point, Scheduler
from lotloop_planner.scheduling.tables import BY_LOT, NONE

WORDS_A_POINT = dtype_of(Point).itemsize // 8
ROOM_FOR_A_CALL = 0.5  # of a tank, with which a batch that is not full waits for more to be called off
WORDS_A_STEP = 400  # that are copied in the time that a step takes


@compiled
def decode(s: Scheduler, first_period: int, saves: bool, judged_from: int, most_dearer: float) -> float:
    """Return the cost of the lists, which are as at the last saving up to `first_period`. Faults are in the totals.

    It gives up, with no cost, once a period from `judged_from` on has cost too much more than in the kept schedule.
    """
    totals = s.floor.totals
    checkpoint = first_period // s.desk.stride
    copy_floor(s, s.checkpoints[checkpoint], s.memory, True)
    for period in range(totals.period, s.plant.rules.periods):
        if saves and period % s.desk.stride == 0 and period // s.desk.stride > checkpoint:
            copy_floor(s, s.memory, s.checkpoints[period // s.desk.stride], True)
        open_transfers(s, period)
        _work_period(s, period)
        close_transfers(s, period)
        close_period(s, period)
        is_too_dear = period >= judged_from and totals.cost - s.kept_floor.by_period[period].cost > most_dearer
        if totals.is_full or totals.knots > s.desk.most_knots or (is_too_dear and period < s.plant.rules.periods - 1):
            return math.inf
    for machine in range(len(s.floor.stations)):
        _end_last_lot(s, machine)
    close_horizon(s)
    if s.plant.rules.loosening_fee:
        close_holds(s)
    return totals.cost + s.plant.rules.tie_break * totals.passes


@compiled
def copy_floor(s: Scheduler, source: Table[np.int64], target: Table[np.int64], with_points: bool) -> None:
    """Copy a floor's memory. Its first word is the number of points that are in use."""
    words = s.desk.fixed_words + (WORDS_A_POINT * source[0] if with_points else 0)
    for index in range(np.uint64(words)):
        target[index] = source[index]
    s.desk.work += words / WORDS_A_STEP


@compiled
def _work_period(s: Scheduler, period: int) -> None:
    turns = s.floor.turns
    for machine in range(len(turns)):
        release_lots(s, machine, period)
        _close_abandoned_lot(s, machine, period)
        wake(s, machine)
        turns[machine] = _turn_of(s, machine)
    while not s.floor.totals.is_full and s.floor.totals.knots <= s.desk.most_knots:
        machine, earliest = NONE, math.inf
        for other in range(len(turns)):
            if turns[other] == -math.inf:  # it has been woken
                turns[other] = _turn_of(s, other)
            is_earlier = turns[other] < earliest
            machine = other if is_earlier else machine
            earliest = turns[other] if is_earlier else earliest
        if machine == NONE:
            return
        _take_turn(s, machine)
        s.desk.work += 1
        turns[machine] = _turn_of(s, machine)


@compiled
def _close_abandoned_lot(s: Scheduler, machine: int, period: int) -> None:
    """Release the whole lot that a machine starts in, unless its list goes on with that as soon as it can."""
    station = s.floor.stations[machine]
    if station.last_job != NONE or not station.waiting or s.plant.windows[station.window].period > period:
        return
    goes_on = station.head < station.released_end and s.floor.jobs[station.head].mode == station.mode
    if s.plant.modes[station.mode].availability == BY_LOT and not goes_on:
        end_lot(s, machine, True)


@compiled
def _turn_of(s: Scheduler, machine: int) -> float:
    """Return the hour that decides when the machine is next to act, or infinity if not in this period."""
    station, period = s.floor.stations[machine], s.floor.totals.period
    patience = 0.0
    if not station.has_call:
        if station.head == station.released_end:
            return math.inf
        skip_to_period(s, machine, period)
        patience = s.lists.lots[station.current].patience
    if s.plant.windows[station.window].period > period:
        return math.inf
    closes = closing_hour(s, machine, station.window)
    if station.status != FREE:
        return closes
    return max(min(station.ready + patience, closes - TICK), hour_of_release(s, machine))


@compiled
def _take_turn(s: Scheduler, machine: int) -> None:
    station = s.floor.stations[machine]
    job = s.plant.machines[machine].call_slot if station.has_call else station.current
    if station.status == FREE:
        if hour_of_release(s, machine) > station.ready + DRIFT:
            wait_for_release(s, machine)
        else:
            _work_on(s, machine, job)
        return
    has_set_up = station.status == WAITING and _set_up_meanwhile(s, machine, job)
    if not has_set_up:
        note_wait(s, job, s.floor.jobs[job].awaited, closing_hour(s, machine, station.window) - station.ready)
        next_window(s, machine)
    wake(s, machine)


@compiled
def _set_up_meanwhile(s: Scheduler, machine: int, job: int) -> bool:
    """Use a window that has gone by in waiting for the job's setup, if that keeps. Return whether it was made."""
    mode = s.floor.jobs[job].mode
    if must_lead_into_run(s, machine, mode) or _is_set_up(s, machine, job) or not may_end_lot(s, machine):
        return False
    if s.plant.modes[mode].min_lot or s.plant.modes[mode].min_run_hours:
        return False  # if nothing came after all, its lot would be too small
    if not place_setup(s, machine, job, 0.0) or s.placement.setup_end == s.placement.setup_start:
        return False
    book_setup(s, machine, job)
    return True


@compiled
def _work_on(s: Scheduler, machine: int, job: int) -> None:
    """Book the job's next setup or run in the machine's window, or find out why there is none."""
    station, row = s.floor.stations[machine], s.floor.jobs[job]
    s.placement.limit = NONE
    is_set_up = _is_set_up(s, machine, job)
    if is_set_up and keeps_its_clean(s, machine, job):
        if not clean(s, machine, job):  # at its hour, though the components may come later
            next_window(s, machine)
        return
    if is_set_up and not row.left:
        finish_job(s, machine, job)
        return
    size = station.size if is_set_up else 0.0
    batch = next_batch(s, job) if row.left and s.plant.modes[row.mode].batch_hours else 0.0
    wanted = supplied(s, job, size)
    if not is_worth_running(s, job, wanted) or (
        wanted < batch - row.crumb and _waits_for_more(s, machine, job, wanted)
    ):
        go_without(s, machine, job, s.placement.limit)
        return
    s.placement.limit = NONE
    if is_set_up and is_due_for_cleaning(s, machine, job):
        if not clean(s, machine, job):
            next_window(s, machine)
        return
    if is_set_up:
        if not _place_in_lot(s, machine, job, wanted):
            _find_no_time(s, machine, job)
            return
        is_set_up = set_up_for(s, machine, station.window, s.placement.start) == row.mode
    if not is_set_up:
        if not place_setup(s, machine, job, wanted):
            _find_no_time(s, machine, job)
            return
        book_setup(s, machine, job)
        station.is_passing = station.current != station.head
        if not row.left:
            finish_job(s, machine, job)
            return
        takes_time = s.placement.setup_end > s.placement.setup_start
        if takes_time and not must_lead_into_run(s, machine, row.mode):
            return
        if s.plant.windows[station.window].period > s.floor.totals.period or is_due_for_cleaning(s, machine, job):
            return
        if not _place_in_lot(s, machine, job, wanted):
            _find_no_time(s, machine, job)
            return
    book_run(s, machine, job)
    station.is_passing = station.current != station.head
    if row.left <= row.crumb:
        finish_job(s, machine, job)


@compiled
def _waits_for_more(s: Scheduler, machine: int, job: int, there: float) -> bool:
    """Return whether a batch does not start with what there is: that is too little, or more can be had."""
    row, profile = s.floor.jobs[job], s.plant.profiles[s.placement.limit]
    if there < s.plant.modes[row.mode].min_batch - row.crumb or is_on_its_way(s, machine, s.placement.limit):
        return True
    stock = s.plant.stocks[profile.stock]
    if profile.is_room or not stock.is_called:
        return False
    return stock.room == NONE or left_of(s, stock.room) > ROOM_FOR_A_CALL * stock.max_stock


@compiled
def _is_set_up(s: Scheduler, machine: int, job: int) -> bool:
    """Return whether the job can go on with the lot that the machine is in, and note until when its tools are free."""
    station, row = s.floor.stations[machine], s.floor.jobs[job]
    if station.mode != row.mode or station.stage == CLOSED:
        return False
    if set_up_for(s, machine, station.window, station.ready) == NONE:
        return False
    mode = s.plant.modes[row.mode]
    if mode.max_lot < math.inf and station.size and not _has_room_in_lot(s, machine, job):
        return False
    if not station.holds_tools:
        since = last_work_ends(s, machine)
        start, station.tools_until = free_stretch(s, mode.first_tool, mode.first_setup_check, since)
        if start > since:
            return False
    return station.tools_until > station.ready + DRIFT


@compiled
def _has_room_in_lot(s: Scheduler, machine: int, job: int) -> bool:
    """Return whether `max_lot` lets a job go on with the machine's lot. A new job does so only if all of it fits."""
    station, row = s.floor.stations[machine], s.floor.jobs[job]
    room = largest_legal(s, row.mode, math.inf, True) - station.size
    if room >= row.left - row.crumb:
        return True
    return room > max(row.crumb, s.plant.modes[row.mode].min_batch - row.crumb) and (
        station.last_job == job or not may_end_lot(s, machine)
    )


@compiled
def _place_in_lot(s: Scheduler, machine: int, job: int, wanted: float) -> bool:
    station, row = s.floor.stations[machine], s.floor.jobs[job]
    if not s.plant.modes[row.mode].batch_hours:
        wanted = min(wanted, row.rate * hours_until_cleaning(s, machine))
    return place_run(s, machine, job, station.ready, station.tools_until, station.size, wanted)


@compiled
def _find_no_time(s: Scheduler, machine: int, job: int) -> None:
    """Deal with a job that has its supplies, but no hours in the machine's window."""
    station, limit = s.floor.stations[machine], s.placement.limit
    closes = closing_hour(s, machine, station.window)
    if station.mode == s.floor.jobs[job].mode and station.ready + DRIFT < station.tools_until < closes - DRIFT:
        station.ready = station.tools_until
    elif limit == NONE:
        _leave_window(s, machine, job)
    elif s.plant.profiles[limit].stock == NONE and _is_kept_for_good(s, job, limit):
        go_without(s, machine, job, limit)
    else:
        wait(s, machine, job, limit, False)


@compiled
def _is_kept_for_good(s: Scheduler, job: int, profile: int) -> bool:
    """Return whether this is a tool of the job's, which another machine has for as long as it likes."""
    mode = s.plant.modes[s.floor.jobs[job].mode]
    for index in range(mode.first_tool, mode.first_setup_check):
        if s.plant.links[index].target == profile:
            return s.floor.points[s.floor.profiles[profile].last].after < s.plant.links[index].units
    return False


@compiled
def _leave_window(s: Scheduler, machine: int, job: int) -> None:
    """Go on to the next window. If this one is unused and the job's rules keep it out, a later lot may have it."""
    station = s.floor.stations[machine]
    window = s.plant.windows[station.window]
    is_unused = station.ready <= window.start + TICK and window.opens_bucket != 0 and window.closes_bucket != 0
    if is_unused and station.status == FREE and station.current + 1 < station.released_end and not station.has_call:
        give_way(s, machine, job)
        return
    next_window(s, machine)
    if not station.is_passing:
        station.current = station.head


@compiled
def _end_last_lot(s: Scheduler, machine: int) -> None:
    """End the machine's work. A lot that the next plan can go on with need not be of a legal size yet."""
    station = s.floor.stations[machine]
    window = station.free_window
    while not is_last(s, window):
        window += 1
    end = s.plant.windows[window].start
    if s.plant.machines[machine].never_stops and has_stood(s, machine, window, end):
        s.floor.totals.faults += 1
    if station.mode != NONE and station.stage == UNDER_WAY:
        is_lost = set_up_for(s, machine, window, end) == NONE
        end_lot(s, machine, is_lost or s.plant.modes[station.mode].must_finish != 0)
