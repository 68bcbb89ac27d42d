"""Rounds of annealing over setups: one cooling of the whole plan, then reheats of its parts, then fresh starts."""

from __future__ import annotations

import math
import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from lotloop_planner.engines.budget import Budget
from lotloop_planner.engines.search.setups.anneal import COOL, STEER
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
    if is_good and not budget.thorough:
        parameters = parameters.for_a_replan(problem.periods * sum(len(m.makes) for m in problem.machines.values()))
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
        Tables(
            replace(problem, items={first.name: replace(first, components={}, supplier=None)}, machines={}),
            SetupParameters(),
        ),
        0,
    ).appraise()


class Chain:
    """One thread's work."""

    def __init__(self, tables: Tables, budget: Budget, number: int, start: Draft, is_good: bool) -> None:
        self.tuning, self.typical, self.budget, self.is_good = tables.parameters, tables.typical, budget, is_good
        self.dice = random.Random(budget.seed * 1000 + number)
        self.annealer, self.parts = Annealer(tables, self.dice.getrandbits(32)), Parts(tables, self.dice)
        self.annealer.start_from(start.operations or (), start.purchases)
        self.uses_all_time = budget.timed and not budget.brief
        self.first_temperature = self.tuning.first_temperature * self.typical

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
                heat = tuning.hot * math.exp(self.dice.uniform(0, 1.2))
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
        """A large plant gets less for each cell, so that the wait grows slowly. A tiny one needs less."""
        tuning, budget, size = self.tuning, self.budget, self.parts.total / self.tuning.usual_cells
        if budget.thorough and not budget.brief:
            return tuning.work_thorough * (1.0 if self.uses_all_time else budget.effort * min(size**-0.5, 1 / size))
        work = tuning.work_warm if self.is_good else tuning.work_cold
        problem = self.annealer.tables.problem
        work *= tuning.staged_share if problem.has_components else 1.0
        is_expected = any(item.outlook and not item.outlook.drift for item in problem.items.values())
        tiny = min(1.0, tuning.least_expected_cells / max(self.parts.total, 1))
        least = max(tuning.least_share, tuning.least_expected_share * tiny * is_expected)
        return work * budget.effort * max(min(size**1.5, 1 / size), least)

    def sweep(self, heat: float, work_a_cell: float, budget: Budget, anew: bool = False) -> None:
        parts = self.parts.sweep(self.tuning.part_cells)
        share = self.parts.total / sum(map(self.parts.size, parts))  # parts overlap
        for done, part in enumerate(parts):
            self._cool(part, heat, work_a_cell * share, budget.share(1 / (len(parts) - done)), anew)

    def _mend(self, work_a_cell: float) -> None:
        """Where a rule is still broken, cool from a heat at which that is no barrier, and then as usual."""
        annealer, tuning = self.annealer, self.tuning
        for _ in range(tuning.mendings):
            annealer.appraise()
            if not (faults := float(annealer.rules["faults"])):
                return
            budget = self.budget.share(0.3)
            for part in self.parts.sweep(tuning.part_cells):
                annealer.choose(*part)
                annealer.load()
                hot, work = tuning.mending_heat * faults, work_a_cell * self.parts.size(part) / 2
                if annealer.rules["best"] > annealer.rules["outside"] + tuning.mending_heat * faults:
                    annealer.anneal(COOL, hot, tuning.mending_cold * hot, work, budget.share(0.5))
            self.sweep(tuning.hot, work_a_cell / 2, budget)

    def _reheat(self, work_a_cell: float) -> None:
        part = self.parts.any(self.tuning.reheat_cells * math.exp(self.dice.uniform(-0.7, 0.7)))
        self._cool(part, self.tuning.reheat * math.exp(self.dice.uniform(-0.7, 0.7)), work_a_cell, self.budget)

    def _cool(self, part: Part, heat: float, work_a_cell: float, budget: Budget, anew: bool = False) -> None:
        """With `anew`, the plan that it starts from does not count."""
        annealer, tuning, rules, cells = self.annealer, self.tuning, self.annealer.rules, self.parts.size(part)
        if self.budget.spent:
            return
        annealer.choose(*part)
        annealer.load()
        work, rules["temperature"] = work_a_cell * cells, self.first_temperature
        annealer.anneal(STEER, heat, heat, tuning.heating * work, budget.share(tuning.heating))
        self.first_temperature = math.sqrt(self.first_temperature * rules["temperature"])
        if anew:
            rules["best"] = math.inf
        annealer.anneal(
            STEER, heat, tuning.cold, (1 - tuning.heating - tuning.quench) * work, budget.share(1 - tuning.quench)
        )
        if tuning.quenches_the_best:
            annealer.load()
        last_heat = rules["temperature"] * tuning.quench_heat
        annealer.anneal(COOL, last_heat, tuning.coldest * self.typical, tuning.quench * work, budget)
        annealer.load()  # solved afresh, the quantities are free of rounding error
        rules["work"] += cells  # for setting the part up
