"""Target and safety stocks come after real demand and real money."""

import pytest
from pytest import approx

import lotloop
from lotloop_simulator.rolling.posing import replanning_problem
from lotloop_simulator.rolling.state import State
from tests.random_plants import rolling_plant
from tests.tools import case, one_line

OUT_OF_REACH = case("defaults/target-out-of-reach")
BOUGHT_DEARLY = case("defaults/safety-stock-bought-dearly")


@pytest.mark.parametrize(
    "policy",
    [
        {},
        {"planner.engine": "mrp"},
        {"rolling.frozen": 2},
        {"rolling.frozen": 2, "rolling.freeze": "sequence"},
        {"rolling.frozen": 2, "rolling.freeze": "orders"},
    ],
    ids=str,
)
def test_a_target_that_is_out_of_reach_makes_no_demand_late(policy):
    settings = {"items.slow.demand": 170, "periods": 10} | policy
    assert lotloop.run(OUT_OF_REACH, settings).summary["service"]["fill_rate"] == approx(1)


def test_spare_hours_go_towards_a_target_that_is_out_of_reach():
    plant = one_line({"a": {"demand": 8, "backlog_cost": 9, "target_stock": 100}}, periods=5, rolling={"horizon": 3})
    assert lotloop.run(plant).periods.stock.tolist() == approx([2, 4, 6, 8, 10])


def test_overtime_is_not_bought_for_a_target_that_it_cannot_reach_either():
    machine = {"capacity": 8, "overtime": {"hours": 2, "cost": 50}}
    item = {"demand": 7, "backlog_cost": 9, "target_stock": 100}
    plant = one_line({"a": item}, machine=machine, periods=5, rolling={"horizon": 3})
    assert lotloop.run(plant).summary["cost"]["overtime"] == 0


def rivals_for_one_line():
    """The line has 20 hours in two periods. Demand takes 14 of them, and the target would take 10."""
    items = {
        "sold": {"demand": [7, 7], "holding_cost": 2, "backlog_cost": 5},
        "kept": {"demand": 0, "target_stock": 10},
    }
    return one_line(items)


def test_in_the_next_plan_a_target_gets_only_the_hours_that_demand_leaves():
    plan = lotloop.plan(rivals_for_one_line(), next=True)
    assert plan.stocks.backlog.sum() == 0
    assert plan.stocks.query("item == 'kept'").stock.tolist() == approx([3, 6])
    assert plan.shortages[["item", "quantity", "cause"]].values.tolist() == [["kept", approx(4), "target"]]


def test_in_a_plain_plan_a_target_is_a_constraint():
    plan = lotloop.plan(rivals_for_one_line())
    assert plan.stocks.query("period == 2")[["stock", "backlog"]].values.tolist() == [[0, approx(4)], [approx(10), 0]]


def test_a_target_within_reach_is_met_even_at_the_cost_of_a_setup():
    plant = one_line({"a": {"demand": [0, 0], "backlog_cost": 1, "target_stock": 1}}, {"setup_cost": 500})
    assert lotloop.plan(plant, next=True).stocks.stock.tolist() == approx([0, 1])


@pytest.mark.parametrize("price", [30, 1.05])
def test_a_safety_stock_that_covers_no_risk_is_built_from_spare_hours_and_never_bought(price):
    run = lotloop.run(BOUGHT_DEARLY, {"items.a.supplier.price": price})
    assert run.purchases.empty
    assert run.periods.stock.tolist() == approx(list(range(10, 130, 10)))


def test_nor_is_it_made_in_overtime():
    overtime = {"items.a.supplier": None, "period_hours": 60, "machines.line.capacity": 40}
    overtime["machines.line.overtime"] = {"hours": 20, "cost": 5}
    assert lotloop.run(BOUGHT_DEARLY, overtime).summary["cost"]["overtime"] == 0


def test_nor_does_another_item_go_short_for_it():
    items = {"a": {"demand": 4, "backlog_cost": 90, "safety_stock": 30}, "b": {"demand": 5, "backlog_cost": 2}}
    run = lotloop.run(one_line(items, periods=6, rolling={"horizon": 4}))
    assert run.summary["service"]["fill_rate"] == approx(1)
    assert run.periods.query("item == 'a'").stock.tolist() == approx([1, 2, 3, 4, 5, 6])


def test_a_safety_stock_that_covers_a_real_risk_is_bought():
    """A unit of it is needed about one period in four, and then saves 50. Buying it costs 3 more, once."""
    demand = {"distribution": "normal", "mean": 100, "sd": 40}
    settings = {"items.a.demand": demand, "items.a.safety_stock": 60, "items.a.supplier.price": 4}
    assert lotloop.plan(BOUGHT_DEARLY, settings, next=True).stocks.stock[0] == approx(60)


def test_a_plan_s_headline_is_money_alone(cli):
    """The stock is 10, 20, ... 60, which costs 21 to hold, and is 1,590 unit-periods below 300."""
    arguments = ("plan", BOUGHT_DEARLY, "--set", "items.a.supplier=null", "--set", "items.a.safety_cost=2")
    said, data = " ".join(cli(*arguments).out.split()), cli(*arguments, "--json").json
    assert "The plan costs 681," in said and "penalty of 3,180" in said and "Total 681.00" in said
    assert (data["cost"]["safety"], data["net_cost"], data["avoidable_cost"]) == approx((3180, 621, 21))


def test_a_safety_stock_that_covers_no_risk_does_not_tip_another_item_into_being_late():
    """Being late with b is nearly as cheap as its setup, so any price for a's floor would outbid it for the parts."""
    parts = {"components": {"part": 1}, "holding_cost": 1, "backlog_cost": 2, "initial_stock": 40}
    items = {
        "a": parts | {"demand": [30, 30, 40, 30, 40, 30], "safety_stock": 200},
        "b": parts | {"demand": [50, 30, 40, 50, 30, 50]},
        "part": {"holding_cost": 0.05, "initial_stock": 250, "supplier": {"price": 1, "lead_time": 2}},
    }
    makes = {"a": {"rate": 3, "setup_hours": 2}, "b": {"rate": 3, "setup_hours": 2, "setup_cost": 50}}
    plant = {"periods": 6, "period_hours": 40, "items": items, "machines": {"line": {"makes": makes}}}
    plant["rolling"] = {"horizon": 4}
    kept, without = (lotloop.plan(plant, {"items.a.safety_stock": floor}, next=True).stocks for floor in (200, None))
    assert (kept.backlog <= without.backlog + 1e-6).all()
    assert kept.query("item == 'a'").stock.max() > 100


def test_no_plan_towards_a_target_counts_on_a_part_that_waiting_customers_would_take():
    """In this plant, P is both sold and a component, and its customers are kept waiting."""
    assert lotloop.run(rolling_plant(37, disturbed=True)).summary["rejected_plans"] == 0


def test_on_one_clock_another_items_shortage_does_not_lower_the_default_safety_cost():
    """Half of a's backlog cost is 10. Being late with b costs 1, which would hold it down to little more than that."""
    demand = {"distribution": "normal", "mean": 4, "sd": 0.1}
    items = {"a": {"demand": demand, "backlog_cost": 20, "safety_stock": 5}, "b": {"demand": 4, "backlog_cost": 1}}
    prices = []
    for tank in (None, 12):
        scenario = lotloop.load(one_line(items, periods=4), {"items.a.max_stock": tank, "timing": "exact"})
        problem = replanning_problem(scenario, State.opening(scenario), range(1, 5))
        prices.append(problem.stock_points["a"].safety_cost[0])
    assert prices[0] < 2 and prices[1] == 10
