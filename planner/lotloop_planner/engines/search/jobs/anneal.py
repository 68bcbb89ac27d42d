"""The annealing loop, and its entry point into compiled code."""

from __future__ import annotations

import math
from typing import Any

from lotloop_planner.engines.search.compiling import Table, by_reference, compiled, entry_point, fingerprint
from lotloop_planner.engines.search.dice import uniform
from lotloop_planner.engines.search.jobs.moves import RELOCATE, Changed, must_matter, propose
from lotloop_planner.engines.search.jobs.pricing import close_move, post, price_move
from lotloop_planner.engines.search.jobs.screen import is_worth_pricing, learn_from
from lotloop_planner.engines.search.jobs.state import COST, EPSILON, FAULT, State
from lotloop_planner.engines.search.jobs.timing import advise, place
from lotloop_planner.engines.search.statistics import count_move

NOISE = 1e-5  # what rounding may leave of a miss that is gone


@compiled
def is_best_yet(s: State) -> bool:
    """Scores compare part by part: a valid plan first, then the smallest misses, then the cost."""
    score, best = s.rules.score, s.rules.best
    if score[FAULT] > NOISE:
        return False
    for part in range(FAULT):
        if abs(score[part] - best[part]) > NOISE:
            return score[part] < best[part]
    return score[COST] < best[COST] - EPSILON


@compiled
def reweigh(s: State) -> None:
    """A miss grows dearer while it lasts and cheaper while there is none, so the search keeps near the edge."""
    rules = s.rules
    for part in range(COST):
        if rules.score[part] > NOISE:
            rules.weight[part] = min(rules.weight[part] * s.tuning.dearer, rules.heaviest[part])
        else:
            rules.weight[part] = max(rules.weight[part] * s.tuning.cheaper, rules.lightest[part])


@compiled
def retime(s: State, changed: Changed) -> bool:
    """Bring times up to date after a move, unless the backward pass shows that it is not worth it."""
    one = advise(s, changed[0], changed[1])
    other = advise(s, changed[2], changed[3]) if changed[2] >= 0 else (-1, -1)
    if not is_worth_pricing(s):
        return False
    for first, last in (one, other):
        if first >= 0:
            place(s, first, last)
    return True


@compiled
def run(s: State, best: Table, moves: int, hot: float, cold: float, is_new: bool) -> None:
    """Cool from `hot` to `cold` over so many moves. A new state's lists are first timed, one machine a move."""
    temperature = hot
    for move in range(-len(s.machines) if is_new else 0, moves):
        if move >= 0:
            s.rules.allowed = -temperature * math.log(1.0 - uniform(s))
            s.rules.doubted = s.rules.screened = s.rules.overrun = 0
            changed, kind = propose(s)
            if move % s.tuning.stride == 0:
                temperature = hot * (cold / hot) ** (move / moves)
                reweigh(s)
        else:
            changed, kind = (-2 * move - 2, -2 * move - 1, -1, -1), RELOCATE
            for item in range(len(s.items)):
                post(s, item, 1 - s.items[item].lead, 0.0, 0.0)
                s.items[item].last = s.rules.periods
        keep, worse, is_priced = False, 0.0, changed[0] >= 0 and retime(s, changed)
        if is_priced:
            worse = price_move(s)
            keep = move < 0 or (worse <= s.rules.allowed and not (must_matter(kind) and abs(worse) < EPSILON))
            learn_from(s, worse < -EPSILON)
        close_move(s, keep)
        if move >= 0:
            count_move(s.counts[kind], is_priced, keep, -worse)
        if keep and move >= -1 and is_best_yet(s):
            for part in range(5):
                s.rules.best[part] = s.rules.score[part]
            for j in range(len(best)):
                best[j] = s.jobs[j]


def _entry() -> Any:
    key = fingerprint(run)

    def anneal(s: State, best: Table, moves: int, hot: float, cold: float, is_new: bool) -> int:
        run(by_reference(s), best, moves, hot, cold, is_new)
        return key

    return entry_point(anneal)


anneal = _entry()
