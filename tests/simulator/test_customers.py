"""Customers with a weight, and customers who take only goods with enough life left."""

import random
from datetime import date, timedelta

import pytest
import yaml
from pytest import approx

import lotloop
from lotloop_planner.model.orders import Order, fill_orders
from tests.executed import assert_stock_balances, assert_the_books_balance
from tests.network_laws import assert_goods_are_conserved
from tests.random_networks import network
from tests.random_plants import rolling_plant, with_a_clock, with_orders_and_routings
from tests.tools import case, one_line

CUSTOMERS = {"grocer": {"weight": 3, "min_life": 1}, "kiosk": {"weight": 0.5}, "chain": {"min_life": 1}}


def test_the_heavier_customer_is_served_first_in_the_plan_and_in_the_plant():
    plan, result = lotloop.plan(case("orders/customers")), lotloop.run(case("orders/customers"))
    assert plan.summary["cost"]["total"] == result.summary["cost"]["total"] == approx(80)
    assert dict(zip(plan.orders.id, plan.orders.short)) == approx({"A": 40, "B": 0})
    assert result.summary["service"]["by_customer"] == approx({"grocer": 1, "kiosk": 1 / 3})


def test_a_weight_decides_which_item_gets_the_hours():
    """There are hours for one. Losing a costs 60 with its weight, and losing b 50."""
    items = {
        "a": {"lost_sale_cost": 2, "orders": [{"period": 1, "quantity": 10, "customer": "grocer"}]},
        "b": {"lost_sale_cost": 5, "orders": [{"period": 1, "quantity": 10}]},
    }
    assert lotloop.plan(one_line(items, periods=1, customers=CUSTOMERS)).summary["cost"]["total"] == approx(50)


@pytest.mark.parametrize(
    ("heavy_due", "heavy", "left_at", "unit_hours"),
    [
        (8, 4, 4, 0),
        (6, 5, 9, 3 * 3.5),  # one can go at once, and the others are made from hour 6 to hour 9
        (2, 5, 9, 4 * 3),  # all are made from hour 5 to hour 9
    ],
)
def test_a_lighter_order_waits_only_for_what_a_heavier_one_will_need(heavy_due, heavy, left_at, unit_hours):
    """Ten are made in ten hours, and the light order wants four at hour 4."""
    orders = [Order(1, 4, 4), Order(1, heavy_due, heavy, weight=2)]
    light, _ = fill_orders(orders, [(0, 0), (10, 10)], 10, loses_sales=False, ages=[])
    assert (light.left_at, light.late) == approx((left_at, unit_hours / 10))


def test_old_stock_goes_to_whoever_takes_it_and_a_new_lot_to_the_strict_customer():
    plan = lotloop.plan(case("orders/least-life"), next=True)
    assert plan.summary["cost"]["total"] == approx(47) and plan.orders.late_hours.tolist() == [0, 0]
    sources = dict(zip(plan.pegging.order, zip(plan.pegging.source, plan.pegging.quantity)))
    assert [sources[f"#{place}"] for place in (1, 2)] == [("lot", approx(50)), ("stock", approx(30))]


def test_the_plant_turns_a_strict_customer_away_though_it_has_old_stock():
    settings = {"machines.filler.makes.yoghurt.setup_cost": 1000, "periods": 2}
    result = lotloop.run(case("orders/least-life"), settings, from_today=True)
    assert result.periods.lost.tolist() == approx([50, 0]) and result.periods.wasted.tolist() == approx([0, 70])
    assert result.summary["service"]["by_customer"] == {"canteen": 1, "grocer": 0}


def test_old_goods_that_were_passed_over_still_expire_on_their_day():
    """The grocer takes the new lot. So the 100 old ones expire on Tuesday, and Thursday's order needs 60 more."""
    grocer = {"item": "yoghurt", "customer": "grocer", "date": "2027-03-01", "quantity": 50}
    settings = {"today.orders": [grocer, {"item": "yoghurt", "date": "2027-03-04", "quantity": 60}]}
    plan = lotloop.plan(case("orders/least-life"), settings | {"periods": 4, "rolling.horizon": 4}, next=True)
    assert (plan.stocks.produced.sum(), plan.stocks.wasted.sum(), plan.stocks.lost.sum()) == approx((110, 100, 0))


def test_a_promise_to_a_strict_customer_cannot_use_old_stock():
    asked = case("orders/least-life"), "yoghurt", 20, {"today.orders": []}
    assert lotloop.promise(*asked).summary["changes"] == []
    assert [row["quantity"] for row in lotloop.promise(*asked, customer="grocer").summary["changes"]] == approx([20])


@pytest.fixture
def history(tmp_path):
    """Each week the grocer asks for 6 and the kiosk for 8, and the line can make 10."""
    weeks = [date(2027, 3, 1) + timedelta(weeks=number) for number in range(6)]
    lines = [f"{day},a,{customer},{quantity}" for day in weeks for customer, quantity in (("grocer", 6), ("kiosk", 8))]
    (tmp_path / "lines.csv").write_text("\n".join(["date,item,customer,quantity", *lines]))
    source = {"file": tmp_path / "lines.csv", "period": "week", "warm_up": 2, "end": "2027-04-11"}
    return one_line({"a": {"lost_sale_cost": 2}}, periods=4, history=source)


def test_a_history_s_customers_have_their_terms(history, tmp_path):
    result = lotloop.run(history | {"customers": {"grocer": {"weight": 3}}})
    assert result.summary["service"]["by_customer"] == approx({"grocer": 1, "kiosk": 0.5})
    assert result.summary["cost"]["lost_sales"] == approx(4 * 4 * 2)
    result.save(tmp_path / "saved")
    assert lotloop.run(tmp_path / "saved").summary["service"] == result.summary["service"]


def test_without_terms_a_history_s_customers_fare_alike(history):
    service = lotloop.run(history, {"history.columns.customer": "customer"}).summary["service"]
    assert service["by_customer"] == approx({"grocer": 10 / 14, "kiosk": 10 / 14})


@pytest.mark.parametrize(
    ("customers", "message"),
    [({"grocer": {"min_life": 10}}, "even new yoghurt has only 9"), ({"Grocer": {"weight": 2}}, 'is spelt "grocer"')],
)
def test_terms_that_cannot_be_met_or_would_be_missed_are_refused(customers, message):
    with pytest.raises(lotloop.InputError, match=message):
        lotloop.load(yaml.safe_load(case("orders/least-life").read_text()) | {"customers": customers})


def test_a_customer_that_may_be_a_slip_gets_a_notice_and_no_promise():
    settings = {"today.orders": [{"item": "yoghurt", "customer": "grocr", "period": 1, "quantity": 1}]}
    assert any(
        'do not get the terms of "grocer"' in note for note in lotloop.load(case("orders/least-life"), settings).notices
    )
    with pytest.raises(lotloop.InputError, match='Did you mean "grocer"'):
        lotloop.promise(case("orders/least-life"), "yoghurt", 1, customer="grocr")


def test_the_screen_shows_a_run_that_has_customers(cli):
    assert "71.4%" in cli("run", case("orders/customers")).out


def with_customers(data, seed):
    """The same plant, in which much of the demand is in the orders of customers who have terms."""
    dice = random.Random(f"customers {seed}")
    for item in data["items"].values():
        if item.get("shelf_life"):
            item["shelf_life"] += 1
        for owner in (item, *item.get("sites", {}).values()):
            if owner.get("demand"):
                periods = dice.choices(range(1, data["periods"] + 1), k=6)
                more = [{"period": period, "quantity": dice.randint(1, 4)} for period in periods]
                owner["orders"] = [*owner.get("orders", ()), *more]
            for order in owner.get("orders", ()):
                order["customer"] = dice.choice([*CUSTOMERS, "other"])
    return data | {"customers": CUSTOMERS}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_the_books_hold_on_random_plants_with_customers(seed):
    timed = with_orders_and_routings(with_a_clock(rolling_plant(4 * seed, disturbed=True), seed), seed)
    data = (timed, rolling_plant(seed, disturbed=True), network(seed, rolling=True))[seed % 3]
    scenario = lotloop.load(with_customers(data, seed))
    result = lotloop.run(scenario)
    if seed % 3 == 2:
        assert_goods_are_conserved(data, result)
    else:
        assert_stock_balances(scenario, result._record)
        assert_the_books_balance(scenario, result._record)
