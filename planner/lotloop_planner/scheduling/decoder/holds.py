"""Holds lots to their hours while a planner's edit is fitted into a schedule, and prices those that leave them."""

from __future__ import annotations

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.model.rounding import DRIFT
from lotloop_planner.scheduling.decoder.hours import closing_hour, is_last, next_window
from lotloop_planner.scheduling.state import LOOSE, PINNED, Scheduler

SOONEST_CLEAN = 0.25  # of the hours of running between two


@compiled
def hour_of_release(s: Scheduler, machine: int) -> float:
    """Return the hour before which the machine's next lot does not start. A call may be served at any time."""
    station = s.floor.stations[machine]
    lot = s.lists.lots[station.current]
    return -1.0 if lot.hold == LOOSE or station.has_call else lot.start


@compiled
def wait_for_release(s: Scheduler, machine: int) -> None:
    """Let the machine stand until the hour of its next lot, or until it opens again after that."""
    station = s.floor.stations[machine]
    hour = hour_of_release(s, machine)
    while closing_hour(s, machine, station.window) < hour - DRIFT and not is_last(s, station.window):
        next_window(s, machine)
    if not is_last(s, station.window):
        station.ready = max(station.ready, min(hour, closing_hour(s, machine, station.window)))


@compiled
def keeps_its_clean(s: Scheduler, machine: int, job: int) -> bool:
    """Return whether a lot is to begin with the clean that was planned for it, so that later cleans need not move."""
    lot = s.lists.lots[job]
    is_worth_it = s.floor.stations[machine].since_cleaning > SOONEST_CLEAN * s.plant.machines[machine].clean_every
    return lot.hold != LOOSE and lot.cleans_first != 0 and not s.floor.jobs[job].made and is_worth_it


@compiled
def close_holds(s: Scheduler) -> None:
    """Add a fee for each loose lot, and the price of a miss for each hour by which a pinned one is late."""
    rules, totals = s.plant.rules, s.floor.totals
    end = s.plant.starts[rules.periods]
    for machine in range(len(s.floor.stations)):
        first = s.plant.machines[machine].first_lot
        for place in range(first, first + s.lists.counts[machine]):
            lot, job = s.lists.lots[place], s.floor.jobs[place]
            if lot.hold == LOOSE:
                totals.upset += rules.loosening_fee
            elif lot.hold == PINNED:
                late = min(job.start, end) - lot.start
                if lot.quantity:
                    late = max(late, min(job.runs_from, end) - lot.runs_from, min(job.end, end) - lot.end)
                if job.left > job.crumb:
                    late += end * job.left / lot.quantity
                if late > DRIFT:
                    job.blame += rules.shortage_price * late
                    totals.upset += rules.shortage_price * late
    totals.cost += totals.upset
    totals.trouble += totals.upset
