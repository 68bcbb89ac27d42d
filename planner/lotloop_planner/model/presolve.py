"""Takes out the rules that cannot bind, so that naming one changes neither the method nor the plan."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

from lotloop_planner.model.buckets import Calendar
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.process import Mode
from lotloop_planner.model.resources import most_units
from lotloop_planner.model.rounding import TICK, tolerance
from lotloop_planner.model.shelf_life import by_age
from lotloop_planner.model.stock_point import StockPoint

Part = TypeVar("Part", Problem, Machine)


def presolved(problem: Problem) -> Problem:
    """Return a problem with the same plans at the same costs. It must have no frozen work."""
    problem = _without_slack_units(without_slack_limits(problem))
    machines = {name: _without_slack_times(problem, machine) for name, machine in problem.machines.items()}
    has_setup_hours = problem.overlap_setups and any(map(_has_setup_hours, machines.values()))
    slots = problem.slots if problem.slots is None or problem.slots < _most_setups(problem) else None
    return _changed(problem, machines=machines, overlap_setups=has_setup_hours, slots=slots)


def without_slack_limits(problem: Problem, beyond: Mapping[str, int] | None = None) -> Problem:
    """Drop the limits on stock and lots that nothing reaches in the horizon, or so many periods `beyond` it."""
    reach = {name: problem.periods + (beyond or {}).get(name, 0) for name in problem.stock_points}
    items = {
        name: _without_slack_stock_limits(problem, item, reach[name]) for name, item in problem.stock_points.items()
    }
    reach_of_lots = {name: reach[process.product] for name, process in problem.processes.items()}
    machines = {name: _without_max_lots(machine, reach_of_lots) for name, machine in problem.machines.items()}
    capacity = problem.storage_capacity
    if capacity is not None and capacity >= sum(map(problem.most_stock, problem.stock_points.values())):
        capacity = None
    resources = {name: units for name, units in problem.resources.items() if _can_run_short(problem, name)}
    return _changed(problem, stock_points=items, machines=machines, storage_capacity=capacity, resources=resources)


def _changed(original: Part, **fields: Any) -> Part:
    """Return the original with these fields.

    If none differs, it is the original itself, with all that it has cached.
    """
    is_same = all(getattr(original, name) == value for name, value in fields.items())
    return original if is_same else replace(original, **fields)


def _can_run_short(problem: Problem, resource: str) -> bool:
    wanted = sum(most_units(machine, resource) for machine in problem.machines.values())
    return wanted > (0.0 if problem.absences.get(resource) else min(problem.resources[resource]))


def _without_slack_stock_limits(problem: Problem, item: StockPoint, periods: int) -> StockPoint:
    if item.shelf_life and not _can_expire(problem, item, item.shelf_life, periods):
        item = replace(item, shelf_life=None, waste_cost=0.0, ages=(), in_transit=())
    if item.safety_stock and not any(floor and price for floor, price in zip(item.safety_stock, item.safety_cost)):
        item = replace(item, safety_stock=())
    if item.max_stock is not None and item.max_stock >= problem.most_stock(item):
        item = replace(item, max_stock=None)
    can_owe = item.demand.lost_sale_cost is None and (item.demand.may_be_short or problem.best_effort)
    if item.target_stock == 0 and not can_owe:
        item = replace(item, target_stock=None)
    return item


def _can_expire(problem: Problem, item: StockPoint, life: int, periods: int) -> bool:
    """Return whether anything can expire, unless what comes first lasts and customers take all older stock in time."""
    if life <= periods or item.spoiled or item.demand.min_life:
        return True
    if item.name in problem.ageing_on_lanes:
        linked = [problem.stock_points[name] for name in problem.linked[item.name]]
        oldest = max(len(ages) for other in linked for _, ages in ((0, other.ages), *other.in_transit))
        return min(other.shelf_life or math.inf for other in linked) - oldest <= periods
    older = 0.0
    for age, quantity in reversed(list(enumerate(by_age(item.ages, item.stock + item.waiting)))):
        older += quantity
        taken = 0.0 if item.waiting else item.demand.backlog + sum(item.demand.quantities[: life - age])
        if life - age <= periods and older > taken:
            return True
    return False


def _without_max_lots(machine: Machine, periods: Mapping[str, int]) -> Machine:
    hours = max(machine.most_hours)
    unlimited = {
        name: replace(mode, max_lot=math.inf)
        for name, mode in machine.makes.items()
        if machine.lot.quantity + mode.rate * hours * periods[name] <= mode.max_lot < math.inf
    }
    return replace(machine, makes={**machine.makes, **unlimited}) if unlimited else machine


def _without_slack_units(problem: Problem) -> Problem:
    """Return the problem in which no output waits to be a whole unit, where every run ends on one anyway."""
    if not problem.rule.whole_periods:
        return problem
    items = dict(problem.stock_points)
    for name, item in problem.stock_points.items():
        makers = problem.makers[name]
        is_plain = problem.is_made_one_way(name) and not item.waiting
        if makers and is_plain and all(_ends_on_whole_units(problem, machine, name) for machine in makers):
            items[name] = replace(item, availability="immediate")
    return _changed(problem, stock_points=items)


def _ends_on_whole_units(problem: Problem, machine: Machine, item: str) -> bool:
    mode = machine.makes[item]
    if not mode.releases_units or any(machine.overtime):
        return False
    lengths = {bucket.hours for bucket in Calendar(problem, machine).buckets}
    so_far = machine.lot.quantity if item == machine.setup else 0.0
    return _makes_whole_batches(replace(mode, batch_size=1.0), lengths, so_far)


def _without_slack_times(problem: Problem, machine: Machine) -> Machine:
    outages = tuple(outage for outage in machine.outages if outage.earliest < problem.starts[-1] - TICK)
    makes = dict(machine.makes)
    if problem.rule.whole_periods and not any(machine.overtime):
        lengths = {bucket.hours for bucket in Calendar(problem, machine).buckets}
        for name, mode in machine.makes.items():
            so_far = machine.lot.quantity if name == machine.setup else 0.0
            if problem.product(name).availability != "batch" and _makes_whole_batches(mode, lengths, so_far):
                makes[name] = replace(mode, batch_size=0.0, whole_units=False)
    return _changed(machine, outages=outages, makes=makes)


def _makes_whole_batches(mode: Mode, lengths: set[float], so_far: float) -> bool:
    """Return whether runs of these hours make whole batches by themselves."""
    if not mode.batch_size or mode.min_rate < mode.rate:
        return False
    quantities = (so_far, *(mode.rate * hours for hours in lengths))
    return all(abs(math.remainder(quantity, mode.batch_size)) < 1e-3 * tolerance(quantity) for quantity in quantities)


def _has_setup_hours(machine: Machine) -> bool:
    return any(changeover.hours for row in machine.changeovers.table for changeover in row)


def _most_setups(problem: Problem) -> float:
    """Return the most setups that the hours of any one period can hold."""
    most = 0.0
    for machine in problem.machines.values():
        shortest = min(changeover.hours for row in machine.changeovers.table for changeover in row)
        most = max(most, 1 + max(machine.most_hours) / shortest if shortest else math.inf)
    return most
