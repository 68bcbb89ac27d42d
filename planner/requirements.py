"""Net requirements: what must be made, and by when, for stock to stay at its safety level."""

from __future__ import annotations

from collections.abc import Sequence

from planner.problem import Item, dust


def net_requirements(item: Item, drawn: Sequence[float] | None = None) -> list[float]:
    """By period of production. `drawn` is what parents take. What the lead time makes late is due at once."""
    periods, booked = len(item.demand), item.booked
    needs = [0.0] * periods
    net = item.stock + item.waiting - item.backlog
    for index, demand in enumerate(item.demand):
        net += booked.arrives[index] - booked.consumed[index] - demand - (drawn[index] if drawn else 0.0)
        floor = item.safety_stock if item.safety_cost[index] else 0.0
        if index == periods - 1:
            floor = max(floor, item.target_stock or 0.0)
        if index < item.lead_time:
            net = max(net, 0.0) if item.lost_sale_cost is not None else net
        elif floor - net > dust(floor) / 2:
            needs[index - item.lead_time], net = floor - net, floor
    return needs
