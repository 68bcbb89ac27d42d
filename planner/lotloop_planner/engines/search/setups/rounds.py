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


def settle(problem: Problem, budget: Budget, plan: Draft) -> Draft:
    """The best quantities for a plan's setups, each of which keeps its bucket and its turn."""
    only_rounding = replace(SetupParameters(), **{kind: 0.0 for kind in KINDS if kind != "reround"})  # type: ignore[arg-type]
    tables = Tables(problem, only_rounding)
    chain = Chain(tables, budget, 0, plan, True)
    chain.sweep(tables.parameters.cold, tables.parameters.settling_work * bool(len(tables.lp.choices)), budget)
    return chain.annealer.draft()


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
        self.heat = self.tuning.reheat

    def run(self) -> float:
        """Gives the best score, and leaves that plan in the annealer."""
        tuning, budget, annealer, cells = self.tuning, self.budget, self.annealer, self.parts.total
        each = self._work_a_cell()
        heat = tuning.warm if self.is_good else tuning.hot
        self.sweep(heat, each * tuning.first_share, budget.share(tuning.first_share))
        self._mend(each)
        best, improved_at = annealer.keepsake(), annealer.work
        current = best.score
        while not budget.spent and (self.uses_all_time or annealer.work < each * cells) and len(annealer.state.recipes):
            if annealer.work - improved_at > tuning.patience * cells:
                heat = max(tuning.hot, self.heat) * math.exp(self.dice.uniform(-0.5, 1.5))
                self.sweep(heat, min(each, tuning.restart_work), budget.share(0.7), anew=True)
                self._mend(min(each, tuning.restart_work))
                current = math.inf
            else:
                self._reheat(min(each * (1 - tuning.first_share), tuning.reheat_work))
            if (score := annealer.rules["best"]) < current - 1e-4 * self.typical:
                current, improved_at = score, annealer.work
                best = annealer.keepsake() if score < best.score else best
        if annealer.appraise() > best.score:
            annealer.go_back_to(best)
        return annealer.appraise()

    def _work_a_cell(self) -> float:
        """A large plant gets less for each cell, so that the wait grows slowly. So does a tiny one, which needs less."""
        tuning, budget, size = self.tuning, self.budget, self.parts.total / self.tuning.usual_cells
        if budget.thorough and not budget.brief:
            return tuning.work_thorough * (1.0 if self.uses_all_time else budget.effort * min(size**-0.5, 1 / size))
        work = tuning.work_warm if self.is_good else tuning.work_cold
        return work * budget.effort * max(min(size, 1 / size), tuning.least_share)

    def sweep(self, heat: float, work_a_cell: float, budget: Budget, anew: bool = False) -> None:
        parts = self.parts.sweep(self.tuning.part_cells)
        share = self.parts.total / sum(map(self.parts.size, parts))  # parts overlap
        for done, part in enumerate(parts):
            self._cool(part, heat, work_a_cell * share, budget.share(1 / (len(parts) - done)), anew)

    def _mend(self, work_a_cell: float) -> None:
        """Where a rule is still broken, cool again from a heat at which that is no barrier."""
        for _ in range(self.tuning.mendings):
            self.annealer.appraise()
            if faults := self.annealer.rules["faults"]:
                self.sweep(self.tuning.mending_heat * faults / self.typical, work_a_cell, self.budget.share(0.3))

    def _reheat(self, work_a_cell: float) -> None:
        tuning, before = self.tuning, float(self.annealer.rules["best"])
        part = self.parts.any(tuning.reheat_cells * math.exp(self.dice.uniform(-0.7, 0.7)))
        ended_at = self._cool(part, self.heat * math.exp(self.dice.uniform(-0.4, 0.4)), work_a_cell, self.budget)
        # The heat adapts, so that about half of the reheats end as well as they began.
        self.heat *= tuning.adaptation if ended_at < before + tuning.close * self.typical else 1 / tuning.adaptation
        self.heat = min(max(self.heat, tuning.cold), tuning.hottest)

    def _cool(self, part: Part, heat: float, work_a_cell: float, budget: Budget, anew: bool = False) -> float:
        """Gives the score that it ends at. With `anew`, the plan that it starts from does not count."""
        annealer, tuning, cells = self.annealer, self.tuning, self.parts.size(part)
        if self.budget.spent:
            return math.inf
        hot, cold = heat * self.typical, min(heat, max(tuning.cold, tuning.cooling * self.heat)) * self.typical
        annealer.choose(*part)
        annealer.load()
        if anew:
            annealer.cool(hot, hot, 10 * cells, budget)
            annealer.rules["best"] = math.inf
        annealer.cool(hot, cold, (1 - tuning.quench) * work_a_cell * cells, budget.share(1 - tuning.quench))
        annealer.cool(cold, tuning.quenched * self.typical, tuning.quench * work_a_cell * cells, budget)
        ended_at = float(annealer.rules["score"])
        annealer.load()  # solved afresh, the quantities are free of rounding error
        annealer.rules["work"] += cells  # for setting the part up
        return ended_at
