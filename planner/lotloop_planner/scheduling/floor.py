"""Times all machines together, period by period: a serial schedule generation scheme."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from copy import copy
from typing import NamedTuple

from lotloop_planner.model.plan import Draft
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import rounding_error
from lotloop_planner.scheduling.line import Line
from lotloop_planner.scheduling.parameters import MOST_STEPS, MOST_TRIMS
from lotloop_planner.scheduling.shared import Shared
from lotloop_planner.scheduling.tasks import Tasks, Work


class Floor:
    """The plant at the start of a period, with all the work before that timed."""

    def __init__(self, problem: Problem, rest: Problem, tasks: Tasks) -> None:
        self.shared = Shared(problem, rest, tasks.purchases)
        self.lines = {name: Line(rest, machine, tasks, self.shared) for name, machine in rest.machines.items()}

    def fork(self) -> Floor:
        other = copy(self)
        other.shared = self.shared.fork()
        other.lines = {name: line.fork() for name, line in self.lines.items()}
        return other

    def after(self, works: Mapping[str, Work]) -> Floor:
        """At the start of the next period. What did not fit is still in the queues."""
        floor = self.fork()
        for name, line in floor.lines.items():
            line.open_period(floor.shared.period, works[name])
        for _ in range(MOST_STEPS + sum(len(line.queue) for line in floor.lines.values())):
            if not floor._step():
                break
        floor.shared.close_period()
        return floor

    def _step(self) -> bool:
        """A task that has all of its components goes first, and then one that has some. Else a later one may pass."""
        shared = self.shared
        lines = [line for line in self.lines.values() if line.can_work(shared.period)]
        lines.sort(key=lambda line: line.queue[0].task.hour)
        lacking = []
        for line in lines:
            if not line.has_components(shared):
                lacking.append(line)
            elif line.advance(shared):
                return True
        if any(line.advance(shared) for line in lacking):
            return True
        return any(line.advance(shared, place) for line in lines for place in range(1, len(line.queue)))


class Timed(NamedTuple):
    tasks: Tasks  # as they were asked for
    floors: Sequence[Floor]  # for those, at the start of each period and last at the end
    draft: Draft  # for the remainder. Lots that would be of an illegal size are cut down


def timed(tasks: Tasks, floors: Sequence[Floor]) -> Timed:
    """`floors` are those of these tasks so far, from the first period on."""
    floors = _to_the_end(tasks, floors)
    trimmed, own = tasks, floors
    for _ in range(MOST_TRIMS):
        last = own[-1].fork()
        operations = tuple(op for line in last.lines.values() for op in line.finish(last.shared))
        trims = {(name, *key): most for name, line in last.lines.items() for key, most in line.trims.items()}
        if not trims:
            break
        trimmed = _trimmed(trimmed, trims)
        own = _to_the_end(trimmed, own[: min(period for _, period, _ in trims)])
    return Timed(tasks, floors, Draft(operations, tasks.purchases))


def _to_the_end(tasks: Tasks, floors: Sequence[Floor]) -> list[Floor]:
    floors = list(floors)
    for works in tasks.periods[len(floors) - 1 :]:
        floors.append(floors[-1].after(works))
    return floors


def _trimmed(tasks: Tasks, trims: Mapping[tuple[str, int, int], float]) -> Tasks:
    for (machine, period, place), most in sorted(trims.items(), reverse=True):
        own = list(tasks.periods[period - 1][machine].tasks)
        is_kept = most > rounding_error(own[place].quantity)
        own[place : place + 1] = [own[place]._replace(quantity=most)] if is_kept else []
        tasks = tasks.with_tasks(period, machine, own)
    return tasks
