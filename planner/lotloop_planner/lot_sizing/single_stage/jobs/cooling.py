"""One round of annealing. Its temperatures follow from what a decision costs in the problem at hand."""

from __future__ import annotations

import math
import time

import numpy as np

from lotloop_planner.compiled.records import Table
from lotloop_planner.lot_sizing.single_stage.jobs.anneal import NOISE, anneal
from lotloop_planner.lot_sizing.single_stage.jobs.state import COST, FAULT, OVERFLOW, SHORTAGE, TARGET, Job
from lotloop_planner.lot_sizing.single_stage.jobs.tables import NewJob, Tables
from lotloop_planner.strategy.budget import Budget

SLICE = 10_000  # moves between looks at the clock


class Round:
    """Its `scale` is what a typical decision costs, and its `size` the quantity of a typical job."""

    def __init__(
        self, tables: Tables, lists: list[list[NewJob]], seed: int, budget: Budget, periods: range | None = None
    ) -> None:
        self.budget, self.parameters, self.scale = budget, tables.parameters, _cost_scale(tables, lists)
        quantities = [job.quantity for jobs in lists for job in jobs]
        self.size = sum(quantities) / len(quantities) if quantities else 1.0
        self.state = tables.state_with(lists, seed, periods or range(1, tables.problem.periods + 1))
        self.context, self.best = self.state.context, self.state.jobs.copy()
        prices = [tables.cells[name].max() for name in ("holding", "backlog_cost", "safety_cost")]
        self.dearest = max(
            self.scale / self.size, *prices, tables.items["lost_cost"].max(), tables.recipes["unit_cost"].max()
        )
        self.context["hour_price"] = _hour_price(tables)
        self._weigh_cost()
        anneal(self.state, self.best, 0, 1.0, 1.0, True)

    def run(self, heat: float, moves: int, anew: bool = False) -> Table[Job] | None:
        """The best lists that turn up. Where none is free of misses: first a feasible plan, and then a cheap one."""
        if anew:  # the lists that it starts from are known already, and do not count
            anneal(
                self.state,
                self.best,
                self.parameters.shaking_moves * len(self.state.focus),
                heat * self.scale,
                heat * self.scale,
                False,
            )
            self.context["best"] = math.inf
        self._cool(heat * self.scale, self.parameters.cold * self.scale, moves, self.budget, gives_up=True)
        if self._misses and not self.budget.spent:
            self._weigh_misses()
            hot, cold = self.parameters.repair_hot * self.size, self.parameters.repair_cold * self.size
            self._cool(hot, cold, moves, self.budget.share(self.parameters.repair_time), until_feasible=True)
            self._weigh_cost(firmly=True)
            self._cool(heat * self.scale, self.parameters.cold * self.scale, moves, self.budget)
        cold, quenched = self.parameters.cold * self.scale, self.parameters.quenched * self.scale
        anneal(self.state, self.best, min(moves // self.parameters.quench_fraction, SLICE // 2), cold, quenched, False)
        return self.best if self.context["best"][COST] < math.inf else None

    @property
    def _misses(self) -> bool:
        return bool(self.context["best"][:COST].max() > NOISE)

    def _weigh_cost(self, firmly: bool = False) -> None:
        """A miss starts dear, and its weight then adapts between these bounds."""
        context = self.context
        for part, rank in ((FAULT, 1e9), (SHORTAGE, 1e7), (OVERFLOW, 1e5), (TARGET, 1e3)):
            context["heaviest"][part] = rank * self.dearest
            context["weight"][part] = (rank if firmly else self.parameters.first_weight) * self.dearest
            context["lightest"][part] = (
                context["weight"][part] if firmly else self.parameters.least_weight * self.scale / self.size
            )
        context["weight"][COST], context["trust"], context["margin"] = (
            1.0,
            self.parameters.first_trust,
            self.parameters.margin * self.scale,
        )

    def _weigh_misses(self) -> None:
        context = self.context
        for part, weight in ((FAULT, 10.0), (SHORTAGE, 3.0), (OVERFLOW, 1.0), (TARGET, 1.0), (COST, 0.0)):
            context["lightest"][part] = context["weight"][part] = context["heaviest"][part] = weight
        context["margin"] = math.inf

    def _cool(
        self, hot: float, cold: float, moves: int, budget: Budget, gives_up: bool = False, until_feasible: bool = False
    ) -> None:
        """Cool over so many moves, or over the time that is left if that is less."""
        began, seconds, done, progress = time.monotonic(), budget.seconds_left, 0, 0.0
        while progress < 1 and not budget.spent:
            count = min(SLICE // 10 if budget.timed and not done else SLICE, moves - done)
            by_time = (time.monotonic() - began) / seconds * (done + count) / done if done else 0.0
            done += count
            reached = max(progress, min(1.0, max(done / moves, by_time)))
            anneal(self.state, self.best, count, hot * (cold / hot) ** progress, hot * (cold / hot) ** reached, False)
            progress = reached
            if (until_feasible and not self._misses) or (gives_up and self._misses and progress > 0.5):
                return


def _hour_price(tables: Tables) -> tuple[float, float]:
    """The least that an hour's output costs for being a period late: in money, and in units that may not be short."""
    items, first, rates = tables.items, tables.cells[:, 1], tables.recipes["rate"].max(axis=0)
    late = np.where(items["hard"], math.inf, first["backlog_cost"] + items["lost_cost"])
    late = np.where(first["safety"] > 0, np.minimum(first["safety_cost"], late), late)[rates > 0]
    rates, is_priced = rates[rates > 0], late < math.inf
    if is_priced.any():
        return float((rates[is_priced] * late[is_priced]).min()), 0.0
    return 0.0, float(rates.min()) if len(rates) else 0.0


def _cost_scale(tables: Tables, lists: list[list[NewJob]]) -> float:
    """A changeover, or failing that the holding of a job for a period."""
    able = tables.recipes["can"] != 0
    pairs = able[:, :, None] & able[:, None, :]
    if able.sum(axis=1).max() > 1:
        pairs &= ~np.eye(able.shape[1], dtype=bool)
    costs = tables.changeovers["cost"][:, :-1][pairs]
    holding = tables.cells["holding"].mean(axis=1).tolist()
    held = [holding[job.item] * job.quantity for jobs in lists for job in jobs]
    return max(float(costs.mean()) if len(costs) else 0.0, 0.3 * sum(held) / max(1, len(held)), 1e-6)
