"""Advice: search, and then judge the result, the scenario's own policy and the usual rules on fresh demand."""

from __future__ import annotations

import math
from statistics import fmean
from typing import Any

from lotloop.errors import InputError
from lotloop.files.scenario import Scenario
from lotloop.refusals import refuse_unrunnable, uncovered
from lotloop.reports.page import marked
from lotloop.results.advice import Advice
from lotloop.studies.advice.choices import Choices
from lotloop.studies.advice.search import Limits, Search
from lotloop.studies.evidence import Split, divide, refuse_short_history, sold
from lotloop.studies.trials import FOR_SEARCHING, Study, Terms
from lotloop.studies.verdicts import can_tell, verdicts

USUAL_RULES = ("mrp", "reorder_point", "wheel")
LEAST_BUDGET = 12


def refuse_unadvisable(scenario: Scenario) -> None:
    refuse_unrunnable(scenario)
    refuse_short_history(scenario)
    if not sold(scenario):
        raise InputError(f"{scenario.document.source}: no item has demand, so there is nothing to advise on.")


def advise(scenario: Scenario, study: Study, limits: Limits, budget: int, warm_up: int | None, terms: Terms) -> Advice:
    choices, study.expected, checks = Choices(scenario), budget, min(max(budget // 20, 2), 30)
    study.prepare(scenario.with_settings(choices.settings(choices.own).items()))
    split = divide(scenario, study, warm_up, terms, pilots=min(4, 1 + budget // 50))
    rules, left_out = _rules(scenario, budget)
    asked, limits = limits, _with_own_service(scenario, split, study, limits)
    search = Search(choices, split.training, study, split.searching, limits, checks)
    settings = choices.settings(search.best(max(1, budget - study.runs - checks * (2 + len(rules)))))
    own = choices.settings(choices.own) | {"planner.engine": scenario.spec.planner.engine}

    study.expected = study.done
    names = ["current", "search", *rules]
    every = dict(zip(names, (own, settings, *(own | {"planner.engine": engine} for engine in rules))))
    scenarios = [scenario, _changed(scenario, own, settings), *rules.values()]
    outcomes = study.replicate(scenarios, range(checks), split.judging)
    found = verdicts(outcomes, 0, can_tell([scenario], terms), ["net_cost"])
    rows = {name: {"settings": every[name]} | row for name, row in zip(names, found)}
    best = _choose(rows, limits)
    summary = {
        "current": rows["current"] | {"met": _keeps(rows["current"], limits)},
        "best": rows[best],
        "met": _keeps(rows[best], limits),
        "changes": {key: value for key, value in every[best].items() if key not in own or own[key] != value},
        "rules": {name: rows[name] | {"met": _keeps(rows[name], limits)} for name in rules},
        "rules_left_out": left_out,
        "limits": limits._asdict() | {"fill_rate_is_current": limits != asked},
        "replications": checks,
        "runs": study.runs,
        "policies_tried": len(set(search.tried)),
    }
    return Advice(scenarios[names.index(best)], marked(scenario, summary | split.summary(scenario)), scenario)


def _changed(scenario: Scenario, own: dict[str, Any], settings: dict[str, Any]) -> Scenario:
    return scenario.with_settings(
        (key, value) for key, value in settings.items() if key not in own or own[key] != value
    )


def _rules(scenario: Scenario, budget: int) -> tuple[dict[str, Scenario], dict[str, str]]:
    """Those that can plan this plant, each under the scenario's own horizon and freeze; and why the others are not."""
    if budget < (needed := 10 * len(USUAL_RULES)):
        return {}, dict.fromkeys(USUAL_RULES, f"that takes a budget of {needed} runs or more")
    found, left_out = {}, {}
    for engine in USUAL_RULES:
        if rule := uncovered(scenario, engine):
            left_out[engine] = f"there is no rule of thumb for {rule}"
        else:
            found[engine] = scenario.with_settings([("planner.engine", engine)])
    return found, left_out


def _with_own_service(scenario: Scenario, split: Split, study: Study, limits: Limits) -> Limits:
    """Where a shortage has no price, the cheapest policy serves nobody. So today's service is the limit."""
    items = [scenario.spec.items[name] for name in sold(scenario)]
    is_priced = all(i.backlog_cost is not None or i.lost_sale_cost is not None or i.fill_rate for i in items)
    if is_priced or limits.fill_rate is not None:
        return limits
    (outcomes,) = study.replicate([split.training], range(FOR_SEARCHING, FOR_SEARCHING + 2), split.searching)
    return limits._replace(fill_rate=math.floor(1000 * fmean(own["fill_rate"] for own in outcomes) + 1e-9) / 1000)


def _keeps(row: dict[str, Any], limits: Limits) -> bool:
    return limits.are_kept(row["fill_rate"]["mean"], row["nervousness"]["mean"])


def _choose(rows: dict[str, dict[str, Any]], limits: Limits) -> str:
    """The search's result, unless the fresh demand speaks against it. A rule must win by more than its luck could."""

    def rank(name: str) -> tuple[float, float]:
        row = rows[name]
        missed = max(0.0, (limits.fill_rate or 0.0) - row["fill_rate"]["mean"])
        missed += 0.0 if limits.nervousness is None else max(0.0, row["nervousness"]["mean"] - limits.nervousness)
        return missed * (not _keeps(row, limits)), row["difference"]["net_cost"][
            "high" if name in USUAL_RULES else "mean"
        ]

    return min(rows, key=rank)
