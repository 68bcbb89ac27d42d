"""The one loop. `run` and the daemon both repeat `step`, and studies repeat `run`."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator

from simulator.demand.actual import demand
from simulator.demand.forecast import learn
from simulator.plant.disturbances import Disturbances
from simulator.plant.period import hand_over, work_period
from simulator.rolling.measures import Cycle, churn
from simulator.rolling.pose import refuse_uncovered
from simulator.rolling.replan import replan
from simulator.rolling.state import Standing, State
from simulator.scenario.model import Scenario

Planner = Callable[[Scenario, State], Standing | None]  # None leaves the plant with its last plan


def step(scenario: Scenario, state: State, last: float, planner: Planner = replan) -> tuple[State, Cycle]:
    """Plan, then run the plant up to the next replan or through period `last`. The state given is left as it was."""
    state, every = state.copy(), scenario.spec.rolling.replan_every
    plant, old, new, began = state.plant, state.standing, None, time.perf_counter()
    if old is None or plant.period >= min(old.made_in + every, old.through + 1):
        new = planner(scenario, state)
    seconds = time.perf_counter() - began
    if new:
        hand_over(scenario, plant, new.plan.operations + new.overdue, new.plan.purchases)
        state.standing = new

    periods, disturbances = [], Disturbances(scenario, state.chance)
    next_plan = min(state.standing.made_in + every, state.standing.through + 1) if state.standing else 0
    for period in range(plant.period, int(min(max(next_plan - 1, plant.period), last)) + 1):
        asked = {name: demand(scenario, state.chance, name, period) for name in plant.shelves}
        for name, quantity in asked.items():
            state.memories[name] = learn(scenario, name, state.memories[name], quantity)
            asked[name] += state.rush.get(name, {}).pop(period, 0.0)
        periods.append(work_period(plant, asked, disturbances))
    return state, Cycle(new, churn(old, new) if old and new else {}, periods, seconds)


def cycles(scenario: Scenario, replication: int = 0, planner: Planner = replan) -> Iterator[Cycle]:
    refuse_uncovered(scenario)
    state = State.opening(scenario, replication)
    while state.plant.period <= scenario.periods:
        state, cycle = step(scenario, state, scenario.periods, planner)
        yield cycle
