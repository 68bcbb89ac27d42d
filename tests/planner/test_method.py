"""Which method makes a plan follows from the rules that can bind, and from nothing else."""

import pytest

import lotloop
from lotloop_planner.lot_sizing.engines import MODULES
from lotloop_planner.model.features import Feature
from lotloop_planner.pipeline import solve
from lotloop_planner.strategy.coverage import COVERS
from tests.random_plants import staged_plant
from tests.tools import case, problem_of, small_plant

SEARCH = {"planner.engine": "search", "planner.effort": 0.05}
METHODS = {
    "job_annealing": (lotloop.run, "whole-lots-rolling", {"periods": 3}),
    "setup_annealing": (lotloop.run, small_plant(periods=4), {}),
    "beam_search": (lotloop.plan, case("changeovers-by-attribute"), {}),
    "rollout": (lotloop.run, case("two-roomy"), {"periods": 4, "planner.objective": "expected"}),
}


def slack_rules(scenario):
    """Each set of settings names a rule that nothing comes near."""
    data = scenario.as_data()
    recipes = [f"machines.{name}.makes.{item}" for name, own in data["machines"].items() for item in own["makes"]]
    yield {"storage_capacity": 1e9}
    yield {f"items.{name}.shelf_life": 1000 for name, item in data["items"].items() if "shelf_life" not in item}
    yield {f"{recipe}.max_lot": 1e9 for recipe in recipes}
    yield {
        f"machines.{name}.outages": [{"name": "x", "hours": 1, "earliest": 1e6, "latest": 2e6}]
        for name in data["machines"]
    }
    if data.get("planner", {}).get("model") == "dlsp":
        yield {f"items.{name}.whole_units": True for name in data["items"]}


def made(result):
    summary = result.summary
    return summary.get("method") or summary["methods"], summary["cost"], result.operations.to_dict("list")


@pytest.mark.parametrize("method", METHODS)
def test_a_rule_that_cannot_bind_changes_neither_the_method_nor_the_plan(method):
    command, source, settings = METHODS[method]
    scenario = lotloop.load(source, SEARCH | settings)
    plain = made(command(scenario))
    assert method in plain[0]
    for rule in slack_rules(scenario):
        assert made(command(scenario, rule)) == plain, rule


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_so_it_is_on_random_plants(seed):
    plant = staged_plant(seed, rolling=True) | {"storage_capacity": None}
    settings = {"storage_capacity": 1e9} | {f"items.{name}.shelf_life": 1000 for name in plant["items"]}
    assert made(lotloop.run(plant, SEARCH | settings)) == made(lotloop.run(plant, SEARCH))


@pytest.mark.parametrize("engine", ["mip", "windows", "mrp", "reorder_point", "wheel"])
def test_any_other_engine_is_its_own_method(engine):
    assert lotloop.run(small_plant(periods=2), {"planner.engine": engine}).summary["methods"] == {engine: 2}


def test_auto_leaves_out_the_search_where_it_lacks_a_rule(monkeypatch):
    monkeypatch.setitem(COVERS, "search", COVERS["search"] - {Feature.BACKLOG})
    monkeypatch.setitem(MODULES, "search", "no.such.module")
    assert solve(problem_of(small_plant(periods=3))).method == "mip"


# On 11, 12, 14 and 15 the search alone would lose.
@pytest.mark.parametrize("seed", range(10, 16))
def test_however_little_effort_it_gets_a_first_plan_is_no_worse_than_a_rules(seed):
    data = staged_plant(seed)
    for item in data["items"].values():
        item |= {"backlog_cost": 40, "lost_sale_cost": None}
    for machine in data["machines"].values():
        machine |= {"idle": "keep_setup", "outages": []}
    searched = lotloop.plan(data, {"planner.engine": "search", "planner.effort": 1e-6})._plan
    for rule in ("mrp", "reorder_point", "wheel"):
        assert not lotloop.plan(data, {"planner.engine": rule})._plan.beats(searched)
