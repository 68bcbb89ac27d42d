"""Engines against each other, and against enumeration. `solve` puts every plan through the checker."""

import itertools
import math

import pytest
from pytest import approx

from lotloop_planner.judge.check import faults
from lotloop_planner.judge.cost import price
from lotloop_planner.lot_sizing.mip import engine as mip
from lotloop_planner.lot_sizing.mip.highs import Outcome
from lotloop_planner.pipeline import solve
from lotloop_planner.strategy.budget import Budget
from lotloop_planner.strategy.coverage import unsupported
from lotloop_planner.strategy.work import Aim
from tests.random_plants import MODELS, plain_plant, random_plant, real_plant
from tests.tools import as_in_a_run, problem_of

THOROUGH = Budget(aim=Aim.SINGLE_PLAN)


def optimum(data, *settings):
    plan = solve(problem_of(data, *settings), "mip", THOROUGH)
    assert plan.status == "optimal"
    return plan.cost.total


@pytest.mark.slow
@pytest.mark.parametrize("seed", [*range(32), *range(1000, 1024, 2)])
def test_the_solvers_objective_is_the_checkers_price_and_no_heuristic_beats_it(seed):
    plant, seed = (real_plant(seed), seed // 2) if seed >= 1000 else (random_plant(seed), seed)
    problem = as_in_a_run(plant, goes_on=seed % 4 == 1, may_stray=seed % 3 == 0) if seed % 2 else problem_of(plant)
    exact = mip.solve(problem, THOROUGH)
    others = [solve(problem, name) for name in ("search", "windows", "mrp") if not unsupported(name, problem)]
    if exact.operations is None:
        assert exact.infeasible and not any(plan.cost for plan in others)
        return
    score = price(problem, exact.operations, exact.purchases)[1]
    assert not faults(problem, exact.operations, exact.purchases)
    assert score.objective == approx(exact.bound, abs=1e-4)
    for plan in (plan for plan in others if plan.score):
        assert not faults(problem, plan.operations, plan.purchases)
        assert [round(part, 3) for part in plan.score] >= [round(part, 3) for part in score], plan.engine


@pytest.mark.parametrize("model", MODELS)
def test_the_solver_starts_from_the_searchs_plan_where_setups_take_no_time(model):
    for seed in range(4):
        problem = problem_of(plain_plant(seed, 6), f"planner.model={model}", "machines.line.makes.*.setup_hours=0")
        start = solve(problem, "search", Budget(0.05))
        kept = mip.solve(problem, THOROUGH, start, method=lambda matrix, budget, values: Outcome(None))
        assert price(problem, kept.operations, ())[1].objective <= start.score.objective + 1e-6


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_a_model_that_allows_more_never_costs_more(seed):
    cost = {m: optimum(plain_plant(seed), f"planner.model={m}") for m in "cslp plsp clsp clspl clsd glsp".split()}
    assert cost["cslp"] + 1e-6 >= cost["plsp"] >= cost["glsp"] - 1e-6
    assert cost["clsp"] + 1e-6 >= cost["clspl"] >= cost["glsp"] - 1e-6
    assert cost["clspl"] == approx(cost["clsd"])


def with_changeovers(seed, periods):
    data = plain_plant(seed, periods)
    names = list(data["items"])
    pairs = enumerate(itertools.permutations(names, 2), seed)
    data["machines"]["line"]["changeovers"] = [{"from": a, "to": b, "cost": k * 17 % 31} for k, (a, b) in pairs]
    return data


@pytest.mark.parametrize("model", ["clsd", "clsp"])
@pytest.mark.parametrize("seed", range(5))
def test_both_ways_to_forbid_subtours_agree(seed, model):
    data = with_changeovers(seed, 4) | {"planner": {"model": model}}
    assert optimum(data, "planner.subtours=order") == approx(optimum(data, "planner.subtours=flow"))


def stock_cost(items, made):
    total = 0
    for name, item in items.items():
        nets = itertools.accumulate(quantity - demand for quantity, demand in zip(made[name], item["demand"]))
        total += sum(item["holding_cost"] * net if net > 0 else -item["backlog_cost"] * net for net in nets)
    return total


@pytest.mark.parametrize("engine", ["mip", "search"])
@pytest.mark.parametrize("seed", range(6))
def test_dlsp_agrees_with_trying_every_schedule(seed, engine):
    data = with_changeovers(seed, 5) | {"period_hours": 4, "planner": {"model": "dlsp"}}
    line, best = data["machines"]["line"], math.inf
    for made in line["makes"].values():
        made["setup_hours"] = 0
    line["changeovers"] = [row | {"cost": 20 + row["cost"] % 20} for row in line["changeovers"]]  # no short cuts
    for made in line["makes"].values():
        made["setup_cost"] = 20 + made["setup_cost"] % 20
    rows = {(row["from"], row["to"]): row["cost"] for row in line["changeovers"]}
    for schedule in itertools.product([None, *data["items"]], repeat=5):
        order = [name for name, _ in itertools.groupby(filter(None, schedule))]
        setups = sum(
            rows.get(pair, line["makes"][pair[1]]["setup_cost"]) for pair in itertools.pairwise([None, *order])
        )
        made = {name: [4 * (slot == name) for slot in schedule] for name in data["items"]}
        best = min(best, setups + stock_cost(data["items"], made))
    assert solve(problem_of(data), engine, THOROUGH).cost.total == approx(best)


@pytest.mark.parametrize("seed", range(6))
def test_clsp_agrees_with_trying_every_whole_quantity(seed):
    data = plain_plant(seed, 3) | {"period_hours": 5, "planner": {"model": "clsp"}}
    makes = data["machines"]["line"]["makes"]
    fitting = [
        loads
        for loads in itertools.product(range(6), repeat=len(makes))
        if sum(quantity + row["setup_hours"] for quantity, row in zip(loads, makes.values()) if quantity) <= 5
    ]
    best = math.inf
    for schedule in itertools.product(fitting, repeat=3):
        made = dict(zip(makes, zip(*schedule)))
        setups = sum(makes[name]["setup_cost"] for name in made for quantity in made[name] if quantity)
        best = min(best, setups + stock_cost(data["items"], made))
    assert optimum(data) == approx(best)


@pytest.mark.slow
@pytest.mark.parametrize("factor", [1e-3, 1e3, 1e6])
@pytest.mark.parametrize("engine", ["mip", "search"])
def test_the_unit_in_which_goods_are_counted_does_not_change_the_cost(factor, engine):
    settings = [f"machines.line.makes.*.rate={factor}"]
    for name, item in problem_of("three-items").stock_points.items():
        settings += [f"items.{name}.demand={[factor * quantity for quantity in item.demand.quantities]}"]
        settings += [f"items.{name}.holding_cost={item.holding_cost[0] / factor}"]
    assert solve(problem_of("three-items", *settings), engine, THOROUGH).cost.total == approx(1710)


def test_figures_beyond_the_solver_are_refused():
    problem = problem_of("three-items", "items.A.demand=9e11", "machines.line.makes.A.rate=1e11")
    with pytest.raises(ValueError, match="larger units"):
        solve(problem, "mip")
