"""Policies side by side, on the same demand and the same breakdowns."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any

from planner.solve import prepare
from simulator import limits
from simulator.errors import InputError, refuse
from simulator.experiments.hindsight import hindsight, why_no_bound, without_policy
from simulator.experiments.statistics import MEASURES, frontier, interval, paired
from simulator.experiments.trials import Outcome, Study
from simulator.results.outputs import as_json, write_folder
from simulator.results.resolved import scenario_files
from simulator.results.tables import Table
from simulator.rolling.pose import pose, refuse_uncovered
from simulator.rolling.state import State
from simulator.scenario.model import Scenario

if TYPE_CHECKING:
    import pandas as pd

FILES = (
    "comparison.json",
    "policies.csv",
    "replications.csv",
    "report.html",
    "scenario.yaml",
    "history.csv",
    "comparison.xlsx",
)
Policy = tuple[dict[str, Any], Scenario]


@dataclass(frozen=True, repr=False)
class Comparison:
    """What `lotloop.compare` gives."""

    scenario: Scenario
    summary: dict[str, Any]
    """What `lotloop compare --json` prints."""
    _outcomes: list[list[Outcome]]

    @property
    def policies(self) -> pd.DataFrame:
        return self._policies().frame()

    @property
    def replications(self) -> pd.DataFrame:
        return self._replications().frame()

    def _keys(self) -> list[str]:
        return list(self.summary["policies"][0]["settings"])

    def _policies(self) -> Table:
        ends = {"": "mean", "_low": "low", "_high": "high"}
        rows = [
            (
                *map(spelt, p["settings"].values()),
                p["on_frontier"],
                *(p[m][end] for m in MEASURES for end in ends.values()),
            )
            for p in self.summary["policies"]
        ]
        return Table((*self._keys(), "on_frontier", *(m + end for m in MEASURES for end in ends)), rows)

    def _replications(self) -> Table:
        rows = [
            (*map(spelt, policy["settings"].values()), number, *(outcome[measure] for measure in MEASURES))
            for policy, outcomes in zip(self.summary["policies"], self._outcomes)
            for number, outcome in enumerate(outcomes, 1)
        ]
        return Table((*self._keys(), "replication", *MEASURES), rows)

    def save(self, folder: str | Path, *, excel: bool = False, force: bool = False) -> None:
        from simulator.experiments.reports import comparison_report
        from simulator.results.workbooks import workbook

        files: dict[str, str | bytes] = {
            "comparison.json": as_json(self.summary),
            "policies.csv": self._policies().csv(),
            "replications.csv": self._replications().csv(),
            "report.html": comparison_report(self.scenario, self.summary),
            **scenario_files(self.scenario),
        }
        if excel:
            files["comparison.xlsx"] = workbook({"Policies": self._policies(), "Replications": self._replications()})
        write_folder(Path(folder), files, force, FILES)

    def __repr__(self) -> str:
        return f"<comparison of {len(self._outcomes)} policies for {self.scenario.name}>"


def spelt(value: Any) -> Any:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) or value is None else value


def policies(scenario: Scenario, vary: Mapping[str, Sequence[Any]], warm_up: int, with_hindsight: bool) -> list[Policy]:
    """Every combination, each one checked before any is run."""
    if (count := math.prod(map(len, vary.values()))) > limits.POLICIES:
        raise InputError(f"--vary makes {count:,} policies, and the limit is {limits.POLICIES}. Vary fewer values.")
    if not count:
        raise InputError("--vary needs at least one value for each key.")
    if with_hindsight and warm_up:
        raise InputError("--hindsight plans the whole run, so it cannot leave out a --warm-up. Use one or the other.")
    found, problems = [], dict[str, str]()
    for values in product(*vary.values()):
        settings = dict(zip(vary, values))
        try:
            varied = scenario.with_settings(settings.items(), "--vary")
            refuse_uncovered(varied)
            if warm_up >= varied.periods:
                raise InputError(f"--warm-up {warm_up} leaves nothing of a run of {varied.periods} periods.")
            if with_hindsight and varied.periods > limits.HORIZON:
                raise InputError(f"--hindsight plans at most {limits.HORIZON:,} periods. Shorten the run.")
            found.append(({key: _typed(value) for key, value in settings.items()}, varied))
        except InputError as error:
            which = ", ".join(f"{key}={spelt(_typed(value))}" for key, value in settings.items())
            problems = {problem: f"{problem} (With {which}.)" for problem in error.problems} | problems
    refuse(problems.values())
    return found


def _typed(value: Any) -> Any:
    """Text from the command line, as the number or truth value that it spells."""
    if isinstance(value, list):
        return [_typed(entry) for entry in value]
    if isinstance(value, dict):
        return {key: _typed(entry) for key, entry in value.items()}
    is_literal = isinstance(value, str) and re.fullmatch(r"true|false|-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d\d?)?", value)
    return json.loads(value) if is_literal else value


def compile_once(scenario: Scenario, study: Study) -> None:
    """Or every local worker would, on the first run after installing."""
    if not study.workers.scheduler:
        prepare(pose(scenario, State.opening(scenario), range(1, 2)), scenario.spec.planner.engine)


def compare(
    scenario: Scenario, chosen: list[Policy], study: Study, replications: int, warm_up: int, with_hindsight: bool
) -> Comparison:
    scenarios, numbers = [varied for _, varied in chosen], range(replications)
    compile_once(scenarios[0], study)
    outcomes = study.replicate(scenarios, numbers, warm_up)
    samples = [{measure: [outcome[measure] for outcome in own] for measure in MEASURES} for own in outcomes]
    rows: list[dict[str, Any]] = []
    for (settings, _), sample, own in zip(chosen, samples, outcomes):
        differences = {measure: paired(sample[measure], samples[0][measure]) for measure in MEASURES}
        rows.append(
            {"settings": settings, "on_frontier": True}
            | {measure: interval(sample[measure])._asdict() for measure in MEASURES}
            | {
                "difference": {
                    m: d._asdict() | {"real": d.excludes_zero and replications > 1} for m, d in differences.items()
                }
            }
            | {
                "cost_by_kind": {
                    kind: interval([o["costs"][kind] for o in own]).mean for kind in list(own[0]["costs"])[1:-1]
                }
            }
        )
    points = [(row["cost"]["mean"], -row["fill_rate"]["mean"], row["nervousness"]["mean"]) for row in rows]
    for row, is_efficient in zip(rows, frontier(points)):
        row["on_frontier"] = is_efficient
    if with_hindsight:
        for row, varied, own in zip(
            rows, scenarios, study.replicate([*map(without_policy, scenarios)], numbers, work=hindsight)
        ):
            reason = why_no_bound(varied)
            has_bound = not reason and all(outcome["bound"] is not None for outcome in own)
            reason = reason or (None if all(o["optimal"] for o in own) else "its plans are not proven optimal")
            row["hindsight"] = interval([outcome["cost"] for outcome in own])._asdict() | {
                "proven_bound": reason is None,
                "reason": reason,
                "bound": interval([outcome["bound"] for outcome in own]).mean if has_bound else None,
            }
    summary = {"replications": replications, "periods": scenario.periods, "warm_up": warm_up, "policies": rows}
    return Comparison(scenario, summary, outcomes)
