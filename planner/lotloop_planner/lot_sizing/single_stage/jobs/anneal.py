"""The annealing loop, and its entry point into compiled code."""

from __future__ import annotations

import math
from typing import Any

from lotloop_planner.compiled.compiling import compiled, entry_point, fingerprint
from lotloop_planner.compiled.random_numbers import uniform
from lotloop_planner.compiled.records import Table
from lotloop_planner.compiled.references import by_reference
from lotloop_planner.compiled.statistics import count_move
from lotloop_planner.lot_sizing.single_stage.jobs.moves import RELOCATE, Changed, must_matter, propose
from lotloop_planner.lot_sizing.single_stage.jobs.pricing import close_move, post, price_move
from lotloop_planner.lot_sizing.single_stage.jobs.screen import is_worth_pricing, learn_from
from lotloop_planner.lot_sizing.single_stage.jobs.state import COST, EPSILON, FAULT, Job, State
from lotloop_planner.lot_sizing.single_stage.jobs.timing import backward_pass, forward_pass

NOISE = 1e-5  # what rounding may leave of a miss that is gone


@compiled
def is_best_yet(s: State) -> bool:
    """Scores compare part by part: a valid plan first, then the smallest misses, then the cost."""
    score, best = s.context.score, s.context.best
    if score[FAULT] > NOISE:
        return False
    for part in range(FAULT):
        if abs(score[part] - best[part]) > NOISE:
            return score[part] < best[part]
    return score[COST] < best[COST] - EPSILON


@compiled
def reweigh(s: State) -> None:
    """A miss grows dearer while it lasts and cheaper while there is none, so the search keeps near the edge."""
    context = s.context
    for part in range(COST):
        if context.score[part] > NOISE:
            context.weight[part] = min(context.weight[part] * s.parameters.dearer, context.heaviest[part])
        else:
            context.weight[part] = max(context.weight[part] * s.parameters.cheaper, context.lightest[part])


@compiled
def retime(s: State, changed: Changed) -> bool:
    """Bring times up to date after a move, unless the backward pass shows that it is not worth it."""
    one = backward_pass(s, changed[0], changed[1])
    other = backward_pass(s, changed[2], changed[3]) if changed[2] >= 0 else (-1, -1)
    if not is_worth_pricing(s):
        return False
    for first, last in (one, other):
        if first >= 0:
            forward_pass(s, first, last)
    return True


@compiled
def run(s: State, best: Table[Job], moves: int, hot: float, cold: float, is_new: bool) -> None:
    """Cool from `hot` to `cold` over so many moves. A new state's lists are first timed, one machine a move."""
    temperature = hot
    for move in range(-len(s.machines) if is_new else 0, moves):
        if move >= 0:
            s.context.allowed = -temperature * math.log(1.0 - uniform(s))
            s.context.doubted = 0
            s.context.screened = False
            s.context.overrun = 0.0
            changed, kind = propose(s)
            if move % s.parameters.stride == 0:
                temperature = hot * (cold / hot) ** (move / moves)
                reweigh(s)
        else:
            changed, kind = (-2 * move - 2, -2 * move - 1, -1, -1), RELOCATE
            for item in range(len(s.items)):
                post(s, item, 1 - s.items[item].lead_time, 0.0, 0.0)
                s.items[item].last = s.context.periods
        keep, worse, is_priced = False, 0.0, changed[0] >= 0 and retime(s, changed)
        if is_priced:
            worse = price_move(s)
            keep = move < 0 or (worse <= s.context.allowed and not (must_matter(kind) and abs(worse) < EPSILON))
            learn_from(s, worse < -EPSILON)
        close_move(s, keep)
        if move >= 0:
            count_move(s.counts[kind], is_priced, keep, -worse)
        if keep and move >= -1 and is_best_yet(s):
            for part in range(5):
                s.context.best[part] = s.context.score[part]
            for j in range(len(best)):
                best[j] = s.jobs[j]


def _entry() -> Any:
    key = fingerprint(run)

    def anneal(s: State, best: Table[Job], moves: int, hot: float, cold: float, is_new: bool) -> int:
        run(by_reference(s), best, moves, hot, cold, is_new)
        return key

    return entry_point(anneal)


anneal = _entry()
