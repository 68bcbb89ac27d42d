"""The `search` engine: rounds of annealing, and an LP that settles the quantities of the best sequences."""

from __future__ import annotations

import math
import os
import random
import threading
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
    best = search.best
    for candidate in sorted({each.score: each for each in found}.values())[: 1 if budget.timed else 3]:
        best = _better(best, search.settled(candidate))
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
        self.best: Found | None = None
        self._lock = threading.Lock()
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
        """One thread's work. Gives what it found and has not settled."""
        seed, heat = self.budget.seed * 1000 + number, WARM if self.is_warm else HOT
        if self.budget.timed and not self.budget.brief:
            return self._until_the_deadline(random.Random(seed), heat)
        rounds = (self._round(self.lists, seed + 10 * k, heat, self.moves, self.annealing) for k in range(self._rounds()))
        return [each for found in rounds for each in found]

    def _until_the_deadline(self, dice: random.Random, heat: float) -> list[Found]:
        """One long round, and then short ones that reheat the best plan of any thread, each by its own amount."""
        began = time.monotonic()
        is_short = self.annealing.seconds_left < P("SHORT", 2)
        first = self.annealing if is_short else self.annealing.share(P("FIRST", 0.3))
        found = self._round(self.lists, dice.getrandbits(32), heat, int(P("LONG", 3) * self.moves), first)
        seconds = (time.monotonic() - began) * P("PART", 0.2)
        while self.annealing.seconds_left > seconds / 2 and not is_short:
            for each in found:
                settled = self.settled(each)
                with self._lock:
                    self.best = _better(self.best, settled)
            lists = starting_lists(self.tables, self.best.operations, exact=True) if self.best else self.lists
            part = replace(self.annealing, deadline=min(self.annealing.deadline, time.monotonic() + seconds))
            heat = HOT * math.exp(dice.uniform(P("LO", -2), P("HI", 1)))
            found = self._round(lists, dice.getrandbits(32), heat, self.moves, part, anew=True)
            os.environ.get("V") and print(round(heat,2), round(self.best.score[3]), found and round(found[0].score[3]), sum(map(len,lists)))
        return found

    def _round(self, lists: list[list[Job]], seed: int, heat: float, moves: int, budget: Budget, anew: bool = False) -> list[Found]:
        best = Round(self.tables, lists, seed, budget).run(heat, moves, anew)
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
