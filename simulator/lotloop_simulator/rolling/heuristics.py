"""What the reorder point, the wheel and a user's policy are told."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from lotloop_planner.model.policy import Levels, Policy
from lotloop_planner.model.problem import Problem
from lotloop_simulator.rolling.state import State
from lotloop_simulator.rolling.uncertainty import Uncertainty
from lotloop_simulator.scenario.model import Scenario


def with_policy(
    scenario: Scenario, state: State, problem: Problem, forecasts: Mapping[str, Sequence[float]], periods_after: float
) -> Problem:
    spec, rolling = scenario.spec, scenario.spec.rolling
    frozen = min(rolling.frozen, 1) if rolling.freeze == "orders" else rolling.frozen
    policy = Policy(state.plant.period, frozen + rolling.replan_every - 1, periods_after)
    if spec.planner.engine == "plugin" and scenario.plugin:
        suppliable = {name for name in spec.items if problem.makers[name] or name in scenario.suppliers}
        return replace(problem, policy=replace(policy, ask=partial(scenario.plugin.orders, suppliable)))
    given = (level is not None for item in spec.items.values() for level in (item.reorder_point, item.order_up_to))
    has_levels = spec.planner.engine == "reorder_point" and all(given)
    found = dict.fromkeys(spec.items, 0.0) if has_levels else spreads(scenario, state, problem, forecasts)
    levels = {name: Levels(found[name], item.reorder_point, item.order_up_to) for name, item in spec.items.items()}
    return replace(problem, policy=replace(policy, levels=levels))


def spreads(
    scenario: Scenario, state: State, problem: Problem, forecasts: Mapping[str, Sequence[float]]
) -> dict[str, float]:
    """The standard deviation of a period's surprise, as it adds up over a few. A component shares its parents'."""
    uncertainty = Uncertainty(scenario, state, problem, forecasts, math.inf)
    own = {}
    for name in problem.stock_points:
        count = min(uncertainty.protection_interval(name) + 1, problem.periods)
        shortfalls = uncertainty.sample_paths(name, count).shortfalls(count)[count - 1 :]
        own[name] = float(shortfalls.var(axis=1).mean()) / count
    variances = problem.materials.gross_variances(own)
    return {name: math.sqrt(variance) if variance > 1e-18 else 0.0 for name, variance in variances.items()}
