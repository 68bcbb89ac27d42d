"""Replications of a run, reduced to what a study needs, and kept so that an interrupted study can go on."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, NamedTuple

from lotloop.files.scenario import Scenario
from lotloop.files.writing.output import write_together
from lotloop.planning import load_engine
from lotloop.present.start import Start, from_today
from lotloop.studies.luck import bad_luck
from lotloop.studies.workers import Task, Workers
from lotloop.versions import versions
from lotloop_simulator.chance import Chance
from lotloop_simulator.demand.forecast import evolving_error, way
from lotloop_simulator.demand.resampling import resampled
from lotloop_simulator.plant.period import Period
from lotloop_simulator.rolling.loop import cycles_from
from lotloop_simulator.rolling.measures import Totals
from lotloop_simulator.rolling.state import State
from lotloop_simulator.scenario.schema import Distribution, Method

Outcome = dict[str, Any]
Progress = Callable[[int, int], None]  # done so far, and known of so far
FOR_SEARCHING = 1_000_000  # the first replication that a search uses, beyond any on which a result is judged


class Terms(NamedTuple):
    """How the runs of a study are made and measured."""

    warm_up: int = 0  # periods that are not measured
    resample: bool = False
    unseen_from: int = 0  # a history's periods from this count on are never drawn into those before
    detail: Literal["", "stocks", "periods", "luck"] = ""  # what else an outcome holds
    from_today: bool = False


def start_of(scenario: Scenario, replication: int, terms: Terms) -> Start:
    """Return the scenario with this replication's demand, and the state in which it begins."""
    if terms.from_today:
        return from_today(scenario, replication, replays=False)
    if terms.resample and scenario.history:
        boundary = terms.unseen_from and scenario.warm_up + terms.unseen_from
        history = resampled(scenario.history, Chance(scenario.spec.seed, replication), boundary)
        scenario = replace(scenario, history=history)
    return Start(scenario, State.opening(scenario, replication))


def trial(scenario: Scenario, replication: int, terms: Terms) -> Outcome:
    """Run one replication, and return what a study needs of it."""
    totals, periods = Totals(), list[Period]()
    scenario, state, _ = start_of(scenario, replication, terms)
    unmeasured = state.plant.period - 1 + terms.warm_up
    for cycle in cycles_from(scenario, state):
        totals.add(cycle, unmeasured)
        periods += [period for period in cycle.periods if period.number > unmeasured and terms.detail]
    summary = totals.summary(scenario)
    outcome = {"cost": summary["cost"]["total"], "net_cost": summary["net_cost"], "fill_rate": totals.fill_rate}
    outcome["avoidable_cost"] = summary["avoidable_cost"]
    outcome |= {"nervousness": totals.churn["quantity"].ratio, "costs": summary["cost"]}
    if terms.detail == "stocks":
        rows = zip(*(period.items for period in periods))
        outcome["stocks"] = {own[0].item: [(r.stock - r.backlog - r.lost, r.demand) for r in own] for own in rows}
    elif terms.detail == "periods":
        late = (sum(row.demand - row.served_on_time for row in period.items) for period in periods)
        outcome["periods"] = [(period.cost.total - period.stock_change, own) for period, own in zip(periods, late)]
    elif terms.detail == "luck":
        luck = bad_luck(scenario, [row for period in periods for row in period.items])
        outcome["less_luck"] = {
            "net_cost": outcome["net_cost"] - luck.cost,
            "fill_rate": outcome["fill_rate"] + luck.share,
        }
    return outcome


def has_chance(scenario: Scenario, terms: Terms) -> bool:
    """Return whether one replication's plant and demand can differ from another's."""
    spec = scenario.spec
    forecasts = (way(scenario, name) for name in spec.items)
    return (
        bool((terms.resample or terms.from_today) and scenario.history)
        or any(isinstance(item.demand, Distribution) for item in spec.items.values())
        or any(row.late for item in spec.items.values() for row in item.all_suppliers.values())
        or any(isinstance(method, Method) and evolving_error(method) for method in forecasts)
        or any(m.breakdowns or any(made.scrap for made in m.makes.values()) for m in spec.machines.values())
    )


@dataclass
class Study:
    workers: Workers
    folder: Path | None = None
    progress: Progress | None = None
    done: int = 0
    expected: int = 0

    def __post_init__(self) -> None:
        self._known: dict[str, Outcome] = {}

    def prepare(self, scenario: Scenario) -> None:
        """Compile here, or every local worker would on the first run after installing."""
        if not self.workers.scheduler:
            load_engine(scenario)

    def replicate(
        self,
        scenarios: Sequence[Scenario],
        replications: Sequence[int],
        terms: Terms,
        work: Callable[..., Outcome] = trial,
    ) -> list[list[Outcome]]:
        """For each scenario, the outcome of each replication. Where all would be the same, one run serves."""
        tasks, keys = dict[str, Task](), []
        for scenario in scenarios:
            fingerprint = scenario.fingerprint_with_today() if terms.from_today else scenario.fingerprint()
            stem = f"{versions()} {work.__name__} {fingerprint} {tuple(terms)}"
            numbers = replications if has_chance(scenario, terms) else [0] * len(replications)
            keys.append([f"{hashlib.sha256(stem.encode()).hexdigest()[:20]}-{number}" for number in numbers])
            tasks |= {key: (work, scenario, number, terms) for key, number in zip(keys[-1], numbers)}
        found = self.outcomes(tasks, keep=True)
        return [[found[key] for key in own] for own in keys]

    def outcomes(self, tasks: Mapping[str, Task], keep: bool = False) -> dict[str, Outcome]:
        folder = self.folder if keep else None
        for key in tasks.keys() - self._known.keys() if folder else ():
            try:
                self._known[key] = json.loads((folder / f"{key}.json").read_bytes())  # type: ignore[operator]
            except (OSError, ValueError):
                continue
        missing = {key: task for key, task in tasks.items() if key not in self._known}
        self.expected = max(self.expected, self.done + len(missing))
        self._report()
        for key, outcome in self.workers.results(missing):
            self._known[key], self.done = outcome, self.done + 1
            if folder:
                write_together({folder / f"{key}.json": json.dumps(outcome).encode()})
            self._report()
        return {key: self._known[key] for key in tasks}

    @property
    def runs(self) -> int:
        """Those that the study rests on, whether they were done now or before an interruption."""
        return len(self._known)

    def _report(self) -> None:
        if self.progress:
            self.progress(self.done, self.expected)
