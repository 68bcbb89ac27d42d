"""What an engine that counts by periods is told of the rules that hold hour by hour."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from statistics import fmean

from lotloop_planner.model.machine import Machine
from lotloop_planner.model.problem import Problem, Timing
from lotloop_planner.model.resources import Use, all_needs, loads, most_units
from lotloop_planner.model.rounding import GRACE, TICK
from lotloop_planner.model.stock_point import Series, StockPoint


def relaxation(rest: Problem, delays: Mapping[str, int]) -> Problem:
    """Of a remainder. With no `delays`, which add to lead times, no legal plan is cheaper than its best."""
    items = {name: _without_hold(item, delays.get(name, 0)) for name, item in rest.stock_points.items()}
    hours = {name: own for name in rest.resources if (own := _resource_hours(rest, name))}
    is_exact = rest.timing == "exact" and any(item.max_stock is not None for item in items.values())
    timing: Timing = "relaxed" if is_exact else "period"
    return replace(rest, stock_points=items, timing=timing, resources={}, resource_hours=hours, is_remainder=True)


def _without_hold(item: StockPoint, delay: int) -> StockPoint:
    if item.hold_hours and item.availability == "immediate":  # what is on hold arrives when it is released
        booked = item.booked._replace(arrives=item.booked.released)
        item = replace(item, booked=booked, waiting=0.0, spoiled=0.0)
    if item.hold_hours or delay:
        item = replace(item, hold_hours=0.0, on_hold=(), lead_time=item.lead_time + delay)
    return item


def usual_delays(rest: Problem) -> dict[str, int]:
    """The periods by which a hold delays the output of a period's middle working hour."""
    delays = {}
    length = fmean(rest.period_hours)
    for name, item in rest.stock_points.items():
        if item.hold_hours and rest.makers[name]:
            made = 0.0 if item.lead_time else fmean(_closing_hour(rest, m) for m in rest.makers[name]) / 2
            users = [machine for parent in rest.parents[name] for machine in rest.makers[parent]]
            wanted = max((_closing_hour(rest, machine) for machine in users), default=length)
            delays[name] = max(0, math.ceil((made + item.hold_hours - wanted - TICK) / length))
    return {name: delay for name, delay in delays.items() if delay}


def safe_delays(rest: Problem) -> dict[str, int]:
    """Those after which all output is there as a period opens, so that nothing has to wait for it."""
    if rest.timing != "exact":
        return {}
    shortest = min(rest.period_hours)
    timed = (rest.stock_points[name] for name in rest.timed_items if rest.makers[name])
    wanted = (item for item in timed if item.hold_hours or (rest.parents[item.name] and not item.lead_time))
    return {item.name: max(1, math.ceil(item.hold_hours / shortest)) for item in wanted}


def _closing_hour(rest: Problem, machine: Machine) -> float:
    """Into a usual period."""
    ends = (
        rest.clock.clock_hour(machine.name, period, opens + hours, is_end=True) - opens
        for period, (opens, hours) in enumerate(zip(rest.starts, machine.capacity), 1)
    )
    return max(ends)


def _resource_hours(rest: Problem, resource: str) -> Series:
    """By period: its units, for the hours in which machines could use them. Empty if that could hardly bind."""
    users = [machine for machine in rest.machines.values() if resource in machine.resources]
    there = []
    can_bind = False
    for period, (units, opens) in enumerate(zip(rest.resources[resource], rest.starts), 1):
        working = []
        wanted = 0.0
        for machine in users:
            closes = opens + machine.most_hours[period - 1]
            intervals = rest.clock.intervals(machine.name, period, max(opens, machine.free_from), closes)
            working += [Use(resource, *own, most_units(machine, resource), machine.name) for own in intervals]
            wanted += _most_hours(machine, resource, sum(end - start for start, end in intervals))
        stretches = loads(working, opens, rest.starts[period])
        there.append(sum((end - start) * min(units, most) for start, end, most in stretches))
        can_bind |= wanted > there[-1] + GRACE
    return tuple(there) if can_bind else ()


def _most_hours(machine: Machine, resource: str, hours: float) -> float:
    """That it takes of the resource in a period in which it sets every item up once."""
    running = max(dict(all_needs(machine, "run", item)).get(resource, 0.0) for item in machine.makes)
    setups = min(hours, sum(machine.changeovers.mean_to(item).hours for item in machine.makes))
    return setups * most_units(machine, resource) + (hours - setups) * running


def with_hours_lost(relaxed: Problem, lost: Mapping[tuple[str, int], float]) -> Problem:
    """`lost` has the hours that each machine waits, by period."""
    machines = {}
    for name, machine in relaxed.machines.items():
        capacity = (max(0.0, hours - lost.get((name, period), 0.0)) for period, hours in enumerate(machine.capacity, 1))
        machines[name] = replace(machine, capacity=tuple(capacity))
    return replace(relaxed, machines=machines)
