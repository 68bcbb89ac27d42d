"""Schedules by the hour, against the rules that a plant already has, public optima, and CP-SAT."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import fmean, geometric_mean
from typing import Any

import lotloop
from benchmarks import shop_plants
from benchmarks.harness import NO_DATA, Lines, case, command, published
from lotloop.files.today import as_of_today
from lotloop.planning import cores, single_problem
from lotloop_planner.scheduling import dispatching, parameters
from lotloop_planner.scheduling.bench import Bench
from lotloop_planner.scheduling.schedule import Setting, latest_stops

SECONDS = 10
BY_A_PULL_RULE = {"tanks-12": 5_589, "tanks-30": 10_245, "tanks-150": 47_509}  # written apart from Lotloop
BY_EARLIEST_DUE_DATE = 35_577  # the exported job shop's setups, holding and lateness, and so is this
MRP = {"planner.engine": "mrp"}


def _cost(plant: Any, settings: dict[str, Any] | None = None) -> float:
    return float(lotloop.plan(plant, settings).summary["cost"]["total"])


def tank_plans(data: Path | None) -> Lines:
    """Here `mrp` has its bulk called off by the same decoder, which makes it a pull rule too."""
    for name, by_rule in BY_A_PULL_RULE.items():
        measured = command("plan", case(f"tanks/{name}"))
        cost = measured.result["cost"]["total"]
        by_mrp = _cost(case(f"tanks/{name}"), MRP)
        gains = f"{cost / by_rule - 1:+.1%} on a plain pull rule, {cost / by_mrp - 1:+.1%} on mrp"
        yield f"{name}: {cost:,.0f}, {gains}; {measured}"
    ratios = [_cost(plant) / _cost(plant, MRP) for plant in map(shop_plants.mix_hold_and_fill, range(6))]
    yield f"6 generated plants: {geometric_mean(ratios) - 1:+.1%} on mrp, at worst {max(ratios) - 1:+.1%}"
    served = [
        lotloop.run(case("tanks/mixer-on-nights"), seed=seed).summary["service"]["fill_rate"] for seed in range(10)
    ]
    yield f"mixer-on-nights: at least {min(served):.1%} on time over ten seeds"


def _avoidable(plant: Any, settings: dict[str, Any] | None = None) -> tuple[float, int, float]:
    """Return next week's plan's setups, holding and lateness, its orders that are on time, and its seconds."""
    summary = lotloop.plan(plant, settings, next=True).summary
    cost = sum(summary["cost"][kind] for kind in ("setup", "holding", "backlog"))
    return cost, sum(order["late_hours"] == 0 for order in summary["orders"]), summary["seconds"]


def job_shops(data: Path | None) -> Lines:
    """Here `mrp` gives each free machine the waiting lot that is due first, unless its own order is cheaper."""
    plant = shop_plants.exported_job_shop()
    (cost, on_time, seconds), (by_mrp, by_mrp_on_time, _) = _avoidable(plant), _avoidable(plant, MRP)
    yield f"exported: {cost:,.0f} with {on_time} of 110 orders on time, in {seconds:.1f} s"
    yield f"  {cost / BY_EARLIEST_DUE_DATE - 1:+.1%} on earliest due date, and {cost / by_mrp - 1:+.1%} on mrp"
    yield f"  mrp has {by_mrp_on_time} orders on time"
    ratios = [_avoidable(plant)[0] / _avoidable(plant, MRP)[0] for plant in map(shop_plants.job_shop, range(5))]
    yield f"5 generated shops: {geometric_mean(ratios) - 1:+.1%} on mrp, at worst {max(ratios) - 1:+.1%}"


def _gaps(data: Path | None, prefix: str) -> Lines:
    if not data:
        yield NO_DATA
        return
    gaps = []
    for path, row in published(data, prefix):
        if path.stem != "bel00":
            cost = command("plan", path, "--time-limit", SECONDS).result["cost"]["total"]
            best = float(list(row.values())[1])
            gaps.append(cost / best - 1)
            yield f"{path.stem}: {cost:,.0f} against {best:,.0f}, {gaps[-1]:+.1%}"
    yield f"{fmean(gaps):.1%} above the best known on average, and at worst {max(gaps):.1%}"


def makespans(data: Path | None) -> Lines:
    return _gaps(data, "shops/")


def setup_sequences(data: Path | None) -> Lines:
    return _gaps(data, "setups/")


def tardiness(data: Path | None) -> Lines:
    """CP-SAT gets the same seconds and cores. CP_SAT_PYTHON may name another Python that has ortools."""
    if not data:
        yield NO_DATA
        return
    ratios = []
    for path in sorted((data / "shops").glob("*-tardiness.yaml")):
        cost = command("plan", path, "--time-limit", SECONDS).result["cost"]["total"]
        if (rival := _by_cp_sat(path)) is None:
            yield f"{path.stem}: {cost:,.0f}; CP-SAT is left out, since ortools is not installed"
            continue
        ratios.append(cost / rival)
        yield f"{path.stem}: {cost:,.0f} against CP-SAT's {rival:,.0f}"
    if ratios:
        yield f"{fmean(ratios) - 1:+.1%} on CP-SAT on average"


def _by_cp_sat(path: Path) -> float | None:
    plant = lotloop.load(path).as_data()
    jobs = [
        {
            "steps": [
                (name, round(1 / row["rate"])) for step in item["routing"] for name, row in step["machines"].items()
            ],
            "due": round(item["orders"][0]["hour"]),
            "weight": round(item["backlog_cost"] / plant["period_hours"]),
        }
        for item in plant["items"].values()
    ]
    line = [os.environ.get("CP_SAT_PYTHON", sys.executable), str(Path(__file__).with_name("cp_sat.py"))]
    task = json.dumps({"jobs": jobs, "seconds": SECONDS, "cores": cores()})
    done = subprocess.run(line, input=task, capture_output=True, text=True)
    return None if done.returncode else float(done.stdout)


def scheduler_speed(data: Path | None) -> Lines:
    """The moves that one core decodes in a second, from the start that the dispatching rules give."""
    plants: dict[str, Any] = {"job-shop": "job-shop", "a generated shop": shop_plants.job_shop(0) | {"periods": 42}}
    if data:
        plants |= {
            name: data / f"{name}.yaml" for name in ("shops/ft10", "shops/ta01", "shops/bel00", "setups/wtsds-41")
        }
    for name, plant in plants.items():
        problem = single_problem(as_of_today(lotloop.load(plant)).scenario)
        bought = frozenset(name for name, item in problem.stock_points.items() if item.suppliers)
        setting = Setting(latest_stops(problem), bought_to_suit=bought)
        bench = Bench(problem, problem, setting, list(dispatching.dispatched(problem, setting, dispatching.FEW_RULES)))
        bench.prepare_search(0, problem.periods, -1.0)
        began = time.process_time()
        bench.anneal(1e7, parameters.HOT / 3, parameters.HOT / 3)
        speed = bench.s.scores["decodings"] / (time.process_time() - began)
        yield f"{name}, {bench.lot_count:,} lots: {speed:,.0f} a second"


def _run_costs(seed: int) -> list[float]:
    """Return a plant's avoidable cost over four paired seeds: by default, by mrp, and with ten times the effort."""
    plant = lotloop.load(shop_plants.plant_on_shifts(seed))
    policies: tuple[dict[str, Any], ...] = ({}, MRP, {"planner.effort": 10})
    return [
        fmean(lotloop.run(plant, policy, seed=n).summary["avoidable_cost"] for n in range(4)) for policy in policies
    ]


def runs_on_shifts(data: Path | None) -> Lines:
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        costs = list(pool.map(_run_costs, range(36)))
    ratios = [ours / by_mrp for ours, by_mrp, _ in costs]
    dearer = sum(ratio > 1.05 for ratio in ratios)
    yield f"36 plants: {geometric_mean(ratios) - 1:+.1%} on mrp, at worst {max(ratios) - 1:+.1%}"
    yield f"{dearer} of them are over 5% dearer"
    yield f"ten times the effort: {geometric_mean(harder / ours for ours, _, harder in costs) - 1:+.1%}"
