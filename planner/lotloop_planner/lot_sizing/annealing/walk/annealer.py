"""One plan under annealing, as plain Python sees it: choose a part, cool that, and keep the best that turns up."""

from __future__ import annotations

import math
import time
from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np

from lotloop_planner.compiled.records import fill
from lotloop_planner.lot_sizing.annealing.formulation.decode import decode
from lotloop_planner.lot_sizing.annealing.formulation.encode import encode
from lotloop_planner.lot_sizing.annealing.formulation.tables import Tables
from lotloop_planner.lot_sizing.annealing.plant import NONE
from lotloop_planner.lot_sizing.annealing.simplex.state import ONE
from lotloop_planner.lot_sizing.annealing.walk.empty_search import empty_search
from lotloop_planner.lot_sizing.annealing.walk.loop import DIVE, LOAD, RELINK, RELOAD, SCORE, anneal_setups
from lotloop_planner.model.plan import Draft
from lotloop_planner.strategy.budget import Budget

MOVE_WORK = 0.4  # what a move takes beside its pivots, in pivots
# The moves between two looks at the clock
FIRST_SLICE, LEAST_SLICE, LONGEST_SLICE = 100, 50, 2_000
SLICE_SHARE = 0.1  # of a cooling


class Incumbent(NamedTuple):
    """A copy of the best plan at some moment."""

    score: float
    misses: float
    arrays: list[Any]


class Annealer:
    """Drives the compiled loop."""

    def __init__(self, tables: Tables, seed: int, start: Draft, last: Draft | None = None) -> None:
        """The plan to start from need not be feasible. `last` is the one to relink towards."""
        self.tables = tables
        self.search = empty_search(tables, seed)
        self.scores = self.search.scores
        if last:
            encode(tables, self.search, last)
            self.search.last_entries[:] = self.search.best_entries
            self.search.spans["last_count"] = self.search.spans["best_count"]
        if last is not start:
            encode(tables, self.search, start)

    def choose(self, items: Collection[int] | None = None, periods: range | None = None) -> None:
        """Make these items and periods the part, or by default all."""
        lp, s = self.tables.lp, self.search
        periods = periods or range(1, self.tables.problem.periods + 1)
        is_chosen = np.full(len(s.items) + 1, items is None)
        is_chosen[[*(items or ()), NONE]] = True  # a machine's own columns are always in
        is_free = (lp.variables["is_column"] != 0) & is_chosen[lp.items]
        is_free &= (lp.periods >= periods[0]) & (lp.periods <= periods[-1])
        is_free[ONE] = False
        is_inside = is_free.copy()
        is_inside[lp.weights["row"][is_free[lp.weight_columns]]] = True
        s.lp.variables["is_free"] = is_free
        s.recipes["is_free"] = is_chosen[s.recipes["item"]]

        recipes = np.flatnonzero(s.recipes["is_free"])
        is_reached = is_inside[lp.disjunctions["variable"]] | is_inside[np.maximum(lp.disjunctions["other"], ONE)]
        disjunctions = lp.disjunctions[is_reached]
        soft_constraints = lp.soft_constraints[is_inside[lp.soft_constraints["variable"]]]
        s.free_recipes[: len(recipes)] = recipes
        s.disjunctions[: len(disjunctions)] = disjunctions
        s.soft_constraints[: len(soft_constraints)] = soft_constraints
        fill(s.part, recipes=len(recipes), disjunctions=len(disjunctions), soft_constraints=len(soft_constraints))
        fill(s.part, first_period=periods[0], last_period=periods[-1])

        columns = int(is_free.sum())
        self.search = s._replace(lp=s.lp.with_room_for(int(is_inside.sum()) - columns, columns + 1))

    def load(self) -> None:
        """Go back to the incumbent, and give the part its best quantities."""
        anneal_setups(self.search, LOAD, 0, 1.0, 1.0)

    def reload(self) -> None:
        """The same for a part that is loaded already. It is quicker, but keeps the tableau's rounding error."""
        anneal_setups(self.search, RELOAD, 0, 1.0, 1.0)

    def dive_anew(self) -> None:
        """Round the loaded part's quantities from their best fractions, and keep that if it beats the incumbent."""
        anneal_setups(self.search, DIVE, 0, 1.0, 1.0)

    def relink(self) -> None:
        """Put back as much of the last plan as costs nothing. The part must be loaded."""
        anneal_setups(self.search, RELINK, 0, 1.0, 1.0)

    def score(self) -> float:
        """Go back to the incumbent, and work its score out anew."""
        anneal_setups(self.search, SCORE, 0, 1.0, 1.0)
        return float(self.scores["best"])

    def incumbent(self) -> Incumbent:
        score = self.score()
        return Incumbent(score, float(self.scores["misses"]), [array.copy() for array in self._incumbent_arrays()])

    def go_back_to(self, incumbent: Incumbent) -> None:
        for array, kept in zip(self._incumbent_arrays(), incumbent.arrays):
            array[:] = kept

    def _incumbent_arrays(self) -> list[Any]:
        s = self.search
        return [s.lp.variables["value"], s.best_entries, s.spans["best_count"], s.machines["best_lot_runs"]]

    def draft(self) -> Draft:
        """The incumbent as a plan, unless it breaks a rule."""
        self.score()
        return Draft() if self.scores["faults"] else decode(self.tables, self.search)

    @property
    def work(self) -> float:
        """Done so far, in pivots, counted so that it follows the time taken."""
        return float(self.search.lp.status["work"] + MOVE_WORK * self.search.counts["tried"].sum())

    def anneal(self, task: int, hot: float, cold: float, work: float, budget: Budget) -> None:
        """Over so much work, or over the time that is left if that is less. The part must be loaded."""
        if not work or not self.search.part["recipes"]:
            return
        began, seconds, work_before = time.monotonic(), budget.seconds_left, self.work
        moves = 0
        progress = 0.0
        pace = 1 / max(work, 1.0)  # the progress that a move makes
        while progress < 1 and self.scores["current"] < math.inf and not budget.spent:
            longest = LONGEST_SLICE if moves else FIRST_SLICE
            count = math.ceil(min(longest, max(SLICE_SHARE / pace, LEAST_SLICE), (1 - progress) / pace))
            reached = min(1.0, progress + count * pace)
            self._move(task, count, hot * (cold / hot) ** progress, hot * (cold / hot) ** reached)
            moves += count
            progress = max((self.work - work_before) / work, (time.monotonic() - began) / seconds)
            if progress > 0.99:
                return
            pace = progress / moves

    def _move(self, task: int, moves: int, hot: float, cold: float) -> None:
        """Where the tableau is dense, its nonzeros tell the work better than the pivots do."""
        status, work_before = self.search.lp.status, self.work
        status["nonzeros"] = 0
        anneal_setups(self.search, task, moves, hot, cold)
        by_nonzeros = status["nonzeros"] / self.tables.parameters.nonzeros_a_pivot
        status["work"] += max(0.0, by_nonzeros - (self.work - work_before))
