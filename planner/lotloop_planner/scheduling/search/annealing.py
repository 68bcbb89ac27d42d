"""Simulated annealing over the lists. The temperature is steered, so that a given share of the moves goes uphill."""

from __future__ import annotations

import math
from collections.abc import Callable

from lotloop_planner.compiled.compiling import compiled, entry_point, fingerprint
from lotloop_planner.compiled.random_numbers import uniform
from lotloop_planner.compiled.references import by_reference
from lotloop_planner.scheduling.decoder.loop import copy_floor, decode
from lotloop_planner.scheduling.search.aimed_moves import change_period, critical_lot, release_sooner, reorder_block
from lotloop_planner.scheduling.search.lists import (
    any_lot,
    changeover_cost,
    copy_list,
    end_move,
    end_of,
    first_of,
    is_kept,
)
from lotloop_planner.scheduling.search.order_moves import change_machine, exchange_machines, reverse, shift, swap
from lotloop_planner.scheduling.search.size_moves import (
    cover_shortage,
    cut_to_legal_sizes,
    merge,
    resize,
    set_up_ahead,
    split,
    transfer,
)
from lotloop_planner.scheduling.search.timing_moves import change_calls, change_overtime, change_patience
from lotloop_planner.scheduling.state import Scheduler
from lotloop_planner.scheduling.tables import NONE

START, ANNEAL, WRITE_OUT, ONE_MOVE = range(4)  # what Python can ask for
(
    SHIFT,
    SWAP,
    REVERSE,
    REORDER_BLOCK,
    CHANGE_PATIENCE,
    CHANGE_CALLS,
    CHANGE_MACHINE,
    EXCHANGE_MACHINES,
    RELEASE_SOONER,
    CHANGE_PERIOD,
    MERGE,
    TRANSFER,
    SPLIT,
    RESIZE,
    COVER_SHORTAGE,
    SET_UP_AHEAD,
    CHANGE_OVERTIME,
) = MOVES = range(17)
ORDER_MOVES = MOVES[:CHANGE_MACHINE]  # which leave every lot its machine, its period and its quantity

ANY_NUMBER = 2**30
MOST_CUTS = 40  # decodings in which a start's lots are cut to legal sizes
LEAST_GAIN = 1000  # in tie-breaks, for which a move may make more or add a lot
AIMED_SHARE = 0.6  # of the moves on any one lot, which take one that holds up a late order
STEERING = 0.005  # the share by which one move changes the temperature, at most
LEAST_ODDS = 0.05  # of its prior, for a kind of move that has gained nothing
WEIGHING_MOVES = 200  # after which the odds of the kinds of move are worked out again
FADING = 0.95  # of their records, each time


@compiled
def run(s: Scheduler, task: int, work: float, hot: float, cold: float) -> None:
    s.desk.most_knots = ANY_NUMBER
    if task == START:
        _start(s)
    elif task == ANNEAL:
        _anneal(s, work, hot, cold)
    elif task == ONE_MOVE:
        _propose(s, int(work))
    else:
        s.desk.writes_pieces = True
        s.desk.pieces = 0
        s.scores.written = decode(s, 0, False, s.plant.rules.periods, 0.0)
        s.desk.writes_pieces = False


@compiled
def _start(s: Scheduler) -> None:
    """Make the lists legal, if cutting lots down can do that, and take them as the current and the best schedule."""
    cost = math.inf
    for _ in range(MOST_CUTS):
        cost = decode(s, 0, True, s.plant.rules.periods, 0.0)
        if s.floor.totals.is_full or not s.floor.totals.faults or not cut_to_legal_sizes(s):
            break
    end_move(s, True)
    for machine in range(len(s.lists.counts)):
        copy_list(s, s.lists, s.kept, machine)
        copy_list(s, s.lists, s.best, machine)
    s.scores.best = math.inf
    _keep(s, math.inf if s.floor.totals.faults else cost)


@compiled
def _keep(s: Scheduler, cost: float) -> None:
    """Take the schedule that has just been decoded as the current one."""
    scores = s.scores
    scores.current = cost
    copy_floor(s, s.memory, s.kept_memory, False)
    scores.lots = scores.suspects = 0
    scores.blame = 0.0
    for machine in range(len(s.lists.counts)):
        scores.lots += s.lists.counts[machine]
        for lot in range(first_of(s, machine), end_of(s, machine)):
            if s.floor.jobs[lot].blame > 0:
                s.suspects[scores.suspects] = lot
                scores.suspects += 1
                scores.blame += s.floor.jobs[lot].blame
    if cost < scores.best:
        scores.best = cost
        for machine in range(len(s.lists.counts)):
            copy_list(s, s.lists, s.best, machine)


@compiled
def _anneal(s: Scheduler, work: float, hot: float, cold: float) -> None:
    """Do so much work, while the share of uphill moves falls from hot to cold."""
    scores = s.scores
    began = s.desk.work
    while s.desk.work < began + work and scores.best > scores.goal:
        if scores.moves % WEIGHING_MOVES == 0:
            _weigh_moves(s)
        scores.moves += 1
        kind = _any_kind(s)
        before = s.desk.work
        s.desk.work += 0.5
        _propose(s, kind)
        if not s.move.edited or s.move.is_void:
            end_move(s, False)
            continue
        loss = _try_move(s)
        s.odds[kind].work += s.desk.work - before
        s.odds[kind].gains += loss < -s.plant.rules.tie_break
        if not math.isnan(loss):
            uphill_share = hot * (cold / hot) ** ((before - began) / work)
            is_uphill = loss > 10 * s.plant.rules.tie_break
            scores.temperature *= 1 + STEERING * (uphill_share - is_uphill) / math.sqrt(uphill_share)
            scores.temperature = min(max(scores.temperature, s.plant.rules.tie_break), scores.hottest)


@compiled
def _try_move(s: Scheduler) -> float:
    """Keep the proposed move by the Metropolis criterion, or undo it.

    Return what it has cost, which is 0 if it was too dear, and NaN if it changed nothing or was not worth decoding.
    """
    scores, move = s.scores, s.move
    least_gain = LEAST_GAIN * s.plant.rules.tie_break
    allowed = -least_gain if move.makes_more else -scores.temperature * math.log(1.0 - uniform(s))
    if move.keeps_quantities and _added_changeovers(s) > allowed + s.kept_floor.totals.trouble + scores.side_gain:
        end_move(s, False)
        return math.nan
    judged_from = s.plant.rules.periods if s.plant.rules.has_orders else move.last_period
    knots = s.kept_floor.totals.knots
    s.desk.most_knots = 2 * knots + s.plant.rules.spare_knots
    most_dearer = allowed + scores.side_gain + s.kept_floor.totals.upset
    cost = decode(s, move.first_period, False, judged_from, most_dearer)
    scores.decodings += 1
    if cost < math.inf and s.floor.totals.faults and not scores.keeps_periods and cut_to_legal_sizes(s):
        cost = math.inf if move.is_void else decode(s, move.first_period, False, judged_from, most_dearer)
    loss = cost - scores.current
    # What only clutters the lists must gain something, or it would pile up.
    is_clutter = s.floor.totals.knots > knots or (_added_lots(s) > 0 and loss < least_gain)
    if s.floor.totals.faults or loss > (-least_gain if is_clutter else allowed):
        is_news = not (is_clutter or move.makes_more or s.floor.totals.faults)
        end_move(s, False)
        return 0.0 if is_news else math.nan
    if move.first_period // s.desk.stride + 1 < len(s.checkpoints):
        decode(s, move.first_period, True, s.plant.rules.periods, 0.0)
    end_move(s, True)
    _keep(s, cost)
    return loss if abs(loss) > s.plant.rules.tie_break else math.nan


@compiled
def _added_changeovers(s: Scheduler) -> float:
    added = 0.0
    for index in range(s.move.edited):
        added += changeover_cost(s, s.lists, s.edited[index]) - changeover_cost(s, s.kept, s.edited[index])
    return added


@compiled
def _added_lots(s: Scheduler) -> int:
    added = 0
    for index in range(s.move.edited):
        added += s.lists.counts[s.edited[index]] - s.kept.counts[s.edited[index]]
    return added


@compiled
def _weigh_moves(s: Scheduler) -> None:
    """Favour the kinds of move that have lately gained most often for their work."""
    gains = work = 1e-9
    for kind in range(len(s.odds)):
        gains += s.odds[kind].gains
        work += s.odds[kind].work
    for kind in range(len(s.odds)):
        odds = s.odds[kind]
        expected = odds.work * gains / work
        odds.weight = odds.prior * max(LEAST_ODDS, (odds.gains + 0.5) / (expected + 0.5))
        odds.work *= FADING
        odds.gains *= FADING


@compiled
def _any_kind(s: Scheduler) -> int:
    total = 0.0
    for kind in range(len(s.odds)):
        total += s.odds[kind].weight
    share = uniform(s) * total
    for kind in range(len(s.odds)):
        share -= s.odds[kind].weight
        if share < 0:
            return kind
    return SHIFT


@compiled
def _propose(s: Scheduler, kind: int) -> None:
    """Edit the lists by one move of this kind, if one is possible."""
    if kind == REORDER_BLOCK:
        reorder_block(s)
    elif kind == RELEASE_SOONER:
        release_sooner(s)
    elif kind == COVER_SHORTAGE:
        cover_shortage(s)
    else:
        lot = critical_lot(s) if uniform(s) < AIMED_SHARE else NONE
        lot = any_lot(s) if lot == NONE else lot
        if lot != NONE and not is_kept(s, s.lists.lots[lot]):
            _propose_for(s, kind, lot)


@compiled
def _propose_for(s: Scheduler, kind: int, lot: int) -> None:
    if kind == SHIFT:
        shift(s, lot)
    elif kind == SWAP:
        swap(s, lot)
    elif kind == REVERSE:
        reverse(s, lot)
    elif kind == CHANGE_PATIENCE:
        change_patience(s, lot)
    elif kind == CHANGE_CALLS:
        change_calls(s, lot)
    elif kind == CHANGE_MACHINE:
        change_machine(s, lot)
    elif kind == EXCHANGE_MACHINES:
        exchange_machines(s, lot)
    elif kind == CHANGE_PERIOD:
        change_period(s, lot)
    elif kind == MERGE:
        merge(s, lot)
    elif kind == TRANSFER:
        transfer(s, lot)
    elif kind == SPLIT:
        split(s, lot)
    elif kind == RESIZE:
        resize(s, lot)
    elif kind == SET_UP_AHEAD:
        set_up_ahead(s, lot)
    else:
        change_overtime(s, lot)


def _entry() -> Callable[[Scheduler, int, float, float, float], int]:
    key = fingerprint(run)

    def schedule_lots(s: Scheduler, task: int, work: float, hot: float, cold: float) -> int:
        run(by_reference(s), task, work, hot, cold)
        return key

    return entry_point(schedule_lots)


schedule_lots = _entry()
