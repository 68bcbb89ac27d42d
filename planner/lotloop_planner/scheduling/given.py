"""Hours for lots that come from outside, such as another system's plan."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from lotloop_planner.model.machine import Machine
from lotloop_planner.model.plan import Draft, Operation
from lotloop_planner.model.problem import Problem
from lotloop_planner.scheduling.floor import Floor, timed
from lotloop_planner.scheduling.order import Lateness, Ordering
from lotloop_planner.scheduling.tasks import PlannedStop, Task, Tasks, Work, tasks_of
from lotloop_planner.strategy.budget import Budget

Lots = Sequence[tuple[int, str, float]]  # of one machine: each a period, an item and a quantity


def in_step(problem: Problem, lots: Mapping[str, Lots]) -> dict[str, Lots]:
    """Each period's lots in an order in which machines hold each other up least. Bought parts are taken to be there."""
    made = {name for name, makers in problem.makers.items() if makers}
    processes = {name: process.drawing_only(made) for name, process in problem.processes.items()}
    problem = replace(problem, processes=processes)
    draft = Draft(tuple(op for name, own in lots.items() for op in laid_out(problem, name, own)))
    tasks = tasks_of(problem, draft)
    tasks, _ = Ordering(Lateness(problem, draft), Budget()).ordered(tasks, Floor(problem, problem, tasks))

    def turn(name: str, period: int, item: str) -> int:
        order = [task.item for task in tasks.periods[period - 1][name].tasks] if period <= problem.periods else []
        return [*order, item].index(item)

    return {name: sorted(own, key=lambda lot: (lot[0], turn(name, *lot[:2]))) for name, own in lots.items()}


def laid_out(problem: Problem, name: str, lots: Lots) -> tuple[Operation, ...]:
    """One machine's lots. What does not fit its period runs on into the next.

    Their sizes are taken as they are, and so are their components: the plant finds out what is missing.
    """
    machine = problem.machines[name]
    makes = {
        item: replace(mode, min_lot=0.0, batch_size=0.0, min_run_hours=0.0, whole_units=False)
        for item, mode in machine.makes.items()
    }
    machine = replace(machine, makes=makes, down_until=0.0, free_from=0.0, firm=())
    items = {item: replace(own, max_stock=None) for item, own in problem.stock_points.items()}
    items |= {
        item: replace(own, availability="immediate") for item, own in items.items() if own.availability == "batch"
    }
    alone = replace(problem.part(items, {name: machine}), resources={}, timing="period")
    periods = tuple({name: _work(alone, machine, period, lots)} for period in range(1, alone.periods + 1))
    stops = []
    for outage in sorted(alone.due_outages(machine), key=lambda outage: outage.latest):
        start = max(0.0, outage.latest_start)
        stops.append(PlannedStop(outage, start, alone.clock.clock_hour(name, alone.period_at(start), start)))
    tasks = Tasks(periods, (), {name: tuple(stops)}, frozenset())
    return timed(tasks, [Floor(alone, alone, tasks)]).draft.operations or ()


def _work(problem: Problem, machine: Machine, period: int, lots: Lots) -> Work:
    """With all the overtime that there is, since only what is needed is worked."""
    opens = problem.starts[period - 1]
    tasks = [
        Task(item, quantity, opens, problem.stock_points[item].availability == "lot")
        for own, item, quantity in lots
        if own == period and quantity
    ]
    overtime = machine.overtime[period - 1] if machine.overtime and not problem.rule.whole_periods else 0.0
    return Work(tuple(tasks), overtime)
