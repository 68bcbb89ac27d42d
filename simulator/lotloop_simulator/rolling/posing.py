"""Poses a problem for the planner: with its look-ahead, its prices of risk and change, and what its rules need."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from statistics import fmean

from lotloop_planner.api import design_wheels, may_lose_to_a_rule
from lotloop_planner.model.plan import HEURISTICS
from lotloop_planner.model.policy import Wheel
from lotloop_planner.model.presolve import without_slack_limits
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.supply import supplies
from lotloop_planner.model.terminal_value import with_first_setups_spread, with_terminal_values
from lotloop_simulator.demand.forecast import last_foreseen
from lotloop_simulator.rolling.build_problem import Forecasts, forecasts_for, problem_with
from lotloop_simulator.rolling.change_costs import with_change_costs, with_last_plan
from lotloop_simulator.rolling.heuristics import spreads, with_policy
from lotloop_simulator.rolling.horizon import cycle_to_look_ahead, horizon, with_look_ahead
from lotloop_simulator.rolling.safety_costs import with_safety_costs
from lotloop_simulator.rolling.state import State
from lotloop_simulator.rolling.uncertainty import Uncertainty
from lotloop_simulator.scenario.model import Scenario

SEASON = 52  # periods over which a wheel's demand is averaged
VALUED_CYCLES = 2  # stock at the end is valued for so many cycles of lots, so a limit on it counts until then


def replanning_problem(scenario: Scenario, state: State, periods: range, cycle: int | None = None) -> Problem:
    """Return the problem that a replan solves.

    Beyond these periods, demand is taken to go on at their mean, for a `cycle` of lots.
    """
    forecasts = forecasts_for(scenario, state, periods)
    rates = {name: fmean(figures) for name, figures in forecasts.items()}
    problem = problem_with(scenario, state, periods, forecasts)
    cheapest_supplies = supplies(problem, rates)

    if cycle is None:
        cycle = cycle_to_look_ahead(scenario, periods, cheapest_supplies)
    planned_periods = with_look_ahead(scenario, periods, cycle)
    look_ahead = len(planned_periods) - len(periods)
    if look_ahead:
        forecasts = {name: figures + [rates[name]] * look_ahead for name, figures in forecasts.items()}
        problem = replace(problem_with(scenario, state, planned_periods, forecasts), look_ahead=look_ahead)

    valued_periods = {name: VALUED_CYCLES * supply.cycle for name, supply in cheapest_supplies.items()}
    problem = without_slack_limits(problem, valued_periods)
    problem = with_last_plan(scenario, state, problem)
    problem = with_safety_costs(scenario, state, problem, forecasts, forecast_spreads)

    periods_after = last_foreseen(scenario) - planned_periods[-1]
    is_open = scenario.spec.rolling.horizon_end == "open"
    if scenario.spec.planner.objective == "expected":
        periods_left = periods_after if is_open else 0
        risks = Uncertainty(scenario, state, problem, forecasts, periods_left, buffers_parts=True)
        problem = risks.priced(replans=True)
    problem = with_change_costs(scenario, state, problem)
    if scenario.spec.planner.engine not in HEURISTICS:
        problem = with_first_setups_spread(problem, rates, periods_after)
    problem = _with_inputs_of_rules(scenario, state, problem, forecasts, periods_after)
    return with_terminal_values(problem, rates, periods_after, is_open)


def single_problem(scenario: Scenario, state: State, periods: range) -> Problem:
    """Return the problem of a plan that is made once."""
    forecasts = forecasts_for(scenario, state, periods)
    problem = problem_with(scenario, state, periods, forecasts)
    problem = with_safety_costs(scenario, state, problem, forecasts, forecast_spreads)
    if scenario.spec.planner.objective == "expected":
        problem = Uncertainty(scenario, state, without_slack_limits(problem), forecasts).priced(replans=False)
    problem = _with_inputs_of_rules(scenario, state, problem, forecasts, periods_after=0)
    return replace(problem, best_effort=False)


def _with_inputs_of_rules(
    scenario: Scenario, state: State, problem: Problem, forecasts: Forecasts, periods_after: float
) -> Problem:
    """Add what the scenario's rule needs to know, or what the rules need that a first search must be no worse than."""
    engine = scenario.spec.planner.engine
    is_first_search = engine in ("auto", "search") and not state.issued
    has_rivals = is_first_search and may_lose_to_a_rule(problem, scenario.spec.planner.effort)
    if has_rivals or engine in ("reorder_point", "wheel", "plugin"):
        problem = with_policy(scenario, state, problem, forecasts, periods_after)
    if has_rivals or engine == "wheel":
        problem = replace(problem, policy=replace(problem.policy, wheels=_wheels(scenario)))
    return problem


def forecast_spreads(scenario: Scenario) -> Mapping[str, float]:
    """Return the standard deviation of each item's forecast error for a period, as far as it is known at the start."""
    if "spreads" not in scenario.worked_out:
        state = State.opening(scenario)
        periods = horizon(scenario, 1, scenario.spec.rolling.periods)
        forecasts = forecasts_for(scenario, state, periods)
        problem = problem_with(scenario, state, periods, forecasts)
        scenario.worked_out["spreads"] = spreads(scenario, state, problem, forecasts)
    return scenario.worked_out["spreads"]


def _wheels(scenario: Scenario) -> dict[str, Wheel]:
    """Return the machines' wheels. They are worked out once, from the forecast at the start of the run."""
    if "wheels" not in scenario.worked_out:
        state = State.opening(scenario)
        periods = horizon(scenario, 1, min(scenario.periods, SEASON))
        forecasts = forecasts_for(scenario, state, periods)
        problem = problem_with(scenario, state, periods, forecasts)
        problem = with_policy(scenario, state, problem, forecasts, periods_after=0)
        machines = sorted(scenario.spec.machines.items())
        given_wheels = {name: tuple(map(tuple, machine.wheel)) for name, machine in machines if machine.wheel}
        scenario.worked_out["wheels"] = design_wheels(problem, given_wheels)
    return scenario.worked_out["wheels"]


def uncertainty(scenario: Scenario, state: State, periods: range) -> Uncertainty:
    """Return how far these periods may stray from a plan that is made once."""
    forecasts = forecasts_for(scenario, state, periods)
    return Uncertainty(scenario, state, problem_with(scenario, state, periods, forecasts), forecasts)
