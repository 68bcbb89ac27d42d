"""The control room: what the plant is doing, its plan, its latest periods, and the means to act on it."""

from __future__ import annotations

import math
from collections.abc import Sequence

from lotloop.daemon.daemon import Daemon, Snapshot
from lotloop.daemon.now import Listed, listed_events, machines_now
from lotloop.reports import charts, sentences
from lotloop.reports.gantt import gantt, repairs
from lotloop.reports.page import Section, content, templates
from lotloop.reports.run import stock_section, tiles
from lotloop_simulator import limits
from lotloop_simulator.rolling.recent import recent

SLOW_CYCLE = 5.0  # seconds, from which the page says that it waits for one


def live_page(daemon: Daemon, takes_writes: bool) -> str:
    snapshot, pace = daemon.snapshot, daemon.pace
    scenario, checkpoint, past = snapshot
    events = listed_events(scenario, daemon.store.events())
    now = Section("The machines now", table=machines_now(scenario, checkpoint.state.plant), is_list=True)
    sections = [now] * bool(scenario.machines) + (_plan(snapshot) + _past(snapshot, events) if past else [])
    found = content(
        scenario, sentences.policy(scenario), [_status(daemon, snapshot)], tiles(scenario, checkpoint.totals), sections
    )
    found["terms"] |= _lately(snapshot)
    found["tiles"] = found["tiles"] if checkpoint.totals.periods else {}
    return (
        templates()
        .get_template("live.html")
        .render(
            found,
            events=events,
            scenario=scenario,
            word=sentences.period_word(scenario),
            speed="max" if pace.speed == math.inf else f"{pace.speed:g}",
            is_paused=pace.is_paused,
            takes_writes=takes_writes,
            limits=limits,
        )
    )


def locked_page(has_token: bool) -> str:
    """Return the page that asks for the token. It says nothing about the plant."""
    return templates().get_template("locked.html").render(title="Control room", has_token=has_token)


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
    """To stand under the whole run's figures."""
    scenario, window = snapshot.scenario, snapshot.checkpoint.latest
    found, over = recent(window), f"in the last {sentences.periods_of(scenario, len(window)).removeprefix('1 ')}"
    figures = {
        f"Net cost a {sentences.period_word(scenario)}": sentences.rough(found.net_cost, scenario),
        "Fill rate": f"{found.fill_rate:.1%}",
        "Nervousness": f"{found.nervousness['quantity']:.1%}",
    }
    return {label: f"So far, and {figure} {over}" for label, figure in figures.items() if window}


def _plan(snapshot: Snapshot) -> list[Section]:
    scenario, checkpoint, past = snapshot
    issued, plant = checkpoint.state.issued, checkpoint.state.plant
    if not issued:
        return []
    opens = plant.hour - sum(map(scenario.length, range(issued.made_in, plant.period)))
    since = (own.period for own in past if own.period.number >= issued.made_in)
    broken = [op for period in since for op in period.operations if op.kind == "breakdown"]
    down = {name: station.down_until for name, station in plant.stations.items()}
    broken += repairs(scenario, down, range(plant.period, issued.through + 1), plant.hour)
    frozen = issued.frozen_until if scenario.spec.rolling.frozen else None
    schedule = gantt(
        scenario, [*issued.plan.operations, *broken], range(issued.made_in, issued.through + 1), opens, frozen
    )
    foreseen = " ".join(sentences.shortages(scenario, issued.plan.shortages[:3]))
    made = f"Made at the start of {sentences.period_named(scenario, issued.made_in)}."
    return [Section("The current plan", f"{made} {foreseen}", {"": schedule})]


def _past(snapshot: Snapshot, events: Sequence[Listed]) -> list[Section]:
    scenario, _, past = snapshot
    periods = [own.period for own in past]
    numbers = [period.number for period in periods]
    sections = [
        stock_section(scenario, periods, scenario.items),
        Section("Cost", figures={"": charts.costs(scenario, numbers, [period.cost for period in periods])}),
        Section(
            "Nervousness", figures={"": charts.nervousness(scenario, {p.period.number: p.nervousness for p in past})}
        ),
    ]
    marks = [(own.applied_in, f"Event {own.id}") for own in events if own.applied_in and own.applied_in >= numbers[0]]
    return [
        own._replace(figures={name: charts.with_marks(scenario, one, marks) for name, one in own.figures.items()})
        for own in sections
        if own.figures
    ]
