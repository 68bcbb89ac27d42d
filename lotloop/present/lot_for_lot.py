"""The purchases and the transfers that queued work needs, where no plan has ordered any for it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from operator import add

from lotloop_planner.model.flows import item_flows, post_purchase
from lotloop_planner.model.plan import Purchase
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import rounding_error
from lotloop_planner.model.stock_point import Flows, StockPoint
from lotloop_planner.model.supplier import Supplier
from lotloop_simulator.plant.state import Plant
from lotloop_simulator.scenario.model import Scenario


def _cheapest(item: StockPoint) -> Supplier | None:
    return min(item.outside_suppliers, key=lambda supplier: supplier.price, default=None)


def lot_for_lot(problem: Problem, plant: Plant) -> Iterator[Purchase]:
    """Yield the purchases that the queued lots need."""
    flows = queued_flows(problem, plant, plant.purchases)
    for name, item in problem.stock_points.items():
        supplier = _cheapest(item)
        if supplier and not problem.materials.usage[name] and not problem.usual_makers(name):
            yield from (order.shifted(plant.period - 1) for order in _as_needed(problem, item, supplier, flows[name]))


def transfers_lot_for_lot(scenario: Scenario, problem: Problem, plant: Plant) -> list[Purchase]:
    """Return the transfers that each site needs by its usual lane."""
    flows = queued_flows(problem, plant, plant.purchases)
    room: dict[tuple[str, int], float] = {}  # by lane and period of sending
    transfers = []
    for name in reversed(problem.materials.components_first):
        item, usual = problem.stock_points[name], scenario.usual_suppliers.get(name)
        lane = item.supplier_named(usual.name) if usual and usual.origin else None
        if not lane or not lane.lane:
            continue
        for transfer in _as_needed(problem, item, lane, flows[name]):
            key = lane.name, transfer.ordered_in
            quantity = lane.rounded_down(min(transfer.quantity, room.setdefault(key, lane.lane.capacity)))
            room[key] -= quantity
            if quantity:
                transfers.append(transfer._replace(quantity=quantity))
                post_purchase(flows, transfers[-1])
    return [transfer.shifted(plant.period - 1) for transfer in transfers]


def _as_needed(problem: Problem, item: StockPoint, supplier: Supplier, flows: Flows) -> list[Purchase]:
    """Return the orders with which each delivery lasts until the next."""
    gross_requirements = map(add, item.demand.quantities, flows.consumed)
    required = list(accumulate(gross_requirements, initial=item.demand.backlog - item.stock))
    arrived = list(accumulate(flows.arrives, initial=0.0))
    orders = []
    bought = 0.0
    for period, next_delivery in pairwise([*problem.deliveries(supplier), problem.periods + 1]):
        needed = max(required[end] - arrived[end] for end in range(period, next_delivery)) - bought
        if needed > rounding_error(needed):
            quantity = supplier.rounded_down(supplier.rounded_up(needed))
            bought += quantity
            orders.append(problem.purchase(item.name, supplier, period, quantity))
    return orders


def queued_flows(problem: Problem, plant: Plant, purchases: Sequence[Purchase]) -> dict[str, Flows]:
    """Return the movements of the machines' queues and of these purchases, on the problem's clock."""
    work = [op.shifted(1 - plant.period, -plant.hour) for station in plant.stations.values() for op in station.queue]
    bought = [purchase.shifted(1 - plant.period) for purchase in purchases]
    return item_flows(problem, [op for op in work if 1 <= op.period <= problem.periods], bought)
