"""The plant as it is now: in the middle of a week, and with work that has been released."""

from datetime import date

import pandas as pd
import pytest
from pytest import approx

import lotloop
from lotloop.daemon.older_stores import as_it_was_begun
from lotloop.present.start import from_today
from tests.tools import case

WEEKS = {"start": "2027-03-01", "period": "week", "periods": 8}
DAY_SHIFT = [{"days": "mon-fri", "from": "08:00", "to": "16:00"}]
ITEM = {"holding_cost": 1, "backlog_cost": 50}


def bench(items, makes=None, **top):
    """One machine that makes ten of any item in an hour, for forty hours a week."""
    made = [name for name, item in items.items() if "supplier" not in item]
    machine = {"makes": {name: {"rate": 10} | (makes or {}) for name in made}}
    items = {name: ITEM | item for name, item in items.items()}
    return (
        WEEKS | {"shifts": DAY_SHIFT, "items": items, "machines": {"bench": machine}, "rolling": {"horizon": 4}} | top
    )


def plan_on(plant, day, previous=None, settings=(), **today):
    today = {"date": day, "stock": []} | today
    return lotloop.plan(plant | {"today": today}, dict(settings), next=True, previous=previous)


def runs(plan):
    return plan.operations[plan.operations.kind == "run"]


def made(plan, item):
    return plan.stocks[plan.stocks.item == item].produced.tolist()


# The middle of a period


@pytest.mark.parametrize(
    ("day", "share", "first_hour"),
    [("2027-03-09", 0.8, "09T08:00"), ("2027-03-11T12:00", 0.3, "11T12:00"), ("2027-03-11T20:00", 0.2, "12T08:00")],
)
def test_the_first_period_is_what_is_left_of_it(day, share, first_hour):
    plan = plan_on(bench({"a": {"demand": 400}}), day)
    assert plan.summary["start"] == "2027-03-08" and plan.stocks.demand.tolist() == approx([400 * share, 400, 400, 400])
    assert made(plan, "a")[0] == approx(400 * share) and runs(plan).starts_at.min() == f"2027-03-{first_hour}"


@pytest.mark.parametrize("day", ["2027-03-12T16:00", "2027-03-13"])
def test_with_no_working_time_left_the_plan_starts_with_the_next_period(day):
    plan = plan_on(bench({"a": {"demand": 400}}), day)
    assert plan.summary["start"] == "2027-03-15" and "starts_at" not in plan.summary


@pytest.mark.parametrize("hours", [{"period_hours": 40}, {"period_hours": 168}])
def test_a_machine_without_shifts_has_its_share_of_the_week(hours):
    plant = bench({"a": {"demand": 1000}}, shifts=[], **hours)
    plant["machines"]["bench"]["capacity"] = 40
    assert made(plan_on(plant, "2027-03-11"), "a")[:2] == approx([160, 400])


def test_an_order_of_yesterday_is_overdue_and_late_until_today():
    order = {"item": "a", "date": "2027-03-08", "quantity": 10}
    plan = plan_on(bench({"a": {}}), "2027-03-10", stock=[{"item": "a", "quantity": 10}], orders=[order])
    (row,) = plan.summary["orders"]
    assert (row["ready_at"], row["late_hours"], row["cause"]) == ("2027-03-10T00:00", 24, "overdue")


def test_nothing_bought_on_a_thursday_comes_in_less_than_its_lead_time():
    plant = bench({"a": {"demand": 100, "components": {"b": 1}}, "b": {"supplier": {"price": 1, "lead_time": 1}}})
    assert plan_on(plant, "2027-03-11").purchases.date.min().date() == date(2027, 3, 22)


def test_an_outage_that_has_begun_runs_to_its_end():
    plant = bench({"a": {"demand": 400}})
    stop = {"name": "service", "hours": 56, "earliest": "2027-03-08T08:00", "latest": "2027-03-10T16:00"}
    plant["machines"]["bench"]["outages"] = [stop]
    assert runs(plan_on(plant, "2027-03-09")).starts_at.min() == "2027-03-11T08:00"


@pytest.mark.parametrize("days", [["09"], ["10T12:00"], ["09", "11"]])
def test_a_week_that_goes_to_plan_is_planned_the_same_on_any_of_its_days(days, tmp_path):
    """The bench makes 200 of each in turn, and a fifth of the demand leaves on each day."""
    plant = bench({"a": {"demand": 200}, "b": {"demand": 200}}, rolling={"horizon": 4, "frozen": 1})
    opening = [{"item": name, "quantity": 0} for name in "ab"]
    monday = plan_on(plant, "2027-03-08", stock=opening)
    monday.save(previous := tmp_path / "monday")
    first, second = dict.fromkeys(runs(monday).item)
    for day in days:
        days_gone = {"09": 1, "10T12:00": 2.5, "11": 3}[day]
        output = {first: min(200, 80 * days_gone), second: max(0, 80 * days_gone - 200)}
        stock = [{"item": name, "quantity": quantity - 40 * days_gone} for name, quantity in output.items()]
        plan = plan_on(plant, f"2027-03-{day}", previous, stock=stock)
        assert [made(plan, name)[0] for name in output] == approx([200 - quantity for quantity in output.values()])
        assert not plan.summary["changes"] and not any("frozen" in notice for notice in plan.notices)
        plan.save(previous := tmp_path / day[:2])


def test_of_a_table_the_share_of_the_days_left_is_still_to_make():
    table = pd.DataFrame({"date": ["2027-03-08", "2027-03-15"], "item": ["a", "a"], "quantity": [300, 300]})
    plant = bench({"a": {"demand": 100}}, rolling={"horizon": 4, "frozen": 1})
    assert made(plan_on(plant, "2027-03-11", table), "a")[0] == approx(120)


def test_a_run_from_a_thursday_has_two_days_of_demand_and_of_work():
    today = {"date": "2027-03-11", "stock": []}
    result = lotloop.run(bench({"a": {"demand": 1000}}, today=today, periods=2), from_today=True)
    assert (result.periods.demand.tolist(), result.periods.produced.tolist()) == (
        approx([400, 1000]),
        approx([160, 400]),
    )
    assert result.operations.starts_at.min() >= "2027-03-11" and "breakdown" not in set(result.operations.kind)


def test_a_stated_risk_counts_an_order_as_late_by_its_own_day():
    """Both are made within the week. The first takes two days, and is due on Monday."""
    orders = [{"item": "a", "date": day, "quantity": 160} for day in ("2027-03-08", "2027-03-12")]
    today = {"date": "2027-03-08", "stock": [], "orders": orders}
    assert lotloop.plan(bench({"a": {}}, today=today), next=True, risk=3).orders.chance.tolist() == [1, 0]


# Work orders


def test_the_rest_of_a_work_order_takes_hours_and_components():
    plan = lotloop.plan(case("orders/work-order"), next=True)
    assert runs(plan).quantity.sum() == approx(80) and (runs(plan).end - runs(plan).start).sum() == approx(32)
    assert plan.stocks[plan.stocks.item == "wheel"].stock.tolist() == approx([0] * 6)


@pytest.mark.parametrize("engine", ["auto", "mip"])
def test_part_done_and_overdue_work_orders_come_from_a_table(engine):
    folder = case("orders/work-order").with_name("part-done-work-orders")
    assert made(lotloop.plan(folder, {"planner.engine": engine}, next=True), "shelf") == approx([20, 20, 0, 0])


@pytest.mark.parametrize("engine", ["mrp", "reorder_point", "wheel"])
def test_a_rule_makes_a_work_order_in_time_and_once(engine):
    order = {"item": "a", "quantity": 500, "date": "2027-03-19"}
    plan = plan_on(bench({"a": {}}), "2027-03-08", settings={"planner.engine": engine}, work_orders=[order])
    assert sum(made(plan, "a")[:2]) == approx(500) == sum(made(plan, "a"))


def test_an_overdue_work_order_goes_before_a_dearer_customer():
    today = {
        "orders": [{"item": "b", "date": "2027-03-08", "quantity": 80}],
        "work_orders": [{"item": "a", "quantity": 100, "done": 20, "date": "2027-03-01"}],
    }
    work = runs(plan_on(bench({"a": {}, "b": {}}), "2027-03-08", **today))
    assert list(zip(work.item, work.quantity, work.ends_at)) == [
        ("a", 80, "2027-03-08T16:00"),
        ("b", 80, "2027-03-09T16:00"),
    ]


def test_one_that_cannot_be_in_time_is_made_as_soon_as_it_can_be():
    order = {"id": "WO-1", "item": "a", "quantity": 900, "date": "2027-03-12"}
    plan = plan_on(bench({"a": {}}), "2027-03-08", work_orders=[order])
    assert made(plan, "a") == approx([400, 400, 100, 0])
    assert "finishes WO-1 in the week of 2027-03-08. It ends in the week of 2027-03-22." in plan.notices[-1]


@pytest.mark.parametrize(
    ("kind", "row", "expected"),
    [
        ("receipts", {"quantity": 300}, 300),
        ("work_orders", {"quantity": 300}, 300),
        ("work_orders", {"quantity": 300, "done": 100}, 200),
        ("work_orders", {"quantity": 350}, 350),
    ],
)
def test_a_work_order_takes_the_place_of_its_frozen_lot(kind, row, expected, tmp_path):
    source = case("orders/frozen-lot-counted-twice")
    lotloop.plan(source, next=True).save(tmp_path)
    due = {"item": "blue", "date": "2027-03-12"}
    stock = [{"item": "blue", "quantity": row.get("done", 0)}]
    today = {"date": "2027-03-08", "stock": stock, "orders": [due | {"quantity": 300}], kind: [due | row]}
    plan = lotloop.plan(source, {"today": today}, next=True, previous=tmp_path)
    assert made(plan, "blue") == approx([expected, 0, 0, 0]) and plan.summary["orders"][0]["late_hours"] == 0
    assert not any("frozen zone" in notice for notice in plan.notices)


@pytest.mark.parametrize("done", [70, 80])
def test_a_work_order_for_a_lot_that_goes_on_for_weeks_stands_only_for_its_own_week(done, tmp_path):
    plant = bench({"a": {"demand": 100}}, {"setup_cost": 1}, rolling={"horizon": 4, "frozen": 2})
    plan_on(plant, "2027-03-08").save(tmp_path)
    today = {"stock": [{"item": "a", "quantity": done - 20}]}
    today["work_orders"] = [{"item": "a", "quantity": 100, "done": done, "date": "2027-03-12"}]
    assert made(plan_on(plant, "2027-03-09", tmp_path, **today), "a") == approx([100 - done, 100, 100, 100])


def test_a_work_order_that_no_frozen_lot_stands_for_is_added_to_them(tmp_path):
    plant = bench({"a": {"demand": 100}, "b": {}}, rolling={"horizon": 4, "frozen": 1})
    plan_on(plant, "2027-03-08").save(tmp_path)
    plan = plan_on(plant, "2027-03-15", tmp_path, work_orders=[{"item": "b", "quantity": 70, "date": "2027-03-19"}])
    assert (made(plan, "a")[0], made(plan, "b")) == (approx(100), approx([70, 0, 0, 0]))


@pytest.mark.parametrize(
    ("row", "steps", "first_grinding"),
    [
        ({"step": "grind", "done": 30}, {"grind": 70}, "2027-03-01"),
        ({"step": "turn", "done": 60}, {"turn": 40, "grind": 100}, "2027-03-03"),
        ({"step": "coat"}, {"grind": 100}, "2027-03-03"),  # Monday and Tuesday are whole days there
        ({}, {"turn": 100, "grind": 100}, "2027-03-04"),
    ],
)
def test_a_work_order_goes_on_from_the_step_that_it_has_reached(row, steps, first_grinding):
    routing = [
        {"step": "turn", "machines": {"lathe": {"rate": 20}}},
        {"step": "coat", "outside": {"days": 2}},
        {"step": "grind", "machines": {"grinder": {"rate": 20}}},
    ]
    plant = WEEKS | {"shifts": DAY_SHIFT, "items": {"shaft": ITEM | {"routing": routing}}, "rolling": {"horizon": 3}}
    order = {"item": "shaft", "quantity": 100, "date": "2027-03-05"} | row
    work = runs(plan_on(plant, "2027-03-01", work_orders=[order]))
    assert work.groupby("step").quantity.sum().to_dict() == approx(steps) and set(work.period) == {1}
    assert work[work.step == "grind"].starts_at.min() >= first_grinding


def test_a_run_from_today_makes_a_work_order_once_however_often_it_replans():
    today = {"date": "2027-03-08", "stock": [], "work_orders": [{"item": "a", "quantity": 600, "date": "2027-03-26"}]}
    result = lotloop.run(bench({"a": {"demand": 1}}, today=today, periods=5), from_today=True)
    assert result.periods.produced.tolist() == approx([1, 199, 400, 0, 0])


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ({"item": "aa"}, 'Did you mean "a"'),
        ({"item": "b"}, "which no machine makes"),
        ({"machine": "saw"}, "which is no machine for a. Write bench"),
        ({"step": "turn"}, "which is no step of a"),
    ],
)
def test_a_work_order_that_leads_nowhere_is_refused(row, message):
    plant = bench({"a": {}, "b": {"supplier": {"price": 1}}})
    with pytest.raises(lotloop.InputError, match=message):
        plan_on(plant, "2027-03-08", work_orders=[{"item": "a", "quantity": 5} | row])


def test_a_work_order_that_is_listed_twice_is_refused():
    with pytest.raises(lotloop.InputError, match='repeats "W"'):
        plan_on(bench({"a": {}}), "2027-03-08", work_orders=[{"id": "W", "item": "a", "quantity": 5}] * 2)


# Changes


def test_a_frozen_lot_that_slips_by_a_day_is_listed(tmp_path):
    plant = bench({"a": {"demand": 160}}, rolling={"horizon": 4, "frozen": 1})
    plan_on(plant, "2027-03-08").save(tmp_path)
    (change,) = plan_on(plant, "2027-03-15", tmp_path, machines={"bench": {"down_hours": 24}}).summary["changes"]
    assert (change["action"], change["was_ends_at"], change["ends_at"]) == (
        "later",
        "2027-03-16T16:00",
        "2027-03-17T16:00",
    )


def test_a_purchase_is_dated_by_the_day_of_its_order_and_one_that_is_missing_is_listed(tmp_path):
    items = {"a": {"demand": 100, "components": {"b": 1}}, "b": {"supplier": {"price": 1, "lead_time": 3}}}
    items["b"]["holding_cost"] = 0.1
    plant = bench(items, rolling={"horizon": 6})
    plan_on(plant, "2027-03-08", stock=[{"item": "b", "quantity": 300}]).save(tmp_path)
    changes = plan_on(plant, "2027-03-15", tmp_path, stock=[{"item": "b", "quantity": 200}]).summary["changes"]
    urgent = [(row["action"], row["act_by"], row["date"]) for row in changes if row["urgent"] and row["item"] == "b"]
    assert urgent == [("more", "2027-03-15", "2027-04-05"), ("missing", "2027-03-15", "2027-03-29")]


# What an older release has stored


def test_a_daemon_that_began_with_the_next_period_keeps_that_start_and_its_receipts():
    receipts = [{"item": "a", "date": day, "quantity": 7} for day in ("2027-03-10", "2027-03-24")]
    given = lotloop.load(bench({"a": {"demand": 5}}, today={"date": "2027-03-09", "stock": [], "receipts": receipts}))
    scenario, state, _ = from_today(as_it_was_begun(given))
    assert (state.plant.period, scenario.begins, state.work_orders) == (3, None, ())
    assert scenario.receipts["a"] == {3: 7, 4: 7}
