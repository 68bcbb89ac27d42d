"""Tells of frozen work that could not stand, and why."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from lotloop.files.scenario import Scenario
from lotloop.reports import sentences
from lotloop_planner.model.flows import item_flows
from lotloop_planner.model.plan import Operation, Plan
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import solver_noise
from lotloop_planner.model.stock import ledger
from lotloop_simulator.plant.state import Plant, Station
from lotloop_simulator.rolling import freeze
from lotloop_simulator.rolling.state import IssuedPlan, State

NOTHING = 1e-3  # units
HOUR_DECIMALS = 3  # to which the hours of two outages are compared


class _Cell(NamedTuple):
    """One item on one machine in one period."""

    machine: str
    item: str
    period: int  # of the new plan


def breaches(
    scenario: Scenario, state: State, problem: Problem, plan: Plan, made_early: Mapping[str, Mapping[str, float]]
) -> Iterator[str]:
    """Yield a notice for each frozen lot that the plan does not make in full. The plan counts from its own start.

    Under `freeze: sequence` a lot's quantity is free, and under `orders` its period.
    """
    policy = scenario.spec.rolling
    plant = state.plant
    if not state.issued or not policy.frozen:
        return
    early = {(machine, item): quantity for machine, items in made_early.items() for item, quantity in items.items()}
    for (machine, item), quantity in early.items():
        if quantity > NOTHING:
            what = f"{sentences.number(quantity)} {item}"
            yield f"{machine} has made {what} ahead of the last plan, so they are not made again."

    yield from _transfers_cut(scenario, plant, plan)
    made = _quantities(plan.operations, periods_before=0)
    frozen = _quantities(_frozen_work(scenario, plant, state.issued), periods_before=plant.period - 1)
    for cell, wanted in frozen.items():
        machine, item, period = cell
        if done_already := min(wanted, early.get((machine, item), 0.0)):
            early[machine, item] -= done_already
            wanted -= done_already
        allowed_periods = range(1, period + 1) if policy.freeze == "orders" else (period,)
        kept = min(wanted, sum(made.get(_Cell(machine, item, allowed), 0.0) for allowed in allowed_periods))
        if kept >= wanted - solver_noise(wanted):
            continue
        if item in scenario.whole_items:  # a unit that is half made counts in the period that finishes it
            kept = math.floor(kept + NOTHING)
            wanted = math.floor(wanted + NOTHING)
            if kept == wanted:
                continue
        obstacle = _obstacle(scenario, state, problem, plan, cell)
        is_refitted = policy.freeze == "sequence" and not plant.is_behind(machine)
        if obstacle or not is_refitted:
            what = f"{sentences.number(kept)} of its {sentences.number(wanted)} {item}"
            when = sentences.period_named(scenario, period + plant.period - 1)
            why = obstacle or _too_few_hours(scenario)
            yield f"The frozen zone cannot stand: {machine} makes {what} in {when}, since {why}."


def _transfers_cut(scenario: Scenario, plant: Plant, plan: Plan) -> Iterator[str]:
    """Yield a notice for each frozen transfer that the plan does not send in full."""
    policy = scenario.spec.rolling
    if policy.freeze != "all":
        return
    sent = {(order.item, order.supplier, order.ordered_in): order.quantity for order in plan.purchases if order.origin}
    for order in plant.purchases:
        period = order.ordered_in + 1 - plant.period
        kept = sent.get((order.item, order.supplier, period), 0.0)
        is_frozen = order.origin and period <= policy.frozen and period + order.lead <= policy.periods
        if is_frozen and kept < order.quantity - max(NOTHING, solver_noise(order.quantity)):
            item = scenario.place_of(order.item).item
            what = f"{sentences.number(kept)} of its {sentences.number(order.quantity)} {item}"
            when = sentences.period_named(scenario, order.ordered_in)
            why = f"there is not enough {order.origin}"
            yield f"The frozen zone cannot stand: the lane {order.supplier} carries {what} in {when}, since {why}."


def _frozen_work(scenario: Scenario, plant: Plant, last: IssuedPlan) -> list[Operation]:
    """Return the last plan's operations that the policy freezes today."""
    policy = scenario.spec.rolling
    if policy.freeze != "orders":
        return [op for op in last.plan.operations if plant.period <= op.period < plant.period + policy.frozen]
    stations = {name: _as_last_planned(name, own, last.plan, plant.period) for name, own in plant.stations.items()}
    lots = (
        freeze.next_lots(scenario.machines[name], own, policy.frozen, last.through) for name, own in stations.items()
    )
    return [op for work in lots for op in work]


def _as_last_planned(name: str, station: Station, last: Plan, period: int) -> Station:
    """Return the machine with the queue that the last plan gave it. A table has no lots but those laid out for it."""
    if last.method == "previous":
        return station
    return replace(station, queue=[op for op in last.operations if op.machine == name and op.period >= period])


def _quantities(operations: Iterable[Operation], periods_before: int) -> dict[_Cell, float]:
    """Return what the runs make in each cell, on a clock that starts so many periods later than theirs."""
    quantities = defaultdict[_Cell, float](float)
    for op in operations:
        if op.kind == "run":
            quantities[_Cell(op.machine, op.item, op.period - periods_before)] += op.quantity
    return quantities


def _too_few_hours(scenario: Scenario) -> str:
    """Return the reason that is given where there is no other."""
    losses = "the changeovers and the waits for other machines" if scenario.machines_interact else "the changeovers"
    return f"its hours, with {losses}, do not hold all of it"


def _obstacle(scenario: Scenario, state: State, problem: Problem, plan: Plan, cell: _Cell) -> str | None:
    """Return, as a clause, what keeps the machine from making all of a frozen lot. None if nothing in particular."""
    machines_today = scenario.spec.today.machines
    hours_down = {name: machine.down_hours for name, machine in machines_today.items() if machine.down_hours}
    if cell.machine in hours_down:
        return f"it is down for {hours_down[cell.machine]:g} hours"
    if outage := _new_outage(state, plan, cell):
        return f"it stops for {outage.item}"
    if lack := _lack_of_room_or_parts(state.plant, problem, plan, cell):
        return lack
    if hours_down and scenario.machines_interact:
        return f"it waits for {next(iter(hours_down))}, which is down"
    return None


def _new_outage(state: State, plan: Plan, cell: _Cell) -> Operation | None:
    """Return the machine's first outage, up to the cell's period, that the last plan did not have at those hours."""

    def outages(operations: Iterable[Operation]) -> list[Operation]:
        return [op for op in operations if op.machine == cell.machine and op.kind == "outage"]

    last_operations = state.issued.plan.operations if state.issued else ()
    known = {_name_and_hours(op, state.plant.hour) for op in outages(last_operations)}
    for op in outages(plan.operations):
        if op.period <= cell.period and _name_and_hours(op, 0.0) not in known:
            return op
    return None


def _name_and_hours(outage: Operation, now: float) -> tuple[str, float, float]:
    """Return an outage's name, with its start and its end in hours from `now`."""
    return outage.item, round(outage.start - now, HOUR_DECIMALS), round(outage.end - now, HOUR_DECIMALS)


def _lack_of_room_or_parts(plant: Plant, problem: Problem, plan: Plan, cell: _Cell) -> str | None:
    """Return, as a clause, what the lot lacks. A lot that lacks a component or room holds up those behind it too."""
    machine = problem.machines[cell.machine]
    stocks = ledger(problem, item_flows(problem, plan.operations, plan.purchases))
    index = min(max(cell.period, 1), problem.periods) - 1
    queue = plant.stations[cell.machine].queue
    queued_items = [op.item for op in queue if op.kind == "run" and op.period < plant.period + cell.period]
    for item in dict.fromkeys([cell.item, *queued_items]):
        mode = machine.makes[item]
        batch_size = mode.batch_size or mode.min_batch
        for output, units in problem.processes[item].outputs.items():
            max_stock = problem.stock_points[output].max_stock
            if max_stock is not None and stocks[output][index].stock + max(units * batch_size, NOTHING) > max_stock:
                return f"there is no room for more {output} under its max_stock"
        for part, units in problem.draws(machine, item).items():
            if stocks[part][index].free <= max(units * batch_size - NOTHING, NOTHING):
                lacking = part if item == cell.item else f"{part} for {item}"
                return f"there is not enough {lacking}"
    return None
