"""The orders of a rule of thumb that take no machine: purchases, and transfers from other sites."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass

from lotloop_planner.lot_sizing.rules.projection import Projection
from lotloop_planner.lot_sizing.rules.quotas import Quota
from lotloop_planner.model.plan import Purchase
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.requirements import net_requirements
from lotloop_planner.model.rounding import tolerance
from lotloop_planner.model.stock_point import StockPoint
from lotloop_planner.model.supplier import Supplier
from lotloop_planner.model.supply import Supply


@dataclass(eq=False)
class Transfer:
    """Goods that are to be sent, as soon after their release as their origin has them and their lane has room."""

    item: str
    lane: Supplier
    release: int
    quantity: float


class Buyer:
    """Orders each stock point from its usual supplier, and from the others what that one cannot bring."""

    def __init__(
        self, problem: Problem, stocks: Projection, supplies: Mapping[str, Supply], quotas: Mapping[str, list[Quota]]
    ) -> None:
        self.problem, self.stocks, self.quotas = problem, stocks, quotas
        self.usual: dict[str, Supplier] = {}
        for name, supply in supplies.items():
            outside = problem.stock_points[name].outside_suppliers
            if supplier := supply.supplier or min(outside, key=lambda other: other.price, default=None):
                self.usual[name] = supplier
        self.waiting: list[Transfer] = []
        self._placed: dict[tuple[str, str, int], Purchase] = {}  # by stock point, supplier and period of arrival
        self._loads = defaultdict[tuple[str, int], float](float)  # by lane and period of sending

    def purchases(self) -> tuple[Purchase, ...]:
        return tuple(self._placed.values())

    def cover_settled_work(self) -> None:
        """Buy what the work that is settled needs, where that can be."""
        for name, supplier in self.usual.items():
            while not supplier.origin and (lack := self.stocks.lack(name)) and self._buy_from_any(name, *lack):
                pass

    def order(self, name: str, period: int, quantity: float) -> None:
        """Place an order in this period. It is left out if it would come after the horizon."""
        supplier = self.usual[name]
        if supplier.origin:
            self.waiting += self.transfers_for(name, period, quantity)
        elif (arrival := period + supplier.lead_time) in self.problem.deliveries(supplier):
            self._buy_from_any(name, arrival, quantity)

    def transfers_for(self, name: str, period: int, quantity: float) -> list[Transfer]:
        """Return the transfers that an order of this period comes to. They are timed to arrive together."""
        usual = self.usual[name]
        if not usual.origin:
            return []
        return [
            Transfer(name, lane, max(1, period + usual.lead_time - lane.lead_time), share * quantity)
            for lane, share in self.quotas.get(name) or [Quota(usual, 1.0)]
        ]

    def _buy_from_any(self, name: str, period: int, quantity: float) -> float:
        """Buy this much for a period, and return what was to be had. A supplier that is full is asked sooner too."""
        usual = self.usual[name]
        others = (other for other in self.problem.stock_points[name].outside_suppliers if other.name != usual.name)
        chances = [(supplier, period) for supplier in (usual, *sorted(others, key=lambda other: other.price))]
        if usual.capacity < math.inf:
            chances += ((usual, sooner) for sooner in reversed(range(1, period)))
        bought = 0.0
        for supplier, arrival in chances:
            if quantity - bought > tolerance(quantity):
                bought += self._buy(name, supplier, arrival, quantity - bought)
        return bought

    def _buy(self, name: str, supplier: Supplier, period: int, quantity: float) -> float:
        """Add this much to a supplier's order, as nearly as its terms allow, and return by how much it has grown."""
        if period not in self.problem.deliveries(supplier):
            return 0.0
        key = name, supplier.name, period
        before = self._placed[key].quantity if key in self._placed else 0.0
        size = min(supplier.rounded_up(before + quantity), supplier.rounded_down(math.inf))
        if size <= before:
            return 0.0
        self._placed[key] = self.problem.purchase(name, supplier, period, size)
        self.stocks.buy(name, period, size - before)
        return size - before

    def expedite(self, item: StockPoint, periods: int) -> Iterator[tuple[int, float]]:
        """Buy from quicker suppliers what is needed in the first periods, before the usual source can bring any.

        Yield each period of arrival, with its quantity. The caller books it, so that it counts for the next.
        """
        usual = self.usual.get(item.name)
        if len(item.suppliers) < 2 or not usual:
            return
        for period in range(1, min(periods, self.problem.periods) + 1):
            waiting_cost = _shortage_cost(item, periods + 1 - period)
            for supplier in sorted(item.outside_suppliers, key=lambda other: other.price):
                is_worth_it = supplier.name != usual.name and supplier.price - usual.price < waiting_cost
                if is_worth_it and (needed := net_requirements(item, 0, period - 1)[period - 1]):
                    yield period, self._buy(item.name, supplier, period, needed)

    def still_to_send(self, name: str) -> float:
        return sum(transfer.quantity for transfer in self.waiting if transfer.item == name)

    def send(self, names: Container[str], period: int) -> None:
        """Send what is released for these stock points, the oldest orders first."""
        due = (transfer for transfer in self.waiting if transfer.item in names and transfer.release <= period)
        for transfer in sorted(due, key=lambda transfer: transfer.release):
            lane, arrival = transfer.lane, period + transfer.lane.lead_time
            if not lane.lane or arrival not in self.problem.deliveries(lane):
                continue
            room = lane.lane.capacity - self._loads[lane.name, period]
            quantity = lane.rounded_down(min(transfer.quantity, room, self._to_spare(lane.origin, period)))
            if quantity > tolerance(transfer.quantity):
                self._add_transfer(self.problem.purchase(transfer.item, lane, arrival, quantity))
                transfer.quantity -= quantity
        self.waiting = [transfer for transfer in self.waiting if transfer.quantity > tolerance(0.0)]

    def _to_spare(self, name: str, period: int) -> float:
        """Return what a site can send once its own machines and its own customers have had theirs."""
        asked = self.stocks.balances[name].backlog + self.problem.stock_points[name].demand.quantities[period - 1]
        return self.stocks.can_draw(name) - asked

    def _add_transfer(self, transfer: Purchase) -> None:
        key = transfer.item, transfer.supplier, transfer.period
        before = self._placed[key].quantity if key in self._placed else 0.0
        self._placed[key] = transfer._replace(quantity=before + transfer.quantity)
        self._loads[transfer.supplier, transfer.ordered_in] += transfer.quantity
        self.stocks.send(transfer)


def _shortage_cost(item: StockPoint, periods: int) -> float:
    """Return what it costs to lack a unit for so many periods. That is infinite where it has no price."""
    if item.demand.backlog_cost:
        return periods * max(item.demand.backlog_cost)
    return math.inf if item.demand.lost_sale_cost is None else item.demand.lost_sale_cost
