"""The tasks of the resource-task network: a process turns its inputs into its outputs, in one of its modes."""

from __future__ import annotations

import math
from collections.abc import Container, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from lotloop_planner.model.rounding import DRIFT, beyond_multiples, rounding_error

Needs = tuple[tuple[str, float], ...]  # resources, each with its units


class Postings(NamedTuple):
    """What one good unit of a process takes from stock points and gives to them."""

    draws: Mapping[str, float]
    yields: Mapping[str, float]


@dataclass(frozen=True)
class Process:
    """A way to make something. Each machine that can run it has a mode for it."""

    name: str
    inputs: Mapping[str, float]  # by stock point, for each unit that is begun
    outputs: Mapping[str, float]  # by stock point, for each good unit

    @cached_property
    def product(self) -> str:
        """Return its first output, which says when all of them come free. Any other is a by-product."""
        return next(iter(self.outputs))

    def postings(self, scrap: float) -> Postings:
        """Return what a good unit draws and yields, where this share is scrapped. Scrap has used its inputs too.

        The judge, the engines, the scheduler, the plant and the books of a real plant all post their runs from this.
        """
        if scrap not in self._postings:
            draws = {name: units / (1 - scrap) for name, units in self.inputs.items()}
            self._postings[scrap] = Postings(draws, self.outputs)
        return self._postings[scrap]

    def drawing_only(self, stock_points: Container[str]) -> Process:
        """Return the process as if all its other inputs were free."""
        return replace(self, inputs={name: units for name, units in self.inputs.items() if name in stock_points})

    def alone(self, stock_points: Container[str]) -> Process:
        """Return the process with no inputs, and with only these of its outputs."""
        return Process(self.name, {}, {name: units for name, units in self.outputs.items() if name in stock_points})

    @cached_property
    def _postings(self) -> dict[float, Postings]:
        return {}


@dataclass(frozen=True)
class Mode:
    """How one machine runs one process. Its rates and its cost count good units."""

    rate: float
    min_rate: float
    unit_cost: float = 0.0
    min_lot: float = 0.0
    max_lot: float = math.inf
    batch_size: float = 0.0
    min_run_hours: float = 0.0
    scrap: float = 0.0
    whole_units: bool = False  # then `batch_size` is whole, and so is even a lot that the horizon cuts short
    needs: Needs = ()  # from the start of a lot's setup to the end of its last run
    batches_span_periods: bool = True  # the search forgoes that where it is of little use
    releases_units: bool = False  # each unit comes free as it is finished, whatever the size of a batch
    batch_hours: float = 0.0  # if a batch takes that long whatever its size. The rate is then that of full batches
    min_batch: float = 0.0
    max_batch: float = 0.0

    @property
    def has_lot_rules(self) -> bool:
        return bool(self.min_lot or self.batch_size or self.min_run_hours or self.max_lot < math.inf)

    @property
    def has_batches(self) -> bool:
        """Return whether it works in batches of more than a single unit."""
        if self.whole_units and self.batch_size == 1:
            return False
        return bool(self.batch_size)

    @property
    def lot_range(self) -> tuple[float, float]:
        """Return the smallest and the largest finished lot at full rate."""
        least = max(self.min_lot, self.min_run_hours * self.rate)
        most = self.max_lot
        if size := self.batch_size:
            least = math.ceil(least / size - 1e-9) * size
            if most < math.inf:
                most = math.floor(most / size + 1e-9) * size
        return least, most

    @property
    def release_size(self) -> float:
        """Return how much comes free at a time, where output waits for its batch."""
        return 1.0 if self.releases_units else self.batch_size

    def fault(self, quantity: float, hours: float, finished: bool = True) -> str | None:
        """Return the name of the lot rule that a lot of this size breaks, if any."""
        slack = rounding_error(quantity)
        if quantity > self.max_lot + slack:
            return "max_lot"
        if not finished:
            has_a_fraction = abs(math.remainder(quantity, 1)) > slack
            return "whole_units" if self.whole_units and has_a_fraction else None
        if quantity < self.min_lot - slack:
            return "min_lot"
        if hours < self.min_run_hours - DRIFT:
            return "min_run_hours"
        if self.batch_size and abs(math.remainder(quantity, self.batch_size)) > slack:
            return "batch_size"
        return None

    def is_in_mid_batch(self, quantity: float) -> bool:
        """Return whether a lot of this size has a batch in the machine, which must be finished."""
        return self.has_batches and self.unfinished_batch(quantity) > rounding_error(quantity)

    def unfinished_batch(self, quantity: float) -> float:
        """Return how much of a lot of this size is not yet part of a whole batch."""
        return beyond_multiples(quantity, self.batch_size)

    def unfinished_unit(self, quantity: float) -> float:
        """Return the half-made unit of a lot of this size, or nothing if it is not counted in whole units."""
        return beyond_multiples(quantity, 1.0) if self.whole_units else 0.0

    def unreleased(self, quantity: float) -> float:
        """Return how much of a lot of this size still waits, where output waits for its batch."""
        return beyond_multiples(quantity, self.release_size)
