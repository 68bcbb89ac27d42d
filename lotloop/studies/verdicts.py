"""Policies' outcomes as intervals, and their differences from one of them: real, or perhaps noise."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from lotloop.files.scenario import Scenario
from lotloop.reports.study_tables import MEASURES
from lotloop.studies.statistics import Interval, chance_of, interval, paired, real_ones, saving
from lotloop.studies.trials import Outcome, Terms, has_chance

JUDGED = ("net_cost", "fill_rate", "nervousness")
SHARES = ("fill_rate", "nervousness")


def verdicts(
    outcomes: Sequence[Sequence[Outcome]], baseline: int, can_tell: bool, judged: Sequence[str] = JUDGED
) -> list[dict[str, Any]]:
    """A difference in `cost` is real only with that in `net_cost`: else it may be stock that is left at the end."""
    samples = [{measure: [outcome[measure] for outcome in own] for measure in MEASURES} for own in outcomes]
    base, rows = samples[baseline], []
    chances = {
        (n, measure): chance_of(own[measure], base[measure]) for n, own in enumerate(samples) for measure in judged
    }
    real = real_ones(chances) if can_tell else set()
    for number, (sample, own) in enumerate(zip(samples, outcomes)):
        found = {measure: difference_in(measure, sample[measure], base[measure]) for measure in MEASURES}
        are_real = {measure: (number, measure) in real for measure in MEASURES}
        agrees = min(end * found["net_cost"].mean for end in found["cost"]) > 0
        are_real["cost"] = are_real["net_cost"] and agrees
        are_real["avoidable_cost"] = are_real["net_cost"]
        saved = saving(sample["net_cost"], base["net_cost"])
        avoided = saving(sample["net_cost"], base["net_cost"], of=base["avoidable_cost"])
        kinds = own[0]["costs"].keys() - {"total", "safety"}
        rows.append(
            {measure: interval_of(measure, sample[measure])._asdict() for measure in MEASURES}
            | {
                "difference": {measure: found[measure]._asdict() | {"real": are_real[measure]} for measure in MEASURES},
                "saving_percent": saved and saved._asdict(),
                "avoidable_saving_percent": avoided and avoided._asdict(),
                "cost_by_kind": {k: interval([o["costs"][k] for o in own]).mean for k in own[0]["costs"] if k in kinds},
            }
        )
    return rows


def interval_of(measure: str, values: Sequence[float]) -> Interval:
    """Return the interval for a measure's mean. A share lies between 0 and 1, and a cost is not below nothing."""
    if measure in SHARES:
        return interval(values).within(0.0, 1.0)
    return interval(values).within(0.0 if min(values) >= 0 else -math.inf)


def difference_in(measure: str, values: Sequence[float], baseline: Sequence[float]) -> Interval:
    """Return the interval for a paired difference. Two shares are at most 1 apart."""
    difference = paired(values, baseline)
    return difference.within(-1.0, 1.0) if measure in SHARES else difference


def can_tell(scenarios: Sequence[Scenario], terms: Terms) -> bool:
    """Return whether the runs can tell policies apart. One replay of a history says nothing of other demand."""
    return any(not scenario.history or has_chance(scenario, terms) for scenario in scenarios)


def kind_of_evidence(scenarios: Sequence[Scenario], terms: Terms) -> dict[str, bool]:
    """Return what a study's summary says of how its replications differ."""
    is_random = any(has_chance(scenario, terms) for scenario in scenarios)
    return {"resampled": terms.resample, "from_today": terms.from_today, "replications_differ": is_random}
