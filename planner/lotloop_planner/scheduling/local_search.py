"""Annealing over a plan's tasks, in which each change is timed and then priced by the judge."""

from __future__ import annotations

import math
import random
from typing import NamedTuple

from lotloop_planner.judge.check import faults
from lotloop_planner.judge.cost import price
from lotloop_planner.model.flows import item_flows
from lotloop_planner.model.frozen import with_frozen
from lotloop_planner.model.plan import Draft, Score
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.stock import ledger
from lotloop_planner.scheduling import moves, parameters
from lotloop_planner.scheduling.floor import Floor, Timed, timed
from lotloop_planner.scheduling.tasks import Tasks, tasks_of
from lotloop_planner.strategy.budget import Budget


class Priced(NamedTuple):
    timed: Timed
    whole: Draft  # with the frozen work
    score: Score


def priced(problem: Problem, found: Timed) -> Priced:
    whole = with_frozen(problem, found.draft)
    return Priced(found, whole, price(problem, whole.operations or (), whole.purchases)[1])


def is_legal(problem: Problem, plan: Priced) -> bool:
    return not faults(problem, plan.whole.operations or (), plan.whole.purchases)


class LocalSearch:
    def __init__(self, problem: Problem, rest: Problem, budget: Budget) -> None:
        self.problem, self.rest, self.budget = problem, rest, budget
        self.random = random.Random(budget.seed)

    def improved(self, best: Priced, ideal: Score) -> Priced:
        """From a legal plan. `ideal` is what it scored before it was timed, which is not likely to be beaten."""
        budget = self.budget
        work = budget.effort * (
            parameters.THOROUGH_SEARCH_WORK if budget.work.schedules_thoroughly else parameters.SEARCH_WORK
        )
        count = work / (best.timed.tasks.count + len(self.rest.stock_points) * self.rest.periods)
        count = min(count, budget.effort * parameters.MOST_MOVES)
        for _ in range(parameters.COOLINGS if count >= parameters.FEWEST_MOVES else 0):
            best = self._cooled(best, ideal, int(count / parameters.COOLINGS))
        return best

    def _cooled(self, best: Priced, ideal: Score, count: int) -> Priced:
        current = best
        heat = parameters.FIRST_TEMPERATURE * max(0.0, best.score.objective - ideal.objective)
        quantities = self._quantities(current)
        for done in range(count):
            if self.budget.spent or not ideal.beats(best.score):
                break
            tasks = self._changed(current, quantities)
            if tasks == current.timed.tasks:
                continue
            other = priced(self.problem, self._timed(tasks, current.timed))
            allowed = -heat * max(0.0, 1 - done / (0.7 * count)) ** 2 * math.log(1 - self.random.random())
            worst = current.score._replace(objective=current.score.objective + allowed)
            if worst.beats(other.score) or not is_legal(self.problem, other):
                continue
            if other.whole != current.whole:
                quantities = self._quantities(other)
            current = other
            if other.score.beats(best.score):
                best = other
        return best

    def _quantities(self, plan: Priced) -> moves.Quantities:
        flows = item_flows(self.problem, plan.whole.operations or (), plan.whole.purchases)
        return moves.Quantities(self.random, self.rest, ledger(self.problem, flows))

    def _changed(self, plan: Priced, quantities: moves.Quantities) -> Tasks:
        """One change or a few. Now and then the tasks become what was really made of them."""
        dice, tasks = self.random, plan.timed.tasks
        if dice.random() < 0.15:
            tasks = tasks_of(self.rest, plan.timed.draft)
        for _ in range(dice.choice((1, 1, 1, 2, 2, 3))):
            if dice.random() < 0.65:
                tasks = quantities.changed(tasks)
                continue
            period = dice.randint(1, self.rest.periods)
            works = tasks.periods[period - 1]
            name = dice.choice(list(works))
            tasks = tasks.with_period(
                period, {**works, name: moves.reordered(dice, self.rest, name, period, works[name])}
            )
        return tasks

    def _timed(self, tasks: Tasks, known: Timed) -> Timed:
        """The periods before the first that differs need no timing again."""
        before = known.tasks
        if (tasks.purchases, tasks.stops, tasks.closed) != (before.purchases, before.stops, before.closed):
            return timed(tasks, [Floor(self.problem, self.rest, tasks)])
        same = next(index for index, (one, other) in enumerate(zip(tasks.periods, before.periods)) if one != other)
        return timed(tasks, known.floors[: same + 1])
