"""A yes is kept, a no stands, and an order moves only what it must."""

import pytest
from pytest import approx

import lotloop
from benchmarks.promises import verdict
from benchmarks.weekly import job_shop_a_week_on
from tests.tools import ROOT, case, one_line

EXPORTS = ROOT / "examples" / "mondays"


def promise(name, *asked, by):
    return lotloop.promise(case(f"orders/{name}"), *asked, by=by).summary


@pytest.mark.parametrize(
    ("by", "possible"), [("2027-03-02", False), ("2027-03-05T11:59", False), ("2027-03-05T12:00", True), (1, True)]
)
def test_a_promise_is_for_its_day_or_its_time(by, possible):
    answer = promise("promise-by-tuesday", "gate", 36, by=by)
    assert (answer["possible"], answer["ready_at"]) == (possible, "2027-03-05T12:00")


def test_stock_that_nobody_wants_can_be_promised_in_the_middle_of_the_week():
    answer = promise("promise-midweek", "gate", 5, by="2027-03-05")
    assert (answer["possible"], answer["ready_at"], answer["changes"]) == (True, "2027-03-02T00:00", [])
    assert not promise("promise-midweek", "gate", 5, by="2027-03-01")["possible"]


def test_what_a_work_order_takes_cannot_be_promised():
    answer = promise("work-order", "cart", 100, by="2027-03-05")
    assert (answer["possible"], answer["ready_at"], answer["added_cost"]) == (False, "2027-03-26T16:00", approx(800))
    assert (
        answer["limit"] == "component" and "wheel" in answer["limit_detail"] and "3 periods" in answer["limit_detail"]
    )


def test_the_cost_is_for_the_date_that_is_asked():
    """The line is full but for 100 a week, until its last week is free. Week 3 needs 50 and then 150 held."""
    asked = case("weekly/promise"), "a", 250, {"items.a.demand": [300] * 5 + [0]}
    assert [lotloop.promise(*asked, by=period).summary["added_cost"] for period in (3, 6)] == approx([200, 0])


@pytest.mark.parametrize(("row", "late_hours"), [({}, 0), ({"backlog_cost": 1}, 10)])
def test_a_booked_promise_is_kept_at_any_cost_unless_it_has_a_price(row, late_hours):
    plant = one_line({"a": {"demand": [0, 0], "backlog_cost": 1}}, machine={"capacity": [0, 10]})
    plant["machines"]["line"]["overtime"] = {"hours": [10, 0], "cost": 100}
    order = {"item": "a", "period": 1, "quantity": 5, "extra": True} | row
    assert lotloop.plan(plant, {"today.orders": [order]}, next=True).orders.late_hours.tolist() == [late_hours]


@pytest.fixture(scope="module")
def second_monday(tmp_path_factory):
    folder = tmp_path_factory.mktemp("monday-1")
    today = {"today.date": "2027-01-11", "today.stock": str(EXPORTS / "stock-1.csv")}
    lotloop.plan("make-and-pack", today, next=True).save(folder)
    today = {"today.date": "2027-01-18", "today.stock": str(EXPORTS / "stock-2.csv")}
    return lambda *asked, by=None: lotloop.promise("make-and-pack", *asked, today, by=by, previous=folder).summary


@pytest.mark.slow
def test_on_the_manual_s_second_monday_a_later_date_is_possible_and_cheaper(second_monday):
    soon, late = (second_monday("pesto-jar", 5000, by=day) for day in ("2027-02-01", "2027-03-19"))
    assert not soon["possible"] and late["possible"] and 0 < late["added_cost"] < soon["added_cost"]


@pytest.mark.slow
def test_there_one_jar_changes_nothing_and_twenty_thousand_fit_by_march(second_monday):
    assert second_monday("tomato-jar", 1)["changes"] == []
    assert second_monday("tomato-jar", 20_000, by="2027-03-26")["possible"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", [*range(20), 54, 99, 103, 179])  # the last ones freeze a sequence
def test_the_next_plan_keeps_a_yes_and_does_not_contradict_a_no(seed):
    is_possible, is_on_time, lets_others_down = verdict(seed)
    assert is_on_time if is_possible else lets_others_down or not is_on_time


@pytest.mark.slow
def test_twelve_new_orders_move_less_than_a_fifth_of_a_job_shop_s_plan(tmp_path):
    plan = job_shop_a_week_on(tmp_path)
    assert plan.summary["nervousness"]["quantity"] < 0.2 and not any("frozen zone" in note for note in plan.notices)


@pytest.mark.slow
def test_booking_an_order_gives_the_plan_that_was_promised():
    today = {"date": "2027-01-11", "stock": str(EXPORTS / "stock-1.csv")}
    answer = lotloop.promise("make-and-pack", "curry-pouch", 3000, {"today": today}, by="2027-02-17").summary
    order = {"item": "curry-pouch", "quantity": 3000, "date": "2027-02-17", "extra": True}
    after = lotloop.plan("make-and-pack", {"today": today | {"orders": [order]}}, next=True)
    made = after.operations.groupby(["item", "machine", after.operations.date.astype(str)]).quantity.sum()
    listed = {(row["item"], row["machine"], row["date"]): row["quantity"] for row in answer["changes"]}
    assert answer["possible"] and listed and {key: made.get(key, 0) for key in listed} == approx(listed)
