"""Suppliers, calendars, overtime, shelf life and whole units, against cases worked by hand."""

from dataclasses import replace
from datetime import date

import pytest
from pytest import approx

import lotloop
from benchmarks.best_perishable import BestOrders
from lotloop_planner.model.machine import Lot
from lotloop_planner.pipeline import solve
from tests.executed import assert_the_books_balance
from tests.random_plants import real_plant
from tests.tools import case, one_line, problem_of

ENGINES = pytest.mark.parametrize("engine", ["mip", "search", "mrp"])
BY_HAND = {"holidays": 208, "open-orders": 120, "overtime": 105, "shelf-life": 206, "supplier": 177.5}


def bought(periods, supplier, **item):
    part = {"demand": 10, "holding_cost": 1, "backlog_cost": 9, "supplier": {"price": 2} | supplier} | item
    return {"periods": periods, "period_hours": 8, "items": {"part": part}}


def made(result):
    return result.operations.query("kind == 'run'").groupby("period")["quantity"].sum().to_dict()


@pytest.mark.parametrize("engine", ["mip", "search"])
@pytest.mark.parametrize("name", BY_HAND)
def test_each_rule_costs_what_was_worked_by_hand(name, engine):
    for command in (lotloop.plan, lotloop.run):
        assert command(case(name), {"planner.engine": engine}).summary["cost"]["total"] == approx(BY_HAND[name])


def test_an_order_is_paid_for_when_it_is_placed_and_listed_where_it_arrives():
    order = {"item": "part", "period": 3, "quantity": 60, "ordered_in": 1}
    assert lotloop.plan(case("supplier")).summary["purchases"] == [order]
    run = lotloop.run(case("supplier"))
    assert run.costs["purchase"].tolist() == [150, 0, 0, 0, 0] and run.purchases.to_dict("records") == [order]
    assert run.periods["on_order"].tolist() == [60, 60, 0, 0, 0]


@ENGINES
def test_an_order_that_is_placed_stands_when_the_demand_for_it_goes(engine):
    plant = bought(4, {"lead_time": 3}, demand=[0] * 4, forecast=[0, 0, 0, 7], initial_stock=0)
    plant["items"]["part"] |= {"receipts": [{"period": 3, "quantity": 1}]}
    periods = lotloop.run(plant, {"planner.engine": engine}).periods
    assert periods["purchased"].tolist() == approx([0, 0, 0, 6]) and periods["stock"].iloc[-1] == approx(7)


@pytest.mark.parametrize("freeze", ["all", "sequence", "orders"])
def test_the_frozen_zone_holds_the_orders_that_are_to_be_placed_in_it(freeze):
    """The 30 that come as a surprise in period 1 are ordered in period 2 only if that is not frozen."""
    plant = bought(5, {"lead_time": 1}, demand=[40, 10, 10, 10, 10], forecast=[10] * 5, initial_stock=10)
    run = lotloop.run(plant, {"rolling": {"horizon": 3, "frozen": 1, "freeze": freeze}})
    assert run.purchases["quantity"].tolist() == approx([10, 10, 40, 10] if freeze == "all" else [10, 40, 10, 10])


def test_the_planner_learns_of_a_late_order_only_once_it_is_overdue():
    plant = bought(300, {"lead_time": 1, "late": {"chance": 0.25, "periods": 2}}, initial_stock=10)
    run = lotloop.run(plant, {"planner.engine": "mrp", "rolling.horizon": 3})
    orders = run.purchases
    waits = orders["period"] - orders["ordered_in"]
    assert set(waits) == {1, 3} and (waits == 3).mean() == approx(0.25, abs=0.075)
    first = orders[waits == 3].iloc[0]["ordered_in"]
    assert orders[orders["ordered_in"] <= first + 1]["quantity"].tolist() == approx([10] * (first + 1))


def test_expected_cost_keeps_stock_against_a_supplier_who_is_often_late():
    plant = bought(60, {"lead_time": 1, "late": {"chance": 0.3}}, initial_stock=20) | {"rolling": {"horizon": 3}}
    usual, wary = (lotloop.run(plant, {"planner.objective": aim}).summary for aim in ("forecast", "expected"))
    assert usual["service"]["fill_rate"] < 0.9 and wary["service"]["fill_rate"] == approx(1)
    assert wary["cost"]["total"] < usual["cost"]["total"]


def test_firm_orders_lift_demand_and_forecast_but_are_not_added_to_them():
    orders = [{"period": 1, "quantity": 2}, {"date": "2026-01-14", "quantity": 4}, {"period": 2, "quantity": 3}]
    plant = one_line({"A": {"demand": [5, 5, 5], "forecast": [1, 1, 1], "orders": orders, "backlog_cost": 9}})
    plant |= {"start": "2026-01-05", "period": "week"}
    assert lotloop.run(plant).periods["demand"].tolist() == [5, 7, 5]
    assert made(lotloop.plan(plant)) == approx({1: 2, 2: 7, 3: 1})


@pytest.mark.parametrize(
    "calendar, own, hours",
    [
        ({"period": "month", "closed": ["2026-02-02", "2026-02-07"]}, {}, [(9.5, 3.8), (10, 4)]),  # 20 working days
        ({"period": "week", "working_days": "mon-sat"}, {"closed": ["2026-02-07"]}, [(10 * 5 / 6, 4 * 5 / 6), (10, 4)]),
        ({"period": "week", "closed": ["2026-02-07"]}, {"working_days": ["sat", "sun"]}, [(5, 2), (10, 4)]),
        ({"period": "day", "working_days": "mon-fri"}, {}, [(0, 4), (10, 4)]),  # a Sunday
        ({"period": "day", "closed": "2026-02-02"}, {}, [(10, 4), (0, 0)]),
    ],
)
def test_hours_shrink_by_the_share_of_working_days_that_are_closed(calendar, own, hours):
    machine = {"capacity": 10, "overtime": {"hours": 4}} | own
    plant = lotloop.load(
        one_line({"A": {"demand": [1, 1]}}, None, machine, period_hours=24, start="2026-02-01", **calendar)
    )
    assert [(plant.capacity("line", t), plant.overtime("line", t)) for t in (1, 2)] == [approx(pair) for pair in hours]


def test_every_table_with_periods_has_their_dates(tmp_path):
    run = lotloop.run(case("holidays"))
    run.save(tmp_path)
    assert [day.date() for day in run.periods["date"]] == [date(2026, 12, 21), date(2026, 12, 28), date(2027, 1, 4)]
    for path in tmp_path.glob("*.csv"):
        titles = path.read_text().splitlines()[0].split(",")
        assert ("date" in titles) == ("period" in titles)
    assert lotloop.plan(case("holidays")).summary["operations"][-1]["date"] == "2027-01-04"


@ENGINES
@pytest.mark.parametrize("model", ["glsp", "clsp", "dlsp"])
@pytest.mark.parametrize("price, hours", [(2, 3), (20, 0)])
def test_overtime_is_worked_where_it_costs_less_than_the_sales_it_saves(engine, model, price, hours):
    machine = {"capacity": 6, "overtime": {"hours": 4, "cost": price}}
    plant = one_line({"A": {"demand": [9], "lost_sale_cost": 5}}, None, machine)
    cost = lotloop.run(plant, {"planner.engine": engine, "planner.model": model}).summary["cost"]
    assert (cost["overtime"], cost["lost_sales"]) == approx((price * hours, 5 * (3 - hours)))


@ENGINES
@pytest.mark.parametrize("idle", ["lose_setup", "forbidden"])
def test_overtime_that_is_not_worked_is_no_stop(engine, idle):
    if engine == "mrp" and idle == "forbidden":
        idle = "keep_setup"
    machine = {"capacity": 6, "overtime": {"hours": 4, "cost": 1}, "idle": idle}
    plant = one_line({"A": {"demand": [6, 6, 6]}}, {"setup_cost": 50}, machine, planner={"engine": engine})
    assert lotloop.run(plant).summary["cost"]["total"] == approx(50)


@ENGINES
def test_the_oldest_goods_go_first_and_what_is_left_is_thrown_away_uncounted(engine):
    """Of the 10 at the start, 3 are sold and 7 expire after period 2. The 5 that came in period 2 last through 3."""
    item = {"demand": [1, 2, 4], "initial_stock": 10, "receipts": [{"period": 2, "quantity": 5}]}
    run = lotloop.run(one_line({"A": item | {"shelf_life": 2, "waste_cost": 3}}, planner={"engine": engine}))
    assert run.periods["wasted"].tolist() == approx([0, 7, 1]) and run.periods["stock"].tolist() == approx([9, 5, 0])
    assert (run.summary["cost"]["waste"], run.summary["cost"]["total"]) == approx((24, 38))


@ENGINES
def test_a_component_that_expires_is_bought_for_each_lot(engine):
    plant = one_line({"A": {"demand": [4, 0, 0, 4], "holding_cost": 9, "components": {"milk": 1}}})
    plant["items"]["milk"] = {"shelf_life": 3, "supplier": {"price": 1, "order_cost": 10}}
    assert lotloop.run(plant, {"planner.engine": engine}).summary["cost"]["total"] == approx(28)


@pytest.mark.parametrize("engine", ["mip", "search"])
def test_output_that_waits_for_its_lot_ages_all_the_same(engine):
    """A lot of 30 takes three periods, and its first 10 have expired when it is released."""
    item = {"demand": [0, 0, 30], "availability": "lot", "shelf_life": 2, "lost_sale_cost": 50, "holding_cost": 0}
    run = lotloop.run(one_line({"A": item}, {"min_lot": 30}, planner={"engine": engine, "effort": 20}))
    assert run.periods["wasted"].tolist() == approx([0, 10, 0]) and run.periods["lost"].sum() == approx(10)


@ENGINES
@pytest.mark.parametrize(
    "safety, stocks",
    [({"safety_stock": [3, 0, 2, 0]}, [3, 1, 2, 0]), ({"safety_periods": 1.5}, [4, 5, 2, 0])],
)
def test_safety_stock_follows_a_series_or_the_forecast(engine, safety, stocks):
    plant = one_line({"A": {"demand": [1, 2, 4, 2], "safety_cost": 9} | safety}, planner={"engine": engine})
    assert lotloop.plan(plant).stocks["stock"].tolist() == approx(stocks)


@ENGINES
def test_lots_and_purchases_are_whole_even_at_the_horizons_end(engine):
    plant = one_line({"A": {"demand": [2.5, 1.2], "whole_units": True}}, planner={"engine": engine})
    plant["items"]["B"] = {"demand": [0.5, 0.7], "whole_units": True, "buy_cost": 1, "holding_cost": 1}
    plan = lotloop.plan(plant)
    assert sum(made(plan).values()) == approx(4) and plan.purchases["quantity"].tolist() == [1, 1]


@pytest.mark.parametrize(
    "plant, cause, words",
    [
        (bought(2, {"lead_time": 2}), "lead_time", "takes 2 periods"),
        (one_line({"A": {"demand": [0, 0, 25], "shelf_life": 2, "backlog_cost": 9}}), "shelf_life", "20 hours"),
        (
            one_line(
                {"A": {"demand": [9], "backlog_cost": 1}}, None, {"capacity": 6, "overtime": {"hours": 4, "cost": 2}}
            ),
            "cost",
            "overtime",
        ),
    ],
)
def test_a_shortage_names_the_rule_behind_it(plant, cause, words):
    (found,) = lotloop.plan(plant).summary["shortages"]
    assert found["cause"] == cause and words in found["detail"]


@pytest.mark.slow
@pytest.mark.parametrize("life, published", [(2, 2.785), (3, 2.602)])
def test_expected_cost_orders_perishables_nearly_as_well_as_can_be(life, published):
    settings = {"planner.objective": "expected", "items.a.shelf_life": life, "periods": 200}
    best = BestOrders(scenario := lotloop.load(case("perishable"), settings))
    assert best.cost == approx(published, abs=2e-3)
    assert best.costs_of(lotloop.run(scenario)).mean() < 1.02 * published


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(24))
def test_goods_and_money_balance_on_random_plants(seed):
    settings = {"planner.effort": 0.2, "planner.objective": "expected" if seed % 4 == 0 else "forecast"}
    run = lotloop.run(real_plant(seed, rolling=True, disturbed=seed % 3 == 0), settings)
    assert_the_books_balance(run.scenario, run._record)


@pytest.mark.parametrize(("free_from", "status"), [(9.4, "feasible"), (9.6, "not_found")])
def test_a_lot_that_cannot_be_made_whole_in_its_period_is_not_put_to_the_exact_model(free_from, status):
    """It lacks half a unit, which takes half an hour. The exact model would answer "infeasible", and slowly."""
    item = {"demand": [0, 3], "whole_units": True, "backlog_cost": 5}
    problem = problem_of(one_line({"A": item}, planner={"model": "clsp"}))
    line = replace(problem.machines["line"], setup="A", lot=Lot(1, "under_way", 2.5, 2.5), free_from=free_from)
    assert solve(replace(problem, machines={"line": line})).status == status
