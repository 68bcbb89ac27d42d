"""The best plan so far: saving it, going back to it, and scoring it without the tableau."""

from __future__ import annotations

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.lot_sizing.annealing.schedule.derive import derive
from lotloop_planner.lot_sizing.annealing.simplex.loading import add_up_rows, piece_at
from lotloop_planner.lot_sizing.annealing.simplex.state import BASIC, NONBASIC, OUTSIDE
from lotloop_planner.lot_sizing.annealing.simplex.variables import cost_along
from lotloop_planner.lot_sizing.annealing.state import Search
from lotloop_planner.lot_sizing.annealing.walk.diving import branch_as_the_incumbent
from lotloop_planner.lot_sizing.annealing.walk.penalty import rest_of_penalty, set_penalty


@compiled
def schedule_cost(s: Search) -> float:
    """The part of the score that the LP does not see."""
    return s.scores.setups + s.scores.violations * s.penalty.fault_slope


@compiled
def outside_cost(s: Search) -> float:
    """Of the variables outside the tableau. It also notes how much of that is misses, and how much faults."""
    lp, scores = s.lp, s.scores
    fault_slope = s.penalty.fault_slope
    scores.misses = 0.0
    scores.faults = scores.violations * fault_slope
    total = 0.0
    for number in range(len(lp.variables)):
        variable = lp.variables[number]
        if variable.side != OUTSIDE:
            continue
        piece = piece_at(lp, variable, variable.value)
        slope = lp.pieces[piece].slope
        if abs(slope) < s.penalty.miss_slope:
            total += cost_along(lp, variable, piece, variable.value)
            continue
        edge = lp.pieces[piece + 1 if slope < 0 else piece]
        penalty = min(abs(slope), fault_slope) * abs(variable.value - edge.start)
        total += edge.level + penalty
        if abs(slope) < fault_slope:
            scores.misses += penalty
        else:
            scores.faults += penalty
    return total


@compiled
def restore_incumbent(s: Search) -> None:
    """Go back to it, with no tableau, and score it from its columns' values alone."""
    s.lp.status.is_loading = True
    s.scores.setups = 0.0
    s.scores.violations = 0
    s.penalty.has_adapted = False
    set_penalty(s, 1.0)
    add_up_rows(s.lp)
    for number in range(len(s.spans)):
        span = s.spans[number]
        span.count = span.best_count
        span.cost = 0.0
        span.violations = 0
        for place in range(span.count):
            s.entries[number, place] = s.best_entries[number, place]
    for number in range(len(s.machines)):
        machine = s.machines[number]
        machine.lot_runs = machine.best_lot_runs
        if machine.first_span < machine.end_span:
            derive(s, machine.first_span, machine.end_span - 1)
    for k in range(len(s.all_disjunctions)):
        branch_as_the_incumbent(s.lp, s.all_disjunctions[k])
    s.scores.best = outside_cost(s) + schedule_cost(s)


@compiled
def save_if_best(s: Search, margin: float) -> None:
    """Make the current plan the incumbent, if it is better by this share of the cost scale."""
    lp, scores = s.lp, s.scores
    to_beat = scores.best - margin * lp.status.cost_scale
    if scores.current >= to_beat:
        return
    score = scores.current + rest_of_penalty(s)[0]
    if score >= to_beat:
        return
    scores.best = score
    for position in range(lp.status.size[BASIC]):
        lp.variables[lp.basic[position].variable].value = lp.basic[position].value
    for position in range(lp.status.size[NONBASIC]):
        lp.variables[lp.nonbasic[position].variable].value = lp.nonbasic[position].value
    for number in range(len(s.spans)):
        span = s.spans[number]
        span.best_count = span.count
        for place in range(span.count):
            s.best_entries[number, place] = s.entries[number, place]
    for number in range(len(s.machines)):
        s.machines[number].best_lot_runs = s.machines[number].lot_runs
