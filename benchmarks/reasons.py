"""Whether the reasons for a shortage are true: the run or the plan is made again without each cause."""

from __future__ import annotations

import copy
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import lotloop
from benchmarks import shop_plants
from benchmarks.harness import Lines
from tests.random_plants import rolling_plant

Data = dict[str, Any]
PLANTS = 200
DISTURBANCES = ("breakdown", "late_supplier", "demand")


class Claim(NamedTuple):
    cause: str
    given: float  # units of a run's stockouts
    saved: float  # by a run without it


def disturbed_plant(seed: int) -> Data:
    return shop_plants.plant_on_shifts(seed) if seed % 2 else rolling_plant(seed // 2, disturbed=True)


def without(data: Data, cause: str) -> Data:
    """Return the plant with one kind of disturbance taken away. Its demand stays, and is foreseen."""
    data = copy.deepcopy(data)
    if cause == "breakdown":
        for machine in data["machines"].values():
            machine.pop("breakdowns", None)
    for item in data["items"].values():
        if cause == "late_supplier":
            item.get("supplier", {}).pop("late", None)
        elif cause == "demand":
            item["forecast"] = "perfect"
    return data


def claims(data: Data, settings: Data) -> Iterator[Claim]:
    """Yield what a run blames on each disturbance, beside what the whole run saves without it."""
    stockouts = lotloop.run(data, settings).stockouts
    for cause, given in stockouts.groupby("cause").quantity.sum().items():
        if cause in DISTURBANCES:
            left = lotloop.run(without(data, str(cause)), settings).stockouts.quantity.sum()
            yield Claim(str(cause), given, stockouts.quantity.sum() - left)


def reasons_hold(data: Path | None) -> Lines:
    """All of a run is planned again, so other lots and other luck come into what it saves."""
    by_cause = defaultdict[str, list[Claim]](list)
    for seed in range(PLANTS):
        for claim in claims(disturbed_plant(seed), {}):
            by_cause[claim.cause].append(claim)
    for cause, all_claims in sorted(by_cause.items()):
        too_much = sum(claim.given > 1.1 * claim.saved + 1e-6 for claim in all_claims)
        share = sum(min(1.0, max(0.0, claim.saved) / claim.given) for claim in all_claims) / len(all_claims)
        yield f"{cause}: {share:.0%} of a claim holds on average; {too_much} of {len(all_claims)} are 10% too high"
