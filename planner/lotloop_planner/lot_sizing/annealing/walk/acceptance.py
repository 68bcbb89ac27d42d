"""From a move's edits to its cost, and then to keeping or undoing it."""

from __future__ import annotations

import math

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.lot_sizing.annealing.schedule.derive import derive
from lotloop_planner.lot_sizing.annealing.schedule.empty_runs import close_after_last_run, drop_empty_order
from lotloop_planner.lot_sizing.annealing.schedule.entries import end_edits
from lotloop_planner.lot_sizing.annealing.schedule.lookup import spans_in_part
from lotloop_planner.lot_sizing.annealing.simplex.dual import optimise
from lotloop_planner.lot_sizing.annealing.simplex.loading import build_tableau, resume_basis, solve_afresh
from lotloop_planner.lot_sizing.annealing.simplex.state import INFINITE_SLOPE
from lotloop_planner.lot_sizing.annealing.simplex.variables import begin_change, end_change
from lotloop_planner.lot_sizing.annealing.state import Search
from lotloop_planner.lot_sizing.annealing.walk.diving import dive, relax_near_the_move
from lotloop_planner.lot_sizing.annealing.walk.incumbent import outside_cost, save_if_best, schedule_cost

BETTER = 1e-7  # of the cost scale: a smaller gain is rounding error
STEEP = 1e4  # cost scales. A change of this size leaves rounding error that is as large as an ordinary cost.


@compiled
def refresh(s: Search, rebuild: bool) -> None:
    """Solve the part's LP for the entries as they stand. The score is infinite if that fails."""
    status = s.lp.status
    status.is_loading = True
    if rebuild:
        build_tableau(s.lp)
        status.outside_cost = outside_cost(s)
    is_solved = solve_afresh(s.lp) and dive(s, INFINITE_SLOPE) and solve_afresh(s.lp)
    end_change(s.lp, True)
    status.is_loading = False
    s.scores.current = status.objective + schedule_cost(s) if is_solved else math.inf


@compiled
def solve_restored(s: Search, warm: bool) -> None:
    """As `refresh`, once the incumbent is restored. A `warm` start takes the last basis, which must be its own."""
    if warm and s.scores.current < math.inf:
        resume_basis(s.lp)
        s.lp.status.outside_cost = outside_cost(s)
        refresh(s, False)
        if s.scores.current < math.inf:
            return
    refresh(s, True)


@compiled
def derive_edits(s: Search) -> None:
    """Each machine is derived once, from its first span that changed to its last."""
    edits = s.move.edits
    for k in range(edits):
        number = first = last = s.edited[k]
        for other in range(edits):
            if s.spans[s.edited[other]].machine == s.spans[number].machine:
                first = min(first, s.edited[other])
                last = max(last, s.edited[other])
        if number == first:
            derive(s, first, last)


@compiled
def is_within(s: Search, threshold: float) -> bool:
    """Carry the edits through to the quantities, unless the score would pass the threshold."""
    status = s.lp.status
    derive_edits(s)
    if status.is_blocked or s.scores.violations * s.penalty.fault_slope > threshold:
        return False
    relax_near_the_move(s)
    cutoff = threshold - schedule_cost(s)
    return not status.is_blocked and optimise(s.lp, cutoff) and dive(s, cutoff)


@compiled
def accept(s: Search, threshold: float) -> tuple[bool, float]:
    """Keep the edits if the score stays within the threshold, and else undo them. Tells which, and the gain."""
    is_kept, gain = keep_or_undo(s, threshold)
    if is_kept:
        gain += drop_empty_runs(s)
        save_if_best(s, BETTER)
    return is_kept, gain


@compiled
def keep_or_undo(s: Search, threshold: float) -> tuple[bool, float]:
    status, scores = s.lp.status, s.scores
    before = status.objective, scores.setups, scores.violations
    keep = is_within(s, threshold)
    gain = scores.current - status.objective - schedule_cost(s)
    end_change(s.lp, keep)
    end_edits(s, keep)
    if not keep:
        status.objective, scores.setups, scores.violations = before
        return False, 0.0
    scores.current -= gain
    is_worn = status.since_rebuild > s.parameters.pivots_between_rebuilds
    if is_worn or abs(gain) > STEEP * status.cost_scale:
        refresh(s, is_worn)
    return True, gain


@compiled
def drop_empty_runs(s: Search) -> float:
    """Bring the entries into line with the plan that the judge would see, and give what that gains."""
    gained = 0.0
    for index in range(len(s.machines)):
        machine = s.machines[index]
        if not machine.has_whole_lots and not machine.has_empty_orders:
            continue
        first, end = spans_in_part(s, index)
        for number in range(first, end):
            begin_change(s.lp)
            if machine.has_whole_lots:
                close_after_last_run(s, number)
            else:
                drop_empty_order(s, number)
            if s.move.edits:
                gained += keep_or_undo(s, s.scores.current - BETTER * s.lp.status.cost_scale)[1]
    return gained
