"""What a machine does when it lacks a component, room or a tool: it waits, calls off, or lets a later lot pass."""

from __future__ import annotations

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.scheduling.decoder.calls import BUSY, best_maker, call_off
from lotloop_planner.scheduling.decoder.jobs import finish_job
from lotloop_planner.scheduling.decoder.levels import wait_for, wake
from lotloop_planner.scheduling.decoder.lots import give_back_tools, may_end_lot
from lotloop_planner.scheduling.state import PINNED, STUCK, WAITING, Scheduler
from lotloop_planner.scheduling.tables import NONE

MOST_PASSED = 40  # lots behind the head of a list that are tried in its place


@compiled
def wait(s: Scheduler, machine: int, job: int, profile: int, on_others: bool) -> None:
    """Let the machine wait until this level rises, or else until its window ends."""
    station = s.floor.stations[machine]
    station.status = WAITING
    station.waits_on = profile if on_others else NONE
    s.floor.jobs[job].awaited = profile
    wait_for(s, machine, profile)


@compiled
def go_without(s: Scheduler, machine: int, job: int, profile: int) -> None:
    """Deal with a level that is used up, as far as anything is booked."""
    if is_on_its_way(s, machine, profile):
        wait(s, machine, job, profile, True)
        return
    row = s.plant.profiles[profile]
    if row.stock != NONE and not row.is_room and s.plant.stocks[row.stock].is_called:
        mode = best_maker(s, machine, row.stock)
        if mode != NONE:
            wait(s, machine, job, profile, mode != BUSY)
            if mode == BUSY or call_off(s, machine, job, mode):
                return
            wake(s, machine)
    wait_for(s, machine, profile)
    s.floor.jobs[job].awaited = profile
    s.floor.totals.knots += _is_deadlocked(s, profile)
    give_way(s, machine, job)


@compiled
def _is_deadlocked(s: Scheduler, profile: int) -> bool:
    """Return whether a lot would raise a level that is not on its way, if only the lists were in another order."""
    row = s.plant.profiles[profile]
    for index in range(row.first_feeder, row.feeders_end):
        mode = s.plant.mode_lists[index]
        if s.floor.modes[mode].pending and s.floor.stations[s.plant.modes[mode].machine].status != STUCK:
            return True
    return False


@compiled
def is_on_its_way(s: Scheduler, machine: int, profile: int) -> bool:
    """Return whether another machine has work that raises this level, and does not in the end wait for this one."""
    s.desk.visit += 1
    s.visited[machine] = s.desk.visit
    s.stack[0] = profile
    depth = 1
    while depth:
        depth -= 1
        row = s.plant.profiles[s.stack[depth]]
        for index in range(row.first_feeder, row.feeders_end):
            mode = s.plant.mode_lists[index]
            other = s.plant.modes[mode].machine
            station = s.floor.stations[other]
            has_tool = station.holds_tools != 0 and station.mode == mode
            feeds = has_tool if row.stock == NONE else s.floor.modes[mode].pending > 0
            if not feeds or s.visited[other] == s.desk.visit or station.status == STUCK:
                continue
            if station.status != WAITING or station.waits_on == NONE:
                return True
            s.visited[other] = s.desk.visit
            s.stack[depth] = station.waits_on
            depth += 1
    return False


@compiled
def give_way(s: Scheduler, machine: int, job: int) -> None:
    """Turn from a job that cannot go on to the next in the list. A call is given up, unless it is in mid-batch."""
    station, row = s.floor.stations[machine], s.floor.jobs[job]
    s.floor.totals.passes += 1
    if (station.mode == row.mode and not may_end_lot(s, machine)) or s.lists.lots[job].hold == PINNED:
        _get_stuck(s, machine)
        return
    give_back_tools(s, machine)
    if job == s.plant.machines[machine].call_slot:
        if not row.made:
            s.floor.modes[row.mode].refused_in = s.floor.totals.period
        finish_job(s, machine, job)
        return
    following = station.head if station.is_passing else job + 1
    station.is_passing = False
    for candidate in range(following, min(station.released_end, station.head + MOST_PASSED)):
        if not s.floor.jobs[candidate].is_done and s.floor.jobs[candidate].left:
            station.current = candidate
            return
    station.current = station.head
    _get_stuck(s, machine)


@compiled
def _get_stuck(s: Scheduler, machine: int) -> None:
    """Note that the machine can do nothing for now. Those that wait for others must then think again."""
    for other in range(len(s.floor.stations)):
        if s.floor.stations[other].status == WAITING and other != machine:
            wake(s, other)
    s.floor.stations[machine].status = STUCK
