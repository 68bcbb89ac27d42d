"""A machine's part of the LP and of the annealer's tables. `limits.py` gives the variables their limits."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from lotloop_planner.engines.search.compiling import Table, fill
from lotloop_planner.engines.search.setups import state
from lotloop_planner.engines.search.setups.programme import Flow, Numbers, Programme
from lotloop_planner.engines.search.setups.spans import spans_of
from lotloop_planner.engines.search.setups.state import IDLE, NONE
from lotloop_planner.engines.search.setups.stocks import Goods
from lotloop_planner.model.features import gains_by_running_slowly
from lotloop_planner.model.lots import is_finished
from lotloop_planner.model.problem import TICK, Machine, Problem, Recipe


class Line:
    """Its tables count spans, recipes and cells from its own first ones."""

    def __init__(self, programme: Programme, problem: Problem, machine: Machine, goods: dict[str, Goods]) -> None:
        self.programme, self.problem, self.machine, self.goods = programme, problem, machine, goods
        self.times, self.due = spans_of(problem, machine), problem.due_outages(machine)
        self.codes = {name: code for code, name in enumerate(machine.makes)}
        self.row = np.zeros(1, state.MACHINE)[0]
        self.spans: Table = np.zeros(len(self.times), state.SPAN)
        self.recipes: Table = np.zeros(len(self.codes), state.RECIPE)
        self.cells: Table = np.zeros((len(self.times), len(self.codes)), state.CELL)
        self.cells.view(np.int32)[:] = NONE
        self.outages: Table = np.zeros(len(self.due), state.OUTAGE)
        self.changeovers = self._changeovers()
        self._describe()
        self._add_spans()
        self._add_hours()
        for name in machine.makes:
            self._add_recipe(name)

    def _changeovers(self) -> Table:
        given = self.machine.changeovers
        rows = [given.table[-1], *given.table[:-1]] if given.depend_on_order else [list(given.setups.values())]
        return np.array(rows, float).reshape(-1, 2).view(state.CHANGEOVER).ravel()

    def _describe(self) -> None:
        problem, machine, rule = self.problem, self.machine, self.problem.rule
        has_whole_lots = any(problem.items[name].availability == "lot" for name in machine.makes)
        spans_setups = (problem.overlap_setups or rule.whole_periods) and self.changeovers["hours"].any()
        fill(self.row, recipes=len(self.codes), by_order=machine.changeovers.depend_on_order)
        fill(self.row, keeps_setup=machine.idle == "keep_setup", loses_setup=machine.idle == "lose_setup")
        fill(
            self.row,
            has_leads=bool(self.due or spans_setups),
            has_markers=machine.idle == "lose_setup" or has_whole_lots,
        )
        fill(self.row, setup=self.codes.get(machine.setup or "", IDLE), lot_column=NONE)
        self.row["hours"] = sum(span.hours for span in self.times if span.bucket.working)

    def _add_spans(self) -> None:
        rule, spans = self.problem.rule, self.spans
        may_span = self.problem.overlap_setups or rule.whole_periods
        buckets = [span.bucket for span in self.times]
        first = {bucket: number for number, bucket in reversed(list(enumerate(buckets)))}
        last = {bucket: number for number, bucket in enumerate(buckets)}
        numbers = np.arange(len(buckets))
        fill(
            spans,
            period=[b.period for b in buckets],
            working=[b.working for b in buckets],
            slots=[b.slots for b in buckets],
        )
        fill(spans, first_of_bucket=[first[b] for b in buckets], last_of_bucket=[last[b] for b in buckets])
        fill(spans, hours=[span.hours for span in self.times], first_cell=numbers * len(self.codes))
        spans["resets"] = (spans["first_of_bucket"] == numbers) & np.array([b.resets for b in buckets], bool)
        spans["closes"] = (spans["last_of_bucket"] == numbers) & (spans["working"] != 0) & rule.resets
        spans["is_last"][np.flatnonzero(spans["working"])[-1:]] = True
        spans["earliest_setup"] = 0 if may_span else spans["first_of_bucket"]
        self.cells["barred"] = False
        for number, bucket in enumerate(buckets):
            self.cells["barred"][number, [self.codes[name] for name in bucket.barred]] = True
        for row, outage in zip(self.outages, self.due):
            inside = [
                n for n, t in enumerate(self.times) if outage.earliest + TICK < t.end and t.start < outage.latest - TICK
            ]
            fill(row, hours=outage.hours, first_span=min(inside, default=0), last_span=max(inside, default=0))

    def _add_hours(self) -> None:
        programme, spans = self.programme, self.spans
        self.periods = np.minimum(spans["period"], self.problem.periods).astype(int)
        unit = self.row["hours"] / max(1, spans["working"].sum()) or 1.0
        spans["load"], spans["lead"], spans["running"] = programme.rules(len(spans), unit), NONE, NONE
        if self.row["has_leads"]:
            leads = spans["lead"][:-1] = programme.columns(self.periods[:-1], NONE, unit)
            programme.add(spans["load"][:-1], leads)
            programme.add(spans["load"][1:], leads, -1.0)
        if self.problem.rule.whole_periods:
            firsts, bucket = np.unique(spans["first_of_bucket"], return_inverse=True)
            hours = np.bincount(bucket, spans["hours"])
            running = programme.rules(len(firsts), unit, 0.0, hours)
            programme.in_steps(running, hours, NONE, self.periods[firsts])
            spans["running"] = running[bucket]

    def _add_recipe(self, name: str) -> None:
        problem, programme, machine, spans = self.problem, self.programme, self.machine, self.spans
        item, recipe, own, code = problem.items[name], machine.makes[name], self.goods[name], self.codes[name]
        cells, made, index = self.cells[:, code], Flow(np.zeros(problem.periods)), self.periods - 1
        self.modes = {"run": 1.0}  # of each kind of column, the quantity that a unit of it makes
        if gains_by_running_slowly(problem, machine, name):
            self.modes["slow"] = recipe.min_rate / recipe.rate
        for mode, share in self.modes.items():
            columns = cells[mode] = programme.columns(self.periods, own.number, own.unit)
            for rows in (spans["load"], spans["running"])[: 1 + problem.rule.whole_periods]:
                programme.add(rows, columns, 1 / recipe.rate)
            for flow in (made, own.made):
                flow.add(index, columns, share)
            for flow in (own.arrives, own.released):
                flow.add(index + item.lead_time, columns, share)
            for component, units in problem.draws(machine, name).items():
                self.goods[component].consumed.add(index, columns, share * units)
        programme.charge(made, recipe.unit_cost)

        row = self.recipes[code]
        fill(row, item=own.number, whole_lots=item.availability == "lot", rate=recipe.rate)
        is_ruled = recipe.has_lot_rules or item.availability != "immediate"
        repeats = recipe.max_lot < math.inf or item.availability == "lot" or machine.idle != "keep_setup" or self.due
        row["may_repeat"] = 0.5 if repeats else 0.1 * machine.changeovers.depend_on_order
        if is_ruled:
            self._add_lots(name)
        if name == machine.setup:
            self._add_first_lot(name, is_ruled)

    def _sized(self, name: str) -> Recipe:
        """At a fixed rate, the least hours are a least quantity. Otherwise they have a row of their own."""
        recipe = self.machine.makes[name]
        return replace(recipe, min_run_hours=0.0) if "slow" in self.modes else recipe

    def _add_lots(self, name: str) -> None:
        programme, item, recipe, own = (
            self.programme,
            self.problem.items[name],
            self.machine.makes[name],
            self.goods[name],
        )
        cells, count = self.cells[:, self.codes[name]], len(self.spans)
        possible = self.machine.lot.quantity + recipe.rate * self.row["hours"]
        possible += recipe.batch_size - possible % recipe.batch_size if recipe.batch_size else 0.0
        least, most = self._sized(name).lot_range
        row = self.recipes[self.codes[name]]
        fill(row, least=least, most=min(most, possible), max_lot=min(recipe.max_lot, possible))
        # A lot's last run releases it. Were that sooner than the LP thinks, customers might take what it holds back.
        is_held_back = item.gains_by_losing_sales or any(name in i.components for i in self.problem.items.values())
        if item.availability == "lot" and (any(item.demand) or item.backlog) and is_held_back:
            row["last_run"] = 1e-4 * own.unit
        finished = cells["finished"] = programme.rules(count, own.unit)
        if recipe.batch_size:
            programme.in_steps(finished, recipe.batch_size, own.number, self.periods)
        if "slow" in self.modes:
            cells["finished_hours"], row["least_hours"] = (
                programme.rules(count, own.unit / recipe.rate),
                recipe.min_run_hours,
            )
        for (mode, share), prefix in zip(self.modes.items(), ("", "slow_")):
            carry = cells[f"{prefix}carry"] = programme.columns(self.periods, own.number, own.unit)
            uncarried = cells[f"{prefix}uncarried"] = programme.rules(count, own.unit)
            sums = [
                (uncarried, 1.0),
                (finished, share),
                *[(cells["finished_hours"], 1 / recipe.rate)] * ("slow" in self.modes),
            ]
            for rows, weight in sums:
                programme.add(rows, cells[mode], weight)
                programme.add(rows, carry, -weight)
                if rows is not uncarried:
                    programme.add(rows[1:], carry[:-1], weight)
            if item.availability != "immediate":
                self._hold_back(name, carry, share)
        if "slow" in self.modes and recipe.max_lot < math.inf:
            self._limit_open_lot(cells, own.unit, recipe.max_lot)
        if item.availability != "immediate":
            released = cells["released"] = programme.columns(self.periods, own.number, own.unit)
            self._hold_back(name, released, -1.0)
        if item.availability == "batch":
            programme.in_steps(released, recipe.batch_size, own.number, self.periods)
            # A batch that is finished may not wait, so a hair less than one is the most that does.
            programme.add(self._limit_open_lot(cells, own.unit, recipe.batch_size * (1 - 1e-5)), released, -1.0)

    def _limit_open_lot(self, cells: Table, unit: float, most: float) -> Numbers:
        rows = self.programme.rules(len(cells), unit, 0.0, most)
        for share, field in zip(self.modes.values(), ("carry", "slow_carry")):
            self.programme.add(rows, cells[field], share)
        return rows

    def _hold_back(self, name: str, columns: Numbers, weight: float) -> None:
        """What waits at a span's end is missing from the releases of its period, and added to the next span's."""
        released, index = self.goods[name].released, self.periods - 1 + self.problem.items[name].lead_time
        released.add(index, columns, -weight)
        released.add(index[1:], columns[:-1], weight)

    def _add_first_lot(self, name: str, is_ruled: bool) -> None:
        problem, programme, lot, recipe = self.problem, self.programme, self.machine.lot, self.machine.makes[name]
        item, own, working = problem.items[name], self.goods[name], [t.bucket for t in self.times if t.bucket.working]
        may_run = lot.stage != "closed" and bool(working) and not working[0].resets
        may_close = item.availability == "lot" and not recipe.fault(lot.quantity, lot.hours)
        is_optional = may_run and is_ruled and (lot.stage == "ready" or may_close)
        fill(self.row, best_lot_runs=may_run, lot_is_optional=is_optional)
        arrives = np.array([lot.last_period - 1 + item.lead_time])
        if lot.waiting and arrives[0] < problem.periods and (self.times or is_finished(problem, name, True)):
            own.released.constants[arrives] += lot.waiting  # unless it runs on
        if not (may_run and is_ruled):
            return
        to_go = 0.0 if "slow" in self.modes else (recipe.min_run_hours - lot.hours) * recipe.rate
        least = replace(recipe, min_lot=max(recipe.min_lot, lot.quantity + to_go), min_run_hours=0.0).lot_range[0]
        fill(self.row, lot_quantity=lot.quantity, lot_released=lot.quantity - lot.waiting, lot_least=least)
        self.row["lot_hours"] = lot.hours - lot.quantity / recipe.rate
        runs, cell = programme.columns(self.periods[:1], own.number, 1.0), self.cells[:1, self.codes[name]]
        self.row["lot_column"] = runs[0]
        programme.add(cell["finished"], runs, lot.quantity)
        if "slow" in self.modes:
            programme.add(cell["finished_hours"], runs, lot.quantity / recipe.rate)
        own.released.add(arrives, runs, -lot.waiting)
        own.released.add(self.periods[:1] - 1 + item.lead_time, runs, lot.waiting)
