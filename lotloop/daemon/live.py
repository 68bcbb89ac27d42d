"""The control room: what the plant is doing, its plan, its latest periods, and the means to act on it."""

from __future__ import annotations

import hashlib
import math
import secrets
from collections.abc import Sequence

from lotloop.daemon.daemon import Daemon, Snapshot
from lotloop.daemon.now import Listed, listed_events, machines_now
from lotloop.files.scenario import Scenario
from lotloop.reports import charts, sentences
from lotloop.reports.gantt import gantt, repairs
from lotloop.reports.keys import in_words
from lotloop.reports.page import Data, Section, heading, sections_data
from lotloop.reports.run import NERVOUSNESS, stock_section, tiles
from lotloop.reports.tables import Table
from lotloop_planner.model.plan import Shortage
from lotloop_simulator import limits
from lotloop_simulator.rolling.recent import recent

SLOW_CYCLE = 5.0  # seconds, from which the page says that it waits for one
POLICY = ("frozen", "freeze", "horizon", "replan_every", "change_cost", "relative_change_cost")  # keys of `rolling`
FREEZES = {"all": "Lots and their quantities", "sequence": "The sequence alone", "orders": "Each machine's next lots"}


class ControlRoom:
    """Gives the page its data. What changes only with a cycle is worked out once, and sent to a page once."""

    def __init__(self, daemon: Daemon, takes_writes: bool) -> None:
        self.daemon, self.takes_writes = daemon, takes_writes
        self._plant = hashlib.sha256(f"{daemon.store.path.resolve()} {daemon.store.fingerprint}".encode()).hexdigest()
        self._start = secrets.token_hex(4)
        self._latest: tuple[str, Data] = ("", {})

    def data(self, shown: str = "") -> Data:
        """Return the room as it is now. Its `cycle` is left out if the page has that version already."""
        snapshot, pace = self.daemon.snapshot, self.daemon.pace
        scenario, checkpoint, _ = snapshot
        events = listed_events(scenario, self.daemon.store.events())
        version = f"{self._start}-{checkpoint.state.plant.period}"
        latest = self._latest
        if version not in (shown, latest[0]):
            latest = self._latest = version, {"sections": _sections(snapshot, events), "form": _form(scenario)}
        return {
            "plant": self._plant,
            "version": version,
            "heading": _heading(self.daemon, snapshot),
            "word": sentences.period_word(scenario),
            "currency": scenario.spec.currency,
            "takes_writes": self.takes_writes,
            "speed": "max" if pace.speed == math.inf else f"{pace.speed:g}",
            "is_paused": pace.is_paused,
            "events": [event._asdict() for event in events],
            "cycle": None if version == shown else latest[1],
        }


def _heading(daemon: Daemon, snapshot: Snapshot) -> Data:
    scenario, checkpoint, _ = snapshot
    figures = tiles(scenario, checkpoint.totals) if checkpoint.totals.periods else {}
    top = heading(scenario, sentences.policy(scenario), [_status(daemon, snapshot)], figures)
    lately = _lately(snapshot)
    return top | {"tiles": [tile | {"lately": lately.get(tile["label"])} for tile in top["tiles"]]}


def _status(daemon: Daemon, snapshot: Snapshot) -> str:
    scenario, checkpoint, _ = snapshot
    done, pace = sentences.periods_of(scenario, checkpoint.totals.periods), daemon.pace
    now = f"at the start of {sentences.period_named(scenario, checkpoint.state.plant.period)}, after {done}."
    if (left := daemon.last + 1 - checkpoint.state.plant.period) < math.inf:
        now += f" The run has {sentences.periods_of(scenario, int(left))} left."
    stale = " The plan is stale, since replans keep failing. The log says why." * snapshot.is_stale
    if checkpoint.state.plant.period > daemon.last:
        return f"Finished after {done}.{stale}"
    if pace.busy_for > SLOW_CYCLE:
        return f"Waiting for the planner, for {pace.busy_for:.0f} s so far, {now}{stale}"
    if pace.is_paused:
        return f"Paused {now}{stale}"
    return f"Running, {now}{stale}" if checkpoint.totals.periods else "Making the first plan."


def _lately(snapshot: Snapshot) -> dict[str, str]:
    """Return the words that stand under the whole run's figures."""
    scenario, window = snapshot.scenario, snapshot.checkpoint.latest
    latest, over = recent(window), f"in the last {sentences.periods_of(scenario, len(window)).removeprefix('1 ')}"
    figures = {
        f"Net cost a {sentences.period_word(scenario)}": sentences.rough(latest.net_cost, scenario),
        "Fill rate": f"{latest.fill_rate:.1%}",
        "Nervousness": f"{latest.nervousness['quantity']:.1%}",
    }
    return {label: f"So far, and {figure} {over}" for label, figure in figures.items() if window}


def _form(scenario: Scenario) -> Data:
    """Return what an event can name, and the policy as it is now."""
    rolling = scenario.spec.rolling
    values = {key: getattr(rolling, key) for key in POLICY} | {"horizon": rolling.periods}
    components = {name for process in scenario.processes.values() for name in process.inputs}
    return {
        "items": [_item(scenario, name) for name in sorted(scenario.items, key=components.__contains__)],
        "machines": list(scenario.machines),
        "policy": [_setting(scenario, f"rolling.{key}", value) for key, value in values.items()],
        "most_periods": limits.PREVIEW_PERIODS,
        "most_futures": limits.PREVIEW_REPLICATIONS,
    }


def _item(scenario: Scenario, name: str) -> Data:
    item = scenario.spec.items[name]
    levels = {key: getattr(item, key) for key in ("safety_stock", "safety_periods")}
    numbers = {key: level if isinstance(level, int | float) else None for key, level in levels.items()}
    return {
        "name": name,
        **scenario.place_of(name)._asdict(),
        "unit": item.unit,
        "key": scenario.key_of(name),
        **numbers,
    }


def _setting(scenario: Scenario, key: str, value: float | str) -> Data:
    choices = FREEZES if key == "rolling.freeze" else None
    return {"key": key, **in_words(scenario, key)._asdict(), "value": value, "choices": choices}


def _sections(snapshot: Snapshot, events: Sequence[Listed]) -> list[Data]:
    scenario, checkpoint, past = snapshot
    machines = machines_now(scenario, checkpoint.state.plant, past[-1].period if past else None)
    sections = [Section("The machines now", table=machines)]
    return sections_data(sections + (_plan(snapshot) + _past(snapshot, events) if past else []))


def _plan(snapshot: Snapshot) -> list[Section]:
    scenario, checkpoint, past = snapshot
    issued, plant = checkpoint.state.issued, checkpoint.state.plant
    if not issued:
        return []
    since = (own.period for own in past if own.period.number >= issued.made_in)
    broken = [op for period in since for op in period.operations if op.kind == "breakdown"]
    down = {name: station.down_until for name, station in plant.stations.items()}
    broken += repairs(scenario, down, range(plant.period, issued.through + 1))
    schedule = gantt(
        scenario,
        range(issued.made_in, issued.through + 1),
        [*issued.plan.operations, *broken],
        frozen_until=issued.frozen_until if scenario.spec.rolling.frozen else None,
        now=plant.hour,
    )
    made = f"Made at the start of {sentences.period_named(scenario, issued.made_in)}."
    worst_first = sorted(issued.plan.shortages, key=lambda shortage: -_worth(scenario, shortage))
    foreseen = Table(("on the forecast",), [(sentence,) for sentence in sentences.shortages(scenario, worst_first)])
    return [
        Section("The current plan", made, schedule=schedule),
        Section("Shortages that the plan foresees", "The dearest first.", table=foreseen),
    ]


def _worth(scenario: Scenario, shortage: Shortage) -> float:
    """Return about what a shortage costs in a period. One that has no price comes before any that has."""
    item = scenario.spec.items.get(shortage.item)
    prices = (item.backlog_cost, item.lost_sale_cost) if item else ()
    known = [max(price) if isinstance(price, list) else price for price in prices if price is not None]
    return shortage.quantity * max(known, default=limits.FIGURE)


def _past(snapshot: Snapshot, events: Sequence[Listed]) -> list[Section]:
    scenario, _, past = snapshot
    periods = [own.period for own in past]
    numbers = [period.number for period in periods]
    ratios = {own.period.number: own.nervousness for own in past}
    spent = f"What each {sentences.period_word(scenario)} has cost, by kind."
    sections = [
        stock_section(scenario, periods, scenario.items),
        Section("Cost", spent, {"": charts.costs(scenario, numbers, [period.cost for period in periods])}),
    ]
    if any(ratios.values()):
        sections.append(Section("Nervousness", NERVOUSNESS, {"": charts.nervousness(scenario, ratios)}))
    marks = [(own.applied_in, f"Event {own.id}") for own in events if own.applied_in and own.applied_in >= numbers[0]]
    return [
        own._replace(figures={name: charts.with_marks(scenario, one, marks) for name, one in own.figures.items()})
        for own in sections
        if own.figures
    ]
