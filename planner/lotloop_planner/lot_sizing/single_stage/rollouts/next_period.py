"""Settles the first free period of each dispatched line. The plan is then made around it, as around frozen work."""

from __future__ import annotations

from collections.abc import Sequence
from statistics import fmean

import numpy as np

from lotloop_planner.judge.check import machine_faults
from lotloop_planner.lot_sizing.layout import Step, lay_out
from lotloop_planner.lot_sizing.single_stage.rollouts.choice import Chooser, Schedule
from lotloop_planner.lot_sizing.single_stage.rollouts.parameters import DispatchParameters
from lotloop_planner.lot_sizing.single_stage.rollouts.tables import ItemData, line_of
from lotloop_planner.lot_sizing.single_stage.rollouts.variants import with_the_best_rule
from lotloop_planner.model.buckets import Bucket, Calendar
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.plan import Draft, Operation
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import DRIFT
from lotloop_planner.strategy.budget import Budget
from lotloop_planner.strategy.rollouts import FEWEST_STEPS


def improve(problem: Problem, budget: Budget, start: Draft) -> Draft:
    """Return the work of each dispatched line in its first free period. No earlier plan bears on that."""
    operations, settled_until = list[Operation](), {}
    for machine in problem.dispatched:
        buckets = Calendar(problem, machine).buckets
        # A plan must see to what a disturbance leaves of a period's setups or of the horizon.
        if not buckets or buckets[0].barred or buckets[0].slots < buckets[-1].slots or machine.lot.stage == "closed":
            continue
        first, names = buckets[0].period - 1, list(machine.changeovers.setups)
        steps = problem.periods - first - max(problem.stock_points[name].lead_time for name in names)
        if steps < FEWEST_STEPS:
            continue
        items = [ItemData(problem.stock_points[name], machine, first, steps) for name in names]
        work = lay_out(machine, [(buckets[0], _steps(machine, _best_schedule(machine, items, buckets, budget)))])
        if faults := machine_faults(problem, machine, work):
            budget.reject("rollout", faults)
            continue
        operations += work
        settled_until[machine.name] = problem.starts[first + 1]
    return Draft(tuple(operations), settled_until=settled_until)


def prepare(problem: Problem) -> None:
    improve(problem, Budget(), Draft())


def _best_schedule(machine: Machine, items: Sequence[ItemData], buckets: Sequence[Bucket], budget: Budget) -> Schedule:
    parameters = DispatchParameters.fitted(len(items), fmean(item.cycle for item in items), budget.effort)
    by_step = {bucket.period - buckets[0].period: bucket.hours for bucket in buckets}
    hours = np.array([by_step.get(step, 0.0) for step in range(len(items[0].needs))], float)
    # The terminal values know nothing of setups, so they should come a whole cycle after the sample paths end.
    cycle = min(max(item.cycle for item in items), parameters.longest_cycle)
    if (more := int(min(parameters.steps + cycle - len(hours), items[0].periods_left - cycle))) > 1:
        hours = np.concatenate([hours, np.full(more, hours.mean())])
        for item in items:
            item.go_on(more)
    line = line_of(machine, items, hours, buckets[0].slots, parameters, np.random.default_rng(budget.seed))
    setup = next((number for number, own in enumerate(items) if own.item.name == machine.setup), len(items))
    return Chooser(with_the_best_rule(line, setup), setup, parameters.fading).best()


def _steps(machine: Machine, schedule: Schedule) -> list[Step]:
    steps, setup, names = [], machine.setup, list(machine.changeovers.setups)
    for turn, (number, hours) in enumerate(zip(*schedule)):
        if turn:
            steps.append(Step("setup", names[number], machine.changeovers.between(setup, names[number]).hours))
            setup = names[number]
        if setup and hours > DRIFT:
            steps.append(Step("run", setup, hours, hours * machine.makes[setup].rate))
    return steps
