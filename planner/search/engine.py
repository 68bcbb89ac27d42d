"""The `search` engine: rounds of annealing, and an LP that settles the quantities of the best sequences."""

from __future__ import annotations

import math
import random
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import reduce

from planner.budget import Budget
from planner.plan import Draft, Operation
from planner.problem import Problem
from planner.search.cooling import Round
from planner.search.found import Found, better, decoded, settled, settling_seconds
from planner.search.start import starting_lists
from planner.search.tables import Tables

HOT, WARM = 0.3, 0.1  # where cooling starts, as a share of what a typical decision costs
TRIES_WARM, TRIES_COLD, TRIES_THOROUGH = 10, 25, 40  # of each place within each job's reach
CHAINS = 2  # of a thorough solve without a deadline, whatever the number of cores, so that plans repeat
FOCUS = 35  # the fewest jobs that a reheat works on
PATIENCE = 16  # reheats in vain, after which a plan is given up


@dataclass
class Lineage:
    """A plan that is improved step by step, until it goes stale and a new one takes its place."""

    current: Found | None = None
    best: Found | None = None
    heat: float = HOT
    gain: float = 0.0  # about the most that settling has lately saved
    in_vain: int = 0

    def is_stale(self) -> bool:
        """True once only, so that one thread starts anew."""
        stale, self.in_vain = divmod(self.in_vain, PATIENCE)
        return bool(stale)


def solve(problem: Problem, budget: Budget, start: Sequence[Operation] | None = None) -> Draft:
    search = Search(Tables(problem), budget, start)
    chains = budget.threads if budget.timed else CHAINS if budget.thorough else 1
    with ThreadPoolExecutor(budget.threads) as pool:
        found = [search.chain(0)] if chains == 1 else list(pool.map(search.chain, range(chains)))
    best = reduce(better, filter(None, found), None)
    return Draft(best.operations if best else None)


def compile_for(problem: Problem) -> None:
    Round(Tables(problem), [[] for _ in problem.machines], 0, Budget())


class Search:
    def __init__(self, tables: Tables, budget: Budget, start: Sequence[Operation] | None) -> None:
        self.tables, self.problem, self.budget = tables, tables.problem, budget
        self.is_replan = start is not None
        if self.problem.model == "clsp" and len(self.problem.items) == 1 and not self.problem.change_cost:
            start = None  # an earlier plan lends only its order, and one item has none
        self.is_warm = bool(start)
        self.is_thorough = budget.thorough and not budget.brief
        self.lists = starting_lists(tables, start or (), exact=bool(start and self.problem.change_cost))
        jobs = 1 + sum(map(len, self.lists))
        reach = min(jobs, 60) * min(len(self.problem.items), 6) ** 2 / 36
        if self.problem.model == "clsp" and tables.changeovers["cost"].any():
            reach = min(jobs, 60)  # there, even one item's lots are a choice to be searched
        tries = TRIES_THOROUGH if self.is_thorough else TRIES_WARM if self.is_warm else TRIES_COLD
        self.moves = max(1, int(budget.effort * min(jobs * (8 + reach * tries), 60_000 * tries)))
        reserve = min(settling_seconds(self.problem), 0.25 * budget.seconds_left)
        self.annealing = replace(budget, deadline=budget.deadline - reserve)
        self._shared, self._lock = Lineage(), threading.Lock()

    def chain(self, number: int) -> Found | None:
        """One thread's work: rounds from the starting lists, and then rounds that reheat the best plan."""
        budget, dice = self.annealing, random.Random(self.budget.seed * 1000 + number)
        lineage = self._shared if budget.timed else Lineage()  # sharing between threads would not repeat
        uses_all_time = budget.timed and not budget.brief
        found = self._timed_starts(dice) if uses_all_time else self._counted_starts(dice)
        for each in sorted({each.score: each for each in found if each}.values())[: 1 if uses_all_time else 3]:
            self._offer(each, lineage)
        if not self.is_thorough and not uses_all_time:
            if len(self.problem.items) > 1 and not budget.spent:
                self._reheat(lineage, dice, range(1, self.problem.periods + 1), 2 * WARM, self.moves)
            return lineage.best
        moves = math.inf if uses_all_time else 2 * self.moves
        while moves > 0 and not budget.spent:
            if lineage.is_stale():
                heat = HOT * math.exp(dice.uniform(-0.4, 1.1))
                self._offer(self._afresh(dice, budget, heat, self.moves), lineage, replaces=True)
                moves -= self.moves
            else:
                moves -= self._reheat_a_stretch(lineage, dice)
        return lineage.best

    def _counted_starts(self, dice: random.Random) -> list[Found | None]:
        """A small problem gains more from fresh starts than from one long round, and they cost little."""
        total = 0 if self.is_replan else 600_000 if self.is_thorough else 60_000
        rounds = min(12, 1 + int(total * self.budget.effort * min(len(self.problem.items), 3) ** 2 / 9 / self.moves))
        return [self._afresh(dice, self.annealing, WARM if self.is_warm else HOT, self.moves) for _ in range(rounds)]

    def _timed_starts(self, dice: random.Random) -> list[Found | None]:
        """Fresh starts get a third of the time."""
        budget = self.annealing.share(0.35)
        least, found = budget.seconds_left / 5, list[Found | None]()
        while not found or budget.seconds_left > least:
            found.append(self._afresh(dice, budget, HOT * math.exp(dice.uniform(-0.3, 0.3)), self.moves))
        return found

    def _afresh(self, dice: random.Random, budget: Budget, heat: float, moves: int) -> Found | None:
        return decoded(self.tables, Round(self.tables, self.lists, dice.getrandbits(32), budget).run(heat, moves))

    def _reheat_a_stretch(self, lineage: Lineage, dice: random.Random) -> int:
        """Gives the moves that it took. The heat adapts, so that a good share of results match their parent."""
        periods, jobs = self.problem.periods, 1 + sum(map(len, self.lists))
        width = min(periods, max(3, round(periods * max(FOCUS / jobs, 0.15) * math.exp(dice.uniform(0, 1.5)))))
        first = min(max(dice.randint(1 - width // 2, periods - width // 2), 1), periods - width + 1)
        moves, heat = 1 + int(0.3 * self.moves * width / periods), lineage.heat * math.exp(dice.uniform(-0.4, 0.4))
        is_close = self._reheat(lineage, dice, range(first, first + width), heat, moves)
        lineage.heat = min(max(lineage.heat * (1.25 if is_close else 0.87), HOT / 3), 7 * HOT)
        return moves

    def _reheat(self, lineage: Lineage, dice: random.Random, periods: range, heat: float, moves: int) -> bool:
        """Anneal part of the current plan again, and tell whether the result is about as good.

        The plan is cut into jobs afresh, which clears away the fragments that earlier moves have left.
        """
        parent = lineage.current
        lists = starting_lists(self.tables, parent.operations, exact=True) if parent else self.lists
        again = Round(self.tables, lists, dice.getrandbits(32), self.annealing, periods)
        child = self._offer(decoded(self.tables, again.run(heat, moves, anew=True)), lineage)
        margin = 0.1 * again.scale + lineage.gain / 2
        return bool(child and parent and child.score.objective < parent.score.objective + margin)

    def _offer(self, found: Found | None, lineage: Lineage, replaces: bool = False) -> Found | None:
        """Settle a plan if that could make it the better one, and go on from it if it is."""
        if found is None:
            return None
        hoped = found.score._replace(objective=found.score.objective - lineage.gain)
        if lineage.current is None or replaces or found.score.misses or hoped.beats(lineage.current.score):
            raw, found = found.score.objective, settled(self.tables, found, self.budget)
            lineage.gain = max(0.8 * lineage.gain, 1.5 * (raw - found.score.objective))
        with self._lock:
            lineage.current = found if replaces else better(lineage.current, found)
            lineage.in_vain = 0 if lineage.current is found else lineage.in_vain + 1
            lineage.best = better(lineage.best, found)
        return found
