"""What one clock costs a whole plant, and how near its plans are to an hour-by-hour optimum."""

from __future__ import annotations

from pathlib import Path
from statistics import fmean, geometric_mean

import lotloop
from benchmarks import generators
from benchmarks.harness import Lines, case, described, one_core
from tests.hourly import best_cost, tiny_plant


def one_clock(data: Path | None) -> Lines:
    """With one fitter for the setups of every machine but the mixers. The figures are means of three seeds."""
    for source in (case("mix-and-pack"), *([data / "oil"] if data else [])):
        scenario = lotloop.load(source)
        lines = [name for name in scenario.machines if "mix" not in name.lower()]
        exact = {"timing": "exact", "resources": {"fitter": {}}}
        exact |= {f"machines.{name}.setup_needs": {"fitter": 1} for name in lines}
        lotloop.run(scenario, {"periods": 1})
        for name, settings in (("period", {"timing": "period"}), ("exact", exact)):
            with one_core():
                runs = [lotloop.run(scenario, settings, seed=seed).summary for seed in (1, 2, 3)]
            yield f"{Path(source).stem}, {name}: {described(runs)}, {sum(run['fallbacks'] for run in runs)} fallbacks"


def hourly_optimum(data: Path | None) -> Lines:
    """The exact model works in whole hours, so a plan may beat it. That counts as no gap."""
    gaps = []
    for plant in map(tiny_plant, range(90)):
        best = best_cost(plant)
        gaps.append(max(0.0, lotloop.plan(plant).summary["cost"]["total"] - best) / max(best, 1))
    yield f"{len(gaps)} tiny plants: {fmean(gaps):.1%} above it on average, and at worst {max(gaps):.0%}"


def tanks(data: Path | None) -> Lines:
    """Small tanks, holds and a shared crew tie the stages tightly. The figures are geometric means."""
    plants = [generators.tank_plant(seed) for seed in range(10, 20)]  # nothing was tuned on these
    untimed = {"timing": "period", "items.*.hold_hours": 0, "resources.crew.units": 9}
    ours, by_mrp, by_periods = (
        [lotloop.run(plant, settings).summary["avoidable_cost"] for plant in plants]
        for settings in ({}, {"planner.engine": "mrp"}, untimed)
    )
    ratios = [one / other for one, other in zip(ours, by_mrp)]
    yield f"{geometric_mean(ratios):.2f} times the cost of mrp, from {min(ratios):.2f} to {max(ratios):.2f}"
    yield f"{geometric_mean(ours) / geometric_mean(by_periods):.2f} times that of a plant which need not wait"
