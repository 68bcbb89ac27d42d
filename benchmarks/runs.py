"""Whole runs, and reading."""

from __future__ import annotations

import random
from datetime import datetime, timedelta
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch

import lotloop
from benchmarks.baseline import baseline
from benchmarks.harness import NO_DATA, Lines, Measured, case, command, one_core, published
from benchmarks.tablet_plants import tablet_plant
from lotloop.files.writing.resolved import as_yaml
from lotloop_planner.model.plan import Plan
from lotloop_planner.model.problem import Problem
from lotloop_planner.pipeline import solve


def year(data: Path | None) -> Lines:
    """The baseline gets every fourth problem, since most take it half a minute."""
    solved: list[tuple[Problem, Plan]] = []

    def noted(problem: Problem, *arguments: Any) -> Plan:
        solved.append((problem, solve(problem, *arguments)))
        return solved[-1][1]

    lotloop.run("line-6-rolling", {"periods": 2})
    with patch("lotloop_simulator.rolling.replan.solve", noted):
        ours = lotloop.run("line-6-rolling").summary["seconds"]["total"]
    theirs, gaps = 0.0, []
    for problem, plan in (sample := solved[::4]):
        other, seconds = baseline(problem, 30)
        theirs += seconds
        gaps += [plan.score.objective / other.score.objective - 1] if other and other.score and plan.score else []
    yield f"line-6-rolling: {ours:.1f} s for {len(solved)} replans; the baseline {theirs:.0f} s for {len(sample)}"
    yield f"{len(gaps)} plans cost {fmean(gaps):+.2%} against the baseline's ({min(gaps):+.1%} to {max(gaps):+.1%})"


def stages(data: Path | None) -> Lines:
    """A year of each tablet plant, beside one of the twelve-item line. Seeds differ only in the search's luck."""
    if not data:
        yield NO_DATA
        return

    def years(source: Path | str, effort: int = 1) -> list[Measured]:
        return [command("run", source, "--set", f"planner.effort={effort}", "--seed", seed) for seed in range(5)]

    def replan(runs: list[Measured]) -> float:
        return fmean(found.result["seconds"]["total"] / found.result["cycles"] for found in runs)

    def costs(runs: list[Measured]) -> list[float]:
        return [found.result["cost"]["total"] for found in runs]

    with one_core():
        command("plan", "three-items")  # compiles
        line = replan(years("line-12-rolling"))
        yield f"line-12-rolling: {1000 * line:.0f} ms a replan"
        for path, _ in published(data, "tablets/"):
            usual, hard = years(path), years(path, 10)
            fallbacks, megabytes = sum(f.result["fallbacks"] for f in usual), max(f.megabytes for f in usual)
            yield f"{path.stem}: {1000 * replan(usual):.0f} ms a replan, {replan(usual) / line:.2f} times the line's"
            yield f"  replans {usual[0].result['engines']}, {fallbacks} fallbacks, {megabytes:.0f} MB"
            for label, each in (("a year costs", costs(usual)), ("at ten times the effort", costs(hard))):
                yield f"  {label} {fmean(each):.0f} ({min(each):.0f} to {max(each):.0f})"
            yield f"  {fmean(costs(usual)) / fmean(costs(hard)) - 1:+.1%} on average"


def generated_stages(data: Path | None) -> Lines:
    """Plants of the tablet plants' kind, on which nothing was tuned. Each takes turns with the line, on one core."""
    ratios = []
    with one_core(), TemporaryDirectory() as folder:
        command("plan", "three-items")  # compiles
        for seed in range(11, 19):
            (path := Path(folder, "plant.yaml")).write_text(as_yaml(tablet_plant(seed)))
            plant, line = (command("run", source).result for source in (path, "line-12-rolling"))
            ratios.append(plant["seconds"]["total"] / plant["cycles"] / (line["seconds"]["total"] / line["cycles"]))
    yield f"a replan takes {fmean(ratios):.2f} times the line's ({min(ratios):.2f} to {max(ratios):.2f})"


def dairy(data: Path | None) -> Lines:
    """It uses every rule of suppliers, calendars and shelf life. The two plants take turns, on one core."""
    seconds: dict[str, list[float]] = {"dairy": [], "line-12-rolling": []}
    with one_core():
        for seed in range(3):
            for name, own in seconds.items():
                found = command("run", name, "--seed", seed).result
                own.append(found["seconds"]["total"] / found["cycles"])
    replan, line = map(fmean, seconds.values())
    yield f"{1000 * replan:.0f} ms a replan, {replan / line:.2f} times the {1000 * line:.0f} ms of line-12-rolling"


def backtests(data: Path | None) -> Lines:
    histories = sorted((data / "history").glob("*.yaml")) if data else []
    for source in (*histories, "whole-lots-rolling", "line-12-rolling", "weekly-lines", "make-and-pack"):
        found = command("run", source)
        yield f"{Path(str(source)).stem}: {found.result['periods']} periods, replans {found.result['engines']}; {found}"


def scaling(data: Path | None) -> Lines:
    for name, periods in (("line-6-rolling", 26), ("one-item-poisson", 500)):
        lotloop.run(name, {"periods": 3})
        short, long = (
            lotloop.run(name, {"periods": count}).summary["seconds"]["total"] for count in (periods, 10 * periods)
        )
        yield f"{name}: {10 * periods} periods take {long / short:.1f} times as long as {periods}"


def compiling(data: Path | None) -> Lines:
    with TemporaryDirectory() as cache:
        first, second = (command("run", case("three-items"), environment={"NUMBA_CACHE_DIR": cache}) for _ in range(2))
    yield f"the first run takes {first.seconds:.1f} s, and the second {second.seconds:.1f} s"


def reading(data: Path | None) -> Lines:
    """Order lines with a time of day, for 50 items over three years."""
    dice, items, found = random.Random(1), [f"{number:05}" for number in range(50)], {}
    with TemporaryDirectory() as folder:
        scenario = Path(folder, "scenario.yaml")
        names = ", ".join(f"{name}: {{}}" for name in items)
        machines = f"machines: {{line: {{makes: {{{items[0]}: {{rate: 1}}}}}}}}"
        scenario.write_text(
            f"period_hours: 40\nhistory: {{file: orders.csv, period: week}}\nitems: {{{names}}}\n{machines}"
        )
        for count in (1_000, 100_000, 1_000_000):
            with Path(folder, "orders.csv").open("w") as file:
                file.write("Invoice,Date,Item,Description,Quantity,Price\n")
                for number in range(count):
                    moment = datetime(2023, 1, 2) + timedelta(seconds=dice.randrange(3 * 365 * 86400))
                    file.write(f"{number},{moment},{dice.choice(items)},Some goods,{dice.randint(1, 500)},2.55\n")
            found[count] = command("check", scenario)
            yield f"{count:,} order lines: {found[count]}"
    share = (found[100_000].seconds - found[1_000].seconds) / (found[1_000_000].seconds - found[1_000].seconds)
    yield f"less the time for 1,000, a tenth of the lines take {share:.0%} of the time"
