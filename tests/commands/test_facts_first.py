"""What `today` says outranks what the last plan froze, and what it leaves out is not taken from the run's start."""

import json

import pandas as pd
import pytest
from pytest import approx

import lotloop
from tests.tools import case, one_line

BLUE = {"item": "blue", "date": "2027-03-12", "quantity": 300}
STOP = {"name": "pm", "hours": 48, "earliest": "2027-03-09", "latest": "2027-03-10"}


def second_monday(name, folder, settings, first=None):
    source = case(f"defaults/{name}")
    lotloop.plan(source, first, next=True).save(folder)
    return lotloop.plan(source, (first or {}) | settings, next=True, previous=folder)


def lots(plan, period=1):
    """Return what the period makes, in order."""
    runs = plan.operations.query("kind == 'run' and period == @period")
    return [(item, approx(quantity)) for item, quantity in runs.groupby("item", sort=False).quantity.sum().items()]


@pytest.mark.parametrize("freeze", ["all", "sequence", "orders"])
@pytest.mark.parametrize(
    "known", [[], [STOP | {"earliest": "2027-03-23", "latest": "2027-03-24"}]], ids=["new", "moved"]
)
def test_a_stop_that_is_entered_after_freezing_keeps_its_days(tmp_path, freeze, known):
    first = {"rolling.freeze": freeze, "machines.line.outages": known}
    today = {"today.date": "2027-03-08", "today.orders": [BLUE], "machines.line.outages": [STOP]}
    plan = second_monday("outage-in-frozen-zone", tmp_path, today, first)
    stop = plan.operations.query("kind == 'outage'")
    assert (stop.starts_at.min(), stop.ends_at.max()) == ("2027-03-09T08:00", "2027-03-10T16:00")
    assert (lots(plan), lots(plan, 2)) == ([("blue", 220)], [("blue", 80)])
    assert any("220 of its 300 blue" in notice and "stops for pm" in notice for notice in plan.notices)


def caps(stock, **more):
    return {"today": {"date": "2027-01-11", "stock": [{"item": "cap", "quantity": stock}]} | more}


def test_an_order_that_was_never_placed_is_placed_today_and_heads_the_changes(tmp_path):
    plan = second_monday("missing-purchase", tmp_path, caps(1000))
    assert plan.summary["cost"]["backlog"] == approx(5000)
    first = plan.summary["changes"][0]
    assert (first["item"], first["date"], first["quantity"], first["was_quantity"]) == ("cap", "2027-01-25", 2000, 1000)


def test_one_that_has_come_early_is_not_placed_again(tmp_path):
    plan = second_monday("missing-purchase", tmp_path, caps(2000))
    assert (plan.summary["cost"]["backlog"], plan.summary["changes"]) == (0, [])


def test_parts_that_the_count_shows_to_be_gone_are_ordered_within_the_frozen_zone(tmp_path):
    receipts = [{"item": "cap", "date": "2027-01-18", "quantity": 1000}]
    plan = second_monday("missing-purchase", tmp_path, caps(700, receipts=receipts))
    assert plan.purchases.quantity[0] == approx(1300)
    assert plan.stocks.query("item == 'bottle'").backlog.tolist()[:4] == approx([300, 300, 0, 0])


def red_under_way(made):
    owed = {"item": "red", "date": "2027-03-05", "quantity": 200 - made}
    today = {"date": "2027-03-08", "orders": [owed, BLUE], "machines": {"line": {"setup": "red", "run_quantity": made}}}
    return {"today": today}


@pytest.mark.parametrize("firm", [[], [{"machine": "line", "item": "red", "date": "2027-03-08", "quantity": 50}]])
def test_the_rest_of_a_late_lot_comes_first(tmp_path, firm):
    plan = second_monday("unfinished-frozen-lot", tmp_path, red_under_way(150) | {"today.firm": firm})
    assert lots(plan) == [("red", 50), ("blue", 300)]
    assert plan.stocks.backlog.sum() == 0


def test_so_do_the_lots_that_should_have_followed_it(tmp_path):
    items = {name: {"demand": [3, 0, 0], "backlog_cost": 9} for name in "ab"}
    plant = one_line(items, {"setup_cost": 1}, {"initial_setup": "a"}, rolling={"horizon": 3, "frozen": 2})
    lotloop.plan(plant, next=True).save(tmp_path)
    stock = [{"item": "a", "quantity": -1}, {"item": "b", "quantity": -3}]
    today = {"period": 2, "stock": stock, "machines": {"line": {"setup": "a", "run_quantity": 2}}}
    assert lots(lotloop.plan(plant, {"today": today}, next=True, previous=tmp_path)) == [("a", 1), ("b", 3)]


def test_what_a_lot_has_made_ahead_of_time_is_not_made_twice(tmp_path):
    plant = one_line({"a": {"demand": [6, 6, 0], "backlog_cost": 9}}, rolling={"horizon": 3, "frozen": 2})
    lotloop.plan(plant, next=True).save(tmp_path)
    today = {"period": 2, "stock": [{"item": "a", "quantity": 2}], "machines": {"line": {"run_quantity": 8}}}
    assert lots(lotloop.plan(plant, {"today": today}, next=True, previous=tmp_path)) == [("a", 4)]


def test_the_lot_with_which_the_run_began_is_not_under_way_in_may():
    assert lotloop.plan(case("defaults/lot-from-january"), next=True).summary["cost"]["total"] == approx(1900)


@pytest.mark.parametrize("source", [case("defaults/lot-from-january"), "make-and-pack"])
def test_a_later_today_needs_its_stock(source):
    with pytest.raises(lotloop.InputError, match=r"today.stock is missing.*week of 2027-05-03"):
        lotloop.plan(source, {"today.date": "2027-05-03", "today.stock": None}, next=True)


def test_a_plan_that_follows_another_needs_a_date(tmp_path):
    with pytest.raises(lotloop.InputError, match=r"today.date is missing"):
        second_monday("missing-purchase", tmp_path, {})


def with_history(weeks):
    days = pd.date_range("2027-01-04", periods=weeks, freq="7D")
    sales = pd.DataFrame({"date": days, "item": "a", "quantity": 100})
    history = {"file": sales, "period": "week", "warm_up": 4, "end": days[-1].date() + pd.Timedelta(days=6)}
    item = {"backlog_cost": 9, "initial_stock": 120, "buy_cost": 1}
    return {"period_hours": 168, "history": history, "items": {"a": item}, "rolling": {"horizon": 3}}


def test_on_a_history_the_opening_stock_serves_for_one_monday_only(tmp_path):
    first = lotloop.plan(with_history(8), next=True)
    assert any("initial_stock is taken to be what it has today" in notice for notice in first.notices)
    first.save(tmp_path)
    with pytest.raises(lotloop.InputError, match=r"today.stock is missing"):
        lotloop.plan(with_history(9), next=True, previous=tmp_path)


def test_how_far_an_item_is_behind_its_fill_rate_is_carried_from_monday_to_monday(tmp_path):
    """Each week 120 can be supplied. 150 are asked for and 30 come late, of which 5% of 150 may."""
    item = {"demand": {"distribution": "normal", "mean": 100, "sd": 30}, "fill_rate": 0.95, "initial_stock": 120}
    item |= {"holding_cost": 1, "supplier": {"lead_time": 3}}
    plant = {"periods": 9, "period_hours": 40, "items": {"a": item}, "planner": {"objective": "expected"}}
    lotloop.plan(plant, next=True).save(tmp_path / "1")
    owed = {2: 30, 3: 80}  # in the second week nothing comes, and all 50 that are asked for are late
    for period, backlog in owed.items():
        today = {"today": {"period": period, "stock": [{"item": "a", "quantity": -backlog}]}}
        lotloop.plan(plant, today, next=True, previous=tmp_path / str(period - 1)).save(tmp_path / str(period))
    units, demand, _ = json.loads((tmp_path / "3" / "carry-over.json").read_text())["arrears"]["a"]
    assert (units, demand) == approx((30 - 0.05 * 150 + 50 - 0.05 * 50, 200))


def test_a_file_that_is_saved_under_a_new_name_is_still_the_same_plant(tmp_path):
    plan = second_monday("unfinished-frozen-lot", tmp_path, red_under_way(150) | {"name": "second Monday"})
    assert lots(plan) == [("red", 50), ("blue", 300)]


def test_the_rest_of_a_late_lot_comes_first_after_another_systems_plan_too():
    rows = [("2027-03-01", "line", "red", 200), ("2027-03-08", "line", "blue", 300)]
    previous = pd.DataFrame(rows, columns=["date", "machine", "item", "quantity"])
    plan = lotloop.plan(case("defaults/unfinished-frozen-lot"), red_under_way(150), next=True, previous=previous)
    assert lots(plan) == [("red", 50), ("blue", 300)]


@pytest.mark.parametrize("stock", [{"a": 1, "b": 3}, {"a": -3, "b": -3}], ids=["ahead", "behind"])
def test_the_stock_tells_whether_the_lot_under_way_is_last_weeks_or_this_weeks(tmp_path, stock):
    """The plan is a 4, b 3, and then b 3, a 4. The line is found on a, with 1 made."""
    items = {"a": {"demand": [4, 4, 0], "backlog_cost": 9}, "b": {"demand": [3, 3, 0], "backlog_cost": 9}}
    items = {name: item | {"holding_cost": 5} for name, item in items.items()}
    plant = one_line(items, {"setup_cost": 1}, {"initial_setup": "a"}, rolling={"horizon": 3, "frozen": 2})
    first = lotloop.plan(plant, next=True)
    assert (lots(first), lots(first, 2)) == ([("a", 4), ("b", 3)], [("b", 3), ("a", 4)])
    first.save(tmp_path)
    rows = [{"item": item, "quantity": quantity} for item, quantity in stock.items()]
    today = {"period": 2, "stock": rows, "machines": {"line": {"setup": "a", "run_quantity": 1}}}
    plan = lotloop.plan(plant, {"today": today}, next=True, previous=tmp_path)
    is_ahead = stock["a"] > 0
    made = plan.stocks.groupby("item").produced.sum().to_dict()
    assert made == approx({"a": 3, "b": 0} if is_ahead else {"a": 7, "b": 6})
    assert any("ahead of the last plan" in notice for notice in plan.notices) == is_ahead
    assert not is_ahead or not any("cannot stand" in notice for notice in plan.notices)
