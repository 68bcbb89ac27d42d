"""The one loop. `run` and the daemon both repeat `step`, and studies repeat `run`."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator

from lotloop_simulator.demand.actual import demand
from lotloop_simulator.plant.disturbances import Disturbances
from lotloop_simulator.plant.period import Period, hand_over, work_period
from lotloop_simulator.rolling.measures import Cycle, churn
from lotloop_simulator.rolling.replan import replan
from lotloop_simulator.rolling.service import Arrears
from lotloop_simulator.rolling.state import IssuedPlan, State
from lotloop_simulator.rolling.work_orders import left_after
from lotloop_simulator.scenario.model import Scenario

Planner = Callable[[Scenario, State], IssuedPlan | None]  # None leaves the plant with its last plan


def step(scenario: Scenario, state: State, last: float, planner: Planner = replan) -> tuple[State, Cycle]:
    """Plan, then run the plant up to the next replan or through period `last`. The state given is left as it was."""
    opening, state = state, state.copy()
    plant = state.plant
    old_plan = state.issued
    began = time.perf_counter()
    is_due = plant.period >= _next_replan(scenario, state)
    new_plan = planner(scenario, state) if is_due else None
    seconds = time.perf_counter() - began
    if new_plan:
        hand_over(scenario, plant, new_plan.plan.operations + new_plan.overdue, new_plan.plan.purchases)
        state.issued = new_plan

    periods = []
    forecasts = []
    disturbances = Disturbances(scenario, state.chance)
    cycle_end = max(_next_replan(scenario, state) - 1, plant.period)
    for period in range(plant.period, int(min(cycle_end, last)) + 1):
        demands = {name: demand(scenario, state.chance, name, period) for name in plant.shelves}
        forecasts.append(_learn(scenario, state, period, demands))
        if midway := scenario.starts_within(period):
            demands = {name: demand(scenario, state.chance, name, period, midway.share_left) for name in demands}
        for name in demands:
            demands[name] += state.rush.get(name, {}).pop(period, 0.0)
        outcome = work_period(plant, demands, disturbances)
        _update_arrears(scenario, state, outcome)
        state.work_orders = left_after(state.work_orders, outcome.operations) if state.work_orders else ()
        periods.append(outcome)

    nervousness = churn(old_plan.as_listed(scenario), new_plan.as_listed(scenario)) if old_plan and new_plan else {}
    return state, Cycle(new_plan, nervousness, periods, seconds, forecasts, opening)


def _next_replan(scenario: Scenario, state: State) -> int:
    """Return the period in which a new plan is due: by the policy, or as the last runs out, or now if there is none."""
    issued = state.issued
    if issued is None:
        return state.plant.period
    return min(issued.made_in + scenario.spec.rolling.replan_every, issued.through + 1)


def _learn(scenario: Scenario, state: State, period: int, demands: dict[str, float]) -> dict[str, tuple[float, float]]:
    """Teach the forecasts a period's demand, and return what each item's forecast was, with the demand that came."""
    outcomes = {}
    for name, quantity in demands.items():
        forecast = state.learn(scenario, name, period, quantity)
        outcomes[name] = forecast, quantity
    return outcomes


def _update_arrears(scenario: Scenario, state: State, period: Period) -> None:
    """Add a period's service to the arrears of each item that has a fill rate."""
    for row in period.items:
        if fill_rate := scenario.spec.items[row.item].fill_rate:
            arrears = state.arrears.get(row.item, Arrears())
            state.arrears[row.item] = arrears.after(fill_rate, row.demand, row.served_on_time)


def cycles(scenario: Scenario, replication: int = 0, planner: Planner = replan) -> Iterator[Cycle]:
    """Yield the cycles of a run from the scenario's start."""
    return cycles_from(scenario, State.opening(scenario, replication), planner)


def cycles_from(scenario: Scenario, state: State, planner: Planner = replan) -> Iterator[Cycle]:
    """Yield the cycles from this state through the scenario's last period."""
    while state.plant.period <= scenario.periods:
        state, cycle = step(scenario, state, scenario.periods, planner)
        yield cycle
