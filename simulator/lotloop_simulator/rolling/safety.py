"""Safety stocks by period, whether they are given as quantities or as periods of cover."""

from __future__ import annotations

import math
from statistics import fmean

import numpy as np

from lotloop_planner.model.expected_cost import Figures
from lotloop_planner.model.stock_point import Series
from lotloop_simulator.demand.forecast import forecaster, last_forecast, with_orders
from lotloop_simulator.rolling.state import State
from lotloop_simulator.scenario.model import Scenario
from lotloop_simulator.scenario.schema import at


def safety_stocks(scenario: Scenario, state: State, periods: range) -> dict[str, Series]:
    """Empty for an item that has none."""
    items, floors = scenario.spec.items, {}
    longest = math.ceil(max(item.safety_periods or 0 for item in items.values()))
    uses = _uses(scenario, state, range(periods[0], periods[-1] + longest + 1)) if longest else {}
    for name, item in items.items():
        if item.safety_periods is None:
            own = [at(item.safety_stock, period) for period in periods] if item.safety_stock else []
        elif longest:
            ends, so_far = np.arange(len(periods)), np.cumsum(uses[name])
            own = (np.interp(ends + item.safety_periods, np.arange(len(so_far)), so_far) - so_far[ends]).tolist()
        else:
            own = []
        if given := scenario.given_safety_stocks[name]:
            own = [given.get(period, usual) for period, usual in zip(periods, own or [0.0] * len(periods))]
        floors[name] = tuple(own) if any(own) else ()
    return floors


def usual_safety_stocks(scenario: Scenario) -> dict[str, float]:
    """One figure for each item: the mean over the first plan's horizon."""
    periods = range(1, min(scenario.periods, scenario.spec.rolling.periods) + 1)
    floors = safety_stocks(scenario, State.opening(scenario), periods)
    return {name: float(f"{fmean(own):.12g}") if own else 0.0 for name, own in floors.items()}


def _uses(scenario: Scenario, state: State, periods: range) -> dict[str, Figures]:
    """Each item's forecast, with what its parents' forecasts need of it. Where known figures run out, it is zero."""
    uses = {}
    for name in scenario.spec.items:
        known = range(periods[0], int(min(periods[-1], last_forecast(scenario, name))) + 1)
        forecast = forecaster(scenario, state.chance, name).forecast(state.memories[name], known) if known else []
        uses[name] = np.array(with_orders(scenario, name, periods, forecast + [0.0] * (len(periods) - len(known))))
    return scenario.materials.gross_requirements(uses)
