"""The first tableau for the free columns, and a solve that owes nothing to the last one's arithmetic."""

from __future__ import annotations

import math

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.lot_sizing.annealing.simplex.dual import optimise
from lotloop_planner.lot_sizing.annealing.simplex.state import (
    BASIC,
    INFINITE_SLOPE,
    NONBASIC,
    ONE,
    OUTSIDE,
    TOLERANCE,
    Simplex,
    Variable,
)
from lotloop_planner.lot_sizing.annealing.simplex.tableau import clear, fetch, store
from lotloop_planner.lot_sizing.annealing.simplex.variables import (
    add_candidate,
    cache_piece,
    cost_along,
    end_change,
    make_dual_feasible,
    update_basic_values,
)


@compiled
def add_up_rows(lp: Simplex) -> None:
    """Give every row its value in the incumbent, and take every variable out of the tableau."""
    variables = lp.variables
    for number in range(len(variables)):
        variables[number].side = OUTSIDE
        if not variables[number].is_column:
            variables[number].value = 0.0
    for number in range(len(variables)):
        column = variables[number]
        if column.value:
            for n in range(column.first_weight, column.end_weight):
                variables[lp.weights[n].row].value += lp.weights[n].weight * column.value


@compiled
def piece_at(lp: Simplex, variable: Variable, value: float) -> int:
    """The piece that a value lies on. Within rounding error of a breakpoint, it is the gentler of the two."""
    pieces = lp.pieces
    piece = variable.first_piece
    while True:
        slack = 10 * TOLERANCE if abs(pieces[piece + 1].slope) > abs(pieces[piece].slope) else -10 * TOLERANCE
        if value <= pieces[piece + 1].start + slack:
            return piece
        piece += 1


@compiled
def gentlest_piece(lp: Simplex, row: Variable) -> int:
    piece = row.first_piece
    while lp.pieces[piece + 1].start < math.inf and abs(lp.pieces[piece + 1].slope) <= abs(lp.pieces[piece].slope):
        piece += 1
    return piece


@compiled
def build_tableau(lp: Simplex) -> None:
    """The slack basis: the free columns are nonbasic, and the rows that they reach are basic."""
    status, variables = lp.status, lp.variables
    clear(lp)
    add_up_rows(lp)
    variables[ONE].side, variables[ONE].position = NONBASIC, 0
    lp.nonbasic[0].variable = ONE
    rows = 0
    columns = 1
    for number in range(len(variables)):
        column = variables[number]
        if not column.is_free:
            continue
        column.side, column.position = NONBASIC, columns
        column.piece = column.first_piece + 1
        lp.nonbasic[columns].variable = number
        for n in range(column.first_weight, column.end_weight):
            row = variables[lp.weights[n].row]
            if row.side == OUTSIDE:
                row.side, row.position = BASIC, rows
                row.piece = gentlest_piece(lp, row)
                cache_piece(lp, lp.weights[n].row)
                lp.basic[rows].value = row.value
                rows += 1
            store(lp, row.position, columns, lp.weights[n].weight)
            lp.basic[row.position].value -= lp.weights[n].weight * column.value
        columns += 1
    for position in range(rows):
        store(lp, position, 0, lp.basic[position].value)  # all that the other columns add is a constant
    status.size[BASIC], status.size[NONBASIC] = rows, columns
    status.words[BASIC], status.words[NONBASIC] = (rows + 63) // 64, (columns + 63) // 64
    status.since_rebuild = 0


@compiled
def resume_basis(lp: Simplex) -> None:
    """Put the variables that `add_up_rows` took out back in the tableau. Those outside it must not have changed."""
    for side in (BASIC, NONBASIC):
        for position in range(lp.status.size[side]):
            number = lp.basic[position].variable if side == BASIC else lp.nonbasic[position].variable
            lp.variables[number].side = side
            cache_piece(lp, number)


@compiled
def solve_afresh(lp: Simplex) -> bool:
    """Work out reduced costs, values and the objective from the tableau, which clears rounding error, and optimise."""
    status = lp.status
    end_change(lp, True)
    status.objective = status.outside_cost
    for position in range(status.size[BASIC]):
        lp.basic[position].value = lp.basic[position].saved = 0.0
        add_candidate(lp, position)
    for position in range(status.size[NONBASIC]):
        column = lp.nonbasic[position]
        reduced_cost = 0.0
        for n in range(fetch(lp, NONBASIC, position)):
            other = lp.nonzeros[NONBASIC, 0, n]
            piece = lp.variables[lp.basic[other].variable].piece
            reduced_cost += lp.vectors[NONBASIC, 0, other] * lp.pieces[piece].slope
        column.reduced_cost = column.saved = reduced_cost
        make_dual_feasible(lp, column.variable)
        if column.value:
            update_basic_values(lp, position, column.value)
        status.objective += lp.pieces[lp.variables[column.variable].piece].level
    for position in range(status.size[BASIC]):
        row = lp.basic[position]
        variable = lp.variables[row.variable]
        status.objective += cost_along(lp, variable, variable.piece, row.value)
    return optimise(lp, 0.01 * INFINITE_SLOPE * max(1.0, status.cost_scale))
