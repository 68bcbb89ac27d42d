"""A dated figure lands on its date, and a history's holes teach no forecast."""

from dataclasses import replace
from datetime import date, timedelta

import pytest
from pytest import approx

import lotloop
from lotloop import InputError
from lotloop.reports.schedules import order_list
from lotloop.review import review
from lotloop_planner.model.plan import Purchase
from lotloop_simulator.chance import Chance
from lotloop_simulator.demand.forecast import with_orders
from lotloop_simulator.demand.holes import is_hole
from lotloop_simulator.demand.resampling import resampled
from tests.tools import case, one_line

MONDAYS = [date(2026, 1, 5) + timedelta(7 * week) for week in range(40)]
QUICK = {"planner": {"engine": "mrp"}, "rolling": {"horizon": 4}}
CALENDAR = {"start": "2026-03-02", "period": "week", "periods": 4} | QUICK


@pytest.fixture
def plant(tmp_path):
    """One item that is bought at once, with a history of these weeks. Ten weeks end on 15 March."""

    def data(weeks=(100,) * 10, item=None, history=None, **top):
        rows = [row if isinstance(row, str) else f"{day},a,{row}," for day, row in zip(MONDAYS, weeks)]
        (tmp_path / "orders.csv").write_text("\n".join(["date,item,quantity,placed", *rows]))
        keys = {"file": tmp_path / "orders.csv", "period": "week", "warm_up": 4, "columns": {"date": "date"}}
        items = {"a": {"buy_cost": 1, "holding_cost": 1, "backlog_cost": 9} | (item or {})}
        return {"period_hours": 40, "history": keys | (history or {}), "items": items} | QUICK | top

    return data


def forecast(data):
    return lotloop.plan(data, next=True).stocks["demand"].tolist()


def table(tmp_path, text):
    (tmp_path / "table.csv").write_text(text)
    return tmp_path / "table.csv"


@pytest.mark.parametrize(
    "text",
    [
        "item,date,quantity\na,2026-03-23,190",
        "item,period,quantity\na,23.03.2026,150\na,25.03.2026,40",
        "item,2026-03-16,2026-03-23\na,,190",
        "Week,a\n2026-W13,190",
    ],
)
def test_the_learnt_forecast_fills_what_sales_leave_out(plant, tmp_path, text):
    assert forecast(plant(tables={"forecasts": table(tmp_path, text)})) == [100, 190, 100, 100]


@pytest.mark.parametrize("key", ["forecasts", "forecast"])
def test_a_dated_forecast_lands_on_its_date_in_a_run(plant, key):
    run = lotloop.run(plant(item={key: [{"date": "2026-02-18", "quantity": 160}]}))  # the third week after the warm-up
    assert run.periods["stock"].tolist() == [0, 0, 60, 0, 0, 0]


def test_dated_demand_keeps_its_date_beside_a_history(plant, tmp_path):
    data = plant(tables={"demand": table(tmp_path, "item,2026-02-09,2026-03-23\nb,5,7")})
    data["items"]["b"] = {"buy_cost": 1}
    assert lotloop.run(data).periods.query("item == 'b'")["demand"].tolist() == [0, 5, 0, 0, 0, 0]
    assert lotloop.plan(data, next=True).stocks.query("item == 'b'")["demand"].tolist() == [0, 7, 0, 0]


@pytest.mark.parametrize("titles", ["2026-02-23,2026-03-02,2026-03-09,2026-03-23", "KW 9,KW 10,KW 11,KW 13"])
def test_dates_across_are_put_on_the_calendar(tmp_path, titles):
    data = one_line({"a": {}}, tables={"demand": table(tmp_path, f"item,{titles}\na,1,2,3,4")}, **CALENDAR)
    assert lotloop.load(data).spec.items["a"].demand == [2, 3, 0, 4]
    assert "are left out: 2026-02-23" in lotloop.load(data).notices[0]
    assert lotloop.load(data, {"start": "2026-02-23"}).spec.items["a"].demand == [1, 2, 3, 0, 4]


def test_a_dated_safety_stock_keeps_its_date(plant, tmp_path):
    text = "item,date,quantity\na,2026-03-23,30\na,2026-03-24,50"
    data = plant(item={"safety_stock": 10}, tables={"safety_stocks": table(tmp_path, text)})
    assert lotloop.plan(data, next=True).stocks["stock"].tolist() == [10, 50, 10, 10]


def test_the_next_plan_names_the_rows_that_it_leaves_behind(plant, caplog):
    forecast(plant(item={"receipts": [{"date": "2026-03-10", "quantity": 7}, {"period": 6, "quantity": 9}]}))
    assert "before 2026-03-16 are past, and left out: 7 of a on 2026-03-10" in caplog.text
    assert "beyond the horizon, and are not planned yet: 9 of a in period 6" in caplog.text


def test_an_order_from_the_warm_up_gets_a_notice_and_teaches_nothing(plant):
    data = plant(item={"orders": [{"date": "2026-01-28", "quantity": 900}]})
    assert "before 2026-02-02 are past" in " ".join(lotloop.load(data).notices)
    assert forecast(data) == [100] * 4


def test_an_extra_order_comes_on_top_and_teaches_nothing(plant):
    orders = [{"date": "2026-02-09", "quantity": 50, "extra": True}, {"date": "2026-02-09", "quantity": 80}]
    periods = lotloop.run(plant(item={"orders": orders})).periods
    assert periods["demand"].tolist() == [100, 150, 100, 100, 100, 100]
    assert not periods["stock"].any() and not periods["backlog"].any()


def test_an_order_line_is_known_from_its_order_date(plant, tmp_path):
    weeks = [*[100] * 7, "2026-02-25,a,500,2026-02-04", 100, "2026-03-13,a,100,"]  # it falls due in period 4
    scenario = lotloop.load(plant(weeks, history={"columns": {"ordered": "placed"}}))
    assert with_orders(scenario, "a", range(1, 5), [100] * 4) == [100, 100, 100, 100]
    assert with_orders(scenario, "a", range(2, 5), [100] * 3) == [100, 100, 500]
    run = lotloop.run(scenario)
    assert not run.periods["backlog"].any()
    run.save(tmp_path / "run")
    assert lotloop.load(tmp_path / "run").fingerprint() == scenario.fingerprint()
    assert (
        lotloop.load(scenario, {"history.columns": None, "history.columns.date": "date"}).fingerprint()
        != scenario.fingerprint()
    )


def test_lines_that_fall_due_after_the_export_are_open_orders(plant):
    weeks = [*[100] * 10, "2026-03-24,a,500,2026-03-11"]
    assert forecast(plant(weeks, history={"columns": {"ordered": "placed"}, "end": "2026-03-13"})) == [
        100,
        500,
        100,
        100,
    ]


@pytest.mark.parametrize("method", ["exponential_smoothing", "moving_average", "croston", "auto", "mean"])
def test_an_ignored_stock_out_is_replayed_but_teaches_nothing(plant, method):
    ignore = [{"from": "2026-03-04", "to": "2026-03-13", "item": "a"}]
    data = plant([*[100] * 8, 20, 0], history={"ignore": ignore}, forecast=method)
    assert forecast(data) == approx([100] * 4)
    assert lotloop.run(data).periods["demand"].tolist()[-2:] == [20, 0]


@pytest.mark.parametrize("method", ["seasonal_naive", "auto"])
def test_a_season_keeps_its_place_over_a_closure(plant, method):
    weeks = [*[10, 20, 30, 40] * 9, 10, 0, 30, 40]
    closed = [{"from": MONDAYS[37], "to": MONDAYS[37] + timedelta(4)}]
    assert forecast(plant(weeks, closed=closed, forecast={"method": method, "season": 4})) == approx([10, 20, 30, 40])


def test_a_hole_moves_with_its_period_when_the_history_is_resampled(plant):
    scenario = lotloop.load(
        plant([*[100] * 5, 1, *[100] * 4], history={"ignore": [{"from": MONDAYS[5], "to": MONDAYS[5]}]})
    )
    for seed in range(5):
        drawn = replace(scenario, history=resampled(scenario.history, Chance(seed)))
        assert [is_hole(drawn, "a", period) for period in range(-3, 7)] == [q == 1 for q in drawn.history.demand["a"]]


def test_check_points_out_zeros_that_look_like_a_stock_out(plant):
    def warnings(weeks, **keys):
        return [line for line in review(lotloop.load(plant(weeks, **keys)))["warnings"] if "stock-out" in line]

    steady = [*[100] * 12, 0, 0, 0, *[100] * 10]
    assert "from: 2026-03-30, to: 2026-04-19} to history.ignore" in warnings(steady)[0]
    assert not warnings(steady, history={"ignore": [{"from": "2026-03-30", "to": "2026-04-19"}]})
    assert not warnings([0, 0, 0, 0, *[100] * 20])
    assert not warnings([5, 0, 0, 3, 0, 0, 0, 9, 0, 4] * 3)


def window(earliest, latest, hours=40, **top):
    outages = [{"name": "wash", "hours": 4, "earliest": earliest, "latest": latest}]
    scenario = lotloop.load(one_line({"a": {}}, None, {"outages": outages}, **CALENDAR | {"period_hours": hours} | top))
    return [(outage.earliest, outage.latest) for outage in scenario.machines["line"].outages], scenario.notices


def test_an_outage_s_dates_become_hours(tmp_path):
    assert window("2026-03-11", "2026-03-12")[0] == [(56, 72)]  # a Wednesday and a Thursday, of eight hours each
    assert window("2026-03-11T06:00", "2026-03-12", 168)[0] == [(222, 264)]
    assert window("2026-02-20", "2026-03-02")[0] == [(0, 8)]
    text = "name,hours,earliest,latest\nwash,4,11.03.2026 06:00,300"
    data = one_line({"a": {}}, tables={"outages": table(tmp_path, text)}, period_hours=168, **CALENDAR)
    assert [(own.earliest, own.latest) for own in lotloop.load(data).machines["line"].outages] == [(222, 300)]


@pytest.mark.parametrize(
    ("earliest", "latest", "reason"),
    [("2026-02-20", "2026-02-24", "before 2026-03-02"), ("2026-03-07", "2026-03-08", "no working day")],
)
def test_an_outage_that_cannot_be_planned_gets_a_notice(earliest, latest, reason):
    outages, (notice,) = window(earliest, latest)
    assert not outages and reason in notice


def test_an_outage_s_dates_must_make_sense():
    with pytest.raises(InputError, match="needs to know the dates of periods"):
        window("2026-03-11", "2026-03-12", start=None, period=None)
    with pytest.raises(InputError, match="is longer than its window"):
        window("2026-03-12", "2026-03-11")
    with pytest.raises(InputError, match="must be written like 2026-03-31"):
        window("2026-02-30", "2026-03-11")


def test_a_saved_scenario_keeps_every_date(plant, tmp_path):
    rows = [{"date": "2026-02-18", "quantity": 160}]
    item = {"forecasts": rows, "safety_stocks": rows, "orders": [rows[0] | {"extra": True}]}
    outages = [{"name": "wash", "hours": 2, "earliest": "2026-02-17T06:00", "latest": "2026-02-19"}]
    machines = {"line": {"makes": {"a": {"rate": 9}}, "outages": outages}}
    ignore = [{"from": "2026-01-12", "to": "2026-01-13"}]
    run = lotloop.run(plant(item=item, history={"ignore": ignore}, machines=machines))
    run.save(tmp_path / "run")
    assert lotloop.load(tmp_path / "run").fingerprint() == run.scenario.fingerprint()


def test_the_order_list_names_the_supplier(plant):
    scenario = lotloop.load(plant(item={"buy_cost": None, "supplier": {"name": "Woodworks", "price": 2}}))
    (row,) = order_list(scenario, [Purchase("a", 1, 5)]).records()
    assert (row["supplier"], row["cost"]) == ("Woodworks", 10)


@pytest.mark.parametrize("engine", ["search", "mip", "mrp", "reorder_point", "wheel"])
def test_an_order_is_placed_and_arrives_on_its_suppliers_working_days(engine):
    # Due on Monday the 28th. The two working days before it are Wednesday and that Monday, so it is ordered on Tuesday.
    source, settings = case("exports/supplier-calendar"), {"planner.engine": engine}
    orders = lotloop.plan(source, settings).summary["purchases"]
    assert [(order["ordered_in"], order["period"], order["quantity"]) for order in orders] == [(2, 8, 50)]
    assert lotloop.run(source, settings | {"rolling.frozen": 2}).summary["cost"]["total"] == approx(50)


def test_a_late_order_waits_for_its_suppliers_next_working_day():
    # Due on Wednesday the 23rd, and a day late. The 24th and 25th are closed, and the weekend follows.
    settings = {"items.a.demand": [0, 0, 50] + [0] * 7, "items.a.supplier.late": {"chance": 1}}
    orders = lotloop.run(case("exports/supplier-calendar"), settings).purchases
    assert orders[["ordered_in", "period"]].values.tolist() == [[1, 8]]
