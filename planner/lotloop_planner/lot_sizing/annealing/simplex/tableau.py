"""The tableau: each basic variable as a weighted sum of the nonbasic ones.

Nine changes in ten are undone, so their pivots are only noted, as in the product form of the inverse. A row or a column
is read from the tableau and then taken through those pivots. The tableau itself changes when a change is kept.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numba.core import cgutils
from numba.extending import intrinsic

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.lot_sizing.annealing.simplex.state import BASIC, NONBASIC, Simplex

ZERO = 1e-11  # smaller elements are rounding error
CANCELLED = 1e-9  # and so is a difference that is this small beside its terms
GONE = 1e-100  # stands in for an element that has cancelled but is still listed


@intrinsic
def lowest_bit(typing_context: Any, word: Any) -> Any:
    def count_trailing_zeros(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], cgutils.true_bit)

    return word(word), count_trailing_zeros


@compiled
def bit(position: int) -> np.int64:
    return np.int64(1) << (position & 63)


@compiled
def difference(one: float, other: float) -> float:
    """Left in, the rounding error of terms that cancel would spread until the tableau had no zeros."""
    return one - other if abs(one - other) > CANCELLED * abs(one) else GONE


@compiled
def store(lp: Simplex, row: int, column: int, value: float) -> None:
    """Fill an empty element."""
    if abs(value) > ZERO:
        lp.tableau[row, column] = value
        lp.pattern[BASIC, row, column >> 6] |= bit(column)
        lp.pattern[NONBASIC, column, row >> 6] |= bit(row)


@compiled
def fetch(lp: Simplex, side: int, position: int) -> int:
    """Put a row or a column in the next pivot's place in `vectors` and `nonzeros`, and give its length."""
    vectors, nonzeros, pivots = lp.vectors, lp.nonzeros, lp.pivots
    k = lp.status.pivots
    for n in range(pivots[k].count[side]):
        vectors[side, k, nonzeros[side, k, n]] = 0.0
    latest = k - 1  # the last pending pivot in this very row or column
    while latest >= 0 and pivots[latest].position[side] != position:
        latest -= 1
    sign = 1.0 if side == BASIC else -1.0
    is_changed = latest >= 0
    if latest < 0:
        count = read(lp, side, position)
    else:
        count = subtract(lp, side, latest, sign / pivots[latest].element, 0)
        vectors[side, k, pivots[latest].position[1 - side]] = 1.0 / pivots[latest].element
    for earlier in range(latest + 1, k):
        if vectors[1 - side, earlier, position]:
            factor = vectors[1 - side, earlier, position] / pivots[earlier].element
            count = subtract(lp, side, earlier, factor, count)
            vectors[side, k, pivots[earlier].position[1 - side]] = sign * factor
            is_changed = True
    if is_changed:
        listed = count
        count = 0
        for n in range(listed):  # drops the zeros without a branch, which the processor could not predict
            other = nonzeros[side, k, n]
            nonzeros[side, k, count] = other
            is_kept = abs(vectors[side, k, other]) > ZERO
            vectors[side, k, other] *= is_kept
            count += is_kept
    pivots[k].count[side] = count
    lp.status.nonzeros += count
    return count


@compiled
def read(lp: Simplex, side: int, position: int) -> int:
    """As `fetch`, but from the tableau alone. Elements that have cancelled are struck from its pattern."""
    vectors, nonzeros, pattern, tableau = lp.vectors, lp.nonzeros, lp.pattern, lp.tableau
    k = lp.status.pivots
    count = 0
    for word in range(lp.status.words[1 - side]):
        bits = left = pattern[side, position, word]
        while bits:
            other = 64 * word + lowest_bit(bits)
            element = tableau[position, other] if side == BASIC else tableau[other, position]
            vectors[side, k, other] = element
            nonzeros[side, k, count] = other
            count += element != 0
            left ^= (bits & -bits) * (element == 0)
            bits &= bits - 1
        pattern[side, position, word] = left
    return count


@compiled
def subtract(lp: Simplex, side: int, earlier: int, factor: float, count: int) -> int:
    """Take a multiple of an earlier pivot's row or column from the one that is being fetched. Gives its new length."""
    vectors, nonzeros = lp.vectors, lp.nonzeros
    k = lp.status.pivots
    for n in range(lp.pivots[earlier].count[side]):
        other = nonzeros[side, earlier, n]
        nonzeros[side, k, count] = other
        count += vectors[side, k, other] == 0
        vectors[side, k, other] = difference(vectors[side, k, other], factor * vectors[side, earlier, other])
    return count


@compiled
def apply_pivots(lp: Simplex) -> None:
    """Bring the tableau up to date with the pending pivots."""
    for k in range(lp.status.pivots):
        eliminate(lp, k)
        add_fill_in(lp, BASIC, k)
        add_fill_in(lp, NONBASIC, k)
    lp.status.since_rebuild += lp.status.pivots
    lp.status.pivots = 0


@compiled
def eliminate(lp: Simplex, k: int) -> None:
    """Take a multiple of the pivot's row from each row in its column. This is the search's hottest loop."""
    vectors, nonzeros, tableau, pivot = lp.vectors, lp.nonzeros, lp.tableau, lp.pivots[k]
    leaving = pivot.position[BASIC]
    entering = pivot.position[NONBASIC]
    length = pivot.count[BASIC]
    for b in range(length):
        tableau[leaving, nonzeros[BASIC, k, b]] = 0.0
    for a in range(pivot.count[NONBASIC]):
        row = nonzeros[NONBASIC, k, a]
        factor = (1.0 if row == leaving else vectors[NONBASIC, k, row]) / pivot.element
        for b in range(length):
            column = nonzeros[BASIC, k, b]
            before = tableau[row, column]
            after = before - factor * vectors[BASIC, k, column]
            tableau[row, column] = after * (abs(after) > max(ZERO, CANCELLED * abs(before)))
        tableau[row, entering] = factor * (abs(factor) > ZERO)


@compiled
def add_fill_in(lp: Simplex, side: int, k: int) -> None:
    """Each row that the pivot changes takes on the pattern of the pivot's row; and likewise for columns."""
    nonzeros, pattern, fill_in, pivot = lp.nonzeros, lp.pattern, lp.fill_in, lp.pivots[k]
    words = lp.status.words[1 - side]
    for word in range(words):
        fill_in[word] = 0
    for n in range(pivot.count[side]):
        other = nonzeros[side, k, n]
        fill_in[other >> 6] |= bit(other)
    for n in range(pivot.count[1 - side]):
        position = nonzeros[1 - side, k, n]
        for word in range(words):
            pattern[side, position, word] |= fill_in[word]


@compiled
def clear(lp: Simplex) -> None:
    """Empty the tableau, without touching the memory of elements that were never filled."""
    status, pattern = lp.status, lp.pattern
    for row in range(status.size[BASIC]):
        for word in range(status.words[NONBASIC]):
            bits = pattern[BASIC, row, word]
            pattern[BASIC, row, word] = 0
            while bits:
                lp.tableau[row, 64 * word + lowest_bit(bits)] = 0.0
                bits &= bits - 1
    for column in range(status.size[NONBASIC]):
        for word in range(status.words[BASIC]):
            pattern[NONBASIC, column, word] = 0
