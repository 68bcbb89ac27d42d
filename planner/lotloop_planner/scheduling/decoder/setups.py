"""Finds the hours for a setup, within the model's rule for a bucket and with its crew and tools, and books it."""

from __future__ import annotations

import math

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.model.rounding import DRIFT, TICK
from lotloop_planner.scheduling.decoder.hours import closing_hour, is_last, occupy, set_up_for, write_piece
from lotloop_planner.scheduling.decoder.levels import free_stretch
from lotloop_planner.scheduling.decoder.lots import end_lot, give_back_tools, take_tools
from lotloop_planner.scheduling.decoder.runs import in_time, is_worth_running, note_cause, place_run
from lotloop_planner.scheduling.state import SETUP, UNDER_WAY, Scheduler
from lotloop_planner.scheduling.tables import NONE

MOST_TRIES = 30  # at later and later hours of one window


@compiled
def changeover_at(s: Scheduler, before: int, mode: int) -> int:
    """Return the place of the changeover from one of a machine's modes, or from NONE, to another."""
    row = s.plant.machines[s.plant.modes[mode].machine]
    source = 0 if before == NONE else 1 + before - row.first_mode
    return row.first_changeover + source * row.changeover_stride + mode - row.first_mode


@compiled
def must_lead_into_run(s: Scheduler, machine: int, mode: int) -> bool:
    """Return whether a setup that came long before its run would be lost, or would keep a tool from others."""
    has_tools = s.plant.modes[mode].first_tool < s.plant.modes[mode].first_setup_check
    return has_tools or s.plant.machines[machine].loses_setup != 0 or s.plant.rules.resets != 0


@compiled
def place_setup(s: Scheduler, machine: int, job: int, wanted: float) -> bool:
    """Find the earliest setup for a job that begins in the machine's window, and return whether there is one."""
    station, row, placement = s.floor.stations[machine], s.floor.jobs[job], s.placement
    give_back_tools(s, machine)
    closes = closing_hour(s, machine, station.window)
    hour = station.ready
    for _ in range(MOST_TRIES):
        if hour > closes + TICK:
            return False
        retry_at = _try_setup(s, machine, row.mode, hour)
        if retry_at > hour:
            hour = retry_at
            continue
        if not row.left:
            return True
        if not is_worth_running(s, job, in_time(s, machine, job, placement.setup_window, placement.setup_end, 0.0)):
            return False
        ends_early = placement.setup_window == station.window and placement.setup_end < closes - DRIFT
        if not (ends_early and must_lead_into_run(s, machine, row.mode)):
            return True
        if not place_run(s, machine, job, placement.setup_end, placement.tools_until, 0.0, wanted):
            if placement.tools_until >= closes:
                return False
            hour = placement.tools_until
        elif placement.start > placement.setup_end + TICK:
            hour += placement.start - placement.setup_end
        else:
            return True
    return False


@compiled
def _try_setup(s: Scheduler, machine: int, mode: int, hour: float) -> float:
    """Place a setup from this hour if nothing is in its way. Return that hour, or else the next one worth trying."""
    row, placement = s.plant.modes[mode], s.placement
    window = s.floor.stations[machine].window
    tools_from, placement.tools_until = free_stretch(s, row.first_tool, row.first_setup_check, hour)
    if tools_from > hour:
        return tools_from
    placement.before = set_up_for(s, machine, window, hour)
    hours_left = s.plant.changeovers[changeover_at(s, placement.before, mode)].hours
    opens = s.plant.windows[window].start
    if (
        not hours_left
        and row.first_tool < row.first_setup_check
        and hour < opens + TICK
        and _follows_a_shift(s, window)
    ):
        return opens + 2 * TICK  # or it would count as at the end of that shift, and have its tools from then
    takes_buckets = s.plant.rules.whole_buckets != 0 and hours_left > 0
    if takes_buckets and (hour > s.plant.windows[window].start + TICK or not s.plant.windows[window].opens_bucket):
        return math.inf

    start = end = hour
    while hours_left > 0 or takes_buckets:
        here = s.plant.windows[window]
        end = here.end if takes_buckets else min(start + hours_left, closing_hour(s, machine, window))
        crew_from, crew_until = free_stretch(s, row.first_setup_check, row.checks_end, start)
        if end > start and (crew_from > start or crew_until < end - TICK):
            return math.inf if start > hour else (crew_from if crew_from > start else crew_until)
        hours_left -= end - start
        if hours_left <= TICK and (here.closes_bucket or not takes_buckets):
            break
        if not _may_go_on(s, window, takes_buckets):
            return math.inf
        window += 1
        start = s.plant.windows[window].start

    if placement.tools_until < end + TICK:
        return max(placement.tools_until, hour + TICK)
    if not _bucket_allows(s, machine, mode, window):
        return math.inf
    placement.setup_start = hour
    placement.setup_end = end
    placement.setup_window = window
    return hour


@compiled
def _follows_a_shift(s: Scheduler, window: int) -> bool:
    row = s.plant.windows[window]
    return s.plant.starts[row.period] + TICK < row.machine_start < row.start - TICK


@compiled
def _may_go_on(s: Scheduler, window: int, takes_buckets: bool) -> bool:
    """Return whether a setup may go on from this window into the next."""
    here, following = s.plant.windows[window], s.plant.windows[window + 1]
    if is_last(s, window + 1) or following.epoch != here.epoch:
        return False
    return takes_buckets or s.plant.rules.setups_span_buckets != 0 or following.bucket == here.bucket


@compiled
def _bucket_allows(s: Scheduler, machine: int, mode: int, window: int) -> bool:
    """Return whether the model's rule lets one more setup, for this mode, end in the window's bucket."""
    station, bucket = s.floor.stations[machine], s.plant.windows[window].bucket
    setups = station.setups if station.bucket == bucket else 0
    if setups >= s.plant.windows[window].slots:
        return False
    if s.plant.rules.one_item and station.ran_in_bucket == bucket:
        return False
    return not (s.floor.modes[mode].set_up_in == bucket and (s.plant.rules.once_each or s.plant.rules.one_item))


@compiled
def book_setup(s: Scheduler, machine: int, job: int) -> None:
    """End the machine's lot, and begin a new one with the setup that has been placed."""
    station, placement = s.floor.stations[machine], s.placement
    mode = s.floor.jobs[job].mode
    note_cause(s, machine, job, placement.setup_start)
    end_lot(s, machine, True)
    station.mode = mode
    station.stage = UNDER_WAY
    station.number += 1
    station.size = station.hours = 0.0
    s.floor.totals.cost += s.plant.changeovers[changeover_at(s, placement.before, mode)].cost

    start = placement.setup_start
    for window in range(station.window, placement.setup_window):
        end = s.plant.windows[window].end if s.plant.rules.whole_buckets else closing_hour(s, machine, window)
        if end > start + TICK:
            occupy(s, machine, job, window, start, end, SETUP)
            write_piece(s, machine, start, 0.0, SETUP, False)
        start = s.plant.windows[window + 1].start
    occupy(s, machine, job, placement.setup_window, start, placement.setup_end, SETUP)
    write_piece(s, machine, start, 0.0, SETUP, True)
    take_tools(s, machine, placement.setup_start, placement.tools_until)

    last = s.plant.windows[placement.setup_window]
    station.epoch = last.epoch
    station.setups = station.setups + 1 if station.bucket == last.bucket else 1
    station.bucket = last.bucket
    s.floor.modes[mode].set_up_in = last.bucket
