"""Net requirements: what must be made, and by when, for stock to stay at its safety level."""

from __future__ import annotations

from lotloop_planner.model.problem import Item, tolerance
from lotloop_planner.model.shelf_life import still_good
from lotloop_planner.model.stock import Balance, close_period


def net_requirements(item: Item, lead: int, first: int = 0, buffer: float = 0.0) -> list[float]:
    """By period of production or order, which can begin at index `first`. What that makes late is due at once."""
    periods, booked, life = len(item.demand), item.booked, item.shelf_life
    needs, balance = [0.0] * periods, Balance.opening(item)._replace(spoiled=0.0)
    buffer = max(buffer, item.expected.buffer if item.expected else 0.0)
    for index, (demand, good) in enumerate(zip(item.demand, still_good(item, booked.arrives))):
        # Output that waits will be released, and a part that is missing must be made like any other shortage.
        arrives, wanted = booked.arrives[index], demand + booked.consumed[index]
        too_soon = index < first + lead
        loses_sales = too_soon and item.lost_sale_cost is not None
        good += sum(needs[max(0, index + 2 - life - lead) : max(0, index - lead)]) if life else 0.0
        balance = close_period(balance, wanted, arrives, arrives + balance.waiting, 0.0, loses_sales, good)
        floor = item.safety_stock[index] if item.safety_stock and item.safety_cost[index] else 0.0
        floor = max(floor, item.target_stock or 0.0) if index == periods - 1 else floor
        if life == 1:  # nothing can be kept, so a buffer serves only its own period
            lack, floor = max(0.0, buffer - balance.wasted) * bool(wanted) + balance.backlog, 0.0
        else:
            lack = (floor := max(floor, buffer)) - balance.free + balance.backlog
        if not too_soon and lack > tolerance(floor) / 2:
            needs[index - lead], balance = lack, Balance(floor, 0.0, 0.0)
    return needs
