"""A variable's value, cost and bounds, and the journal that undoes a change to them."""

from __future__ import annotations

import math

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.lot_sizing.annealing.simplex.state import (
    BASIC,
    CANDIDATES,
    MOVED,
    NONBASIC,
    OUTSIDE,
    REPRICED,
    TOLERANCE,
    Simplex,
    Variable,
)
from lotloop_planner.lot_sizing.annealing.simplex.tableau import apply_pivots, fetch

DUAL_TOLERANCE = 1e-9  # of the cost scale


@compiled
def value_of(lp: Simplex, number: int) -> float:
    variable = lp.variables[number]
    if variable.side == OUTSIDE:
        return variable.value
    return lp.basic[variable.position].value if variable.side == BASIC else lp.nonbasic[variable.position].value


@compiled
def cost_along(lp: Simplex, variable: Variable, piece: int, value: float) -> float:
    """The cost at this value, on the straight line through one of a variable's pieces."""
    anchor = lp.pieces[max(piece, variable.first_piece + 1)]
    return anchor.level + lp.pieces[piece].slope * (value - anchor.start)


@compiled
def bounds_of(lp: Simplex, variable: Variable) -> tuple[float, float]:
    """Its first two breakpoints as they stand, with any branching."""
    return lp.pieces[variable.first_piece + 1].start, lp.pieces[variable.first_piece + 2].start


@compiled
def journalled(lp: Simplex, number: int) -> Variable:
    """The variable, entered in the journal if this change has not yet reached it."""
    variable, status = lp.variables[number], lp.status
    if variable.stamp != status.stamp and not status.is_loading:
        variable.stamp = status.stamp
        undo = lp.undos[status.undos]
        undo.variable = number
        undo.piece = variable.piece
        undo.side = variable.side
        undo.position = variable.position
        undo.low, undo.high = bounds_of(lp, variable)
        undo.lower, undo.upper = variable.lower, variable.upper
        status.undos += 1
    return variable


@compiled
def cache_piece(lp: Simplex, number: int) -> None:
    """Copy to the variable's place in the tableau what the inner loops need to know of its piece."""
    variable, pieces = lp.variables[number], lp.pieces
    piece = variable.piece
    if variable.side == BASIC:
        row = lp.basic[variable.position]
        row.variable = number
        row.low, row.high = pieces[piece].start, pieces[piece + 1].start
    elif variable.side == NONBASIC:
        # Where the two bounds meet, the piece between them has no length and is passed over.
        above = piece + (pieces[piece + 1].start == pieces[piece].start)
        below = piece - 1 - (pieces[piece - 1].start == pieces[piece].start)
        column = lp.nonbasic[variable.position]
        column.variable = number
        column.value = pieces[piece].start
        column.slope_above, column.slope_below = pieces[above].slope, pieces[below].slope


@compiled
def make_dual_feasible(lp: Simplex, number: int) -> None:
    """Put a nonbasic variable on the breakpoint from which neither direction pays."""
    variable, pieces = lp.variables[number], lp.pieces
    tolerance = DUAL_TOLERANCE * lp.status.cost_scale
    reduced_cost = lp.nonbasic[variable.position].reduced_cost
    piece = variable.piece
    while pieces[piece + 1].start < math.inf and pieces[piece].slope + reduced_cost < -tolerance:
        piece += 1
    while piece > variable.first_piece + 1 and pieces[piece - 1].slope + reduced_cost > tolerance:
        piece -= 1
    variable.piece = piece
    cache_piece(lp, number)


@compiled
def move_breakpoints(lp: Simplex, variable: Variable, low: float, high: float) -> None:
    middle, top = lp.pieces[variable.first_piece + 1], lp.pieces[variable.first_piece + 2]
    middle.start, middle.level = low, middle.slope * low
    top.start, top.level = high, middle.slope * high


@compiled
def set_bounds(lp: Simplex, number: int, low: float, high: float) -> None:
    """Move the two breakpoints of a variable that has three pieces, and keep the objective true."""
    variable, status = lp.variables[number], lp.status
    was_low, was_high = bounds_of(lp, variable)
    if low == was_low and high == was_high:
        return
    journalled(lp, number)
    value = value_of(lp, number)
    if variable.side == OUTSIDE:
        excess = max(low - value, value - high, 0.0) - max(was_low - value, value - was_high, 0.0)
        status.is_blocked |= abs(excess) > 10 * TOLERANCE
        move_breakpoints(lp, variable, low, high)
    elif variable.side == BASIC:
        before = cost_along(lp, variable, variable.piece, value)
        move_breakpoints(lp, variable, low, high)
        status.objective += cost_along(lp, variable, variable.piece, value) - before
        cache_piece(lp, number)
        add_candidate(lp, variable.position)
    else:
        column = lp.nonbasic[variable.position]
        before = lp.pieces[variable.piece].level
        move_breakpoints(lp, variable, low, high)
        make_dual_feasible(lp, number)
        status.objective += lp.pieces[variable.piece].level - before + column.reduced_cost * (column.value - value)
        if column.value != value:
            update_basic_values(lp, variable.position, column.value - value)


@compiled
def add_candidate(lp: Simplex, position: int) -> None:
    """Have this basic variable looked at when a leaving row is chosen."""
    row = lp.basic[position]
    lp.lists[CANDIDATES, lp.status.listed[CANDIDATES]] = position
    lp.status.listed[CANDIDATES] += not row.is_candidate
    row.is_candidate = True


@compiled
def update_basic_values(lp: Simplex, position: int, change: float) -> None:
    """Let the basic variables follow a change in a nonbasic one. The lists grow without a branch, for speed."""
    basic, vectors, nonzeros, lists = lp.basic, lp.vectors, lp.nonzeros, lp.lists
    k = lp.status.pivots
    candidates = lp.status.listed[CANDIDATES]
    moved = lp.status.listed[MOVED]
    for n in range(fetch(lp, NONBASIC, position)):
        other = nonzeros[NONBASIC, k, n]
        lists[CANDIDATES, candidates] = other
        lists[MOVED, moved] = other
        row = basic[other]
        row.value += change * vectors[NONBASIC, k, other]
        is_new = (max(row.low - row.value, row.value - row.high) > TOLERANCE) & (row.is_candidate == 0)
        candidates += is_new
        moved += 1 - row.has_moved
        row.is_candidate |= is_new
        row.has_moved = True
    lp.status.listed[CANDIDATES] = candidates
    lp.status.listed[MOVED] = moved


@compiled
def begin_change(lp: Simplex) -> None:
    """What follows can be undone by `end_change`."""
    lp.status.stamp = lp.status.stamp % 2_000_000_000 + 1
    lp.status.is_blocked = False


@compiled
def end_change(lp: Simplex, keep: bool) -> None:
    """Keep the bounds and pivots of the change under way, or undo them. The caller puts `objective` back."""
    status, lists, basic, nonbasic = lp.status, lp.lists, lp.basic, lp.nonbasic
    for n in range(status.listed[CANDIDATES]):
        basic[lists[CANDIDATES, n]].is_candidate = False
    for n in range(status.listed[MOVED]):
        row = basic[lists[MOVED, n]]
        row.value = row.saved = row.value if keep else row.saved
        row.has_moved = False
    for n in range(status.listed[REPRICED]):
        column = nonbasic[lists[REPRICED, n]]
        column.reduced_cost = column.saved = column.reduced_cost if keep else column.saved
        column.is_repriced = False
    status.listed[CANDIDATES] = status.listed[MOVED] = status.listed[REPRICED] = 0
    if keep:
        apply_pivots(lp)
    else:
        restore_variables(lp)
    status.pivots = status.undos = 0


@compiled
def restore_variables(lp: Simplex) -> None:
    for k in range(lp.status.undos):
        undo = lp.undos[k]
        variable = lp.variables[undo.variable]
        variable.piece = undo.piece
        variable.side = undo.side
        variable.position = undo.position
        variable.lower, variable.upper = undo.lower, undo.upper
        low, high = bounds_of(lp, variable)
        if undo.low != low or undo.high != high:
            move_breakpoints(lp, variable, undo.low, undo.high)
        cache_piece(lp, undo.variable)
