"""Single plans. Every one has been through the checker."""

from __future__ import annotations

import csv
import time
from dataclasses import replace
from pathlib import Path
from statistics import fmean, median
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch

import lotloop
from benchmarks import generators
from benchmarks.baseline import baseline
from benchmarks.harness import CASES, NO_DATA, Lines, case, command, published
from lotloop.files.resolved import as_yaml
from lotloop.planning import single_problem
from lotloop_planner.engines.budget import Budget
from lotloop_planner.engines.mip import engine as mip
from lotloop_planner.solve import solve


def _plan(source: Any, seconds: float, seed: int = 0) -> dict[str, Any]:
    return lotloop.plan(source, seed=seed, time_limit=seconds).summary


def _gaps(data: Path, prefix: str, seconds: float) -> str:
    gaps = {
        path.stem: _plan(path, seconds)["cost"]["total"] / float(row["cost"]) - 1
        for path, row in published(data, prefix)
    }
    each = ", ".join(f"{name} {gap:+.2%}" for name, gap in gaps.items())
    return f"in {seconds} s, {fmean(gaps.values()):+.2%} against the best published on average: {each}"


def optima(data: Path | None) -> Lines:
    rows = [row for row in csv.DictReader((CASES / "optima.csv").read_text().splitlines()) if "hard" not in row["case"]]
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
    yield from (_gaps(data, "pigment/pigment", 1), _gaps(data, "pigment/PSP", 10)) if data else [NO_DATA]


def trigeiro(data: Path | None) -> Lines:
    yield _gaps(data, "trigeiro/", 10) if data else NO_DATA


def personal_care(data: Path | None) -> Lines:
    if not data:
        yield NO_DATA
        return
    shares = [
        _plan(path, 10)["cost"]["total"] / float(row["plant_own_plan"])
        for path, row in published(data, "personal-care/")
    ]
    yield f"in 10 s, {len(shares)} plans cost {min(shares):.0%} to {max(shares):.0%} of the plant's own"
    yield _gaps(data, "personal-care/", 60)


def generated(data: Path | None) -> Lines:
    """The plan is that of `plan --time-limit 10`. Where that proves no bound, `mip` gets 10 s more for one."""
    sets = {
        f"Gicquel {name}": [generators.gicquel(name, load, 0) for load in (0.5, 0.9)] for name in generators.GICQUEL
    }
    for name, periods in (("Suerie TS1", 15), ("Suerie TS2", 30)):
        shapes = ((True, (40, 40, 40)), (False, (80, 80, 80)), (False, (120, 120, 120)), (True, (40, 80, 120)))
        sets[name] = [generators.suerie(periods, *shape, 0) for shape in shapes]
    for name, instances in sets.items():
        gaps = []
        for instance in instances:
            found = _plan(instance, 10)
            bound = found["bound"]
            if found["cost"] and bound is None:
                bound = mip.solve(single_problem(lotloop.load(instance)), Budget(deadline=time.monotonic() + 10)).bound
            gaps.append(
                found["status"]
                if not found["cost"]
                else f"{1 - bound / found['cost']['total']:.0%}"
                if bound and bound > 0
                else "no bound"
            )
        yield f"{name}: gaps {', '.join(gaps)}"


def large(data: Path | None) -> Lines:
    with TemporaryDirectory() as folder:
        plant = Path(folder, "200-items-10-machines-26-periods.yaml")
        plant.write_text(as_yaml(generators.large_plant()))
        for path in (plant, *([data / "pigment" / "ps-500-30-90.yaml"] if data else [])):
            found = command("plan", path, "--time-limit", 9)
            yield f"{path.stem}: {found.result['status']} in {found.result['seconds']:.1f} s; the whole command {found}"


def formulations(data: Path | None) -> Lines:
    """Seconds to a proof, with each choice in the exact model made one way and the other."""

    def seconds(name: str, settings: dict[str, Any], warm: bool = False) -> float:
        problem, budget = single_problem(lotloop.load(case(name), settings)), Budget(thorough=True)
        start = solve(problem, "search", replace(budget, brief=True)) if warm else None
        began = time.perf_counter()
        mip.solve(problem, replace(budget, deadline=time.monotonic() + 60), start)
        return time.perf_counter() - began

    short = {"rolling.horizon": 5, "planner.model": "clsd"}
    for name, settings in (("sequence-dependent", {}), ("line-6x8", short), ("line-6x8", {"planner.model": "clsp"})):
        order, flow = (seconds(name, settings | {"planner.subtours": way}) for way in ("order", "flow"))
        yield f"{name} {settings}: order variables {order:.1f} s, flow {flow:.1f} s"
    cases: list[tuple[str, dict[str, Any]]] = [
        ("line-6x8", short),
        ("changeovers-by-attribute", {}),
        ("three-items", {}),
    ]
    for name, settings in cases:
        with patch.object(mip, "tighten", return_value=0.0):
            plain = seconds(name, settings)
        cut, warm = seconds(name, settings), seconds(name, settings, True)
        yield f"{name} {settings}: plain {plain:.1f} s, with cuts {cut:.1f} s, and with a warm start too {warm:.1f} s"
