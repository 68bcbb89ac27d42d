"""A scenario is the same whether it is typed, kept in CSV files or kept in one workbook."""

import csv
from datetime import date, time, timedelta

import pytest
from openpyxl import Workbook

import lotloop
from lotloop import InputError

TYPED = """\
periods: 3
period_hours: [8, 8, 16]
items:
  007: {demand: [1, 0, 1200.5], forecast: [1, 1, 900], holding_cost: 0.5, components: {cap: 2}, attributes: {size: S}}
  lime: {demand: {distribution: poisson, mean: 2}, backlog_cost: 3, attributes: {size: L}}
  cap: {buy_cost: 0.1}
machines:
  filler:
    idle: lose_setup
    makes: {007: {rate: 500, scrap: 0.05}, lime: {rate: 4, setup_cost: 9}}
    changeovers: [{from: 007, to: lime, cost: 20, hours: 1.5}, {from: lime, to: 007, cost: 30, hours: 2}]
    outages: [{name: wash, hours: 2, earliest: 8, latest: 30}]
rolling: {horizon: 3}
"""
TABLES = {
    "items": [
        [
            "Item",
            "Holding cost",
            "Backlog Cost",
            "demand.distribution",
            "demand.mean",
            "buy_cost",
            "attributes.Size",
            "Note",
        ],
        ["007", 0.5, None, None, None, None, "S", "our best seller"],
        ["lime", None, 3, "poisson", 2, None, "L"],
        ["cap", None, None, None, None, 0.1],
    ],
    "machines": [["machine", "idle"], ["filler", "lose_setup"]],
    "makes": [
        ["What we make"],
        [],
        ["machine", "item", "rate", "scrap", "setup_cost"],
        ["filler", "007", 500, "5%"],
        ["filler", "lime", 4, None, 9],
    ],
    "changeovers filler cost": [["cost", "007", "lime"], ["007", 0, 20], ["lime", 30, "-"]],
    "changeovers filler hours": [["hours", "007", "lime"], ["007", None, 1.5], ["lime", 2]],
    "outages": [["name", "hours", "earliest", "latest"], ["wash", 2, 8, 30]],
    "components": [["item", "component", "quantity"], ["007", "cap", 2]],
    "demand": [["item", "period", "quantity"], ["007", 3, 1200.5], ["007", 1, 1]],
    "forecasts": [["item", 1, 2, 3, "Total"], ["007", 1, 1, 900, 902]],
}


@pytest.fixture
def typed(tmp_path):
    (tmp_path / "typed.yaml").write_text(TYPED)
    return lotloop.load(tmp_path / "typed.yaml")


SETTINGS = [["key", "value"], ["periods", 3], ["period_hours", "[8, 8, 16]"], ["rolling.horizon", 3]]


def workbook(path, tables, settings=SETTINGS):
    book = Workbook()
    book.remove(book.active)
    for name, rows in {"Settings": settings, **tables}.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_workbook_gives_the_same_scenario_and_the_same_run(typed, tmp_path):
    scenario = lotloop.load(workbook(tmp_path / "plant.xlsx", TABLES))
    assert scenario.spec == typed.spec
    assert lotloop.run(scenario).periods.equals(lotloop.run(typed).periods)


def test_the_settings_may_stand_anywhere_on_their_sheet(typed, tmp_path):
    moved = [[], *([None, value, key] for key, value in SETTINGS)]
    assert lotloop.load(workbook(tmp_path / "plant.xlsx", TABLES, moved)).spec == typed.spec


@pytest.mark.parametrize("delimiter", ",;")
def test_csv_files_give_the_same_scenario(typed, tmp_path, delimiter):
    for name, rows in TABLES.items():
        with (tmp_path / f"{name.split()[-1]}.csv").open("w", newline="") as file:
            local = [
                [str(c).replace(".", ",") if isinstance(c, float) and delimiter == ";" else c for c in r] for r in rows
            ]
            csv.writer(file, delimiter=delimiter).writerows(local)
    (tmp_path / "plant.yaml").write_text(
        "periods: 3\nperiod_hours: [8, 8, 16]\nrolling: {horizon: 3}\nitems: items.csv\n"
        "machines: {filler: {idle: lose_setup, makes: makes.csv, changeovers: [cost.csv, {file: hours.csv}]}}\n"
        "tables: {outages: outages.csv, components: components.csv, demand: demand.csv, forecasts: forecasts.csv}"
    )
    assert lotloop.load(tmp_path / "plant.yaml").spec == typed.spec


@pytest.mark.parametrize(
    ("sheet", "rows", "told"),
    [
        (
            "makes",
            [["item", "rate"], ["007", "fast"], ["lime", None]],
            ["row 2, column B (rate)", "row 3, column B (rate)"],
        ),
        ("makes", [["item", "rate"], ["007", -1], ["lime", 0]], ["row 2, column B (rate)", "row 3, column B (rate)"]),
        (
            "makes",
            [["item", "rate", "setup hrs"], ["007", 1, 1]],
            ['row 1, column C: "setup hrs" is not a column. Did you mean "setup_hours"?'],
        ),
        ("makes", [["item", "rate"], ["007", 1], ["007", 2]], ['row 3, column A (item): "007" is in row 2 too']),
        (
            "demand",
            [["period", 7], [1, 1], [2, 1], [3, 1]],
            ['row 1, column B: "7" is not an item. Did you mean "007"?'],
        ),
        (
            "changeovers filler cost",
            [["from/to", "007", "lime"], ["007", 1, 2]],
            ["row 1, column A: what does the matrix hold?"],
        ),
    ],
)
def test_an_error_names_its_file_sheet_row_and_column(tmp_path, sheet, rows, told):
    with pytest.raises(lotloop.InputError) as refusal:
        lotloop.load(workbook(tmp_path / "plant.xlsx", TABLES | {sheet: rows}))
    for place in told:
        assert f'plant.xlsx, sheet "{sheet}", {place}' in str(refusal.value)


def plant_from(tmp_path, **tables):
    tables = {"items": [["item"], ["A"]], "makes": [["machine", "item", "rate"], ["line", "A", 10]]} | tables
    tables["items"] = [[*row, "note"] for row in tables["items"]]
    return lotloop.load(workbook(tmp_path / "plant.xlsx", tables))


@pytest.mark.parametrize(
    "titles",
    [
        [date(2026, 1, 5), date(2026, 1, 12), date(2026, 1, 19)],
        [date(2026, 1, 8), date(2026, 1, 9), date(2026, 1, 12)],
        ["01/05/2026", "01/12/2026", "01/19/2026"],
        ["Dec-25", "Jan-26", "Feb-26"],
        ["KW 51", "KW 52", "KW 1"],
        [202603, 202604, 202605],
    ],
)
def test_dates_may_head_the_demand(tmp_path, titles):
    plant = plant_from(tmp_path, demand=[["item", *titles], ["A", 5, 6, 7]])
    assert list(plant.spec.items["A"].demand) == [5, 6, 7] and "is period 1" in plant.notices[0]


def test_a_gap_among_the_dates_is_refused(tmp_path):
    with pytest.raises(InputError, match='sheet "demand", row 1: these dates are not evenly spaced'):
        plant_from(tmp_path, demand=[["item", "2026-01-05", "2026-01-12", "2026-01-26"], ["A", 5, 6, 7]])


@pytest.mark.parametrize(
    ("cell", "hours"), [("1:30", 1.5), (time(0, 45), 0.75), (timedelta(hours=26, minutes=15), 26.25)]
)
def test_hours_may_be_written_as_on_a_clock(tmp_path, cell, hours):
    plant = plant_from(tmp_path, makes=[["machine", "item", "rate", "setup_hours"], ["line", "A", 10, cell]])
    assert plant.spec.machines["line"].makes["A"].setup_hours == hours
    with pytest.raises(InputError, match="is not a number"):
        plant_from(tmp_path, makes=[["machine", "item", "rate"], ["line", "A", cell]])


@pytest.mark.parametrize("title", ["Family", "Planner", "ABC class", "EAN", "Margin %", "# holding cost, last year"])
def test_a_column_of_the_user_s_own_is_left_unread(tmp_path, title):
    plant = plant_from(tmp_path, items=[["item", title], ["A", "x"]])
    assert f'column B: "{title}" is not one of' in plant.notices[0]


@pytest.mark.parametrize("title", ["holding cots", "Holding", "cost holding", "Holding cost (EUR)", "setup_cost"])
def test_a_column_that_is_likely_meant_as_ours_is_refused(tmp_path, title):
    with pytest.raises(InputError, match=r'Did you mean "holding_cost"|a key of makes'):
        plant_from(tmp_path, items=[["item", title], ["A", 1]])


def test_a_folder_with_both_kinds_of_scenario_says_which_is_read(typed, tmp_path):
    (tmp_path / "scenario.yaml").write_text(TYPED)
    assert not lotloop.load(tmp_path).notices
    workbook(tmp_path / "scenario.xlsx", TABLES)
    assert "scenario.yaml is read" in lotloop.load(tmp_path).notices[0]
    assert not lotloop.load(tmp_path / "scenario.yaml").notices
