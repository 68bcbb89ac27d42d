"""Tuning: search on one part of the evidence, and judge the result on another."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Literal

from lotloop.errors import InputError, listed
from lotloop.files.scenario import Scenario
from lotloop.refusals import refuse_unrunnable
from lotloop.results.tuning import Tuning
from lotloop.studies.safety import tune_safety, with_levels
from lotloop.studies.statistics import interval, paired
from lotloop.studies.targets import tune_targets
from lotloop.studies.trials import Study

if TYPE_CHECKING:
    pass

What = Literal["safety_stock", "target_stock"]
TRAINING_SHARE = 0.6  # of a history's periods


def refuse_untunable(scenario: Scenario, what: What, fill_rate: float | None) -> None:
    refuse_unrunnable(scenario)
    if what not in ("safety_stock", "target_stock"):
        raise InputError(f"--what is {what}, and must be safety_stock or target_stock.")
    if fill_rate is not None and (what != "safety_stock" or not 0 < fill_rate <= 1):
        raise InputError("--fill-rate goes with --what safety_stock, and is a share such as 0.98.")
    items = scenario.spec.items
    unpriced = [
        name for name in _sold(scenario) if items[name].backlog_cost is None and items[name].lost_sale_cost is None
    ]
    if what == "safety_stock" and fill_rate is None and unpriced:
        cause = f"Being short of {listed(unpriced)} costs nothing, so no safety stock would ever pay."
        raise InputError(
            f"{scenario.document.source}: {cause} Add --fill-rate 0.98, or a backlog_cost or lost_sale_cost."
        )
    if what == "safety_stock" and not _sold(scenario):
        raise InputError(f"{scenario.document.source}: no item has demand, so there is nothing to tune.")
    if scenario.history and scenario.periods < 5:
        raise InputError(
            f"{scenario.document.source}: tuning needs a history of five periods or more after the warm-up."
        )


def _sold(scenario: Scenario) -> list[str]:
    replayed = scenario.history.demand if scenario.history else {}
    return [name for name, item in scenario.spec.items.items() if item.demand or item.orders or name in replayed]


def tune(scenario: Scenario, what: What, study: Study, replications: int, fill_rate: float | None) -> Tuning:
    study.prepare(scenario)
    seen = round(TRAINING_SHARE * scenario.periods) if scenario.history else 0
    training = _up_to(scenario, seen) if seen else scenario
    study.expected += 2 * replications
    if what == "safety_stock":
        levels = tune_safety(training, _sold(scenario), study, fill_rate)
    else:
        levels = tune_targets(training, study)
    tuned = with_levels(scenario, what, levels)
    study.expected = study.done
    before, after = study.replicate([scenario, tuned], range(replications), seen)
    costs = [[outcome["cost"] for outcome in own] for own in (before, after)]
    difference = paired(costs[1], costs[0])
    summary = {
        "what": what,
        "items": {
            name: {what: level, "was": getattr(scenario.spec.items[name], what)} for name, level in levels.items()
        },
        "before": interval(costs[0])._asdict(),
        "after": interval(costs[1])._asdict(),
        "difference": difference._asdict() | {"real": difference.excludes_zero and replications > 1},
        "fill_rate": {
            "asked": fill_rate,
            "before": interval([outcome["fill_rate"] for outcome in before])._asdict(),
            "after": interval([outcome["fill_rate"] for outcome in after])._asdict(),
        },
        "replications": replications,
        "judged_on": {"first_period": seen + 1, "last_period": scenario.periods},
    }
    return Tuning(tuned, summary)


def _up_to(scenario: Scenario, last: int) -> Scenario:
    """The scenario as it was known at the end of this period. Not even a perfect forecast can see further."""
    assert scenario.history
    size = scenario.warm_up + last
    demand = {name: figures[:size] for name, figures in scenario.history.demand.items()}
    known = replace(scenario, history=replace(scenario.history, starts=scenario.history.starts[:size], demand=demand))
    return known.with_settings([("periods", last)])
