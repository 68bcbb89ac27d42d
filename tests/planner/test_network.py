"""Whatever posts a run does so from its process, so the network alone says what is drawn and yielded."""

import random
from dataclasses import replace

import pytest
from pytest import approx

import lotloop
from lotloop.planning import single_problem
from lotloop_planner.api import Aim, Budget, solve, solve_and_explain
from lotloop_planner.model.flows import item_flows
from lotloop_planner.model.movements import movements, total
from lotloop_planner.model.process import Process
from lotloop_simulator.plant.disturbances import Disturbances
from lotloop_simulator.plant.period import hand_over, work_period
from lotloop_simulator.plant.state import Plant
from tests.random_plants import real_plant

SEPARATING = Process("cream", inputs={"milk": 4.0}, outputs={"cream": 1.0, "skim": 3.0})
DAIRY = {
    "periods": 2,
    "period_hours": 10,
    "items": {
        "milk": {"initial_stock": 100},
        "cream": {"demand": [5, 5], "holding_cost": 1, "components": {"milk": 4}},
        "skim": {"demand": [0, 12], "holding_cost": 2, "backlog_cost": 50},
    },
    "machines": {"separator": {"makes": {"cream": {"rate": 2, "setup_cost": 7}}}},
}


def with_skim():
    problem = single_problem(lotloop.load(DAIRY))
    return replace(problem, processes={**problem.processes, "cream": SEPARATING})


def test_scrap_draws_its_inputs_too():
    assert SEPARATING.postings(scrap=0.2) == ({"milk": approx(5)}, {"cream": 1, "skim": 3})


@pytest.mark.parametrize("engine", ["mip", "search"])
def test_the_engines_and_the_judge_count_a_second_output(engine):
    """5 of cream a period leave 15 of skim, and then 30 less the 12 that are sold: 7 + 2 * (15 + 18)."""
    problem = with_skim()
    plan = solve(problem, engine)
    assert (plan.cost.total, plan.cost.backlog) == (approx(73), 0)
    assert item_flows(problem, plan.operations, ())["milk"].consumed == approx([20, 20])
    assert total(movements(problem, ["skim"], plan.operations, (), {}).released, "skim", 2) == approx(15)


def test_so_does_the_plant(monkeypatch):
    problem = with_skim()
    monkeypatch.setattr("lotloop_simulator.scenario.network.processes", lambda spec: problem.processes)
    scenario = lotloop.load(DAIRY)
    plant = Plant.opening(scenario)
    hand_over(scenario, plant, solve(problem, "mip").operations, ())
    books = work_period(plant, {"milk": 0, "cream": 5, "skim": 0}, Disturbances(scenario, None))
    assert {row.item: row.stock for row in books.items} == approx({"milk": 80, "cream": 0, "skim": 15})


def test_a_process_is_run_for_its_second_output_alone():
    """45 of skim take 15 of cream, which nobody wants: 7 for the setup, and 15 held for a period."""
    settings = {"items.cream.demand": [0, 0], "items.cream.components": {}, "items.skim.demand": [0, 45]}
    problem = single_problem(lotloop.load(DAIRY, settings | {"items.skim.backlog_cost": None}))
    problem = replace(problem, processes={**problem.processes, "cream": replace(SEPARATING, inputs={})})
    plan = solve_and_explain(problem, "mip", Budget(aim=Aim.SINGLE_PLAN))
    assert (plan.status, plan.cost.total) == ("optimal", approx(22))


def with_a_co_product(seed):
    """Return a random plant, in which one item that is made also yields a new one that has its own customers."""
    dice, plant = random.Random(seed), real_plant(seed)
    name = dice.choice(sorted({name for machine in plant["machines"].values() for name in machine["makes"]}))
    demand = [dice.choice([0, 4, 12]) for _ in range(plant["periods"])]
    plant["items"]["whey"] = {"demand": demand, "holding_cost": 0.5, "backlog_cost": 20}
    problem = single_problem(lotloop.load(plant))
    whey = replace(problem.stock_points["whey"], availability=problem.stock_points[name].availability)
    waiting = 2 * problem.stock_points[name].waiting
    stock_points = {**problem.stock_points, "whey": replace(whey, waiting=waiting)}
    process = replace(problem.processes[name], outputs={name: 1.0, "whey": 2.0})
    return replace(problem, stock_points=stock_points, processes={**problem.processes, name: process})


@pytest.mark.parametrize("seed", range(12))
def test_with_a_second_output_the_search_never_beats_what_the_exact_model_proves(seed):
    problem = with_a_co_product(seed)
    exact = solve_and_explain(problem, "mip", Budget())
    searched = solve_and_explain(problem, "search", Budget())
    if exact.status == "infeasible":
        assert searched.score is None
    if exact.bound is not None and searched.score:
        assert searched.score.objective >= exact.bound - 1e-4 * (1 + exact.bound)
