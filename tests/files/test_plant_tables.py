"""Suppliers, open orders and calendars as files, sheets and DataFrames, and what is wrong with them."""

from datetime import date

import pandas as pd
import pytest

import lotloop
from lotloop.files.writing.rewrite import rewritten
from lotloop.reports.tables import Table
from lotloop.reports.workbooks import workbook
from tests.tools import one_line

PLANT = one_line({"a": {"demand": 3}, "b": {}}, periods=4, start="2026-03-02", period="week")
TABLES = {
    "suppliers": Table(("item", "price", "lead_time", "late.chance"), [("b", 2.5, 1, 0.1)]),
    "receipts": Table(("item", "date", "quantity"), [("b", date(2026, 3, 18), 7)]),
    "orders": Table(("item", "period", "quantity"), [("a", 2, 9)]),
    "closed": Table(
        ("machine", "from", "to"), [(None, date(2026, 3, 3), None), ("line", date(2026, 3, 9), date(2026, 3, 10))]
    ),
    "safety_stocks": Table(("item", "date", "quantity"), [("a", date(2026, 3, 10), 4)]),
}
TYPED = {
    "items.b.supplier": {"price": 2.5, "lead_time": 1, "late": {"chance": 0.1}},
    "items.b.receipts": [{"date": "2026-03-18", "quantity": 7}],
    "items.a.orders": [{"period": 2, "quantity": 9}],
    "items.a.safety_stock": [0, 4, 0, 0],
    "closed": ["2026-03-03"],
    "machines.line.closed": [{"from": "2026-03-09", "to": "2026-03-10"}],
}


def test_each_table_can_be_a_file_a_sheet_or_a_frame(tmp_path):
    (tmp_path / "all.xlsx").write_bytes(workbook(TABLES))
    for name, table in TABLES.items():
        (tmp_path / f"{name}.csv").write_text(table.csv())
    for given in (
        {name: tmp_path / f"{name}.csv" for name in TABLES},
        {name: {"file": tmp_path / "all.xlsx", "sheet": name} for name in TABLES},
        {name: pd.DataFrame(table.rows, columns=table.columns) for name, table in TABLES.items()},
    ):
        assert lotloop.load(PLANT | {"tables": given}).spec == lotloop.load(PLANT, TYPED).spec


def test_an_override_that_shortens_the_run_does_not_refuse_later_orders(tmp_path):
    plant = one_line({"a": {"demand": 3, "orders": [{"period": 2, "quantity": 5}, {"period": 11, "quantity": 9}]}})
    plant |= {"periods": 8, "rolling": {"horizon": 3}}
    short = lotloop.load(lotloop.load(plant, {"periods": 2}), {"rolling.horizon": 2})
    lotloop.run(short).save(tmp_path / "short")
    assert list(lotloop.run(tmp_path / "short").periods.demand) == [3, 5]
    assert lotloop.run(short, {"periods": 11}).periods.demand.iloc[-1] == 9
    (notice,) = lotloop.load(plant | {"periods": 7}).notices
    assert "orders after period 10 lie beyond the horizon" in notice and "9 of a in period 11" in notice


def test_a_scenario_that_is_written_afresh_keeps_its_later_orders(tmp_path):
    orders = [{"period": 2, "quantity": 5}, {"period": 7, "quantity": 9}]
    short = lotloop.load(one_line({"a": {"demand": 3, "orders": orders}}), {"periods": 2, "rolling.horizon": 2})
    (tmp_path / "tuned.yaml").write_text(rewritten(short, tmp_path / "tuned.yaml")["tuned.yaml"])
    assert lotloop.load(tmp_path / "tuned.yaml").as_data()["items"]["a"]["orders"] == orders


def test_a_saved_scenario_keeps_every_new_key(tmp_path):
    run = lotloop.run("dairy", {"planner.engine": "mrp"})
    run.save(tmp_path)
    assert lotloop.load(tmp_path).spec == run.scenario.spec


@pytest.mark.parametrize(
    "kind, text, words",
    [
        ("suppliers", "item,price\nb,1\nbb,2", 'row 3, column A (item): "bb" is not an item'),
        ("suppliers", "item,price\nb,1\nb,2", '"b" is in row 2 too'),
        (
            "receipts",
            "item,date,quantity\nb,2026-02-27,1",
            "row 2, column B (date): items.b.receipts[1].date is 2026-02-27, before",
        ),
        (
            "orders",
            "item,date,quantity\na,03/04/2026,1",
            'row 2, column B (date): "03/04/2026" can be read in two ways',
        ),
        ("orders", "item,date,quantity\na,,1", "row 2: items.a.orders[1] has neither a period nor a date"),
        ("closed", "from,to\n2026-03-05,2026-03-04", "row 2: closed[1] ends on 2026-03-04, before"),
        ("closed", "machine,date\nlime,2026-03-05", 'row 2, column A (machine): "lime" is not a machine'),
        ("closed", "date\nChristmas", 'row 2, column A (date): "Christmas" is not a date'),
    ],
)
def test_a_bad_row_is_named(tmp_path, kind, text, words):
    (tmp_path / "rows.csv").write_text(text)
    with pytest.raises(lotloop.InputError) as error:
        lotloop.load(PLANT | {"tables": {kind: tmp_path / "rows.csv"}})
    assert words in str(error.value)


@pytest.mark.parametrize(
    "settings, words",
    [
        ({"period": None}, "start needs both start and period"),
        ({"start": None, "period": None, "closed": ["2026-03-03"]}, "closed needs to know the dates"),
        ({"start": 20260302}, "must be a date"),
        ({"working_days": "mon-fry"}, '"fry", which is no weekday'),
        ({"machines.line.overtime.hours": 2}, "Add capacity"),
        ({"machines.line.overtime.hours": 3, "machines.line.capacity": 8}, "where the capacity leaves 2"),
        ({"items.b.buy_cost": 1, "items.b.supplier.price": 1}, "Keep one"),
        ({"items.b.supplier.late.chance": 10}, "write 0.1 for 10%"),
        ({"items.a.whole_units": True, "machines.line.makes.a.batch_size": 2.5}, "must be whole"),
        ({"items.a.safety_stock": [1, 2]}, "has 2 figures for 4 periods"),
        ({"items.a.shelf_life": 0}, "must be 1 or more"),
        ({"machines": None}, "give the items a supplier"),
    ],
)
def test_a_bad_value_is_told_how_to_mend(settings, words):
    with pytest.raises(lotloop.InputError, match=words):
        lotloop.load(PLANT, settings)


def test_units_convert_every_quantity_of_an_item(tmp_path):
    keys = ("initial_stock", "safety_stock", "target_stock", "max_stock", "reorder_point", "demand")
    (tmp_path / "items.csv").write_text(f"item,unit,{','.join(keys)}\na,g{',2000' * len(keys)}\n")
    table = {"file": str(tmp_path / "items.csv"), "units": {"g": 0.001}}
    line = {"makes": {"a": {"rate": 1}}}
    item = lotloop.load({"periods": 2, "period_hours": 8, "items": table, "machines": {"line": line}}).spec.items["a"]
    assert [getattr(item, key) for key in keys] == [2] * len(keys)
