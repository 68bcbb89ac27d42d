"""A search sees one part of the evidence, and its result is judged on another."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

from lotloop.errors import InputError
from lotloop.files.scenario import Scenario
from lotloop.studies.trials import Study, Terms
from lotloop.studies.warm_up import find_warm_up, refuse_bad_warm_up

TRAINING_SHARE = 0.6  # of a history's periods
PILOTS = 4


class Split(NamedTuple):
    training: Scenario
    searching: Terms
    judging: Terms
    is_found: bool  # the warm-up, and not given

    def summary(self, scenario: Scenario) -> dict[str, Any]:
        return {
            "judged_on": {"first_period": self.judging.warm_up + 1, "last_period": scenario.periods},
            "warm_up": self.searching.warm_up,
            "warm_up_found": self.is_found,
            "resampled": self.judging.resample,
        }


def divide(scenario: Scenario, study: Study, warm_up: int | None, resample: bool, pilots: int = PILOTS) -> Split:
    """Random demand is divided by replication, and a history by time."""
    seen = round(TRAINING_SHARE * scenario.periods) if scenario.history else 0
    training = _up_to(scenario, seen) if seen else scenario
    refuse_bad_warm_up(training, warm_up)
    periods = find_warm_up(training, study, resample, pilots) if warm_up is None else warm_up
    return Split(training, Terms(periods, resample), Terms(seen or periods, resample, seen), warm_up is None)


def sold(scenario: Scenario) -> list[str]:
    replayed = scenario.history.demand if scenario.history else {}
    return [name for name, item in scenario.spec.items.items() if item.demand or item.orders or name in replayed]


def refuse_short_history(scenario: Scenario) -> None:
    if scenario.history and scenario.periods < 5:
        raise InputError(
            f"{scenario.document.source}: a search needs a history of five periods or more after the warm-up."
        )


def _up_to(scenario: Scenario, last: int) -> Scenario:
    """The scenario as it was known at the end of this period. Not even a perfect forecast can see further."""
    assert scenario.history
    size, settings = scenario.warm_up + last, dict[str, Any](periods=last)
    demand = {name: figures[:size] for name, figures in scenario.history.demand.items()}
    known = replace(scenario, history=replace(scenario.history, starts=scenario.history.starts[:size], demand=demand))
    for name, item in scenario.spec.items.items():
        for key, rows in (("receipts", item.receipts), ("orders", item.orders)):
            kept = [row.model_dump() for row in rows if scenario.period_of(row) <= last]
            settings |= {f"items.{name}.{key}": kept} if rows else {}
    return known.with_settings(settings.items())
