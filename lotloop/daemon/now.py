"""What each machine is doing, and the events that were sent, in a planner's words."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from lotloop.daemon.events import EVENT, Breakdown, Event, PolicyChange, RushOrder
from lotloop.daemon.store import Stored
from lotloop.errors import listed
from lotloop.files.scenario import Scenario
from lotloop.reports import sentences
from lotloop.reports.charts import ACTIVITIES
from lotloop.reports.keys import in_words
from lotloop.reports.tables import Table
from lotloop_planner.model.plan import Operation
from lotloop_planner.model.rounding import TICK
from lotloop_simulator.plant.period import Period
from lotloop_simulator.plant.state import Plant

LISTED = 50  # events


class Listed(NamedTuple):
    id: int
    what: str
    status: str
    may_withdraw: bool
    applied_in: int | None


def machines_now(scenario: Scenario, plant: Plant, last_period: Period | None) -> Table:
    """Return each machine's state between two periods, with what it made in the one and is to make in the other."""
    word = sentences.period_word(scenario)
    done = last_period.operations if last_period else ()
    rows = [
        (
            name,
            _state(scenario, plant, name),
            _output(scenario, (op for op in done if op.machine == name)),
            _output(scenario, (op for op in station.queue if op.period <= plant.period)),
            _next_lot(scenario, plant, [op for op in station.queue if op.lot != station.lot.number]),
        )
        for name, station in ((name, plant.stations[name]) for name in scenario.machines)
    ]
    return Table(("machine", "state", f"made in the last {word}", f"to make in this {word}", "next lot"), rows)


def _state(scenario: Scenario, plant: Plant, name: str) -> str:
    station = plant.stations[name]
    if station.down_until > plant.hour + TICK:
        return f"{ACTIVITIES['breakdown']}, until {_moment(scenario, plant, name, station.down_until)}"
    if station.queue and (first := station.queue[0]).start <= plant.hour + TICK:
        is_closed = scenario.on_the_clock([first])[0].start > plant.hour + TICK
        since = f", from {_moment(scenario, plant, name, plant.hour)}" if is_closed else ""
        return f"{ACTIVITIES[first.kind]}: {sentences.item_called(scenario, first.item)}{since}"
    return f"Set up for {sentences.item_called(scenario, station.setup)}" if station.setup else "Idle"


def _output(scenario: Scenario, operations: Iterable[Operation]) -> str | None:
    made = defaultdict[str, float](float)
    for op in (op for op in operations if op.quantity and op.item in scenario.processes):
        made[op.item] += op.quantity
    return listed((sentences.amount_of(scenario, *pair) for pair in made.items()), 4) or None


def _next_lot(scenario: Scenario, plant: Plant, queue: Sequence[Operation]) -> str | None:
    if not queue:
        return None
    first = queue[0]
    size = sum(op.quantity for op in queue if op.lot == first.lot)
    what = f"Stop: {first.item}" if first.kind == "outage" else sentences.amount_of(scenario, first.item, size)
    return f"{what}, from {_moment(scenario, plant, first.machine, max(first.start, plant.hour))}"


def _moment(scenario: Scenario, plant: Plant, machine: str, hour: float) -> str:
    period, opens = plant.period, plant.hour
    while opens + scenario.length(period) <= hour + TICK:
        if period > plant.period + scenario.spec.rolling.periods:
            return "after the horizon"
        period, opens = period + 1, opens + scenario.length(period)
    if scenario.rotas:
        clock = scenario.plant_clock(range(period, period + 1), opens)
        return sentences.time_of(scenario, clock.clock_hour(machine, period, hour, False), with_date=True)
    return f"hour {sentences.number(round(hour - opens, 1))} of {sentences.period_named(scenario, period)}"


def listed_events(scenario: Scenario, stored: Sequence[Stored]) -> list[Listed]:
    """The latest first."""
    found = []
    for own in reversed(stored[-LISTED:]):
        event = EVENT.validate_json(own.json)
        status = "Waits for the next cycle"
        if own.withdrawn:
            status = "Withdrawn" if own.undone_in else "Withdrawn, from the next cycle"
        elif own.applied_in:
            status = f"Applied in {sentences.period_named(scenario, own.applied_in)}"
        is_in_force = own.applied_in and isinstance(event, PolicyChange)
        found.append(Listed(own.id, _told(scenario, event), status, not (own.withdrawn or is_in_force), own.applied_in))
    return found


def _told(scenario: Scenario, event: Event) -> str:
    if isinstance(event, RushOrder):
        due = f"after {sentences.periods_of(scenario, event.due_in)}" if event.due_in else "at once"
        name = scenario.sites.named(event.item, event.site)
        return f"Rush order: {sentences.amount_of(scenario, name, event.quantity)}, due {due}"
    if isinstance(event, Breakdown):
        return f"Breakdown: {event.machine}, for {sentences.number(event.hours)} hours"
    settings = ((in_words(scenario, key), sentences.shown(value)) for key, value in event.set.items())
    return "Policy: " + ", ".join(f"{words.name} is {value} {words.unit}".strip() for words, value in settings)
