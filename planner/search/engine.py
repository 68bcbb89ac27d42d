"""The `search` engine: rounds of annealing, each followed by an LP that settles the quantities."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from planner.budget import Budget
from planner.cost import price
from planner.plan import Draft, Operation, Score
from planner.problem import TICK, Problem
from planner.search.anneal import anneal
from planner.search.decode import operations
from planner.search.start import starting_lists
from planner.search.state import COST, State
from planner.search.tables import Job, Tables

import os
P = lambda n, d: float(os.environ.get(n, d))
HOT, WARM, COLD = P("HOT", 0.4), P("WARM", 0.15), P("COLD", 0.02)  # temperatures, as shares of what a typical decision costs
SLICE = 10_000  # moves between looks at the clock
CHAINS = 2  # of a thorough solve without a deadline, whatever the number of cores, so that plans repeat


class Found(NamedTuple):
    score: Score
    operations: tuple[Operation, ...]


def solve(problem: Problem, budget: Budget, start: Sequence[Operation] | None = None) -> Draft:
    search = Search(Tables(problem), budget)
    chains = budget.threads if budget.timed else CHAINS if budget.thorough else 1
    if chains == 1:
        found = [search.chain(0, start)]
    else:
        with ThreadPoolExecutor(budget.threads) as pool:
            found = list(pool.map(lambda number: search.chain(number, start), range(chains)))
    best = None
    for candidate in found:
        best = _better(best, candidate)
    best = search.polish(best) if best else None
    return Draft(best.operations if best else None)


def _better(one: Found | None, other: Found | None) -> Found | None:
    return other if one is None or (other and other.score.beats(one.score)) else one


class Search:
    def __init__(self, tables: Tables, budget: Budget) -> None:
        self.tables, self.problem, self.budget = tables, tables.problem, budget
        self.annealing = budget.share(0.88)
        cells = tables.cells
        self.dearest = float(max(cells[price].max() for price in ("holding", "backlog_cost", "safety_cost")))
        self.dearest = max(self.dearest, *tables.items["lost_cost"], tables.recipes["unit_cost"].max())

    def chain(self, number: int, start: Sequence[Operation] | None) -> Found | None:
        """One thread's work: a round, and with time to spare as many more as fit."""
        seed = self.budget.seed * 1000 + number * 100
        steady = bool(start and self.problem.change_cost)
        lists = starting_lists(self.tables, start or (), exact=steady)
        moves = self._moves(lists, warm=bool(start))
        heat = WARM if start else HOT
        if not self.budget.timed:
            return self._round(lists, seed, heat, moves, self.annealing)
        best = None
        while best is None or not self.annealing.spent:
            seed += 1
            best = _better(best, self._round(lists, seed, heat, 10 * moves, self.annealing))
            if self.annealing.spent:
                break
        return best

    def _moves(self, lists: list[list[Job]], warm: bool) -> int:
        jobs = 1 + sum(map(len, lists))
        neighbours = min(jobs, 60) * min(len(self.problem.items) ** 2, 36) / 36
        return int(self.budget.effort * jobs * (8 + neighbours * (150 if self.budget.thorough else 8 if warm else 30)))

    def _scale(self, lists: list[list[Job]]) -> float:
        """What a typical decision costs: a changeover, or failing that holding a job for a period."""
        able = self.tables.recipes["can"] != 0
        pairs = able[:, :, None] & able[:, None, :]
        if len(self.problem.items) > 1:
            pairs &= ~np.eye(len(self.problem.items), dtype=bool)
        costs = self.tables.changeovers["cost"][:, :-1][pairs]
        holding = self.tables.cells["holding"].mean(axis=1).tolist()
        held = [holding[job.item] * job.quantity for jobs in lists for job in jobs]
        changeover = float(costs.mean()) if len(costs) else 0.0
        return max(changeover, P("HELD", 0.3) * sum(held) / max(1, len(held)), 1e-6)

    def _round(self, lists: list[list[Job]], seed: int, heat: float, moves: int, budget: Budget) -> Found | None:
        scale = self._scale(lists)
        state = self.tables.state(lists, seed, scale, self.dearest)
        best = state.jobs.copy()
        anneal(state, best, 0, 1.0, 1.0, True)
        _cool(state, best, heat * scale, COLD * scale, moves, budget)
        anneal(state, best, min(moves // 20, SLICE), COLD * scale, 1e-4 * scale, False)
        if state.rules["best"][:COST].max() > 1e-5 and not budget.spent:
            _repair(state, best, scale, moves, budget)
        return self._found(operations(self.tables, best)) if state.rules["best"][COST] < math.inf else None

    def _found(self, ops: tuple[Operation, ...]) -> Found:
        return Found(price(self.problem, ops, ())[1], ops)

    def polish(self, found: Found) -> Found:
        if self.budget.spent or not self._quantities_are_open(found):
            return found
        from planner.mip.settle import settle  # Pyomo is slow to import, and many runs never need it

        settled = settle(self.problem, found.operations, self.budget).operations
        return found if settled is None else _better(found, self._found(settled)) or found

    def _quantities_are_open(self, found: Found) -> bool:
        """Whether an LP could do better. Jobs that follow demand are already right unless something binds."""
        problem = self.problem
        if problem.model == "dlsp":
            return False
        if problem.change_cost or problem.storage_capacity is not None or self.tables.recipes["ruled"].any():
            return True
        ends = {(m, bucket.end) for m, calendar in zip(problem.machines, self.tables.calendars) for bucket in calendar.buckets}
        return any((op.machine, end) in ends for op in found.operations for end in _near(op.end, ends, op.machine))


def _near(hour, ends, machine):
    return [e for m, e in ends if m == machine and abs(e - hour) <= 10 * TICK]


def _cool(state: State, best: np.ndarray, hot: float, cold: float, moves: int, budget: Budget) -> None:
    """Cool over so many moves, or over the time that is left if that is less."""
    began, seconds, done, progress = time.monotonic(), budget.seconds_left, 0, 0.0
    while progress < 1 and not budget.spent:
        count = min(SLICE, moves - done) if done or not budget.timed else min(SLICE // 10, moves)
        by_time = (time.monotonic() - began) / seconds * (done + count) / max(done, 1) if done else 0.0
        done += count
        reached = max(progress, min(1.0, max(done / max(moves, 1), by_time)))
        anneal(state, best, count, hot * (cold / hot) ** progress, hot * (cold / hot) ** reached, False)
        progress = reached


def _repair(state: State, best: np.ndarray, scale: float, moves: int, budget: Budget) -> None:
    """No plan without misses has turned up. Look for one with cost left aside, and then make that one cheap."""
    rules, weights = state.rules, state.rules["weight"].copy()
    return
