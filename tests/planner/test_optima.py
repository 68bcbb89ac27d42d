import csv
import math
import random
from functools import cache

import pytest
from pytest import approx

import lotloop
from lotloop.planning import single_problem
from lotloop_planner.lot_sizing.mip import engine as mip
from lotloop_planner.pipeline import solve
from lotloop_planner.strategy.budget import Budget
from lotloop_planner.strategy.work import Aim
from tests.tools import case, one_line, problem_of

ROWS = list(csv.DictReader((case("campaigns").parent / "optima.csv").read_text().splitlines()))
THOROUGH = Budget(aim=Aim.SINGLE_PLAN)
pytestmark = pytest.mark.slow


def rows(keep):
    chosen = [row for row in ROWS if keep(row["case"])]
    return pytest.mark.parametrize("row", chosen, ids=[f"{row['case']} {row['settings']}" for row in chosen])


@rows(lambda name: name != "whole-lots-hard")
def test_mip_proves_the_known_optimum(row):
    plan = solve(problem_of(row["case"], *row["settings"].split()), "mip", THOROUGH)
    assert plan.status == "optimal"
    assert plan.cost.total == approx(float(row["cost"]), abs=0.5 if "chemical" in row["case"] else 1e-4)


@rows(lambda name: True)
def test_search_reaches_the_known_optimum(row):
    plan = solve(problem_of(row["case"], *row["settings"].split()), "search", THOROUGH)
    assert (plan.status, plan.bound) == ("feasible", None)
    assert plan.cost.total == approx(float(row["cost"]), abs=0.5 if "chemical" in row["case"] else 1e-4)


@pytest.mark.parametrize("engine", ["auto", "search", "mip"])
@pytest.mark.parametrize(("name", "cost"), [("capped-lots", 12 * 5), ("outage-midweek", 2 * 1)])
def test_the_default_of_slots_costs_nothing(name, cost, engine):
    summary = lotloop.plan(case(name), {"planner.engine": engine}).summary
    assert (summary["cost"]["total"], summary["shortages"]) == (approx(cost), [])


@pytest.mark.parametrize(
    ("name", "setting"),
    [
        ("capped-lots", "planner.slots: 2"),
        ("capped-lots", "planner.model: clsd"),
        ("outage-midweek", "planner.slots: 1"),
    ],
)
def test_a_limit_that_causes_a_shortage_is_named(name, setting):
    key, value = setting.split(": ")
    (shortage,) = lotloop.plan(case(name), {key: int(value) if value.isdigit() else value}).summary["shortages"]
    assert f"{setting} allows no further changeover" in shortage["detail"]


def test_a_limit_is_not_blamed_for_a_sale_that_is_not_worth_a_setup():
    items = {"A": {"demand": [2]}, "B": {"demand": [2], "lost_sale_cost": 1}}
    (shortage,) = lotloop.plan(one_line(items, {"setup_cost": 9}, planner={"slots": 1})).summary["shortages"]
    assert (shortage["item"], shortage["cause"]) == ("B", "cost")


@pytest.mark.parametrize(("name", "cost"), [("chemical-site-1", 128003), ("long-setups", 220), ("two-stages", 347)])
def test_windows_comes_near_the_known_optimum(name, cost):
    assert cost - 0.5 <= solve(problem_of(name), "windows", Budget(effort=2)).cost.total <= 1.1 * cost


@pytest.mark.parametrize(("name", "cost"), [("three-items", 1710), ("whole-lots-hard", 1379), ("line-6x8", 5837.1)])
def test_plan_needs_no_help_to_find_the_optimum(name, cost):
    assert lotloop.plan(case(name)).summary["cost"]["total"] == approx(cost)


@pytest.mark.parametrize("seed", range(3))
def test_the_relaxation_of_changeovers_by_attribute_is_within_a_tenth_of_the_optimum_and_never_above_it(seed):
    plant = attribute_plant(seed)
    problem = single_problem(lotloop.load(plant))
    best = cheapest_by_periods(plant)
    assert 0.9 * best <= mip.solve(problem, Budget(aim=Aim.PATCH)).bound <= best + 1e-6
    assert solve(problem, "mip", THOROUGH).cost.total == approx(best)


def attribute_plant(seed, periods=14):
    dice = random.Random(seed)
    kinds = {a + b: {"size": a, "drink": b} for a in "SL" for b in "xyz"}
    due = {period: dice.choice(list(kinds)) for period in dice.sample(range(2, periods), 9)}
    items = {
        name: {"demand": [int(due.get(t) == name) for t in range(periods)], "holding_cost": 7, "attributes": kind}
        for name, kind in kinds.items()
    }
    rows = [
        {"attribute": attribute, "from": old, "to": new, "cost": dice.randint(50, 100)}
        for attribute, values in (("size", "SL"), ("drink", "xyz"))
        for old in ("idle", *values)
        for new in values
        if old != new
    ]
    line = {"idle": "lose_setup", "makes": {name: {"rate": 1} for name in items}, "changeovers": rows}
    return {
        "periods": periods,
        "period_hours": 1,
        "items": items,
        "machines": {"m": line},
        "planner": {"model": "dlsp"},
    }


def cheapest_by_periods(plant):
    """A dynamic programme over what the machine is set up for and what is in stock."""
    items, names = plant["items"], list(plant["items"])
    price = {(row["attribute"], row["from"], row["to"]): row["cost"] for row in plant["machines"]["m"]["changeovers"]}

    def change(old, new):
        values = items[new]["attributes"].items() if new else ()
        return sum(price.get((key, items[old]["attributes"][key] if old else "idle", to), 0) for key, to in values)

    @cache
    def onwards(period, state, stocks):
        if min(stocks) < 0 or sum(stocks) > plant["periods"] - period:
            return math.inf
        if period == plant["periods"]:
            return 0
        after = {
            made: tuple(own + (name == made) - items[name]["demand"][period] for name, own in zip(names, stocks))
            for made in (None, *names)
        }
        return min(change(state, made) + 7 * sum(own) + onwards(period + 1, made, own) for made, own in after.items())

    return onwards(0, None, (0,) * len(names))
