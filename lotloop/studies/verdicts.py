"""Policies' outcomes as intervals, and their differences from one of them: real, or perhaps noise."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from lotloop.files.scenario import Scenario
from lotloop.reports.study_tables import MEASURES
from lotloop.studies.statistics import chance_of, interval, paired, real_ones, saving
from lotloop.studies.trials import Outcome, has_chance

JUDGED = ("net_cost", "fill_rate", "nervousness")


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
        found = {measure: paired(sample[measure], base[measure]) for measure in MEASURES}
        are_real = {measure: (number, measure) in real for measure in MEASURES}
        agrees = min(end * found["net_cost"].mean for end in found["cost"]) > 0
        are_real["cost"] = are_real["net_cost"] and agrees
        are_real["avoidable_cost"] = are_real["net_cost"]
        saved = saving(sample["net_cost"], base["net_cost"])
        avoided = saving(sample["net_cost"], base["net_cost"], of=base["avoidable_cost"])
        kinds = own[0]["costs"].keys() - {"total", "safety"}
        rows.append(
            {measure: interval(sample[measure])._asdict() for measure in MEASURES}
            | {
                "difference": {measure: found[measure]._asdict() | {"real": are_real[measure]} for measure in MEASURES},
                "saving_percent": saved and saved._asdict(),
                "avoidable_saving_percent": avoided and avoided._asdict(),
                "cost_by_kind": {k: interval([o["costs"][k] for o in own]).mean for k in own[0]["costs"] if k in kinds},
            }
        )
    return rows


def can_tell(scenarios: Sequence[Scenario], resample: bool) -> bool:
    """One replay of a history says nothing of other demand. Known figures are all that there is, so there it does."""
    return any(not scenario.history or has_chance(scenario, resample) for scenario in scenarios)
