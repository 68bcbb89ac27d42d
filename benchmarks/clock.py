"""What one clock costs a whole plant, and how near its plans are to an hour-by-hour optimum."""

from __future__ import annotations

import time
from pathlib import Path
from statistics import fmean

import lotloop
from benchmarks.harness import Lines, case, one_core
from tests.hourly import best_cost, tiny_plant


def one_clock(data: Path | None) -> Lines:
    """With one fitter for the setups of every machine but the mixers."""
    for source in (case("mix-and-pack"), *([data / "oil"] if data else [])):
        scenario = lotloop.load(source)
        exact = {"timing": "exact", "resources": {"fitter": {}}}
        exact |= {f"machines.{name}.setup_needs": {"fitter": 1} for name in scenario.machines if "mix" not in name.lower()}
        lotloop.run(scenario, {"periods": 1})
        for name, settings in (("period", {}), ("exact", exact)):
            with one_core():
                began = time.process_time()
                found = lotloop.run(scenario, settings).summary
            cost = f"an avoidable cost of {found['avoidable_cost']:,.0f}, {found['service']['fill_rate']:.1%} on time"
            seconds = time.process_time() - began
            yield f"{Path(source).stem}, {name}: {seconds:.0f} s, {cost}, {found['fallbacks']} fallbacks"


def hourly_optimum(data: Path | None) -> Lines:
    """The exact model works in whole hours, so a plan may beat it. That counts as no gap."""
    gaps = []
    for plant in map(tiny_plant, range(90)):
        best = best_cost(plant)
        gaps.append(max(0.0, lotloop.plan(plant).summary["cost"]["total"] - best) / max(best, 1))
    yield f"{len(gaps)} tiny plants: {fmean(gaps):.1%} above it on average, and at worst {max(gaps):.0%}"
