"""The annealing loop over setups, and its entry point into compiled code."""

from __future__ import annotations

import math
from typing import Any

from lotloop_planner.engines.search.compiling import by_reference, compiled, entry_point, fingerprint
from lotloop_planner.engines.search.dice import uniform
from lotloop_planner.engines.search.setups.leniency import adapt_strictness, forgiven, set_strictness
from lotloop_planner.engines.search.setups.limits import derive
from lotloop_planner.engines.search.setups.loading import add_up_rows, appraise, build, solve_afresh
from lotloop_planner.engines.search.setups.moves import propose
from lotloop_planner.engines.search.setups.placing import mend_carry
from lotloop_planner.engines.search.setups.rounding import (
    keep_as_in_the_best_plan,
    loosen_near_the_move,
    loosen_what_is_not_kept,
    round_off,
)
from lotloop_planner.engines.search.setups.sequences import close_edits
from lotloop_planner.engines.search.setups.simplex import close_pivots, optimise, value_of
from lotloop_planner.engines.search.setups.state import BASIC, WALL, State
from lotloop_planner.engines.search.statistics import count_move

APPRAISE, LOAD, STEER, COOL = range(4)  # the tasks


@compiled
def discrete_cost(s: State) -> float:
    return s.rules.setups + s.rules.broken * s.rules.fault_slope


@compiled
def restore_best(s: State) -> None:
    """Go back to the best plan, with no part loaded, and price it from its columns' values alone."""
    rules = s.rules
    rules.is_loading, rules.setups, rules.broken = True, 0.0, 0
    rules.has_adapted = False
    set_strictness(s, 1.0)
    add_up_rows(s)
    for number in range(len(s.spans)):
        span = s.spans[number]
        span.count, span.cost, span.broken = span.best_count, 0.0, 0
        for place in range(span.count):
            s.entries[number, place] = s.best_entries[number, place]
    for machine in range(len(s.machines)):
        s.machines[machine].lot_runs = s.machines[machine].best_lot_runs
        if s.machines[machine].first_span < s.machines[machine].end_span:
            derive(s, s.machines[machine].first_span, s.machines[machine].end_span - 1)
    for k in range(len(s.all_choices)):
        keep_as_in_the_best_plan(s, s.all_choices[k])
    rules.best = appraise(s) + discrete_cost(s)


@compiled
def save_if_best(s: State, margin: float) -> None:
    rules = s.rules
    if rules.score >= rules.best - margin or rules.score + forgiven(s)[0] >= rules.best - margin:
        return
    rules.best = rules.score + forgiven(s)[0]
    for side in range(2):
        for position in range(s.rules.size[side]):
            number = s.basic[position].variable if side == BASIC else s.nonbasic[position].variable
            s.variables[number].value = value_of(s, number)
    for number in range(len(s.spans)):
        span = s.spans[number]
        span.best_count = span.count
        for place in range(span.count):
            s.best_entries[number, place] = s.entries[number, place]
    for machine in range(len(s.machines)):
        s.machines[machine].best_lot_runs = s.machines[machine].lot_runs


@compiled
def refresh(s: State, rebuild: bool) -> None:
    """Solve the part's LP for the entries as they stand. The score is infinite if that fails."""
    rules = s.rules
    rules.is_loading = True
    if rebuild:
        build(s)
        rules.outside = appraise(s)
    is_solved = solve_afresh(s) and round_off(s, WALL) and solve_afresh(s)
    close_pivots(s, True)
    rules.is_loading, rules.score = False, rules.bound + discrete_cost(s) if is_solved else math.inf


@compiled
def is_good_enough(s: State, allowed: float) -> bool:
    """Carry an edit of the entries through to the quantities, unless that would cost more than is allowed."""
    rules, edits = s.rules, s.rules.edits
    for k in range(edits):
        mend_carry(s, s.edited[k])
    edits = rules.edits
    for k in range(edits):
        # Each machine is derived once, from its first span that changed to its last.
        number, first, last = s.edited[k], s.edited[k], s.edited[k]
        for other in range(edits):
            if s.spans[s.edited[other]].machine == s.spans[number].machine:
                first, last = min(first, s.edited[other]), max(last, s.edited[other])
        if number == first:
            derive(s, first, last)
    if rules.is_blocked or (rules.broken * rules.fault_slope > allowed):
        return False
    loosen_near_the_move(s)
    limit = allowed - discrete_cost(s)
    return not rules.is_blocked and optimise(s, limit) and round_off(s, limit)


@compiled
def try_a_move(s: State, temperature: float) -> float:
    """Gives what the move has cost: 0 if it was undone, and NaN if it changed nothing to begin with."""
    rules = s.rules
    rules.stamp, rules.is_blocked = rules.stamp % 2_000_000_000 + 1, False
    bound, setups, broken, work = rules.bound, rules.setups, rules.broken, rules.work
    kind = propose(s)
    is_made = rules.edits > 0
    keep = is_made and is_good_enough(s, rules.score - temperature * math.log(1.0 - uniform(s)))
    gain = rules.score - rules.bound - discrete_cost(s)
    count_move(s.counts[kind], rules.work > work, keep, gain)
    if not is_made:
        return math.nan
    close_pivots(s, keep)
    close_edits(s, keep)
    if not keep:
        rules.bound, rules.setups, rules.broken = bound, setups, broken
        return 0.0
    rules.score -= gain
    # A steep piece leaves rounding error that is as large as an ordinary cost.
    if rules.wear > s.tuning.wear or abs(gain) > 1e4 * rules.typical:
        refresh(s, rules.wear > s.tuning.wear)
    save_if_best(s, 1e-7 * rules.typical)
    return -gain


@compiled
def run(s: State, task: int, moves: int, hot: float, cold: float) -> None:
    """Price the best plan; or load the part's LP with it; or make so many moves, from `hot` to `cold`.

    To COOL, those are temperatures. To STEER, they are the share of moves that should be kept though they make things
    worse, and the temperature follows. That suits any plant, whether its barriers are setups or shortages.
    """
    rules, tuning, level = s.rules, s.tuning, hot
    if task <= LOAD:
        restore_best(s)
    if task == LOAD:
        loosen_what_is_not_kept(s)
        refresh(s, True)
        save_if_best(s, -1e-6 * rules.typical)
    for move in range(moves):
        if rules.score == math.inf:
            return
        if move % s.tuning.stride == 0:
            level = hot * (cold / hot) ** (move / moves)
        if move % s.tuning.reweighing == 0 and adapt_strictness(s):
            refresh(s, False)
            save_if_best(s, 1e-7 * rules.typical)
        temperature = rules.temperature if task == STEER else level
        loss = try_a_move(s, temperature)
        if task == STEER and not math.isnan(loss):
            temperature *= 1 + tuning.steering * (level - (loss > tuning.least_loss * temperature))
            rules.temperature = min(max(temperature, tuning.coldest * rules.typical), tuning.hottest * rules.typical)


def _entry() -> Any:
    key = fingerprint(run)

    def anneal_setups(s: State, task: int, moves: int, hot: float, cold: float) -> int:
        run(by_reference(s), task, moves, hot, cold)
        return key

    return entry_point(anneal_setups)


anneal_setups = _entry()
