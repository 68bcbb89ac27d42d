"""Networks, against proven optima and against the optimal policy for stages in series."""

from __future__ import annotations

from pathlib import Path
from statistics import fmean, stdev

import lotloop
from benchmarks.harness import NO_DATA, Lines, case, command, published
from benchmarks.serial_system import SerialSystem
from tests.random_networks import dairy, extruder

SECONDS = 10
KONDILI = {10: 2_744.375, 12: 3_602.875}  # the optimal closing values, which the files take from 20,000
SYSTEMS = (
    SerialSystem(mean=20, holding=(3, 2, 1), lead_times=(1, 1, 2), backlog=20),
    SerialSystem(mean=5, holding=(7, 4, 2), lead_times=(1, 1, 2), backlog=37),
    SerialSystem(mean=50, holding=(1, 0.3, 0.1), lead_times=(1, 2, 3), backlog=9),
    SerialSystem(mean=16, holding=(1, 0.9, 0.8), lead_times=(2, 1, 1), backlog=39),
)
PERIODS, WARM_UP, BATCH = 2_020, 20, 100


def dairies(data: Path | None) -> Lines:
    """Two plants and a depot, with a co-product, a second recipe, price breaks and lanes."""
    gaps, proven = [], 0
    for plant in (*(case(f"network/mixed-{number}") for number in (1, 2, 3)), *map(dairy, range(20))):
        exact, found = (lotloop.plan(plant, {"planner.engine": engine}).summary for engine in ("mip", "search"))
        proven += exact["status"] == "optimal"
        gaps.append(found["cost"]["total"] / exact["cost"]["total"] - 1)
    yield f"mip proves {proven} of {len(gaps)}. The search is {fmean(gaps):+.2%} on average, at worst {max(gaps):+.2%}"


def deep_chains(data: Path | None) -> Lines:
    """Five stages and two lanes lie between the supplier and the customers, with an oven and recycling among them."""
    for seed, products in enumerate((4, 6, 8, 10)):
        plant = extruder(seed, products)
        ours, by_mrp = (lotloop.run(plant, {"planner.engine": engine}).summary for engine in ("auto", "mrp"))
        figures = (f"{run['avoidable_cost']:,.0f} and {run['service']['fill_rate']:.1%}" for run in (ours, by_mrp))
        yield f"{products} products: avoidable cost and fill rate of " + ", against ".join(figures)


def batch_plant(data: Path | None) -> Lines:
    for hours, optimum in KONDILI.items():
        measured = command("plan", case(f"network/kondili-{hours}"), "--time-limit", SECONDS)
        value = 20_000 - measured.result["cost"]["total"]
        yield f"{hours} hours: {value:,.3f}, {value / optimum - 1:+.2%}, {measured.result['status']}; {measured}"


def sites(data: Path | None) -> Lines:
    if not data:
        yield NO_DATA
        return
    gaps = []
    for path, row in published(data, "sites/"):
        measured = command("plan", path, "--time-limit", SECONDS)
        gaps.append(measured.result["cost"]["total"] / float(row["cost"]) - 1)
        yield f"{path.stem}: {gaps[-1]:+.2%}, {measured.result['status']}; {measured}"
    yield f"on average {fmean(gaps):+.2%}"


def stages_in_series(data: Path | None) -> Lines:
    """Both policies meet the same demand. The interval is from the differences of batches of periods."""
    for system in SYSTEMS:
        result = lotloop.run(system.scenario(PERIODS))
        demand = result.periods.query("site == 'stage 1'").demand.tolist()
        best = system.costs(system.levels(), demand)[WARM_UP:]
        ours = result.costs.total.tolist()[WARM_UP:]
        starts = range(0, len(best), BATCH)
        excess = [(fmean(ours[k : k + BATCH]) - fmean(best[k : k + BATCH])) / fmean(best) for k in starts]
        spread = 2.09 * stdev(excess) / len(excess) ** 0.5
        yield f"{system}: {fmean(excess):+.1%} ± {spread:.1%} on the levels {system.levels()}"
