"""What the records do not tell is not passed off as measured, and what they do tell is not lost."""

import csv

import pytest
from openpyxl import Workbook
from pytest import approx

import lotloop
from lotloop.files.writing.resolved import as_yaml
from tests.recorded import day_of, logged, weekly_press
from tests.tools import ROOT


def rates(calibration):
    return {row["key"]: row["value"] for row in calibration.summary["fitted"] if row["key"].endswith(".rate")}


def test_hours_that_the_log_lacks_give_no_load_and_no_times(tmp_path):
    """At the guessed rate of 10, the press would have worked 20 of 80 hours."""
    plant = weekly_press([logged(1, 100), logged(2, 100, hours=None), logged(2, 40, machine="lathe")])
    plant["machines"]["lathe"] = {"makes": {"a": {"rate": 1}}}
    result = lotloop.measure(plant)
    assert result.summary["loads"] == {"press": None, "lathe": approx(4 / 80)}
    assert result.summary["estimated_loads"] == {"press": approx(20 / 80)}
    result.save(tmp_path)
    report = (tmp_path / "report.html").read_text()
    assert "capacity: lathe 5%." in report and "What the machines did, as estimated" in report
    with (tmp_path / "operations.csv").open(encoding="utf-8-sig") as file:
        ends = [row["end"] for row in csv.DictReader(file) if row["kind"] == "run" and row["machine"] == "press"]
    assert float(ends[0]) == 10 and ends[1] == ""


@pytest.mark.parametrize(("hours", "cost"), [(None, 0), (36, 6 * 7)])
def test_overtime_is_paid_only_for_hours_that_the_log_has(hours, cost):
    plant = weekly_press([logged(1, 380, hours=hours)])
    plant["machines"]["press"] |= {"capacity": 30, "overtime": {"hours": 10, "cost": 7}}
    assert lotloop.measure(plant).summary["cost"]["overtime"] == cost


def test_a_fit_is_not_tried_against_hours_that_follow_from_its_own_rates():
    log = [logged(week, 100, hours=10 if week <= 4 else None) for week in range(1, 7)]
    trial = lotloop.calibrate(weekly_press(log)).summary["validation"]
    assert trial["valid"] is None and "hours" not in [row["measure"] for row in trial["measures"]]


def test_a_few_rows_without_hours_do_not_count_on_either_side():
    log = [logged(week, 100) for week in range(1, 7)] + [logged(6, 5, day=1, hours=None)]
    trial = lotloop.calibrate(weekly_press(log), {"machines.press.makes.a.rate": 1}).summary["validation"]
    hours = next(row for row in trial["measures"] if row["measure"] == "hours")
    assert trial["valid"] and (hours["real"], hours["simulated"]) == approx((20, 20))


def test_machines_that_share_a_crew_do_not_share_a_rate():
    result = lotloop.calibrate(ROOT / "tests" / "cases" / "rate-from-another-machine.yaml")
    assert result.scenario.spec.machines["filler"].makes["jar"].rate == 50 and result.summary["outliers"] == []
    assert rates(result) == {"machines.mixer.makes.bulk.rate": 1000}


def test_a_recipe_without_rows_takes_the_rate_of_the_tool_that_the_log_names():
    plant = weekly_press([logged(week, 100, hours=4) | {"tool": "MOULD"} for week in (1, 2, 3)])
    plant["resources"] = {"mould": {}, "operator": {}}
    plant["machines"]["lathe"] = {"makes": {"a": {"rate": 1, "needs": {"operator": 1, "mould": 1}}}}
    assert rates(lotloop.calibrate(plant)) == {"machines.press.makes.a.rate": 25, "machines.lathe.makes.a.rate": 25}


@pytest.mark.parametrize(("strange_rows", "valid", "told"), [(4, None, "40% of the rows"), (0, True, "behaves like")])
def test_no_fit_is_found_valid_with_many_rows_left_out(strange_rows, valid, told):
    log = [logged(week, 100) for week in range(1, 7)] + [logged(n + 1, 9, machine="oven") for n in range(strange_rows)]
    trial = lotloop.calibrate(weekly_press(log)).summary["validation"]
    assert trial["valid"] is valid and told in trial["verdict"]


def write_marked_plant(folder, form, marked_figures):
    """Write a plant whose `makes` row has these figures and a mark, and return its file."""
    plant = weekly_press("log.csv")
    rows = "".join(f"{day_of(week)},press,a,100,4\n" for week in (1, 2, 3))
    (folder / "log.csv").write_text(f"date,machine,item,quantity,hours\n{rows}")
    makes = [["machine", "item", *marked_figures, "note"], ["press", "a", *marked_figures.values(), "FILL IN"]]
    del plant["machines"]
    if form == "workbook":
        book = Workbook()
        settings = [[key, plant[key]] for key in ("start", "period", "periods", "period_hours")]
        sheets = {"settings": [["key", "value"], *settings, ["records.production", "log.csv"]], "makes": makes}
        sheets["items"] = [["item", *plant["items"]["a"]], ["a", *plant["items"]["a"].values()]]
        book.remove(book.active)
        for name, sheet_rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in sheet_rows:
                sheet.append(row)
        book.save(folder / "plant.xlsx")
        return folder / "plant.xlsx"
    if form == "table":
        (folder / "makes.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in makes))
        machines = "tables: {makes: makes.csv}\n"
    else:
        machines = f"machines:\n  press:\n    makes:\n      a: {marked_figures}  # FILL IN\n"
    (folder / "plant.yaml").write_text(as_yaml(plant) + machines)
    return folder / "plant.yaml"


@pytest.mark.parametrize("form", ["text", "table", "workbook"])
@pytest.mark.parametrize(("figures", "is_left"), [({"rate": 10}, False), ({"rate": 10, "setup_cost": 3}, True)])
def test_calibrate_warns_only_of_the_guesses_that_it_leaves(cli, tmp_path, form, figures, is_left):
    plant = write_marked_plant(tmp_path, form, figures)
    fitted = tmp_path / "fit" / f"fitted{plant.suffix}"
    ended = cli("calibrate", plant, "--out", fitted, "--json")
    assert ended.json["fitted"][0]["value"] == 25
    places = (ended.out, ended.err, fitted.with_name("report.html").read_text(), str(lotloop.load(fitted).notices))
    assert ["FILL IN" in text for text in places] == [is_left] * 4


def test_names_are_matched_in_any_case_in_every_table():
    records = {
        "stops": [{"date": day_of(1), "machine": "Press", "hours": 1}],
        "stock": [{"date": day_of(1, 6), "item": "A", "quantity": 3}],
        "deliveries": [{"item": "FILM", "ordered": day_of(1), "arrived": day_of(1), "quantity": 4}],
        "plans": [{"made_on": day_of(1), "date": day_of(1), "item": "A", "machine": "PRESS", "quantity": 100}],
    }
    plant = weekly_press([logged(1, 100, machine="PRESS") | {"item": "[A] Lid"}], periods=1, **records)
    plant["items"]["film"] = {"holding_cost": 0, "supplier": {"price": 2}}
    summary = lotloop.measure(plant).summary
    assert summary["notices"] == [] and summary["adherence"] == 1
    assert (summary["cost"]["holding"], summary["cost"]["purchase"]) == (3, 8)


def test_an_exact_name_wins_and_an_ambiguous_one_is_not_guessed():
    plant = weekly_press([logged(1, size, machine=name) for name, size in (("press", 40), ("Press", 80), ("PRESS", 9))])
    plant["machines"]["Press"] = {"makes": {"a": {"rate": 10}}}
    summary = lotloop.measure(plant).summary
    assert summary["loads"] == {"press": approx(4 / 40), "Press": approx(8 / 40)}
    assert any('"PRESS" is no machine' in notice for notice in summary["notices"])
