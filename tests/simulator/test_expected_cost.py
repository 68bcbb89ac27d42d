"""`objective: expected`, against formulas and a value iteration."""

from statistics import NormalDist

import pytest
from pydantic import TypeAdapter
from pytest import approx

import lotloop
from benchmarks.best_policy import BestPolicy
from lotloop_simulator.rolling.loop import step
from lotloop_simulator.rolling.posing import replanning_problem
from lotloop_simulator.rolling.state import State
from tests.tools import case, one_line

EXPECTED = {"planner.objective": "expected", "items.*.safety_stock": 0}
ENGINES = pytest.mark.parametrize("engine", ["search", "mip", "windows"])
Z = NormalDist().inv_cdf(0.9)


def supplied(run):
    """What there was to meet each period's demand."""
    rows = run.periods
    return rows.stock - rows.backlog + rows.demand - rows.lost


@ENGINES
def test_one_plan_of_the_newsvendor_has_the_textbook_quantity_and_expected_cost(engine):
    summary = lotloop.plan("newsvendor", EXPECTED | {"rolling.horizon": 1, "planner.engine": engine}).summary
    assert sum(op["quantity"] for op in summary["operations"]) == approx(100 + 20 * Z, abs=0.1)
    assert summary["cost"]["total"] == approx(20 * Z, abs=0.1)
    assert summary["expected_cost"] == approx(10 * 20 * NormalDist().pdf(Z), rel=0.003)


def test_a_plan_that_is_made_once_bears_all_the_error_so_far():
    summary = lotloop.plan("newsvendor", EXPECTED | {"rolling.horizon": 4}).summary
    assert summary["expected_cost"] == approx(sum(35.10 * periods**0.5 for periods in (1, 2, 3, 4)), rel=0.02)


@ENGINES
def test_a_sale_that_is_not_worth_a_setup_is_lost_once(engine):
    item = {"demand": {"distribution": "poisson", "mean": 2}, "lost_sale_cost": 3}
    plant = one_line({"A": item}, {"setup_cost": 40}, periods=6)
    summary = lotloop.plan(plant, EXPECTED | {"planner.engine": engine}).summary
    assert not summary["operations"] and summary["expected_cost"] == approx(6 * 2 * 3, rel=0.01)


@pytest.mark.parametrize("engine", ["search", "mip", "mrp"])
@pytest.mark.parametrize(
    ("settings", "periods"), [({}, 1), ({"items.part.lead_time": 2}, 3), ({"rolling.frozen": 1}, 2)]
)
def test_a_run_covers_the_periods_until_a_plan_can_answer(engine, settings, periods):
    settings = settings | {"periods": 6, "rolling.horizon": 4, "planner.engine": engine}
    run = lotloop.run("newsvendor", EXPECTED | settings)
    unforeseen = (run.periods.demand - 100).iloc[6 - periods : 5].sum()
    assert supplied(run).iloc[5] + unforeseen == approx(100 + 20 * Z * periods**0.5, abs=1)


def test_a_safety_stock_that_is_given_is_honoured():
    run = lotloop.run("newsvendor", EXPECTED | {"periods": 1, "items.part.safety_stock": 60})
    assert supplied(run)[0] == approx(160)


def test_a_forecast_that_cannot_stray_gives_the_usual_plan():
    assert lotloop.plan("three-items", EXPECTED).summary["expected_cost"] == approx(1710)


def test_the_textbook_rule_of_reorder_point_and_level_is_found():
    run = lotloop.run("one-item-poisson", EXPECTED | {"periods": 60, "planner.effort": 5})
    levels, is_made = supplied(run), run.periods.produced > 0
    assert levels[is_made].tolist() == approx([65] * is_made.sum())
    assert (levels - run.periods.produced)[is_made].max() <= 15 <= levels[~is_made].min()


@pytest.mark.slow
def test_plans_alone_cost_two_items_on_a_line_little_more_than_the_best_possible_policy():
    scenario = lotloop.load(case("two-lost"), EXPECTED | {"periods": 150, "rolling.change_cost": 1e-4})
    best = BestPolicy(scenario)
    assert best.costs_of(lotloop.run(scenario)).mean() < 1.025 * best.cost


@pytest.mark.parametrize(("shortage", "lasts"), [("backlog_cost", 1.8), ("lost_sale_cost", 1)])
def test_a_later_backlog_lasts_until_the_other_items_lot_has_ended(shortage, lasts):
    """B's lots of 40 take 4 periods, and 40% of the hours. So on average 0.4 x 4 / 2 periods of one are left."""
    item = {"demand": {"distribution": "poisson", "mean": 4}, shortage: 9}
    scenario = lotloop.load(one_line({"A": item, "B": item}, {"rate": 1, "setup_cost": 200}, periods=9), EXPECTED)
    curves = replanning_problem(scenario, State.opening(scenario), range(1, 5)).stock_points["A"].expected.curves
    assert [-curve.slopes[0] for curve in curves] == approx([9, *[9 * lasts] * 9])  # with six periods of look-ahead


def test_scrap_is_allowed_for():
    plant = one_line({"A": {"demand": [100], "backlog_cost": 9}}, {"rate": 100, "scrap": 0.2})
    made = lotloop.plan(plant, EXPECTED).operations.quantity.sum()
    assert made == approx(100 + Z * 100 * (0.2 * 0.8 / 51) ** 0.5 / 0.8, rel=0.005)  # from the beta's variance


def test_stock_against_breakdowns_pays():
    machine = {"breakdowns": {"mean_hours_between": 20, "mean_repair_hours": 3}}
    plant = one_line({"A": {"demand": 7, "backlog_cost": 19}}, machine=machine, periods=120, rolling={"horizon": 4})
    usual, ours = (lotloop.run(plant, settings).summary["cost"]["total"] for settings in ({}, EXPECTED))
    assert ours < 0.8 * usual


@pytest.mark.slow
@pytest.mark.parametrize("owed", [0.9, 0.99])
def test_a_fill_rate_is_kept_and_its_shortages_are_not_booked(owed):
    item = {"demand": {"distribution": "gamma", "mean": 4, "sd": 2}, "fill_rate": owed}
    plant = one_line({"A": item}, {"rate": 3, "setup_cost": 12}, periods=400, rolling={"horizon": 4})
    summary = lotloop.run(plant, EXPECTED | {"planner.model": "clsp", "planner.effort": 0.3}).summary
    assert summary["service"]["fill_rate"] == approx(owed, abs=0.005) and summary["cost"]["backlog"] == 0


def test_what_the_planner_has_learnt_survives_a_restart():
    item = {"demand": {"distribution": "poisson", "mean": 4}, "fill_rate": 0.9, "forecast": "auto"}
    scenario = lotloop.load(one_line({"A": item}, periods=9), EXPECTED)
    state = State.opening(scenario)
    for _ in range(4):
        state, _ = step(scenario, state, 9)
    restored = (stored := TypeAdapter(State)).validate_json(stored.dump_json(state, by_alias=True))
    assert restored.records and restored.arrears
    assert step(scenario, restored, 9)[0] == step(scenario, state, 9)[0]


@pytest.mark.parametrize(("holding", "is_buffered"), [(0.01, True), (0.15, False)])
def test_a_part_that_may_be_late_keeps_its_own_buffer_if_that_is_cheaper_than_the_risk(holding, is_buffered):
    """One order in ten is late, and half of a backlog of 2 is then paid: a risk of 0.1 a cap."""
    bottle = {"demand": 5, "components": {"cap": 1}, "holding_cost": 0.16, "backlog_cost": 2}
    plant = one_line({"bottle": bottle}, {"rate": 10, "setup_cost": 0}, periods=20, rolling={"horizon": 4})
    late = {"chance": 0.1, "periods": 1}
    plant["items"]["cap"] = {"holding_cost": holding, "initial_stock": 10, "supplier": {"lead_time": 1, "late": late}}
    periods = lotloop.run(plant, {"planner.objective": "expected"}).periods
    usual = periods.groupby("item").stock.median()
    assert (usual["cap"] >= 5, usual["bottle"] >= 5 - 1e-6) == (is_buffered, not is_buffered)
