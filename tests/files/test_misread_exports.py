"""Small files that were once misread or refused, each with its right value."""

from datetime import date
from pathlib import Path

import pytest
from pytest import approx

import lotloop
from lotloop import InputError, starter

EXPORTS = Path(__file__).parents[1] / "cases" / "exports"
QUICK = {"planner.engine": "mrp"}


@pytest.fixture
def read(tmp_path):
    """What `init` reads. Both kinds of scenario that it writes must read the same."""

    def history(name, **keys):
        start = starter.from_history(EXPORTS / name, tmp_path, None, [(f"history.{k}", v) for k, v in keys.items()])
        (tmp_path / "scenario.yaml").write_text(starter.as_text(start), "utf-8")
        (tmp_path / "scenario.xlsx").write_bytes(starter.as_workbook(start))
        for written in ("scenario.yaml", "scenario.xlsx"):
            again = lotloop.load(tmp_path / written).history
            assert (again.starts, again.demand) == (start.history.starts, start.history.demand)
        return start.history

    return history


def told(read):
    return " ".join(read.notices)


def next_demand(name):
    return lotloop.plan(EXPORTS / name, QUICK, next=True).stocks["demand"].tolist()


def test_dozens_are_not_added_to_units(read):
    with pytest.raises(InputError, match=r'history\.units, as in {"Dozens": 12}'):
        read("mixed-units.csv")
    assert read("mixed-units.csv", units={"Dozens": 12}).demand == {"chair": (120,) * 10}


def test_cancelled_lines_are_pointed_out(read):
    assert 'history.except, as in {"Status": ["Cancelled"]}' in told(read("cancelled-lines.csv"))
    assert read("cancelled-lines.csv", **{"except": {"Status": ["Cancelled"]}}).demand == {"chair": (100,) * 10}


def test_a_stock_ledger_is_asked_which_rows_are_demand(read):
    with pytest.raises(InputError, match=r"history\.only.*history\.sign"):
        read("stock-ledger.csv")
    with pytest.raises(InputError, match=r"history\.sign to negative"):
        read("stock-ledger.csv", only={"Entry Type": ["Sale"]})
    assert read("stock-ledger.csv", only={"Entry Type": ["Sale"]}, sign="negative").demand == {"1000": (100,) * 10}


@pytest.mark.parametrize(
    ("name", "demand", "notice"),
    [
        ("reversal.csv", {"a": (100,) * 10}, "cancel their sales in earlier periods"),
        ("part-first-week.csv", {"a": (70,) * 4}, "the first week, from 2026-01-04, is not whole"),
        ("lines-under-a-header.csv", {"[C1] chair": (10,) * 10, "[T1] table": (5,) * 10}, "repeats the one above"),
    ],
)
def test_a_history_is_mended_with_a_notice(read, name, demand, notice):
    found = read(name)
    assert found.demand == demand and notice in told(found)


def test_weeks_with_no_year_run_on_into_the_next(read):
    found = read("weeks-without-years.csv", year=2024)
    assert (found.starts[0], found.demand) == (date(2024, 9, 30), {"a": tuple(range(100, 158))})


@pytest.mark.parametrize("name", ["serials-1904.xlsx", "hidden-helper.xlsx", "strict.xlsx"])
def test_a_history_in_a_workbook(read, name):
    found = read(name)
    assert (found.starts[0], found.quantity) == (date(2026, 1, 5), 2090)


def test_merged_cells_count_in_each_row():
    makes = lotloop.load(EXPORTS / "merged-cells.xlsx").spec.machines["L1"].makes
    assert [(row.setup_cost, row.setup_hours) for row in makes.values()] == [(150, 2)] * 3


def test_a_formula_that_was_never_calculated_is_refused():
    with pytest.raises(InputError, match=r'"items", row 3, column E .*no saved result.*recalculate it'):
        lotloop.load(EXPORTS / "uncalculated.xlsx")


def test_a_hidden_sheet_is_left_unread():
    plant = lotloop.load(EXPORTS / "hidden-sheet.xlsx")
    assert list(plant.machines) == ["L1"] and '"makes old" is hidden' in told(plant)


def test_forty_hours_are_no_date():
    assert lotloop.load(EXPORTS / "forty-hours.xls").spec.period_hours == 40


def test_a_recipe_may_be_for_fifty():
    assert lotloop.plan(EXPORTS / "recipe-for-fifty", QUICK).purchases["quantity"].tolist() == [20]


def test_a_supplier_counts_only_working_days():
    """From Monday 21 December, with the Thursday and the Friday closed."""
    plant = lotloop.load(EXPORTS / "supplier-calendar.yaml")
    assert [plant.arrival("a", "", period) for period in range(1, 9)] == [3, 8, 9, None, None, None, None, 10]
    assert plant.lead_chain == 6
    assert lotloop.load(plant, {"items.a.supplier.working_days": None}).arrival("a", "", 6) == 8


def test_a_week_that_ends_on_its_last_working_day_is_whole():
    assert lotloop.plan(EXPORTS / "friday", QUICK, next=True).summary["start"] == "2026-03-16"
    assert (
        lotloop.plan(EXPORTS / "friday", QUICK | {"working_days": "mon-sat"}, next=True).summary["start"]
        == "2026-03-09"
    )


@pytest.mark.parametrize("name", ["dated-forecast", "forecast-rows"])
def test_a_promotion_is_planned_in_its_week(name):
    assert next_demand(name) == [1000, 1900, 1000, 1000]


def test_an_order_beyond_the_horizon_gets_a_notice(caplog):
    assert next_demand("distant-order") == [1000] * 4
    assert caplog.text.count("6,000 of A on 2026-04-15") == 1


def test_an_outage_lies_on_its_dates():
    (outage,) = (
        lotloop.plan(EXPORTS / "dated-outage", QUICK, next=True).operations.query("kind == 'outage'").itertuples()
    )
    assert outage.start >= 9 * 24 and outage.end <= 11 * 24  # from Monday 16 March


def test_a_shutdown_teaches_no_forecast():
    assert next_demand("shutdown") == approx([100] * 3, abs=3)


@pytest.mark.parametrize("settings", [QUICK, {}, {"planner.objective": "expected"}])
def test_a_discontinued_item_is_not_ordered(settings):
    purchases = lotloop.plan(EXPORTS / "discontinued", settings, next=True).purchases
    assert "gone" not in set(purchases["item"]) and purchases["quantity"].min() > 1
