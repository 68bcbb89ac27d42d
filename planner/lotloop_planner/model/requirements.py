"""Net requirements: what must be made, and by when, for stock to stay at its safety level."""

from __future__ import annotations

from collections.abc import Sequence

from lotloop_planner.model.problem import Item, tolerance
from lotloop_planner.model.stock import Balance, close_period


def net_requirements(item: Item, drawn: Sequence[float] | None = None) -> list[float]:
    """By period of production. `drawn` is what parents take. What the lead time makes late is due at once."""
    periods, booked = len(item.demand), item.booked
    needs = [0.0] * periods
    balance, buffer = Balance.opening(item), item.outlook.buffer if item.outlook else 0.0
    for index, demand in enumerate(item.demand):
        # Output that waits will be released, and a part that is missing must be made like any other shortage.
        arrives, wanted = booked.arrives[index], demand + booked.consumed[index] + (drawn[index] if drawn else 0.0)
        too_soon = index < item.lead_time
        loses_sales = too_soon and item.lost_sale_cost is not None
        balance = close_period(balance, wanted, arrives, arrives + balance.waiting, 0.0, loses_sales)
        floor = item.safety_stock if item.safety_cost[index] else 0.0
        floor = max(floor, buffer)
        if index == periods - 1:
            floor = max(floor, item.target_stock or 0.0)
        if not too_soon and (lack := floor - balance.free + balance.backlog) > tolerance(floor) / 2:
            needs[index - item.lead_time], balance = lack, Balance(floor, 0.0, 0.0)
    return needs
