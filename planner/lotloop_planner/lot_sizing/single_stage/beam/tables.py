"""One machine whose every bucket holds a whole run or nothing, as arrays.

A state is the item that the machine is set up for, or `idle`. Step b is the b-th bucket, and step 0 the start.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from lotloop_planner.lot_sizing.layout import Step, lay_out
from lotloop_planner.model.buckets import Calendar
from lotloop_planner.model.plan import Operation
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import tolerance
from lotloop_planner.model.stock_point import StockPoint

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Sequenced = list[tuple[int, bool]]  # each bucket's state, and whether it runs
NEVER = 1e18
MOST_CELLS = 2_000_000  # items times buckets times runs


class Tables:
    """Each item keeps the number of runs that it has in the plan given."""

    def __init__(self, problem: Problem, plan: Sequence[Operation]) -> None:
        (self.machine,) = problem.machines.values()
        self.buckets, self.names = Calendar(problem, self.machine).buckets, list(self.machine.changeovers.setups)
        self.idle, self.keeps_setup = len(self.names), self.machine.idle == "keep_setup"
        self.first_state = self.names.index(self.machine.setup) if self.machine.setup else self.idle
        runs = Counter(op.item for op in plan if op.kind == "run")
        self.runs = np.array([runs[name] for name in self.names])
        self.changeovers = np.array([[each.cost for each in row] for row in self.machine.changeovers.table], float)
        self.stock_costs = np.stack([self._stock_costs(problem.stock_points[name]) for name in self.names])

    def _stock_costs(self, item: StockPoint) -> Floats:
        """By step and by runs so far. A period is charged to the last bucket that precedes its end."""
        change = np.array(item.booked.released) - item.booked.consumed - item.demand.quantities
        made = self.machine.makes[item.name].rate * self.buckets[0].hours * np.arange(self.runs.max() + 1)
        net = item.stock - item.demand.backlog + change.cumsum()[:, None] + made
        stock, short = net.clip(0), np.where(net < -tolerance(sum(item.demand.quantities)), -net, 0)
        costs = np.array(item.holding_cost)[:, None] * stock
        costs += np.array(item.safety_cost)[:, None] * (np.reshape(item.safety_stock or 0.0, (-1, 1)) - stock).clip(0)
        costs += (
            NEVER * (short > 0)
            if item.demand.backlog_cost is None
            else np.array(item.demand.backlog_cost)[:, None] * short
        )
        steps = np.searchsorted([b.period for b in self.buckets], np.arange(1, len(net) + 1), side="right")
        by_step = np.zeros((len(self.buckets) + 1, len(made)))
        np.add.at(by_step, steps, costs)
        return by_step

    def operations(self, sequence: Sequenced) -> tuple[Operation, ...]:
        contents, before = [], self.first_state
        for bucket, (state, runs) in zip(self.buckets, sequence):
            steps = [Step("pause", "", bucket.hours)]
            if runs:
                name = self.names[state]
                steps = [Step("setup", name, 0.0)] * (state != before)
                steps.append(Step("run", name, bucket.hours, bucket.hours * self.machine.makes[name].rate))
            contents.append((bucket, steps))
            before = state
        return tuple(lay_out(self.machine, contents))
