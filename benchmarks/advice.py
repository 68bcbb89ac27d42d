"""`advise` against a full grid, the optimiser against the usual rules, and how often noise is called real."""

from __future__ import annotations

import time
from itertools import product
from pathlib import Path
from statistics import fmean
from typing import Any

import lotloop
from benchmarks.harness import Lines, case
from lotloop.reports.study_sentences import ranged
from lotloop.studies.statistics import saving
from lotloop.studies.trials import Study, Terms
from lotloop.studies.workers import Workers
from lotloop_simulator.scenario.schema import at

PLANT, GRID_REPLICATIONS = "line-6-rolling", 7
LIMITS: tuple[dict[str, Any], ...] = ({}, {"nervousness": 0.1}, {"nervousness": 0.05, "fill_rate": 0.99})


def grid() -> dict[str, dict[str, Any]]:
    items, policies = lotloop.load(PLANT).spec.items, {}
    stocks = (("forecast", 0.5), ("forecast", 1), ("forecast", 1.5), ("expected", 0))
    for row in product((6, 12), (0, 1, 2), (0, 2, 8), stocks, (True, False)):
        horizon, frozen, price, (objective, factor), keeps_targets = row
        settings: dict[str, Any] = {"rolling": {"horizon": horizon, "frozen": frozen, "change_cost": price}}
        settings |= {f"items.{name}.safety_stock": factor * at(item.safety_stock, 1) for name, item in items.items()}
        settings |= {"planner.objective": objective} | ({} if keeps_targets else {"items.*.target_stock": None})
        policies[str(row)] = settings
    return policies


def advice(data: Path | None) -> Lines:
    """The grid's best and the advice are both judged on demand that neither has seen."""
    tried = lotloop.compare(PLANT, policies=(policies := grid()), replications=GRID_REPLICATIONS, warm_up=2).summary
    yield f"the grid: {len(policies)} policies in {tried['runs']} runs"
    for limits in LIMITS:
        within = (
            own
            for own in tried["policies"]
            if own["nervousness"]["mean"] <= limits.get("nervousness", 1)
            and own["fill_rate"]["mean"] >= limits.get("fill_rate", 0)
        )
        name = min(within, key=lambda own: own["net_cost"]["mean"])["name"]
        yield f"{limits or 'no limits'}: the grid's best is {name}"
        yield from against_advice(policies[name], limits)


def against_advice(rival: dict[str, Any], limits: dict[str, Any]) -> Lines:
    """Costs are less their luck, which leaves the means as they are and makes the interval a third as wide."""
    began = time.perf_counter()
    advised = lotloop.advise(PLANT, **limits).summary
    yield f"  {advised['runs']} runs in {time.perf_counter() - began:.0f} s: {advised['changes']}"
    plants = [lotloop.load(PLANT, settings, seed=977) for settings in (rival, advised["best"]["settings"])]
    with Workers() as workers:
        theirs, ours = Study(workers).replicate(plants, range(30), Terms(warm_up=2, detail="luck"))
    before, after = ([run["less_luck"]["net_cost"] for run in runs] for runs in (theirs, ours))
    saved = saving(after, before)
    assert saved
    kept = ", ".join(f"{m} {fmean(run[m] for run in ours):.1%}" for m in ("fill_rate", "nervousness"))
    gap = f"{-saved.mean:+.1f}% ± {saved.high - saved.mean:.1f}"
    yield f"  {fmean(after):,.0f} against {fmean(before):,.0f}, {gap}; {kept}"


def rules(data: Path | None) -> Lines:
    """On line-12-rolling. Each engine also gets half the safety stocks and no target stocks, which suits some."""
    items = lotloop.load("line-12-rolling").spec.items
    lean = {f"items.{name}.safety_stock": at(item.safety_stock, 1) / 2 for name, item in items.items()}
    policies = {"as it is": {}, "lean": lean | {"items.*.target_stock": None}}
    vary = {"planner.engine": ["auto", "wheel", "reorder_point", "mrp"]}
    for own in lotloop.compare("line-12-rolling", vary, policies=policies, replications=4).summary["policies"]:
        yield f"{own['name']}: " + ", ".join(
            f"{m} {ranged(m, own[m])}" for m in ("net_cost", "fill_rate", "nervousness")
        )


def false_claims(data: Path | None) -> Lines:
    """The policies differ only in their seeds."""
    settings, claims = {"periods": 20, "planner.engine": "mrp"}, 0
    for study in range(studies := 300):
        vary = {"seed": range(4 * study, 4 * study + 4)}
        policies = lotloop.compare(case("closing-stock"), vary, settings, replications=5, workers=1).summary["policies"]
        claims += any(found["real"] for own in policies for found in own["difference"].values())
    yield f"a real difference is claimed in {claims} of {studies} studies of four policies"
