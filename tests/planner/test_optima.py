import csv

import pytest
from pytest import approx

import lotloop
from lotloop_planner.engines.budget import Budget
from lotloop_planner.solve import solve
from tests.tools import case, one_line, problem_of

ROWS = list(csv.DictReader((case("campaigns").parent / "optima.csv").read_text().splitlines()))
THOROUGH = Budget(thorough=True)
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
