"""A stored plant under a changed scenario. The books stay as they are, and the change counts from the next cycle."""

from __future__ import annotations

import logging
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from lotloop.daemon import events
from lotloop.daemon.checkpoint import Checkpoint
from lotloop.daemon.store import Stored
from lotloop.errors import InputError, listed, quoted, refuse
from lotloop.files.scenario import Scenario
from lotloop_planner.judge.check import faults
from lotloop_planner.model.plan import Operation, Purchase
from lotloop_planner.model.rounding import TICK
from lotloop_simulator.rolling.build_problem import build_problem
from lotloop_simulator.rolling.horizon import horizon
from lotloop_simulator.rolling.state import State

log = logging.getLogger("lotloop")


def adopted(scenario: Scenario, checkpoint: Checkpoint, stored_events: Sequence[Stored]) -> Checkpoint:
    """Refuses a scenario that the stored state does not fit, with every reason."""
    refuse(f"The changed scenario cannot be adopted: {reason}" for reason in _misfits(scenario, checkpoint.state))
    try:
        scenario = coming = events.with_policy(scenario, checkpoint.settings)
        for stored in stored_events:
            if not stored.applied_in and not stored.withdrawn:
                coming = events.scenario_after(coming, events.EVENT.validate_json(stored.json))
    except InputError as error:
        mend = "Start the daemon as before, and withdraw or reverse that event."
        raise InputError(
            f"The changed scenario cannot be adopted, since an event does not fit it. {mend}", *error.problems
        ) from None
    if checkpoint.settings:
        log.warning("Policy events still override %s.", listed(checkpoint.settings))

    checkpoint, opening = checkpoint.copy(), State.opening(scenario)
    state, plant = checkpoint.state, checkpoint.state.plant
    plant.shelves, plant.stations = opening.plant.shelves | plant.shelves, opening.plant.stations | plant.stations
    for name, station in plant.stations.items():  # a new outage whose time has passed is no one's to plan
        past = [o.name for o in scenario.machines[name].outages if o.latest_start < plant.hour - TICK]
        station.served = (*(outage for outage in past if outage not in station.served), *station.served)
    state.learn_the_past(scenario)  # the method may be new
    if state.issued and not _plan_still_fits(scenario, state, state.issued.later_purchases):
        state.issued = replace(state.issued, later_purchases=())
        for station in plant.stations.values():  # the look-ahead was never issued, so it need not fit
            station.queue = [op for op in station.queue if op.period <= state.issued.through]
    if state.issued and not _plan_still_fits(scenario, state):
        log.warning("The current plan does not fit the changed scenario. The next one starts with nothing frozen.")
        state.issued, plant.purchases = None, []
        for station in plant.stations.values():
            station.queue = [op for op in station.queue if station.outage_left and op.lot == station.lot.number]
    return checkpoint


def _misfits(scenario: Scenario, state: State) -> Iterator[str]:
    spec, plant = scenario.spec, state.plant
    if spec.seed != state.chance.seed:
        yield f"its seed is {spec.seed}, and the plant's is {state.chance.seed}. Set it back."
    if not horizon(scenario, plant.period - 1, 1):
        yield f"its figures end before period {plant.period - 1}, which the plant has worked. Add more."
    if not math.isclose(sum(map(scenario.length, range(1, plant.period))), plant.hour):
        yield "period_hours differs for periods that are over. Give a list that keeps those as they were."
    for name in plant.shelves.keys() - spec.items.keys():
        yield f"it lacks the item {quoted(name)}, which is in the books. Keep it, with `demand: 0`."
    for name, station in plant.stations.items():
        if name not in spec.machines:
            yield f"it lacks the machine {quoted(name)}, which is in the books. Keep it, with `capacity: 0`."
        elif station.setup and station.setup not in spec.machines[name].makes:
            yield f"{quoted(name)} is set up for {quoted(station.setup)}. Keep that in its `makes`."
        elif station.setup and scenario.machines[name].makes[station.setup].fault(station.lot.quantity, 0, False):
            yield f"the lot under way on {quoted(name)} is above max_lot. Lower that once the lot is finished."
        elif station.outage_left and station.served[-1] not in (row.name for row in spec.machines[name].outages):
            yield f"{quoted(name)} is in its outage {quoted(station.served[-1])}. Keep that until it is over."
    for name, shelf in plant.shelves.items():
        if (
            name in spec.items
            and shelf.waiting
            and not spec.items[name].hold_hours
            and scenario.availability[name] == "immediate"
        ):
            yield f"some {quoted(name)} waits for its lot to be finished. Keep its availability until that is done."


def _plan_still_fits(scenario: Scenario, state: State, later_purchases: Sequence[Purchase] = ()) -> bool:
    """Whether the judge would pass what is left of the plan. Work that is late does not pass."""
    assert state.issued
    plant = state.plant
    last = max([state.issued.through, *(op.period for station in plant.stations.values() for op in station.queue)])
    length = last + 1 - plant.period
    if not (periods := horizon(scenario, plant.period, length)) or len(periods) < length:
        return False
    left = [op.shifted(1 - plant.period, -plant.hour) for s in plant.stations.values() for op in s.queue]
    if not all(_is_possible(scenario, op) for op in left):
        return False
    bought = [purchase.shifted(1 - plant.period) for purchase in (*plant.purchases, *later_purchases)]
    if not all(map(scenario.can_place, bought)):
        return False
    problem = build_problem(scenario, state, periods)
    # An order that comes after the horizon is held to its terms by the next plan.
    return not faults(problem, left, [purchase for purchase in bought if purchase.period <= problem.periods])


def _is_possible(scenario: Scenario, op: Operation) -> bool:
    machine = scenario.machines[op.machine]
    known = [outage.name for outage in machine.outages] if op.kind == "outage" else [*machine.makes]
    return op.period > 0 and op.start > -TICK and op.item in known and op.after in (None, *machine.makes)
