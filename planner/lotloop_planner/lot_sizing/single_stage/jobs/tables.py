"""A `Problem` as the annealer's tables."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lotloop_planner.compiled.random_numbers import seeded
from lotloop_planner.compiled.records import Table, as_record, fill, record, scratch, table, table_of
from lotloop_planner.compiled.statistics import MoveCount
from lotloop_planner.lot_sizing.single_stage.jobs import state
from lotloop_planner.lot_sizing.single_stage.jobs.moves import KINDS
from lotloop_planner.lot_sizing.single_stage.jobs.parameters import JobParameters
from lotloop_planner.lot_sizing.single_stage.jobs.state import COST, TAIL, TARGET, Context, Job, State
from lotloop_planner.model.buckets import Calendar
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.stock_point import StockPoint


class NewJob(NamedTuple):
    """The fields of a `Job` that moves decide."""

    item: int
    quantity: float
    need: int
    due: int
    fresh: bool = False


class Tables:
    """All that does not change while the search runs."""

    def __init__(self, problem: Problem, parameters: JobParameters) -> None:
        self.problem, self.parameters, self._parameters = problem, parameters, as_record(parameters)
        self.index = {name: number for number, name in enumerate(problem.stock_points)}
        self.calendars = [Calendar(problem, machine) for machine in problem.machines.values()]
        machines, items, periods = len(problem.machines), len(problem.stock_points), problem.periods
        self.machines = table(state.Machine, machines)
        self.buckets = table(state.Bucket, machines, 1 + max(len(calendar.buckets) for calendar in self.calendars))
        self.deadlines = table(int, machines, periods + 1)
        self.recipes = table(state.Recipe, machines, items)
        self.changeovers = table(state.Changeover, machines, items + 1, items)
        self.items = table(state.Item, items)
        self.cells = table(state.Cell, items, periods + 1)
        self.heads = [self._add_machine(m, machine) for m, machine in enumerate(problem.machines.values())]
        for index, item in enumerate(problem.stock_points.values()):
            self._add_item(index, item)

    def _add_machine(self, m: int, machine: Machine) -> int:
        """Gives the item that the machine starts with."""
        calendar, lot = self.calendars[m], machine.lot
        count, edges, rows = len(calendar.buckets), calendar.edges, self.buckets[m, :]
        rows["start"] = rows["end"] = edges[-1]
        rows["period"] = self.problem.periods + 1
        rows["start"][:count], rows["end"][:count] = edges[:-1], edges[1:]
        rows["period"][:count] = [bucket.period for bucket in calendar.buckets]
        rows["slots"][:count] = [b.slots for b in calendar.buckets]
        self.deadlines[m] = np.searchsorted(rows["period"][:count], np.arange(self.problem.periods + 1), "right") - 1

        barred = calendar.buckets[0].barred if count else frozenset()
        for name, r in machine.makes.items():
            row, (least, most) = self.recipes[m, self.index[name]], r.lot_range
            fill(row, can=count > 0, barred=name in barred, ruled=r.has_lot_rules, rate=r.rate, unit_cost=r.unit_cost)
            fill(row, least=least, most=most, batch=r.batch_size)
        made = [self.index[name] for name in machine.makes]
        pairs = np.asarray(self.changeovers)[m].view(np.float64).reshape(len(self.index) + 1, len(self.index), 2)
        pairs[np.ix_([*made, len(self.index)], made)] = machine.changeovers.table
        to_go, setup = 0.0, machine.setup
        if setup:
            recipe = machine.makes[setup]
            to_go = max(0.0, recipe.min_lot - lot.quantity, (recipe.min_run_hours - lot.hours) * recipe.rate)
        loses = machine.idle == "lose_setup"
        fill(
            self.machines[m],
            buckets=count,
            loses_setup=loses,
            is_sequence_dependent=machine.changeovers.depend_on_order,
        )
        fill(
            self.machines[m],
            closed=lot.stage == "closed",
            under_way=lot.stage == "under_way",
            last_period=lot.last_period,
        )
        fill(self.machines[m], lot_quantity=lot.quantity, lot_waiting=lot.waiting, least_to_go=to_go)
        return self.index[setup] if setup else len(self.index)

    def _add_item(self, index: int, item: StockPoint) -> None:
        problem, cells, lead_time = self.problem, self.cells[index, :], item.lead_time
        flexible = item.demand.may_be_short or item.safety_stock or item.change_cost or problem.best_effort
        flexible = flexible or problem.storage_capacity is not None
        target = -math.inf if item.target_stock is None else item.target_stock
        row = self.items[index]
        fill(
            row,
            whole_lots=item.availability == "lot",
            hard=not item.demand.may_be_short,
            flexible=bool(flexible),
            lead_time=lead_time,
        )
        fill(row, loses_sales=item.demand.loses_sales, lost_cost=item.demand.lost_sale_cost or 0.0)
        row["target"] = target
        for number, line in enumerate(item.terminal_value.lines if item.terminal_value else ()):
            row["terminal_levels"][number], row["terminal_slopes"][number] = line
            row["terminal_lines"] += 1
        cells[0]["stock"], cells[0]["waiting"], cells[0]["backlog"] = item.stock, item.waiting, item.demand.backlog
        cells = cells[1:]
        cells["demand"], cells["made"] = item.demand.quantities, item.booked.arrives
        cells["held"] = cells["made"] - item.booked.released
        cells["backlog_cost"], cells["safety_cost"] = item.demand.backlog_cost or 0.0, item.safety_cost
        cells["safety"] = item.safety_stock or 0.0
        if problem.average_holding:
            cells["holding"][:-1], cells["arrival_cost"] = item.holding_cost[1:], np.array(item.holding_cost) / 2
        else:
            cells["holding"] = item.holding_cost
        cells["previous"] = -1.0
        if item.change_cost:
            compared = cells["previous"][lead_time : lead_time + len(item.previous)]
            compared[:] = item.previous[: len(compared)]
            row["change_cost"] = item.change_cost

    def state_with(self, sequences: Sequence[Sequence[NewJob]], seed: int, periods: range) -> State:
        """A state with these lists, not yet timed. Moves start from the jobs that are due in these periods."""
        jobs = self._linked(sequences)
        sentinels = 2 * len(sequences)
        in_focus = (jobs["alive"] == 0) | ((jobs["due"] >= periods[0]) & (jobs["due"] <= periods[-1]))
        return State(
            context=self._context(periods),
            parameters=self._parameters,
            generator=seeded(seed),
            counts=table(MoveCount, len(KINDS)),
            jobs=jobs,
            machines=self.machines,
            buckets=self.buckets,
            deadlines=self.deadlines,
            recipes=self.recipes,
            changeovers=self.changeovers,
            items=self.items.copy(),
            cells=self.cells.copy(),
            store=table(float, self.problem.periods + 1, 2),
            journal=scratch(Job, len(jobs)),
            touched=table(int, len(self.items)),
            focus=table_of(int, sentinels + np.flatnonzero(in_focus[sentinels:])),
        )

    def _linked(self, sequences: Sequence[Sequence[NewJob]]) -> Table[Job]:
        """With room for a third more."""
        work = [job for sequence in sequences for job in sequence]
        first = 2 * len(sequences)
        jobs = table(Job, first + len(work) + len(work) // 3 + 8)
        fill(jobs[first : first + len(work)], **dict(zip(NewJob._fields, zip(*work))))
        jobs["alive"][: first + len(work)] = True
        for m, (sequence, calendar) in enumerate(zip(sequences, self.calendars)):
            chain = [2 * m, *range(first, first + len(sequence)), 2 * m + 1]
            first += len(sequence)
            jobs["machine"][chain] = m
            jobs["prev"][chain] = [-1, *chain[:-1]]
            jobs["next"][chain] = [*chain[1:], -1]
            fill(jobs[2 * m], item=self.heads[m], due=self.problem.periods, setup_bucket=-1)
            fill(jobs[2 * m + 1], item=TAIL, latest=calendar.edges[-1], latest_bucket=max(0, len(calendar.buckets) - 1))
        return jobs

    def _context(self, periods: range) -> Context:
        problem, rule = self.problem, self.problem.rule
        context = record(
            Context,
            periods=problem.periods,
            whole_buckets=rule.whole_periods,
            one_item=rule.one_item,
            overlap=problem.overlap_setups and not rule.whole_periods,
            storage=-1.0 if problem.storage_capacity is None else problem.storage_capacity,
            first_period=periods[0],
            last_period=periods[-1],
            best=math.inf,
            stamp=1,
        )
        context["score"][TARGET] = np.maximum(self.items["target"], 0).sum()  # the cells open empty
        if problem.average_holding:
            context["score"][COST] = sum(
                i.holding_cost[0] * (i.stock + i.waiting) for i in problem.stock_points.values()
            )
        return context


def lists(jobs: Table[Job], machines: int) -> list[Table[Job]]:
    """Each machine's jobs in order, from its head."""
    following, ordered = jobs["next"].tolist(), []
    for m in range(machines):
        chain = [2 * m]
        while following[chain[-1]] != 2 * m + 1:
            chain.append(following[chain[-1]])
        ordered.append(jobs[np.array(chain)])
    return ordered
