"""What it costs at least to reach each state of the plant, by Lagrangian decomposition.

Each item chooses its own runs, and the machine its own path of changeovers. Prices for being set up and for starting a
lot bring the two towards agreement, by the volume algorithm (Barahona and Anbil 2000). Any prices give a valid bound.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from lotloop_planner.compiled.compiling import compiled, entry_point, fingerprint
from lotloop_planner.compiled.references import by_reference
from lotloop_planner.lot_sizing.single_stage.beam.tables import NEVER, Floats, Integers, Tables
from lotloop_planner.strategy.budget import Budget

OFF, ON = 0, 1  # whether the machine is set up for an item
HOLD, START = 0, 1  # the two kinds of price


class Relaxation(NamedTuple):
    stock_costs: Floats
    changeovers: Floats
    runs: Integers
    first_state: int
    keeps_setup: bool
    prices: Floats  # by kind, step and item: the item pays them to the machine
    disagreement: Floats  # likewise: what the item uses, less what the machine gives
    items: Floats  # the least cost so far, by item, step, runs and OFF or ON
    machine: Floats  # ... by step and state
    came_from: Integers  # the machine's state a step earlier


def relaxed(tables: Tables, target: float, rounds: int, budget: Budget) -> Relaxation:
    """`target` is the cost of a good plan, which sets the size of the steps."""
    count, steps, most = tables.stock_costs.shape
    r = Relaxation(
        *(tables.stock_costs, tables.changeovers, tables.runs, tables.first_state, tables.keeps_setup),
        np.zeros((2, steps, count)),
        np.zeros((2, steps, count)),
        np.zeros((count, steps, most, 2)),
        np.zeros((steps, count + 1)),
        np.zeros((steps, count + 1), int),
    )
    r.prices[START] = np.where(np.eye(count + 1, count), NEVER, tables.changeovers).min(axis=0)
    best, prices, boldness = bound(r)[0], r.prices.copy(), 0.1
    direction = r.disagreement.copy()
    for done in range(rounds):
        if budget.spent or best >= target or not (length := np.square(direction).sum()):
            break
        r.prices[:] = prices + boldness * (target - best) / length * direction
        value = bound(r)[0]
        direction += 0.1 ** (1 + done / rounds) * (r.disagreement - direction)  # an ever longer memory
        if value > best:
            best, prices, boldness = value, r.prices.copy(), min(2.0, 1.1 * boldness)
        else:
            boldness = max(1e-4, 0.98 * boldness)
    r.prices[:] = prices
    bound(r)
    return r


@compiled
def carried(r: Relaxation, item: int, step: int, runs: int) -> tuple[float, int, int]:
    """The cheapest way to be ON after a step: its cost, and the runs and the state before."""
    paused = r.items[item, step - 1, runs, ON] if r.keeps_setup else NEVER
    if not runs:
        return paused, runs, ON
    ran_on = r.items[item, step - 1, runs - 1, ON]
    started = r.items[item, step - 1, runs - 1, OFF] + r.prices[START, step, item]
    if started < min(paused, ran_on):
        return started, runs - 1, OFF
    return min(paused, ran_on), runs - (ran_on < paused), ON


@compiled
def cheaper_state(r: Relaxation, item: int, step: int, runs: int) -> int:
    return ON if r.items[item, step, runs, ON] < r.items[item, step, runs, OFF] else OFF


@compiled
def plan_item(r: Relaxation, item: int) -> float:
    costs, last = r.items, len(r.machine) - 1
    for runs in range(r.runs[item] + 1):
        costs[item, 0, runs, OFF] = costs[item, 0, runs, ON] = NEVER
    costs[item, 0, 0, ON if item == r.first_state else OFF] = r.stock_costs[item, 0, 0]
    for step in range(1, last + 1):
        for runs in range(r.runs[item] + 1):
            stock = r.stock_costs[item, step, runs]
            costs[item, step, runs, OFF] = stock + costs[item, step - 1, runs, cheaper_state(r, item, step - 1, runs)]
            costs[item, step, runs, ON] = stock + r.prices[HOLD, step, item] + carried(r, item, step, runs)[0]
    runs = r.runs[item]
    state = cheaper_state(r, item, last, runs)
    total = costs[item, last, runs, state]
    for step in range(last, 0, -1):
        after = state
        if state == ON:
            _, runs, state = carried(r, item, step, runs)
        else:
            state = cheaper_state(r, item, step - 1, runs)
        r.disagreement[HOLD, step, item], r.disagreement[START, step, item] = after, after > state
    return total


@compiled
def plan_machine(r: Relaxation) -> float:
    costs, last, idle = r.machine, len(r.machine) - 1, len(r.runs)
    for state in range(idle + 1):
        costs[0, state] = 0.0 if state == r.first_state else NEVER
    for step in range(1, last + 1):
        for state in range(idle + 1):
            least, source = costs[step - 1, state], state
            for before in range(idle + 1):
                if state < idle:
                    change = r.changeovers[before, state] - r.prices[START, step, state]
                else:
                    change = NEVER * r.keeps_setup
                if before != state and costs[step - 1, before] + change < least:
                    least, source = costs[step - 1, before] + change, before
            costs[step, state] = least - (r.prices[HOLD, step, state] if state < idle else 0.0)
            r.came_from[step, state] = source
    state = idle
    for other in range(idle):
        state = other if costs[last, other] < costs[last, state] else state
    total = costs[last, state]
    for step in range(last, 0, -1):
        if state < idle:
            r.disagreement[HOLD, step, state] -= 1
            r.disagreement[START, step, state] -= r.came_from[step, state] != state
        state = r.came_from[step, state]
    return total


@compiled
def plan_apart(r: Relaxation) -> float:
    total = 0.0
    for item in range(len(r.runs)):
        total += plan_item(r, item)
    return total + plan_machine(r)


def _entry() -> Any:
    key = fingerprint(plan_apart)

    def bound(r: Relaxation) -> tuple[float, int]:
        return plan_apart(by_reference(r)), key

    return entry_point(bound)


bound = _entry()
