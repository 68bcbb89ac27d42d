"""The `windows` engine: the exact model, solved a part at a time (after Suerie 6.2).

Relax-and-fix rolls an overlapping window over the horizon. Later setups stay in the model as fractions, which the
valid inequalities make large enough to anticipate most of their hours. Fix-and-optimise then frees one stretch of time,
one machine or a few items at a time.
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from lotloop_planner.lot_sizing.mip import engine
from lotloop_planner.lot_sizing.mip.highs import Matrix, Outcome, Vector
from lotloop_planner.model.plan import Draft, Plan
from lotloop_planner.model.problem import Problem
from lotloop_planner.strategy.budget import Budget

Mask = NDArray[np.bool_]
FREE_AT_FIRST = 60  # whole-number decisions in one part; it grows while parts solve easily
NODES_A_PART = 60


def solve(problem: Problem, budget: Budget, start: Plan | None = None) -> Draft:
    return engine.solve(problem, budget, start, _by_parts)


def _by_parts(matrix: Matrix, budget: Budget, start: Vector | None) -> Outcome:
    if len(matrix.integers) <= FREE_AT_FIRST:
        return engine.branch_and_cut(matrix, budget, start)
    # In a small part the solver's own neighbourhood searches and restarts cost more than they find.
    matrix.set(mip_allow_restart=False, mip_heuristic_run_rins=False, mip_heuristic_run_rens=False, mip_rel_gap=1e-5)
    matrix.set(mip_heuristic_run_root_reduced_cost=False, mip_pscost_minreliable=1)
    best = Outcome(start, matrix.cost.at(start)) if start is not None else relax_and_fix(matrix, budget.share(0.7))
    if best.values is None and not best.infeasible:
        return engine.branch_and_cut(matrix, budget, None)
    return best if best.values is None else fix_and_optimise(matrix, budget, best)


def relax_and_fix(matrix: Matrix, budget: Budget) -> Outcome:
    periods = np.array([place.period for place in matrix.build.places.values()])
    last = int(periods.max())
    width = max(2, round(FREE_AT_FIRST * last / len(periods)))
    step = max(1, width // 2)
    fixed_through, end, values = 0, width, np.zeros(len(matrix.lower))
    while not budget.spent:
        done = matrix.integers[periods <= fixed_through]
        windows_left = max(0, math.ceil((last - end) / step)) + 1
        part = matrix.solve(
            budget.share(min(1.0, 2 / windows_left)),
            NODES_A_PART,
            (done, np.round(values[done])),
            matrix.integers[periods <= end],
        )
        if part.values is None:
            if fixed_through == 0:
                return Outcome(None, infeasible=part.infeasible)
            fixed_through = max(0, 2 * fixed_through - end)  # a dead end: reopen as much again
        elif end >= last:
            return Outcome(part.values, part.objective)
        else:
            values, fixed_through, end = part.values, end - width + step, end + step
    return Outcome(None)


def fix_and_optimise(matrix: Matrix, budget: Budget, best: Outcome) -> Outcome:
    chance, size = random.Random(budget.seed), float(FREE_AT_FIRST)
    sweeps = budget.work.window_sweeps * budget.effort
    while sweeps > 0 and not budget.spent:
        sweeps -= 1
        before, easy = best.objective, True
        for free in _parts(matrix, size, chance):
            assert best.values is not None
            kept = matrix.integers[~free]
            part = matrix.solve(
                budget.share(0.3),
                NODES_A_PART * size / FREE_AT_FIRST,
                (kept, np.round(best.values[kept])),
                start=best.values,
            )
            if part.objective < best.objective - 1e-7:
                best = Outcome(part.values, part.objective)
            if free.all():
                best = best._replace(bound=part.bound)
                if part.proven:
                    return best
            easy &= part.proven
            if budget.spent:
                break
        if best.objective > before - 1e-4 * abs(before):
            size *= 1.6 if easy else 1.15
    return best


def _parts(matrix: Matrix, size: float, chance: random.Random) -> Iterator[Mask]:
    """One sweep of parts with about `size` decisions each: by time, by items, and by machines."""
    periods, machines, items = (np.array(column) for column in zip(*matrix.build.places.values()))
    share, last = size / len(periods), int(periods.max())
    if share >= 1:
        yield np.ones(len(periods), bool)
        return

    def stretches(fraction: float) -> Iterator[Mask]:
        width = max(2, round(fraction * last))
        step = max(1, width * 2 // 3)
        for first in range(1 - chance.randrange(step), last - width + step + 1, step) if width < last else [1]:
            yield (periods >= first) & (periods < first + width)

    yield from stretches(share)
    for owners, fewest in ((items, 2), (machines, 1)):
        names = sorted(set(owners) - {""})
        chance.shuffle(names)
        group = max(fewest, round(math.sqrt(share) * len(names)))
        for first in range(0, len(names), group) if group < len(names) else []:
            chosen = np.isin(owners, ["", *(names * 2)[first : first + group]])
            yield from (chosen & stretch for stretch in stretches(share * len(names) / group))
