"""One plan under annealing: choose a part of it, cool that, and keep the best that turns up."""

from __future__ import annotations

import math
import time
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from lotloop_planner.engines.budget import Budget
from lotloop_planner.engines.search.compiling import Table
from lotloop_planner.engines.search.setups.anneal import ANNEAL, APPRAISE, LOAD, anneal_setups
from lotloop_planner.engines.search.setups.decode import draft
from lotloop_planner.engines.search.setups.start import take_over
from lotloop_planner.engines.search.setups.state import NONE, ONE
from lotloop_planner.engines.search.setups.tables import Tables, tableau_for
from lotloop_planner.model.plan import Draft, Operation, Purchase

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

    def choose(self, items: Collection[int] | None = None, periods: range | None = None) -> int:
        """Make these items and periods the part, or by default all. Gives its recipes times their spans."""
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
        spans = s.first_spans[:, periods[-1] + 1] - s.first_spans[:, periods[0]]
        return int(spans[s.recipes["machine"][focus]].sum())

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

    def cool(self, hot: float, cold: float, moves: float, budget: Budget) -> None:
        """Over so many moves, or over the time that is left if that is less. The part must be loaded."""
        began, seconds, done, progress = time.monotonic(), budget.seconds_left, 0, 0.0
        while progress < 1 and self.rules["focus"] and self.rules["score"] < math.inf and not budget.spent:
            count = math.ceil(min(SLICE // 10 if budget.timed and not done else SLICE, moves - done))
            by_time = (time.monotonic() - began) / seconds * (done + count) / done if done else 0.0
            done += count
            reached = max(progress, min(1.0, max(done / moves, by_time)))
            anneal_setups(self.state, ANNEAL, count, hot * (cold / hot) ** progress, hot * (cold / hot) ** reached)
            progress = reached
