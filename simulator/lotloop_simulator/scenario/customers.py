"""Whose demand a history's is, and the orders that stand for the part of it that has a customer's terms."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping

from lotloop_planner.model.orders import Order
from lotloop_simulator.scenario.model import Scenario

RECENT = 52  # periods, from which the customers' usual shares are learnt


def shares(scenario: Scenario, item: str, period: int) -> Mapping[str, float]:
    """Return each customer's share of a period's demand. Beyond the history's own lines, they are the usual ones."""
    history = scenario.history
    if not history or item not in history.customers:
        return {}
    known = history.customers[item].get(history.origin(scenario.warm_up + period - 1))
    return known or usual_shares(scenario, item, period)


def usual_shares(scenario: Scenario, item: str, now: int) -> Mapping[str, float]:
    """Return each customer's share of the demand in the periods before this one."""
    history = scenario.history
    if not history or item not in history.customers:
        return {}
    end = min(scenario.warm_up + now - 1, len(history.demand[item]))
    asked = defaultdict[str, float](float)
    total = 0.0
    for index in range(max(0, end - RECENT), end):
        if known := history.customers[item].get(history.origin(index)):
            total += history.demand[item][index]
            for customer, share in known.items():
                asked[customer] += share * history.demand[item][index]
    return {customer: quantity / total for customer, quantity in asked.items()} if total else {}


def orders_of(scenario: Scenario, item: str, period: int, demand: float, split: Mapping[str, float]) -> list[Order]:
    """Return a period's listed orders, and one for each kind of terms in this `split` of the rest of its demand."""
    listed = scenario.orders_due(item, period)
    if not split:
        return list(listed)
    rest = demand - sum(order.quantity for order in listed)
    kinds = _kinds_of_terms(scenario, item, scenario.spec.customers)
    orders = list(listed)
    for place, (weight, min_life) in enumerate(kinds):
        share = sum(part for customer, part in split.items() if scenario.terms(item, customer) == (weight, min_life))
        if share * rest > 0:
            number = len(scenario.spec.items[item].orders) + period * len(kinds) + place
            order = Order(period, scenario.opening(period + 1), share * rest, by_the_clock=False, number=number)
            orders.append(order._replace(weight=weight, min_life=min_life))
    return sorted(orders, key=Order.rank)


def _kinds_of_terms(scenario: Scenario, item: str, customers: Iterable[str]) -> list[tuple[float, int]]:
    return sorted({scenario.terms(item, customer) for customer in customers} - {scenario.terms(item, None)})
