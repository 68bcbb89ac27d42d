"""Rounds of annealing, and an LP that settles the quantities of the best sequences."""

from __future__ import annotations

import math
import random
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import reduce

from lotloop_planner.engines.budget import Budget
from lotloop_planner.engines.search.best_plan import Candidate, better
from lotloop_planner.engines.search.jobs.cooling import Round
from lotloop_planner.engines.search.jobs.moves import KINDS
from lotloop_planner.engines.search.jobs.parameters import JobParameters
from lotloop_planner.engines.search.jobs.settling import decoded, settled, settling_seconds
from lotloop_planner.engines.search.jobs.start import starting_lists
from lotloop_planner.engines.search.jobs.tables import Tables
from lotloop_planner.engines.search.statistics import Statistics
from lotloop_planner.model.plan import Draft, Operation, Plan
from lotloop_planner.model.problem import Problem


@dataclass
class Lineage:
    """A plan that is improved step by step, until it goes stale and a new one takes its place."""

    heat: float
    current: Candidate | None = None
    best: Candidate | None = None
    gain: float = 0.0  # about the most that settling has lately saved
    in_vain: int = 0

    def is_stale(self, patience: int) -> bool:
        """True once only, so that one thread starts anew."""
        stale, self.in_vain = divmod(self.in_vain, patience)
        return bool(stale)


def solve(
    problem: Problem,
    budget: Budget,
    start: Plan | None = None,
    parameters: JobParameters = JobParameters(),
    statistics: Statistics | None = None,
) -> Draft:
    search = Search(
        Tables(problem, parameters), budget, start.operations if start else None, statistics or Statistics()
    )
    chains = budget.threads if budget.timed else parameters.chains if budget.thorough else 1
    with ThreadPoolExecutor(budget.threads) as pool:
        found = [search.chain(0)] if chains == 1 else list(pool.map(search.chain, range(chains)))
    best = reduce(better, filter(None, found), None)
    return Draft(best.operations if best else None)


def prepare(problem: Problem) -> None:
    Round(Tables(problem, JobParameters()), [[] for _ in problem.machines], 0, Budget())


class Search:
    def __init__(
        self, tables: Tables, budget: Budget, start: Sequence[Operation] | None, statistics: Statistics
    ) -> None:
        self.tuning, self.statistics = tables.parameters, statistics
        self.tables, self.problem, self.budget = tables, tables.problem, budget
        self.is_replan = start is not None
        if self.problem.rule.resets and len(self.problem.items) == 1 and not self.problem.change_cost:
            start = None  # an earlier plan lends only its order, and one item has none
        self.is_warm = bool(start)
        self.is_thorough = budget.thorough and not budget.brief
        self.lists = starting_lists(tables, start or (), exact=bool(start and self.problem.change_cost))
        jobs = 1 + sum(map(len, self.lists))
        reach = min(jobs, self.tuning.reach) * min(len(self.problem.items), 6) ** 2 / 36
        if self.problem.rule.resets and tables.changeovers["cost"].any():
            reach = min(jobs, self.tuning.reach)  # there, even one item's lots are a choice to be searched
        tries = self.tuning.tries_warm if self.is_warm else self.tuning.tries_cold
        tries = self.tuning.tries_thorough if self.is_thorough else tries
        self.moves = max(1, int(budget.effort * min(jobs * (8 + reach * tries), self.tuning.moves_a_try * tries)))
        reserve = min(settling_seconds(self.problem), 0.25 * budget.seconds_left)
        self.annealing = replace(budget, deadline=budget.deadline - reserve)
        self._shared, self._lock = Lineage(self.tuning.hot), threading.Lock()

    def chain(self, number: int) -> Candidate | None:
        """One thread's work: rounds from the starting lists, and then rounds that reheat the best plan."""
        budget, dice = self.annealing, random.Random(self.budget.seed * 1000 + number)
        lineage = self._shared if budget.timed else Lineage(self.tuning.hot)  # sharing between threads would not repeat
        uses_all_time = budget.timed and not budget.brief
        found = self._timed_starts(dice) if uses_all_time else self._counted_starts(dice)
        for each in sorted({each.score: each for each in found if each}.values())[: 1 if uses_all_time else 3]:
            self._offer(each, lineage)
        if not self.is_thorough and not uses_all_time:
            if len(self.problem.items) > 1 and not budget.spent:
                self._reheat(lineage, dice, range(1, self.problem.periods + 1), 2 * self.tuning.warm, self.moves)
            return lineage.best
        moves = math.inf if uses_all_time else 2 * self.moves
        while moves > 0 and not budget.spent:
            if lineage.is_stale(self.tuning.patience):
                heat = self.tuning.hot * math.exp(dice.uniform(-0.4, 1.1))
                self._offer(self._afresh(dice, budget, heat, self.moves), lineage, replaces=True)
                moves -= self.moves
            else:
                moves -= self._reheat_a_stretch(lineage, dice)
        return lineage.best

    def _counted_starts(self, dice: random.Random) -> list[Candidate | None]:
        """A small problem gains more from fresh starts than from one long round, and they cost little."""
        total = (
            0 if self.is_replan else self.tuning.thorough_start_moves if self.is_thorough else self.tuning.start_moves
        )
        rounds = min(
            self.tuning.most_starts,
            1 + int(total * self.budget.effort * min(len(self.problem.items), 3) ** 2 / 9 / self.moves),
        )
        return [
            self._afresh(dice, self.annealing, self.tuning.warm if self.is_warm else self.tuning.hot, self.moves)
            for _ in range(rounds)
        ]

    def _timed_starts(self, dice: random.Random) -> list[Candidate | None]:
        budget = self.annealing.share(self.tuning.start_time)
        least, found = budget.seconds_left / 5, list[Candidate | None]()
        while not found or budget.seconds_left > least:
            found.append(self._afresh(dice, budget, self.tuning.hot * math.exp(dice.uniform(-0.3, 0.3)), self.moves))
        return found

    def _afresh(self, dice: random.Random, budget: Budget, heat: float, moves: int) -> Candidate | None:
        return self._run(Round(self.tables, self.lists, dice.getrandbits(32), budget), heat, moves)

    def _run(self, cooling: Round, heat: float, moves: int, anew: bool = False) -> Candidate | None:
        best = cooling.run(heat, moves, anew)
        self.statistics.add(KINDS, cooling.state.counts)
        return decoded(self.tables, best)

    def _reheat_a_stretch(self, lineage: Lineage, dice: random.Random) -> int:
        """Gives the moves that it took. The heat adapts, so that a good share of results match their parent."""
        periods, jobs = self.problem.periods, 1 + sum(map(len, self.lists))
        width = min(
            periods,
            max(
                3,
                round(
                    periods * max(self.tuning.focus / jobs, self.tuning.least_stretch) * math.exp(dice.uniform(0, 1.5))
                ),
            ),
        )
        first = min(max(dice.randint(1 - width // 2, periods - width // 2), 1), periods - width + 1)
        moves, heat = (
            1 + int(self.tuning.reheat_moves * self.moves * width / periods),
            lineage.heat * math.exp(dice.uniform(-0.4, 0.4)),
        )
        is_close = self._reheat(lineage, dice, range(first, first + width), heat, moves)
        heat = lineage.heat * (self.tuning.hotter if is_close else self.tuning.cooler)
        lineage.heat = min(max(heat, self.tuning.hot / 3), 7 * self.tuning.hot)
        return moves

    def _reheat(self, lineage: Lineage, dice: random.Random, periods: range, heat: float, moves: int) -> bool:
        """Anneal part of the current plan again, and tell whether the result is about as good.

        The plan is cut into jobs afresh, which clears away the fragments that earlier moves have left.
        """
        parent = lineage.current
        lists = starting_lists(self.tables, parent.operations, exact=True) if parent else self.lists
        again = Round(self.tables, lists, dice.getrandbits(32), self.annealing, periods)
        child = self._offer(self._run(again, heat, moves, anew=True), lineage)
        margin = 0.1 * again.scale + lineage.gain / 2
        return bool(child and parent and child.score.objective < parent.score.objective + margin)

    def _offer(self, found: Candidate | None, lineage: Lineage, replaces: bool = False) -> Candidate | None:
        """Settle a plan if that could make it the better one, and go on from it if it is."""
        if found is None:
            return None
        hoped = found.score._replace(objective=found.score.objective - lineage.gain)
        if lineage.current is None or replaces or found.score.misses or hoped.beats(lineage.current.score):
            raw, found = found.score.objective, settled(self.tables, found, self.budget)
            lineage.gain = max(0.8 * lineage.gain, 1.5 * (raw - found.score.objective))
        with self._lock:
            lineage.current = found if replaces else better(lineage.current, found)
            lineage.in_vain = 0 if lineage.current is found else lineage.in_vain + 1
            lineage.best = better(lineage.best, found)
        return found
