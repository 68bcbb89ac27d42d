"""What a machine may make in each stage."""

from __future__ import annotations

import math

from lotloop_planner.lot_sizing.mip.builder import Expression, is_zero, total
from lotloop_planner.lot_sizing.mip.line import Line, Run, Stage
from lotloop_planner.model.features import gains_by_running_slowly


def add_runs(line: Line) -> None:
    """An item runs only while the machine is set up for it."""
    for name in line.machine.makes:
        useful = _most_of_use(line, name)
        for shift in line.shifts:
            if not shift.bucket.working:
                continue
            most, first = useful[shift.bucket.period - 1], shift.stages[0]
            if not is_zero(carried := _may_run_on(line, first, name)):
                first.old[name] = _run(line, first, "run_on", name, carried, most)
            for stage in shift.stages:
                if name in stage.enter:
                    stage.new[name] = _run(line, stage, "run", name, stage.enter[name], most)


def _may_run_on(line: Line, stage: Stage, name: str) -> Expression:
    """Under a one-item rule, the lot carried in runs only if no other item is set up in the bucket."""
    carried = stage.before.get(name, 0)
    if not line.problem.rule.one_item or is_zero(carried):
        return carried
    if line.problem.rule.whole_periods:
        carried = stage.stay[name]
        if len(stage.shift.stages) == 1:
            return carried
    others = [other for other in line.machine.makes if other != name]
    share = line.build.amount("alone", (*stage.key, name), 1)
    rivals = total(later.enter.get(other, 0) for later in stage.shift.stages for other in others)
    line.build.at_most("alone_needs_state", (*stage.key, name), share, carried)
    line.build.at_most("one_item", (*stage.key, name), share + rivals, 1)
    return share


def _run(line: Line, stage: Stage, family: str, name: str, ready: Expression, useful: float) -> Run:
    build, mode, span = line.build, line.machine.makes[name], stage.shift.bucket.most_hours
    key, overtime = (*stage.key, name), 0
    if line.problem.rule.whole_periods:
        running = build.choice(f"{family}_period", key, line.place(stage.shift, name))
        build.at_most(f"{family}_needs_setup", key, running, ready)
        if most := stage.shift.bucket.overtime:
            overtime = build.amount(f"{family}_overtime", key)
            build.at_most(f"{family}_overtime_needs_run", key, overtime, most * running)
        hours = stage.shift.bucket.hours * running + overtime
        if mode.min_rate == mode.rate:
            return Run(mode.rate * hours, hours, overtime)
    elif not gains_by_running_slowly(line.problem, line.machine, name):
        if family == "run" and not line.problem.overlap_setups and not line.machine.changeovers.depend_on_order:
            span = max(0.0, span - line.machine.changeovers.setups[name].hours)
        quantity = build.amount(family, key)
        build.at_most(f"{family}_needs_setup", key, quantity, min(mode.rate * span, useful) * ready)
        return Run(quantity, quantity / mode.rate)
    else:
        hours = build.amount(f"{family}_hours", key)
        build.at_most(f"{family}_needs_setup", key, hours, span * ready)
    quantity = build.amount(family, key)
    build.at_most(f"{family}_rate", key, quantity, mode.rate * hours)
    build.at_most(f"{family}_min_rate", key, mode.min_rate * hours, quantity)
    return Run(quantity, hours, overtime)


def _most_of_use(line: Line, name: str) -> list[float]:
    """By period, a quantity that no best plan exceeds. The smaller it is, the tighter the relaxation."""
    problem, item = line.problem, line.problem.product(name)
    may_be_forced = line.machine.idle != "keep_setup" or line.machine.makes[name].has_lot_rules
    if may_be_forced or not problem.serves_only_its_demand(name):
        return [math.inf] * problem.periods
    floor = item.worth_keeping + item.demand.backlog
    can_be_late = item.demand.backlog_cost is not None or problem.best_effort or item.expected
    planned_before = max(item.previous, default=0.0) if item.change_cost else 0.0
    return [
        max(floor + sum(item.demand.quantities[0 if can_be_late else period :]), planned_before)
        for period in range(problem.periods)
    ]
