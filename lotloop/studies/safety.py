"""Safety stocks, and the levels of the reorder point and the wheel, by simulation.

Raising an item's safety stock lifts its net stock by about as much in every period. So one simulation predicts what
every other level would cost and serve, for all items at once. The search steps to the best prediction, simulates that,
and repeats. It ends with small moves that assume nothing. Only levels that were simulated can win.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from lotloop.files.document.settings import Setting
from lotloop.files.scenario import Scenario
from lotloop.studies.trials import FOR_SEARCHING, Outcome, Study, Terms
from lotloop_simulator.scenario.schema import at

Levels = tuple[float, ...]
PREDICTED_STEPS, SMALL_STEPS = 6, 2
ONE_BY_ONE = 4  # items, up to which small moves are tried for each on its own


class Tried(NamedTuple):
    levels: Levels
    cost: float
    fill_rate: float
    outcomes: list[Outcome]


def with_levels(scenario: Scenario, key: str, levels: dict[str, float]) -> Scenario:
    settings: list[Setting] = [(f"{scenario.key_of(name)}.{key}", level) for name, level in levels.items()]
    if key == "safety_stock":  # or periods of cover would override them
        settings += [(f"{scenario.key_of(name)}.safety_periods", None) for name in levels]
    return scenario.with_settings(settings)


def search_replications(scenario: Scenario, fill_rate: float | None) -> range:
    """A fill rate rests on rare shortages, and so on more periods."""
    periods = 400 if fill_rate is None else 1200
    return range(
        FOR_SEARCHING, FOR_SEARCHING + min(periods // 50, max(2, math.ceil(periods / scenario.periods / 2) * 2))
    )


def tune_stocks(
    scenario: Scenario,
    start: dict[str, float],
    at_levels: Callable[[dict[str, float]], Scenario],
    study: Study,
    terms: Terms,
    fill_rate: float | None,
) -> dict[str, float]:
    """A figure for each of these items, which `at_levels` turns into its safety stock or the like."""
    names, numbers, tried = list(start), search_replications(scenario, fill_rate), dict[Levels, Tried]()
    count = len(numbers)

    def attempt(candidates: Sequence[Levels]) -> Tried:
        scenarios = [at_levels(dict(zip(names, levels))) for levels in candidates]
        for levels, own in zip(candidates, study.replicate(scenarios, numbers, terms._replace(detail="stocks"))):
            tried[levels] = Tried(levels, fmean(o["net_cost"] for o in own), fmean(o["fill_rate"] for o in own), own)
        return tried[candidates[-1]]

    def best() -> Tried:
        return min(tried.values(), key=lambda each: (max(0.0, (fill_rate or 0.0) - each.fill_rate), each.cost))

    study.expected += count * (1 + PREDICTED_STEPS + 2 * SMALL_STEPS)
    last = attempt([tuple(start.values())])
    for _ in range(PREDICTED_STEPS):
        if (levels := _predicted(scenario, names, last, fill_rate)) in tried:
            break
        last = attempt([levels])
    steps = np.array([0.2 * _stocks(last, name)[0].std() for name in names])
    for _ in range(SMALL_STEPS):
        centre = best()
        directions = list(np.eye(len(names))) if len(names) <= ONE_BY_ONE else [np.ones(len(names)) / 2]
        attempt([_rounded(centre.levels + sign * way * steps, steps) for way in directions for sign in (1, -1)])
        steps /= 2 if best() is centre or best().levels == centre.levels else 1
    return dict(zip(names, best().levels))


def _stocks(tried: Tried, name: str) -> np.ndarray:
    """Net stock and demand in each period of each replication."""
    return np.array([row for outcome in tried.outcomes for row in outcome["stocks"][name]]).T


def _predicted(scenario: Scenario, names: Sequence[str], last: Tried, fill_rate: float | None) -> Levels:
    choices, costs, unserved, spreads = [], [], [], []
    for name, level in zip(names, last.levels):
        item, (net, demand) = scenario.spec.items[name], _stocks(last, name)
        ups = np.linspace(0, max(0.0, -net.min()), 150)
        shifts = np.concatenate([[0.0], ups, np.linspace(-level, 0, 100)])
        short = np.array(
            [(np.maximum(-net - shift, 0).mean(), np.clip(-net - shift, 0, demand).sum()) for shift in shifts]
        )
        late = item.lost_sale_cost or at(item.backlog_cost or 0.0, 1)
        choices.append(level + shifts)
        costs.append(at(item.holding_cost, 1) * (shifts + short[:, 0]) + late * short[:, 0])
        unserved.append(short[:, 1] - short[0, 1])
        spreads.append(net.std())

    def picks(price: float) -> list[int]:
        return [int((cost + price * missed).argmin()) for cost, missed in zip(costs, unserved)]

    price = 0.0
    if fill_rate is not None:  # the least price for a unit served late at which the fill rate is predicted to hold
        asked = sum(_stocks(last, name)[1].sum() for name in scenario.spec.items)
        aim = fill_rate + 0.03 * (1 - fill_rate)
        low, high = 1e-12, 1e12
        for _ in range(60):
            price = math.sqrt(low * high)
            more_late = sum(missed[pick] for missed, pick in zip(unserved, picks(price)))
            low, high = (low, price) if more_late <= (last.fill_rate - aim) * asked else (price, high)
        price = high
    return _rounded(np.array([choice[pick] for choice, pick in zip(choices, picks(price))]), np.array(spreads) / 5)


def _rounded(levels: np.ndarray, steps: np.ndarray) -> Levels:
    """To the digits that can matter, where `steps` are small beside the spread of stock."""
    return tuple(
        max(0.0, round(float(level), 1 - math.floor(math.log10(step or 1.0)))) for level, step in zip(levels, steps)
    )
