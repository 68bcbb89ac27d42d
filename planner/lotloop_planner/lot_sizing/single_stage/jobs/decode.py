"""From the annealer's timed lists to operations."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator

from lotloop_planner.compiled.records import Table
from lotloop_planner.lot_sizing.layout import Step, lay_out
from lotloop_planner.lot_sizing.single_stage.jobs.state import EPSILON, Job
from lotloop_planner.lot_sizing.single_stage.jobs.tables import Tables, lists
from lotloop_planner.model.buckets import Calendar
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.plan import Operation

Placed = tuple[int, float, Step]  # a bucket, a working hour, and what starts then


def operations(tables: Tables, jobs: Table[Job]) -> tuple[Operation, ...]:
    problem, names, ops = tables.problem, list(tables.index), []
    for machine, calendar, work in zip(problem.machines.values(), tables.calendars, lists(jobs, len(tables.heads))):
        contents = _in_order(machine, calendar, _placed(machine, calendar, work, names))
        ops += lay_out(machine, zip(calendar.buckets, contents))
    return tuple(ops)


def _placed(machine: Machine, calendar: Calendar, work: Table[Job], names: list[str]) -> Iterator[Placed]:
    edges = calendar.edges
    fields = ["item", "setup_bucket", "setup_start", "setup_end", "bucket", "end_bucket", "start", "made"]
    for item, counts_in, begin, end, first, last, start, left in zip(*(work[field].tolist() for field in fields)):
        if counts_in >= 0:
            b = counts_in if end == begin else min(counts_in, bisect_right(edges, begin + EPSILON) - 1)
            while end > edges[b + 1] + EPSILON:
                yield b, begin, Step("setup", names[item], edges[b + 1] - begin, completes=False)
                b, begin = b + 1, edges[b + 1]
            yield b, begin, Step("setup", names[item], end - begin)
        for b in range(first, last + 1) if left else ():
            name = names[item]
            rate = machine.makes[name].rate
            part = left if b == last else min(left, max(0.0, edges[b + 1] - start) * rate)
            if part > 1e-9:
                yield b, start, Step("run", name, part / rate, part)
            left, start = left - part, edges[b + 1]


def _in_order(machine: Machine, calendar: Calendar, placed: Iterator[Placed]) -> list[list[Step]]:
    """Work moves to its bucket's start where pauses are free, which leaves the slack to absorb breakdowns."""
    contents: list[list[Step]] = [[] for _ in calendar.buckets]
    clocks = calendar.edges[:-1]
    for b, start, step in placed:
        leads_on = step.kind == "setup" and start + step.hours >= calendar.edges[b + 1] - EPSILON
        if start > clocks[b] + EPSILON and (machine.idle != "keep_setup" or leads_on):
            contents[b].append(Step("pause", "", start - clocks[b]))
            clocks[b] = start
        contents[b].append(step)
        clocks[b] += step.hours
    for steps, clock, end in zip(contents, clocks, calendar.edges[1:]):
        steps.append(Step("pause", "", end - clock))
    return contents
