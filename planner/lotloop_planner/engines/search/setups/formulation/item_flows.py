"""Each item's movements as sums of columns. Machines and suppliers add to them, and the stock balances read them."""

from __future__ import annotations

from typing import NamedTuple

from lotloop_planner.engines.search.setups.formulation.flow import Flow
from lotloop_planner.model.problem import Item, Problem


class ItemFlows(NamedTuple):
    """An item's `Flows`, and the scale of its quantities."""

    number: int
    unit: float  # about what a period takes of it
    big_m: float  # more than any good plan makes or buys
    made: Flow
    arrives: Flow
    released: Flow
    consumed: Flow


def booked_flows(problem: Problem) -> dict[str, ItemFlows]:
    """With only what is settled already."""
    needs = problem.materials.gross_requirements({name: _own_needs(item) for name, item in problem.items.items()})
    flows = {}
    for number, (name, item) in enumerate(problem.items.items()):
        most = problem.most_stock(item)
        unit = (needs[name] or 1e-2 * most or 1.0) / problem.periods
        flows[name] = ItemFlows(number, unit, most + needs[name], *map(Flow, item.booked))
    return flows


def _own_needs(item: Item) -> float:
    """Over the horizon, without what new lots of its parents draw."""
    buffer = max(0.0, item.outlook.buffer) if item.outlook else 0.0
    kept = max(item.safety_stock, default=0.0) + max(0.0, item.target_stock or 0.0) + buffer
    return sum(item.demand) + sum(item.booked.consumed) + item.backlog + kept
