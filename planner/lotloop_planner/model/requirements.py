"""Net requirements: what must be made, and by when, for stock to stay at its safety level."""

from __future__ import annotations

from lotloop_planner.model.rounding import tolerance
from lotloop_planner.model.shelf_life import still_good
from lotloop_planner.model.stock import Balance, close_period
from lotloop_planner.model.stock_point import StockPoint


def net_requirements(item: StockPoint, lead: int, first: int = 0, buffer: float = 0.0) -> list[float]:
    """Return what must be made or ordered in each period, from the index `first` on.

    What cannot come in time is due at once.
    """
    booked, life = item.booked, item.shelf_life
    needs = [0.0] * len(item.demand.quantities)
    balance = Balance.opening(item)._replace(spoiled=0.0)
    if item.expected:
        buffer = max(buffer, item.expected.buffer)
    for index, (demand, good) in enumerate(zip(item.demand.quantities, still_good(item, booked.arrives))):
        # Output that waits will be released, and a part that is missing must be made like any other shortage.
        arrives = booked.arrives[index]
        wanted = demand + booked.consumed[index]
        is_too_soon = index < first + lead
        loses_sales = is_too_soon and item.demand.loses_sales
        if life:  # what was found to be needed for the periods just before this one still keeps too
            good += sum(needs[max(0, index + 2 - life - lead) : max(0, index - lead)])
        balance = close_period(balance, wanted, arrives, arrives + balance.waiting, 0.0, loses_sales, good)
        if life == 1:  # nothing can be kept, so a buffer serves only its own period
            floor = 0.0
            lacking_buffer = max(0.0, buffer - balance.wasted) if wanted else 0.0
            lack = lacking_buffer + balance.backlog
        else:
            floor = max(_floor(item, index), buffer)
            lack = floor - balance.free + balance.backlog
        if not is_too_soon and lack > tolerance(floor) / 2:
            needs[index - lead] = lack
            balance = Balance(floor, 0.0, 0.0)
    return needs


def _floor(item: StockPoint, index: int) -> float:
    """Return the safety stock that has a price in a period. In the last, the target stock counts too."""
    floor = item.safety_stock[index] if item.safety_stock and item.safety_cost[index] else 0.0
    is_last = index == len(item.demand.quantities) - 1
    return max(floor, item.target_stock or 0.0) if is_last else floor
