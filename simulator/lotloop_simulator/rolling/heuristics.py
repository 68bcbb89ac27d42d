"""What the reorder point, the wheel and a user's policy are told."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from lotloop_planner.model.policy import Levels, Policy
from lotloop_planner.model.problem import Problem
from lotloop_simulator.rolling.state import State
from lotloop_simulator.rolling.uncertainty import Uncertainty, frozen_periods
from lotloop_simulator.scenario.model import Scenario

NEGLIGIBLE_VARIANCE = 1e-18


def with_policy(
    scenario: Scenario, state: State, problem: Problem, forecasts: Mapping[str, Sequence[float]], periods_after: float
) -> Problem:
    """Return the problem with what a rule must know: a user's function to ask, or each item's levels."""
    spec = scenario.spec
    policy = Policy(state.plant.period, frozen_periods(scenario) + spec.rolling.replan_every - 1, periods_after)
    if spec.planner.engine == "plugin" and scenario.plugin:
        suppliable = {name for name in spec.items if problem.sources[name] or name in scenario.suppliers}
        return replace(problem, policy=replace(policy, ask=partial(scenario.plugin.orders, suppliable)))
    are_levels_given = all(None not in (item.reorder_point, item.order_up_to) for item in spec.items.values())
    if spec.planner.engine == "reorder_point" and are_levels_given:
        spread = dict.fromkeys(spec.items, 0.0)
    else:
        spread = spreads(scenario, state, problem, forecasts)
    levels = {name: Levels(spread[name], item.reorder_point, item.order_up_to) for name, item in spec.items.items()}
    return replace(problem, policy=replace(policy, levels=levels))


def spreads(
    scenario: Scenario, state: State, problem: Problem, forecasts: Mapping[str, Sequence[float]]
) -> dict[str, float]:
    """Return each item's standard deviation of a period's surprise, as it adds up over a few periods.

    A component shares its parents' surprises.
    """
    uncertainty = Uncertainty(scenario, state, problem, forecasts, math.inf)
    variances = {}
    for name in problem.stock_points:
        periods = min(uncertainty.protection_interval(name) + 1, problem.periods)
        shortfalls = uncertainty.sample_paths(name, periods).shortfalls(periods)[periods - 1 :]
        variances[name] = float(shortfalls.var(axis=1).mean()) / periods
    return {
        name: math.sqrt(variance) if variance > NEGLIGIBLE_VARIANCE else 0.0
        for name, variance in problem.materials.gross_variances(variances).items()
    }
