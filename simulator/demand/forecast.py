"""What the planner is told. A method that learns keeps a short `memory` of the past, and can see nothing else."""

from __future__ import annotations

import math
from statistics import NormalDist, fmean

from simulator.chance import Chance
from simulator.demand.actual import demand, expected, last_known
from simulator.scenario.model import Scenario
from simulator.scenario.schema import Distribution, Method

Memory = tuple[float, ...]
SEASONS = {"day": 7, "week": 52, "month": 12}
PERFECT, MEAN, SMOOTHING = (Method.model_validate({"method": m}) for m in ("perfect", "mean", "exponential_smoothing"))


def is_replayed(scenario: Scenario, item: str) -> bool:
    return scenario.history is not None and item in scenario.history.demand


def way(scenario: Scenario, item: str) -> Method | list[float]:
    spec = scenario.spec.items[item]
    if spec.demand is None and not is_replayed(scenario, item):
        return spec.forecast or PERFECT
    usual = SMOOTHING if spec.demand is None else MEAN if isinstance(spec.demand, Distribution) else PERFECT
    return spec.forecast or scenario.spec.forecast or usual


def last_foreseen(scenario: Scenario) -> float:
    """The period at which known figures run out."""
    last = math.inf
    for item in scenario.spec.items:
        method = way(scenario, item)
        if isinstance(method, list):
            last = min(last, len(method))
        elif method.method in ("perfect", "evolving"):
            last = min(last, last_known(scenario, item))
    return last


def trained(scenario: Scenario, item: str) -> Memory:
    memory: Memory = ()
    if scenario.history and item in scenario.history.demand:
        for quantity in scenario.history.demand[item][: scenario.warm_up]:
            memory = learn(scenario, item, memory, quantity)
    return memory


def learn(scenario: Scenario, item: str, memory: Memory, quantity: float) -> Memory:
    method = way(scenario, item)
    if isinstance(method, list):
        return memory
    match method.method:
        case "exponential_smoothing":
            return (memory[0] + (method.alpha or 0.3) * (quantity - memory[0]) if memory else quantity,)
        case "moving_average":
            return (*memory, quantity)[-(method.window or 4) :]
        case "seasonal_naive":
            return (*memory, quantity)[-_season(scenario, item, method) :]
        case "croston":
            size, interval, since = memory or (0.0, 0.0, 0.0)
            if not quantity:
                return size, interval, since + 1
            alpha = (method.alpha or 0.1) if interval else 1.0
            return size + alpha * (quantity - size), interval + alpha * (since + 1 - interval), 0.0
        case "mean" if is_replayed(scenario, item):
            total, count = memory or (0.0, 0.0)
            return total + quantity, count + 1
    return memory


def forecast(scenario: Scenario, chance: Chance, item: str, memory: Memory, periods: range) -> list[float]:
    """Made at the start of the first of these periods."""
    method, given = way(scenario, item), scenario.spec.items[item].demand
    if isinstance(method, list):
        return [method[period - 1] for period in periods]
    if method.method in ("perfect", "evolving"):
        error = 0.0 if method.method == "perfect" else 0.1 if method.error is None else method.error
        return [demand(scenario, chance, item, t) * _blur(chance, item, t, t - periods[0], error) for t in periods]
    if not memory:
        if isinstance(given, Distribution):
            return [expected(given, period) for period in periods]
        level = 0.0 if method.method != "mean" else fmean(given) if isinstance(given, list) else given or 0.0
    elif method.method == "seasonal_naive" and len(memory) == _season(scenario, item, method):
        return [memory[ahead % len(memory)] for ahead in range(len(periods))]
    elif method.method in ("croston", "mean"):
        level = memory[0] / memory[1] if memory[1] else 0.0
    else:
        level = fmean(memory)
    return [level] * len(periods)


def _season(scenario: Scenario, item: str, method: Method) -> int:
    given, history = scenario.spec.items[item].demand, scenario.spec.history
    own = len(given.mean) if isinstance(given, Distribution) and isinstance(given.mean, list) else None
    return method.season or own or (SEASONS[history.period] if history else 1)


def _blur(chance: Chance, item: str, period: int, ahead: int, error: float) -> float:
    """One error of mean 1 for each period of distance. Each period that passes lifts one of them."""
    if not error:
        return 1.0
    shocks = sum(NormalDist().inv_cdf(chance.uniform("revision", item, period, k)) for k in range(ahead))
    return math.exp(error * shocks - ahead * error**2 / 2)
