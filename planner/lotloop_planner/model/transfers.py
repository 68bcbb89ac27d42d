"""Goods that go from one site to another: in which order they leave, at which hours, and what that costs.

With a lead time they leave at the period's end, after the machines have drawn and before customers are served. With
none they move at once: they take the opening stock, and then the output as it comes free, before any machine does.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from lotloop_planner.model.plan import Purchase
from lotloop_planner.model.ramps import Level, Ramp, levels
from lotloop_planner.model.supplier import Lane, Supplier


def in_order_of_leaving(transfers: Iterable[Purchase]) -> list[Purchase]:
    """Return one period's transfers. Those that move at once come first, each after all that supply its origin."""
    waiting = sorted(transfers, key=lambda transfer: (transfer.lead, transfer.origin, transfer.item, transfer.supplier))
    at_once = [transfer for transfer in waiting if not transfer.lead]
    ordered: list[Purchase] = []
    while at_once:
        awaited = {transfer.item for transfer in at_once}
        ready = [transfer for transfer in at_once if transfer.origin not in awaited] or at_once[:1]
        ordered += ready
        at_once = [transfer for transfer in at_once if transfer not in ready]
    return ordered + [transfer for transfer in waiting if transfer.lead]


def by_period_of_leaving(purchases: Iterable[Purchase]) -> dict[int, list[Purchase]]:
    """Return the transfers among these, by the period in which they leave and in their order."""
    leaving = defaultdict[int, list[Purchase]](list)
    for purchase in purchases:
        if purchase.origin:
            leaving[purchase.ordered_in].append(purchase)
    return {period: in_order_of_leaving(transfers) for period, transfers in sorted(leaving.items())}


def moving_at_once(
    transfers: Sequence[Purchase], start: float, supply_of: Callable[[str], Iterable[Ramp]]
) -> Iterator[tuple[Purchase, list[Ramp]]]:
    """Yield each of a period's transfers that has no lead time, with the hours at which its goods move.

    They are in the order of leaving. `supply_of` gives what comes free at a stock point, with its opening stock.
    """
    brought = defaultdict[str, list[Ramp]](list)
    taken = defaultdict[str, float](float)
    for transfer in transfers:
        if transfer.lead:
            return
        origin = transfer.origin
        course = levels(0.0, (*supply_of(origin), *brought[origin]), (), (start,))
        ramps = _between(course, taken[origin], taken[origin] + transfer.quantity)
        taken[origin] += transfer.quantity
        brought[transfer.item] += ramps
        yield transfer, ramps


def _between(course: Sequence[Level], low: float, high: float) -> list[Ramp]:
    """Return the hours at which a stock that only rises goes from one level to another."""
    ramps = []
    for (first, before), (last, after) in pairwise(course):
        bottom, top = max(before, low), min(after, high)
        if top > bottom:
            hours_each = (last - first) / (after - before)
            ramps.append(
                Ramp(first + (bottom - before) * hours_each, first + (top - before) * hours_each, top - bottom)
            )
    return ramps


def lane_loads(transfers: Iterable[tuple[Purchase, Supplier]]) -> Mapping[tuple[Lane, int], float]:
    """Return the units that each lane carries, by the period of sending."""
    loads = defaultdict[tuple[Lane, int], float](float)
    for transfer, supplier in transfers:
        if supplier.lane and transfer.quantity:
            loads[supplier.lane, transfer.ordered_in] += transfer.quantity
    return loads


def cost_of_orders(orders: Sequence[tuple[Purchase, Supplier]]) -> tuple[float, float]:
    """Return what these orders cost as purchases, and what they cost as transport."""
    bought = math.fsum(supplier.cost(order.quantity) for order, supplier in orders if not supplier.origin)
    carriage = math.fsum(supplier.cost(order.quantity) for order, supplier in orders if supplier.origin)
    return bought, carriage + math.fsum(lane.order_cost for lane, _ in lane_loads(orders))
