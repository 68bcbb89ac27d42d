"""`objective: expected` against the best possible policies, published ones, and tuned safety stocks."""

from __future__ import annotations

import math
import random
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import stats

import lotloop
from benchmarks.best_perishable import BestOrders
from benchmarks.best_policy import BestPolicy, less_luck
from benchmarks.harness import NO_DATA, Lines, case
from lotloop.studies.statistics import interval
from lotloop_simulator.scenario.schema import Distribution

Costs = NDArray[np.float64]  # by period
EXPECTED = {"planner.objective": "expected", "items.*.safety_stock": 0}
WARM_UP = 20
SEEDS = range(100, 116)
GEOMETRIC = {"distribution": "negative_binomial", "mean": 5, "sd": 30**0.5}
# Zipkin (2008): the best possible cost of a period, for lead times of 1 to 4
LOST_SALES: dict[str, tuple[dict[str, Any], tuple[float, ...]]] = {
    "a lost sale at 9": ({}, (5.44, 6.09, 6.53, 6.84)),
    "a lost sale at 39": ({"items.a.lost_sale_cost": 39}, (7.84, 9.11, 10.04, 10.79)),
    "geometric demand": ({"items.a.lost_sale_cost": 4, "items.a.demand": GEOMETRIC}, (9.82, 10.24, 10.47, 10.61)),
}
# Van Hezewijk, Dellaert and van Jaarsveld (2025): items, hours, and an item's cost by heuristic and by learning
MANY_ITEMS = ((5, 22, 39.06, 35.60), (5, 30, 36.84, 33.89), (10, 44, 39.44, 36.57))


def smoothed(run: lotloop.RunResult) -> Costs:
    """Each period's cost, with its own demand averaged out. The mean is the same, and far surer."""
    costs, shares = run.costs["setup"].to_numpy(), (np.arange(20_000) + 0.5) / 20_000
    for name, rows in run.periods.groupby("item"):
        item = run.scenario.spec.items[name]
        assert isinstance(item.demand, Distribution)
        demand, counts = np.unique(_quantiles(item.demand, shares), return_counts=True)
        prices = item.holding_cost, item.backlog_cost or item.lost_sale_cost
        there = rows["stock"] - rows["backlog"] + rows["demand"] - rows["lost"]
        each = (np.maximum(prices[0] * (stock - demand), prices[1] * (demand - stock)) for stock in there)
        costs = costs + [np.average(cost, weights=counts) for cost in each]
    return costs[WARM_UP:]


def _quantiles(given: Any, shares: Costs) -> Costs:
    if given.distribution == "negative_binomial":
        return stats.nbinom.ppf(shares, given.mean**2 / (given.sd**2 - given.mean), given.mean / given.sd**2)
    return stats.norm.ppf(shares, given.mean, given.sd) if given.sd else stats.poisson.ppf(shares, given.mean)


def above(costs: Costs, best: float) -> str:
    """With a 95% interval, from twenty stretches of the run."""
    mean, low, _ = interval([float(part.mean()) for part in np.array_split(costs, 20)])
    return f"{mean:.2f}, {mean / best - 1:+.1%} ± {(mean - low) / best:.1%}"


def two_items(data: Path | None) -> Lines:
    gaps = []
    for name in ("two-roomy", "two-tight", "two-lost"):
        best = BestPolicy(scenario := lotloop.load(case(name), EXPECTED))
        gaps.append((costs := best.costs_of(lotloop.run(scenario))) / best.cost)
        yield f"{name}: the best possible is {best.cost:.3f}; {above(costs, best.cost)}"
    yield f"on average {above(np.mean(gaps, axis=0), 1)}"


def other_pairs(data: Path | None) -> Lines:
    """Random lines of two items. A price for change, however small, leaves each period to the plan alone."""
    gaps: dict[float, list[float]] = {0.0: [], 1e-4: []}
    for seed in range(12):
        best = BestPolicy(lotloop.load(plant := random_pair(seed)))
        for price, own in gaps.items():
            own.append(
                best.costs_of(lotloop.run(plant, EXPECTED | {"rolling.change_cost": price})).mean() / best.cost - 1
            )
    for label, own in zip(("with rollouts", "by plans alone"), gaps.values()):
        yield f"{label}: {np.mean(own):+.1%} on average, and at worst {max(own):+.1%}"


def random_pair(seed: int) -> dict[str, Any]:
    dice, items, makes, hours = random.Random(seed), {}, {}, 0.0
    shortage, prices = dice.choice([("backlog_cost", (4, 9, 19))] * 2 + [("lost_sale_cost", (19, 30))])
    for name in "ab":
        mean, setup_cost, setup_hours = dice.uniform(1, 7), dice.uniform(10, 120), dice.randint(0, 2)
        costs = {"holding_cost": dice.uniform(0.7, 1.4), shortage: dice.choice(prices)}
        items[name] = {"demand": {"distribution": "poisson", "mean": mean}, "initial_stock": 8} | costs
        makes[name] = {"rate": 1, "setup_cost": setup_cost, "setup_hours": setup_hours}
        hours += mean + setup_hours * math.sqrt(mean / 2 / setup_cost)
    line = {"initial_setup": "a", "makes": makes}
    hours = math.ceil(hours / dice.uniform(0.45, 0.9))
    return {"periods": 400, "period_hours": hours, "items": items, "machines": {"line": line}, "seed": seed}


def one_item(data: Path | None) -> Lines:
    yield f"newsvendor: {above(smoothed(lotloop.run('newsvendor', EXPECTED | {'periods': 500})), 35.10)}"
    yield f"one-item-poisson: {above(less_luck(lotloop.run('one-item-poisson', EXPECTED)), 50.406)}"
    gaps: list[Costs] = []
    for label, (settings, optima) in LOST_SALES.items():
        for lead_time, best in enumerate(optima, 1):
            more = {"items.a.lead_time": lead_time, "periods": 4000, "seed": len(gaps), "rolling.horizon": 6}
            gaps.append((costs := smoothed(lotloop.run(case("lost-sales"), EXPECTED | settings | more))) / best)
            yield f"{label}, lead time {lead_time}: {above(costs, best)}"
    yield f"lost sales on average {above(np.mean(gaps, axis=0), 1)}"


def perishable(data: Path | None) -> Lines:
    for life in (2, 3):
        settings = EXPECTED | {"items.a.shelf_life": life, "periods": 2000}
        best = BestOrders(scenario := lotloop.load(case("perishable"), settings))
        costs = best.costs_of(lotloop.run(scenario))[WARM_UP:]
        yield f"a shelf life of {life}: the best possible is {best.cost:.3f}; {above(costs, best.cost)}"


def line_of(count: int, hours: int) -> dict[str, Any]:
    plant = lotloop.load(case("five-items")).as_data()
    items = {f"p{n}": plant["items"]["p1"] | {"initial_stock": 40 * n // count} for n in range(count)}
    makes = dict.fromkeys(items, plant["machines"]["line"]["makes"]["p1"])
    return plant | {"items": items, "machines": {"line": {"makes": makes}}, "period_hours": hours}


def many_items(data: Path | None) -> Lines:
    for count, hours, heuristic, learnt in MANY_ITEMS:
        costs = less_luck(lotloop.run(line_of(count, hours), EXPECTED))[WARM_UP:] / count
        against = f"{costs.mean() / heuristic - 1:+.1%} against the heuristic"
        yield f"{count} items in {hours} hours: {above(costs, learnt)} against the learnt policy, {against}"


def tuned(data: Path | None) -> Lines:
    """Against the forecast with safety stocks that `tune` has fitted, on demand that neither has seen."""
    histories = sorted((data / "history").glob("*.yaml")) if data else []
    yield from [NO_DATA] * (not data)
    for source in ("line-12-rolling", "make-and-pack", *map(str, histories)):
        plant = lotloop.load(source, {"planner.objective": "forecast"})
        rival = lotloop.tune(plant, "safety_stock", replications=3).scenario
        usual, ours = (
            [lotloop.run(each, seed=seed).summary for seed in SEEDS] for each in (rival, lotloop.load(plant, EXPECTED))
        )
        slower = sum(run["seconds"]["planning"] for run in ours) / sum(run["seconds"]["planning"] for run in usual)
        yield f"{Path(source).stem}: {_against(ours, usual)}; {slower:.2f} times the time"
        if plant.history:
            learnt = [lotloop.run(plant, EXPECTED | {"forecast": "auto"}, seed=seed).summary for seed in SEEDS]
            yield f"  with the forecast auto: {_against(learnt, usual)}"


def _against(ours: list[dict[str, Any]], usual: list[dict[str, Any]]) -> str:
    after, before = (np.array([run["net_cost"] for run in runs]) for runs in (ours, usual))
    more, low, _ = interval(list((after - before) / before.mean()))
    return f"{after.mean():,.0f} against {before.mean():,.0f}, {more:+.1%} ± {more - low:.1%}"


def fill_rates(data: Path | None) -> Lines:
    """Each item's, with no price for a shortage."""
    free = {"items.*.backlog_cost": None, "items.*.target_stock": None, "planner.effort": 0.3, "periods": 800}
    for source in (case("two-tight"), "line-6-rolling", "make-and-pack"):
        for owed in (0.95, 0.99):
            sold = [name for name, item in lotloop.load(source).spec.items.items() if item.demand]
            run = lotloop.run(source, EXPECTED | free | {f"items.{name}.fill_rate": owed for name in sold})
            sums = run.periods.groupby("item")[["served_on_time", "demand"]].sum().loc[sold]
            served = sums["served_on_time"] / sums["demand"]
            yield f"{Path(source).stem} at {owed:.0%}: from {served.min():.2%} to {served.max():.2%}"


def expected_time(data: Path | None) -> Lines:
    for name, periods in (("two-roomy", 300), ("lost-sales", 300), ("one-item-poisson", 300), ("five-items", 40)):
        runs = (
            lotloop.run(case(name), {"periods": periods, "planner.objective": objective})
            for objective in ("forecast", "expected") * 3
        )
        seconds = [run.summary["seconds"]["planning"] for run in runs][2:]  # the first two load the search
        yield f"{name}: a replan takes {sum(seconds[1::2]) / sum(seconds[::2]):.2f} times as long as on the forecast"


def forecasts(data: Path | None) -> Lines:
    yield from [NO_DATA] * (not data)
    for path in sorted((data / "history").glob("*.yaml")) if data else []:
        methods = ("auto", "exponential_smoothing", "moving_average", "croston", "seasonal_naive")
        runs = {method: lotloop.run(path, {"forecast": method, "planner.engine": "mrp"}) for method in methods}
        yield f"{path.stem}: " + ", ".join(f"{m} {run.summary['forecast']['mase']:.3f}" for m, run in runs.items())
