"""Which forecaster each item has, and how far it can see."""

from __future__ import annotations

import math
from functools import partial
from statistics import fmean

from lotloop_simulator.chance import Chance
from lotloop_simulator.demand.actual import expected, last_known, without_orders
from lotloop_simulator.demand.auto import Auto
from lotloop_simulator.demand.forecasters import (
    Adjusted,
    Croston,
    Evolving,
    Forecaster,
    Given,
    Learner,
    MovingAverage,
    Own,
    RunningMean,
    SeasonalNaive,
    Smoothing,
)
from lotloop_simulator.demand.orders import known_orders
from lotloop_simulator.scenario.model import Scenario
from lotloop_simulator.scenario.schema import Distribution, Method

SEASONS = {"day": 7, "week": 52, "month": 12}
FORESEEING = ("perfect", "evolving")  # the methods that are made from the demand that will really come
ROUNDING_ERROR = 1e-6
FADED_SHARE = 1e-3  # of an item's first sale
FADED_UNITS = 0.01
PERFECT, MEAN, SMOOTHING = (Method.model_validate({"method": m}) for m in ("perfect", "mean", "exponential_smoothing"))


def is_replayed(scenario: Scenario, item: str) -> bool:
    return scenario.history is not None and item in scenario.history.demand


def way(scenario: Scenario, item: str) -> Method | list[float]:
    spec = scenario.spec.items[item]
    if spec.demand is None and not is_replayed(scenario, item):
        return spec.forecast or PERFECT
    usual = SMOOTHING if spec.demand is None else MEAN if isinstance(spec.demand, Distribution) else PERFECT
    return spec.forecast or scenario.spec.forecast or usual


def evolving_error(method: Method) -> float:
    return 0.0 if method.method != "evolving" else 0.1 if method.error is None else method.error


def is_measured(scenario: Scenario, item: str) -> bool:
    """Whether only its past errors tell how far the forecast may stray."""
    method = way(scenario, item)
    if isinstance(method, Method) and method.method == "mean":
        return not isinstance(scenario.spec.items[item].demand, Distribution)
    return isinstance(method, list) or method.method not in FORESEEING


def starts_without_a_past(scenario: Scenario, item: str) -> bool:
    """Its forecast is learnt, and has nothing to learn from in the first period."""
    method = way(scenario, item)
    learns = isinstance(method, Method) and method.method not in (*FORESEEING, "mean")
    return learns and not isinstance(scenario.spec.items[item].demand, Distribution) and not scenario.warm_up


def last_foreseen(scenario: Scenario) -> float:
    """The period at which known figures run out."""
    return min(last_forecast(scenario, item) for item in scenario.spec.items)


def last_forecast(scenario: Scenario, item: str) -> float:
    if isinstance(method := way(scenario, item), list):
        return len(method)
    return last_known(scenario, item) if method.method in FORESEEING else math.inf


def _season(scenario: Scenario, item: str, method: Method) -> int:
    given, history = scenario.spec.items[item].demand, scenario.spec.history
    own = _repeats_after(given.mean) if isinstance(given, Distribution) and isinstance(given.mean, list) else None
    return method.season or own or (SEASONS[history.period] if history else 1)


def _repeats_after(pattern: list[float]) -> int:
    """[5, 9, 5, 9] is the same season as [5, 9]."""
    return next(length for length in range(1, len(pattern) + 1) if pattern == pattern[length:] + pattern[:length])


def forecaster(scenario: Scenario, chance: Chance, item: str) -> Forecaster:
    """The item's method, with the figures that the scenario gives for some periods."""
    base = _by_method(scenario, chance, item)
    negligible = _negligible(scenario, item) if isinstance(base, Learner) else 0.0
    given = scenario.given_forecasts[item]
    return Adjusted(base, given, negligible) if given or negligible else base


def _negligible(scenario: Scenario, item: str) -> float:
    """Smoothing never reaches zero. The first sale sets the scale, since it is past once there is a forecast."""
    sales = scenario.history.demand.get(item, ()) if scenario.history else ()
    first = next(filter(None, sales), 0.0)
    return min(FADED_UNITS, FADED_SHARE * first) or ROUNDING_ERROR


def _by_method(scenario: Scenario, chance: Chance, item: str) -> Forecaster:
    method, given = way(scenario, item), scenario.spec.items[item].demand
    if isinstance(method, list):
        return Given(lambda period: method[period - 1])
    if method.method in FORESEEING:
        error = evolving_error(method)
        return Evolving(
            partial(without_orders, scenario, chance, item), partial(chance.uniform, "revision", item), error
        )
    prior = Given(partial(expected, given) if isinstance(given, Distribution) else lambda period: 0.0)
    match method.method:
        case "exponential_smoothing":
            return Smoothing(prior, method.alpha or 0.3)
        case "moving_average":
            return MovingAverage(prior, method.window or 4)
        case "seasonal_naive":
            return SeasonalNaive(prior, _season(scenario, item, method))
        case "auto":
            history = scenario.spec.history
            return Auto(prior, method.season or (SEASONS[history.period] if history else None))
        case "plugin" if scenario.plugin:
            return Own(partial(scenario.plugin.forecast, item))
        case "croston":
            return Croston(prior, method.alpha or 0.1)
    if isinstance(given, Distribution):
        return prior
    if is_replayed(scenario, item):
        return RunningMean(prior)
    mean = fmean(given) if isinstance(given, list) else given or 0.0
    return Given(lambda period: mean)


def with_orders(scenario: Scenario, item: str, periods: range, forecast: list[float]) -> list[float]:
    """No forecast is below the orders that are known at the start of the first period. Extra orders come on top."""
    floors = known_orders(scenario, item, periods)
    extra = scenario.extra_orders[item]
    return [max(figure, floor) + extra.get(period, 0.0) for period, figure, floor in zip(periods, forecast, floors)]
