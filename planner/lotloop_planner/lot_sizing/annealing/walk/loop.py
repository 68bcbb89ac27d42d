"""The annealing loop over setups, and its entry point into compiled code."""

from __future__ import annotations

import math
from collections.abc import Callable

from lotloop_planner.compiled.compiling import compiled, entry_point, fingerprint
from lotloop_planner.compiled.random_numbers import uniform
from lotloop_planner.compiled.references import by_reference
from lotloop_planner.compiled.statistics import count_move
from lotloop_planner.lot_sizing.annealing.simplex.variables import begin_change
from lotloop_planner.lot_sizing.annealing.state import Search
from lotloop_planner.lot_sizing.annealing.walk.acceptance import BETTER, accept, refresh, solve_restored
from lotloop_planner.lot_sizing.annealing.walk.diving import relax, relax_what_the_incumbent_breaks
from lotloop_planner.lot_sizing.annealing.walk.incumbent import restore_incumbent, save_if_best
from lotloop_planner.lot_sizing.annealing.walk.moves.placing import repair_carry_over
from lotloop_planner.lot_sizing.annealing.walk.moves.propose import propose
from lotloop_planner.lot_sizing.annealing.walk.penalty import adapt_penalty
from lotloop_planner.lot_sizing.annealing.walk.relinking import relink

SCORE, LOAD, RELOAD, DIVE, RELINK, COOL, STEER = range(7)  # the tasks


@compiled
def run(s: Search, task: int, moves: int, hot: float, cold: float) -> None:
    """SCORE the incumbent; LOAD or RELOAD the part's LP with it; DIVE anew or RELINK from there; or make moves.

    Those go from `hot` to `cold`. To COOL, those are temperatures. To STEER, they are acceptance rates: the share of
    moves that should be kept though they make things worse. The temperature then follows, which suits any plant.
    """
    if task in (SCORE, LOAD, RELOAD, DIVE):
        restore_incumbent(s)
    if task == DIVE:
        for k in range(s.part.disjunctions):
            relax(s.lp, s.disjunctions[k])
        solve_restored(s, True)
        save_if_best(s, BETTER)
    if task in (LOAD, RELOAD):
        relax_what_the_incumbent_breaks(s)
        solve_restored(s, task == RELOAD)
        save_if_best(s, -10 * BETTER)  # even a tie, since values solved afresh have less rounding error
    if task == RELINK:
        relink(s)
    level = hot
    for move in range(moves):
        if s.scores.current == math.inf:
            return
        if move % s.parameters.moves_between_coolings == 0:
            level = hot * (cold / hot) ** (move / moves)
        if move % s.parameters.moves_between_penalties == 0 and adapt_penalty(s):
            refresh(s, False)
            save_if_best(s, BETTER)
        loss = try_a_move(s, s.scores.temperature if task == STEER else level)
        if task == STEER and not math.isnan(loss):
            steer(s, level, loss)


@compiled
def try_a_move(s: Search, temperature: float) -> float:
    """By the Metropolis rule. Gives what the move has cost: 0 if it was undone, and NaN if it changed nothing."""
    work = s.lp.status.work
    begin_change(s.lp)
    kind = propose(s)
    if not s.move.edits:
        count_move(s.counts[kind], False, False, 0.0)
        return math.nan
    threshold = s.scores.current - temperature * math.log(1.0 - uniform(s))
    for k in range(s.move.edits):
        repair_carry_over(s, s.edited[k])
    is_kept, gain = accept(s, threshold)
    count_move(s.counts[kind], s.lp.status.work > work, is_kept, gain)
    return -gain


@compiled
def steer(s: Search, acceptance_rate: float, loss: float) -> None:
    """The temperature falls with each uphill move that is kept, and rises a little with every other."""
    parameters = s.parameters
    temperature = s.scores.temperature
    is_uphill = loss > parameters.least_loss * temperature
    temperature *= 1 + parameters.steering * (acceptance_rate - is_uphill)
    cost_scale = s.lp.status.cost_scale
    s.scores.temperature = min(max(temperature, parameters.coldest * cost_scale), parameters.hottest * cost_scale)


def _entry() -> Callable[[Search, int, int, float, float], int]:
    key = fingerprint(run)

    def anneal_setups(s: Search, task: int, moves: int, hot: float, cold: float) -> int:
        run(by_reference(s), task, moves, hot, cold)
        return key

    return entry_point(anneal_setups)


anneal_setups = _entry()
