"""What the annealer sets up: a machine, or a supplier whose orders are decisions."""

from __future__ import annotations

import numpy as np

from lotloop_planner.compiled.records import fill, record, table
from lotloop_planner.lot_sizing.annealing.formulation.flow import Numbers
from lotloop_planner.lot_sizing.annealing.plant import IDLE, NONE, Cell, Changeover, Machine, Outage, Recipe, Span


class Source:
    """Its own part of the annealer's tables, with no variables yet. They count from its own first rows."""

    def __init__(self, periods: Numbers, recipes: int, outages: int = 0) -> None:
        """`periods` has that of each span."""
        self.periods = periods
        self.row = record(Machine, recipes=recipes, setup=IDLE, lot_column=NONE)
        self.spans = table(Span, len(periods))
        self.recipes = table(Recipe, recipes)
        self.cells = table(Cell, len(periods), recipes)
        self.changeovers = table(Changeover, 0)
        self.outages = table(Outage, outages)
        fill(self.spans, load=NONE, crossover=NONE, running=NONE, stretch=NONE, unmatched=NONE)
        self.spans["first_cell"] = np.arange(len(periods)) * recipes
        np.asarray(self.cells).view(np.int32)[:] = NONE
        self.cells["barred"] = False
