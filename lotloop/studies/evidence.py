"""A search sees one part of the evidence, and its result is judged on another."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

from lotloop.errors import InputError
from lotloop.files.scenario import Scenario
from lotloop.studies.trials import Study, Terms, start_of
from lotloop.studies.verdicts import kind_of_evidence
from lotloop.studies.warm_up import find_warm_up, refuse_bad_warm_up

TRAINING_SHARE = 0.6  # of a history's periods
PILOTS = 4


class Split(NamedTuple):
    training: Scenario
    searching: Terms
    judging: Terms
    is_found: bool  # the warm-up, and not given
    periods: int  # of a run that judges

    def summary(self, scenario: Scenario) -> dict[str, Any]:
        return {
            "judged_on": {"first_period": self.judging.warm_up + 1, "last_period": self.periods},
            "warm_up": self.searching.warm_up,
            "warm_up_found": self.is_found,
            **kind_of_evidence([scenario], self.judging),
        }


def divide(scenario: Scenario, study: Study, warm_up: int | None, terms: Terms, pilots: int = PILOTS) -> Split:
    """Divide the evidence: random demand by replication, and a history by time. Today's state needs no warm-up."""
    if terms.from_today:
        periods = len(start_of(scenario, 0, terms).periods)
        refuse_bad_warm_up(periods, warm_up)
        terms = terms._replace(warm_up=warm_up or 0)
        return Split(scenario, terms, terms, False, periods)
    seen = round(TRAINING_SHARE * scenario.periods) if scenario.history else 0
    training = _up_to(scenario, seen) if seen else scenario
    refuse_bad_warm_up(training.periods, warm_up)
    unmeasured = find_warm_up(training, study, terms.resample, pilots) if warm_up is None else warm_up
    judging = terms._replace(warm_up=seen or unmeasured, unseen_from=seen)
    return Split(training, terms._replace(warm_up=unmeasured), judging, warm_up is None, scenario.periods)


def sold(scenario: Scenario) -> list[str]:
    """Return the items that customers ask for."""
    asked_for = {order.item for order in scenario.spec.today.orders}
    asked_for.update(scenario.history.demand if scenario.history else ())
    return [name for name, item in scenario.spec.items.items() if item.demand or item.orders or name in asked_for]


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
            settings |= {f"{scenario.key_of(name)}.{key}": kept} if rows else {}
    return known.with_settings(settings.items())
