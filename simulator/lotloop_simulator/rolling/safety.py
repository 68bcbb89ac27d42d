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
    """Return each item's safety stock by period. It is empty for an item that has none."""
    items = scenario.spec.items
    longest_cover = math.ceil(max(item.safety_periods or 0 for item in items.values()))
    requirements = {}
    if longest_cover:
        requirements = _gross_requirements(scenario, state, range(periods[0], periods[-1] + longest_cover + 1))
    stocks = {}
    for name, item in items.items():
        if item.safety_periods is None and item.safety_stock:
            levels = [at(item.safety_stock, period) for period in periods]
        elif item.safety_periods is not None and longest_cover:
            levels = _cover(requirements[name], item.safety_periods, len(periods))
        else:
            levels = [0.0] * len(periods)
        if given := scenario.given_safety_stocks[name]:
            levels = [given.get(period, usual) for period, usual in zip(periods, levels)]
        stocks[name] = tuple(levels) if any(levels) else ()
    return stocks


def _cover(requirements: Figures, safety_periods: float, periods: int) -> list[float]:
    """Return, for the end of each of the first `periods`, what is required in the `safety_periods` that follow."""
    ends = np.arange(periods)
    cumulative = np.cumsum(requirements)
    cumulative_later = np.interp(ends + safety_periods, np.arange(len(cumulative)), cumulative)
    return (cumulative_later - cumulative[ends]).tolist()


def usual_safety_stocks(scenario: Scenario) -> dict[str, float]:
    """Return one figure for each item: its mean safety stock over the first plan's horizon."""
    periods = range(1, min(scenario.periods, scenario.spec.rolling.periods) + 1)
    stocks = safety_stocks(scenario, State.opening(scenario), periods)
    return {name: float(f"{fmean(levels):.12g}") if levels else 0.0 for name, levels in stocks.items()}


def _gross_requirements(scenario: Scenario, state: State, periods: range) -> dict[str, Figures]:
    """Return each item's forecast, with what its parents' forecasts need of it. Where figures run out, it is zero."""
    demands = {}
    for name in scenario.spec.items:
        known = range(periods[0], int(min(periods[-1], last_forecast(scenario, name))) + 1)
        forecast = forecaster(scenario, state.chance, name).forecast(state.memories[name], known) if known else []
        padded = forecast + [0.0] * (len(periods) - len(known))
        demands[name] = np.array(with_orders(scenario, name, periods, padded))
    return scenario.materials.gross_requirements(demands)
