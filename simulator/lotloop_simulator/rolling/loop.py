"""The one loop. `run` and the daemon both repeat `step`, and studies repeat `run`."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator

from lotloop_simulator.demand.actual import demand
from lotloop_simulator.plant.disturbances import Disturbances
from lotloop_simulator.plant.period import hand_over, work_period
from lotloop_simulator.rolling.measures import Cycle, churn
from lotloop_simulator.rolling.replan import replan
from lotloop_simulator.rolling.service import Arrears
from lotloop_simulator.rolling.state import IssuedPlan, State
from lotloop_simulator.scenario.model import Scenario

Planner = Callable[[Scenario, State], IssuedPlan | None]  # None leaves the plant with its last plan


def step(scenario: Scenario, state: State, last: float, planner: Planner = replan) -> tuple[State, Cycle]:
    """Plan, then run the plant up to the next replan or through period `last`. The state given is left as it was."""
    state, every = state.copy(), scenario.spec.rolling.replan_every
    plant, old, new, began = state.plant, state.issued, None, time.perf_counter()
    if old is None or plant.period >= min(old.made_in + every, old.through + 1):
        new = planner(scenario, state)
    seconds = time.perf_counter() - began
    if new:
        hand_over(scenario, plant, new.plan.operations + new.overdue, new.plan.purchases)
        state.issued = new

    periods, forecasts, disturbances = [], [], Disturbances(scenario, state.chance)
    next_plan = min(state.issued.made_in + every, state.issued.through + 1) if state.issued else 0
    for period in range(plant.period, int(min(max(next_plan - 1, plant.period), last)) + 1):
        asked = {name: demand(scenario, state.chance, name, period) for name in plant.shelves}
        forecasts.append({name: (state.learn(scenario, name, period, came), came) for name, came in asked.items()})
        asked = {name: quantity + state.rush.get(name, {}).pop(period, 0.0) for name, quantity in asked.items()}
        periods.append(work_period(plant, asked, disturbances))
        for row in periods[-1].items:
            if owed := scenario.spec.items[row.item].fill_rate:
                arrears = state.arrears.get(row.item, Arrears())
                state.arrears[row.item] = arrears.after(owed, row.demand, row.served_on_time)
    changed = churn(old.as_listed(scenario), new.as_listed(scenario)) if old and new else {}
    return state, Cycle(new, changed, periods, seconds, forecasts)


def cycles(scenario: Scenario, replication: int = 0, planner: Planner = replan) -> Iterator[Cycle]:
    """Yield the cycles of a run from the scenario's start."""
    return cycles_from(scenario, State.opening(scenario, replication), planner)


def cycles_from(scenario: Scenario, state: State, planner: Planner = replan) -> Iterator[Cycle]:
    """Yield the cycles from this state through the scenario's last period."""
    while state.plant.period <= scenario.periods:
        state, cycle = step(scenario, state, scenario.periods, planner)
        yield cycle
