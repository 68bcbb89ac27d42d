"""Rounds of annealing over jobs: fresh starts, and then reheats of stretches of the best plan."""

from __future__ import annotations

import math
import random
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

from lotloop_planner.compiled.statistics import Statistics
from lotloop_planner.judge.cost import price
from lotloop_planner.lot_sizing.single_stage.jobs.cooling import Round
from lotloop_planner.lot_sizing.single_stage.jobs.decode import operations
from lotloop_planner.lot_sizing.single_stage.jobs.moves import KINDS
from lotloop_planner.lot_sizing.single_stage.jobs.parameters import JobParameters
from lotloop_planner.lot_sizing.single_stage.jobs.start import starting_lists
from lotloop_planner.lot_sizing.single_stage.jobs.tables import Tables
from lotloop_planner.model.plan import Draft, Operation, Score
from lotloop_planner.model.problem import Problem
from lotloop_planner.strategy.budget import Budget


class Candidate(NamedTuple):
    """A plan, at the judge's price."""

    score: Score
    operations: tuple[Operation, ...]


def better(one: Candidate | None, other: Candidate) -> Candidate:
    return other if one is None or other.score.beats(one.score) else one


def priced(problem: Problem, ops: tuple[Operation, ...]) -> Candidate:
    return Candidate(price(problem, ops, ())[1], ops)


@dataclass
class Lineage:
    """A plan that is improved step by step, until it goes stale and a new one takes its place."""

    heat: float
    current: Candidate | None = None
    best: Candidate | None = None
    in_vain: int = 0

    def is_stale(self, patience: int) -> bool:
        """True once only, so that one thread starts anew."""
        stale, self.in_vain = divmod(self.in_vain, patience)
        return bool(stale)


def improve(
    problem: Problem,
    budget: Budget,
    start: Draft = Draft(),
    parameters: JobParameters = JobParameters(),
    statistics: Statistics | None = None,
) -> Draft:
    """Return the best plan of all chains, from the start's operations if it has any."""
    search = Search(Tables(problem, parameters), budget, start.operations, statistics or Statistics())
    chains = budget.work.chains
    with ThreadPoolExecutor(budget.threads) as pool:
        found = [search.chain(0)] if chains == 1 else list(pool.map(search.chain, range(chains)))
    best = reduce(better, filter(None, found), None)
    return Draft(best.operations if best else None)


def prepare(problem: Problem) -> None:
    Round(Tables(problem, JobParameters()), [[] for _ in problem.machines], 0, Budget())


class Search:
    """The rounds of one solve."""

    def __init__(
        self, tables: Tables, budget: Budget, start: Sequence[Operation] | None, statistics: Statistics
    ) -> None:
        self.parameters, self.statistics = tables.parameters, statistics
        self.tables, self.problem, self.budget = tables, tables.problem, budget
        self.is_replan = start is not None
        self.is_warm = bool(start)
        self.is_thorough = budget.work.cooling == "long"
        prices_change = any(item.change_cost for item in self.problem.stock_points.values())
        self.lists = starting_lists(tables, start or (), exact=bool(start) and prices_change)
        jobs = 1 + sum(map(len, self.lists))
        reach = min(jobs, self.parameters.reach) * min(len(self.problem.stock_points), 6) ** 2 / 36
        tries = self.parameters.tries_warm if self.is_warm else self.parameters.tries_cold
        tries = self.parameters.tries_thorough if self.is_thorough else tries
        self.moves = max(1, int(budget.effort * min(jobs * (8 + reach * tries), self.parameters.moves_a_try * tries)))
        self._shared, self._lock = Lineage(self.parameters.hot), threading.Lock()

    def chain(self, number: int) -> Candidate | None:
        """One thread's work: rounds from the starting lists, and then rounds that reheat the best plan."""
        budget, generator = self.budget, random.Random(self.budget.seed * 1000 + number)
        lineage = self._shared if budget.work.chains_share_plans else Lineage(self.parameters.hot)
        uses_all_time = budget.work.fills_the_time
        found = self._timed_starts(generator) if uses_all_time else self._counted_starts(generator)
        for each in found:
            self._offer(each, lineage)
        lineage.in_vain = 0
        if not self.is_thorough and not uses_all_time:
            if len(self.problem.stock_points) > 1 and not budget.spent:
                self._reheat(
                    lineage, generator, range(1, self.problem.periods + 1), 2 * self.parameters.warm, self.moves
                )
            return lineage.best
        moves = math.inf if uses_all_time else 2 * self.moves
        while moves > 0 and not budget.spent:
            if lineage.is_stale(self.parameters.patience):
                heat = self.parameters.hot * math.exp(
                    generator.uniform(-self.parameters.reheat_spread, self.parameters.restart_spread)
                )
                self._offer(self._afresh(generator, budget, heat, self.moves), lineage, replaces=True)
                moves -= self.moves
            else:
                moves -= self._reheat_a_stretch(lineage, generator)
        return lineage.best

    def _counted_starts(self, generator: random.Random) -> list[Candidate | None]:
        """A small problem gains more from fresh starts than from one long round, and they cost little."""
        total = 0 if self.is_replan else self.budget.work.job_start_moves
        rounds = min(
            self.parameters.most_starts,
            1 + int(total * self.budget.effort * min(len(self.problem.stock_points), 3) ** 2 / 9 / self.moves),
        )
        return [
            self._afresh(
                generator, self.budget, self.parameters.warm if self.is_warm else self.parameters.hot, self.moves
            )
            for _ in range(rounds)
        ]

    def _timed_starts(self, generator: random.Random) -> list[Candidate | None]:
        budget = self.budget.share(self.parameters.start_time)
        least, found = budget.seconds_left / 5, list[Candidate | None]()
        spread = self.parameters.start_spread
        while not found or budget.seconds_left > least:
            found.append(
                self._afresh(
                    generator, budget, self.parameters.hot * math.exp(generator.uniform(-spread, spread)), self.moves
                )
            )
        return found

    def _afresh(self, generator: random.Random, budget: Budget, heat: float, moves: int) -> Candidate | None:
        return self._run(Round(self.tables, self.lists, generator.getrandbits(32), budget), heat, moves)

    def _run(self, cooling: Round, heat: float, moves: int, anew: bool = False) -> Candidate | None:
        best = cooling.run(heat, moves, anew)
        self.statistics.add(KINDS, cooling.state.counts)
        return None if best is None else priced(self.problem, operations(self.tables, best))

    def _reheat_a_stretch(self, lineage: Lineage, generator: random.Random) -> int:
        """Gives the moves that it took. The heat adapts, so that a good share of results match their parent."""
        parameters, periods = self.parameters, self.problem.periods
        share = max(parameters.focus / (1 + sum(map(len, self.lists))), parameters.least_stretch)
        width = round(periods * share * math.exp(generator.uniform(0, parameters.stretch_spread)))
        width = min(periods, max(parameters.shortest_stretch, width))
        first = min(max(generator.randint(1 - width // 2, periods - width // 2), 1), periods - width + 1)
        moves = 1 + int(parameters.reheat_moves * self.moves * width / periods)
        heat = lineage.heat * math.exp(generator.uniform(-parameters.reheat_spread, parameters.reheat_spread))
        is_close = self._reheat(lineage, generator, range(first, first + width), heat, moves)
        heat = lineage.heat * (self.parameters.hotter if is_close else self.parameters.cooler)
        lineage.heat = min(max(heat, parameters.hot / parameters.most_cooler), parameters.most_hotter * parameters.hot)
        return moves

    def _reheat(self, lineage: Lineage, generator: random.Random, periods: range, heat: float, moves: int) -> bool:
        """Anneal part of the current plan again, and tell whether the result is about as good.

        The plan is cut into jobs afresh, which clears away the fragments that earlier moves have left.
        """
        parent = lineage.current
        lists = starting_lists(self.tables, parent.operations, exact=True) if parent else self.lists
        again = Round(self.tables, lists, generator.getrandbits(32), self.budget, periods)
        child = self._offer(self._run(again, heat, moves, anew=True), lineage)
        margin = self.parameters.about_as_good * again.scale
        return bool(child and parent and child.score.objective < parent.score.objective + margin)

    def _offer(self, found: Candidate | None, lineage: Lineage, replaces: bool = False) -> Candidate | None:
        """Go on from a plan if it is the better one."""
        if found is None:
            return None
        with self._lock:
            lineage.current = found if replaces else better(lineage.current, found)
            lineage.in_vain = 0 if lineage.current is found else lineage.in_vain + 1
            lineage.best = better(lineage.best, found)
        return found
