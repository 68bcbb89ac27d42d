"""An adaptive penalty for missing demand, store or target, so that the search can cross plans that do.

The penalty rises while the current plan has a miss and falls while it has none, which keeps the walk near the edge of
what is feasible. The incumbent is always scored at the full penalty.
"""

from __future__ import annotations

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.lot_sizing.annealing.simplex.state import BASIC, TOLERANCE
from lotloop_planner.lot_sizing.annealing.state import Search


@compiled
def rest_of_penalty(s: Search) -> tuple[float, bool]:
    """What the full penalty would add to the current score, and whether the plan has any miss."""
    lp = s.lp
    total = 0.0
    has_misses = False
    for k in range(s.part.soft_constraints):
        soft = s.soft_constraints[k]
        variable = lp.variables[soft.variable]
        if variable.side == BASIC and variable.piece == soft.piece:
            edge = lp.pieces[soft.piece + 1 if soft.slope < 0 else soft.piece].start
            beyond = lp.basic[variable.position].value - edge
            if abs(beyond) > 10 * TOLERANCE:
                total += (soft.slope - lp.pieces[soft.piece].slope) * beyond
                has_misses = True
    return total, has_misses


@compiled
def set_penalty(s: Search, factor: float) -> None:
    """To this share of the full one. The LP must be solved afresh afterwards."""
    pieces = s.lp.pieces
    s.penalty.factor = factor
    for k in range(s.part.soft_constraints):
        soft = s.soft_constraints[k]
        if factor == 1:
            pieces[soft.piece].slope = soft.slope
        elif soft.slope < 0:  # the cost must stay convex
            pieces[soft.piece].slope = min(pieces[soft.piece + 1].slope, 0.0) + factor * soft.slope
        else:
            pieces[soft.piece].slope = max(pieces[soft.piece - 1].slope, 0.0) + factor * soft.slope


@compiled
def adapt_penalty(s: Search) -> bool:
    """Tells whether it has changed."""
    penalty, parameters = s.penalty, s.parameters
    if not s.part.soft_constraints:
        return False
    cost_scale = s.lp.status.cost_scale
    if penalty.has_adapted:
        factor = penalty.factor * (
            parameters.penalty_increase if rest_of_penalty(s)[1] else parameters.penalty_decrease
        )
    else:
        factor = parameters.first_penalty * cost_scale / penalty.gentlest
        penalty.has_adapted = True
    factor = min(max(factor, parameters.least_penalty * cost_scale / penalty.gentlest), 1.0)
    if factor == penalty.factor:
        return False
    set_penalty(s, factor)
    return True
