"""The exact model of a plant that works only in batches of a fixed time, after Kondili, Pantelides and Sargent (1993).

Time is cut into steps that divide every duration. A batch or a setup may begin at each, and stocks hold at each.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from lotloop_planner.lot_sizing.mip.builder import RESIDUE, Builder, Expression, Place, times, total, value
from lotloop_planner.lot_sizing.mip.engine import branch_and_cut, with_least_misses
from lotloop_planner.lot_sizing.mip.highs import Matrix, Outcome
from lotloop_planner.lot_sizing.mip.line import Output
from lotloop_planner.lot_sizing.mip.stock import add_stocks
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.plan import Draft, Kind, Operation
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.stock_point import StockPoint
from lotloop_planner.strategy.budget import Budget, OutOfTime


class Task(NamedTuple):
    """A batch or a setup that may be done from one step to another."""

    kind: Kind
    process: str
    first: int
    end: int
    is_done: Expression
    size: Expression = 0


def solve(problem: Problem, step: float, budget: Budget) -> Draft:
    """Return the best plan on a grid of this step. With one period, no plan off the grid is better."""
    try:
        model = GridModel(problem, step, budget.share(0.8))
        matrix = Matrix(model.build, budget.seed)
    except OutOfTime:
        return Draft()
    least = with_least_misses(matrix, model.stocks.misses, budget, None)
    if isinstance(least, Outcome):
        return Draft()
    values, misses_are_least = least
    matrix.minimise(matrix.cost)
    outcome = branch_and_cut(matrix, budget, values)
    if outcome.values is None or not matrix.load(outcome.values):
        return Draft()
    has_a_bound = misses_are_least and problem.periods == 1 and outcome.bound > -math.inf
    operations = tuple(op for machine in problem.machines.values() for op in model.operations(machine))
    return Draft(operations, model.stocks.purchases(), outcome.bound if has_a_bound else None, method="time_grid")


class GridModel:
    def __init__(self, problem: Problem, step: float, budget: Budget) -> None:
        self.problem, self.step, self.build = problem, step, Builder(budget)
        self.edges = [self._steps(hour) for hour in problem.starts]
        self.period_of = [index for index in range(problem.periods) for _ in range(*self.edges[index : index + 2])]
        self.tasks = {name: self._add_machine(machine) for name, machine in problem.machines.items()}
        outputs = [self._output(machine, name) for machine in problem.machines.values() for name in machine.makes]
        self.stocks = add_stocks(self.build, problem, outputs)
        for name in problem.timed_items:
            self._add_levels(problem.stock_points[name])

    def _steps(self, hours: float) -> int:
        return round(hours / self.step)

    def _starts(self, machine: Machine, steps: int, within_a_period: bool) -> Iterator[int]:
        """Yield the steps from which the machine works for so many without a break."""
        closes = [edge + self._steps(hours) for edge, hours in zip(self.edges, machine.capacity)]
        works = [step < closes[period] for step, period in enumerate(self.period_of)]
        for first in range(self._steps(machine.free_from), len(works) - max(1, steps) + 1):
            last = first + max(1, steps) - 1
            if all(works[first : last + 1]) and not (within_a_period and self.period_of[first] != self.period_of[last]):
                yield first

    def _add_machine(self, machine: Machine) -> list[Task]:
        """Add the machine's batches and setups, of which it does one at a time."""
        tasks = [task for process in machine.makes for task in self._add_batches(machine, process)]
        if any(map(any, machine.changeovers.setups.values())):
            tasks += self._add_setups(machine, tasks)
        at_work = defaultdict[int, list[Expression]](list)
        for task in tasks:
            for step in range(task.first, task.end):
                at_work[step].append(task.is_done)
        for step, chosen in at_work.items():
            self.build.at_most("one_at_a_time", (machine.name, step), total(chosen), 1)
        return tasks

    def _add_batches(self, machine: Machine, process: str) -> Iterator[Task]:
        build, mode = self.build, machine.makes[process]
        steps = self._steps(mode.batch_hours)
        for first in self._starts(machine, steps, within_a_period=False):
            key, place = (machine.name, process, first), Place(self.period_of[first] + 1, machine.name, process)
            is_done = build.choice("batch", key, place)
            size = build.count("size", key, place) if mode.whole_units else build.amount("size", key)
            build.at_most("max_batch", key, size, mode.max_batch * is_done)
            build.at_most("min_batch", key, times(mode.min_batch, is_done), size)
            yield Task("run", process, first, first + steps, is_done, size)

    def _add_setups(self, machine: Machine, batches: list[Task]) -> list[Task]:
        """Add the machine's setups. It is ready for one process at a time, and for that only since its setup."""
        build, setups = self.build, []
        for process, (hours, cost) in machine.changeovers.setups.items():
            for first in self._starts(machine, self._steps(hours), not self.problem.overlap_setups):
                key, place = (machine.name, process, first), Place(self.period_of[first] + 1, machine.name, process)
                setups.append(
                    Task("setup", process, first, first + self._steps(hours), build.choice("setup", key, place))
                )
                build.costs.append(times(cost, setups[-1].is_done))
        ending = {(task.process, task.end): task.is_done for task in setups}
        starting = {(task.process, task.first): task.is_done for task in batches}
        ready: dict[str, Expression] = {
            process: float(process == machine.setup and machine.lot.stage != "closed") for process in machine.makes
        }
        for step in range(len(self.period_of)):
            for process, before in ready.items():
                key = machine.name, process, step
                ready[process] = build.amount("ready", key, 1)
                build.at_most("ready_by_setup", key, ready[process], before + ending.get((process, step), 0))
                build.at_most("setup_makes_ready", key, ending.get((process, step), 0), ready[process])
                build.at_most("batch_needs_setup", key, starting.get((process, step), 0), ready[process])
            build.at_most("one_setup", (machine.name, step), total(ready.values()), 1)
        return setups

    def _output(self, machine: Machine, process: str) -> Output:
        begun: list[Expression] = [0] * self.problem.periods
        made: list[Expression] = [0] * self.problem.periods
        for task in (task for task in self.tasks[machine.name] if task.process == process and task.kind == "run"):
            begun[self.period_of[task.first]] += task.size
            made[self.period_of[task.end - 1]] += task.size
        return Output(machine, process, made, made, begun)

    def _add_levels(self, item: StockPoint) -> None:
        """Keep a stock between nothing and its `max_stock` at every step within a period."""
        problem, store = self.problem, self.stocks.items[item.name]
        yielded, drawn = defaultdict[int, Expression](int), defaultdict[int, Expression](int)
        for name, machine in problem.machines.items():
            for task in (task for task in self.tasks[name] if task.kind == "run"):
                draws, yields = problem.postings(machine, task.process)
                drawn[task.first] += times(draws.get(item.name, 0.0), task.size)
                yielded[task.end] += times(0.0 if item.lead_time else yields.get(item.name, 0.0), task.size)
        most = math.inf if item.max_stock is None else max(item.max_stock, item.stock)
        for index, opening in enumerate([item.stock, *store.on_hand[:-1]]):
            first, end = self.edges[index : index + 2]
            level = opening + store.arrives[index] - total(yielded[step] for step in range(first + 1, end + 1))
            for step in range(first, end):
                before, level = level, self.build.amount("level", (item.name, step), most)
                came = yielded[step] if step > first else 0
                self.build.equal("level_by_step", (item.name, step), level, before + came - drawn[step])

    def operations(self, machine: Machine) -> Iterator[Operation]:
        """Yield the machine's work as the variables have it. A setup that is free comes just before its first batch."""
        done = (task for task in self.tasks[machine.name] if value(task.is_done) > 0.5)
        has_setups = any(task.kind == "setup" for task in self.tasks[machine.name])
        set_up_for, lot = machine.setup, machine.lot.number
        is_open = machine.lot.stage != "closed"
        for task in sorted(done, key=lambda task: (task.first, task.end)):
            size = value(task.size)
            if task.kind == "run" and size <= RESIDUE:
                continue
            is_ready = is_open and set_up_for == task.process
            if task.kind == "setup" or not (is_ready or has_setups):
                lot += 1
                setup = task if task.kind == "setup" else task._replace(kind="setup", end=task.first)
                yield from (op._replace(after=set_up_for) for op in self._pieces(machine, setup, lot, 0.0))
                set_up_for, is_open = task.process, True
            if task.kind == "run":
                yield from self._pieces(machine, task, lot, size)

    def _pieces(self, machine: Machine, task: Task, lot: int, size: float) -> Iterator[Operation]:
        """Yield a task's operation in each period that it reaches."""
        for index in range(self.period_of[task.first], self.period_of[max(task.first, task.end - 1)] + 1):
            first, end = max(task.first, self.edges[index]), min(task.end, self.edges[index + 1])
            share = size * (end - first) / max(1, task.end - task.first)
            start, stop = (self.problem.starts[index] + (step - self.edges[index]) * self.step for step in (first, end))
            where = machine.name, index + 1, task.kind, lot, task.process
            yield Operation(*where, start, stop, share, completes=end == task.end)
