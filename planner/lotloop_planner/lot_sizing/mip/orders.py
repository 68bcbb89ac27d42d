"""What is ordered from suppliers, and what is sent along lanes."""

from __future__ import annotations

import math
from collections import defaultdict

from lotloop_planner.lot_sizing.mip.builder import RESIDUE, Builder, Expression, Key, Place, times, total, value
from lotloop_planner.model.plan import Purchase
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.stock_point import StockPoint
from lotloop_planner.model.supplier import Lane, Supplier


class Orders:
    """The orders of all stock points. Transfers are added at once, since their origins' balances need them."""

    def __init__(self, build: Builder, problem: Problem) -> None:
        self.build, self.problem = build, problem
        self.placed: list[tuple[str, Supplier, int, Expression]] = []  # each with its period of arrival
        self.sent: dict[str, list[Expression]] = {name: [0] * problem.periods for name in problem.stock_points}
        self._brought: dict[str, list[Expression]] = {name: [0] * problem.periods for name in problem.stock_points}
        loads = defaultdict[tuple[Lane, int], list[tuple[Expression, float]]](list)
        for origin, outlets in problem.outlets.items():
            for item, supplier in outlets:
                assert supplier.lane
                big_m = problem.most_stock(item)
                for period, sent_in in problem.deliveries(supplier).items():
                    quantity = self._add_order(item, supplier, period, big_m)
                    self.sent[origin][sent_in - 1] += quantity
                    self._brought[item.name][period - 1] += quantity
                    loads[supplier.lane, sent_in].append((quantity, big_m))
        for (lane, period), load in loads.items():
            self._add_lane_terms(lane, period, load)

    def _add_lane_terms(self, lane: Lane, period: int, load: list[tuple[Expression, float]]) -> None:
        """A lane that is used in a period is paid for once, and carries no more than its capacity."""
        build, key = self.build, (lane.name, period)
        is_used: Expression = 1
        if lane.order_cost:
            is_used = build.choice("lane_used", key, Place(period))
            build.costs.append(lane.order_cost * is_used)
            for number, (quantity, big_m) in enumerate(load, 1):
                build.at_most("transfer_needs_lane", (*key, number), quantity, min(big_m, lane.capacity) * is_used)
        if lane.capacity < math.inf:
            build.at_most("lane_capacity", key, total(quantity for quantity, _ in load), lane.capacity * is_used)

    def arriving(self, item: StockPoint, period: int, big_m: float) -> Expression:
        """Add the stock point's purchases for this period, and return all that arrives in it by order."""
        suppliers = (supplier for supplier in item.outside_suppliers if period in self.problem.deliveries(supplier))
        bought = [self._add_order(item, supplier, period, big_m) for supplier in suppliers]
        return total([*bought, self._brought[item.name][period - 1]])

    def _add_order(self, item: StockPoint, supplier: Supplier, period: int, big_m: float) -> Expression:
        """Return one supplier's order. Each of its prices has a part, and two parts together are never dearer."""
        key: Key = (item.name, period, supplier.name) if supplier.name else (item.name, period)
        place = Place(period, item=item.name)
        keys = [(*key, number) for number in range(1, len(supplier.tiers) + 1)] if supplier.breaks else [key]
        quantity = total(self._add_tier(tier, own, place, big_m) for tier, own in zip(supplier.tiers, keys))
        if supplier.capacity < math.inf:
            self.build.at_most("supplier_capacity", key, quantity, supplier.capacity)
        self.placed.append((item.name, supplier, period, quantity))
        return quantity

    def _add_tier(self, tier: Supplier, key: Key, place: Place, big_m: float) -> Expression:
        build = self.build
        bought = build.amount("send" if tier.origin else "buy", key)
        build.costs.append(times(tier.price, bought))
        if tier.multiple:
            build.equal("whole_multiples", key, bought, tier.multiple * build.count("multiples", key, place))
        if tier.order_cost or tier.min_order:
            ordered = build.choice("order", key, place)
            build.at_most("buy_needs_order", key, bought, min(big_m, tier.capacity) * ordered)
            build.at_most("min_order", key, times(tier.min_order, ordered), bought)
            build.costs.append(times(tier.order_cost, ordered))
        return bought

    def chosen(self) -> list[Purchase]:
        """Return the orders that the variables' values stand for."""
        return [
            self.problem.purchase(name, supplier, period, supplier.rounded(value(quantity)))
            for name, supplier, period, quantity in self.placed
            if value(quantity) > RESIDUE
        ]
