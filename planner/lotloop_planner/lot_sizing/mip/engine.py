"""The `mip` engine: branch and cut on the whole model."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np

from lotloop_planner.lot_sizing.mip.builder import Expression
from lotloop_planner.lot_sizing.mip.cuts import tighten
from lotloop_planner.lot_sizing.mip.highs import Matrix, Outcome, Vector
from lotloop_planner.lot_sizing.mip.model import LotSizingModel
from lotloop_planner.model.plan import Draft, Operation, Plan
from lotloop_planner.model.problem import Problem
from lotloop_planner.strategy.budget import Budget, OutOfTime

Method = Callable[[Matrix, Budget, Vector | None], Outcome]
SMALL = 500  # choices, up to which the search's plan is nearly always the best, so that only the proof is left
INTERIOR_POINT = 5000  # variables, from which that method solves a relaxation with start-ups the sooner


def branch_and_cut(matrix: Matrix, budget: Budget, start: Vector | None) -> Outcome:
    """Nodes cost more in a larger model, so it gets fewer."""
    nodes = max(1.0, budget.work.branching * budget.effort / (100 + len(matrix.lower)))
    matrix.look_for_plans(start is None or len(matrix.integers) > SMALL)
    return matrix.solve(budget, nodes, start=start)


def solve(problem: Problem, budget: Budget, start: Plan | None = None, method: Method = branch_and_cut) -> Draft:
    try:
        model = LotSizingModel(problem, budget.share(0.8))
        matrix = Matrix(model.build, budget.seed)
    except OutOfTime:
        return Draft()
    draft = _solve(model, matrix, budget, start, method)
    return draft if all(line.is_complete for line in model.lines) else draft._replace(bound=None, infeasible=False)


def _solve(model: LotSizingModel, matrix: Matrix, budget: Budget, start: Plan | None, method: Method) -> Draft:
    is_for_a_bound = budget.work.stops_at_the_bound
    values = _warm_start(model, matrix, budget, start.operations) if start and not is_for_a_bound else None
    least = with_least_misses(matrix, model.stocks.misses, budget, values)
    if isinstance(least, Outcome):
        return Draft(infeasible=least.infeasible)
    values, misses_are_least = least
    matrix.minimise(matrix.cost)

    if model.has_start_ups and len(matrix.lower) > INTERIOR_POINT:
        matrix.use_interior_point()
    relaxation = tighten(model, matrix, budget if matrix.is_interior else budget.share(0.3))
    if is_for_a_bound:
        return Draft(bound=relaxation if relaxation > -math.inf else None)
    outcome = method(matrix, budget.share(0.97), values)
    bound = max(relaxation, outcome.bound) if misses_are_least else -math.inf  # or a plan would pass for the best
    for solution in (outcome.values, values):
        if solution is not None and matrix.load(solution):
            return model.draft()._replace(bound=bound if bound > -math.inf else None)
    return Draft(bound=bound if bound > -math.inf else None, infeasible=outcome.infeasible and values is None)


def with_least_misses(
    matrix: Matrix, misses: Sequence[Expression], budget: Budget, values: Vector | None
) -> tuple[Vector | None, bool] | Outcome:
    """Make each kind of miss in turn as small as can be, and hold it there.

    Return a solution and whether its misses are proven the least, or else the outcome that has no solution.
    """
    are_least = True
    for row in [row for row in map(matrix.row, misses) if row.columns]:
        if values is None or row.at(values) > 1e-7:
            matrix.minimise(row)
            least = branch_and_cut(matrix, budget.share(0.3), values)
            if least.values is None:
                return least
            are_least &= least.proven or row.at(least.values) <= 1e-7
            # The solver's tolerance can shave a hair off a miss, and holding it there would bar plans that are as good.
            values = least.values if (exact := matrix.exact(least.values)) is None else exact
        matrix.add_rows([row], [-math.inf], [row.at(values) * (1 + 1e-9)])
    return values, are_least


def _warm_start(model: LotSizingModel, matrix: Matrix, budget: Budget, start: Sequence[Operation]) -> Vector | None:
    """The best solution that keeps a known plan's sequence."""
    decisions = model.decisions(start)
    columns = np.array([matrix.column(variable) for variable, _ in decisions], np.int32)
    return matrix.solve(budget.share(0.3), 20, (columns, np.array([chosen for _, chosen in decisions]))).values
