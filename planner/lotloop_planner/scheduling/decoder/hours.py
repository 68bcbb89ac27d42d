"""A machine's way through its windows, and the record of what it does in them."""

from __future__ import annotations

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.model.rounding import DRIFT, TICK
from lotloop_planner.scheduling.decoder.levels import add
from lotloop_planner.scheduling.state import RUN, SETUP, Scheduler
from lotloop_planner.scheduling.tables import NONE


@compiled
def closing_hour(s: Scheduler, machine: int, window: int) -> float:
    """Return the end of a window, with the overtime that the schedule allows."""
    row = s.plant.windows[window]
    if not row.overtime:
        return row.end
    return row.end + min(row.overtime, s.lists.overtime[machine, row.period])


@compiled
def is_last(s: Scheduler, window: int) -> bool:
    """Return whether this is the empty window that stands for the horizon's end."""
    return s.plant.windows[window].period == s.plant.rules.periods


@compiled
def next_window(s: Scheduler, machine: int) -> None:
    station = s.floor.stations[machine]
    station.window += 1
    station.ready = s.plant.windows[station.window].start


@compiled
def skip_to_period(s: Scheduler, machine: int, period: int) -> None:
    """Let a machine do nothing more before this period."""
    while s.plant.windows[s.floor.stations[machine].window].period < period:
        next_window(s, machine)


@compiled
def has_stood(s: Scheduler, machine: int, window: int, hour: float) -> bool:
    """Return whether any working time lies between the machine's last work and this hour."""
    station = s.floor.stations[machine]
    if window == station.free_window:
        return hour - station.free > DRIFT
    then, now = s.plant.windows[station.free_window], s.plant.windows[window]
    worked = then.worked + min(station.free, then.end) - then.start
    return now.worked + hour - now.start - worked > DRIFT


@compiled
def set_up_for(s: Scheduler, machine: int, window: int, hour: float) -> int:
    """Return the mode that the machine would still be set up for at this hour."""
    station = s.floor.stations[machine]
    if s.plant.windows[window].epoch != station.epoch:
        return NONE
    if s.plant.machines[machine].loses_setup and has_stood(s, machine, window, hour):
        return NONE
    return station.mode


@compiled
def hours_ahead(s: Scheduler, machine: int, window: int, hour: float, enough: float) -> tuple[float, bool]:
    """Return the hours for which a lot could run from this one on, and whether only the horizon's end would stop it."""
    epoch = s.plant.windows[window].epoch
    hours = closing_hour(s, machine, window) - hour
    while hours < enough - TICK and not is_last(s, window):
        window += 1
        if s.plant.windows[window].epoch != epoch:
            return hours, False
        hours += closing_hour(s, machine, window) - s.plant.windows[window].start
    return hours, True


@compiled
def occupy(s: Scheduler, machine: int, job: int, window: int, start: float, end: float, kind: int) -> None:
    """Book a machine and its crew between two hours of a window, and pay for any overtime."""
    station, row = s.floor.stations[machine], s.plant.machines[machine]
    regular_end = s.plant.windows[window].end
    if end > regular_end + TICK:
        paid_until = max(regular_end, station.free) if window == station.free_window else regular_end
        s.floor.totals.cost += row.overtime_cost * (end - paid_until)
    if row.never_stops and has_stood(s, machine, window, start):
        s.floor.totals.faults += 1
    first_need = row.first_setup_need if kind == SETUP else row.first_run_need
    needs_end = row.needs_end if kind == RUN else row.first_run_need  # so a clean has none
    for index in range(first_need, needs_end if end > start else first_need):
        need = s.plant.links[index]
        add(s, need.target, start, start, -need.units)
        add(s, need.target, end, end, need.units)
        s.floor.profiles[need.target].raised_by = owner(s, machine, job)
    station.window = station.free_window = window
    station.ready = station.free = end
    station.last_job = job
    s.floor.jobs[job].start = min(s.floor.jobs[job].start, start)
    s.floor.jobs[job].end = end


@compiled
def owner(s: Scheduler, machine: int, job: int) -> int:
    """Return the lot on whose account a job is done: itself, or the one that has called it off."""
    return s.floor.stations[machine].caller if job == s.plant.machines[machine].call_slot else job


@compiled
def write_piece(s: Scheduler, machine: int, start: float, quantity: float, kind: int, completes: bool) -> None:
    """Write out the piece of work that the machine has just done, if the schedule is wanted in full."""
    if not s.desk.writes_pieces:
        return
    if s.desk.pieces == len(s.pieces):
        s.floor.totals.is_full = True
        return
    station, piece = s.floor.stations[machine], s.pieces[s.desk.pieces]
    s.desk.pieces += 1
    piece.machine = machine
    piece.window = station.window
    piece.kind = kind
    piece.completes = completes
    piece.mode = station.mode
    piece.before = s.placement.before
    piece.number = station.number
    piece.start = start
    piece.end = station.free
    piece.quantity = quantity
