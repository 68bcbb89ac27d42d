"""From a scenario to the planner: one plan for its own sake, and the engine's loading."""

from __future__ import annotations

import math
import os
import threading
import time
from dataclasses import replace

from lotloop.files.next_period import after_the_history
from lotloop.files.scenario import Scenario
from lotloop.refusals import refuse_large_plan, refuse_uncovered
from lotloop.results.plan import PlanResult
from lotloop_planner.engines.budget import Budget
from lotloop_planner.infeasibility import solve_and_explain
from lotloop_planner.judge.cost import price
from lotloop_planner.judge.expected import expected_cost
from lotloop_planner.model.plan import Plan
from lotloop_planner.model.problem import Problem
from lotloop_planner.solve import prepare
from lotloop_simulator.rolling import build_problem as posing
from lotloop_simulator.rolling.build_problem import replanning_problem, uncertainty
from lotloop_simulator.rolling.horizon import horizon
from lotloop_simulator.rolling.state import State


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def single_problem(scenario: Scenario) -> Problem:
    """What `plan` and `export` work on."""
    periods = horizon(scenario, 1, scenario.spec.rolling.horizon or scenario.periods)
    refuse_large_plan(scenario, periods)
    return posing.single_problem(scenario, State.opening(scenario), periods)


def load_engine(scenario: Scenario) -> None:
    """Load or compile what the scenario's engine needs, so that no solve has to wait for it."""
    policy = scenario.spec.rolling
    engine = scenario.spec.planner.engine
    prepare(replanning_problem(scenario, State.opening(scenario), horizon(scenario, 1, policy.periods)), engine)


def make_plan(
    scenario: Scenario,
    time_limit: float | None = None,
    interrupt: threading.Event | None = None,
    asked_at: float | None = None,
    is_next: bool = False,
) -> PlanResult:
    """`asked_at` is when the user began to wait, on the monotonic clock."""
    settings, building = scenario.spec.planner, time.monotonic()
    given, scenario = scenario, after_the_history(scenario) if is_next else scenario
    shown = problem = single_problem(scenario)
    if is_next:  # life goes on, so it is planned as a cycle of a run is
        problem = replace(
            replanning_problem(scenario, State.opening(scenario), range(1, shown.periods + 1)), best_effort=False
        )
    refuse_uncovered(scenario)
    built = time.monotonic() - building
    prepare(problem, settings.engine)
    began, seconds = time.monotonic() - built, time_limit or math.inf
    # Starting up comes out of the limit, past half a second and a tenth, unless that would take over a fifth of it.
    if asked_at is not None and (left := 1.1 * seconds + 0.5 - (began - asked_at)) >= 0.8 * seconds:
        seconds = min(seconds, left)
    budget = Budget(settings.effort, scenario.spec.seed, thorough=True, threads=cores(), deadline=began + seconds)
    plan = solve_and_explain(problem, settings.engine, replace(budget, interrupt=interrupt or threading.Event()))
    plan = _within(shown, plan) if is_next and plan.cost else plan
    if settings.objective == "expected" and plan.cost:
        sample_paths = uncertainty(scenario, State.opening(scenario), range(1, shown.periods + 1)).sample_paths
        plan = replace(plan, expected_cost=expected_cost(shown, plan, sample_paths))
    plan = _as_listed(scenario, plan)
    return PlanResult(given, shown, plan, time.monotonic() - began, scenario)


def _as_listed(scenario: Scenario, plan: Plan) -> Plan:
    """The planner works in the order of names. People read machines in the order of their file."""
    places = {name: place for place, name in enumerate(scenario.spec.machines)}
    return replace(plan, operations=tuple(sorted(plan.operations, key=lambda op: places[op.machine])))


def _within(horizon: Problem, plan: Plan) -> Plan:
    """Without the look-ahead. Its bound is one on more than this costs, so it goes too."""
    operations = tuple(op for op in plan.operations if op.period <= horizon.periods)
    purchases = tuple(purchase for purchase in plan.purchases if purchase.ordered_in <= horizon.periods)
    shortages = tuple(shortage for shortage in plan.shortages if shortage.period <= horizon.periods)
    cost = price(horizon, operations, purchases)[0]
    return replace(plan, operations=operations, purchases=purchases, shortages=shortages, cost=cost, bound=None)
