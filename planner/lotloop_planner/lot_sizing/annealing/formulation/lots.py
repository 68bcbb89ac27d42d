"""The part of the LP that follows one recipe's lots from span to span: their sizes, and the output that waits."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from lotloop_planner.compiled.records import Table, fill
from lotloop_planner.lot_sizing.annealing.formulation.flow import Flow, Numbers
from lotloop_planner.lot_sizing.annealing.formulation.item_flows import ItemFlows, flows_of_process
from lotloop_planner.lot_sizing.annealing.formulation.programme import Programme
from lotloop_planner.lot_sizing.annealing.formulation.source import Source
from lotloop_planner.lot_sizing.annealing.plant import Cell
from lotloop_planner.model.lots import is_finished
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import tolerance

TOKEN_RUN = 1e-4  # of the item's unit: enough to keep a lot from being finished
NEARLY_A_BATCH = 1 - 1e-5
CLEAR_MARGIN = 70  # times the tolerance, so that the judge does not take an unfinished unit for a finished one


@dataclass
class LotModel:
    """`Cell` describes its variables."""

    programme: Programme
    problem: Problem
    machine: Machine
    name: str
    all_flows: Mapping[str, ItemFlows]
    modes: dict[str, float]  # of each kind of column, the quantity that a unit of it makes
    source: Source
    code: int

    def __post_init__(self) -> None:
        self.item = self.problem.product(self.name)
        self.flows = flows_of_process(self.problem, self.all_flows, self.name)
        self.recipe = self.machine.makes[self.name]
        self.periods = self.source.periods
        self.cells = self.source.cells[:, self.code]
        self.row = self.source.recipes[self.code]
        self.runs_slowly = "slow" in self.modes
        if not self.recipe.batches_span_periods:  # whole batches in every span make whole batches in every lot
            self.programme.in_steps(self.cells["run"], self.recipe.batch_size, self.flows.number, self.periods)
            self.recipe = replace(self.recipe, batch_size=0.0, whole_units=False)
        self.is_needed = self.recipe.has_lot_rules or self.item.availability != "immediate"

    def add_rules(self) -> None:
        """Lots are of legal sizes, and output waits for its batch or its lot."""
        programme, item, recipe, cells = self.programme, self.item, self.recipe, self.cells
        possible = self.machine.lot.quantity + recipe.rate * self.source.row["hours"]
        if recipe.batch_size:
            possible += recipe.batch_size - possible % recipe.batch_size
        # At a fixed rate, the least hours are a least quantity. Otherwise they have a row of their own.
        least, most = (replace(recipe, min_run_hours=0.0) if self.runs_slowly else recipe).lot_range
        fill(self.row, least=least, most=min(most, possible), max_lot=min(recipe.max_lot, possible))
        if self.problem.gains_by_waiting(item):
            self.row["last_run"] = TOKEN_RUN * self.flows.unit
        self._add_sizes()
        if self.runs_slowly and recipe.max_lot < math.inf:
            self._limit_open_lot(cells, recipe.max_lot)
        if recipe.whole_units and len(last := np.flatnonzero(self.source.spans["is_last"])):
            programme.in_steps(self._limit_open_lot(cells[last], possible), 1.0, self.flows.number, self.periods[last])
        if item.availability != "immediate":
            released = self._columns("released")
            self._hold_back(released, -1.0)
        if item.availability == "batch":
            programme.in_steps(released, recipe.release_size, self.flows.number, self.periods)
            # A finished batch may not be kept from customers. Where there are none, nothing is gained by that.
            most = NEARLY_A_BATCH * recipe.batch_size
            if recipe.releases_units:
                most = max(0.5, 1.0 - CLEAR_MARGIN * tolerance(possible))
            is_sold = any(item.demand.quantities) or item.demand.backlog
            programme.add(self._limit_open_lot(cells, most if is_sold else recipe.release_size), released, -1.0)

    def _columns(self, field: str) -> Numbers:
        self.cells[field] = columns = self.programme.columns(self.periods, self.flows.number, self.flows.unit)
        return columns

    def _constraints(self, field: str, unit: float) -> Numbers:
        self.cells[field] = rows = self.programme.constraints(len(self.cells), unit)
        return rows

    def _add_sizes(self) -> None:
        """The lots that end in a span hold what came in, and what it made, less what it hands on."""
        programme, recipe, unit = self.programme, self.recipe, self.flows.unit
        finished = self._constraints("finished", unit)
        if recipe.batch_size:
            programme.in_steps(finished, recipe.batch_size, self.flows.number, self.periods)
        hours = []
        if self.runs_slowly:
            hours = [(self._constraints("finished_hours", unit / recipe.rate), 1 / recipe.rate)]
            self.row["least_hours"] = recipe.min_run_hours
        for (mode, share), prefix in zip(self.modes.items(), ("", "slow_")):
            carry = self._columns(f"{prefix}carry")
            uncarried = self._constraints(f"{prefix}uncarried", unit)
            programme.add(uncarried, self.cells[mode])
            programme.add(uncarried, carry, -1.0)
            for rows, weight in ((finished, share), *hours):
                programme.add(rows, self.cells[mode], weight)
                programme.add(rows, carry, -weight)
                programme.add(rows[1:], carry[:-1], weight)
            if self.item.availability != "immediate":
                self._hold_back(carry, share)

    def _limit_open_lot(self, cells: Table[Cell], most: float) -> Numbers:
        rows = self.programme.constraints(len(cells), self.flows.unit, 0.0, most)
        for share, field in zip(self.modes.values(), ("carry", "slow_carry")):
            self.programme.add(rows, cells[field], share)
        return rows

    def _hold_back(self, columns: Numbers, weight: float) -> None:
        """What waits at a span's end is missing from the releases of its period, and added to the next span's."""
        for released, lead_time, units in self._outputs():
            index = self.periods - 1 + lead_time
            released.add(index, columns, -weight * units)
            released.add(index[1:], columns[:-1], weight * units)

    def _outputs(self) -> Iterator[tuple[Flow, int, float]]:
        """Yield the releases of each of the process's outputs, with its lead time and its units."""
        for name, units in self.problem.postings(self.machine, self.name).yields.items():
            yield self.all_flows[name].released, self.problem.stock_points[name].lead_time, units

    def add_first_lot(self) -> None:
        """The lot that the machine starts in."""
        item, lot, spans = self.item, self.machine.lot, self.source.spans
        working = spans[spans["working"] != 0]
        may_run = lot.stage != "closed" and len(working) > 0 and not working[0]["resets"]
        may_close = item.availability == "lot" and not self.recipe.fault(lot.quantity, lot.hours)
        is_optional = may_run and self.is_needed and (lot.stage == "ready" or may_close)
        fill(self.source.row, best_lot_runs=may_run, lot_is_optional=is_optional)
        ends = len(spans) > 0 or is_finished(self.problem, self.name, True)
        for released, lead_time, units in self._outputs():
            released_in = lot.last_period - 1 + lead_time  # unless it runs on
            if lot.waiting and released_in < self.problem.periods and ends:
                released.constants[released_in] += lot.waiting * units
        if may_run and self.is_needed:
            self._let_first_lot_run_on()

    def _let_first_lot_run_on(self) -> None:
        """One column, which is 1 if it does, brings its quantity into the first span and holds back what waits."""
        programme, recipe, lot, row = self.programme, self.recipe, self.machine.lot, self.source.row
        to_go = 0.0 if self.runs_slowly else (recipe.min_run_hours - lot.hours) * recipe.rate
        least = replace(recipe, min_lot=max(recipe.min_lot, lot.quantity + to_go), min_run_hours=0.0).lot_range[0]
        runs = programme.columns(self.periods[:1], self.flows.number, 1.0)
        fill(row, lot_quantity=lot.quantity, lot_released=lot.quantity - lot.waiting, lot_least=least)
        fill(row, lot_hours=lot.hours - lot.quantity / recipe.rate, lot_column=runs[0])
        programme.add(self.cells["finished"][:1], runs, lot.quantity)
        if self.runs_slowly:
            programme.add(self.cells["finished_hours"][:1], runs, lot.quantity / recipe.rate)
        for released, lead_time, units in self._outputs():
            released.add(np.array([lot.last_period - 1 + lead_time]), runs, -lot.waiting * units)
            released.add(self.periods[:1] - 1 + lead_time, runs, lot.waiting * units)
