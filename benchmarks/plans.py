"""Single plans. Every one has been through the checker."""

from __future__ import annotations

import csv
import math
import time
from collections.abc import Callable, Iterable
from itertools import cycle
from pathlib import Path
from statistics import fmean, median
from tempfile import TemporaryDirectory
from typing import Any

import lotloop
from benchmarks import generators
from benchmarks.baseline import baseline
from benchmarks.harness import CASES, NO_DATA, Lines, case, command, one_core, published
from lotloop.files.document.settings import parse_settings
from lotloop.files.writing.resolved import as_yaml
from lotloop.planning import single_problem
from lotloop_planner.lot_sizing.mip import engine as mip
from lotloop_planner.pipeline import prepare, solve
from lotloop_planner.strategy.budget import Budget

SEARCH: dict[str, Any] = {"planner.engine": "search"}
Published = tuple[Path, dict[str, str]]


def _plan(source: Any, seconds: float, seed: int = 0, settings: dict[str, Any] | None = None) -> dict[str, Any]:
    """By the search alone, on one core."""
    with one_core():
        return lotloop.plan(source, SEARCH | (settings or {}), seed=seed, time_limit=seconds).summary


def _gaps(cases: Iterable[Published], seconds: float, plan: Callable[[Path, float], dict[str, Any]] = _plan) -> str:
    gaps = {path.stem: plan(path, seconds)["cost"]["total"] / float(row["cost"]) - 1 for path, row in cases}
    each = ", ".join(f"{name} {gap:+.2%}" for name, gap in gaps.items())
    return f"in {seconds} s, {fmean(gaps.values()):+.2%} against the best known on average: {each}"


def _by_auto(source: Any, seconds: float) -> dict[str, Any]:
    return lotloop.plan(source, time_limit=seconds).summary


def optima(data: Path | None) -> Lines:
    every = list(csv.DictReader((CASES / "optima.csv").read_text().splitlines()))
    rows = [row for row in every if "hard" not in row["case"]]
    found = []
    for row in rows:
        settings = (f"--set={setting}" for setting in ["planner.engine=mip", *row["settings"].split()])
        found.append(command("plan", case(row["case"]), *settings))
    proven = sum(
        f.result["status"] == "optimal" and abs(f.result["cost"]["total"] - float(r["cost"])) <= 0.5
        for f, r in zip(found, rows)
    )
    slowest, largest = max(f.seconds for f in found), max(f.megabytes for f in found)
    yield f"{proven} of {len(rows)} proven by mip; the slowest {slowest:.1f} s, the largest {largest:.0f} MB"
    hits = {}
    for row in every:
        scenario = lotloop.load(case(row["case"]), dict(parse_settings(row["settings"].split())))
        costs = [(_plan(scenario, 2, seed)["cost"] or {"total": math.inf})["total"] for seed in range(10)]
        hits[f"{row['case']} {row['settings']}".strip()] = sum(cost <= float(row["cost"]) + 0.5 for cost in costs)
    fewer = ", ".join(f"{name} in {count}" for name, count in hits.items() if count < 10) or "none"
    yield f"by the search in 2 s: {sum(hits.values())} of {10 * len(hits)} optimal; in fewer than ten seeds: {fewer}"


def lines(data: Path | None) -> Lines:
    costs = [_plan(case("whole-lots-hard"), 1, seed)["cost"]["total"] for seed in range(10)]
    yield f"whole-lots-hard in 1 s: 1379 in {costs.count(1379)} of 10 seeds"
    plan, finish = baseline(single_problem(lotloop.load(case("line-6x8"))), 600)
    assert plan and plan.cost
    costs = [_plan(case("line-6x8"), finish / 100, seed)["cost"]["total"] for seed in range(10)]
    hits = sum(cost <= plan.cost.total + 1e-3 for cost in costs)
    yield f"line-6x8: the baseline proves {plan.cost.total:.1f} in {finish:.1f} s"
    yield f"line-6x8 in a hundredth of that: {hits} of 10 seeds reach it, and the median is {median(costs):.1f}"
    for name, seconds, seeds in (("line-12x12", 1, 9), ("line-25x12", 5, 5)):
        costs = sorted(_plan(case(name), seconds, seed)["cost"]["total"] for seed in range(seeds))
        plan, _ = baseline(single_problem(lotloop.load(case(name))), 30)
        theirs = f"{plan.cost.total:.0f}" if plan and plan.cost else "no plan"
        spread = f"from {costs[0]:.0f} to {costs[-1]:.0f} in {seeds} seeds"
        yield f"{name} in {seconds} s: median {median(costs):.0f}, {spread}; the baseline in 30 s: {theirs}"


def pigment(data: Path | None) -> Lines:
    yield from (
        (_gaps(published(data, "pigment/pigment"), 1), _gaps(published(data, "pigment/PSP"), 10)) if data else [NO_DATA]
    )


def trigeiro(data: Path | None) -> Lines:
    yield _gaps(published(data, "trigeiro/"), 10) if data else NO_DATA


def trigeiro_by_auto(data: Path | None) -> Lines:
    yield _gaps(published(data, "trigeiro/"), 10, _by_auto) if data else NO_DATA


def derstroff(data: Path | None) -> Lines:
    if not data:
        yield NO_DATA
        return
    for proven, seconds in (("yes", 1), ("no", 5)):
        yield _gaps((each for each in published(data, "derstroff/") if each[1]["proven"] == proven), seconds)


def tablets(data: Path | None) -> Lines:
    for path, row in published(data, "tablets/") if data else ():
        costs = sorted(_plan(path, 2, seed, {"periods": 12})["cost"]["total"] for seed in range(10))
        hits = sum(cost <= float(row["cost"]) + 0.01 for cost in costs)
        spread = f"median {median(costs):.1f} ({costs[0]:.1f} to {costs[-1]:.1f})"
        yield f"{path.stem}, 12 periods, in 2 s: {spread}; at or below {row['cost']} in {hits} of 10 seeds"
    yield from [] if data else [NO_DATA]


def personal_care(data: Path | None) -> Lines:
    if not data:
        yield NO_DATA
        return
    shares = [
        _plan(path, 10)["cost"]["total"] / float(row["plant_own_plan"])
        for path, row in published(data, "personal-care/")
    ]
    yield f"in 10 s, {len(shares)} plans cost {min(shares):.0%} to {max(shares):.0%} of the plant's own"
    yield _gaps(published(data, "personal-care/"), 10)


def generated(data: Path | None) -> Lines:
    """The plan is that of `plan --time-limit 10`. Where that proves no bound, `mip` gets 10 s more for one."""
    shapes = ((True, (40, 40, 40)), (False, (80, 80, 80)), (False, (120, 120, 120)), (True, (40, 80, 120)))
    for name, periods in (("TS1", 15), ("TS2", 30)):
        gaps = []
        for instance in (generators.suerie(periods, *shape, 0) for shape in shapes):
            found = _by_auto(instance, 10)
            if found["bound"] is None:
                budget = Budget(deadline=time.monotonic() + 10)
                found["bound"] = mip.solve(single_problem(lotloop.load(instance)), budget).bound
            gaps.append(_gap(found))
        yield f"Suerie {name}: gaps {', '.join(f'{gap:.0%}' for gap in gaps)}"


def by_attribute(data: Path | None) -> Lines:
    """Each set has each of the paper's loads once. The ratios take turns, so that each comes three times."""
    ratios = cycle(generators.GICQUEL_RATIOS)
    for name in generators.GICQUEL:
        seconds = 60 if name in "ABC" else 300
        for load, ratio in zip(generators.GICQUEL_LOADS, ratios):
            found = _by_auto(generators.gicquel(name, load, 0, ratio), seconds)
            yield f"{name}, a load of {load:.0%}, r = {ratio}: a gap of {_gap(found):.1%} in {found['seconds']:.0f} s"


def _gap(found: dict[str, Any]) -> float:
    """Without a bound, it is the whole cost."""
    return float(1 - (found["bound"] or 0) / found["cost"]["total"])


def large(data: Path | None) -> Lines:
    with TemporaryDirectory() as folder:
        plant = Path(folder, "200-items-10-machines-26-periods.yaml")
        plant.write_text(as_yaml(generators.large_plant()))
        for path in (plant, *([data / "pigment" / "ps-500-30-90.yaml"] if data else [])):
            found = command("plan", path, "--time-limit", 9)
            yield f"{path.stem}: {found.result['status']} in {found.result['seconds']:.1f} s; the whole command {found}"


def staged(data: Path | None) -> Lines:
    """The first plan is that of an untimed solve at the least effort, doubling from 1/64, that beats `mrp`."""
    seconds = {}
    for items in (20, 200):
        problem = single_problem(lotloop.load(generators.staged_plant(items)))
        prepare(problem, "search")
        rival, effort = solve(problem, "mrp"), 1 / 64
        while True:
            began = time.perf_counter()
            if (plan := solve(problem, "search", Budget(effort))).beats(rival):
                break
            effort *= 2
        seconds[items] = time.perf_counter() - began
        assert plan.cost and rival.cost
        yield f"{items} items: {plan.cost.total:.0f} in {seconds[items]:.2f} s, where mrp has {rival.cost.total:.0f}"
    yield f"ten times the items take {seconds[200] / seconds[20]:.1f} times as long"
    with TemporaryDirectory() as folder, one_core():
        (path := Path(folder, "plant.yaml")).write_text(as_yaml(generators.staged_plant()))
        found = command("plan", path, "--set", "planner.engine=search", "--time-limit", 8)
    yield f"200 items with --time-limit 8: {found.result['cost']['total']:.0f}; the whole command {found}"
