"""The finished programme as the simplex method's tables, with each variable counted in its own unit."""

from __future__ import annotations

import math

import numpy as np

from lotloop_planner.compiled.records import fill, table
from lotloop_planner.lot_sizing.annealing.formulation.flow import Numbers, Vector
from lotloop_planner.lot_sizing.annealing.formulation.programme import FAULT, OVERFLOW, SHORTAGE, TARGET, Programme
from lotloop_planner.lot_sizing.annealing.plant import Disjunction, SoftConstraint
from lotloop_planner.lot_sizing.annealing.simplex.state import INFINITE_SLOPE, ONE, Piece, Variable, Weight

RANKS = {TARGET: 1e3, OVERFLOW: 30.0, SHORTAGE: 30.0, FAULT: 1e4}  # how many times as steep as the one before
MISS = 100  # times the steepest cost: the slope from which a piece counts as a penalty
PERTURBATION = 1e-8  # of the cost scale
GOLDEN_RATIO = 0.6180339887  # its multiples spread evenly between 0 and 1


class Scaled:
    """`units`, `items` and `periods` have a figure for each variable, as in `Block`."""

    def __init__(self, programme: Programme, cost_scale: float) -> None:
        blocks = programme.blocks
        self.sizes = [len(block.units) for block in blocks]
        self.units = np.concatenate([block.units for block in blocks])
        self.items = np.concatenate([block.items for block in blocks])
        self.periods = np.concatenate([block.periods for block in blocks])
        self.variables = table(Variable, programme.size)
        self.variables["is_column"] = np.repeat([block.are_columns for block in blocks], self.sizes)
        self.variables["scale"] = 1 / self.units
        self.variables["value"][ONE] = 1.0
        for variables, step in programme.steps:
            self.variables["step"][variables] = np.divide(step, self.units[variables])
        self._add_pieces(programme, cost_scale)
        self._add_weights(programme)
        self._add_disjunctions(programme)

    def _add_pieces(self, programme: Programme, cost_scale: float) -> None:
        blocks, variables = programme.blocks, self.variables
        counts = np.repeat([block.points.shape[1] + 2 for block in blocks], self.sizes)
        first = np.cumsum(counts) - counts
        starts, given = _pieces(programme, first, counts)
        units = np.repeat(self.units, counts)
        starts /= units
        slopes = np.where(np.abs(given) == INFINITE_SLOPE, given, given * units)
        is_cost = np.abs(given) < INFINITE_SLOPE
        is_cost[first[ONE] + 1] = False  # the constant
        self._set_penalties(given, slopes, units, max(cost_scale, float(np.abs(slopes[is_cost]).max())))
        soft = np.flatnonzero((np.abs(given) > INFINITE_SLOPE) & (np.abs(given) < FAULT))
        self.soft_constraints = table(SoftConstraint, len(soft))
        fill(self.soft_constraints, variable=np.searchsorted(first, soft, "right") - 1, piece=soft, slope=slopes[soft])

        # Costs that differ by a hair keep the simplex method from cycling among ties.
        columns = np.flatnonzero(variables["is_column"])
        slopes[first[columns[1:]] + 1] += PERTURBATION * cost_scale * (1 + (columns[1:] * GOLDEN_RATIO) % 1)

        levels = np.zeros(len(starts))
        levels[first + 1] = np.concatenate([block.levels for block in blocks])
        between_bounds = first[columns] + 1
        levels[between_bounds] = slopes[between_bounds] * starts[between_bounds]
        for number in range(2, counts.max() - 1):
            piece = first[counts > number + 1] + number
            levels[piece] = levels[piece - 1] + slopes[piece - 1] * (starts[piece] - starts[piece - 1])
        self.pieces = table(Piece, len(starts))
        fill(self.pieces, start=starts, slope=slopes, level=levels)
        fill(variables, first_piece=first, piece=first + 1, lower=starts[first + 1], upper=starts[first + 2])

    def _set_penalties(self, given: Vector, slopes: Vector, units: Vector, steepest: float) -> None:
        """Give each rank a slope that outweighs all below it."""
        self.miss_slope = MISS * steepest
        for rank, factor in RANKS.items():
            ranked = np.abs(given) == rank
            if ranked.any() or rank == FAULT:
                # Misses add up in the plant's units. Any broken rule is as bad as any other.
                shares = 1.0 if rank == FAULT else units[ranked] / units[ranked].min()
                steepest = max(steepest, 10 * self.miss_slope / factor) * factor
                slopes[ranked] = np.sign(given[ranked]) * steepest * shares
                self.fault_slope = steepest
                steepest *= float(np.max(shares, initial=1.0))

    def _add_weights(self, programme: Programme) -> None:
        """By column, with repeats added up."""
        rows, columns, weights = map(np.concatenate, zip(*programme.weights))
        keys, merged = np.unique(columns * programme.size + rows, return_inverse=True)
        weights = np.bincount(merged, weights)
        self.weight_columns, rows = np.divmod(keys[weights != 0], programme.size)
        self.weights = table(Weight, len(rows))
        fill(self.weights, row=rows, weight=weights[weights != 0] * self.units[self.weight_columns] / self.units[rows])
        ends = np.searchsorted(self.weight_columns, np.arange(programme.size + 1))
        fill(self.variables, first_weight=ends[:-1], end_weight=ends[1:])

    def _add_disjunctions(self, programme: Programme) -> None:
        """In the order of their periods, which a dive follows."""
        found = table(Disjunction, sum(len(parts[0]) for parts in programme.disjunctions))
        for field, parts in zip(Disjunction.__annotations__, zip(*programme.disjunctions)):
            found[field] = np.concatenate(parts)
        self.disjunctions = found[np.argsort(found["period"], kind="stable")]


def _pieces(programme: Programme, first: Numbers, counts: Numbers) -> tuple[Vector, Vector]:
    """The start and the slope of every piece, in the plant's units."""
    starts = np.full(counts.sum(), math.inf)
    slopes = np.zeros(counts.sum())
    place = np.arange(len(starts)) - np.repeat(first, counts)
    is_piece = place < np.repeat(counts - 1, counts)  # and not the mark after a variable's last
    starts[first] = -math.inf
    starts[is_piece & (place > 0)] = np.concatenate([block.points.ravel() for block in programme.blocks])
    slopes[is_piece] = np.concatenate([block.slopes.ravel() for block in programme.blocks])
    for columns, costs in programme.costs:
        np.add.at(slopes, first[columns] + 1, costs)
    return starts, slopes
