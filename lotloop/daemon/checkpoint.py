"""All that the daemon has to remember, counters included. One of these is stored after every cycle."""

from __future__ import annotations

from bisect import bisect_left
from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import Any

from lotloop.daemon.effects import Effects
from lotloop.files.scenario import Scenario
from lotloop.reports.record import load_of
from lotloop_planner.model.overtime import overtime_hours
from lotloop_simulator.rolling.change_costs import change_costs
from lotloop_simulator.rolling.measures import KINDS, Cycle, Totals
from lotloop_simulator.rolling.recent import Sums, latest
from lotloop_simulator.rolling.state import State

ACTIVITIES = ("run", "setup", "outage", "breakdown", "idle", "off")
FAILURES = ("died", "hung", "error")
EVENTS = ("rush_order", "breakdown", "policy")
SOLVE_SECONDS = (0.003, 0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0, 30.0, 100.0, 300.0)


@dataclass
class Solves:
    counts: list[int] = field(default_factory=lambda: [0] * (len(SOLVE_SECONDS) + 1))
    seconds: float = 0.0


@dataclass
class Checkpoint:
    state: State
    totals: Totals = field(default_factory=Totals)
    settings: dict[str, Any] = field(default_factory=dict)  # the policy as events have changed it
    hours: dict[str, dict[str, float]] = field(default_factory=dict)  # by machine and activity
    nervousness: dict[str, float] = field(default_factory=lambda: dict.fromkeys(KINDS, 0.0))  # of the latest replan
    solves: dict[str, Solves] = field(default_factory=dict)
    failures: dict[str, int] = field(default_factory=dict)
    events: dict[str, int] = field(default_factory=dict)
    last_solve_seconds: float = 0.0
    busy_seconds: float = 0.0
    overtime: dict[str, float] = field(default_factory=dict)  # hours, by machine
    capacity: dict[str, float] = field(default_factory=dict)  # hours so far, by machine
    latest: tuple[Sums, ...] = ()
    peak_backlog: dict[str, float] = field(default_factory=dict)  # by item
    effects: Effects = field(default_factory=Effects)
    timing: str | None = None  # which the plant keeps unless its scenario names another
    began_on_the_day: bool = False  # that `today` names. An older store's plant began with the next whole period

    def __post_init__(self) -> None:
        self.nervousness = dict.fromkeys(KINDS, 0.0) | self.nervousness  # an older store lacks the newer kinds

    def copy(self) -> Checkpoint:
        """Readers keep the checkpoint that they were given, so a cycle is entered in a copy."""
        return replace(deepcopy(replace(self, state=None)), state=self.state.copy())  # type: ignore[arg-type]

    def enter(self, scenario: Scenario, cycle: Cycle) -> None:
        self.totals.add(cycle)
        self.note_periods(cycle)
        for period in cycle.periods:
            self.effects.note_period(period)
        self.effects.forget_stops_before(self.state.plant.hour)
        self.nervousness |= {kind: sums.ratio for kind, sums in cycle.churn.items()}
        if cycle.issued:
            solves = self.solves.setdefault(cycle.issued.plan.engine, Solves())
            solves.counts[bisect_left(SOLVE_SECONDS, cycle.seconds)] += 1
            solves.seconds, self.last_solve_seconds = solves.seconds + cycle.seconds, cycle.seconds
        opens = self.state.plant.hour - sum(period.hours for period in cycle.periods)
        for period in cycle.periods:
            for name in scenario.machines:
                hours, working = (
                    self.hours.setdefault(name, dict.fromkeys(ACTIVITIES, 0.0)),
                    scenario.capacity(name, period.number),
                )
                self.capacity[name] = self.capacity.get(name, 0.0) + working
                idle, off = working, period.hours - working
                ops = [op for op in period.operations if op.machine == name]
                if overtime := overtime_hours(ops, period.number, opens + working):
                    self.overtime[name] = self.overtime.get(name, 0.0) + overtime
                for op in ops:
                    inside = min(max(opens + working - op.start, 0.0), op.hours)
                    hours["setup" if op.kind == "cleaning" else op.kind] += op.hours
                    idle, off = idle - inside, off - (op.hours - inside)
                hours["idle"], hours["off"] = hours["idle"] + max(0.0, idle), hours["off"] + max(0.0, off)
            opens += period.hours

    def note_periods(self, cycle: Cycle) -> None:
        self.latest = latest(self.latest, cycle)
        for row in (row for period in cycle.periods for row in period.items if row.backlog):
            self.peak_backlog[row.item] = max(row.backlog, self.peak_backlog.get(row.item, 0.0))

    def summary(self, scenario: Scenario) -> dict[str, Any]:
        planning = sum(solves.seconds for solves in self.solves.values())
        seconds = {"planning": planning, "total": self.busy_seconds}
        worked = {name: own["run"] + own["setup"] for name, own in self.hours.items()}
        loads = {name: load_of(worked.get(name, 0.0), self.capacity.get(name, 0.0)) for name in scenario.machines}
        return self.totals.summary(scenario) | {
            "loads": loads,
            "change_costs": change_costs(scenario),
            "seconds": seconds,
        }
