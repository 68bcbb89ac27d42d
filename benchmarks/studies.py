"""Comparisons and tuning."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import lotloop
from benchmarks.harness import Lines, command
from lotloop.reports.study_sentences import ranged


def workers(data: Path | None) -> Lines:
    one, two = (
        command("compare", "line-6-rolling", "--vary", "rolling.frozen=0,1,2,4", "--workers", n) for n in (1, 2)
    )
    yield f"4 policies, 10 replications: one worker {one}; two workers {two} in the largest of three processes"
    yield f"two are {one.seconds / two.seconds:.2f} times as fast; the same figures: {one.result == two.result}"


def tuning(data: Path | None) -> Lines:
    for name, best in (("newsvendor", 35.10), ("one-item-poisson", 50.406)):
        found = command(
            "tune", name, "--what", "safety_stock", "--set", "items.part.safety_stock=0", "--replications", 4
        )
        level, (mean, low, high) = (
            found.result["items"]["part"]["safety_stock"],
            (x / 3000 for x in found.result["after"].values()),
        )
        cost = f"{mean:.2f} a period ({low:.2f} to {high:.2f}), {mean / best - 1:+.1%} against the best possible"
        yield f"{name}: safety stock {level:g}; {cost}; {found}"


def steadiness(data: Path | None) -> Lines:
    """On line-12-rolling: freezing, and a price for change."""

    def told(policy: dict[str, Any]) -> str:
        return ", ".join(
            f"{measure} {ranged(measure, policy[measure])}" for measure in ("cost", "fill_rate", "nervousness")
        )

    def compared(vary: dict[str, list[Any]], settings: dict[str, Any]) -> list[dict[str, Any]]:
        return list(lotloop.compare("line-12-rolling", vary, settings, replications=4).summary["policies"])

    for key, values in (("rolling.frozen", [0, 1, 3, 6]), ("rolling.change_cost", [0.5, 2, 8])):
        yield from (
            f"{policy['settings']}: {told(policy)}" for policy in compared({key: values}, {"rolling.frozen": 0})
        )
