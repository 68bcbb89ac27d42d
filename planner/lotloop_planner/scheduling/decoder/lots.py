"""The lot that a machine is in: its legal sizes, its tools, and when its output comes free."""

from __future__ import annotations

import math

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.model.rounding import DRIFT
from lotloop_planner.scheduling.decoder.hours import owner
from lotloop_planner.scheduling.decoder.levels import add, raise_level
from lotloop_planner.scheduling.decoder.stocks import release_output
from lotloop_planner.scheduling.state import CLOSED, UNDER_WAY, Scheduler
from lotloop_planner.scheduling.tables import BY_BATCH, IMMEDIATE, NONE

MOST_BATCHES = 8  # in one run that are told apart


@compiled
def slack_of(quantity: float) -> float:
    """Return what rounding may leave of a quantity. It is within what the judge allows."""
    return 8e-6 + 8e-8 * quantity


@compiled
def whole_multiples(quantity: float, size: float) -> float:
    return math.floor((quantity + slack_of(quantity)) / size) * size


@compiled
def largest_legal(s: Scheduler, mode: int, quantity: float, is_finished: bool) -> float:
    """Return the largest lot of at most this quantity that keeps the mode's rules, or nothing if none does."""
    row = s.plant.modes[mode]
    quantity = min(quantity, row.max_lot)
    if not is_finished:
        return whole_multiples(quantity, 1.0) if row.whole_units else quantity
    if row.batch_size:
        quantity = whole_multiples(quantity, row.batch_size)
    return quantity if quantity >= row.min_lot - slack_of(quantity) else 0.0


@compiled
def excess_of_lot(s: Scheduler, machine: int, is_finished: bool) -> float:
    """Return how much less the machine's lot would have to be to end now, or less than nothing if it may."""
    station = s.floor.stations[machine]
    if station.mode == NONE or station.stage != UNDER_WAY or not s.plant.modes[station.mode].has_rules:
        return -1.0
    row = s.plant.modes[station.mode]
    if is_finished and (station.hours < row.min_run_hours - DRIFT or (row.min_lot and not station.size)):
        return station.size
    excess = station.size - largest_legal(s, station.mode, station.size, is_finished)
    return excess if excess > slack_of(station.size) else -1.0


@compiled
def may_end_lot(s: Scheduler, machine: int) -> bool:
    return excess_of_lot(s, machine, True) < 0


@compiled
def end_lot(s: Scheduler, machine: int, is_finished: bool) -> None:
    """Release what waits for the machine's lot. One of an illegal size is a fault, and its job learns a legal one."""
    station = s.floor.stations[machine]
    job = station.last_job
    excess = excess_of_lot(s, machine, is_finished)
    if excess >= 0:
        s.floor.totals.faults += 1
        if job == s.plant.machines[machine].call_slot:
            caller = s.floor.jobs[station.caller]
            caller.legal = min(caller.legal, station.caller_made)
        elif job != NONE:
            s.floor.jobs[job].legal = min(s.floor.jobs[job].legal, s.floor.jobs[job].made - excess)
    if station.waiting and is_finished:
        hour = station.ran_until
        release_output(s, station.mode, station.ran_in, hour, hour, station.waiting, owner(s, machine, job))
    station.waiting = 0.0
    station.stage = CLOSED


@compiled
def grow_lot(s: Scheduler, machine: int, job: int, period: int, start: float, end: float, quantity: float) -> None:
    """Add a run to the machine's lot, and release what comes free."""
    station = s.floor.stations[machine]
    row = s.plant.modes[station.mode]
    if row.availability == IMMEDIATE:
        release_output(s, station.mode, period, start, end, quantity, owner(s, machine, job))
    elif row.availability == BY_BATCH:
        _release_batches(s, machine, job, period, start, end, quantity)
    else:
        station.waiting += quantity
    station.stage = UNDER_WAY
    station.size += quantity
    station.hours += end - start
    station.ran_until = end
    station.ran_in = period


@compiled
def _release_batches(s: Scheduler, machine: int, job: int, period: int, start: float, end: float, made: float) -> None:
    """Release each batch as it is finished. Of very many, each comes free no sooner than it really does."""
    station = s.floor.stations[machine]
    mode, lot = station.mode, owner(s, machine, job)
    size = s.plant.modes[mode].release_size
    finished_before = whole_multiples(station.size, size)
    finished = whole_multiples(station.size + made, size)
    unreleased = station.waiting + made
    station.waiting = min(unreleased, max(0.0, station.size + made - finished))
    count = round((finished - finished_before) / size)
    if not count:
        return
    hours_each = (end - start) * size / made
    first = min(end, start + (end - start) * (finished_before + size - station.size) / made)
    last = min(end, first + (count - 1) * hours_each)
    freed = unreleased - station.waiting
    if count > MOST_BATCHES:
        release_output(s, mode, period, first, last, freed - size, lot)
        release_output(s, mode, period, last, last, size, lot)
        return
    for batch in range(count):
        hour = min(end, first + batch * hours_each)
        release_output(s, mode, period, hour, hour, size if batch else freed - (count - 1) * size, lot)


@compiled
def take_tools(s: Scheduler, machine: int, since: float, until: float) -> None:
    """Give the machine its lot's tools, for as long as they are to be had."""
    station = s.floor.stations[machine]
    row = s.plant.modes[station.mode]
    for index in range(row.first_tool, row.first_setup_check):
        tool = s.plant.links[index]
        add(s, tool.target, since, since, -tool.units)
        if until < math.inf:
            add(s, tool.target, until, until, tool.units)
        station.holds_tools = True
    station.tools_until = until


@compiled
def last_work_ends(s: Scheduler, machine: int) -> float:
    """Return the hour from which a lot that goes on must have had its tools."""
    station = s.floor.stations[machine]
    return station.free if station.last_job != NONE else station.worked_until


@compiled
def give_back_tools(s: Scheduler, machine: int) -> None:
    """Let others have the machine's tools, from the end of its last work."""
    station = s.floor.stations[machine]
    if not station.holds_tools:
        return
    station.holds_tools = False
    row = s.plant.modes[station.mode]
    for index in range(row.first_tool, row.first_setup_check):
        tool = s.plant.links[index]
        if station.tools_until < math.inf:
            add(s, tool.target, station.tools_until, station.tools_until, -tool.units)
        raise_level(s, tool.target, station.free, station.free, tool.units, owner(s, machine, station.last_job))
