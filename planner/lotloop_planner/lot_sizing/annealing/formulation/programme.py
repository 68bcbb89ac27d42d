"""A linear programme in the plant's units, which grows by whole arrays of variables."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lotloop_planner.lot_sizing.annealing.formulation.flow import Flow, Numbers, Vector
from lotloop_planner.lot_sizing.annealing.plant import NONE
from lotloop_planner.lot_sizing.annealing.simplex.state import INFINITE_SLOPE
from lotloop_planner.model.curve import Curve

# In place of a slope: a penalty that is set last, each far above the next and above any cost.
FAULT, SHORTAGE, OVERFLOW, TARGET = 4e40, 3e40, 2e40, 1e40


class Block(NamedTuple):
    """Variables with the same number of breakpoints."""

    points: Vector  # [variable, breakpoint]
    slopes: Vector  # [variable, piece]
    levels: Vector  # the cost at the first breakpoint
    units: Vector
    items: Numbers  # of a column: the item and the period that it belongs to. NONE and 0 for a row.
    periods: Numbers
    are_columns: bool


class Programme:
    """Methods that add variables give their numbers. A variable's `unit` is about the size of its values."""

    def __init__(self) -> None:
        self.size = 0
        self.blocks: list[Block] = []
        self.weights: list[tuple[Numbers, Numbers, Vector]] = []  # rows, columns and coefficients
        self.costs: list[tuple[Numbers, Vector]] = []
        self.disjunctions: list[tuple[Numbers, Numbers, Numbers, Numbers]] = []  # as the fields of `Disjunction`
        self.steps: list[tuple[Numbers, ArrayLike]] = []
        self.columns(np.zeros(1, int), NONE, 1.0, 1.0, 1.0)  # the one that is always 1

    def columns(self, periods: Numbers, item: int, unit: float, most: ArrayLike = 0.0, least: float = 0.0) -> Numbers:
        """One for each of these periods, which count from 1."""
        count = len(periods)
        shape = _shape(count, unit, (least, most), (-INFINITE_SLOPE, 0.0, INFINITE_SLOPE), 0.0)
        return self._add(Block(*shape, np.full(count, item), np.asarray(periods), True))

    def rows(
        self, count: int, unit: float, points: Sequence[ArrayLike], slopes: Sequence[ArrayLike], level: ArrayLike = 0.0
    ) -> Numbers:
        """With a convex cost, which is `level` at the first of its points.

        There is one more slope than points. So `[10], [0.0, FAULT]` is free up to 10, and forbidden above.
        """
        return self._add_rows(*_shape(count, unit, points, slopes, level))

    def _add_rows(self, points: Vector, slopes: Vector, levels: Vector, units: Vector) -> Numbers:
        count = len(units)
        return self._add(Block(points, slopes, levels, units, np.full(count, NONE), np.zeros(count, int), False))

    def curves(self, curves: Sequence[Curve], unit: float) -> Numbers:
        """A row for each."""
        start = self.size
        for _, group in groupby(curves, key=lambda curve: len(curve.points)):
            points, slopes, levels = zip(*((curve.points, curve.slopes, curve.levels[0]) for curve in group))
            self._add_rows(np.array(points), np.array(slopes), np.array(levels), np.full(len(levels), unit))
        return np.arange(start, self.size)

    def distances(self, targets: Sequence[float], unit: float, price: float) -> Numbers:
        """A row for each, with a price for every unit above or below it."""
        return self.rows(len(targets), unit, [targets], [-price, price])

    def constraints(self, count: int, unit: float, least: ArrayLike = 0.0, most: ArrayLike = 0.0) -> Numbers:
        """Rows that must lie within bounds, which the search may move."""
        return self.rows(count, unit, (least, most), (-FAULT, 0.0, FAULT))

    def _add(self, block: Block) -> Numbers:
        self.blocks.append(block)
        self.size += len(block.units)
        return np.arange(self.size - len(block.units), self.size)

    def add(self, rows: Numbers, columns: Numbers, weight: float = 1.0) -> None:
        """Put each column in the row at the same place."""
        self.weights.append((rows, columns, np.full(len(rows), weight)))

    def define(self, rows: Numbers, flow: Flow, first: int = 0) -> Numbers:
        """Let each row be the flow of one period, from this one on."""
        periods, columns, weights = flow.flat()
        wanted = (periods >= first) & (periods < first + len(rows))
        self.weights.append((rows[periods[wanted] - first], columns[wanted], weights[wanted]))
        return rows

    def charge(self, flow: Flow, prices: ArrayLike) -> None:
        """One price for each unit of the flow, or one for each period."""
        if not flow.terms and not flow.constants.any():
            return
        periods, columns, weights = flow.flat()
        self.costs.append((columns, weights * np.broadcast_to(prices, len(flow.constants))[periods]))

    def cost(self, columns: Numbers, price: float) -> None:
        self.costs.append((columns, np.full(len(columns), price)))

    def in_steps(self, variables: Numbers, step: ArrayLike, item: int, periods: Numbers) -> None:
        """Each must be a whole multiple of its step."""
        self.steps.append((variables, step))
        self.either(variables, np.full(len(variables), NONE), item, periods)

    def either(self, rows: Numbers, others: Numbers, item: int, periods: Numbers) -> None:
        """Of each pair of constraints, one at least must not be negative."""
        self.disjunctions.append((rows, others, np.full(len(rows), item), periods))


def _shape(
    count: int, unit: float, points: Sequence[ArrayLike], slopes: Sequence[ArrayLike], level: ArrayLike
) -> tuple[Vector, Vector, Vector, Vector]:
    """The first four fields of a `Block`. Each figure is given once for all variables, or once for each."""
    figures = np.empty((len(points) + len(slopes) + 2, count))
    for row, figure in enumerate((*points, *slopes, level, unit)):
        figures[row] = figure
    return figures[: len(points)].T, figures[len(points) : -2].T, figures[-2], figures[-1]
