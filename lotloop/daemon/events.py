"""What can be done to the running plant from outside."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import Field, TypeAdapter

from lotloop.daemon.checkpoint import Checkpoint
from lotloop.daemon.effects import Effects, OpenOrder, Stop
from lotloop.errors import InputError, Where, quoted, suggestion
from lotloop.files.document import settings
from lotloop.files.scenario import Scenario
from lotloop.refusals import refuse_unplannable
from lotloop_planner.api import times_too_large
from lotloop_simulator import limits
from lotloop_simulator.rolling.build_problem import build_problem
from lotloop_simulator.rolling.horizon import with_look_ahead
from lotloop_simulator.scenario.values import Name, Positive, Section

STOCKS = (("items", "safety_stock"), ("items", "safety_periods"))


class RushOrder(Section):
    kind: Literal["rush_order"]
    item: Name
    quantity: Positive
    due_in: Annotated[int, Field(ge=0, le=limits.HORIZON)] = 0
    """Periods after the next one."""
    site: Name | None = None
    """It is needed where the item is stocked at several sites."""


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
        if fixed := [key for key, value in event.set.items() if not _may_change(scenario, key, value)]:
            raise InputError(
                f"{quoted(fixed[0])} cannot change in a running plant. "
                "Only rolling.* and items.NAME.safety_stock (or safety_periods) can."
            )
        changed = with_policy(scenario, event.set)
        refuse_unplannable(changed)
        return changed
    if isinstance(event, RushOrder):
        scenario.stock_point(event.item, event.site)
    elif event.machine not in scenario.machines:
        raise InputError(f"{quoted(event.machine)} is not a machine.{suggestion(event.machine, scenario.machines)}")
    return scenario


def with_policy(scenario: Scenario, policy: Mapping[str, Any]) -> Scenario:
    """All else stays as it is, which is not as in the file for a plant that started from `today`."""
    changed = scenario.with_settings(policy.items(), "set")
    items = {
        name: item.model_copy(update={key: getattr(changed.spec.items[name], key) for _, key in STOCKS})
        for name, item in scenario.spec.items.items()
    }
    spec = scenario.spec.model_copy(update={"rolling": changed.spec.rolling, "items": items})
    return replace(scenario, spec=spec, document=changed.document)


def _may_change(scenario: Scenario, key: str, value: object) -> bool:
    """Judged by the places that the key reaches, since a name may hold dots."""
    reached = settings.apply(scenario.document.copy(), key, value, Where(f"set {key}"))
    keys = ((path[0], *path[4 if path[2:3] == ("sites",) else 2 :]) for path in reached)
    return all(key == ("rolling",) or key in STOCKS for key in keys)


def excess(scenario: Scenario, checkpoint: Checkpoint, coming: Iterable[Event]) -> float:
    """How many times too large for its engine the plant's figures would be, after these events."""
    if scenario.spec.planner.engine not in ("mip", "windows"):
        return 0.0
    checkpoint = checkpoint.copy()
    for event in coming:
        apply(event, scenario, checkpoint)
    state, policy = checkpoint.state, scenario.spec.rolling
    for name, orders in state.rush.items():  # whenever they are due, they will come into view
        state.plant.shelves[name].backlog += sum(orders.values())
    periods = with_look_ahead(scenario, range(state.plant.period, state.plant.period + policy.periods))
    problem = build_problem(scenario, replace(state, rush={}, issued=None), periods)
    return times_too_large(problem, policy.change_cost)


def track(number: int, event: Event, period: int, hour: float, scenario: Scenario, effects: Effects) -> None:
    """Note the effect of an event that applies in this period, which begins at this hour."""
    if isinstance(event, RushOrder):
        effects.orders[number] = OpenOrder(
            scenario.sites.named(event.item, event.site), period + event.due_in, event.quantity
        )
    elif isinstance(event, Breakdown):
        effects.stops[number] = Stop(event.machine, scenario.machine_hour(event.machine, hour + event.hours))


def apply(event: Event, scenario: Scenario, checkpoint: Checkpoint) -> None:
    plant = checkpoint.state.plant
    checkpoint.events[event.kind] = checkpoint.events.get(event.kind, 0) + 1
    if isinstance(event, RushOrder):
        orders = checkpoint.state.rush.setdefault(scenario.sites.named(event.item, event.site), {})
        period = plant.period + event.due_in
        orders[period] = orders.get(period, 0.0) + event.quantity
    elif isinstance(event, Breakdown):
        station = plant.stations[event.machine]
        checkpoint.effects.note_repair(event.machine, station.down_until)
        station.down_until = max(station.down_until, scenario.machine_hour(event.machine, plant.hour + event.hours))
    else:  # a key that is set again moves to the end, so that it also overrides a * that came between
        checkpoint.settings = {
            key: value for key, value in checkpoint.settings.items() if key not in event.set
        } | event.set
