"""The dual simplex method, for variables whose costs are made of straight pieces.

A nonbasic variable sits on a breakpoint where its price makes neither direction pay. A basic one is priced on one
piece, and is *out* if its value lies beyond that piece. `rules.bound` is the cost with those pieces extended as
straight lines. It never exceeds the best cost, rises with every pivot, and meets that cost when nothing is out.
"""

from __future__ import annotations

import math

from lotloop_planner.engines.search.compiling import Record, compiled
from lotloop_planner.engines.search.setups.state import (
    BASIC,
    MOVED,
    NONBASIC,
    OUTSIDE,
    REPRICED,
    SLIVER,
    SUSPECT,
    WALL,
    State,
)
from lotloop_planner.engines.search.setups.tableau import commit, fetch

SMALLEST_PIVOT = 1e-7
PRICE_NOISE = 1e-9  # of a typical decision's cost


@compiled
def note(s: State, number: int) -> Record:
    """The variable, entered in the journal if this move has not yet changed it."""
    variable = s.variables[number]
    if variable.stamp != s.rules.stamp and not s.rules.is_loading:
        undo, variable.stamp = s.undos[s.rules.undos], s.rules.stamp
        undo.variable, undo.at, undo.side, undo.position = number, variable.at, variable.side, variable.position
        undo.low, undo.high = s.pieces[variable.first + 1].start, s.pieces[variable.first + 2].start
        undo.least, undo.most = variable.least, variable.most
        s.rules.undos += 1
    return variable


@compiled
def value_of(s: State, number: int) -> float:
    variable = s.variables[number]
    if variable.side == OUTSIDE:
        return variable.value
    return s.basic[variable.position].value if variable.side == BASIC else s.nonbasic[variable.position].value


@compiled
def along(s: State, variable: Record, piece: int, value: float) -> float:
    """The cost at this value, on the straight line through one of a variable's pieces."""
    anchor = s.pieces[max(piece, variable.first + 1)]
    return anchor.level + s.pieces[piece].slope * (value - anchor.start)


@compiled
def install(s: State, number: int) -> None:
    """Copy to the variable's place in the tableau what the inner loops need to know of it."""
    variable, pieces = s.variables[number], s.pieces
    at = variable.at
    if variable.side == BASIC:
        row = s.basic[variable.position]
        row.variable, row.low, row.high = number, pieces[at].start, pieces[at + 1].start
    elif variable.side == NONBASIC:
        column, above, below = s.nonbasic[variable.position], at, at - 1
        above += pieces[at + 1].start == pieces[at].start
        below -= pieces[below].start == pieces[at].start
        column.variable, column.value = number, pieces[at].start
        column.rise, column.fall = pieces[above].slope, pieces[below].slope


@compiled
def seat(s: State, number: int) -> None:
    """Put a nonbasic variable on the breakpoint that its price calls for."""
    variable, pieces, noise = s.variables[number], s.pieces, PRICE_NOISE * s.rules.typical
    at, price = variable.at, s.nonbasic[variable.position].price
    while pieces[at + 1].start < math.inf and pieces[at].slope + price < -noise:
        at += 1
    while at > variable.first + 1 and pieces[at - 1].slope + price > noise:
        at -= 1
    variable.at = at
    install(s, number)


@compiled
def place_limits(s: State, variable: Record, low: float, high: float) -> None:
    middle, top = s.pieces[variable.first + 1], s.pieces[variable.first + 2]
    middle.start, middle.level = low, middle.slope * low
    top.start, top.level = high, middle.slope * high


@compiled
def set_limits(s: State, number: int, low: float, high: float) -> None:
    """Move the two breakpoints of a variable that has three pieces, and keep the bound true."""
    variable, rules = s.variables[number], s.rules
    was_low, was_high = s.pieces[variable.first + 1].start, s.pieces[variable.first + 2].start
    if low == was_low and high == was_high:
        return
    note(s, number)
    value = value_of(s, number)
    if variable.side == OUTSIDE:
        excess = max(low - value, value - high, 0.0) - max(was_low - value, value - was_high, 0.0)
        rules.is_blocked |= abs(excess) > 10 * SLIVER
        place_limits(s, variable, low, high)
    elif variable.side == BASIC:
        before = along(s, variable, variable.at, value)
        place_limits(s, variable, low, high)
        rules.bound += along(s, variable, variable.at, value) - before
        install(s, number)
        suspect(s, variable.position)
    else:
        column, before = s.nonbasic[variable.position], s.pieces[variable.at].level
        place_limits(s, variable, low, high)
        seat(s, number)
        rules.bound += s.pieces[variable.at].level - before + column.price * (column.value - value)
        if column.value != value:
            push(s, variable.position, column.value - value)


@compiled
def suspect(s: State, position: int) -> None:
    row = s.basic[position]
    s.lists[SUSPECT, s.rules.listed[SUSPECT]] = position
    s.rules.listed[SUSPECT] += not row.is_suspect
    row.is_suspect = True


@compiled
def push(s: State, position: int, change: float) -> None:
    """Let the basic variables follow a change in a nonbasic one."""
    basic, vectors, nonzeros, lists, k = s.basic, s.vectors, s.nonzeros, s.lists, s.rules.pivots
    suspects, moved = s.rules.listed[SUSPECT], s.rules.listed[MOVED]
    for n in range(fetch(s, NONBASIC, position)):
        other = lists[SUSPECT, suspects] = lists[MOVED, moved] = nonzeros[NONBASIC, k, n]
        row = basic[other]
        row.value += change * vectors[NONBASIC, k, other]
        is_new = (max(row.low - row.value, row.value - row.high) > SLIVER) & (row.is_suspect == 0)
        suspects, moved = suspects + is_new, moved + 1 - row.has_moved
        row.is_suspect, row.has_moved = row.is_suspect | is_new, 1
    s.rules.listed[SUSPECT], s.rules.listed[MOVED] = suspects, moved


@compiled
def furthest_out(s: State) -> int:
    basic, lists, chosen, furthest, count = s.basic, s.lists, -1, SLIVER, 0
    for n in range(s.rules.listed[SUSPECT]):
        position = lists[SUSPECT, count] = lists[SUSPECT, n]
        row = basic[position]
        out = max(row.low - row.value, row.value - row.high)
        row.is_suspect = out > SLIVER
        count += out > SLIVER
        chosen, furthest = position if out > furthest else chosen, max(out, furthest)
    s.rules.listed[SUSPECT] = count
    return chosen


@compiled
def cheapest_remedy(s: State, position: int, sign: float) -> tuple[int, float]:
    """The ratio test: the nonbasic variable that moves this basic one at the least cost a unit, and that cost."""
    nonbasic, vectors, nonzeros, k = s.nonbasic, s.vectors, s.nonzeros, s.rules.pivots
    noise, chosen, least, size, cost = PRICE_NOISE * s.rules.typical, -1, 0.1 * WALL, 1.0, math.inf
    for n in range(fetch(s, BASIC, position)):
        other = nonzeros[BASIC, k, n]
        column, effect = nonbasic[other], sign * vectors[BASIC, k, other]
        own = max(column.rise + column.price if effect > 0 else -column.fall - column.price, 0.0)
        effect = abs(effect)
        # The noise makes the larger pivot win a tie.
        if (own + noise) * size < least * effect and effect > SMALLEST_PIVOT and own < 0.1 * WALL:
            chosen, least, size, cost = other, own + noise, effect, own
    return chosen, cost / size


@compiled
def optimise(s: State, limit: float) -> bool:
    """Pivot until nothing is out. Gives up once the bound would pass the limit, or the pivots run out."""
    rules = s.rules
    for _ in range(50 * (rules.size[BASIC] + rules.size[NONBASIC]) if rules.is_loading else 2 * len(s.pivots)):
        if rules.bound > limit:
            return False
        position = furthest_out(s)
        if position < 0:
            return True
        if rules.is_loading:
            commit(s)
        elif rules.pivots == len(s.pivots) - 1:
            return False
        row = s.basic[position]
        sign = 1 if row.value < row.low else -1
        entering, step = cheapest_remedy(s, position, float(sign))
        rules.work += 1
        if not remedy(s, position, sign, entering, step, limit):
            return False
    return False


@compiled
def remedy(s: State, position: int, sign: int, entering: int, step: float, limit: float) -> bool:
    """A basic variable goes on to its next pieces while nothing is cheaper. If it is still out, it is exchanged."""
    rules, pieces, row = s.rules, s.pieces, s.basic[position]
    variable, spent = s.variables[row.variable], 0.0
    while (out := row.low - row.value if sign > 0 else row.value - row.high) > SLIVER:
        jump = sign * (pieces[variable.at].slope - pieces[variable.at - sign].slope)
        rise = min(step - spent, jump)
        if rise > 0.1 * WALL or rules.bound + rise * out > limit:
            break
        rules.bound += rise * out
        note(s, row.variable)
        if rise < jump:
            shift_prices(s, sign * step)
            exchange(s, position, entering, sign * out, sign * rise)
            return True
        spent, variable.at = spent + jump, variable.at - sign
        install(s, row.variable)
    if spent:  # even where it gives up, since rounding may go on from here by another branch
        shift_prices(s, sign * spent)
    return out <= SLIVER


@compiled
def shift_prices(s: State, discount: float) -> None:
    """The basic variable whose row was just fetched has become this much cheaper a unit."""
    nonbasic, vectors, nonzeros, lists, k = s.nonbasic, s.vectors, s.nonzeros, s.lists, s.rules.pivots
    repriced = s.rules.listed[REPRICED]
    for n in range(s.pivots[k].count[BASIC]):
        other = lists[REPRICED, repriced] = nonzeros[BASIC, k, n]
        column = nonbasic[other]
        column.price -= discount * vectors[BASIC, k, other]
        repriced, column.is_repriced = repriced + 1 - column.is_repriced, 1
    s.rules.listed[REPRICED] = repriced


@compiled
def exchange(s: State, position: int, other: int, lack: float, discount: float) -> None:
    """Move the nonbasic variable until the basic one is back at its piece's end, and let the two change places."""
    row, column, pivot = s.basic[position], s.nonbasic[other], s.pivots[s.rules.pivots]
    out, into = row.variable, column.variable
    leaving, entering = s.variables[out], note(s, into)
    pivot.element = s.vectors[BASIC, s.rules.pivots, other]
    pivot.position[BASIC], pivot.position[NONBASIC] = position, other
    change = lack / pivot.element
    push(s, other, change)
    s.rules.pivots += 1
    row.value, column.price = column.value + change, discount - s.pieces[leaving.at].slope

    at = entering.at if change > 0 else entering.at - 1
    if s.pieces[at + 1].start == s.pieces[at].start:
        at += 1 if change > 0 else -1
    entering.side, entering.position, entering.at = BASIC, position, at
    leaving.side, leaving.position, leaving.at = NONBASIC, other, leaving.at + (lack < 0)
    install(s, into)
    install(s, out)


@compiled
def close_pivots(s: State, keep: bool) -> None:
    """End the move under way, as far as the LP goes."""
    rules, lists, basic, nonbasic = s.rules, s.lists, s.basic, s.nonbasic
    for n in range(rules.listed[SUSPECT]):
        basic[lists[SUSPECT, n]].is_suspect = False
    for n in range(rules.listed[MOVED]):
        row = basic[lists[MOVED, n]]
        row.value = row.saved = row.value if keep else row.saved
        row.has_moved = False
    for n in range(rules.listed[REPRICED]):
        column = nonbasic[lists[REPRICED, n]]
        column.price = column.saved = column.price if keep else column.saved
        column.is_repriced = False
    rules.listed[SUSPECT] = rules.listed[MOVED] = rules.listed[REPRICED] = 0
    if keep:
        commit(s)
    for k in range(0 if keep else rules.undos):
        undo = s.undos[k]
        variable = s.variables[undo.variable]
        variable.at, variable.side, variable.position = undo.at, undo.side, undo.position
        variable.least, variable.most = undo.least, undo.most
        if undo.low != s.pieces[variable.first + 1].start or undo.high != s.pieces[variable.first + 2].start:
            place_limits(s, variable, undo.low, undo.high)
        install(s, undo.variable)
    rules.pivots = rules.undos = 0
