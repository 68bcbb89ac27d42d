"""What a run would have cost with its true demand known from the start."""

from __future__ import annotations

from dataclasses import replace

from lotloop.files.scenario import Scenario
from lotloop.studies.trials import Outcome, Terms, start_of
from lotloop_planner.api import Aim, Budget, solve
from lotloop_planner.judge.cost import price
from lotloop_simulator.demand.actual import demand
from lotloop_simulator.rolling.build_problem import build_problem

PROVABLE = 400  # item-periods, up to which a bound is worth the time
STEERING = "safety_stock safety_periods safety_cost target_stock forecast fill_rate reorder_point order_up_to".split()
STEERING += ["safety_stocks", "forecasts"]


def without_policy(scenario: Scenario) -> Scenario:
    """Policies that differ only in how they plan share their hindsight."""
    steering = [
        f"{owner}.{key}"
        for key in STEERING
        for owner in ("items.*", *map(scenario.key_of, scenario.items if scenario.sites else ()))
    ]
    return scenario.with_settings(
        (key, None) for key in ("rolling", "forecast", "planner.engine", "planner.objective", *steering)
    )


def hindsight(scenario: Scenario, replication: int, terms: Terms) -> Outcome:
    start = start_of(scenario, replication, terms)
    scenario, state, periods = start.scenario, start.state, start.periods
    problem = build_problem(scenario, state, periods)
    items = {
        name: item.with_demand(tuple(demand(scenario, state.chance, name, period) for period in periods))
        for name, item in problem.stock_points.items()
    }
    problem = replace(problem, stock_points=items)
    aim = Aim.SINGLE_PLAN if len(items) * len(periods) <= PROVABLE else Aim.REPLAN
    plan = solve(problem, "auto", Budget(scenario.spec.planner.effort, aim=aim))
    cost = plan.cost or price(problem, (), ())[0]
    return {"cost": cost.total, "optimal": plan.status == "optimal", "bound": plan.bound}


def why_no_bound(scenario: Scenario) -> str | None:
    """What lets a run do something that one plan over its whole length may not."""
    spec = scenario.spec
    items, machines = spec.items.values(), spec.machines.values()
    made = [row for machine in machines for row in machine.makes.values()]
    reasons = {
        "breakdowns and scrap are left out of it": any(m.breakdowns for m in machines)
        or any(row.scrap for row in made),
        "a run books no cost for being short of an item that has no shortage cost": any(
            item.backlog_cost is None and item.lost_sale_cost is None for item in items
        ),
        "late deliveries are left out of it": any(row.late for item in items for row in item.all_suppliers.values()),
        "a run may overfill the store": spec.storage_capacity is not None,
        "a run may end in the middle of a lot or a setup": any(item.availability == "lot" for item in items)
        or any(m.idle == "forbidden" or m.outages for m in machines),
        "a run may wait for crews, tools or room": scenario.machines_interact,
        "a run may wait for components": any(process.inputs for process in scenario.processes.values())
        or bool(scenario.sites.routes),
    }
    return next((reason for reason, holds in reasons.items() if holds), None)
