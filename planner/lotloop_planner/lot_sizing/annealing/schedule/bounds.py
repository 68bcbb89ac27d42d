"""The bounds that a span's entries put on its hours, its runs and its lots."""

from __future__ import annotations

import math

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.lot_sizing.annealing.plant import IDLE, MUST_PAUSE, NONE, Machine, Span
from lotloop_planner.lot_sizing.annealing.simplex.variables import journalled, set_bounds
from lotloop_planner.lot_sizing.annealing.state import Search
from lotloop_planner.model.machine import SHORTEST_STOP

NEARLY_A_STEP = 1e-9  # by which rounding error may fall short of one


@compiled
def bound(s: Search, number: int, lower: float, upper: float) -> None:
    """Set a variable's bounds, in the plant's units. If they change, any branching on it is forgotten."""
    if number != NONE:
        variable = s.lp.variables[number]
        lower *= variable.scale
        upper *= variable.scale
        if variable.step and variable.is_column:  # a dive takes a column at its bound to be whole
            upper = max(lower, math.floor(upper / variable.step + NEARLY_A_STEP) * variable.step)
        if lower != variable.lower or upper != variable.upper:
            journalled(s.lp, number)
            variable.lower, variable.upper = lower, upper
            set_bounds(s.lp, number, lower, upper)


@compiled
def bound_hours(s: Search, span: Span) -> None:
    """Runs and crossovers fit into the hours that the entries leave, and fill them unless the machine may pause."""
    walk = s.walk
    taken = walk.hours + walk.pauses * SHORTEST_STOP
    setup_rests = not span.working and span.crossover_hours > 0 and span.crossover_code >= 0
    most = -taken if setup_rests else span.hours - taken
    is_filled = walk.is_entered and span.count == 0
    least = -taken - span.hours - span.overtime if walk.may_pause and not is_filled else most
    bound(s, span.load, least, most)
    bound(s, span.crossover, 0.0, span.crossover_hours)
    if span.overtime:
        must_stop = span.pause == MUST_PAUSE and not span.crossover_hours  # overtime that is not worked is no stop
        bound(s, span.stretch, 0.0, 0.0 if setup_rests or must_stop else span.overtime)
        bound(s, span.unmatched, -span.overtime if setup_rests else 0.0, 0.0)


@compiled
def bound_runs(s: Search, machine: Machine, span: Span, only: int) -> None:
    """A recipe may run where it is set up. `only` is the one that may, if its bucket holds one item."""
    walk, recipes, cells = s.walk, s.recipes, s.cells
    for code in range(machine.recipes):
        recipe = recipes[machine.first_recipe + code]
        cell = cells[span.first_cell + code]
        may_run = recipe.may_run and span.working and (only == IDLE or only == code)
        most = recipe.rate * (span.hours + span.overtime) if may_run else 0.0
        bound(s, cell.run, 0.0, most)
        if cell.slow != NONE:
            bound(s, cell.slow, 0.0, most)
        if cell.finished != NONE:
            if cell.slow != NONE and recipe.finished > 1:  # sums cannot tell the rates of two lots apart
                walk.violations += 1
            bound_lots(s, machine, span, code)
            if code == walk.carried and recipe.may_run and not walk.carried_runs:  # only its new lot may run
                walk.violations += recipe.finished > 1
                bound(s, cell.uncarried, 0.0, 0.0)
                bound(s, cell.slow_uncarried, 0.0, 0.0)
        recipe.may_run = False
        recipe.finished = 0


@compiled
def bound_lots(s: Search, machine: Machine, span: Span, code: int) -> None:
    """The lots that end in a span are of legal sizes, and the one that stays open is not yet too large."""
    recipe = s.recipes[machine.first_recipe + code]
    cell = s.cells[span.first_cell + code]
    is_carried = code == s.walk.carried
    is_first_lot = is_carried and s.walk.carried_is_first
    stays_open = span.is_open and span.state == code
    ended = recipe.finished
    new = ended - 1 if is_carried and ended else ended  # the lots that also began here
    least = ended * recipe.least
    least_hours = ended * recipe.least_hours
    if is_first_lot and ended:
        least = new * recipe.least + machine.lot_least
        least_hours -= machine.lot_hours
    bound(s, cell.finished, least, max(least, ended * recipe.most))
    largest_open = recipe.max_lot if span.is_last or not span.working else recipe.most
    made_before = machine.lot_quantity if is_first_lot and not ended else 0.0
    bound(s, cell.carry, 0.0, max(largest_open if stays_open else 0.0, made_before))
    # What the open lot holds was made here, unless it is the one that came in.
    big_m = recipe.max_lot + machine.lot_quantity
    least = new * recipe.least * (cell.slow == NONE) + recipe.last_run * is_carried if ended else -big_m
    bound(s, cell.uncarried, least, big_m * (1 + ended) + recipe.rate * (span.hours + span.overtime))
    if cell.slow != NONE:
        big_m = recipe.rate * machine.hours + machine.lot_quantity
        bound(s, cell.slow_carry, 0.0, big_m * stays_open)
        bound(s, cell.slow_uncarried, 0.0 if ended else -big_m, big_m)
        bound(s, cell.finished_hours, max(0.0, least_hours), max(least_hours, big_m / recipe.rate * ended))
    if recipe.whole_lots:
        released = machine.lot_released * (stays_open and span.is_first_lot)
        bound(s, cell.released, released, released)
    else:
        bound(s, cell.released, 0.0, recipe.max_lot * stays_open)
