"""Replications of a run, reduced to what a study needs, and kept so that an interrupted study can go on."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

from lotloop.files.scenario import Scenario
from lotloop.files.writing import write_together
from lotloop.planning import load_engine
from lotloop.studies.workers import Task, Workers
from lotloop_simulator.rolling.loop import cycles
from lotloop_simulator.rolling.measures import Totals

Outcome = dict[str, Any]
Progress = Callable[[int, int], None]  # done so far, and known of so far


def trial(scenario: Scenario, replication: int, warm_up: int, with_stocks: bool = False) -> Outcome:
    totals, stocks = Totals(), {name: list[tuple[float, float]]() for name in scenario.spec.items}
    for cycle in cycles(scenario, replication):
        totals.add(cycle, warm_up)
        for row in (row for period in cycle.periods for row in period.items if with_stocks):
            stocks[row.item].append((row.stock - row.backlog - row.lost, row.demand))
    summary = totals.summary()
    figures = {
        "cost": summary["cost"]["total"],
        "fill_rate": totals.fill_rate,
        "nervousness": totals.churn["quantity"].ratio,
    }
    return figures | {"costs": summary["cost"]} | ({"stocks": stocks} if with_stocks else {})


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
        *arguments: Any,
        work: Callable[..., Outcome] = trial,
    ) -> list[list[Outcome]]:
        """For each scenario, the outcome of each replication."""
        tasks, keys = dict[str, Task](), []
        for scenario in scenarios:
            stem = f"{version('lotloop')} {work.__name__} {scenario.fingerprint()} {arguments}"
            keys.append([f"{hashlib.sha256(stem.encode()).hexdigest()[:20]}-{number}" for number in replications])
            tasks |= {key: (work, scenario, number, *arguments) for key, number in zip(keys[-1], replications)}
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

    def _report(self) -> None:
        if self.progress:
            self.progress(self.done, self.expected)
