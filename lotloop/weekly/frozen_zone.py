"""Tells of frozen work that could not stand, and why."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

from lotloop.files.scenario import Scenario
from lotloop.reports import sentences
from lotloop_planner.model.flows import item_flows
from lotloop_planner.model.plan import Operation, Plan
from lotloop_planner.model.problem import Problem, tolerance
from lotloop_planner.model.stock import ledger
from lotloop_simulator.rolling import freeze
from lotloop_simulator.rolling.state import State

Cell = tuple[str, str, int]  # a machine, an item and a period of the plan


def breaches(scenario: Scenario, state: State, problem: Problem, plan: Plan) -> Iterator[str]:
    """Under `freeze: sequence` a quantity is free, and under `orders` a period. The plan counts from its own start."""
    policy, plant, last = scenario.spec.rolling, state.plant, state.issued
    if not last or not policy.frozen:
        return
    frozen = [op for op in last.plan.operations if plant.period <= op.period < plant.period + policy.frozen]
    if policy.freeze == "orders":
        frozen = [op for own in plant.stations.values() for op in freeze.next_lots(own, policy.frozen, last.through)]
    made = _quantities(plan.operations, 0)
    for (machine, item, period), wanted in _quantities(frozen, plant.period - 1).items():
        periods = range(1, period + 1) if policy.freeze == "orders" else (period,)
        kept = min(wanted, sum(made.get((machine, item, own), 0.0) for own in periods))
        is_refitted = policy.freeze == "sequence" and not plant.is_behind(machine)
        if kept >= wanted - 100 * tolerance(wanted):
            continue
        why = _why(scenario, state, problem, plan, (machine, item, period))
        if why or not is_refitted:
            what = f"{sentences.number(kept)} of its {sentences.number(wanted)} {item}"
            when = sentences.period_named(scenario, period + plant.period - 1)
            why = why or "its hours, with the changeovers, do not hold all of it"
            yield f"The frozen zone cannot stand: {machine} makes {what} in {when}, since {why}."


def _quantities(operations: Iterable[Operation], periods_before: int) -> dict[Cell, float]:
    found = defaultdict[Cell, float](float)
    for op in operations:
        if op.kind == "run":
            found[op.machine, op.item, op.period - periods_before] += op.quantity
    return found


def _why(scenario: Scenario, state: State, problem: Problem, plan: Plan, cell: Cell) -> str | None:
    name, item, period = cell
    today = scenario.spec.today.machines
    stocks = ledger(problem, item_flows(problem, plan.operations, plan.purchases))
    index = min(max(period, 1), problem.periods) - 1
    if name in today and today[name].down_hours:
        return f"it is down for {today[name].down_hours:g} hours"
    # A lot that lacks a component holds up those behind it too.
    before = [
        op.item
        for op in state.plant.stations[name].queue
        if op.kind == "run" and op.period < state.plant.period + period
    ]
    for parent in dict.fromkeys([item, *before]):
        for part in problem.items[parent].components:
            if stocks[part][index].free <= 1e-3:
                return f"there is not enough {part}" + f" for {parent}" * (parent != item)
    down = [other for other, own in today.items() if own.down_hours]
    if down and scenario.machines_interact:
        return f"it waits for {down[0]}, which is down"
    if problem.items[item].max_stock is not None:
        return "there is no room for more under its max_stock"
    return None
