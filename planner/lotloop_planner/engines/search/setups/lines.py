"""A machine's part of the LP and of the annealer's tables. `limits.py` gives the variables their limits."""

from __future__ import annotations

import math

import numpy as np

from lotloop_planner.engines.search.compiling import Table, fill
from lotloop_planner.engines.search.setups import state
from lotloop_planner.engines.search.setups.lots import Lots
from lotloop_planner.engines.search.setups.programme import Flow, Numbers, Programme
from lotloop_planner.engines.search.setups.spans import spans_of
from lotloop_planner.engines.search.setups.state import IDLE, NONE
from lotloop_planner.engines.search.setups.stocks import Goods
from lotloop_planner.model.features import gains_by_running_slowly
from lotloop_planner.model.problem import TICK, Machine, Problem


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
        self.runs_first: list[tuple[int, int]] = []  # spans whose overtime needs a full run, each with that rule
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
        self.row["hours"] = sum(span.hours + span.overtime for span in self.times if span.bucket.working)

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
        fill(spans, load=programme.rules(len(spans), unit), lead=NONE, running=NONE, stretch=NONE, unmatched=NONE)
        if self.row["has_leads"]:
            leads = spans["lead"][:-1] = programme.columns(self.periods[:-1], NONE, unit)
            programme.add(spans["load"][:-1], leads)
            programme.add(spans["load"][1:], leads, -1.0)
        if self.problem.rule.whole_periods:
            firsts, bucket = np.unique(spans["first_of_bucket"], return_inverse=True)
            hours = np.bincount(bucket, spans["hours"])
            running = programme.rules(len(firsts), unit, 0.0, hours)
            programme.in_steps(running, np.where(hours, hours, 1.0), NONE, self.periods[firsts])
            spans["running"] = running[bucket]
        if len(stretched := np.flatnonzero([span.overtime for span in self.times])):
            self._add_overtime(stretched, unit)

    def _add_overtime(self, stretched: Numbers, unit: float) -> None:
        programme, spans = self.programme, self.spans
        spans["overtime"] = [span.overtime for span in self.times]
        worked = spans["stretch"][stretched] = programme.columns(self.periods[stretched], NONE, unit)
        programme.add(spans["load"][stretched], worked, -1.0)
        programme.cost(worked, self.machine.overtime_cost)
        if self.problem.rule.whole_periods:  # it goes only to a run that has filled the rest of its bucket
            programme.add(spans["running"][stretched], worked, -1.0)
            self.runs_first = [(n, row) for n in stretched.tolist() for row in self._after_a_full_run(n, unit)]
        if self.due:
            off = stretched + 1
            taken = spans["stretch"][off] = programme.columns(self.periods[off], NONE, unit)
            spans["unmatched"][off], spans["overtime"][off] = (
                programme.rules(len(off), unit),
                spans["overtime"][stretched],
            )
            for rows, columns, weight in (("load", taken, 1.0), ("unmatched", taken, 1.0), ("unmatched", worked, -1.0)):
                programme.add(spans[rows][off], columns, weight)

    def _after_a_full_run(self, number: int, unit: float) -> Numbers:
        """A row of a bucket's running hours, less so much of its overtime that only a full run allows any."""
        span, row = self.times[number], self.programme.rules(1, unit, 0.0, self.row["hours"])
        self.programme.add(row, self.spans["stretch"][[number]], -1 - span.bucket.hours / span.overtime)
        return row

    def _add_recipe(self, name: str) -> None:
        problem, programme, machine, spans = self.problem, self.programme, self.machine, self.spans
        item, recipe, own, code = problem.items[name], machine.makes[name], self.goods[name], self.codes[name]
        cells, made, index = self.cells[:, code], Flow(np.zeros(problem.periods)), self.periods - 1
        modes = {"run": 1.0}  # of each kind of column, the quantity that a unit of it makes
        if gains_by_running_slowly(problem, machine, name):
            modes["slow"] = recipe.min_rate / recipe.rate
        for mode, share in modes.items():
            columns = cells[mode] = programme.columns(self.periods, own.number, own.unit)
            for rows in (spans["load"], spans["running"])[: 1 + problem.rule.whole_periods]:
                programme.add(rows, columns, 1 / recipe.rate)
            for number, rule in self.runs_first:
                inside = columns[spans["first_of_bucket"] == spans["first_of_bucket"][number]]
                programme.add(np.full(len(inside), rule), inside, 1 / recipe.rate)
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
        lots = Lots(programme, problem, machine, name, own, modes, self.spans, cells, row, self.row)
        if is_ruled:
            lots.add_rules()
        if name == machine.setup:
            lots.add_first(is_ruled)
