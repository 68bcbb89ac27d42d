import csv

import pytest
from pytest import approx

import lotloop
from lotloop_planner.engines.budget import Budget
from lotloop_planner.engines.registry import unsupported
from lotloop_planner.solve import solve
from tests.tools import case, problem_of

ROWS = list(csv.DictReader((case("campaigns").parent / "optima.csv").read_text().splitlines()))
THOROUGH = Budget(thorough=True)


def rows(keep):
    chosen = [row for row in ROWS if keep(row["case"])]
    return pytest.mark.parametrize("row", chosen, ids=[f"{row['case']} {row['settings']}" for row in chosen])


@rows(lambda name: name != "whole-lots-hard")
def test_mip_proves_the_known_optimum(row):
    plan = solve(problem_of(row["case"], *row["settings"].split()), "mip", THOROUGH)
    assert plan.status == "optimal"
    assert plan.cost.total == approx(float(row["cost"]), abs=0.5 if "chemical" in row["case"] else 1e-4)


@rows(lambda name: "chemical" not in name)
def test_search_reaches_the_known_optimum_or_says_that_it_cannot_try(row):
    problem = problem_of(row["case"], *row["settings"].split())
    if rule := unsupported("search", problem):
        with pytest.raises(ValueError, match=rule):
            solve(problem, "search")
    else:
        plan = solve(problem, "search", THOROUGH)
        assert (plan.status, plan.bound) == ("feasible", None)
        allowed = 1.01 if problem.model == "clsp" else 1  # the weakness that docs/models.md tells of
        assert float(row["cost"]) - 1e-4 <= plan.cost.total <= allowed * float(row["cost"]) + 1e-4


@pytest.mark.parametrize(("name", "cost"), [("chemical-site-1", 128003), ("long-setups", 220), ("two-stages", 347)])
def test_windows_comes_near_the_known_optimum(name, cost):
    assert cost - 0.5 <= solve(problem_of(name), "windows", Budget(effort=2)).cost.total <= 1.1 * cost


@pytest.mark.parametrize(("name", "cost"), [("three-items", 1710), ("whole-lots-hard", 1379), ("line-6x8", 5837.1)])
def test_plan_needs_no_help_to_find_the_optimum(name, cost):
    assert lotloop.plan(case(name)).summary["cost"]["total"] == approx(cost)
