"""Policies side by side, on the same demand and the same breakdowns."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Mapping, Sequence
from itertools import product
from typing import TYPE_CHECKING, Any

from lotloop.errors import InputError, refuse
from lotloop.files.scenario import Scenario
from lotloop.refusals import refuse_unrunnable
from lotloop.reports.study_tables import MEASURES, spelt
from lotloop.results.comparison import Comparison
from lotloop.studies.hindsight import hindsight, why_no_bound, without_policy
from lotloop.studies.statistics import frontier, interval, paired
from lotloop.studies.trials import Study
from lotloop_simulator import limits

if TYPE_CHECKING:
    pass

Policy = tuple[dict[str, Any], Scenario]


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
            refuse_unrunnable(varied)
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


def compare(
    scenario: Scenario, chosen: list[Policy], study: Study, replications: int, warm_up: int, with_hindsight: bool
) -> Comparison:
    scenarios, numbers = [varied for _, varied in chosen], range(replications)
    study.prepare(scenarios[0])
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
                    kind: interval([o["costs"][kind] for o in own]).mean
                    for kind in own[0]["costs"]
                    if kind not in ("total", "safety")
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
