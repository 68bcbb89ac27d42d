"""What can be done to the running plant from outside."""

from __future__ import annotations

import re
from typing import Annotated, Literal

from pydantic import Field, TypeAdapter

from lotloop.daemon.checkpoint import Checkpoint
from lotloop.errors import InputError, quoted, suggestion
from lotloop.files.scenario import Scenario
from lotloop.planning import refuse_uncovered
from lotloop_simulator import limits
from lotloop_simulator.scenario.schema import Name, Positive, Section

CHANGEABLE = re.compile(r"rolling\.\w+|items\..+\.safety_stock")


class RushOrder(Section):
    kind: Literal["rush_order"]
    item: Name
    quantity: Positive
    due_in: Annotated[int, Field(ge=0, le=limits.HORIZON)] = 0
    """Periods after the next one."""


class Breakdown(Section):
    kind: Literal["breakdown"]
    machine: Name
    hours: Annotated[float, Field(gt=0, le=1e6)]


class PolicyChange(Section):
    kind: Literal["policy"]
    set: Annotated[dict[Annotated[str, Field(max_length=250)], int | float | str], Field(min_length=1)]


Event = RushOrder | Breakdown | PolicyChange
EVENT: TypeAdapter[Event] = TypeAdapter(Annotated[Event, Field(discriminator="kind")])


def scenario_after(scenario: Scenario, event: Event) -> Scenario:
    """Refuses an event that does not fit the scenario."""
    if isinstance(event, PolicyChange):
        if fixed := [key for key in event.set if not CHANGEABLE.fullmatch(key)]:
            raise InputError(
                f"{quoted(fixed[0])} cannot change in a running plant. Only rolling.* and items.NAME.safety_stock can."
            )
        changed = scenario.with_settings(event.set.items(), "set")
        refuse_uncovered(changed)
        return changed
    name, known, what = (
        (event.item, scenario.spec.items, "an item")
        if isinstance(event, RushOrder)
        else (event.machine, scenario.machines, "a machine")
    )
    if name not in known:
        raise InputError(f"{quoted(name)} is not {what}.{suggestion(name, known)}")
    return scenario


def apply(event: Event, checkpoint: Checkpoint) -> None:
    plant = checkpoint.state.plant
    checkpoint.events[event.kind] = checkpoint.events.get(event.kind, 0) + 1
    if isinstance(event, RushOrder):
        orders, period = checkpoint.state.rush.setdefault(event.item, {}), plant.period + event.due_in
        orders[period] = orders.get(period, 0.0) + event.quantity
    elif isinstance(event, Breakdown):
        station = plant.stations[event.machine]
        station.down_until = max(station.down_until, plant.hour + event.hours)
    else:  # a key that is set again moves to the end, so that it also overrides a * that came between
        checkpoint.settings = {
            key: value for key, value in checkpoint.settings.items() if key not in event.set
        } | event.set
