"""Tuning: search on one part of the evidence, and judge the result on another."""

from __future__ import annotations

from functools import partial
from typing import Any, Literal, get_args

from lotloop.errors import InputError, listed
from lotloop.files.scenario import Scenario
from lotloop.refusals import refuse_unrunnable
from lotloop.reports.page import marked
from lotloop.results.tuning import Tuning
from lotloop.studies.evidence import divide, refuse_short_history, sold
from lotloop.studies.levels import tune_levels, with_rule_levels
from lotloop.studies.safety import tune_stocks, with_levels
from lotloop.studies.targets import tune_targets
from lotloop.studies.trials import Study, Terms
from lotloop.studies.verdicts import can_tell, verdicts
from lotloop_simulator.rolling.safety import usual_safety_stocks

What = Literal["safety_stock", "target_stock", "levels"]


def refuse_untunable(scenario: Scenario, what: What, fill_rate: float | None) -> None:
    refuse_unrunnable(scenario)
    if what not in get_args(What):
        raise InputError(f"--what is {what}, and must be safety_stock, target_stock or levels.")
    if fill_rate is not None and (what == "target_stock" or not 0 < fill_rate <= 1):
        raise InputError("--fill-rate goes with --what safety_stock or levels, and is a share such as 0.98.")
    if what == "levels" and scenario.spec.planner.engine not in ("reorder_point", "wheel"):
        raise InputError("--what levels tunes a rule. Add --set planner.engine=reorder_point, or wheel.")
    items = scenario.spec.items
    unpriced = [
        name for name in sold(scenario) if items[name].backlog_cost is None and items[name].lost_sale_cost is None
    ]
    if what != "target_stock" and fill_rate is None and unpriced:
        cause = f"Being short of {listed(unpriced)} costs nothing, so no safety stock would ever pay."
        raise InputError(
            f"{scenario.document.source}: {cause} Add --fill-rate 0.98, or a backlog_cost or lost_sale_cost."
        )
    if what != "target_stock" and not sold(scenario):
        raise InputError(f"{scenario.document.source}: no item has demand, so there is nothing to tune.")
    refuse_short_history(scenario)


def tune(
    scenario: Scenario,
    what: What,
    study: Study,
    replications: int,
    fill_rate: float | None,
    warm_up: int | None,
    terms: Terms,
) -> Tuning:
    study.prepare(scenario)
    study.expected += 2 * replications
    split = divide(scenario, study, warm_up, terms)
    training, names, items = split.training, sold(scenario), dict[str, dict[str, Any]]()
    if what == "levels":
        found = tune_levels(training, names, study, split.searching, fill_rate)
        tuned = with_rule_levels(scenario, found)
        items = {
            n: own | {"was": {key: getattr(scenario.spec.items[n], key) for key in own}} for n, own in found.items()
        }
    else:
        usual = usual_safety_stocks(scenario)
        if what == "safety_stock":
            start, at_levels = {name: usual[name] for name in names}, partial(with_levels, training, what)
            levels = tune_stocks(training, start, at_levels, study, split.searching, fill_rate)
        else:
            levels = tune_targets(training, study)
        tuned = with_levels(scenario, what, levels)
        was = usual if what == "safety_stock" else {name: own.target_stock for name, own in scenario.spec.items.items()}
        items = {name: {what: level, "was": was[name]} for name, level in levels.items()}
    study.expected = study.done
    outcomes = study.replicate([scenario, tuned], range(replications), split.judging)
    before, after = verdicts(outcomes, 0, can_tell([scenario], terms), ["net_cost"])
    summary = {
        "what": what,
        "items": items,
        "before": before["cost"],
        "after": after["cost"],
        "difference": after["difference"]["cost"],
        "avoidable_cost": {
            "before": before["avoidable_cost"],
            "after": after["avoidable_cost"],
            "difference": after["difference"]["avoidable_cost"],
        },
        "net_cost": {
            "before": before["net_cost"],
            "after": after["net_cost"],
            "difference": after["difference"]["net_cost"],
        },
        "fill_rate": {"asked": fill_rate, "before": before["fill_rate"], "after": after["fill_rate"]},
        "met": after["fill_rate"]["mean"] >= (fill_rate or 0.0),
        "replications": replications,
    }
    return Tuning(tuned, marked(scenario, summary | split.summary(scenario)))
