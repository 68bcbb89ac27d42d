"""Tells of frozen work that could not stand, and why."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from lotloop.files.scenario import Scenario
from lotloop.reports import sentences
from lotloop_planner.model.flows import item_flows
from lotloop_planner.model.plan import Operation, Plan
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import solver_noise
from lotloop_planner.model.stock import ledger
from lotloop_simulator.plant.state import Station
from lotloop_simulator.rolling import freeze
from lotloop_simulator.rolling.state import State

Cell = tuple[str, str, int]  # a machine, an item and a period of the plan
NOTHING = 1e-3  # units


def breaches(
    scenario: Scenario, state: State, problem: Problem, plan: Plan, made_early: Mapping[str, Mapping[str, float]]
) -> Iterator[str]:
    """Yield a notice for each frozen lot that the plan does not make in full. The plan counts from its own start.

    Under `freeze: sequence` a lot's quantity is free, and under `orders` its period.
    """
    policy, plant, last = scenario.spec.rolling, state.plant, state.issued
    if not last or not policy.frozen:
        return
    frozen = [op for op in last.plan.operations if plant.period <= op.period < plant.period + policy.frozen]
    if policy.freeze == "orders":
        stations = (
            _as_last_planned(name, station, last.plan, plant.period) for name, station in plant.stations.items()
        )
        frozen = [op for station in stations for op in freeze.next_lots(station, policy.frozen, last.through)]
    made = _quantities(plan.operations, 0)
    early = {(machine, item): quantity for machine, items in made_early.items() for item, quantity in items.items()}
    for (machine, item), quantity in early.items():
        if quantity > NOTHING:
            what = f"{sentences.number(quantity)} {item}"
            yield f"{machine} has made {what} ahead of the last plan, so they are not made again."
    for (machine, item, period), wanted in _quantities(frozen, plant.period - 1).items():
        done = min(wanted, early.get((machine, item), 0.0))
        if done:
            early[machine, item] -= done
            wanted -= done
        periods = range(1, period + 1) if policy.freeze == "orders" else (period,)
        kept = min(wanted, sum(made.get((machine, item, own), 0.0) for own in periods))
        is_refitted = policy.freeze == "sequence" and not plant.is_behind(machine)
        if kept >= wanted - solver_noise(wanted):
            continue
        if item in scenario.whole_items:  # a unit that is half made counts in the period that finishes it
            kept, wanted = math.floor(kept + NOTHING), math.floor(wanted + NOTHING)
            if kept == wanted:
                continue
        why = _why(scenario, state, problem, plan, (machine, item, period))
        if why or not is_refitted:
            what = f"{sentences.number(kept)} of its {sentences.number(wanted)} {item}"
            when = sentences.period_named(scenario, period + plant.period - 1)
            with_what = "the changeovers" + " and the waits for other machines" * scenario.machines_interact
            why = why or f"its hours, with {with_what}, do not hold all of it"
            yield f"The frozen zone cannot stand: {machine} makes {what} in {when}, since {why}."


def _as_last_planned(name: str, station: Station, last: Plan, period: int) -> Station:
    """Return the machine with the queue that the last plan gave it. A table has no lots but those laid out for it."""
    if last.method == "previous":
        return station
    return replace(station, queue=[op for op in last.operations if op.machine == name and op.period >= period])


def _quantities(operations: Iterable[Operation], periods_before: int) -> dict[Cell, float]:
    found = defaultdict[Cell, float](float)
    for op in operations:
        if op.kind == "run":
            found[op.machine, op.item, op.period - periods_before] += op.quantity
    return found


def _stops(operations: Iterable[Operation], machine: str, opens: float) -> set[tuple[str, float, float]]:
    """Return the machine's outages, each with its start and its end in hours from `opens`."""
    stops = (op for op in operations if op.machine == machine and op.kind == "outage")
    return {(op.item, round(op.start - opens, 3), round(op.end - opens, 3)) for op in stops}


def _why(scenario: Scenario, state: State, problem: Problem, plan: Plan, cell: Cell) -> str | None:
    name, item, period = cell
    today = scenario.spec.today.machines
    stocks = ledger(problem, item_flows(problem, plan.operations, plan.purchases))
    index = min(max(period, 1), problem.periods) - 1
    if name in today and today[name].down_hours:
        return f"it is down for {today[name].down_hours:g} hours"
    stops = (op for op in plan.operations if op.machine == name and op.kind == "outage" and op.period <= period)
    planned = _stops(state.issued.plan.operations, name, state.plant.hour) if state.issued else set()
    if new := next((op for op in stops if not _stops([op], name, 0.0) <= planned), None):
        return f"it stops for {new.item}"
    # A lot that lacks a component or room holds up those behind it too.
    before = [
        op.item
        for op in state.plant.stations[name].queue
        if op.kind == "run" and op.period < state.plant.period + period
    ]
    for own in dict.fromkeys([item, *before]):
        most, batch = problem.stock_points[own].max_stock, problem.machines[name].makes[own].batch_size
        if most is not None and stocks[own][index].stock + max(batch, NOTHING) > most:
            return f"there is no room for more {own} under its max_stock"
        for part, units in problem.draws(problem.machines[name], own).items():
            if stocks[part][index].free <= max(units * batch - NOTHING, NOTHING):
                return f"there is not enough {part}" + f" for {own}" * (own != item)
    down = [other for other, own in today.items() if own.down_hours]
    if down and scenario.machines_interact:
        return f"it waits for {down[0]}, which is down"
    return None
