"""Plants with batches, shelf lives, suppliers and expected cost at once: how fast they are planned, and how well."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

import lotloop
from benchmarks import generators
from benchmarks.harness import NO_DATA, Lines, Measured, case, command, described, one_core
from lotloop.files.writing.resolved import as_yaml
from lotloop.studies.statistics import interval
from lotloop.weekly.next_plan import next_plan
from lotloop_planner.pipeline import solve
from lotloop_planner.strategy.choice import USUAL_RULES

SEEDS = (1, 2)


@contextmanager
def _plants(data: Path | None) -> Iterator[list[Path]]:
    with TemporaryDirectory() as folder:
        generated = [Path(folder, f"generated-{seed}.yaml") for seed in (10, 11)]
        for seed, path in enumerate(generated, 10):
            path.write_text(as_yaml(generators.whole_plant(seed)))
        yield [Path(case("mix-and-pack")), *([data / "oil"] if data else []), *generated]


def whole_plants(data: Path | None) -> Lines:
    """Run each on one core, beside MRP on the same demand. The seconds of a run do not include compiling."""
    with one_core(), _plants(data) as plants:
        command("run", plants[0], "--set", "periods=1")
        for plant in plants:
            runs = [command("run", plant, "--seed", seed) for seed in SEEDS]
            by_mrp = [command("run", plant, "--seed", seed, "--set", "planner.engine=mrp") for seed in SEEDS]
            megabytes = max(run.megabytes for run in runs)
            yield f"{plant.stem}: {described([run.result for run in runs])}, {megabytes:.0f} MB"
            yield f"  by mrp: {described([run.result for run in by_mrp])}"


def _mean(runs: list[Measured], key: str) -> float:
    return fmean(run.result[key] for run in runs)


def more_effort(data: Path | None) -> Lines:
    """Net cost against that of ten times the effort, as a share of the avoidable cost."""
    shares = []
    with _plants(data) as plants:
        for plant, seed in ((plant, seed) for plant in plants for seed in range(1, 5)):
            usual, harder = (lotloop.run(plant, {"planner.effort": effort}, seed=seed).summary for effort in (1, 10))
            shares.append((usual["net_cost"] - harder["net_cost"]) / harder["avoidable_cost"])
    mean, low, _ = interval(shares)
    yield f"{len(shares)} paired runs: {mean:+.1%} ± {mean - low:.1%}"


def single_plans(data: Path | None) -> Lines:
    """The whole command, on two cores."""
    if not data:
        yield NO_DATA
        return
    plans = [command("plan", data / "oil", "--next", "--seed", seed) for seed in range(1, 5)]
    costs = [plan.result["net_cost"] for plan in plans]
    spread = (max(costs) - min(costs)) / _mean(plans, "avoidable_cost")
    slowest = max(plans, key=lambda plan: plan.seconds)
    yield f"oil on four seeds: at most {slowest}; their net costs span {spread:.1%} of the avoidable cost"
    for flags in (["--next"], []):
        yield f"jam, plan {' '.join(flags)}: {command('plan', case('jam'), *flags)}"
    yield from _hasty_week(data / "oil" / "hasty-week")


def _hasty_week(source: Path) -> Lines:
    """By the judge's objective, on the very problem that the search is given. It counts risk and the closing stock."""
    for effort in (0.001, 0.1, 1):
        found = next_plan(lotloop.load(source, {"planner.effort": effort}), None)
        best = min(score.objective for rule in USUAL_RULES if (score := solve(found.problem, rule).score))
        assert found.plan.score
        yield f"hasty-week at an effort of {effort}: {best - found.plan.score.objective:,.0f} below the best rule"


def whole_advice(data: Path | None) -> Lines:
    found = command("advise", case("mix-and-pack"))
    saving = found.result["best"]["difference"]["net_cost"]
    yield f"{found.result['runs']} runs in {found}; it advises {found.result['changes']}, for a difference of {saving}"


def refusal(data: Path | None) -> Lines:
    """Once the file is read. The last plan is too large for any engine, and the others for the search."""
    for periods, model in ((400, "glsp"), (400, "cslp"), (900, "glsp")):
        planner = {"engine": "search", "objective": "expected", "model": model}
        scenario = lotloop.load(generators.staged_plant(periods=periods) | {"planner": planner})
        began = time.perf_counter()
        try:
            lotloop.plan(scenario)
        except lotloop.InputError as error:
            yield f"{periods} periods under {model}, after {time.perf_counter() - began:.2f} s: {error}"


def against_stockpyl(data: Path | None) -> Lines:
    """Time 5,000 periods of one (s, S) rule, in CPU seconds. Lotloop makes and judges a whole plan in each."""
    if not find_spec("stockpyl"):
        yield "left out: it needs stockpyl (--no-deps, as it pins old tools), tqdm, networkx, jsonpickle and tabulate"
        return
    from stockpyl.sim import simulation  # type: ignore
    from stockpyl.supply_chain_network import single_stage_system  # type: ignore

    levels = {"reorder_point": 15, "order_up_to_level": 65}
    settings = {"items.part.reorder_point": 15, "items.part.order_up_to": 65, "planner.engine": "reorder_point"}
    settings |= {"rolling.horizon": 1, "periods": 5000}
    for demand in ({"distribution": "poisson", "mean": 21}, {"distribution": "normal", "mean": 21, "sd": 5}):
        theirs = {"demand_type": "N", "standard_deviation": 5} if "sd" in demand else {"demand_type": "P"}
        network = single_stage_system(mean=21, policy_type="sS", shipment_lead_time=1, **theirs, **levels)
        scenario = lotloop.load("one-item-poisson", settings | {"items.part.demand": demand})
        began = time.process_time()
        simulation(network, 5000, rand_seed=1, progress_bar=False, consistency_checks="N")
        halfway = time.process_time()
        lotloop.run(scenario)
        yield f"{demand['distribution']}: {(time.process_time() - halfway) / (halfway - began):.1f} times as long"
