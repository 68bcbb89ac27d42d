"""Only what the log covers is measured, and a simulated plant is set beside it over the same periods."""

import pytest
from pytest import approx

import lotloop
from lotloop.files.writing.resolved import as_yaml
from tests.recorded import day_of, logged, records_of, weekly_press
from tests.tools import ROOT


def covered(summary):
    return summary["covered"]["first_period"], summary["covered"]["last_period"]


def test_the_example_costs_the_same_when_the_run_outlasts_its_log():
    """It has 24 setups at 120."""
    twelve, year = (lotloop.measure(ROOT / "examples" / "records", {"periods": n}).summary for n in (12, 52))
    assert year["cost"] == twelve["cost"] and year["cost"]["setup"] == 2880 and year["cost"]["backlog"] == 0
    assert year["covered"] == {"first_period": 1, "last_period": 12, "from": "2027-01-04", "to": "2027-03-28"}


def test_a_log_that_begins_late_and_ends_early_is_booked_in_between(tmp_path):
    """It makes 10 too many in weeks 3 and 4, so 10 and then 20 are held."""
    result = lotloop.measure(weekly_press([logged(3, 110), logged(4, 110)]))
    assert (result.summary["net_cost"], result.summary["service"]["fill_rate"]) == (30, 1)
    assert result.summary["loads"] == {"press": approx(22 / 80)} and result.costs.period.tolist() == [3, 4]
    result.save(tmp_path)
    assert "Over 2 weeks, from 2027-01-18 to 2027-01-31" in (tmp_path / "report.html").read_text()
    assert "lotloop_periods_total 2.0" in (tmp_path / "metrics.prom").read_text()
    assert lotloop.measure(weekly_press(str(tmp_path / "operations.csv"))).summary["net_cost"] == 30


def test_the_books_of_a_late_log_open_with_the_count_just_before_it():
    counts = [{"date": day_of(week, 6), "item": "a", "quantity": stock} for week, stock in ((1, 500), (2, 7))]
    assert lotloop.measure(weekly_press([logged(3, 100)], stock=counts)).summary["cost"]["holding"] == 7


def test_a_week_without_rows_within_the_log_is_a_week_without_output():
    result = lotloop.measure(weekly_press([logged(1, 100), logged(3, 200)]))
    assert result.summary["cost"]["backlog"] == 500
    assert any("gap near this row" in notice and "2027-01-11" in notice for notice in result.notices)


def test_a_closed_week_at_the_end_of_the_log_is_covered():
    plant = weekly_press([logged(1, 200)]) | {"closed": [{"from": day_of(2), "to": day_of(2, 6)}]}
    assert covered(lotloop.measure(plant).summary) == (1, 2)


@pytest.mark.parametrize(("days_of_last_week", "last"), [(2, 4), (4, 5)])
def test_a_week_in_which_the_log_breaks_off_is_not_measured(days_of_last_week, last):
    log = [logged(week, 20, day=day) for week in range(1, 6) for day in range(5 if week < 5 else days_of_last_week)]
    assert covered(lotloop.measure(weekly_press(log)).summary) == (1, last)


def test_stated_days_book_a_plant_that_really_stood_still(tmp_path):
    """100 are late after week 1, and again after week 3."""
    (tmp_path / "log.csv").write_text(f"date,machine,item,quantity\n{day_of(2)},press,a,200\n")
    log = {"file": str(tmp_path / "log.csv"), "first_day": day_of(1), "last_day": day_of(4, 2)}
    summary = lotloop.measure(weekly_press(log)).summary
    assert covered(summary) == (1, 3) and summary["cost"]["backlog"] == 1000


def test_a_runs_own_tables_cover_that_run_with_its_idle_weeks(tmp_path):
    plant = weekly_press(None)
    plant["items"]["a"]["demand"] = [0, 100, 0, 0, 0, 0]
    records = records_of(lotloop.run(plant, {"periods": 4}), tmp_path)
    assert covered(lotloop.measure(plant | {"records": records}).summary) == (1, 4)


def test_a_store_is_measured_up_to_its_last_delivery():
    item = {"demand": 10, "holding_cost": 1, "backlog_cost": 5, "initial_stock": 10, "supplier": {"price": 1}}
    deliveries = [{"item": "a", "ordered": day_of(1), "arrived": day_of(2), "quantity": 10}]
    store = weekly_press(None, deliveries=deliveries) | {"items": {"a": item}, "machines": {}}
    summary = lotloop.measure(store).summary
    assert covered(summary) == (1, 2) and summary["cost"]["total"] == 10


@pytest.mark.parametrize("rows", ["", "2026-03-02,press,a,100\n", "2028-03-06,press,a,100\n"])
def test_a_log_with_nothing_of_the_run_is_not_measured_nor_set_beside_it(cli, tmp_path, rows):
    (tmp_path / "log.csv").write_text(f"date,machine,item,quantity\n{rows}")
    (tmp_path / "plant.yaml").write_text(as_yaml(weekly_press("log.csv")))
    refused = cli("measure", tmp_path / "plant.yaml")
    assert refused.status == 2 and "nothing to measure" in refused.err
    assert "actual" not in cli("run", tmp_path / "plant.yaml", "--json").json
    assert cli("calibrate", tmp_path / "plant.yaml", "--json").json["validation"] is None


def plant_with_a_safety_stock():
    """The simulated plant holds 50 in every week. The real one holds 10 in week 3, and 20 in week 4."""
    plant = weekly_press([logged(3, 110), logged(4, 110)])
    plant["items"]["a"]["safety_stock"] = 50
    return plant


def test_a_run_is_set_beside_the_real_plant_over_the_weeks_of_the_log():
    result = lotloop.run(plant_with_a_safety_stock())
    actual = result.summary["actual"]
    assert (result.summary["net_cost"], actual["net_cost"], actual["simulated"][0]["net_cost"]) == (300, 30, 100)
    said = result._answer[-1]
    assert "only 2 weeks, from 2027-01-18 to 2027-01-31" in said and "this policy had a net cost of 100" in said


def test_a_comparison_is_set_beside_the_real_plant_over_the_weeks_that_both_measure(cli, tmp_path):
    (tmp_path / "plant.yaml").write_text(as_yaml(plant_with_a_safety_stock()))
    command = ("compare", tmp_path / "plant.yaml", "--vary", "items.a.safety_stock=50,5", "--workers", 1)
    real = cli(*command, "--warm-up", 3, "--json").json["actual_as_measured"]
    assert covered(real) == (4, 4) and real["net_cost"] == 20
    assert {run["policy"]: run["net_cost"] for run in real["simulated"]} == {"safety_stock=50": 50, "safety_stock=5": 5}
    printed = cli(*command).out
    assert "safety_stock=5 had a net cost of 10" in printed and "The real plant " not in printed
    assert cli(*command, "--warm-up", 4, "--json").json["actual_as_measured"] is None


def test_advice_is_set_beside_the_real_plant_over_the_weeks_of_the_log():
    real = lotloop.advise(plant_with_a_safety_stock(), budget=12, warm_up=0, workers=1).summary["actual_as_measured"]
    assert covered(real) == (3, 4) and (real["net_cost"], real["simulated"][0]["net_cost"]) == (30, 100)


def test_the_fit_of_a_late_log_is_tried_on_its_last_third():
    trial = lotloop.calibrate(weekly_press([logged(week, 100) for week in range(4, 10)], periods=20))
    assert [trial.summary["validation"][key] for key in ("from", "to", "valid")] == [day_of(8), day_of(9, 6), True]


@pytest.mark.parametrize(("first_day", "first"), [(3, 2), (1, 1)])
def test_a_week_in_which_the_log_begins_is_not_measured(first_day, first):
    log = [logged(week, 20, day=day) for week in range(1, 6) for day in range(first_day if week == 1 else 0, 5)]
    assert covered(lotloop.measure(weekly_press(log)).summary) == (first, 5)


def test_one_stray_row_does_not_show_that_a_fit_is_valid():
    log = [logged(week, 20, day=day) for week in range(1, 7) for day in range(5)] + [logged(12, 20, day=4)]
    validation = lotloop.calibrate(weekly_press(log, periods=12)).summary["validation"]
    assert validation["valid"] is None and "only 1 row" in validation["verdict"]


def test_a_runs_own_tables_count_the_parts_of_a_unit_that_a_week_only_begins(tmp_path):
    """The press makes 2.5 a week. So it finishes 2, and has drawn 5 of the 20 parts, which leaves 15 to hold."""
    plant = weekly_press(None, periods=1) | {"machines": {"press": {"makes": {"a": {"rate": 2.5 / 40}}}}}
    plant["items"]["a"] |= {"whole_units": True, "components": {"part": 2}}
    plant["items"]["part"] = {"initial_stock": 20, "holding_cost": 1}
    run = lotloop.run(plant)
    measured = lotloop.measure(plant | {"records": records_of(run, tmp_path)})
    assert [result.summary["cost"]["holding"] for result in (run, measured)] == approx([15, 15])
