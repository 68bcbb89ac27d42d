"""The iterations of the dual simplex method.

A nonbasic variable sits on a breakpoint from which neither direction pays. A basic one is priced on one piece, and is
*infeasible* if its value lies beyond that piece. The objective is the cost with those pieces extended as straight
lines. It rises with every pivot, so a change that is too dear can be given up early.
"""

from __future__ import annotations

import math

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.lot_sizing.annealing.simplex.state import (
    BASIC,
    CANDIDATES,
    INFINITE_SLOPE,
    NONBASIC,
    REPRICED,
    TOLERANCE,
    Simplex,
)
from lotloop_planner.lot_sizing.annealing.simplex.tableau import apply_pivots, fetch
from lotloop_planner.lot_sizing.annealing.simplex.variables import (
    DUAL_TOLERANCE,
    cache_piece,
    journalled,
    update_basic_values,
)

SMALLEST_PIVOT = 1e-7
UNBOUNDED = 0.1 * INFINITE_SLOPE  # a dual step from which a column would have to pass its bounds


@compiled
def optimise(lp: Simplex, cutoff: float) -> bool:
    """Pivot until the basis is feasible. Gives up once the objective would pass the cutoff, or the pivots run out."""
    status = lp.status
    iterations = 50 * (status.size[BASIC] + status.size[NONBASIC]) if status.is_loading else 2 * len(lp.pivots)
    for _ in range(iterations):
        if status.objective > cutoff:
            return False
        position = leaving_row(lp)
        if position < 0:
            return True
        if status.is_loading:
            apply_pivots(lp)
        elif status.pivots == len(lp.pivots) - 1:
            return False
        row = lp.basic[position]
        sign = 1 if row.value < row.low else -1
        entering, step = ratio_test(lp, position, float(sign))
        status.work += 1
        if not take_step(lp, position, sign, entering, step, cutoff):
            return False
    return False


@compiled
def leaving_row(lp: Simplex) -> int:
    """The most infeasible basic variable, or -1. Candidates that have become feasible are struck off."""
    basic, lists = lp.basic, lp.lists
    chosen = -1
    largest = TOLERANCE
    count = 0
    for n in range(lp.status.listed[CANDIDATES]):
        position = lists[CANDIDATES, n]
        lists[CANDIDATES, count] = position
        row = basic[position]
        infeasibility = max(row.low - row.value, row.value - row.high)
        row.is_candidate = infeasibility > TOLERANCE
        count += infeasibility > TOLERANCE
        chosen = position if infeasibility > largest else chosen
        largest = max(infeasibility, largest)
    lp.status.listed[CANDIDATES] = count
    return chosen


@compiled
def ratio_test(lp: Simplex, position: int, sign: float) -> tuple[int, float]:
    """The nonbasic variable that moves this basic one at the least cost a unit, and that cost."""
    nonbasic, vectors, nonzeros = lp.nonbasic, lp.vectors, lp.nonzeros
    k = lp.status.pivots
    tolerance = DUAL_TOLERANCE * lp.status.cost_scale  # added to each cost, so that the larger pivot wins a tie
    chosen = -1
    chosen_cost = math.inf
    chosen_size = 1.0
    to_beat = UNBOUNDED
    for n in range(fetch(lp, BASIC, position)):
        other = nonzeros[BASIC, k, n]
        column = nonbasic[other]
        effect = sign * vectors[BASIC, k, other]
        cost = column.slope_above + column.reduced_cost if effect > 0 else -column.slope_below - column.reduced_cost
        cost = max(cost, 0.0)
        size = abs(effect)
        if (cost + tolerance) * chosen_size < to_beat * size and size > SMALLEST_PIVOT and cost < UNBOUNDED:
            chosen = other
            chosen_cost = cost
            chosen_size = size
            to_beat = cost + tolerance
    return chosen, chosen_cost / chosen_size


@compiled
def take_step(lp: Simplex, position: int, sign: int, entering: int, step: float, cutoff: float) -> bool:
    """The basic variable passes breakpoints while that is cheaper than the step. If still infeasible, it leaves."""
    status, pieces, row = lp.status, lp.pieces, lp.basic[position]
    variable = lp.variables[row.variable]
    passed = 0.0  # the change of slope at the breakpoints passed
    while (infeasibility := row.low - row.value if sign > 0 else row.value - row.high) > TOLERANCE:
        kink = sign * (pieces[variable.piece].slope - pieces[variable.piece - sign].slope)
        rise = min(step - passed, kink)
        if rise > UNBOUNDED or status.objective + rise * infeasibility > cutoff:
            break
        status.objective += rise * infeasibility
        journalled(lp, row.variable)
        if rise < kink:
            update_reduced_costs(lp, sign * step)
            pivot(lp, position, entering, sign * infeasibility, sign * rise)
            return True
        passed += kink
        variable.piece -= sign
        cache_piece(lp, row.variable)
    if passed:  # even where it gives up, since a dive may go on from here by another branch
        update_reduced_costs(lp, sign * passed)
    return infeasibility <= TOLERANCE


@compiled
def update_reduced_costs(lp: Simplex, discount: float) -> None:
    """The basic variable whose row was just fetched has become this much cheaper a unit."""
    nonbasic, vectors, nonzeros, lists = lp.nonbasic, lp.vectors, lp.nonzeros, lp.lists
    k = lp.status.pivots
    repriced = lp.status.listed[REPRICED]
    for n in range(lp.pivots[k].count[BASIC]):
        other = nonzeros[BASIC, k, n]
        lists[REPRICED, repriced] = other
        column = nonbasic[other]
        column.reduced_cost -= discount * vectors[BASIC, k, other]
        repriced += 1 - column.is_repriced
        column.is_repriced = True
    lp.status.listed[REPRICED] = repriced


@compiled
def pivot(lp: Simplex, position: int, other: int, lack: float, discount: float) -> None:
    """Move the nonbasic variable until the basic one is back at its piece's end, and let the two change places."""
    row, column = lp.basic[position], lp.nonbasic[other]
    leaving_number, entering_number = row.variable, column.variable
    leaving = lp.variables[leaving_number]
    entering = journalled(lp, entering_number)
    pending = lp.pivots[lp.status.pivots]
    pending.element = lp.vectors[BASIC, lp.status.pivots, other]
    pending.position[BASIC], pending.position[NONBASIC] = position, other
    change = lack / pending.element
    update_basic_values(lp, other, change)
    lp.status.pivots += 1
    row.value = column.value + change
    column.reduced_cost = discount - lp.pieces[leaving.piece].slope
    piece = entering.piece if change > 0 else entering.piece - 1
    if lp.pieces[piece + 1].start == lp.pieces[piece].start:
        piece += 1 if change > 0 else -1
    entering.side, entering.position = BASIC, position
    entering.piece = piece
    leaving.side, leaving.position = NONBASIC, other
    if lack < 0:
        leaving.piece += 1
    cache_piece(lp, entering_number)
    cache_piece(lp, leaving_number)
