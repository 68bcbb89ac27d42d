"""The annealing loop, and the one entry point into compiled code."""

from __future__ import annotations

import hashlib
import logging
import math
from pathlib import Path
from typing import Any

from numba import njit
from numba.core import event

from planner.search.moves import Changed, propose
from planner.search.native import OPTIONS, by_reference, compiled
from planner.search.pricing import close_move, post, price_move
from planner.search.screen import is_worth_pricing, learn_from
from planner.search.state import COST, EPSILON, FAULT, State, Table, uniform
from planner.search.timing import advise, place

STRIDE = 128  # moves between changes of temperature and weights
COMPILED = ("native", "state", "links", "screen", "moves", "timing", "pricing")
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
            rules.weight[part] = min(rules.weight[part] * 1.1, rules.heaviest[part])
        else:
            rules.weight[part] = max(rules.weight[part] * 0.97, rules.lightest[part])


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
            changed, must_matter = propose(s)
            if move % STRIDE == 0:
                temperature = hot * (cold / hot) ** (move / moves)
                reweigh(s)
        else:
            changed, must_matter = (-2 * move - 2, -2 * move - 1, -1, -1), False
            for item in range(len(s.items)):
                post(s, item, 1 - s.items[item].lead, 0.0, 0.0)
                s.items[item].last = s.rules.periods
        keep = False
        if changed[0] >= 0 and retime(s, changed):
            worse = price_move(s)
            keep = move < 0 or (worse <= s.rules.allowed and not (must_matter and abs(worse) < EPSILON))
            learn_from(s, worse < -EPSILON)
        close_move(s, keep)
        if keep and move >= -1 and is_best_yet(s):
            for part in range(5):
                s.rules.best[part] = s.rules.score[part]
            for j in range(len(best)):
                best[j] = s.jobs[j]


def _entry() -> Any:
    # numba's cache watches only this file. A closure's contents are part of its key, so the others count too.
    sources = [Path(__file__).with_name(f"{name}.py") for name in COMPILED]
    fingerprint = int(hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:12], 16)

    @njit(cache=True, nogil=True, **OPTIONS)
    def anneal(s: State, best: Table, moves: int, hot: float, cold: float, is_new: bool) -> int:
        run(by_reference(s), best, moves, hot, cold, is_new)
        return fingerprint

    return anneal


class _Announcer(event.Listener):
    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"] is anneal:
            logging.getLogger("lotloop").warning(
                "Compiling the search. This takes about half a minute, and happens once."
            )

    def on_end(self, ended: Any) -> None:
        return


anneal = _entry()
event.register("numba:compile", _Announcer())
