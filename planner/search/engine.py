"""The `search` engine: rounds of annealing, and an LP that settles the quantities of the best sequences."""

from __future__ import annotations

import math
import os
import random
import threading
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import reduce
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

HOT, WARM = P("HOT", 0.2), P("WARM", 0.15)  # where cooling starts, as a share of what a typical decision costs
CHAINS = 2  # of a thorough solve without a deadline, whatever the number of cores, so that plans repeat
SETTLING = 4e-4  # about the seconds that the LP takes for each item and period


class Found(NamedTuple):
    score: Score
    operations: tuple[Operation, ...]


@dataclass
class Lineage:
    """A plan that is improved step by step, until it goes stale and a new one takes its place."""

    current: Found | None = None
    best: Found | None = None
    heat: float = 1.5 * HOT
    gain: float = 0.0  # about the most that settling has lately saved
    in_vain: int = 0

    def is_stale(self) -> bool:
        """True once only, so that one thread starts anew."""
        stale, self.in_vain = divmod(self.in_vain, int(P("STALE", 16)))
        return bool(stale)


def solve(problem: Problem, budget: Budget, start: Sequence[Operation] | None = None) -> Draft:
    search = Search(Tables(problem), budget, start)
    chains = budget.threads if budget.timed else CHAINS if budget.thorough else 1
    with ThreadPoolExecutor(budget.threads) as pool:
        found = [search.chain(0)] if chains == 1 else list(pool.map(search.chain, range(chains)))
    best = reduce(_better, filter(None, found), None)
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
        self.shared = Lineage()
        self._lock = threading.Lock()
        settling = 0.0 if self.problem.model == "dlsp" else SETTLING * tables.cells.size
        self.annealing = replace(budget, deadline=budget.deadline - min(settling, 0.25 * budget.seconds_left))

    def _moves(self) -> int:
        """Enough for each job to try the places within its reach many times over."""
        jobs = 1 + sum(map(len, self.lists))
        reach = min(jobs, 60) * min(len(self.problem.items) ** 2, 36) / 36
        tries = P("THOR", 40) if self.budget.thorough and not self.budget.brief else P("TRIES", 8) if self.is_warm else 30
        return max(1, int(self.budget.effort * min(jobs * (8 + reach * tries), 40_000 * tries)))

    def _rounds(self) -> int:
        """A small problem gains more from fresh starts than from one long round, and they cost little."""
        least = 0 if self.is_warm else 200_000 if self.budget.thorough and not self.budget.brief else 60_000
        return min(12, 1 + int(least * self.budget.effort * min(len(self.problem.items), 3) ** 2 / 9 / self.moves))

    def chain(self, number: int) -> Found | None:
        """One thread's work: rounds from the starting lists, and then rounds that reheat the best plan."""
        budget, dice = self.annealing, random.Random(self.budget.seed * 1000 + number)
        heat, is_long = WARM if self.is_warm else HOT, budget.timed and not budget.brief
        lineage = self.shared if budget.timed else Lineage()  # sharing between threads would not repeat
        if is_long:
            first = budget.share(P("FIRST", 0.35)) if budget.seconds_left > P("SHORT", 1.5) else budget
            found = [self._afresh(dice, first, heat, self.moves)]
            while first.seconds_left > (budget.seconds_left - first.seconds_left) / 20 + 0.02:
                found.append(self._afresh(dice, first, heat, self.moves))
        else:
            found = [self._afresh(dice, budget, heat, self.moves) for _ in range(self._rounds())]
        for each in sorted({each.score: each for each in found if each}.values())[: 1 if is_long else 3]:
            self._offer(each, lineage)
        moves = math.inf if is_long else self.moves if budget.thorough and not budget.brief else 0
        while moves > 0 and not budget.spent:
            if lineage.is_stale():
                self._offer(self._afresh(dice, budget, heat * math.exp(dice.uniform(0, 1.5)), self.moves), lineage, replaces=True)
                moves -= self.moves
            else:
                moves -= self._reheat(lineage, dice)
        return lineage.best

    def _afresh(self, dice: random.Random, budget: Budget, heat: float, moves: int) -> Found | None:
        return self._round(Round(self.tables, self.lists, dice.getrandbits(32), budget), heat, moves)

    def _reheat(self, lineage: Lineage, dice: random.Random) -> int:
        """Anneal a stretch of the current plan again. Gives the moves that it took.

        Cutting the plan into jobs afresh also clears away the fragments that earlier moves have left.
        """
        current = lineage.current
        lists = starting_lists(self.tables, current.operations, exact=True) if current else self.lists
        jobs, periods = 1 + sum(map(len, lists)), self.problem.periods
        share = min(1.0, max(P("FOCUS", 35) / jobs, 0.15) * math.exp(dice.uniform(0, P("WIDE", 1.5))))
        width = min(periods, max(3, round(share * periods)))
        first = min(max(dice.randint(1 - width // 2, periods - width // 2), 1), periods - width + 1)
        moves = 1 + int(self.moves * width / periods * P("PART", 0.3))
        again = Round(self.tables, lists, dice.getrandbits(32), self.annealing, range(first, first + width))
        found = self._offer(self._round(again, lineage.heat * math.exp(dice.uniform(-0.4, 0.4)), moves, anew=True), lineage)
        # The right heat leaves about every second result as good as the plan that it came from.
        is_close = found and current and found.score.objective < current.score.objective + P("CLOSE", 0.1) * again.scale + lineage.gain / 2
        lineage.heat = min(max(lineage.heat * (P("UP", 1.25) if is_close else 1 / 1.15), HOT / 2), 10 * HOT)
        os.environ.get("V") and print(round(lineage.heat,2), first, width, moves, round(lineage.best.score[3]), found and round(found.score[3]), jobs)
        return moves

    def _offer(self, found: Found | None, lineage: Lineage, replaces: bool = False) -> Found | None:
        """Settle a plan if that could make it the better one, and go on from it if it is."""
        if found is None:
            return None
        hoped = found.score._replace(objective=found.score.objective - lineage.gain)
        if lineage.current is None or replaces or found.score.misses or hoped.beats(lineage.current.score):
            raw, found = found.score.objective, self.settled(found)
            lineage.gain = max(0.8 * lineage.gain, 1.5 * (raw - found.score.objective))
        with self._lock:
            better = found if replaces else _better(lineage.current, found)
            lineage.in_vain = 0 if better is found else lineage.in_vain + 1
            lineage.current, lineage.best = better, _better(lineage.best, found)
        return found

    def _round(self, cooling: Round, heat: float, moves: int, anew: bool = False) -> Found | None:
        best = cooling.run(heat, moves, anew)
        return None if best is None else self._found(operations(self.tables, best))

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
