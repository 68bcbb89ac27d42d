"""Valid inequalities, added only where the relaxation breaks them.

They say that demand must be in stock already unless the item is set up in time for it. These are Suerie's (6.1.1 and
6.1.6), widened to backlog, lost sales, purchases and parallel machines.

A component's own demand says little, so they are also stated for its echelon: the component together with
all that it has gone into, which must meet the demand for all of those.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from lotloop_planner.lot_sizing.mip.builder import total
from lotloop_planner.lot_sizing.mip.highs import Matrix, Row, Vector
from lotloop_planner.lot_sizing.mip.model import LotSizingModel
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.stock_point import StockPoint
from lotloop_planner.strategy.budget import Budget

ROUNDS = 40
PATIENCE = 4  # rounds without gain; a degenerate relaxation can take a few to move


class Trace(NamedTuple):
    """The rows that say, period by period, what one item has and when it can be made."""

    demand: Vector
    lead: int
    settled: int  # the periods up to the last in which something that is booked arrives
    on_hand: list[Row]  # at the period's start
    backlog: list[Row]
    relief: list[Row]  # lost or bought
    carried: list[Row]  # machines that enter the period set up for it
    setups: list[Row]


def tighten(model: LotSizingModel, matrix: Matrix, budget: Budget) -> float:
    """Cut until the relaxation stops rising. Gives its last value, which bounds every plan."""
    own = {name: _trace(model, matrix, item) for name, item in model.problem.stock_points.items() if not budget.spent}
    traces = [] if budget.spent else [t for t in (*own.values(), *_echelons(model.problem, own)) if t.demand.any()]
    bound, stalled = -math.inf, 0
    for _ in range(ROUNDS):
        relaxed = matrix.solve(budget, whole=matrix.integers[:0])
        if relaxed.values is None or not relaxed.proven:
            break
        stalled = stalled + 1 if relaxed.objective - bound < 1e-4 * abs(relaxed.objective) else 0
        bound = relaxed.objective
        cuts = [cut for trace in traces if not budget.spent for cut in _violated(trace, relaxed.values)]
        if not cuts or stalled == PATIENCE or matrix.is_interior:
            break
        matrix.add_rows(cuts, [0.0] * len(cuts), [math.inf] * len(cuts))
    return bound


def _trace(model: LotSizingModel, matrix: Matrix, item: StockPoint) -> Trace:
    name, periods = item.name, model.problem.periods
    carried, setups = [0] * periods, [0] * periods
    lines = {line.machine.name: line for line in model.lines}
    for machine, process, _ in model.problem.sources[name]:
        if (line := lines.get(machine.name)) is None:
            continue
        for index in range(periods):
            first = next((shift for shift in line.shifts if shift.bucket.period > index), None)
            carried[index] += first.stages[0].before.get(process, 0) if first else 0
        for stage in line.stages:
            setups[stage.shift.bucket.period - 1] += stage.enter.get(process, 0)
    store = model.stocks.items[name]
    relief = [total(pair) for pair in zip(store.lost, store.bought)]
    series = ([item.stock + item.waiting, *store.on_hand], store.backlog, relief, carried, setups)
    rows = [[matrix.row(expression) for expression in expressions] for expressions in series]
    settled = max((index + 1 for index, quantity in enumerate(item.booked.arrives) if quantity), default=0)
    return Trace(np.array(item.demand.quantities), item.lead_time, settled, *rows)


def _echelons(problem: Problem, own: dict[str, Trace]) -> list[Trace]:
    """A parent counts as it stands one lead time later, when all that it has drawn so far has arrived."""
    echelons, last = dict[str, Trace](), problem.periods - 1
    for name in reversed(problem.components_first):
        parent, makers = echelons.get(name, own[name]), [m for m in problem.machines.values() if name in m.makes]
        if not makers or not problem.is_made_one_way(name):  # then its stock does not tell what was drawn for it
            continue
        for component in problem.processes[name].inputs:
            units, lead = min(problem.draws(m, name)[component] for m in makers), parent.lead
            trace = echelons.get(component, own[component])

            def joined(mine: list[Row], theirs: list[Row]) -> list[Row]:
                return [_combine([(1.0, a), (units, b)], 0.0) for a, b in zip(mine, theirs)]  # noqa: B023

            later = [min(index + lead, last) for index in range(last + 1)]
            echelons[component] = trace._replace(
                demand=trace.demand + units * np.append(parent.demand, np.zeros(lead))[lead:],
                settled=max(trace.settled, parent.settled - lead),
                on_hand=joined(
                    trace.on_hand, [parent.on_hand[min(index + lead, last + 1)] for index in range(last + 2)]
                ),
                backlog=joined(trace.backlog, [parent.backlog[index] for index in later]),
                relief=joined(trace.relief, [parent.relief[index] for index in later]),
            )
    return list(echelons.values())


def _violated(trace: Trace, values: Vector) -> Iterator[Row]:
    demand, lead, periods = trace.demand, trace.lead, len(trace.demand)
    on_hand, backlog, relief, carried, setups = (np.array([row.at(values) for row in rows]) for rows in trace[3:])
    for first in range(max(lead, trace.settled), periods):
        ready = carried[first - lead] + np.cumsum(setups[first - lead : periods - lead])
        missing = np.cumsum(demand[first:] * (1 - ready) - relief[first:] - backlog[first:]) - on_hand[first]
        last = first + int(missing.argmax())
        if missing.max() > 1e-4 * (1 + demand[first : last + 1].sum()):
            to_come = np.cumsum(demand[first : last + 1][::-1])[::-1].tolist()
            terms = [(1.0, trace.on_hand[first]), (to_come[0], trace.carried[first - lead])]
            terms += [(1.0, row) for rows in (trace.relief, trace.backlog) for row in rows[first : last + 1]]
            terms += zip(to_come, trace.setups[first - lead :])
            yield _combine(terms, -to_come[0])


def _combine(terms: Iterable[tuple[float, Row]], constant: float) -> Row:
    weights: dict[int, float] = defaultdict(float)
    for factor, row in terms:
        constant += factor * row.constant
        for column, weight in zip(row.columns, row.weights):
            weights[column] += factor * weight
    return Row(list(weights), list(weights.values()), constant)
