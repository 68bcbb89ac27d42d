"""Rounds of annealing over setups: one cooling of the whole plan, then reheats of its parts, then fresh starts."""

from __future__ import annotations

import math
import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from lotloop_planner.engines.budget import Budget
from lotloop_planner.engines.search.setups.cooling import Annealer
from lotloop_planner.engines.search.setups.moves import KINDS
from lotloop_planner.engines.search.setups.parameters import SetupParameters
from lotloop_planner.engines.search.setups.parts import Part, Parts
from lotloop_planner.engines.search.setups.tables import Tables
from lotloop_planner.engines.search.statistics import Statistics
from lotloop_planner.model.plan import Draft
from lotloop_planner.model.problem import Problem


def improve(
    problem: Problem,
    budget: Budget,
    start: Draft,
    is_good: bool,
    parameters: SetupParameters = SetupParameters(),
    statistics: Statistics | None = None,
) -> Draft:
    """A start that `is_good`, such as the last cycle's plan, gets less heat and fewer moves."""
    tables = Tables(problem, parameters)
    reserve = min(parameters.closing_seconds * len(tables.cells), 0.25 * budget.seconds_left)
    budget = replace(budget, deadline=budget.deadline - reserve)
    count = budget.threads if budget.timed else parameters.chains if budget.thorough else 1
    chains = [Chain(tables, budget, number, start, is_good) for number in range(count)]
    with ThreadPoolExecutor(budget.threads) as pool:
        scores = list(pool.map(Chain.run, chains)) if count > 1 else [chains[0].run()]
    for chain in chains if statistics else ():
        statistics.add(KINDS, chain.annealer.state.counts)  # type: ignore[union-attr]
    return chains[scores.index(min(scores))].annealer.draft()


def prepare(problem: Problem) -> None:
    first = next(iter(problem.items.values()))
    Annealer(
        Tables(replace(problem, items={first.name: replace(first, components={})}, machines={}), SetupParameters()), 0
    ).appraise()


class Chain:
    """One thread's work."""

    def __init__(self, tables: Tables, budget: Budget, number: int, start: Draft, is_good: bool) -> None:
        self.tuning, self.typical, self.budget, self.is_good = tables.parameters, tables.typical, budget, is_good
        self.dice = random.Random(budget.seed * 1000 + number)
        self.annealer, self.parts = Annealer(tables, self.dice.getrandbits(32)), Parts(tables, self.dice)
        self.annealer.start_from(start.operations or (), start.purchases)
        self.uses_all_time = budget.timed and not budget.brief
        self.heat, self.ended_at = self.tuning.reheat, math.inf

    def run(self) -> float:
        """Gives the best score, and leaves that plan in the annealer."""
        tuning, budget, cells = self.tuning, self.budget, self.parts.total
        is_thorough = budget.thorough and not budget.brief
        each = tuning.moves_thorough if is_thorough else tuning.moves_warm if self.is_good else tuning.moves_cold
        each *= budget.effort * min(1.0, tuning.most_cells / cells)
        self._sweep(tuning.warm if self.is_good else tuning.hot, each, budget.share(tuning.start_time))
        self._mend(each)
        best = self.annealer.keepsake()
        current, in_vain = best.score, 0.0
        moves = math.inf if self.uses_all_time else each * max(tuning.reheats * cells, tuning.least_cells * is_thorough)
        while moves > 0 and not budget.spent:
            if in_vain > tuning.patience * cells:
                self._sweep(
                    max(tuning.hot, self.heat) * math.exp(self.dice.uniform(0, 1.5)), each, budget.share(0.5), anew=True
                )
                self._mend(each)
                moves, current = moves - each * cells, math.inf
            else:
                worked = self._reheat(min(each, tuning.reheat_moves))
                moves, in_vain = moves - worked * min(each, tuning.reheat_moves), in_vain + worked
            if (score := self.annealer.rules["best"]) < current - 1e-4 * self.typical:
                current, in_vain = score, 0.0
                best = self.annealer.keepsake() if score < best.score else best
        if self.annealer.appraise() > best.score:
            self.annealer.go_back_to(best)
        return self.annealer.appraise()

    def _sweep(self, heat: float, moves_a_cell: float, budget: Budget, anew: bool = False) -> None:
        parts = self.parts.sweep(self.tuning.part_cells)
        for done, part in enumerate(parts):
            self._cool(part, heat, moves_a_cell, budget.share(1 / (len(parts) - done)), anew)

    def _mend(self, moves_a_cell: float) -> None:
        """Where a rule is still broken or demand is missed, cool again from a heat at which that is no barrier."""
        rules = self.annealer.rules
        for attempt in range(self.tuning.mendings):
            self.annealer.appraise()
            excess = rules["faults"] or rules["misses"] * (attempt == 0)
            if excess and not self.budget.spent:
                self._sweep(self.tuning.mending_heat * excess / self.typical, moves_a_cell, self.budget.share(0.3))

    def _reheat(self, moves_a_cell: float) -> int:
        part = self.parts.any(self.tuning.reheat_cells * math.exp(self.dice.uniform(-0.7, 0.7)))
        before = float(self.annealer.rules["best"])
        cells = self._cool(part, self.heat * math.exp(self.dice.uniform(-0.4, 0.4)), moves_a_cell, self.budget)
        # The heat adapts, so that a steady share of reheats end about as well as they began.
        is_close = self.ended_at < before + self.tuning.close * self.typical
        self.heat *= self.tuning.adaptation ** (1 - self.tuning.close_share if is_close else -self.tuning.close_share)
        self.heat = min(max(self.heat, self.tuning.cold), self.tuning.hottest)
        return cells

    def _cool(self, part: Part, heat: float, moves_a_cell: float, budget: Budget, anew: bool = False) -> int:
        """Gives the part's cells. With `anew`, the plan that it starts from does not count."""
        annealer, cold = self.annealer, max(self.tuning.cold, self.tuning.cooling * self.heat) * self.typical
        if self.budget.spent:
            return 1
        cells = max(1, annealer.choose(*part))
        annealer.load()
        if anew:
            annealer.cool(heat * self.typical, heat * self.typical, 10 * cells, budget)
            annealer.rules["best"] = math.inf
        annealer.cool(heat * self.typical, cold, 0.95 * moves_a_cell * cells, budget.share(0.95))
        annealer.cool(cold, self.tuning.quenched * self.typical, 0.05 * moves_a_cell * cells, budget)
        self.ended_at = float(annealer.rules["score"])
        annealer.load()  # solved afresh, the quantities are free of rounding error
        return cells
