"""Steady demand on machines: which makes what, and how long lots must be for their setups to fit."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import partial
from statistics import fmean

from lotloop_planner.model.machine import Machine
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.supply import Supply

FULL = 0.92  # of a machine's hours; the rest is left for bad weeks
LEAST_FOR_SETUPS = 0.06  # ... however busy it is


def shared_out(machines: Sequence[Machine], made: Mapping[str, Supply]) -> dict[str, dict[str, Supply]]:
    """The items with least choice go first, each to its cheapest machine that has room. A large one is shared."""
    loads, shares = {m.name: 0.0 for m in machines}, {m.name: dict[str, Supply]() for m in machines}
    able, hours = (
        {name: [m for m in machines if name in m.makes] for name in made},
        {m.name: fmean(m.most_hours) for m in machines},
    )

    def load(name: str, machine: Machine, parts: int = 1) -> float:
        runs = made[name].rate / parts / machine.makes[name].rate
        return (
            loads[machine.name]
            + (runs + machine.changeovers.mean_to(name).hours / made[name].cycle) / hours[machine.name]
        )

    def rank(name: str, machine: Machine) -> tuple[float, float, float]:
        cost = (
            machine.changeovers.mean_to(name).cost / made[name].cycle + machine.makes[name].unit_cost * made[name].rate
        )
        return max(load(name, machine), 1.0), cost, load(name, machine)

    for name in sorted((name for name in made if able[name]), key=lambda name: (len(able[name]), -made[name].rate)):
        ranked = sorted(able[name], key=partial(rank, name))
        peaks = [max(1.0, *(load(name, m, parts) for m in ranked[:parts])) for parts in range(1, len(ranked) + 1)]
        for machine in ranked[: (parts := 1 + peaks.index(min(peaks)))]:
            shares[machine.name][name] = made[name]._replace(rate=made[name].rate / parts)
            loads[machine.name] = load(name, machine, parts)
    return shares


def hour_price(problem: Problem, machine: Machine, shares: Mapping[str, Supply]) -> tuple[float, float, float]:
    """The least price of a setup hour at which economic lots fit. With it, the load, and the lots in a period."""
    hours, rows = fmean(machine.most_hours), []
    for name, supply in shares.items():
        if holding := fmean(problem.product(name).holding_cost) * supply.rate:
            rows.append((*machine.changeovers.mean_to(name), holding))
    running = sum(supply.rate / machine.makes[name].rate for name, supply in shares.items()) / hours

    def frequencies(price: float) -> list[float]:
        return [1 / max(1.0, math.sqrt(2 * (cost + price * own) / holding)) for own, cost, holding in rows]

    def setups(price: float) -> float:
        return sum(row[0] * often for row, often in zip(rows, frequencies(price))) / hours

    price, room = 0.0, max(FULL - running, LEAST_FOR_SETUPS)
    while len(rows) > 1 and setups(price) > room:
        price = 1.2 * price or 0.05 * min(holding / own for own, _, holding in rows if own)
    return price, running + setups(price), sum(frequencies(price))
