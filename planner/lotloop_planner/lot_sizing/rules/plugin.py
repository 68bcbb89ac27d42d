"""The `plugin` engine: a user's policy says what to make or buy in each period, and the shop schedules it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from lotloop_planner.lot_sizing.rules.shop import Order, Shop
from lotloop_planner.lot_sizing.rules.ways import Way, Ways
from lotloop_planner.model.plan import Draft, Plan
from lotloop_planner.model.policy import Situation, Stock
from lotloop_planner.model.problem import Problem
from lotloop_planner.strategy.budget import Budget, OutOfTime


def solve(problem: Problem, budget: Budget, start: Plan | None = None) -> Draft:
    try:
        shop = Shop(problem, budget)
        return shop.run(partial(_orders_in, Ways(shop)))
    except OutOfTime:
        return Draft()


def _orders_in(ways: Ways, period: int) -> Iterator[Order]:
    """What it asks for while an item's machines are frozen is passed over. Low stock goes first."""
    problem, shop = ways.shop.problem, ways.shop
    items = {name: _stock(shop, way, period - 1) for name, way in ways.of.items()}
    assert problem.policy.ask
    for name, quantity in problem.policy.ask(Situation(problem.policy.first_period + period - 1, items)).items():
        if quantity and name in items and period > ways.of[name].first:
            own = items[name]
            lasts = max(0.0, own.position / own.usage - own.lead_time) if own.usage else 0.0
            yield ways.assigned(Order(name, quantity, period, period + lasts, None))


def _stock(shop: Shop, way: Way, index: int) -> Stock:
    item, row = way.item, shop.stocks.balances[way.item.name]
    levels = row.stock, row.backlog, shop.under_way(item.name)
    safety = item.safety_stock[index] if item.safety_stock else 0.0
    return Stock(*levels, item.demand.quantities[index:], way.supply.rate, way.lead, way.rounded_up(0.0), safety)
