"""Under `timing: period`, puts the making of components before their use wherever that costs nothing."""

from __future__ import annotations

import math
import random
from dataclasses import replace
from itertools import chain

from lotloop_planner.judge.check import faults
from lotloop_planner.judge.clock import early_draws
from lotloop_planner.judge.verdict import judge
from lotloop_planner.model.frozen import remainder, unfrozen, with_frozen
from lotloop_planner.model.plan import Draft, Plan
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import TICK
from lotloop_planner.scheduling import moves
from lotloop_planner.scheduling.floor import Floor, timed
from lotloop_planner.scheduling.parameters import FREE_ORDER_PATIENCE, FREE_ORDER_WORK, TRIES_A_PAIR
from lotloop_planner.scheduling.stages import by_rule
from lotloop_planner.scheduling.tasks import Work, Works, tasks_of


def with_components_first(problem: Problem, plan: Plan) -> Plan:
    """Every period keeps its quantities, and the setup that it hands on."""
    early = early_draws(problem, plan.operations, plan.purchases) if plan.score and problem.timing == "period" else []
    if not early or not plan.score:
        return plan
    rest = remainder(problem)
    tasks = tasks_of(rest, Draft(unfrozen(rest, plan.operations), plan.purchases[len(problem.frozen_purchases) :]))
    floors = [Floor(problem, rest, tasks)]
    dice = random.Random(0)
    work = FREE_ORDER_WORK / len({period for _, period, _ in early})
    for period, works in enumerate(tasks.periods, 1):
        usual = floors[-1].after(works)
        following = tasks.periods[period] if period < problem.periods else {}
        is_early = any(own == period for _, own, _ in early)
        works, floor = (is_early and _free_order(dice, floors[-1], works, following, usual, work)) or (works, usual)
        tasks = tasks.with_period(period, works)
        floors.append(floor)
    draft = with_frozen(problem, timed(tasks, floors).draft._replace(method=plan.method))
    operations = draft.operations or ()
    if faults(problem, operations, draft.purchases):
        return plan
    if len(early_draws(problem, operations, draft.purchases)) >= len(early):
        return plan
    other = judge(problem, draft, plan.engine)
    return plan if plan.beats(other) else replace(plan, operations=other.operations, cost=other.cost, score=other.score)


def _free_order(
    dice: random.Random, start: Floor, works: Works, following: Works, usual: Floor, work: float
) -> tuple[Works, Floor] | None:
    """One in which all is done on exact timing, at no more cost for setups."""
    exact = start.fork()
    exact.shared.is_exact = True

    def is_free(floor: Floor) -> bool:
        lines = [(line, usual.lines[name]) for name, line in floor.lines.items()]
        hands_on = not following or start.shared.problem.rule.resets or all(a.item == b.item for a, b in lines)
        return hands_on and all(a.setup_cost <= b.setup_cost and a.trims == b.trims for a, b in lines)

    def undone(floor: Floor) -> float:
        queues = ((line.machine, waiting.task) for line in floor.lines.values() for waiting in line.queue)
        return sum(task.quantity / machine.makes[task.item].rate + 1e-3 for machine, task in queues)

    count = sum(len(own.tasks) for own in works.values()) + len(works)
    first_tries = chain([works], by_rule(start, works, following))
    tried: list[Works] = []
    best, least, in_vain = works, math.inf, 0
    for _ in range(3 + int(min(work / count, TRIES_A_PAIR * count**2))):
        candidate = next(first_tries, None) or _reordered(dice, start, best)
        if candidate in tried:
            continue
        tried.append(candidate)
        floor = exact.after(candidate)
        hours = undone(floor)
        if not hours and is_free(floor):
            floor.shared.is_exact = False
            return candidate, floor
        is_no_worse = 0 < hours <= least and all(_keeps_its_end(candidate[n], works[n], following) for n in works)
        in_vain = 0 if is_no_worse and hours < least - TICK else in_vain + 1
        if in_vain > max(2, FREE_ORDER_PATIENCE / count):
            break
        if is_no_worse:
            best, least = candidate, hours
    return None


def _reordered(dice: random.Random, start: Floor, works: Works) -> Works:
    """On one machine, with no more overtime."""
    name = dice.choice(list(works))
    moved = moves.reordered(dice, start.shared.problem, name, start.shared.period, works[name])
    return {**works, name: moved._replace(overtime=works[name].overtime)}


def _keeps_its_end(work: Work, before: Work, following: Works) -> bool:
    is_whole = len(work.tasks) == len(before.tasks)
    return is_whole and (not following or not work.tasks or work.tasks[-1].item == before.tasks[-1].item)
