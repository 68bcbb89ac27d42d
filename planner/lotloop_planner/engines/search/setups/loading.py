"""Builds the tableau of the part that is being improved, and prices it from scratch."""

from __future__ import annotations

import math

from lotloop_planner.engines.search.compiling import Record, compiled
from lotloop_planner.engines.search.setups.simplex import along, close_pivots, install, optimise, push, seat, suspect
from lotloop_planner.engines.search.setups.state import BASIC, NONBASIC, ONE, OUTSIDE, SLIVER, WALL, State
from lotloop_planner.engines.search.setups.tableau import fetch, store


@compiled
def add_up_rows(s: State) -> None:
    """Give every row its value in the best plan, and take every variable out of the tableau."""
    variables = s.variables
    for number in range(len(variables)):
        variables[number].side = OUTSIDE
        variables[number].value *= variables[number].is_column
    for number in range(len(variables)):
        column = variables[number]
        for n in range(column.first_weight, column.end_weight if column.value else 0):
            variables[s.weights[n].row].value += s.weights[n].weight * column.value


@compiled
def piece_at(s: State, variable: Record, value: float) -> int:
    """The piece that a value lies on. Within rounding error of a breakpoint, it is the gentler of the two."""
    pieces, piece = s.pieces, variable.first
    while True:
        slack = 10 * SLIVER if abs(pieces[piece + 1].slope) > abs(pieces[piece].slope) else -10 * SLIVER
        if value <= pieces[piece + 1].start + slack:
            return piece
        piece += 1


@compiled
def appraise(s: State) -> float:
    """The cost of the variables outside the tableau. It also notes how much of that is misses, and faults."""
    rules, total = s.rules, 0.0
    rules.misses, rules.faults = 0.0, rules.broken * rules.fault_slope
    for number in range(len(s.variables)):
        variable = s.variables[number]
        if variable.side == OUTSIDE:
            piece = piece_at(s, variable, variable.value)
            slope = s.pieces[piece].slope
            edge = s.pieces[piece + (slope < 0)]
            if abs(slope) < rules.miss_slope:
                total += along(s, variable, piece, variable.value)
            else:
                penalty = min(abs(slope), rules.fault_slope) * abs(variable.value - edge.start)
                total += edge.level + penalty
                rules.misses += penalty * (abs(slope) < rules.fault_slope)
                rules.faults += penalty * (abs(slope) >= rules.fault_slope)
    return total


@compiled
def build(s: State) -> None:
    """The first tableau: the free columns are nonbasic, and the rows that they reach are basic."""
    rules, variables, pattern = s.rules, s.variables, s.pattern
    for side in range(2):
        for position in range(rules.size[side]):
            for word in range(rules.words[1 - side]):
                pattern[side, position, word] = 0
    add_up_rows(s)
    variables[ONE].side, variables[ONE].position, s.nonbasic[0].variable = NONBASIC, 0, ONE
    rows, columns = 0, 1
    for number in range(len(variables)):
        column = variables[number]
        if not column.is_free:
            continue
        column.side, column.position, column.at = NONBASIC, columns, column.first + 1
        s.nonbasic[columns].variable = number
        for n in range(column.first_weight, column.end_weight):
            row, weight = variables[s.weights[n].row], s.weights[n].weight
            if row.side == OUTSIDE:
                row.side, row.position, row.at = BASIC, rows, gentlest_piece(s, row)
                install(s, s.weights[n].row)
                s.basic[rows].value = row.value
                rows += 1
            store(s, row.position, columns, weight)
            s.basic[row.position].value -= weight * column.value
        columns += 1
    for position in range(rows):
        store(s, position, 0, s.basic[position].value)  # all that the other columns add is a constant
    rules.size[BASIC], rules.size[NONBASIC] = rows, columns
    rules.words[BASIC], rules.words[NONBASIC] = (rows + 63) // 64, (columns + 63) // 64
    rules.wear = 0


@compiled
def gentlest_piece(s: State, row: Record) -> int:
    piece = row.first
    while s.pieces[piece + 1].start < math.inf and abs(s.pieces[piece + 1].slope) <= abs(s.pieces[piece].slope):
        piece += 1
    return piece


@compiled
def solve_afresh(s: State) -> bool:
    """Work out prices, values and the bound from the tableau, which clears away rounding error, and optimise."""
    rules = s.rules
    close_pivots(s, True)
    rules.bound = rules.outside
    for position in range(rules.size[BASIC]):
        s.basic[position].value = s.basic[position].saved = 0.0
        suspect(s, position)
    for position in range(rules.size[NONBASIC]):
        column, price = s.nonbasic[position], 0.0
        for n in range(fetch(s, NONBASIC, position)):
            other = s.nonzeros[NONBASIC, 0, n]
            price += s.vectors[NONBASIC, 0, other] * s.pieces[s.variables[s.basic[other].variable].at].slope
        column.price = column.saved = price
        seat(s, column.variable)
        if column.value:
            push(s, position, column.value)
        rules.bound += s.pieces[s.variables[column.variable].at].level
    for position in range(rules.size[BASIC]):
        row = s.basic[position]
        rules.bound += along(s, s.variables[row.variable], s.variables[row.variable].at, row.value)
    return optimise(s, 0.01 * WALL * max(1.0, rules.typical))
