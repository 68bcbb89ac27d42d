"""Life goes on after the horizon. Each case's file works out its right value."""

from pathlib import Path

import pytest

import lotloop
from lotloop.review import review
from lotloop_planner.model.curve import Curve
from lotloop_simulator.rolling.posing import replanning_problem
from lotloop_simulator.rolling.state import State
from tests.tools import one_line

CASES = Path(__file__).parents[1] / "cases"
ENGINES = pytest.mark.parametrize("engine", ["search", "mip", "windows"])
ENDS = pytest.mark.parametrize("end", ["open", "closed"])


def run(name, settings):
    summary = lotloop.run(CASES / f"{name}.yaml", settings).summary
    assert not summary["fallbacks"]
    return summary["cost"]["total"], summary["service"]["fill_rate"]


@ENGINES
@ENDS
def test_an_item_with_a_unit_cost_is_made(engine, end):
    settings = {"planner.engine": engine, "rolling.horizon_end": end, "periods": 6}
    assert run("never-makes", settings) == pytest.approx((600 + 6 * 100 * 50, 1))


@ENDS
@pytest.mark.parametrize(
    "settings",
    [
        {"items.a.buy_cost": 50, "machines.m.makes.a.unit_cost": 60},
        {"items.part": {"buy_cost": 25, "holding_cost": 1}, "items.a.components": {"part": 2}},
        {"planner.model": "dlsp", "period_hours": 10},
        {"rolling.frozen": 2, "rolling.freeze": "sequence"},
    ],
)
def test_so_is_one_that_is_bought_or_has_dear_parts(end, settings):
    settings = {"rolling.horizon_end": end, "periods": 6, "machines.m.makes.a.setup_cost": 0} | settings
    if "items.part" in settings:
        settings["machines.m.makes.a.unit_cost"] = 0
    assert run("never-makes", settings) == pytest.approx((6 * 100 * 50, 1))


@pytest.mark.parametrize("engine", ["search", "mip", "mrp"])
def test_production_goes_on_behind_a_frozen_zone_and_a_lead_time(engine):
    # One setup, and the opening stock held for a period
    assert run("frozen-and-lead-time", {"planner.engine": engine, "periods": 10}) == pytest.approx((10 + 100, 1))


@pytest.mark.parametrize("more", [{}, {"rolling.freeze": "sequence"}, {"items.a.target_stock": 0}])
def test_and_behind_a_chain_of_lead_times(more):
    chain = {
        "items.part": {"holding_cost": 0.5, "lead_time": 2, "initial_stock": 200},
        "items.a.components": {"part": 1},
        "machines.n": {"makes": {"part": {"rate": 100}}},
    }
    assert run("frozen-and-lead-time", chain | more) == pytest.approx((10 + 100 + 50, 1))


def test_a_plan_shows_only_its_horizon_and_fills_it():
    plans = lotloop.run(CASES / "frozen-and-lead-time.yaml", {"periods": 1}).plans
    assert plans[plans.quantity > 0].period.tolist() == [1, 2, 3, 4]


@pytest.mark.slow
@pytest.mark.parametrize("horizon", [*range(2, 9), 10, 13, 16, 20])
def test_any_horizon_finds_the_best_cycle(horizon):
    cost, _ = run("short-horizon", {"rolling.horizon": horizon})
    assert cost <= 1.02 * 114_000


def test_a_closed_horizon_makes_only_what_it_sees():
    cost, _ = run("short-horizon", {"rolling.horizon": 3, "rolling.horizon_end": "closed", "periods": 30})
    assert cost == pytest.approx(10 * (5000 + 200 + 100))


def test_nothing_is_made_for_periods_after_the_known_figures():
    cost, _ = run("short-horizon", {"rolling.horizon": 2, "items.a.demand": [100] * 4, "periods": 4})
    assert cost == pytest.approx(5000 + 300 + 200 + 100)


def test_stock_is_worth_the_cycle_that_it_saves():
    scenario = lotloop.load(CASES / "short-horizon.yaml")
    closing = replanning_problem(scenario, State.opening(scenario), range(1, 4)).stock_points["a"].terminal_value
    # A cycle costs 950 a period. Stock for k periods saves that k times, and is held for 100 k (k - 1) / 2.
    for periods in (-1, 1, 4, 10):
        held = 50 * periods * (periods - 1) * (periods > 0)
        assert closing.of(0) - closing.of(100 * periods) == pytest.approx(950 * periods - held, rel=1e-5)


def test_a_terminal_value_is_nothing_at_best():
    closing = Curve((0.0, 10.0, 30.0), (-5.0, -2.0, 1.0, 3.0))
    assert [closing.of(stock) for stock in (-2, 0, 10, 30, 31)] == [30, 20, 0, 20, 23]


@pytest.mark.parametrize("engine", ["search", "mip"])
def test_among_equally_cheap_plans_the_last_is_kept(engine):
    summary = lotloop.run(CASES / "ties.yaml", {"planner.engine": engine}).summary
    assert (summary["cost"]["total"], summary["nervousness"]["quantity"]) == (0, 0)


@pytest.mark.parametrize(
    ("name", "settings", "warning"),
    [
        ("frozen-and-lead-time", {"rolling.horizon_end": "closed"}, "Set rolling.horizon to 5 or more"),
        ("short-horizon", {"rolling.horizon_end": "closed", "rolling.horizon": 9}, "outlast the horizon"),
        ("never-makes", {"items.a.backlog_cost": None, "items.a.lost_sale_cost": 49}, "than to lose the sale"),
    ],
)
def test_check_warns_of_what_would_starve_an_item(name, settings, warning):
    before, after = (review(lotloop.load(CASES / f"{name}.yaml", each))["warnings"] for each in ({}, settings))
    assert warning in " ".join(after) and warning not in " ".join(before)


def test_a_first_season_is_repeated_as_far_as_it_has_been_seen():
    plans = lotloop.run(CASES / "first-season.yaml").plans
    assert plans[plans.made_in == 4].set_index("period").quantity.to_dict() == pytest.approx({4: 40, 5: 10, 6: 20})


@pytest.mark.parametrize(
    ("settings", "planned"),
    [
        ({}, 6),
        ({"planner.objective": "forecast"}, 10),
        ({"items.A.demand": 5}, 10),
        ({"machines.line.capacity": [10, 10, 0]}, 10),
        ({"rolling.look_ahead": 2}, 8),
    ],
)
def test_uncertain_demand_on_even_hours_needs_no_cycle_of_look_ahead(settings, planned):
    """With 5 a period, a setup of 40 and holding at 1, a lot lasts 4 periods."""
    item = {"demand": {"distribution": "poisson", "mean": 5}, "backlog_cost": 9}
    plant = one_line({"A": item, "B": item}, {"rate": 9, "setup_cost": 40}, periods=30)
    scenario = lotloop.load(plant, {"planner.objective": "expected", "items.B.demand": 5} | settings)
    assert replanning_problem(scenario, State.opening(scenario), range(1, 7)).periods == planned


def test_check_counts_todays_orders_as_demand():
    orders = [{"item": "A", "quantity": 5, "period": 2}]
    plant = one_line({"A": {}, "B": {}}, periods=4, today={"orders": orders})
    (warning,) = (words for words in review(lotloop.load(plant))["warnings"] if "no demand" in words)
    assert warning.startswith("B has")
