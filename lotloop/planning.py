"""From a scenario to the planner: one plan for its own sake, and what every command checks and loads first."""

from __future__ import annotations

import math
import os
import threading
import time
from dataclasses import replace

from lotloop.errors import InputError
from lotloop.files.scenario import Scenario
from lotloop.results.plan import PlanResult
from lotloop_planner.engines.budget import Budget
from lotloop_planner.engines.registry import unsupported
from lotloop_planner.infeasibility import solve_and_explain
from lotloop_planner.model.problem import Problem
from lotloop_planner.solve import prepare
from lotloop_simulator.limits import HORIZON
from lotloop_simulator.rolling.build_problem import build_problem, horizon
from lotloop_simulator.rolling.state import State


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def single_problem(scenario: Scenario) -> Problem:
    """What `plan` and `export` work on."""
    periods = horizon(scenario, 1, scenario.spec.rolling.horizon or scenario.periods)
    if len(periods) > HORIZON:
        what = f"is above the limit of {HORIZON:,} for one plan. Set rolling.horizon."
        raise InputError(scenario.document.says(("periods",), what))
    return replace(build_problem(scenario, State.opening(scenario), periods), best_effort=False)


def refuse_uncovered(scenario: Scenario) -> None:
    """An engine that would ignore a rule in any cycle is refused before the first."""
    engine = scenario.spec.planner.engine
    for_ever = replace(opening_problem(scenario), period_hours=(float("inf"),))  # so that every outage is due
    if rule := unsupported(engine, for_ever):
        what = f"is {engine}, which does not cover {rule}. Set it to auto, windows or mip."
        raise InputError(scenario.document.says(("planner", "engine"), what))


def opening_problem(scenario: Scenario) -> Problem:
    """The first period alone, which is enough to show what kind of plant it is."""
    return build_problem(scenario, State.opening(scenario), range(1, 2))


def load_engine(scenario: Scenario) -> None:
    """Load or compile what the scenario's engine needs, so that no solve has to wait for it."""
    policy = scenario.spec.rolling
    engine = "search" if policy.frozen and policy.freeze == "sequence" else scenario.spec.planner.engine  # it refits
    prepare(build_problem(scenario, State.opening(scenario), horizon(scenario, 1, policy.periods)), engine)


def make_plan(
    scenario: Scenario,
    time_limit: float | None = None,
    interrupt: threading.Event | None = None,
    asked_at: float | None = None,
) -> PlanResult:
    """`asked_at` is when the user began to wait, on the monotonic clock."""
    refuse_uncovered(scenario)
    settings, problem = scenario.spec.planner, single_problem(scenario)
    prepare(problem, settings.engine)
    began, seconds = time.monotonic(), time_limit or math.inf
    # Starting up comes out of the limit, past half a second and a tenth, unless that would take over a fifth of it.
    if asked_at is not None and (left := 1.1 * seconds + 0.5 - (began - asked_at)) >= 0.8 * seconds:
        seconds = min(seconds, left)
    budget = Budget(settings.effort, scenario.spec.seed, thorough=True, threads=cores(), deadline=began + seconds)
    plan = solve_and_explain(problem, settings.engine, replace(budget, interrupt=interrupt or threading.Event()))
    return PlanResult(scenario, problem, plan, time.monotonic() - began)
