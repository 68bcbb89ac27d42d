"""One model for every problem: each machine takes the constraint families that its data call for."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from lotloop_planner.judge.changes import changes, counted
from lotloop_planner.lot_sizing.layout import Step, lay_out
from lotloop_planner.lot_sizing.mip.builder import RESIDUE, Builder, Expression, value
from lotloop_planner.lot_sizing.mip.changeovers import add_changeovers
from lotloop_planner.lot_sizing.mip.hours import add_hours
from lotloop_planner.lot_sizing.mip.line import Line, Run, Shift, Stage, State
from lotloop_planner.lot_sizing.mip.lots import add_lots
from lotloop_planner.lot_sizing.mip.resources import add_resources
from lotloop_planner.lot_sizing.mip.runs import add_runs
from lotloop_planner.lot_sizing.mip.slots import add_slots
from lotloop_planner.lot_sizing.mip.start_ups import add_start_ups
from lotloop_planner.lot_sizing.mip.stock import add_stocks
from lotloop_planner.lot_sizing.mip.tour import add_tours, tour_suffices
from lotloop_planner.model.buckets import Calendar
from lotloop_planner.model.flows import by_machine
from lotloop_planner.model.lots import share_out
from lotloop_planner.model.machine import Machine, Outage
from lotloop_planner.model.overtime import work_ends
from lotloop_planner.model.plan import Draft, Operation
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import TICK
from lotloop_planner.strategy.budget import Budget


class LotSizingModel:
    def __init__(self, problem: Problem, budget: Budget | None = None) -> None:
        self.problem, self.build = problem, Builder(budget)
        self.lines = [self._add_machine(machine) for machine in problem.machines.values()]
        outputs = [add_lots(line, name) for line in self.lines for name in line.machine.makes]
        self.stocks = add_stocks(self.build, problem, outputs)
        add_resources(self.build, problem, self.lines)
        suited = [add_start_ups(line, self.stocks.items) for line in self.lines]
        self.has_start_ups = any(suited)

    def _add_machine(self, machine: Machine) -> Line:
        problem = self.problem
        near = tuple(outage for outage in machine.outages if outage.earliest < problem.starts[-1] - TICK)
        machine = replace(machine, outages=near)
        calendar = Calendar(problem, machine)
        buckets = calendar.around_the_clock() if near else calendar.buckets
        shifts = [Shift(index, bucket) for index, bucket in enumerate(buckets)]
        line = Line(self.build, problem, machine, shifts, tour_suffices(problem, machine))
        if line.is_tour:
            add_tours(line)
        else:
            add_slots(line)
            add_changeovers(line)
        add_runs(line)
        add_hours(line)
        return line

    def draft(self) -> Draft:
        """The plan that the variables' values stand for."""
        operations: list[Operation] = []
        for line in self.lines:
            buckets = [shift.bucket.stretched(value(shift.overtime)) for shift in line.shifts]
            operations += lay_out(line.machine, zip(buckets, _steps(line)))
        return Draft(tuple(operations), self.stocks.purchases())

    def decisions(self, operations: Sequence[Operation]) -> list[tuple[Expression, float]]:
        """The choices of sequence that a plan without outages makes, for a warm start."""
        grouped = by_machine(self.problem, operations)
        return [decision for line in self.lines for decision in _decisions(line, grouped[line.machine.name])]


def _steps(line: Line) -> list[list[Step]]:
    contents = [[step for stage in shift.stages for step in _stage_steps(line, stage)] for shift in line.shifts]
    coming = ""  # the item of the next setup, for the hours that are spent on it in advance
    for shift, steps in zip(reversed(line.shifts), reversed(contents)):
        head_start = value(shift.head_start) if shift.bucket.working else 0.0
        spare = shift.bucket.hours + value(shift.overtime) - sum(step.hours for step in steps) - head_start
        steps.append(Step("pause", "", max(0.0, spare)))
        if head_start > TICK:
            steps.append(Step("setup", coming, head_start, completes=False))
        coming = next((step.item for step in steps if step.kind == "setup"), coming)
    return contents


def _stage_steps(line: Line, stage: Stage) -> Iterator[Step]:
    for state, run in stage.old.items():
        yield from _work(state, run)
    yield Step("pause", "", max(0.0, value(stage.pause)))
    before = next((state for state, share in stage.before.items() if value(share) > 0.5), None)
    route = _visits(stage)
    runs = {state: iter(_runs(line, stage, state, route.count(state))) for state in route}
    for state in route:
        if isinstance(state, str):
            hours = max(0.0, value(stage.setup_hours))
            if line.is_tour:
                hours = line.machine.changeovers.between(before if isinstance(before, str) else None, state).hours
            yield Step("setup", state, hours)
        yield from _work(state, next(runs[state]))
        before = state


def _visits(stage: Stage) -> list[State]:
    """The states entered in a stage, in order."""
    entered = [state for state in stage.enter for _ in range(round(value(stage.setups(state))))]
    entered.sort(key=lambda state: round(value(stage.last.get(state, 0))))
    sources: dict[State, list[State]] = {state: [] for state in entered}
    for (before, name), chosen in stage.follows.items():
        for _ in range(round(value(chosen))):
            sources[name].append(before)
    if not any(sources.values()):
        return entered
    route, path = [], entered[-1:]  # Hierholzer's walk through every arc, from the last setup backwards
    while path:
        if sources[path[-1]]:
            path.append(sources[path[-1]].pop())
        else:
            route.append(path.pop())
    return route


def _runs(line: Line, stage: Stage, state: State, count: int) -> list[Run]:
    """What a stage makes of an item after its setups, lot by lot."""
    if count == 1 or not isinstance(state, str):
        return [stage.new[state]]
    mode, (stays_open, kept) = line.machine.makes[state], map(value, stage.left_open.get(state, (0, 0)))
    last, (least, most) = [kept] * round(stays_open), mode.lot_range
    sizes = share_out(value(stage.new[state].quantity) - kept, [least] * (count - len(last)), most) + last
    return [Run(size, size / mode.rate) for size in sizes]


def _work(state: State, run: Run) -> Iterator[Step]:
    quantity, hours = max(0.0, value(run.quantity)), max(0.0, value(run.hours))
    if isinstance(state, Outage) and hours > TICK:
        yield Step("outage", state.name, hours)
    elif isinstance(state, str) and (quantity > RESIDUE or hours > TICK):
        yield Step("run", state, hours, quantity)


def _decisions(line: Line, ops: Sequence[Operation]) -> Iterator[tuple[Expression, float]]:
    if line.machine.outages:
        return
    calendar, rule = Calendar(line.problem, line.machine, work_ends(ops)), line.problem.rule
    bucket_of = dict(counted(line.problem, line.machine, calendar, ops))
    entered: list[list[State]] = [[] for _ in line.shifts]
    for change in changes(line.problem, line.machine, calendar, ops):
        if change.buckets and (change.name or not line.is_tour):
            # A setup on a boundary belongs with its run, where the bucket before could not hand it on.
            index = None if change.name and (rule.resets or rule.whole_periods) else bucket_of.get(change)
            entered[change.buckets[-1] if index is None else index].append(change.name)
    for shift, states in zip(line.shifts, entered):
        for number, stage in enumerate(shift.stages):
            here = states if line.is_tour else states[number : number + 1]
            if line.is_tour and not stage.again:
                here = list(dict.fromkeys(reversed(states)))[::-1]
            yield from ((chosen, float(state in here)) for state, chosen in stage.enter.items())
            if line.is_tour:
                yield from ((chosen, max(0.0, here.count(state) - 1)) for state, chosen in stage.again.items())
                yield from ((chosen, float([state] == here[-1:])) for state, chosen in stage.last.items())
                pairs = Counter(pairwise(here))
                yield from ((chosen, float(pairs[pair])) for pair, chosen in stage.follows.items())
