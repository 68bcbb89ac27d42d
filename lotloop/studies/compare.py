"""Policies side by side, on the same demand and the same breakdowns."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

from lotloop.errors import InputError, refuse
from lotloop.files.scenario import Scenario
from lotloop.refusals import refuse_unrunnable
from lotloop.reports.page import marked
from lotloop.reports.study_tables import spelt
from lotloop.results.comparison import Comparison
from lotloop.studies.choice import choice
from lotloop.studies.hindsight import hindsight, why_no_bound, without_policy
from lotloop.studies.statistics import frontier, interval
from lotloop.studies.trials import Study, Terms, start_of
from lotloop.studies.verdicts import can_tell, interval_of, kind_of_evidence, verdicts
from lotloop.studies.warm_up import refuse_bad_warm_up
from lotloop_simulator import limits


class Policy(NamedTuple):
    name: str | None
    settings: dict[str, Any]
    scenario: Scenario


def policies(
    scenario: Scenario,
    vary: Mapping[str, Sequence[Any]],
    named: Mapping[str, Mapping[str, Any]],
    terms: Terms,
    with_hindsight: bool,
) -> list[Policy]:
    """Each named policy with every combination of the varied values, all checked before any is run."""
    if (count := math.prod(map(len, vary.values())) * max(1, len(named))) > limits.POLICIES:
        raise InputError(f"--vary makes {count:,} policies, and the limit is {limits.POLICIES}. Vary fewer values.")
    if not count:
        raise InputError("--vary needs at least one value for each key.")
    if with_hindsight and terms.warm_up:
        raise InputError("--hindsight plans the whole run, so it cannot leave out a --warm-up. Use one or the other.")
    found, problems = [], dict[str, str]()
    starts: list[tuple[str | None, Mapping[str, Any]]] = [*named.items()] or [(None, {})]
    for (name, own), values in product(starts, product(*vary.values())):
        grid = dict(zip(vary, values))
        settings = {key: _typed(value) for key, value in (*own.items(), *grid.items())}
        which = ", ".join([*([name] if name else []), *(f"{key}={spelt(settings[key])}" for key in grid)])
        try:
            varied = scenario.with_settings(own.items(), "--policy") if own else scenario
            refuse_unrunnable(varied := varied.with_settings(grid.items(), "--vary"))
            refuse_bad_warm_up(len(start_of(varied, 0, terms).periods), terms.warm_up)
            if with_hindsight and varied.periods > limits.HORIZON:
                raise InputError(f"--hindsight plans at most {limits.HORIZON:,} periods. Shorten the run.")
            found.append(Policy(name and which, settings, varied))
        except InputError as error:
            problems = {problem: f"{problem} (With {which}.)" for problem in error.problems} | problems
    refuse(problems.values())
    return found


def _typed(value: Any) -> Any:
    """Text from the command line, as the number or truth value that it spells."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, list | tuple):
        return [_typed(entry) for entry in value]
    if isinstance(value, dict):
        return {key: _typed(entry) for key, entry in value.items()}
    is_literal = isinstance(value, str) and re.fullmatch(r"true|false|-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d\d?)?", value)
    return json.loads(value) if is_literal else value


def compare(
    scenario: Scenario, chosen: list[Policy], study: Study, replications: int, terms: Terms, with_hindsight: bool
) -> Comparison:
    scenarios, numbers = [policy.scenario for policy in chosen], range(replications)
    for different in {own.spec.planner.engine: own for own in scenarios}.values():
        study.prepare(different)
    outcomes = study.replicate(scenarios, numbers, terms)
    own_policy = _identity(scenario)
    current = next((number for number, other in enumerate(scenarios) if _identity(other) == own_policy), None)
    baseline, is_telling = current or 0, can_tell(scenarios, terms)
    rows: list[dict[str, Any]] = [
        ({"name": policy.name} if policy.name else {}) | {"settings": policy.settings, "on_frontier": True} | verdict
        for policy, verdict in zip(chosen, verdicts(outcomes, baseline, is_telling))
    ]
    points = [(row["net_cost"]["mean"], -row["fill_rate"]["mean"], row["nervousness"]["mean"]) for row in rows]
    for row, is_efficient in zip(rows, frontier(points)):
        row["on_frontier"] = is_efficient
    if with_hindsight:
        for row, varied, own in zip(
            rows, scenarios, study.replicate([*map(without_policy, scenarios)], numbers, terms, hindsight)
        ):
            reason = why_no_bound(varied)
            has_bound = not reason and all(outcome["bound"] is not None for outcome in own)
            reason = reason or (None if all(o["optimal"] for o in own) else "its plans are not proven optimal")
            row["hindsight"] = interval_of("cost", [outcome["cost"] for outcome in own])._asdict() | {
                "proven_bound": reason is None,
                "reason": reason,
                "bound": interval([outcome["bound"] for outcome in own]).mean if has_bound else None,
            }
    periods = len(start_of(scenario, 0, terms).periods)
    summary = {"replications": replications, "periods": periods, "warm_up": terms.warm_up}
    more: dict[str, Any] = kind_of_evidence(scenarios, terms) | {"runs": study.runs, "baseline": baseline}
    more |= {"baseline_is_current": current is not None, "policies": rows}
    more["verdict"] = choice(outcomes, [policy[:2] for policy in chosen], current, is_telling)
    return Comparison(scenario, marked(scenario, summary | more), outcomes)


def _identity(scenario: Scenario) -> tuple[Any, ...]:
    """The same for scenarios that differ only in whether they spell out a default."""
    rolling = scenario.spec.rolling
    return scenario.periods, scenario.spec.model_copy(
        update={"periods": None, "rolling": rolling.model_copy(update={"horizon": rolling.periods})}
    ).model_dump()
