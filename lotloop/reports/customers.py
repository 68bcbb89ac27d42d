"""How well a run has served each customer."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from lotloop.reports.orders import FirmOrder, firm_orders
from lotloop_planner.model.orders import Fill
from lotloop_simulator.plant.period import ItemPeriod, Period
from lotloop_simulator.rolling.measures import rounded
from lotloop_simulator.scenario.customers import shares
from lotloop_simulator.scenario.model import Scenario

_Service = tuple[str | None, float, float]  # a customer, what it asked for, and what of that it had on time


def fill_rates(scenario: Scenario, periods: Sequence[Period]) -> dict[str, float]:
    """Return the share of each named customer's demand that was served on time."""
    numbers = range(periods[0].number, periods[-1].number + 1) if periods else range(1, 1)
    listed = defaultdict[tuple[str, int], list[FirmOrder]](list)
    for firm in firm_orders(scenario, numbers, counts_from_first=False):
        if not firm.order.is_overdue:
            listed[firm.item, firm.order.period].append(firm)
    asked, on_time = defaultdict[str, float](float), defaultdict[str, float](float)
    named = {item for item, _ in listed} | set(scenario.history.customers if scenario.history else ())
    for period in periods if named else ():
        fills = defaultdict[str, list[Fill]](list)
        for item, fill in period.fills:
            if not fill.order.is_overdue:
                fills[item].append(fill)
        for row in (row for row in period.items if row.item in named):
            for customer, quantity, served in _shared_out(scenario, row, listed[row.item, row.period], fills[row.item]):
                if customer and quantity:
                    asked[customer] += quantity
                    on_time[customer] += served
    return {customer: rounded(on_time[customer] / asked[customer]) for customer in sorted(asked)}


def _shared_out(
    scenario: Scenario, row: ItemPeriod, listed: Sequence[FirmOrder], fills: Sequence[Fill]
) -> Iterator[_Service]:
    """Yield each customer's part in one item's period.

    Of what the plant does not follow by itself, listed orders are served first, and all others fare alike.
    """
    unlisted = {fill.order.number: fill for fill in fills}
    other_demand = row.demand - sum(fill.order.quantity for fill in fills)
    other_on_time = row.served_on_time - sum(fill.on_time for fill in fills)
    for firm in listed:
        if fill := unlisted.pop(firm.order.number, None):
            yield firm.row.customer, fill.order.quantity, fill.on_time
            continue
        served = max(0.0, min(firm.order.quantity, other_on_time))
        other_demand -= firm.order.quantity
        other_on_time -= served
        yield firm.row.customer, firm.order.quantity, served
    rest = max(0.0, row.demand - sum(firm.order.quantity for firm in listed))
    rates = {(fill.order.weight, fill.order.min_life): fill.on_time / fill.order.quantity for fill in unlisted.values()}
    other_rate = min(1.0, max(0.0, other_on_time) / other_demand) if other_demand > 0 else 1.0
    for customer, share in shares(scenario, row.item, row.period).items():
        yield customer, share * rest, share * rest * rates.get(scenario.terms(row.item, customer), other_rate)
