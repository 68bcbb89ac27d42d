"""Crews and tools, as far as hours by period can say: none works more of them than it has."""

from __future__ import annotations

from collections.abc import Iterator

from lotloop_planner.lot_sizing.mip.builder import Builder, Expression, times, total
from lotloop_planner.lot_sizing.mip.line import Line, Shift
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.resources import all_needs, crew


def add_resources(build: Builder, problem: Problem, lines: list[Line]) -> None:
    for name, hours in problem.resource_hours.items():
        used: list[list[Expression]] = [[] for _ in hours]
        for line in lines:
            for shift in (shift for shift in line.shifts if shift.bucket.working):
                used[shift.bucket.period - 1] += _hours(line, shift, name)
        for period, (terms, there) in enumerate(zip(used, hours), 1):
            build.at_most("resource_hours", (name, period), total(terms), there)


def _hours(line: Line, shift: Shift, resource: str) -> Iterator[Expression]:
    """A tool counts for its runs only."""
    machine = line.machine
    setups = total([shift.head_start, *(stage.setup_hours for stage in shift.stages)])
    yield times(dict(crew(machine, "setup")).get(resource, 0.0), setups)
    for stage in shift.stages:
        for state, run in (*stage.old.items(), *stage.new.items()):
            if isinstance(state, str):
                yield times(dict(all_needs(machine, "run", state)).get(resource, 0.0), run.hours)
