"""Misses of demand, store or target at a gentler price, so that the search can cross plans that have them.

The price rises while the plan under way has a miss and falls while it has none, which keeps it near the edge.
The best plan is always judged at the full price.
"""

from __future__ import annotations

from lotloop_planner.engines.search.compiling import compiled
from lotloop_planner.engines.search.setups.state import BASIC, SLIVER, State


@compiled
def forgiven(s: State) -> tuple[float, bool]:
    """What the misses of the plan under way cost beyond the score, and whether it has any."""
    total, has_misses = 0.0, False
    for k in range(s.rules.soft_pieces):
        miss = s.soft_pieces[k]
        variable = s.variables[miss.variable]
        if variable.side == BASIC and variable.at == miss.piece:
            beyond = s.basic[variable.position].value - s.pieces[miss.piece + (miss.slope < 0)].start
            if abs(beyond) > 10 * SLIVER:
                total, has_misses = total + (miss.slope - s.pieces[miss.piece].slope) * beyond, True
    return total, has_misses


@compiled
def set_strictness(s: State, strictness: float) -> None:
    """The share of their full price that misses cost. The LP must be solved afresh afterwards."""
    s.rules.strictness = strictness
    for k in range(s.rules.soft_pieces):
        miss, piece = s.soft_pieces[k], s.pieces[s.soft_pieces[k].piece]
        if strictness == 1:
            piece.slope = miss.slope
        elif miss.slope < 0:  # the cost must stay convex
            piece.slope = min(s.pieces[miss.piece + 1].slope, 0.0) + strictness * miss.slope
        else:
            piece.slope = max(s.pieces[miss.piece - 1].slope, 0.0) + strictness * miss.slope


@compiled
def adapt_strictness(s: State) -> bool:
    """Tells whether it has changed."""
    rules, tuning = s.rules, s.tuning
    if not rules.soft_pieces:
        return False
    strictness = rules.strictness * (tuning.stricter if forgiven(s)[1] else tuning.gentler)
    if not rules.has_adapted:
        strictness, rules.has_adapted = tuning.first_miss_price * rules.typical / rules.miss_price, True
    strictness = min(max(strictness, 0.1 * rules.typical / rules.miss_price), 1.0)
    if strictness == rules.strictness:
        return False
    set_strictness(s, strictness)
    return True
