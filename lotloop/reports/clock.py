"""What the plant's clock shows: each crew's and tool's load, who waited for what, and draws that come too soon."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import fmean

from lotloop.errors import listed
from lotloop.files.scenario import Scenario
from lotloop.reports import charts, sentences
from lotloop.reports.page import Section
from lotloop.reports.tables import Table
from lotloop_planner.judge.clock import early_draws
from lotloop_planner.judge.waits import Waits
from lotloop_planner.model.plan import Operation, Plan
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.ramps import Ramp, levels, runs_out
from lotloop_planner.model.resources import Use, loads
from lotloop_simulator.plant.period import Period
from lotloop_simulator.scenario.lowering import empty_problem

WAITED_FOR = {"resource": "{}", "component": "{} to be made", "room": "room for {}"}
NOTICEABLE = 1e-3  # of a period's draws


def clock_sections(scenario: Scenario, periods: Sequence[int], operations: Sequence[Operation]) -> list[Section]:
    """Return the sections on crews and on waiting, of which a plant whose machines never wait has none."""
    if not scenario.spec.resources and not scenario.timed_items:
        return []
    waits = Waits(empty_problem(scenario, range(1, periods[-1] + 1)), operations)
    return [*([_resources(scenario, waits, periods)] if scenario.spec.resources else []), _waits(scenario, waits)]


def _resources(scenario: Scenario, waits: Waits, numbers: Sequence[int]) -> Section:
    problem, rows, figures = waits.problem, [], {}
    for name in scenario.spec.resources:
        used, there = zip(*(_hours(waits, name, period) for period in numbers))
        share = f"{sum(used) / sum(there):.0%}" if sum(there) else None
        rows.append((name, max(problem.resources[name]), fmean(used), fmean(there), share))
        figures[name] = charts.resource_load(scenario, numbers, used, there)
    each = f"a {sentences.period_word(scenario)}"
    table = Table(("crew or tool", "units", f"hours in use {each}", f"hours there {each}", "load"), rows)
    return Section("Crews and tools", "Hours are there while a machine that needs it is open.", figures, table)


def _hours(waits: Waits, resource: str, period: int) -> tuple[float, float]:
    """In use and there, both within the hours in which any machine that needs it is open or at work."""
    problem = waits.problem
    opens, closes = problem.starts[period - 1 : period + 1]
    working = []
    for name, machine in problem.machines.items():
        if resource in machine.resources:
            ends = (op.end for op in waits.operations.get((name, period), ()) if op.kind in ("setup", "run"))
            last = max([opens + machine.capacity[period - 1], *ends])
            working += [Use(resource, *own, 1.0, name) for own in problem.clock.intervals(name, period, opens, last)]
    stretches = [(start, end) for start, end, machines in loads(working, opens, closes) if machines > 0.5]
    found = waits.uses[resource, period]
    used = sum((end - start) * units for own in stretches for start, end, units in loads(found, *own))
    return used, problem.resources[resource][period - 1] * sum(end - start for start, end in stretches)


def _waits(scenario: Scenario, waits: Waits) -> Section:
    found = defaultdict[tuple[str, str], dict[int, float]](dict)
    for machine, period, kind, name, hours in waits.before_work():
        own = found[machine, WAITED_FOR[kind].format(name)]
        own[period] = own.get(period, 0.0) + hours
    rows = [
        (*key, round(sum(own.values()), 1), len(own), sentences.when(scenario, max(own, key=own.__getitem__)))
        for key, own in sorted(found.items(), key=lambda pair: -sum(pair[1].values()))
    ]
    word = sentences.period_word(scenario)
    table = Table(("machine", "waited for", "hours", f"{word}s", "longest in"), rows)
    text = "Working hours in which a machine stood, with work still to come." if rows else "No machine had to wait."
    return Section("Who waited for what", text, table=table)


def plan_warning(scenario: Scenario, problem: Problem, plan: Plan) -> list[str]:
    found = early_draws(problem, plan.operations, plan.purchases) if problem.timing == "period" else []
    return _warning(scenario, [(name, period) for name, period, _ in found])


def run_warning(scenario: Scenario, periods: Sequence[Period]) -> list[str]:
    items = scenario.spec.items
    parts = {part for process in scenario.processes.values() for part in process.inputs if not items[part].lead_time}
    if scenario.spec.timing == "exact" or not any(scenario.makers[part] for part in parts):
        return []
    stocks = {name: max(0.0, items[name].initial_stock) for name in parts}
    found = []
    for period in periods:
        runs = scenario.on_the_clock([op for op in period.operations if op.kind == "run"])
        for row in (row for row in period.items if row.item in parts):
            there = stocks[row.item] + row.purchased + row.received + row.transferred_in
            if row.consumed > there and _runs_ahead(scenario, row.item, there, row.consumed, runs):
                found.append((row.item, period.number))
            stocks[row.item] = row.stock
    return _warning(scenario, found)


def _runs_ahead(scenario: Scenario, name: str, there: float, consumed: float, runs: Iterable[Operation]) -> bool:
    made, drawn = [], []
    for op in runs:
        process = scenario.processes[op.item]
        if units := process.outputs.get(name):
            made.append(Ramp(op.start, op.end, units * op.quantity))
        if units := process.inputs.get(name):
            drawn.append(Ramp(op.start, op.end, units * op.quantity))
    with_scrap = consumed / (sum(ramp.quantity for ramp in drawn) or consumed)
    found = levels(there, made, (ramp.times(with_scrap) for ramp in drawn))
    return runs_out(found, -1.0, NOTICEABLE * consumed) < float("inf")


def _warning(scenario: Scenario, found: Sequence[tuple[str, int]]) -> list[str]:
    if not found:
        return []
    names = listed(sorted({name for name, _ in found}), 4)
    periods = sorted({period for _, period in found})
    first = sentences.when(scenario, periods[0]) if scenario.dates else f"period {periods[0]}"
    when = f"in {sentences.periods_of(scenario, len(periods))}, from {first}"
    mend = "Add `timing: exact` for one that the floor can run."
    return [f"This schedule draws {names} before it is made, {when}. {mend}"]
