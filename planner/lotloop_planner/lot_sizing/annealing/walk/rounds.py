"""Rounds of annealing over setups: one cooling of the whole plan, then reheats of its parts, then restarts."""

from __future__ import annotations

import math
import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from lotloop_planner.compiled.statistics import Statistics
from lotloop_planner.lot_sizing.annealing.formulation.tables import Tables
from lotloop_planner.lot_sizing.annealing.parameters import SetupParameters
from lotloop_planner.lot_sizing.annealing.walk.annealer import Annealer, Incumbent
from lotloop_planner.lot_sizing.annealing.walk.loop import COOL, STEER
from lotloop_planner.lot_sizing.annealing.walk.moves.propose import KINDS
from lotloop_planner.lot_sizing.annealing.walk.parts import Part, Parts
from lotloop_planner.model.plan import Draft
from lotloop_planner.model.problem import Problem
from lotloop_planner.strategy.budget import Budget


def improve(
    problem: Problem,
    budget: Budget,
    start: Draft,
    is_good: bool,
    parameters: SetupParameters = SetupParameters(),
    statistics: Statistics | None = None,
    last: Draft | None = None,
) -> Draft:
    """A start that `is_good`, such as the last cycle's plan, gets less heat and fewer moves. Ties go to `last`."""
    if is_good and budget.work.trusts_a_good_start:
        parameters = parameters.for_a_replan(problem.periods * sum(len(m.makes) for m in problem.machines.values()))
    if problem.is_network:
        # A large part finds a little more, but a single move in it can take seconds, above all on expected cost.
        has_curves = any(item.expected for item in problem.stock_points.values())
        parameters = parameters.for_a_network(has_small_parts=has_curves or not budget.aim.matters)
    tables = Tables(problem, parameters)
    reserve = min(parameters.reserve_seconds * len(tables.cells), parameters.reserve_share * budget.seconds_left)
    budget = replace(budget, deadline=budget.deadline - reserve)
    count = budget.work.chains
    chains = [Chain(tables, budget, number, start, is_good, last) for number in range(count)]
    with ThreadPoolExecutor(budget.threads) as pool:
        scores = list(pool.map(Chain.run, chains)) if count > 1 else [chains[0].run()]
    if statistics:
        for chain in chains:
            statistics.add(KINDS, chain.annealer.search.counts)
    best = chains[scores.index(min(scores))]
    if last:
        best.relink()
    return best.annealer.draft()


def relink(problem: Problem, budget: Budget, plan: Draft, last: Draft) -> Draft:
    """Another method's plan, with as much of the last one as costs nothing."""
    chain = Chain(Tables(problem, SetupParameters()), budget, 0, plan, True, last)
    chain.relink()
    return chain.annealer.draft()


def refit(problem: Problem, budget: Budget, plan: Draft) -> Draft:
    """The best quantities for a plan's setups, each of which keeps its bucket and its turn."""
    parameters = replace(SetupParameters(), **{kind: 0 for kind in KINDS if kind != "reround"})  # type: ignore[arg-type]
    tables = Tables(problem, parameters)
    chain = Chain(tables, budget, 0, plan, True)
    chain.sweep(parameters.cold, parameters.refitting_work if len(tables.lp.disjunctions) else 0.0, budget)
    return chain.annealer.draft()


def round_off(problem: Problem, plan: Draft, parameters: SetupParameters) -> Draft:
    """The plan's setups, with its quantities made whole by the better of two dives."""
    chain = Chain(Tables(problem, parameters), Budget(), 0, plan, True)
    annealer = chain.annealer
    for part in chain.parts.covering(parameters.part_cells):
        annealer.choose(*part)
        annealer.load()
        annealer.dive_anew()
    return annealer.draft()


def prepare(problem: Problem) -> None:
    """Compile the loop, or load it, by running it on one item with no machines."""
    item = replace(next(iter(problem.stock_points.values())), suppliers=())
    tiny = problem.part({item.name: item}, machines={})
    Annealer(Tables(tiny, SetupParameters()), 0, Draft()).score()


class Chain:
    """One thread's Markov chain."""

    def __init__(
        self, tables: Tables, budget: Budget, number: int, start: Draft, is_good: bool, last: Draft | None = None
    ) -> None:
        self.parameters = tables.parameters
        self.cost_scale = tables.cost_scale
        self.budget = budget
        self.is_good = is_good
        self.random = random.Random(budget.seed * 1000 + number)
        self.annealer = Annealer(tables, self.random.getrandbits(32), start, last)
        self.parts = Parts(tables, self.random)
        self.uses_all_time = budget.work.fills_the_time
        self.first_temperature = self.parameters.first_temperature * self.cost_scale

    def run(self) -> float:
        """Gives the best score, and leaves that plan in the annealer."""
        parameters, annealer = self.parameters, self.annealer
        work_a_cell = self._work_a_cell()
        heat = parameters.warm if self.is_good else parameters.hot
        if parameters.settles_first and self.parts.total > parameters.part_cells:
            self._settle()
        self.sweep(heat, work_a_cell * parameters.first_share, self.budget.share(parameters.first_share))
        self._repair(work_a_cell)
        best = annealer.incumbent()
        since_restart = best.score  # the best of the plans since then
        improved_at = annealer.work
        while (is_due := self._has_work_left(work_a_cell)) or self._may_mend_misses(best):
            if not is_due or annealer.work - improved_at > parameters.patience * self.parts.total:
                self._restart(min(work_a_cell, parameters.restart_work))
                since_restart = math.inf
            else:
                self._reheat(min(work_a_cell * (1 - parameters.first_share), parameters.reheat_work))
            if (score := annealer.scores["best"]) < since_restart - parameters.least_gain * self.cost_scale:
                since_restart = score
                improved_at = annealer.work
                best = annealer.incumbent() if score < best.score else best
        if annealer.score() > best.score:
            annealer.go_back_to(best)
        return annealer.score()

    def _settle(self) -> None:
        """Give every part its best quantities. Otherwise one's faults would outweigh all costs while another cools."""
        for part in self.parts.covering(self.parameters.part_cells):
            self.annealer.score()
            if self.annealer.scores["faults"] and not self.budget.spent:
                self.annealer.choose(*part)
                self.annealer.load()

    def _has_work_left(self, work_a_cell: float) -> bool:
        if self.budget.spent or not len(self.annealer.search.recipes):
            return False
        return self.uses_all_time or self.annealer.work < work_a_cell * self.parts.total

    def _may_mend_misses(self, best: Incumbent) -> bool:
        """A small plan that still misses demand, store or target is worth some restarts beyond its share of work."""
        budget = self.budget
        if not best.misses or budget.spent or not len(self.annealer.search.recipes):
            return False
        return self.annealer.work < budget.effort * budget.work.pivots_for_misses

    def _work_a_cell(self) -> float:
        """A large plant gets less for each cell, so that the wait grows slowly. A tiny one needs less."""
        parameters, budget, problem = self.parameters, self.budget, self.annealer.tables.problem
        size = self.parts.total / parameters.usual_cells
        if budget.work.cooling == "long":
            return parameters.work_thorough * (1.0 if self.uses_all_time else budget.effort * min(size**-0.5, 1 / size))
        work = parameters.work_warm if self.is_good else parameters.work_cold
        issued = max(1 - problem.look_ahead / problem.periods, parameters.least_issued_share)
        work *= issued
        if problem.has_components:
            work *= parameters.staged_share
        least = parameters.least_share
        if any(item.expected and not item.expected.rollout for item in problem.stock_points.values()):
            tiny = min(1.0, parameters.least_expected_cells / max(self.parts.total, 1))
            least = max(least, parameters.least_expected_share * tiny)
        work_a_cell = work * budget.effort * max(min((issued * size) ** 1.5, 1 / size), least)
        work_a_cell = min(work_a_cell, budget.effort * parameters.most_work / max(self.parts.total, 1))
        if problem.has_components or len(self.annealer.tables.lp.disjunctions):
            return max(work_a_cell, budget.effort * parameters.least_rugged_work / max(self.parts.total, 1))
        return work_a_cell

    def sweep(self, heat: float, work_a_cell: float, budget: Budget, anew: bool = False) -> None:
        """Cool the whole plan, in as many parts as that takes."""
        parts = self.parts.covering(self.parameters.part_cells)
        share = self.parts.total / sum(map(self.parts.size, parts))  # parts overlap
        for done, part in enumerate(parts):
            self._cool(part, heat, work_a_cell * share, budget.share(1 / (len(parts) - done)), anew, True)

    def relink(self) -> None:
        for part in self.parts.covering(self.parameters.part_cells):
            self.annealer.choose(*part)
            self.annealer.load()
            self.annealer.relink()
            self.annealer.load()

    def _restart(self, work_a_cell: float) -> None:
        heat = self.parameters.hot * math.exp(self.random.uniform(0, self.parameters.restart_spread))
        self.sweep(heat, work_a_cell, self.budget.share(self.parameters.first_share), anew=True)
        self._repair(work_a_cell)

    def _repair(self, work_a_cell: float) -> None:
        """Where a rule is still broken, cool from a temperature at which that is no barrier, and then as usual."""
        annealer, parameters = self.annealer, self.parameters
        for _ in range(parameters.repairs):
            annealer.score()
            if not (faults := float(annealer.scores["faults"])):
                return
            budget = self.budget.share(parameters.repair_share)
            hot = parameters.repair_temperature * faults
            for part in self.parts.covering(parameters.part_cells):
                annealer.choose(*part)
                annealer.load()
                if annealer.scores["best"] > annealer.search.lp.status["outside_cost"] + hot:  # the fault is in it
                    work = work_a_cell * self.parts.size(part) / 2
                    annealer.anneal(COOL, hot, parameters.repair_cooling * hot, work, budget.share(0.5))
            self.sweep(parameters.hot, work_a_cell / 2, budget)

    def _reheat(self, work_a_cell: float) -> None:
        part = self.parts.any(self._about(self.parameters.reheat_cells))
        self._cool(part, self._about(self.parameters.reheat), work_a_cell, self.budget)

    def _about(self, figure: float) -> float:
        spread = self.parameters.reheat_spread
        return figure * math.exp(self.random.uniform(-spread, spread))

    def _cool(
        self, part: Part, heat: float, work_a_cell: float, budget: Budget, anew: bool = False, dives_anew: bool = False
    ) -> None:
        """Heat, cool and quench. With `anew`, the plan that it starts from does not count."""
        annealer, parameters, scores = self.annealer, self.parameters, self.annealer.scores
        if self.budget.spent:
            return
        cells = self.parts.size(part)
        work = work_a_cell * cells
        annealer.choose(*part)
        annealer.load()
        if dives_anew and annealer.search.part["disjunctions"]:  # the last plan's roundings know nothing of the news
            annealer.dive_anew()
            annealer.reload()

        scores["temperature"] = self.first_temperature
        annealer.anneal(STEER, heat, heat, parameters.heating * work, budget.share(parameters.heating))
        self.first_temperature = math.sqrt(self.first_temperature * scores["temperature"])
        if anew:
            scores["best"] = math.inf

        cooling = 1 - parameters.heating - parameters.quench
        annealer.anneal(STEER, heat, parameters.cold, cooling * work, budget.share(1 - parameters.quench))

        if parameters.quenches_the_best:
            annealer.reload()
        last = scores["temperature"] * parameters.quench_temperature
        annealer.anneal(COOL, last, parameters.coldest * self.cost_scale, parameters.quench * work, budget)
        annealer.load()  # solved afresh, the quantities are free of rounding error
        annealer.search.lp.status["work"] += cells  # for setting the part up
