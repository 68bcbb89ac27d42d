"""From an export to the next period's plan, and what a manager is shown on the way."""

from datetime import date, datetime, timedelta

import pytest
from openpyxl import load_workbook
from pytest import approx

import lotloop
from tests.tools import one_line


@pytest.fixture
def plant(cli, tmp_path):
    """Ten a day from a Wednesday, for the rest of that week and nine more."""
    days = (date(2026, 1, 7) + timedelta(n) for n in range(68))
    rows = [f"{day},J1,{'promotion' if day.day == 7 else 'Plum jam'},10,jars,CHF" for day in days]
    (tmp_path / "orders.csv").write_text("\n".join(["Date,Item,Description,Quantity,UoM,Currency", *rows]))
    assert "not read" not in cli("init", "jam-works", "--from-history", "orders.csv").err
    return tmp_path / "jam-works"


def test_init_takes_what_the_export_says_and_starts_with_the_first_whole_week(plant):
    scenario = lotloop.load(plant)
    item = scenario.spec.items["J1"]
    assert (scenario.name, scenario.spec.currency, item.description, item.unit) == (
        "jam-works",
        "CHF",
        "Plum jam",
        "jars",
    )
    assert scenario.history.starts[0] == date(2026, 1, 12) and scenario.history.demand["J1"] == (70,) * 9


def test_the_next_plan_starts_where_the_history_ends_with_all_of_it_learnt(cli, plant):
    settings = {"planner.objective": "forecast", "forecast": "moving_average", "items.J1.initial_stock": 30}
    settings |= {"machines.line-1.makes.J1.setup_cost": 0, "items.J1.receipts": [{"date": "2026-03-24", "quantity": 5}]}
    plan = lotloop.plan(plant, settings, next=True)
    assert plan.summary["start"] == "2026-03-16" and plan.stocks["produced"].tolist() == approx([40, 65, *[70] * 6])
    assert "Add --next to plan from 2026-03-16" in cli("plan", plant, "--set", "planner.engine=mrp").err
    assert "not known beyond the history" in cli("plan", plant, "--next", "--set", "forecast=perfect").err


def test_the_next_plan_keeps_the_weekdays_of_a_shift_pattern_and_orders_for_after_its_horizon(plant):
    history = {"file": plant.parent / "orders.csv", "period": "day", "warm_up": 5}  # period 1 is a Monday
    data = one_line(
        {"J1": {"backlog_cost": 9}}, {"rate": 9}, {"capacity": [8] * 5 + [0, 0]}, periods=None, history=history
    )
    data["items"]["J1"]["components"] = {"glass": 1}
    data["items"]["glass"] = {"holding_cost": 0.1, "supplier": {"price": 1, "lead_time": 3}, "initial_stock": 30}
    plan = lotloop.plan(data, {"history.warm_up": 12, "rolling.horizon": 8, "planner.engine": "search"}, next=True)
    assert set(plan.operations["date"].dt.day_of_week) == {0, 1, 2, 3, 4} and plan.purchases["period"].max() > 8


def test_the_next_plan_is_a_dated_page_and_a_workbook(cli, plant, page):
    cli(
        "plan",
        plant,
        "--next",
        "--out",
        "next",
        "--set",
        "items.lid={buy_cost: 0.1}",
        "--set",
        "items.J1.components.lid=1",
    )
    page.goto(f"{(plant.parent / 'next' / 'report.html').as_uri()}#/lists")
    page.get_by_role("combobox", name="To", exact=True).select_option(index=7)
    lists = page.locator("section.handout").all_inner_texts()
    assert "What to order" in lists[1] and "CHF" in lists[1] and not page.errors
    assert all(words in lists[0] for words in ("What line-1 makes", " Mar", "Plum jam", "jars"))
    rows = list(load_workbook("next/plan.xlsx")["Work list"].values)
    assert rows[0][:2] == ("machine", "week") and rows[1][1] >= datetime(2026, 3, 16)


def test_while_a_guess_remains_every_page_and_result_says_so_first(cli, plant, page):
    flags = ("--set", "planner.engine=mrp", "--excel", "--json", "--out")
    study = ("compare", plant, "--vary", "rolling.frozen=0,1", "--workers", 1)
    for folder, command in {"run": ("run", plant), "plan": ("plan", plant), "study": study}.items():
        assert "FILL IN" in next(iter(cli(*command, *flags, folder).json.values()))
        page.goto((plant.parent / folder / "report.html").as_uri())
        assert "FILL IN" in page.locator("main > :first-child").inner_text() and "glsp" not in page.inner_text("main")
        (book,) = (plant.parent / folder).glob("*.xlsx")
        assert "FILL IN" in load_workbook(book).worksheets[0]["A2"].value
    assert "warning" in lotloop.plan("run").summary
    (plant / "scenario.yaml").write_text((plant / "scenario.yaml").read_text().replace("FILL IN", ""))
    assert "warning" not in lotloop.plan(plant).summary


def test_a_report_leaves_out_closed_hours_and_a_workbook_formats_shares(page, tmp_path):
    data = one_line(
        {"A": {"demand": [8, 0, 8]}}, None, {"capacity": [8, 0, 8]}, period_hours=24, planner={"engine": "mrp"}
    )
    lotloop.run(data).save(tmp_path, excel=True)
    page.goto((tmp_path / "report.html").as_uri())
    assert page.locator(".lot").all_inner_texts() == ["A"]
    assert page.locator(".lot .run").bounding_box()["width"] == approx(
        page.locator(".track").bounding_box()["width"], abs=1
    )
    assert {"Each machine's load", "Demand against forecast"} <= set(page.locator("h2").all_inner_texts())
    cells = {row[0].value: row[1] for row in load_workbook(tmp_path / "results.xlsx")["Summary"].iter_rows()}
    assert (cells["Fill rate"].value, cells["Fill rate"].number_format) == (1, "0.0%")
