"""The luck in a run's shortages: a control variate for cost and fill rate.

Most of the noise between two policies comes from the few periods in which demand outran the stock. Where the
distribution of demand is known, so is the shortage that each period's stock should have led to. The difference from
the real one is nothing on average, so taking it off keeps every mean and narrows its interval.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from lotloop_simulator.demand.actual import expected, size_of
from lotloop_simulator.demand.forecast import FORESEEING, way
from lotloop_simulator.plant.period import ItemPeriod
from lotloop_simulator.scenario.model import Scenario
from lotloop_simulator.scenario.schema import Distribution, at


class BadLuck(NamedTuple):
    share: float  # of all demand: what was short, beyond what was to be expected
    cost: float


def bad_luck(scenario: Scenario, rows: Sequence[ItemPeriod]) -> BadLuck:
    unforeseen = _unforeseen(scenario)
    units = cost = 0.0
    for row in rows:
        if (given := unforeseen.get(row.item)) and expected(given, row.period):
            level = row.served_on_time + row.stock + row.wasted  # as it was before the demand came
            more = max(0.0, row.demand - level) - given.chance * size_of(given, row.period).loss(level)
            units += more
            cost += more * _price(scenario, row)
    return BadLuck(units / (sum(row.demand for row in rows) or 1.0), cost)


def _unforeseen(scenario: Scenario) -> dict[str, Distribution]:
    """The demands that come straight from a distribution, and that nothing in the plant can follow beforehand."""
    found = {}
    for name, item in scenario.spec.items.items():
        method = way(scenario, name)
        is_foreseen = not isinstance(method, list) and method.method in FORESEEING
        has_orders = scenario.firm_orders[name] or scenario.extra_orders[name]
        if isinstance(item.demand, Distribution) and not (is_foreseen or has_orders) and item.max_stock is None:
            found[name] = item.demand
    return found


def _price(scenario: Scenario, row: ItemPeriod) -> float:
    """What a unit that is short adds to the net cost. One that is lost need not be made."""
    item = scenario.spec.items[row.item]
    if item.lost_sale_cost is not None:
        return item.lost_sale_cost - scenario.unit_values[row.item]
    return at(item.backlog_cost or 0.0, row.period)
