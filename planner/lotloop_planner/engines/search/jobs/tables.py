"""A `Problem` as the annealer's tables."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lotloop_planner.engines.search.compiling import Table, as_record, fill
from lotloop_planner.engines.search.dice import seeded
from lotloop_planner.engines.search.jobs import state as tables
from lotloop_planner.engines.search.jobs.moves import KINDS
from lotloop_planner.engines.search.jobs.parameters import JobParameters
from lotloop_planner.engines.search.jobs.state import COST, TAIL, TARGET, State
from lotloop_planner.engines.search.statistics import no_counts
from lotloop_planner.model.buckets import Calendar
from lotloop_planner.model.problem import Item, Machine, Problem


class Job(NamedTuple):
    item: int
    quantity: float
    need: int
    due: int
    fresh: bool = False


class Tables:
    """All that does not change while the search runs."""

    def __init__(self, problem: Problem, parameters: JobParameters) -> None:
        self.problem, self.parameters, self._tuning = problem, parameters, as_record(parameters)
        self.index = {name: number for number, name in enumerate(problem.items)}
        self.calendars = [Calendar(problem, machine) for machine in problem.machines.values()]
        machines, items, periods = len(problem.machines), len(problem.items), problem.periods
        self.machines = np.zeros(machines, tables.MACHINE)
        self.buckets = np.zeros((machines, 1 + max(len(c.buckets) for c in self.calendars)), tables.BUCKET)
        self.deadlines = np.zeros((machines, periods + 1), np.int32)
        self.recipes = np.zeros((machines, items), tables.RECIPE)
        self.changeovers = np.zeros((machines, items + 1, items), tables.CHANGEOVER)
        self.items = np.zeros(items, tables.ITEM)
        self.cells = np.zeros((items, periods + 1), tables.CELL)
        self.heads = [self._add_machine(m, machine) for m, machine in enumerate(problem.machines.values())]
        for index, item in enumerate(problem.items.values()):
            self._add_item(index, item)

    def _add_machine(self, m: int, machine: Machine) -> int:
        """Gives the item that the machine starts with."""
        calendar, lot = self.calendars[m], machine.lot
        count, edges, rows = len(calendar.buckets), calendar.edges, self.buckets[m]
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
        table = self.changeovers[m].view(np.float64).reshape(len(self.index) + 1, len(self.index), 2)
        table[np.ix_([*made, len(self.index)], made)] = machine.changeovers.table

        to_go, setup = 0.0, machine.setup
        if setup:
            recipe = machine.makes[setup]
            to_go = max(0.0, recipe.min_lot - lot.quantity, (recipe.min_run_hours - lot.hours) * recipe.rate)
        loses = machine.idle == "lose_setup"
        row = self.machines[m]
        fill(row, buckets=count, loses_setup=loses, by_order=machine.changeovers.depend_on_order)
        fill(row, closed=lot.stage == "closed", under_way=lot.stage == "under_way", last_period=lot.last_period)
        fill(row, lot_quantity=lot.quantity, lot_waiting=lot.waiting, least_to_go=to_go)
        return self.index[setup] if setup else len(self.index)

    def _add_item(self, index: int, item: Item) -> None:
        problem, cells, lead = self.problem, self.cells[index], item.lead_time
        flexible = item.may_be_short or item.safety_stock or item.change_cost or problem.best_effort
        flexible = flexible or problem.storage_capacity is not None
        target = -math.inf if item.target_stock is None else item.target_stock
        row = self.items[index]
        fill(row, whole_lots=item.availability == "lot", hard=not item.may_be_short, flexible=bool(flexible), lead=lead)
        fill(row, loses_sales=item.lost_sale_cost is not None, lost_cost=item.lost_sale_cost or 0.0)
        row["target"] = target
        for number, line in enumerate(item.closing.lines if item.closing else ()):
            row["closing_levels"][number], row["closing_slopes"][number] = line
            row["closing_lines"] += 1
        cells[0]["stock"], cells[0]["waiting"], cells[0]["backlog"] = item.stock, item.waiting, item.backlog
        cells = cells[1:]
        cells["demand"], cells["made"] = item.demand, item.booked.arrives
        cells["held"] = cells["made"] - item.booked.released
        cells["backlog_cost"], cells["safety_cost"] = item.backlog_cost or 0.0, item.safety_cost
        cells["safety"] = item.safety_stock or 0.0
        if problem.average_holding:
            cells["holding"][:-1], cells["arrival_cost"] = item.holding_cost[1:], np.array(item.holding_cost) / 2
        else:
            cells["holding"] = item.holding_cost
        cells["previous"] = -1.0
        if item.change_cost:
            compared = cells["previous"][lead : lead + len(item.previous)]
            compared[:] = item.previous[: len(compared)]
            cells["change_cost"][lead : lead + len(compared)] = item.change_cost[: len(compared)]

    def state(self, sequences: Sequence[Sequence[Job]], seed: int, periods: range) -> State:
        """A state with these lists, not yet timed. Moves start from the jobs that are due in these periods."""
        problem, work = self.problem, [job for sequence in sequences for job in sequence]
        sentinels = 2 * len(sequences)
        jobs = np.zeros(sentinels + len(work) + len(work) // 3 + 8, tables.JOB)
        live = jobs[sentinels : sentinels + len(work)]
        for field, column in zip(Job._fields, zip(*work)):
            live[field] = column
        jobs["alive"][: sentinels + len(work)] = 1
        first = sentinels
        for m, sequence in enumerate(sequences):
            chain = [2 * m, *range(first, first + len(sequence)), 2 * m + 1]
            first += len(sequence)
            jobs["machine"][chain], jobs["prev"][chain], jobs["next"][chain] = m, [-1, *chain[:-1]], [*chain[1:], -1]
            head, tail = jobs[2 * m], jobs[2 * m + 1]
            head["item"], head["due"], head["setup_bucket"] = self.heads[m], problem.periods, -1
            tail["item"], tail["latest"] = TAIL, self.calendars[m].edges[-1]
            tail["latest_bucket"] = max(0, len(self.calendars[m].buckets) - 1)

        rules = np.zeros(1, tables.RULES)[0]
        rules["periods"], rules["stamp"] = problem.periods, 1
        rules["whole_buckets"], rules["one_item"] = problem.rule.whole_periods, problem.rule.one_item
        rules["overlap"] = problem.overlap_setups and not problem.rule.whole_periods
        rules["storage"] = -1.0 if problem.storage_capacity is None else problem.storage_capacity
        rules["chance"] = seeded(seed)
        rules["best"] = math.inf
        rules["score"][TARGET] = np.maximum(self.items["target"], 0).sum()  # the cells open empty
        if problem.average_holding:
            rules["score"][COST] = sum(i.holding_cost[0] * (i.stock + i.waiting) for i in problem.items.values())
        rules["first_period"], rules["last_period"] = periods[0], periods[-1]
        in_focus = (jobs["alive"] == 0) | ((jobs["due"] >= periods[0]) & (jobs["due"] <= periods[-1]))
        focus = sentinels + np.flatnonzero(in_focus[sentinels:])
        store, touched = np.zeros((problem.periods + 1, 2)), np.zeros(len(self.items), np.int32)
        fixed = (self.machines, self.buckets, self.deadlines, self.recipes, self.changeovers)
        changing = (self.items.copy(), self.cells.copy(), store, np.empty_like(jobs), touched, focus)
        return State(rules, self._tuning, no_counts(KINDS), jobs, *fixed, *changing)


def lists(jobs: Table, machines: int) -> list[Table]:
    """Each machine's jobs in order, from its head."""
    following, ordered = jobs["next"].tolist(), []
    for m in range(machines):
        chain = [2 * m]
        while following[chain[-1]] != 2 * m + 1:
            chain.append(following[chain[-1]])
        ordered.append(jobs[chain])
    return ordered
