"""Where the LP makes nothing of a run that the entries allow, the judge sees another plan than the entries say.

It takes a lot to be finished by its last run, and it charges for no empty order. These edits make the entries agree.
"""

from __future__ import annotations

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.lot_sizing.annealing.plant import CLOSE, NONE, Machine
from lotloop_planner.lot_sizing.annealing.schedule.entries import edit, put, take, touch
from lotloop_planner.lot_sizing.annealing.schedule.lookup import has_run
from lotloop_planner.lot_sizing.annealing.simplex.state import TOLERANCE
from lotloop_planner.lot_sizing.annealing.simplex.variables import value_of
from lotloop_planner.lot_sizing.annealing.state import Search


@compiled
def close_after_last_run(s: Search, number: int) -> None:
    """If a lot whose output waits ends in this span without running in it, end it where it last ran."""
    machine = s.machines[s.spans[number].machine]
    code = waiting_lot_that_ends(s, machine, number)
    if code == NONE:
        return
    last = number - 1
    while last >= machine.first_span and not s.spans[last].count and not has_run(s, last, code):
        last -= 1
    s.move.period = s.spans[number].period
    touch(s, number, code)
    if last >= machine.first_span:
        put(s, last, s.spans[last].count, CLOSE, 0)
    elif machine.lot_is_optional:  # it is the lot that the machine started in, and it never ran
        machine.lot_runs = False
        s.move.flipped_lot = s.spans[number].machine
        edit(s, machine.first_span)


@compiled
def waiting_lot_that_ends(s: Search, machine: Machine, number: int) -> int:
    """The recipe of a whole lot that comes into the span, and ends there with no more than it must make; or NONE."""
    span = s.spans[number]
    code, is_open = machine.setup, machine.lot_runs
    if number > machine.first_span:
        code, is_open = s.spans[number - 1].state, s.spans[number - 1].is_open
    ends = span.count > 0 or not span.is_open
    if not is_open or not ends or span.resets or not s.recipes[machine.first_recipe + code].whole_lots:
        return NONE
    cell = s.cells[span.first_cell + code]
    if cell.slow != NONE and value_of(s.lp, cell.slow_uncarried) > TOLERANCE:
        return NONE
    return code if value_of(s.lp, cell.uncarried) <= s.lp.variables[cell.uncarried].lower + TOLERANCE else NONE


@compiled
def drop_empty_order(s: Search, number: int) -> None:
    if s.spans[number].count and not has_run(s, number, 0):
        s.move.period = s.spans[number].period
        take(s, number, 0)
