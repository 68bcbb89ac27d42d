"""What must hold of a run on any plant. `tests/simulator/test_laws.py` holds the same laws on fewer plants."""

from __future__ import annotations

import random
from collections.abc import Callable
from pathlib import Path
from statistics import fmean
from typing import Any

import lotloop
from benchmarks.harness import Lines, case
from benchmarks.variations import Data, reordered, rescaled, respelt, with_one_more_option, without_news
from lotloop.studies.statistics import interval
from tests.random_plants import rolling_plant, steady_plant

PLANTS = 100
SEEDS = 4
RULES = ("mrp", "reorder_point", "wheel")


def outcome(data: Data) -> dict[str, Any]:
    """A run's summary, without what tells one file or one day from another."""
    summary = lotloop.run(data).summary
    return {key: value for key, value in summary.items() if key not in ("seconds", "fingerprint", "scenario")}


def uncertain_plant(seed: int) -> Data:
    """It has no safety stock, whose price is not booked: a planner who pays real money to keep one is not at fault."""
    plant: Data = steady_plant(seed) | {"rolling": {"horizon": 6}}
    for item in (item for item in plant["items"].values() if "demand" in item):
        item["demand"] = {"distribution": "gamma", "mean": item["demand"], "sd": item["demand"] / 4}
        item["safety_stock"] = 0
    return plant


def no_news(data: Path | None) -> Lines:
    """Nervousness with nothing frozen: with random demand, and where nothing ever happens."""
    for name in ("line-12-rolling", "make-and-pack", "mix-and-pack"):
        plant = lotloop.load(case(name), {"rolling.frozen": 0}).as_data()
        usual, calm = (
            [lotloop.run(own, seed=seed).summary for seed in range(1, SEEDS + 1)]
            for own in (plant, without_news(plant))
        )
        with_news, without = (fmean(run["nervousness"]["quantity"] for run in runs) for runs in (usual, calm))
        yield f"{name}: {without:.1%} without news, at a net cost of {fmean(run['net_cost'] for run in calm):,.0f}"
        yield f"  {with_news:.1%} with news, which is then {1 - without / with_news:.0%} of it"


def same_plant(data: Path | None) -> Lines:
    changes: dict[str, Callable[[Data], Data]] = {
        "listed in another order": lambda plant: reordered(plant, random.Random(1)),
        "with its series spelt out": respelt,
    }
    plants = [rolling_plant(seed, disturbed=seed % 2 == 1) for seed in range(PLANTS)]
    outcomes = list(map(outcome, plants))
    for label, change in changes.items():
        differ = sum(outcome(change(plant)) != own for plant, own in zip(plants, outcomes))
        yield f"{label}: {differ} of {PLANTS} random plants give another result"


def against_rules(data: Path | None) -> Lines:
    """Steady plants over 40 periods."""
    for horizon in (1, 2, 5, 8):
        ratios = []
        for seed in range(PLANTS // 2):
            plant = steady_plant(seed) | {"rolling": {"horizon": horizon}}
            rules = [lotloop.run(plant, {"planner.engine": rule}).summary["net_cost"] for rule in RULES]
            ratios.append((outcome(plant)["net_cost"] + 1) / (min(rules) + 1) - 1)
        yield f"horizon {horizon}: {fmean(ratios):+.1%} on average against the best rule, at most {max(ratios):+.1%}"


def units_and_options(data: Path | None) -> Lines:
    changes: dict[str, tuple[Callable[[Data], Data], float]] = {
        "quantities times 1,000": (lambda plant: rescaled(plant, 1000, 1), 1),
        "money times 0.01": (lambda plant: rescaled(plant, 1, 0.01), 0.01),
        "one more option": (with_one_more_option, 1),
    }
    plants = list(map(uncertain_plant, range(PLANTS)))
    costs = [outcome(plant)["net_cost"] for plant in plants]
    for label, (change, money) in changes.items():
        found = interval([outcome(change(plant))["net_cost"] / money / cost - 1 for plant, cost in zip(plants, costs)])
        yield f"{label}: net cost {found.mean:+.1%} ({found.low:+.1%} to {found.high:+.1%}) over {PLANTS} paired plants"
