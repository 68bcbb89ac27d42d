"""What customers ask for. Draws invert the distribution, so a higher mean gives a higher figure in every period."""

from __future__ import annotations

import math
from statistics import fmean

from lotloop_simulator.chance import Chance
from lotloop_simulator.demand.sizes import Size
from lotloop_simulator.scenario.model import Scenario
from lotloop_simulator.scenario.schema import Distribution, in_cycle


def demand(scenario: Scenario, chance: Chance, item: str, period: int, share: float = 1.0) -> float:
    """Return the demand of a period, or of a `share` of it with all its orders. Periods up to 0 are the warm-up."""
    usual = max(share * without_orders(scenario, chance, item, period), scenario.firm_orders[item].get(period, 0.0))
    return usual + scenario.extra_orders[item].get(period, 0.0)


def without_orders(scenario: Scenario, chance: Chance, item: str, period: int) -> float:
    given = scenario.spec.items[item].demand
    if isinstance(given, Distribution):
        return _draw(given, chance, item, period)
    if isinstance(given, list):
        return given[period - 1]
    if given is None and scenario.history and item in scenario.history.demand:
        return scenario.history.demand[item][scenario.warm_up + period - 1]
    return given or 0.0


def last_known(scenario: Scenario, item: str) -> float:
    """The last period for which the item's demand can be told."""
    given = scenario.spec.items[item].demand
    if given is None and scenario.history and item in scenario.history.demand:
        return len(scenario.history.starts) - scenario.warm_up
    return len(given) if isinstance(given, list) else math.inf


def expected(given: Distribution, period: int) -> float:
    return 0.0 if period % given.every else given.chance * size_of(given, period).mean


def size_of(given: Distribution, period: int) -> Size:
    if given.values:
        return Size(given.distribution, fmean(given.values), 0.0, tuple(sorted(given.values)))
    return Size(given.distribution, in_cycle(given.mean or 0.0, period), in_cycle(given.sd or 0.0, period))


def _draw(given: Distribution, chance: Chance, item: str, period: int) -> float:
    if not expected(given, period) or (given.chance < 1 and chance.uniform("ordered", item, period) > given.chance):
        return 0.0
    return size_of(given, period).quantile(chance.uniform("demand", item, period))
