"""The dual simplex method against HiGHS, on random programmes with convex costs and bounds that move."""

import numpy as np
import pytest
from numba import njit
from pytest import approx
from scipy.optimize import linprog

from lotloop_planner.compiled.numba_internals import OPTIONS
from lotloop_planner.compiled.references import by_reference
from lotloop_planner.lot_sizing.annealing.formulation.programme import Programme
from lotloop_planner.lot_sizing.annealing.formulation.scaling import Scaled
from lotloop_planner.lot_sizing.annealing.simplex.dual import optimise
from lotloop_planner.lot_sizing.annealing.simplex.loading import build_tableau, solve_afresh
from lotloop_planner.lot_sizing.annealing.simplex.state import ONE, Simplex
from lotloop_planner.lot_sizing.annealing.simplex.variables import begin_change, end_change, set_bounds

pytestmark = pytest.mark.slow  # it compiles an entry point of its own
NO_CUTOFF = 1e20
LOAD, BEGIN, BOUND, SOLVE, KEEP, UNDO = range(6)


@njit(error_model="numpy", **OPTIONS)
def do(state, task, column, low, high):
    lp = by_reference(state)
    if task == LOAD:
        lp.status.is_loading = True
        build_tableau(lp)
        is_solved = solve_afresh(lp)
        end_change(lp, True)
        lp.status.is_loading = False
        return is_solved
    if task == SOLVE:
        return optimise(lp, high)
    if task == BEGIN:
        begin_change(lp)
    elif task == BOUND:
        set_bounds(lp, ONE + 1 + column, low, high)
    else:
        end_change(lp, task == KEEP)
    return True


def solved_with(lp, bounds, cutoff=NO_CUTOFF):
    """`bounds` has those of the columns that change."""
    do(lp, BEGIN, 0, 0.0, 0.0)
    for column, (low, high) in bounds.items():
        do(lp, BOUND, column, low, high)
    return do(lp, SOLVE, 0, 0.0, cutoff)


class RandomProgramme:
    """Each row costs nothing at its first breakpoint. Whole weights make for many ties."""

    def __init__(self, seed):
        self.dice = dice = np.random.default_rng(seed)
        rows, columns = dice.integers(2, 12, 2)
        self.weights = dice.integers(-2, 3, (rows, columns)) * (dice.random((rows, columns)) < 0.6)
        self.weights[range(rows), dice.integers(0, columns, rows)] = 1  # an empty row would not be in the tableau
        self.costs = dice.integers(-4, 5, columns).astype(float)
        self.points = np.cumsum(dice.integers(1, 5, (rows, 3)), axis=1) - 5.0
        self.slopes = np.cumsum(dice.integers(1, 5, (rows, 4)), axis=1) - 6.0
        self.bounds = {column: (0.0, float(dice.integers(1, 9))) for column in range(columns)}

    def loaded(self):
        programme = Programme()
        columns = programme.columns(np.ones(len(self.costs), int), 0, 1.0, [most for _, most in self.bounds.values()])
        rows = programme.rows(len(self.points), 2.0, list(self.points.T), list(self.slopes.T))
        programme.costs.append((columns, self.costs))
        for (row, column), weight in np.ndenumerate(self.weights):
            programme.add(rows[[row]], columns[[column]], float(weight))
        programme.either(rows[:0], rows[:0], 0, rows[:0])
        scaled = Scaled(programme, 1.0)
        lp = Simplex.of(scaled.variables, scaled.pieces, scaled.weights, 1.0, 256).with_room_for(12, 13)
        lp.variables["is_free"][columns] = True
        assert do(lp, LOAD, 0, 0.0, 0.0)
        return lp

    def least_cost(self, bounds):
        """A convex cost is the highest of its pieces' lines."""
        rows, lines, limits = len(self.points), [], []
        for row, (points, slopes) in enumerate(zip(self.points, self.slopes)):
            levels = np.concatenate([[0, 0], np.cumsum(np.diff(points) * slopes[1:-1])])
            for start, level, slope in zip([points[0], *points], levels, slopes):
                lines.append(np.concatenate([slope * self.weights[row], -np.eye(rows)[row]]))
                limits.append(slope * start - level)
        costs = np.concatenate([self.costs, np.ones(rows)])
        return linprog(costs, lines, limits, bounds=[*bounds.values(), *[(None, None)] * rows], method="highs").fun


@pytest.mark.parametrize("seed", range(40))
def test_the_optimum_is_that_of_highs_after_every_change_of_bounds_kept_or_undone(seed):
    given = RandomProgramme(seed)
    lp, bounds = given.loaded(), given.bounds
    assert lp.status["objective"] == approx(given.least_cost(bounds), abs=1e-4)
    for _ in range(8):
        before, columns = lp.status["objective"], given.dice.choice(len(bounds), 2, replace=False).tolist()
        changed = {column: sorted(given.dice.integers(0, 9, 2).astype(float)) for column in columns}
        assert solved_with(lp, changed)
        assert lp.status["objective"] == approx(given.least_cost(bounds | changed), abs=1e-4)
        if given.dice.random() < 0.5:
            do(lp, KEEP, 0, 0.0, 0.0)
            bounds = bounds | changed
        else:
            do(lp, UNDO, 0, 0.0, 0.0)
            lp.status["objective"] = before


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("margin", [-0.01, 0.01])
def test_a_solve_is_cut_off_only_if_the_optimum_is_beyond_the_cutoff(seed, margin):
    given = RandomProgramme(seed)
    fixed = {0: (9.0, 9.0)}
    assert solved_with(given.loaded(), fixed, given.least_cost(given.bounds | fixed) + margin) == (margin > 0)
