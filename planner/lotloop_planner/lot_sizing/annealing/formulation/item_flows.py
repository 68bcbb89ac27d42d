"""Each item's movements as sums of columns. Machines and suppliers add to them, and the stock balances read them."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

from lotloop_planner.lot_sizing.annealing.formulation.flow import Flow
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.stock_point import StockPoint

FAR = 10  # times the most that can be had
VAST = 1e5  # times what is taken from stock


class ItemFlows(NamedTuple):
    """An item's `Flows`, and the scale of its quantities."""

    number: int  # which it shares with the same goods at other sites, since the annealer moves their lots together
    unit: float  # about what a period takes of it
    big_m: float  # more than any good plan makes or buys
    made: Flow
    arrives: Flow
    released: Flow
    consumed: Flow


def booked_flows(problem: Problem) -> dict[str, ItemFlows]:
    """With only what is settled already."""
    most = {name: problem.most_stock(item) for name, item in problem.stock_points.items()}
    own = {name: _taken(item) + _kept(item) for name, item in problem.stock_points.items()}
    for lot in (lot for machine in problem.machines.values() for lot in machine.firm):
        for name, units in problem.processes[lot.item].outputs.items():
            own[name] = max(own[name], units * lot.quantity)
    needs = problem.materials.gross_requirements(own)
    # In the unit of a need that is far out of reach, or of a vast stock, a period's lots would be rounding error.
    in_reach = problem.materials.gross_requirements({name: min(own[name], FAR * most[name]) for name in own})
    taken = problem.materials.gross_requirements({name: _taken(item) for name, item in problem.stock_points.items()})
    flows = {}
    numbers = {group: number for number, group in enumerate(dict.fromkeys(problem.linked.values()))}
    for name, item in problem.stock_points.items():
        number = numbers[problem.linked[name]]
        scale = min(in_reach[name] or needs[name], VAST * taken[name] or math.inf) or 1e-2 * most[name] or 1.0
        flows[name] = ItemFlows(number, scale / problem.periods, most[name] + needs[name], *map(Flow, item.booked[:4]))
    return flows


def flows_of_process(problem: Problem, flows: Mapping[str, ItemFlows], process: str) -> ItemFlows:
    """Return the flows of a process's product, with their scale in units of the process."""
    product = problem.processes[process].product
    return flows[product]._replace(unit=flows[product].unit / problem.processes[process].outputs[product])


def _taken(item: StockPoint) -> float:
    """Over the horizon, without what new lots of its parents draw."""
    return sum(item.demand.quantities) + sum(item.booked.consumed) + item.demand.backlog


def _kept(item: StockPoint) -> float:
    buffer = max(0.0, item.expected.buffer) if item.expected else 0.0
    return max(item.safety_stock, default=0.0) + max(0.0, item.target_stock or 0.0) + buffer
