"""A machine's part of the LP and of the annealer's tables. The schedule gives its variables their bounds."""

from __future__ import annotations

import math

import numpy as np

from lotloop_planner.compiled.records import dtype_of, fill, table_of
from lotloop_planner.lot_sizing.annealing.formulation.flow import Flow, Numbers
from lotloop_planner.lot_sizing.annealing.formulation.item_flows import ItemFlows, flows_of_process
from lotloop_planner.lot_sizing.annealing.formulation.lots import LotModel
from lotloop_planner.lot_sizing.annealing.formulation.programme import TARGET, Programme
from lotloop_planner.lot_sizing.annealing.formulation.source import Source
from lotloop_planner.lot_sizing.annealing.formulation.spans import spans_of
from lotloop_planner.lot_sizing.annealing.parameters import SetupParameters
from lotloop_planner.lot_sizing.annealing.plant import IDLE, NONE, Changeover
from lotloop_planner.model.features import gains_by_running_slowly
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import TICK


class MachineModel(Source):
    """A recipe's *code* is its place among those of its machine."""

    def __init__(
        self,
        programme: Programme,
        problem: Problem,
        machine: Machine,
        flows: dict[str, ItemFlows],
        parameters: SetupParameters,
    ) -> None:
        self.programme, self.problem, self.machine, self.flows = programme, problem, machine, flows
        self.own_flows = {name: flows_of_process(problem, flows, name) for name in machine.makes}
        self.times = spans_of(problem, machine)
        self.due = problem.due_outages(machine)
        self.codes = {name: code for code, name in enumerate(machine.makes)}
        periods = np.array([span.bucket.period for span in self.times], int)
        super().__init__(np.minimum(periods, problem.periods), len(self.codes), len(self.due))
        self.spans["period"] = periods  # an outage may run past the horizon
        self.after_full_runs: list[tuple[int, int]] = []  # spans whose overtime needs a full run, each with that row
        self._add_changeovers()
        self._describe()
        self._add_spans()
        self._add_outages()
        self._add_hours()
        for name in machine.makes:
            self._add_recipe(name, parameters)

    def _add_changeovers(self) -> None:
        given = self.machine.changeovers
        rows = [given.table[-1], *given.table[:-1]] if given.depend_on_order else [list(given.setups.values())]
        self.changeovers = table_of(Changeover, np.array(rows, float).view(dtype_of(Changeover)).ravel())

    def _describe(self) -> None:
        problem, machine = self.problem, self.machine
        has_whole_lots = any(problem.product(name).availability == "lot" for name in machine.makes)
        setups_cross = (problem.overlap_setups or problem.rule.whole_periods) and self.changeovers["hours"].any()
        fill(
            self.row,
            is_sequence_dependent=machine.changeovers.depend_on_order,
            keeps_setup=machine.idle == "keep_setup",
            loses_setup=machine.idle == "lose_setup",
            has_crossover=bool(self.due or setups_cross),
            has_whole_lots=has_whole_lots,
            has_markers=machine.idle == "lose_setup" or has_whole_lots,
            setup=self.codes[machine.setup] if machine.setup else IDLE,
            hours=sum(span.hours + span.overtime for span in self.times if span.bucket.working),
        )

    def _add_spans(self) -> None:
        rule, spans = self.problem.rule, self.spans
        first: dict[object, int] = {}
        last: dict[object, int] = {}
        for number, span in enumerate(self.times):
            first.setdefault(span.bucket, number)
            last[span.bucket] = number
            if span.bucket.barred:
                self.cells["barred"][number, [self.codes[name] for name in span.bucket.barred]] = True
        rows = [
            (t.hours, t.bucket.working, t.bucket.slots, t.bucket.resets, first[t.bucket], last[t.bucket])
            for t in self.times
        ]
        for field, column in zip(
            ("hours", "working", "slots", "resets", "first_of_bucket", "last_of_bucket"), zip(*rows)
        ):
            spans[field] = column
        numbers = np.arange(len(spans))
        spans["resets"] &= spans["first_of_bucket"] == numbers
        spans["closes"] = (spans["last_of_bucket"] == numbers) & (spans["working"] != 0) & rule.resets
        spans["is_last"][np.flatnonzero(spans["working"])[-1:]] = True
        spans["earliest_setup"] = 0 if self.problem.overlap_setups or rule.whole_periods else spans["first_of_bucket"]

    def _add_outages(self) -> None:
        for row, outage in zip(self.outages, self.due):
            inside = [
                number
                for number, span in enumerate(self.times)
                if outage.earliest + TICK < span.end and span.start < outage.latest - TICK
            ]
            fill(row, hours=outage.hours, first_span=min(inside, default=0), last_span=max(inside, default=0))

    def _add_hours(self) -> None:
        """A row for each span's load; and where a run must fill its bucket, one for the hours run."""
        programme, spans = self.programme, self.spans
        unit = self.row["hours"] / max(1, spans["working"].sum()) or 1.0
        spans["load"] = programme.constraints(len(spans), unit)
        if self.row["has_crossover"]:
            crossovers = programme.columns(self.periods[:-1], NONE, unit)
            spans["crossover"][:-1] = crossovers
            programme.add(spans["load"][:-1], crossovers)
            programme.add(spans["load"][1:], crossovers, -1.0)
        if self.problem.rule.whole_periods:
            firsts, bucket = np.unique(spans["first_of_bucket"], return_inverse=True)
            hours = np.bincount(bucket, spans["hours"])
            running = programme.constraints(len(firsts), unit, 0.0, hours)
            programme.in_steps(running, np.where(hours, hours, 1.0), NONE, self.periods[firsts])
            spans["running"] = running[bucket]
        if len(stretched := np.flatnonzero([span.overtime for span in self.times])):
            self._add_overtime(stretched, unit)

    def _add_overtime(self, stretched: Numbers, unit: float) -> None:
        programme, spans = self.programme, self.spans
        spans["overtime"] = [span.overtime for span in self.times]
        worked = programme.columns(self.periods[stretched], NONE, unit)
        spans["stretch"][stretched] = worked
        programme.add(spans["load"][stretched], worked, -1.0)
        programme.cost(worked, self.machine.overtime_cost)
        if self.problem.rule.whole_periods:  # it goes only to a run that has filled the rest of its bucket
            programme.add(spans["running"][stretched], worked, -1.0)
            self.after_full_runs = [(number, self._after_a_full_run(number, unit)) for number in stretched.tolist()]
        if self.due:  # it comes out of the hours off, which an outage may need
            off = stretched + 1
            taken = programme.columns(self.periods[off], NONE, unit)
            spans["stretch"][off] = taken
            spans["unmatched"][off] = programme.constraints(len(off), unit)
            spans["overtime"][off] = spans["overtime"][stretched]
            programme.add(spans["load"][off], taken)
            programme.add(spans["unmatched"][off], taken)
            programme.add(spans["unmatched"][off], worked, -1.0)

    def _after_a_full_run(self, number: int, unit: float) -> int:
        """A row of a bucket's running hours, less so much of its overtime that only a full run allows any."""
        span = self.times[number]
        row = self.programme.constraints(1, unit, 0.0, self.row["hours"])
        self.programme.add(row, self.spans["stretch"][[number]], -1 - span.bucket.hours / span.overtime)
        return int(row[0])

    def _add_recipe(self, name: str, parameters: SetupParameters) -> None:
        problem, machine = self.problem, self.machine
        item, recipe, code = problem.product(name), machine.makes[name], self.codes[name]
        modes = {"run": 1.0}  # of each kind of column, the quantity that a unit of it makes
        if gains_by_running_slowly(problem, machine, name):
            modes["slow"] = recipe.min_rate / recipe.rate
        made = Flow.opening(problem.periods)
        for mode, share in modes.items():
            columns = self._add_runs(name, share)
            self.cells[mode][:, code] = columns
            made.add(self.periods - 1, columns, share)
        self.programme.charge(made, recipe.unit_cost)
        for lot in (lot for lot in machine.firm if lot.item == name):
            at_least = self.programme.rows(1, self.own_flows[name].unit, [lot.quantity], [-TARGET, 0.0])
            for period in lot.periods:
                self.programme.define(at_least, made, period - 1)

        row = self.recipes[code]
        fill(row, item=self.own_flows[name].number, whole_lots=item.availability == "lot", rate=recipe.rate)
        if recipe.max_lot < math.inf or item.availability == "lot" or machine.idle != "keep_setup" or self.due:
            row["may_repeat"] = parameters.repeat_for_rules
        elif machine.changeovers.depend_on_order:
            row["may_repeat"] = parameters.repeat_for_order
        lots = LotModel(self.programme, problem, machine, name, self.flows, modes, self, code)
        if lots.is_needed:
            lots.add_rules()
        if name == machine.setup:
            lots.add_first_lot()

    def _add_runs(self, name: str, share: float) -> Numbers:
        """A column for each span, with the hours that it takes, what it yields and what it draws."""
        problem, programme, spans, flows = self.problem, self.programme, self.spans, self.own_flows[name]
        hours = 1 / self.machine.makes[name].rate
        columns = programme.columns(self.periods, flows.number, flows.unit)
        programme.add(spans["load"], columns, hours)
        if problem.rule.whole_periods:
            programme.add(spans["running"], columns, hours)
        for number, row in self.after_full_runs:
            inside = columns[spans["first_of_bucket"] == spans["first_of_bucket"][number]]
            programme.add(np.full(len(inside), row), inside, hours)
        made_in = self.periods - 1
        draws, yields = problem.postings(self.machine, name)
        for output, units in yields.items():
            arrives_in = made_in + problem.stock_points[output].lead_time
            self.flows[output].made.add(made_in, columns, share * units)
            self.flows[output].arrives.add(arrives_in, columns, share * units)
            self.flows[output].released.add(arrives_in, columns, share * units)
        for component, units in draws.items():
            self.flows[component].consumed.add(made_in, columns, share * units)
        return columns
