"""From a scenario to the planner: one plan for its own sake, and the engine's loading."""

from __future__ import annotations

import math
import os
import threading
import time
from dataclasses import replace

from lotloop.files.scenario import Scenario
from lotloop.refusals import refuse_large_plan, refuse_uncovered
from lotloop.reports.orders import firm_orders
from lotloop.results.plan import PlanResult
from lotloop_planner.api import Aim, Budget, prepare, solve_and_explain
from lotloop_planner.judge.expected import expected_cost
from lotloop_planner.model.plan import Plan
from lotloop_planner.model.problem import Problem
from lotloop_simulator.rolling import posing
from lotloop_simulator.rolling.horizon import horizon
from lotloop_simulator.rolling.posing import replanning_problem, uncertainty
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


class Wait:
    """The time that a user will wait for one plan. `asked_at` is when that began, on the monotonic clock."""

    def __init__(self, time_limit: float | None, interrupt: threading.Event | None, asked_at: float | None) -> None:
        self.time_limit, self.asked_at = time_limit or math.inf, asked_at
        self.interrupt = interrupt or threading.Event()
        self.began = time.monotonic()

    def budget(self, scenario: Scenario, spent: float = 0.0) -> Budget:
        """Once the search is loaded. The seconds `spent` on the problem before that count too."""
        self.began, seconds = time.monotonic() - spent, self.time_limit
        # Starting up comes out of the limit, past half a second and a tenth, unless that would take over a fifth of it.
        if self.asked_at is not None and (left := 1.1 * seconds + 0.5 - (self.began - self.asked_at)) >= 0.8 * seconds:
            seconds = min(seconds, left)
        spec = scenario.spec
        budget = Budget(spec.planner.effort, spec.seed, Aim.SINGLE_PLAN, threads=cores(), deadline=self.began + seconds)
        return replace(budget, interrupt=self.interrupt)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.began


def make_plan(scenario: Scenario, wait: Wait) -> PlanResult:
    settings = scenario.spec.planner
    problem = single_problem(scenario)
    refuse_uncovered(scenario)
    built = wait.seconds
    prepare(problem, settings.engine)
    plan = solve_and_explain(problem, settings.engine, wait.budget(scenario, built))
    if settings.objective == "expected" and plan.cost:
        sample_paths = uncertainty(scenario, State.opening(scenario), range(1, problem.periods + 1)).sample_paths
        plan = replace(plan, expected_cost=expected_cost(problem, plan, sample_paths))
    orders = firm_orders(scenario, range(1, problem.periods + 1))
    return PlanResult(scenario, problem, as_listed(scenario, plan), wait.seconds, scenario, _firm_orders=orders)


def as_listed(scenario: Scenario, plan: Plan) -> Plan:
    """The planner works in the order of names. People read machines in the order of their file."""
    places = {name: place for place, name in enumerate(scenario.spec.machines)}
    return replace(plan, operations=tuple(sorted(plan.operations, key=lambda op: places[op.machine])))
