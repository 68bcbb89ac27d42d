"""Runs and studies that start with the plant as it stands."""

import pandas as pd
import pytest
from pytest import approx

import lotloop
from tests.tools import case, one_line

ORDER_BOOK = case("defaults/order-book-ignored")
SHIFTS = ("--policy", "today", "--policy", "two shifts: shifts.1.to=22:00", "--replications", 2, "--workers", 1)


@pytest.mark.parametrize("command", [("run",), ("compare", *SHIFTS), ("advise",), ("tune", "--what", "safety_stock")])
def test_a_file_whose_only_demand_is_the_order_book_is_not_run_without_it(cli, command):
    ended = cli(command[0], ORDER_BOOK, *command[1:])
    assert (ended.status, "Add --from-today" in ended.err) == (2, True)


def test_two_shifts_serve_the_order_book_and_one_does_not(cli):
    """One shift makes 400 a week. So the first order is half on time, and nothing is left for the second."""
    found = cli("compare", ORDER_BOOK, *SHIFTS, "--from-today", "--json").json
    assert [policy["fill_rate"]["mean"] for policy in found["policies"]] == approx([0.25, 1])
    assert (found["verdict"]["leader"], found["verdict"]["settled"]) == (1, True)


def in_the_third_week():
    plant = one_line({"a": {"demand": 4, "backlog_cost": 9, "initial_stock": 100}}, periods=3)
    orders = [{"item": "a", "date": "2027-03-26", "quantity": 9}]  # a Friday, and so the end of the week's hours
    today = {"date": "2027-03-15", "stock": [{"item": "a", "quantity": 1}], "orders": orders}
    return plant | {"start": "2027-03-01", "period": "week", "resources": {"crew": {"units": 1}}, "today": today}


def test_a_run_from_today_has_today_s_stock_and_orders_and_its_own_dates(tmp_path):
    steps = []
    run = lotloop.run(in_the_third_week(), from_today=True, progress=lambda *counts: steps.append(counts))
    assert run.periods[["period", "demand", "produced"]].values.tolist() == [[3, 4, 3], [4, 9, 9], [5, 4, 4]]
    assert steps == [(1, 3), (2, 3), (3, 3)]
    run.save(tmp_path, excel=True)
    assert "from 2027-03-15 to 2027-04-04" in (tmp_path / "report.html").read_text()


def test_a_warm_up_counts_from_today_and_a_resumed_study_knows_another_today(tmp_path):
    def unavoidable_backlog(down_hours):
        settings = {"today.machines.line.down_hours": down_hours}
        options = {"warm_up": 1, "from_today": True, "resume": tmp_path, "workers": 1}
        found = lotloop.compare(in_the_third_week(), {"rolling.frozen": [0]}, settings, **options)
        return found.summary["policies"][0]["cost_by_kind"]["backlog"]

    assert (unavoidable_backlog(0), unavoidable_backlog(10)) == (0, approx(9 * (3 + 9 - 10)))


def test_on_a_history_each_replication_draws_the_weeks_to_come():
    days = pd.date_range("2027-01-04", periods=20, freq="7D")
    sales = pd.DataFrame({"date": days, "item": "a", "quantity": [80, 120, 100, 60, 140] * 4})
    plant = {"periods": 6, "period_hours": 40, "history": {"file": sales, "period": "week", "warm_up": 4}}
    plant["items"] = {"a": {"holding_cost": 1, "backlog_cost": 9, "buy_cost": 1}}
    plant |= {"planner": {"engine": "mrp"}, "today": {"stock": []}}
    found = lotloop.compare(plant, {"rolling.frozen": [0]}, from_today=True, replications=3, workers=1)
    run = lotloop.run(plant, from_today=True)
    assert run.periods.date.min() > days[-2] and found.replications.net_cost.nunique() == 3
    assert found.replications.net_cost[0] == approx(run.summary["net_cost"])
    for study in (
        lotloop.tune(plant, "safety_stock", from_today=True, replications=2, workers=1),
        lotloop.advise(plant, from_today=True, budget=12, workers=1),
    ):
        assert study.summary["judged_on"] == {"first_period": 1, "last_period": 6}
