"""Orders of a period's tasks in which one stage keeps step with the next."""

from __future__ import annotations

import math
from collections.abc import Iterator
from random import Random

from lotloop_planner.model.machine import Machine
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import TICK
from lotloop_planner.scheduling import moves
from lotloop_planner.scheduling.floor import Floor
from lotloop_planner.scheduling.tasks import Task, Works


def by_rule(start: Floor, works: Works, following: Works) -> Iterator[Works]:
    """Components in the order of their parents, and then parents in that of their components."""
    yield components_first(start, works, following)
    yield _parents_in_turn(start, works)


def components_first(floor: Floor, works: Works, following: Works) -> Works:
    """Each machine makes components in the order in which parents run out of them. Lots that span periods stay."""
    needed = _needed_at(floor, works)
    problem = floor.shared.problem

    def urgency(task: Task) -> tuple[float, float]:
        if task.item in needed:
            return needed[task.item] - TICK, task.hour
        return math.inf if problem.parents[task.item] else task.hour, task.hour

    ordered = {}
    for name, work in works.items():
        tasks, line = list(work.tasks), floor.lines[name]
        carries = not problem.rule.resets
        first = int(carries and bool(tasks) and tasks[0].item == line.item)
        then = following[name].tasks if following else ()
        last = len(tasks) - int(carries and bool(tasks and then) and tasks[-1].item == then[0].item)
        tasks[first:last] = sorted(tasks[first:last], key=urgency)
        ordered[name] = moves.in_this_order(work, tasks)
    return ordered


def _needed_at(floor: Floor, works: Works) -> dict[str, float]:
    """The hour from which the period's tasks need more of each component than it opens with."""
    shared = floor.shared
    left = {name: row.free for name, row in shared.opening.items()}
    needed: dict[str, float] = {}
    for task, name in sorted(
        ((task, name) for name, work in works.items() for task in work.tasks), key=lambda x: x[0].hour
    ):
        machine = floor.lines[name].machine
        for part, units in shared.problem.draws(machine, task.item).items():
            if units * task.quantity > left[part] >= 0:
                needed[part] = task.hour + left[part] / units / machine.makes[task.item].rate
            left[part] -= units * task.quantity
    return needed


def _parents_in_turn(floor: Floor, works: Works) -> Works:
    """Each machine takes its tasks in the order in which their components are there."""
    problem, opening = floor.shared.problem, floor.shared.opening
    ready: dict[str, float] = {}  # the hour from which each item's first task gives any
    ordered = dict(works)
    for item in problem.components_first:
        for machine in problem.makers[item]:

            def is_there_at(task: Task, machine: Machine = machine) -> float:
                draws = problem.draws(machine, task.item).items()
                lacking = (part for part, units in draws if units * task.quantity > opening[part].free)
                return max((ready.get(part, 0.0) for part in lacking), default=0.0)

            work = ordered[machine.name]
            work = ordered[machine.name] = moves.in_this_order(work, sorted(work.tasks, key=is_there_at))
            for task in (task for task in work.tasks if task.item == item and task.quantity):
                ready[item] = min(ready.get(item, math.inf), task.hour + problem.stock_points[item].hold_hours)
    return ordered


def family_moved(dice: Random, problem: Problem, works: Works) -> Works:
    """A component and all that is made of it go first on their machines, or last."""
    parts = sorted({task.item for work in works.values() for task in work.tasks if problem.parents[task.item]})
    if not parts:
        return works
    family = [dice.choice(parts)]
    for name in family:
        family += [parent for parent in problem.parents[name] if parent not in family]
    goes_last = dice.random() < 0.5
    return {
        name: moves.in_this_order(work, sorted(work.tasks, key=lambda task: (task.item in family) == goes_last))
        for name, work in works.items()
    }
