"""The `search` engine: rounds of annealing, and an LP that settles the quantities of the best sequences."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

from planner.budget import Budget
from planner.check import faults
from planner.cost import price
from planner.plan import Draft, Operation, Score
from planner.problem import TICK, Problem
from planner.search.cooling import P, Round
from planner.search.decode import operations
from planner.search.start import starting_lists
from planner.search.tables import Job, Tables

HOT, WARM = P("HOT", 0.4), P("WARM", 0.15)  # where cooling starts, as a share of what a typical decision costs
CHAINS = 2  # of a thorough solve without a deadline, whatever the number of cores, so that plans repeat
SETTLING = 4e-4  # about the seconds that the LP takes for each item and period


class Found(NamedTuple):
    score: Score
    operations: tuple[Operation, ...]


def solve(problem: Problem, budget: Budget, start: Sequence[Operation] | None = None) -> Draft:
    search = Search(Tables(problem), budget, start)
    chains = budget.threads if budget.timed else CHAINS if budget.thorough else 1
    if chains == 1:
        found = search.chain(0)
    else:
        with ThreadPoolExecutor(budget.threads) as pool:
            found = [each for chain in pool.map(search.chain, range(chains)) for each in chain]
    best = None
    for candidate in sorted({each.score: each for each in found}.values())[:3]:
        best = _better(best, search.settled(candidate) if best is None or not budget.timed else candidate)
    return Draft(best.operations if best else None)


def compile_for(problem: Problem) -> None:
    Round(Tables(problem), [[] for _ in problem.machines], 0, Budget())


def _better(one: Found | None, other: Found) -> Found:
    return other if one is None or other.score.beats(one.score) else one


class Search:
    def __init__(self, tables: Tables, budget: Budget, start: Sequence[Operation] | None) -> None:
        self.tables, self.problem, self.budget = tables, tables.problem, budget
        self.is_warm = bool(start)
        self.lists = starting_lists(tables, start or (), exact=bool(start and self.problem.change_cost))
        self.moves = self._moves()
        settling = 0.0 if self.problem.model == "dlsp" else SETTLING * tables.cells.size
        self.annealing = replace(budget, deadline=budget.deadline - min(settling, 0.25 * budget.seconds_left))

    def _moves(self) -> int:
        """Enough for each job to try the places within its reach many times over."""
        jobs = 1 + sum(map(len, self.lists))
        reach = min(jobs, 60) * min(len(self.problem.items) ** 2, 36) / 36
        tries = 150 if self.budget.thorough and not self.budget.brief else P("TRIES", 8) if self.is_warm else 30
        return max(1, int(self.budget.effort * min(jobs * (8 + reach * tries), 40_000 * tries)))

    def _rounds(self) -> int:
        """A small problem gains more from fresh starts than from one long round, and they cost little."""
        least = 0 if self.is_warm else 200_000 if self.budget.thorough and not self.budget.brief else 60_000
        return min(12, 1 + int(least * self.budget.effort * min(len(self.problem.items), 3) ** 2 / 9 / self.moves))

    def chain(self, number: int) -> list[Found]:
        """One thread's work: a round, and with time to spare as many more as fit."""
        seed, heat = self.budget.seed * 1000 + number, WARM if self.is_warm else HOT
        if not self.budget.timed or self.budget.brief:
            return [
                each for k in range(self._rounds()) for each in self._round(self.lists, seed + 10 * k, heat, self.moves)
            ]
        found: list[Found] = []
        length, last = self.moves * int(P("LONG", 10)), 0.0
        while not found or self.annealing.seconds_left > last / 4:
            began, seed = time.monotonic(), seed * 31 + 7
            found = sorted(found + self._round(self.lists, seed, heat, length), key=lambda each: each.score)[:1]
            last = time.monotonic() - began
            if self.annealing.spent:
                break
        return found

    def _round(self, lists: list[list[Job]], seed: int, heat: float, moves: int) -> list[Found]:
        best = Round(self.tables, lists, seed, self.annealing).run(heat, moves)
        return [] if best is None else [self._found(operations(self.tables, best))]

    def _found(self, ops: tuple[Operation, ...]) -> Found:
        return Found(price(self.problem, ops, ())[1], ops)

    def settled(self, found: Found) -> Found:
        if self.budget.interrupt.is_set() or not self._quantities_are_open(found):
            return found
        if self.budget.seconds_left + 0.2 < SETTLING * self.tables.cells.size / 2:
            return found
        from planner.mip.settle import settle  # Pyomo is slow to import, and many runs never need it

        settled = settle(self.problem, found.operations, replace(self.budget, deadline=self.budget.deadline + 0.5))
        if settled.operations is None or not (better := self._found(settled.operations)).score.beats(found.score):
            return found
        return found if faults(self.problem, better.operations) else better

    def _quantities_are_open(self, found: Found) -> bool:
        """Whether an LP could do better. Jobs that follow demand are already right unless something binds."""
        problem = self.problem
        if problem.model == "dlsp":
            return False
        if problem.change_cost or problem.storage_capacity is not None or self.tables.recipes["ruled"].any():
            return True
        calendars = dict(zip(problem.machines, self.tables.calendars))
        return any(
            math.isclose(
                op.end, calendars[op.machine].buckets[calendars[op.machine].index(op.start)].end, abs_tol=10 * TICK
            )
            for op in found.operations
        )
