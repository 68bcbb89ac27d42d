"""A linear programme that grows by whole arrays of variables, in the plant's units, and is then scaled."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lotloop_planner.engines.search.compiling import Table, fill
from lotloop_planner.engines.search.setups.state import CHOICE, NONE, ONE, PIECE, SOFT_PIECE, VARIABLE, WALL, WEIGHT
from lotloop_planner.model.curve import Curve

Numbers = NDArray[np.int64]  # of variables
Vector = NDArray[np.float64]
# In place of a slope: a price that is set last, each far above the next and above any cost.
FAULT, SHORTAGE, OVERFLOW, TARGET = 4e40, 3e40, 2e40, 1e40
RANKS = {TARGET: 1e3, OVERFLOW: 30.0, SHORTAGE: 30.0, FAULT: 1e4}  # how many times as steep as the one before


class Flow:
    """A quantity in each period, as a weighted sum of columns."""

    def __init__(self, constants: ArrayLike) -> None:
        self.constants = np.array(constants, float)
        self.terms: list[tuple[Numbers, Numbers, Vector]] = []

    def add(self, periods: Numbers, columns: Numbers, weight: float = 1.0) -> None:
        """Periods count from 0 here. What falls after the horizon is left out."""
        inside = periods < len(self.constants)
        self.terms.append((periods[inside], columns[inside], np.full(inside.sum(), weight)))

    def __add__(self, other: Flow) -> Flow:
        total = Flow(self.constants + other.constants)
        total.terms = self.terms + other.terms
        return total

    def __neg__(self) -> Flow:
        negative = Flow(-self.constants)
        negative.terms = [(periods, columns, -weights) for periods, columns, weights in self.terms]
        return negative

    def __sub__(self, other: Flow) -> Flow:
        return self + -other

    def flat(self) -> tuple[Numbers, Numbers, Vector]:
        count = len(self.constants)
        constants = (np.arange(count), np.full(count, ONE), self.constants)
        periods, columns, weights = map(np.concatenate, zip(constants, *self.terms))
        return periods, columns, weights

    def later(self, periods: int) -> Flow:
        """The same quantities, so many periods on."""
        delayed = Flow(np.concatenate([np.zeros(periods), self.constants])[: len(self.constants)])
        for own, columns, weights in self.terms:
            inside = own + periods < len(self.constants)
            delayed.terms.append((own[inside] + periods, columns[inside], weights[inside]))
        return delayed

    def so_far(self) -> Flow:
        """The sum up to each period."""
        total = Flow(np.cumsum(self.constants))
        for periods, columns, weights in self.terms:
            term, later = np.nonzero(periods[:, None] <= np.arange(len(self.constants)))
            total.terms.append((later, columns[term], weights[term]))
        return total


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
    def __init__(self) -> None:
        self.size = 0
        self._blocks: list[Block] = []
        self._weights: list[Sequence[NDArray[Any]]] = []
        self._costs: list[tuple[Numbers, Vector]] = []
        self._choices: list[Sequence[NDArray[Any]]] = []
        self._steps: list[tuple[Numbers, ArrayLike]] = []
        self.columns(np.zeros(1, int), NONE, 1.0, 1.0, 1.0)

    def columns(self, periods: Numbers, item: int, unit: float, most: ArrayLike = 0.0, least: float = 0.0) -> Numbers:
        """One for each of these periods, which count from 1. `unit` is about the size of their values."""
        return self._add(len(periods), unit, (least, most), (-WALL, 0.0, WALL), 0.0, item, periods, True)

    def rows(
        self, count: int, unit: float, points: Sequence[ArrayLike], slopes: Sequence[ArrayLike], level: ArrayLike = 0.0
    ) -> Numbers:
        return self._add(count, unit, points, slopes, level, NONE, 0, False)

    def curves(self, curves: Sequence[Curve], unit: float) -> Numbers:
        """A row for each."""
        start = self.size
        for _, group in groupby(curves, key=lambda curve: len(curve.points)):
            points, slopes, levels = zip(*((curve.points, curve.slopes, curve.levels[0]) for curve in group))
            self.rows(len(levels), unit, list(zip(*points)), list(zip(*slopes)), levels)
        return np.arange(start, self.size)

    def rules(self, count: int, unit: float, least: ArrayLike = 0.0, most: ArrayLike = 0.0) -> Numbers:
        """Rows that must lie within limits, which the search may move."""
        return self.rows(count, unit, (least, most), (-FAULT, 0.0, FAULT))

    def _add(
        self,
        count: int,
        unit: float,
        points: Sequence[ArrayLike],
        slopes: Sequence[ArrayLike],
        level: ArrayLike,
        item: int,
        periods: ArrayLike,
        are_columns: bool,
    ) -> Numbers:
        figures = np.empty((len(points) + len(slopes) + 2, count))
        for row, figure in zip(figures, (*points, *slopes, level, unit)):
            row[:] = figure
        shape = figures[: len(points)].T, figures[len(points) : -2].T, figures[-2], figures[-1]
        self._blocks.append(Block(*shape, np.full(count, item), np.full(count, periods), are_columns))
        self.size += count
        return np.arange(self.size - count, self.size)

    def add(self, rows: Numbers, columns: Numbers, weight: float = 1.0) -> None:
        self._weights.append((rows, columns, np.full(len(rows), weight)))

    def define(self, rows: Numbers, flow: Flow, first: int = 0) -> Numbers:
        """Let each row be the flow of one period, from this one on."""
        periods, columns, weights = flow.flat()
        wanted = (periods >= first) & (periods < first + len(rows))
        self._weights.append((rows[periods[wanted] - first], columns[wanted], weights[wanted]))
        return rows

    def charge(self, flow: Flow, prices: ArrayLike) -> None:
        periods, columns, weights = flow.flat()
        self._costs.append((columns, weights * np.broadcast_to(prices, len(flow.constants))[periods]))

    def cost(self, columns: Numbers, price: float) -> None:
        self._costs.append((columns, np.full(len(columns), price)))

    def in_steps(self, variables: Numbers, step: ArrayLike, item: int, periods: Numbers) -> None:
        self._steps.append((variables, step))
        self.either(variables, np.full(len(variables), NONE), item, periods)

    def either(self, rows: Numbers, others: Numbers, item: int, periods: Numbers) -> None:
        """Of each pair of rules, one at least must not be negative."""
        self._choices.append((rows, others, np.full(len(rows), item), periods))

    def scaled(self, typical: float) -> Scaled:
        return Scaled(self, typical)


class Scaled:
    """The finished programme as the annealer's tables, with each variable in its own unit."""

    def __init__(self, programme: Programme, typical: float) -> None:
        blocks = programme._blocks
        self.units, self.items, self.periods = (np.concatenate([block[k] for block in blocks]) for k in (3, 4, 5))
        self.variables: Table = np.zeros(programme.size, VARIABLE)
        self.variables["is_column"] = np.concatenate([np.full(len(b.units), b.are_columns) for b in blocks])
        self.variables["scale"], self.variables["value"][ONE] = 1 / self.units, 1.0
        for variables, step in programme._steps:
            self.variables["step"][variables] = step / self.units[variables]
        self._add_pieces(programme, typical)
        self._add_weights(programme)
        self.choices: Table = np.zeros(sum(len(parts[0]) for parts in programme._choices), CHOICE)
        for field, parts in zip(("variable", "other", "item", "period"), zip(*programme._choices)):
            self.choices[field] = np.concatenate(parts)
        self.choices = self.choices[np.argsort(self.choices["period"], kind="stable")]

    def _add_pieces(self, programme: Programme, typical: float) -> None:
        blocks, variables = programme._blocks, self.variables
        counts = np.concatenate([np.full(len(block.units), block.points.shape[1] + 2) for block in blocks])
        first = variables["first"] = np.cumsum(counts) - counts
        variables["at"] = first + 1
        starts, slopes = np.full(counts.sum(), math.inf), np.zeros(counts.sum())
        place = np.arange(len(starts)) - np.repeat(first, counts)
        is_piece = place < np.repeat(counts - 1, counts)
        starts[first], starts[is_piece & (place > 0)] = -math.inf, np.concatenate([b.points.ravel() for b in blocks])
        slopes[is_piece] = np.concatenate([block.slopes.ravel() for block in blocks])
        for columns, costs in programme._costs:
            np.add.at(slopes, first[columns] + 1, costs)

        units, magnitudes = np.repeat(self.units, counts), np.abs(slopes)
        is_cost = magnitudes < WALL
        is_cost[first[ONE] + 1] = False  # the constant
        starts, scaled = starts / units, np.where(magnitudes == WALL, slopes, slopes * units)
        steepest = max(typical, float(np.abs(scaled[is_cost]).max()))
        self.miss_slope = 100 * steepest
        for rank, factor in RANKS.items():
            if (ranked := magnitudes == rank).any() or rank == FAULT:
                # Misses add up in the plant's units. Any broken rule is as bad as any other.
                shares = 1.0 if rank == FAULT else units[ranked] / units[ranked].min()
                steepest = max(steepest, 10 * self.miss_slope / factor) * factor
                scaled[ranked], self.fault_slope = np.sign(slopes[ranked]) * steepest * shares, steepest
                steepest *= float(np.max(shares, initial=1.0))
        soft = np.flatnonzero((magnitudes > WALL) & (magnitudes < FAULT))
        self.soft_pieces: Table = np.zeros(len(soft), SOFT_PIECE)
        fill(self.soft_pieces, variable=np.searchsorted(first, soft, "right") - 1, piece=soft, slope=scaled[soft])
        # A hair on each column's cost breaks ties, which would otherwise let the simplex method go round in circles.
        columns = np.flatnonzero(variables["is_column"])[1:]
        scaled[first[columns] + 1] += 1e-8 * typical * (1 + (columns * 0.6180339887) % 1)

        levels = np.zeros(len(starts))
        levels[first + 1] = np.concatenate([block.levels for block in blocks])
        columns = first[variables["is_column"] != 0] + 1
        levels[columns] = scaled[columns] * starts[columns]
        for number in range(2, counts.max() - 1):
            at = first[counts > number + 1] + number
            levels[at] = levels[at - 1] + scaled[at - 1] * (starts[at] - starts[at - 1])
        self.pieces: Table = np.zeros(len(starts), PIECE)
        self.pieces["start"], self.pieces["slope"], self.pieces["level"] = starts, scaled, levels
        variables["least"], variables["most"] = starts[first + 1], starts[first + 2]

    def _add_weights(self, programme: Programme) -> None:
        rows, columns, weights = map(np.concatenate, zip(*programme._weights))
        keys, merged = np.unique(columns * programme.size + rows, return_inverse=True)
        weights = np.bincount(merged, weights)
        self.weight_columns, rows = np.divmod(keys[weights != 0], programme.size)
        self.weights: Table = np.zeros(len(rows), WEIGHT)
        self.weights["row"] = rows
        self.weights["weight"] = weights[weights != 0] * self.units[self.weight_columns] / self.units[rows]
        ends = np.searchsorted(self.weight_columns, np.arange(programme.size + 1))
        self.variables["first_weight"], self.variables["end_weight"] = ends[:-1], ends[1:]
