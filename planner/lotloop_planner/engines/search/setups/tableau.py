"""The simplex tableau: each basic variable as a weighted sum of the nonbasic ones.

Nine moves in ten are undone, so a move's pivots are only noted. A row or a column is read from the tableau and then
taken through those pivots. The tableau itself changes when a move is kept.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numba.core import cgutils
from numba.extending import intrinsic

from lotloop_planner.engines.search.compiling import compiled
from lotloop_planner.engines.search.setups.state import BASIC, NONBASIC, State

ZERO = 1e-11  # smaller elements are rounding error
CANCELLED = 1e-9  # ... and so is a difference that is this small beside its terms
GATHERED, SUSPECT, MOVED, REPRICED = range(4)  # the sets in `marks`


@intrinsic
def lowest_bit(typing_context: Any, word: Any) -> Any:
    def count_trailing_zeros(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], cgutils.true_bit)

    return word(word), count_trailing_zeros


@compiled
def bit(position: int) -> int:
    return np.int64(1) << (position & 63)  # type: ignore[return-value]


@compiled
def mark(s: State, kind: int, position: int) -> None:
    s.marks[kind, position >> 6] |= bit(position)


@compiled
def difference(one: float, other: float) -> float:
    """Left in, the rounding error of terms that cancel would spread until the tableau had no zeros."""
    return one - other if abs(one - other) > CANCELLED * abs(one) else 0.0


@compiled
def element(s: State, row: int, column: int) -> float:
    return s.tableau[row, column] if s.pattern[BASIC, row, column >> 6] & bit(column) else 0.0


@compiled
def store(s: State, row: int, column: int, value: float) -> None:
    if abs(value) > ZERO:
        s.tableau[row, column] = value
        s.pattern[BASIC, row, column >> 6] |= bit(column)
        s.pattern[NONBASIC, column, row >> 6] |= bit(row)
    else:
        s.pattern[BASIC, row, column >> 6] &= ~bit(column)
        s.pattern[NONBASIC, column, row >> 6] &= ~bit(row)


@compiled
def fetch(s: State, side: int, position: int) -> int:
    """Put a row or a column in the next pivot's place in `vectors` and `nonzeros`, and give its length."""
    vectors, nonzeros, marks, k = s.vectors, s.nonzeros, s.marks, s.rules.pivots
    for n in range(s.pivots[k].count[side]):
        vectors[side, k, nonzeros[side, k, n]] = 0.0
    latest = k - 1
    while latest >= 0 and s.pivots[latest].position[side] != position:
        latest -= 1
    if latest < 0:
        read(s, side, position)
    else:
        pivot = s.pivots[latest]
        subtract(s, side, latest, (1.0 if side == BASIC else -1.0) / pivot.element)
        vectors[side, k, pivot.position[1 - side]] = 1.0 / pivot.element
    for earlier in range(latest + 1, k):
        factor = vectors[1 - side, earlier, position]
        if factor:
            pivot = s.pivots[earlier]
            factor /= pivot.element
            subtract(s, side, earlier, factor)
            vectors[side, k, pivot.position[1 - side]] = factor if side == BASIC else -factor

    count = 0
    for word in range(s.rules.words[1 - side]):
        bits, marks[GATHERED, word] = marks[GATHERED, word], 0
        while bits:
            other = 64 * word + lowest_bit(bits)
            bits &= bits - 1
            if abs(vectors[side, k, other]) > ZERO:
                nonzeros[side, k, count] = other
                count += 1
            else:
                vectors[side, k, other] = 0.0
    s.pivots[k].count[side] = count
    return count


@compiled
def read(s: State, side: int, position: int) -> None:
    vectors, tableau, k = s.vectors, s.tableau, s.rules.pivots
    for word in range(s.rules.words[1 - side]):
        bits = s.marks[GATHERED, word] = s.pattern[side, position, word]
        while bits:
            other = 64 * word + lowest_bit(bits)
            bits &= bits - 1
            vectors[side, k, other] = tableau[position, other] if side == BASIC else tableau[other, position]


@compiled
def subtract(s: State, side: int, earlier: int, factor: float) -> None:
    """Take a multiple of an earlier pivot's row or column from the one that is being fetched."""
    vectors, nonzeros, marks, k = s.vectors, s.nonzeros, s.marks, s.rules.pivots
    for n in range(s.pivots[earlier].count[side]):
        other = nonzeros[side, earlier, n]
        vectors[side, k, other] = difference(vectors[side, k, other], factor * vectors[side, earlier, other])
        marks[GATHERED, other >> 6] |= bit(other)


@compiled
def commit(s: State) -> None:
    """Apply the noted pivots to the tableau."""
    vectors, nonzeros = s.vectors, s.nonzeros
    for k in range(s.rules.pivots):
        pivot = s.pivots[k]
        leaving, entering = pivot.position[BASIC], pivot.position[NONBASIC]
        for a in range(pivot.count[NONBASIC]):
            row = nonzeros[NONBASIC, k, a]
            factor = (1.0 if row == leaving else vectors[NONBASIC, k, row]) / pivot.element
            for b in range(pivot.count[BASIC]):
                column = nonzeros[BASIC, k, b]
                before = 0.0 if row == leaving else element(s, row, column)
                store(s, row, column, difference(before, factor * vectors[BASIC, k, column]))
            store(s, row, entering, factor)
    s.rules.wear += s.rules.pivots
    s.rules.pivots = 0
