"""The part of the LP that follows one recipe's lots from span to span: their sizes, and the output that waits."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from lotloop_planner.engines.search.compiling import Record, Table, fill
from lotloop_planner.engines.search.setups.programme import Numbers, Programme
from lotloop_planner.engines.search.setups.stocks import Goods
from lotloop_planner.model.lots import is_finished
from lotloop_planner.model.problem import Machine, Problem


@dataclass
class Lots:
    programme: Programme
    problem: Problem
    machine: Machine
    name: str
    own: Goods
    modes: dict[str, float]  # of each kind of column, the quantity that a unit of it makes
    spans: Table
    cells: Table  # the recipe's, by span
    row: Record  # the recipe's
    machine_row: Record

    def __post_init__(self) -> None:
        self.item, self.recipe = self.problem.items[self.name], self.machine.makes[self.name]
        self.periods = np.minimum(self.spans["period"], self.problem.periods).astype(int)
        self.runs_slowly = "slow" in self.modes

    def add_rules(self) -> None:
        programme, item, recipe, own, cells = self.programme, self.item, self.recipe, self.own, self.cells
        possible = self.machine.lot.quantity + recipe.rate * self.machine_row["hours"]
        possible += recipe.batch_size - possible % recipe.batch_size if recipe.batch_size else 0.0
        # At a fixed rate, the least hours are a least quantity. Otherwise they have a row of their own.
        least, most = (replace(recipe, min_run_hours=0.0) if self.runs_slowly else recipe).lot_range
        fill(self.row, least=least, most=min(most, possible), max_lot=min(recipe.max_lot, possible))
        if self.problem.gains_by_waiting(item):
            self.row["last_run"] = 1e-4 * own.unit
        self._add_sizes()
        if self.runs_slowly and recipe.max_lot < math.inf:
            self._limit_open_lot(cells, recipe.max_lot)
        if recipe.whole_units and len(last := np.flatnonzero(self.spans["is_last"])):
            programme.in_steps(self._limit_open_lot(cells[last], possible), 1.0, own.number, self.periods[last])
        if item.availability != "immediate":
            released = cells["released"] = programme.columns(self.periods, own.number, own.unit)
            self._hold_back(released, -1.0)
        if item.availability == "batch":
            programme.in_steps(released, recipe.batch_size, own.number, self.periods)
            # A batch that is finished may not wait, so a hair less than one is the most that does.
            programme.add(self._limit_open_lot(cells, recipe.batch_size * (1 - 1e-5)), released, -1.0)

    def _add_sizes(self) -> None:
        programme, recipe, own, cells = self.programme, self.recipe, self.own, self.cells
        finished = cells["finished"] = programme.rules(len(cells), own.unit)
        if recipe.batch_size:
            programme.in_steps(finished, recipe.batch_size, own.number, self.periods)
        if self.runs_slowly:
            cells["finished_hours"] = programme.rules(len(cells), own.unit / recipe.rate)
            self.row["least_hours"] = recipe.min_run_hours
        for (mode, share), prefix in zip(self.modes.items(), ("", "slow_")):
            carry = cells[f"{prefix}carry"] = programme.columns(self.periods, own.number, own.unit)
            uncarried = cells[f"{prefix}uncarried"] = programme.rules(len(cells), own.unit)
            sums = [
                (uncarried, 1.0),
                (finished, share),
                *[(cells["finished_hours"], 1 / recipe.rate)] * self.runs_slowly,
            ]
            for rows, weight in sums:
                programme.add(rows, cells[mode], weight)
                programme.add(rows, carry, -weight)
                if rows is not uncarried:
                    programme.add(rows[1:], carry[:-1], weight)
            if self.item.availability != "immediate":
                self._hold_back(carry, share)

    def _limit_open_lot(self, cells: Table, most: float) -> Numbers:
        rows = self.programme.rules(len(cells), self.own.unit, 0.0, most)
        for share, field in zip(self.modes.values(), ("carry", "slow_carry")):
            self.programme.add(rows, cells[field], share)
        return rows

    def _hold_back(self, columns: Numbers, weight: float) -> None:
        """What waits at a span's end is missing from the releases of its period, and added to the next span's."""
        index = self.periods - 1 + self.item.lead_time
        self.own.released.add(index, columns, -weight)
        self.own.released.add(index[1:], columns[:-1], weight)

    def add_first(self, is_ruled: bool) -> None:
        """The lot that the machine starts in."""
        programme, item, recipe, own, lot = self.programme, self.item, self.recipe, self.own, self.machine.lot
        working = self.spans[self.spans["working"] != 0]
        may_run = lot.stage != "closed" and len(working) > 0 and not working[0]["resets"]
        may_close = item.availability == "lot" and not recipe.fault(lot.quantity, lot.hours)
        is_optional = may_run and is_ruled and (lot.stage == "ready" or may_close)
        fill(self.machine_row, best_lot_runs=may_run, lot_is_optional=is_optional)
        arrives, is_released = (
            np.array([lot.last_period - 1 + item.lead_time]),
            is_finished(self.problem, self.name, True),
        )
        if lot.waiting and arrives[0] < self.problem.periods and (len(self.spans) or is_released):
            own.released.constants[arrives] += lot.waiting  # unless it runs on
        if not (may_run and is_ruled):
            return
        to_go = 0.0 if self.runs_slowly else (recipe.min_run_hours - lot.hours) * recipe.rate
        least = replace(recipe, min_lot=max(recipe.min_lot, lot.quantity + to_go), min_run_hours=0.0).lot_range[0]
        fill(self.machine_row, lot_quantity=lot.quantity, lot_released=lot.quantity - lot.waiting, lot_least=least)
        runs, cell = programme.columns(self.periods[:1], own.number, 1.0), self.cells[:1]
        fill(self.machine_row, lot_hours=lot.hours - lot.quantity / recipe.rate, lot_column=runs[0])
        programme.add(cell["finished"], runs, lot.quantity)
        if self.runs_slowly:
            programme.add(cell["finished_hours"], runs, lot.quantity / recipe.rate)
        own.released.add(arrives, runs, -lot.waiting)
        own.released.add(self.periods[:1] - 1 + item.lead_time, runs, lot.waiting)
