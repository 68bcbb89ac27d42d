"""One plan under annealing: choose a part of it, cool that, and keep the best that turns up."""

from __future__ import annotations

import math
import time
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from lotloop_planner.engines.budget import Budget
from lotloop_planner.engines.search.compiling import Table
from lotloop_planner.engines.search.setups.anneal import APPRAISE, LOAD, anneal_setups
from lotloop_planner.engines.search.setups.decode import draft
from lotloop_planner.engines.search.setups.start import take_over
from lotloop_planner.engines.search.setups.state import NONE, ONE
from lotloop_planner.engines.search.setups.tables import Tables, tableau_for
from lotloop_planner.model.plan import Draft, Operation, Purchase

MOVE_WORK = 0.4
SLICE = 2_000  # moves between looks at the clock


class Keepsake(NamedTuple):
    score: float
    arrays: list[tuple[Table, Table]]  # each of the state's, and what it held


class Annealer:
    def __init__(self, tables: Tables, seed: int) -> None:
        self.tables, self.state = tables, tables.state(seed)
        self.rules = self.state.rules

    def start_from(self, operations: Sequence[Operation], purchases: Sequence[Purchase] = ()) -> None:
        take_over(self.tables, self.state, operations, purchases)

    def choose(self, items: Collection[int] | None = None, periods: range | None = None) -> None:
        """Make these items and periods the part, or by default all."""
        tables, lp, s, rules = self.tables, self.tables.lp, self.state, self.rules
        periods = periods or range(1, tables.problem.periods + 1)
        chosen = np.full(len(tables.items) + 1, items is None)
        chosen[[*(items or ()), NONE]] = True  # a machine's own columns are always in
        free = (
            (s.variables["is_column"] != 0)
            & chosen[lp.items]
            & (lp.periods >= periods[0])
            & (lp.periods <= periods[-1])
        )
        free[ONE] = False
        inside = free.copy()
        inside[lp.weights["row"][free[lp.weight_columns]]] = True
        s.variables["is_free"], s.recipes["is_free"] = free, chosen[s.recipes["item"]]
        focus = np.flatnonzero(s.recipes["is_free"])
        choices = lp.choices[inside[lp.choices["variable"]] | inside[np.maximum(lp.choices["other"], ONE)]]
        s.focus[: len(focus)], s.choices[: len(choices)] = focus, choices
        rules["focus"], rules["choices"] = len(focus), len(choices)
        soft = lp.soft_pieces[inside[lp.soft_pieces["variable"]]]
        s.soft_pieces[: len(soft)], rules["soft_pieces"] = soft, len(soft)
        rules["first_period"], rules["last_period"] = periods[0], periods[-1]

        columns = int(free.sum()) + 1
        rows = int(inside.sum()) + 1 - columns
        if rows > len(s.basic) or columns > len(s.nonbasic):
            rules["size"] = 0
            self.state = s._replace(
                **tableau_for(max(rows, len(s.basic)), max(columns, len(s.nonbasic)), len(s.pivots))
            )

    def load(self) -> None:
        """Go back to the best plan, and give the part its best quantities."""
        anneal_setups(self.state, LOAD, 0, 1.0, 1.0)

    def appraise(self) -> float:
        anneal_setups(self.state, APPRAISE, 0, 1.0, 1.0)
        return float(self.rules["best"])

    def keepsake(self) -> Keepsake:
        """A copy of the best plan."""
        s = self.state
        arrays = (s.variables["value"], s.best_entries, s.spans["best_count"], s.machines["best_lot_runs"])
        return Keepsake(self.appraise(), [(array, array.copy()) for array in arrays])

    def go_back_to(self, keepsake: Keepsake) -> None:
        for array, kept in keepsake.arrays:
            array[:] = kept

    def draft(self) -> Draft:
        """The best plan, unless it breaks a rule."""
        self.appraise()
        return Draft() if self.rules["faults"] else draft(self.tables, self.state)

    @property
    def work(self) -> float:
        """Done so far, counted so that it follows the time taken: a pivot is one, and a move adds a little."""
        return float(self.rules["work"] + MOVE_WORK * self.state.counts["tried"].sum())

    def anneal(self, task: int, hot: float, cold: float, work: float, budget: Budget) -> None:
        """Over so much work, or over the time that is left if that is less. The part must be loaded."""
        began, seconds, before = time.monotonic(), budget.seconds_left, self.work
        moves, progress, pace = 0, 0.0, 1 / max(work, 1.0)  # the progress that a move makes
        while work and progress < 1 and self.rules["focus"] and self.rules["score"] < math.inf and not budget.spent:
            count = math.ceil(min(SLICE if moves else SLICE / 20, max(0.1 / pace, 50), (1 - progress) / pace))
            reached = min(1.0, progress + count * pace)
            anneal_setups(self.state, task, count, hot * (cold / hot) ** progress, hot * (cold / hot) ** reached)
            moves, progress = moves + count, max((self.work - before) / work, (time.monotonic() - began) / seconds)
            progress, pace = progress + (progress > 0.99), progress / moves
