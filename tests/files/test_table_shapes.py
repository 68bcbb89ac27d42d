"""Every table takes the user's shape, and asks about what it cannot tell."""

from datetime import date, timedelta

import pandas as pd
import pytest

import lotloop
from lotloop import InputError, starter
from tests.tools import one_line

CALENDAR = {"periods": 4, "start": "2026-03-02", "period": "week"}
PLANT = one_line({"a": {"demand": 3}, "b": {"demand": 0}, "c": {"demand": 0}}) | CALENDAR
MONDAYS = [date(2026, 1, 5) + timedelta(7 * week) for week in range(12)]


@pytest.fixture
def load(tmp_path):
    def scenario(kind, text, plant=PLANT, **keys):
        (tmp_path / "table.csv").write_text(text)
        return lotloop.load(plant | {"tables": {kind: {"file": tmp_path / "table.csv", **keys}}})

    return scenario


@pytest.fixture
def read(tmp_path):
    def history(header, rows, **keys):
        (tmp_path / "export.csv").write_text("\n".join([header, *rows]))
        settings = [(f"history.{key}", value) for key, value in keys.items()]
        return starter.from_history(tmp_path / "export.csv", tmp_path, None, settings).history

    return history


def told(read):
    return " ".join(read.notices)


def test_columns_filters_sign_and_units_work_together(load):
    text = "Teil,Wann,Wieviel,Art,Gebinde,Werk\nb,03.03.2026,-2,WA,Kiste,1\nb,04.03.2026,-5,WA,St,1\n"
    text += "b,04.03.2026,-7,WE,St,1\nb,04.03.2026,-9,WA,St,2\nb,04.03.2026,11,WA,St,1"
    keys = {"columns": {"item": "Teil", "date": "Wann", "quantity": "Wieviel", "unit": "Gebinde"}, "sign": "negative"}
    keys |= {"only": {"art": ["wa"]}, "except": {"Werk": [2]}, "units": {"Kiste": 24}}
    plant = load("orders", text, **keys)
    assert plant.firm_orders["b"] == {1: 53}
    assert "`except`: 2 of 5" in told(plant) and "above zero: 6" in told(plant)


def test_a_frame_and_a_sheet_take_the_same_keys(tmp_path):
    frame = pd.DataFrame({"Part": ["b", "b"], "period": [2, 3], "quantity": [1, 5], "Open": [True, False]})
    keys = {"columns": {"item": "Part"}, "only": {"Open": [True]}}
    assert lotloop.load(PLANT | {"tables": {"receipts": {"file": frame, **keys}}}).receipts["b"] == {2: 1}
    settings = [("periods", 3), ("period_hours", 8), ("items.b.buy_cost", 1), ("tables.receipts.columns.item", "Part")]
    with pd.ExcelWriter(tmp_path / "plant.xlsx") as book:
        rows = [("items", "{b: {}}"), *settings, ("tables.receipts.only", "{Open: [true]}")]
        pd.DataFrame(rows, columns=["key", "value"]).to_excel(book, sheet_name="settings", index=False)
        frame.to_excel(book, sheet_name="receipts", index=False)
    assert lotloop.load(tmp_path / "plant.xlsx").receipts["b"] == {2: 1}


@pytest.mark.parametrize(
    ("kind", "text", "keys", "found", "wanted"),
    [
        ("items", "Nr,Lager\nb,2\nb,3", {"columns": {"item": "Nr", "initial_stock": "Lager"}}, "b.initial_stock", 5),
        (
            "initial_stock",
            "item,quantity,uom\nb,2,box\nc,2,box",
            {"units": {"box": {"b": 6, "c": 9}}},
            "c.initial_stock",
            18,
        ),
        ("suppliers", "item,price,unit\nb,24,box", {"units": {"box": 12}}, "b.supplier.price", 2),
        ("components", "item,component,quantity,per\na,b,1,4\n,c,2,\n,b,2,", {}, "a.components", {"b": 0.75, "c": 0.5}),
        ("components", "Parent,Item,Qty\na,b,3", {}, "a.components", {"b": 3}),
        ("components", "operation,item,quantity\nPack a,b,-3", {}, "a.components", {"b": 3}),
        (
            "components",
            "Level,Item Number,Component number,Comp. Qty (CUn)\n1,10,b,3",
            {"item": "a"},
            "a.components",
            {"b": 3},
        ),
        (
            "safety_stocks",
            "SKU,Site,1,2,3,4\nb,N,1,2,3,4\nb,S,9,9,9,9",
            {"only": {"Site": "N"}},
            "b.safety_stock",
            [1, 2, 3, 4],
        ),
        (
            "safety_stocks",
            "item,uom,1,2,3,4\nb,dz,1,2,3,4",
            {"units": {"Dozen": 12}},
            "b.safety_stock",
            [12, 24, 36, 48],
        ),
    ],
)
def test_each_kind_of_table(load, kind, text, keys, found, wanted):
    value = load(kind, text, **keys).as_data()["items"]
    for key in found.split("."):
        value = value[key]
    assert value == wanted


def test_a_date_on_an_order_s_first_line_counts_for_all(load):
    plant = load("receipts", "Order,Date,Item,Quantity\nP1,2026-03-10,b,1\n,,c,2\nP2,2026-03-17,c,4")
    assert plant.receipts["c"] == {2: 2, 3: 4}
    with pytest.raises(InputError, match="neither a period nor a date"):
        load("receipts", "Order,Date,Item,Quantity\nP1,2026-03-10,b,1\nP2,,c,2")


def test_a_column_that_the_user_added_does_not_hide_a_further_line(load):
    text = "Product,BoM Lines/Component,BoM Lines/Quantity,Checked\na,b,1,yes\n,c,2,yes"
    assert load("components", text).spec.items["a"].components == {"b": 1, "c": 2}


def test_an_empty_table_and_names_that_look_alike_get_a_notice(load, read):
    assert "no rows under the header" in told(load("receipts", "item,date,quantity"))
    rows = [f"{day},{name},1" for day in MONDAYS for name in ("cola", "cola.")]
    assert '"cola" like "cola."' in told(read("date,item,quantity", rows))


def test_a_reason_on_the_first_line_does_not_reject_the_second(read):
    rows = [row for n, day in enumerate(MONDAYS) for row in (f"S{n},{day},a,1,{'late' * (n == 3)}", ",,b,2,")]
    found = read("Order,Date,Item,Quantity,Reason for rejection", rows, **{"except": {"Reason for rejection": "late"}})
    assert (sum(found.demand["a"]), sum(found.demand["b"])) == (11, 24)


def test_an_item_may_have_the_name_of_a_usual_title(load):
    plant = one_line({"NO": {}, "Product": {}}, periods=1)
    assert [item.demand for item in load("demand", "period,NO,Product\n1,2,3", plant).spec.items.values()] == [[2], [3]]


def test_a_material_may_be_padded_as_sap_stores_it(load):
    plant = load("receipts", "MATNR,EINDT,MENGE\n000000000000004711,20260310,5", one_line({"4711": {}}) | CALENDAR)
    assert plant.receipts["4711"] == {2: 5}


def test_an_overdue_line_of_an_erp_falls_due_at_once(load):
    plant = load("receipts", "Material,Delivery Date,Open Quantity\nb,2026-02-10,5")
    assert plant.receipts["b"] == {1: 5} and "overdue" in told(plant)


def test_machines_that_share_an_operation_are_alternatives(load):
    text = "Item,Operation,Work Center,Run Time (s)\na,10,saw,6\na,20,press 1,36\na,20,press 2,18"
    plant = load("makes", text, PLANT | {"machines": None})
    steps = [
        (step.step, {name: row.rate for name, row in step.machines.items()})
        for step in plant.written.items["a"].routing
    ]
    assert steps == [("10", {"saw": 600}), ("20", {"press 1": 100, "press 2": 200})]


@pytest.mark.parametrize(
    ("kind", "text", "keys", "question"),
    [
        (
            "receipts",
            "Teil,date,quantity\nb,2026-03-03,1",
            {},
            'which column holds the item: "Teil"? Set the table\'s `columns.item`',
        ),
        ("receipts", "item,Order Date,quantity\nb,2026-03-03,1", {}, "`columns.date`"),
        ("receipts", "item,period,quantity,uom\nb,1,1,kg\nb,2,1,t", {}, "`units`"),
        ("receipts", "item,period,quantity,Pack\nb,1,1,x", {"units": {"x": 2}}, "`columns.unit`"),
        ("receipts", "item,period,quantity\nb,1,1", {"columns": {"qantity": "quantity"}}, 'Did you mean "quantity"'),
        ("receipts", "item,period,quantity\nb,1,1", {"only": {"Plant": 1}}, 'no column is called "Plant"'),
        ("receipts", "item,period,quantity,Plant\nb,1,1,N", {"only": {"Plant": "S"}}, 'It holds "N"'),
        ("receipts", "Material,period,quantity\nx,1,1", {}, "names none of the scenario's items"),
        ("components", "Material,Component,Quantity\na,x,1", {}, '"x" is not an item'),
        ("components", "item,version,component,quantity\na,1,b,1\na,2,b,2", {}, "more than one recipe"),
        ("components", "item,component,quantity,per\na,b,1,0", {}, "one number above zero"),
        ("components", "Level,Component,Quantity\n1,b,1\n2,c,1", {"item": "a"}, "several levels"),
        ("components", "Level,Item Number,Component,Quantity\n1,10,b,1", {}, "whose components are these"),
        ("makes", "Item,Work Center,Run Time\na,saw,2", {}, "seconds, minutes or hours? Set the table's `time_unit`"),
        ("forecasts", "item,Mar-2026,Apr-2026\na,1,2", {}, "the figures are for months"),
    ],
)
def test_a_doubt_gets_one_question(load, kind, text, keys, question):
    with pytest.raises(InputError) as refusal:
        load(kind, text, **keys)
    assert len(refusal.value.problems) == 1 and question in str(refusal.value)


def test_a_unit_other_than_the_item_s_own_is_refused(load):
    plant = PLANT | {"items": PLANT["items"] | {"b": {"unit": "kg"}}}
    with pytest.raises(InputError, match='b is counted as "g" here, and its own unit is "kg"'):
        load("components", "item,component,quantity,unit\na,b,50,g", plant)
    assert not load("components", "item,component,quantity,unit\na,b,50,KGS", plant).notices


@pytest.mark.parametrize(
    ("title", "value", "words"),
    [
        ("PO Status", "Open", "`except`"),
        ("Phase", "Cancelled", "`except`"),
        ("Line Type", "Item", "`only`"),
        ("Measure", "kg", "`units`"),
    ],
)
def test_a_status_a_type_or_a_unit_is_never_passed_over(load, read, title, value, words):
    assert words in told(load("receipts", f"item,period,quantity,{title}\nb,1,1,{value}"))
    assert f"history.{words.strip('`')}" in told(
        read(f"date,item,quantity,{title}", [f"{d},a,1,{value}" for d in MONDAYS])
    )


def test_an_empty_price_gets_a_notice(load):
    assert '"price" is empty, and so counts as 0, in rows: 3' in told(
        load("suppliers", "item,price,lead_time\nb,2,1\nc,,1")
    )


def test_invoices_and_credit_notes_are_no_ledger(read):
    rows = [*(f"{day},a,5,Invoice" for day in MONDAYS), f"{MONDAYS[2]},a,-2,Credit Memo"]
    assert sum(read("date,item,quantity,Transaction Type", rows).demand["a"]) == 58
    with pytest.raises(InputError, match="looks like a movement type"):
        read("date,item,quantity,MvT", [f"{day},a,5,{kind}" for day in MONDAYS for kind in (101, 601)])


@pytest.mark.parametrize("labels", [("Tisch", "Stuhl"), (4711, 4712)])
def test_an_order_list_with_strange_titles_is_asked_for_its_item(read, labels):
    with pytest.raises(InputError) as refusal:
        read("Datum,Ware,Anzahl", [f"{day},{label},5" for day in MONDAYS for label in labels])
    assert "which column holds the item" in refusal.value.problems[0] and len(refusal.value.problems) == 2  # and a hint


def test_faults_of_one_kind_are_counted_and_not_all_listed(load):
    rows = [*(f"x{number},1,1" for number in range(300)), "b,1,many"]
    with pytest.raises(InputError) as refusal:
        load("receipts", "\n".join(["item,period,quantity", *rows]))
    lines = str(refusal.value).splitlines()
    assert len(lines) == 7 and '"many" is not a number' in lines[0] and lines[-1] == "... and 295 more like this."


@pytest.mark.parametrize(
    ("lines", "weeks"),
    [
        ([(1, 30), (2, -30)], (100, 100, 100, 100)),  # though its own week could have borne it
        ([(1, 5000), (2, -4000)], (100, 1100, 100, 100)),
        ([(1, 30), (2, 30), (2, -30)], (100, 130, 100, 100)),
        ([(1, 30), (2, -7)], (100, 130, 93, 100)),
        ([(1, -500), (2, 500)], (100, 0, 600, 100)),
    ],
)
def test_a_reversal_cancels_the_sale_that_it_matches(read, lines, weeks):
    rows = [f"{MONDAYS[week]},a,{quantity}" for week, quantity in [*((week, 100) for week in range(4)), *lines]]
    assert read("date,item,quantity", rows).demand["a"] == weeks
    assert read("date,item,quantity", rows[::-1]).demand["a"] == weeks


@pytest.mark.parametrize("by_item", [False, True])
def test_weeks_with_no_year_are_sorted_by_week_or_by_item(read, by_item):
    weeks = [*range(50, 53), *range(1, 53)]
    rows = [(item, f"W{week},{item},{place + 1}") for place, week in enumerate(weeks) for item in "ab"]
    rows = sorted(rows, key=lambda row: row[0]) if by_item else rows
    found = read("week,item,quantity", [row for _, row in rows], year=2024)
    assert found.demand == dict.fromkeys("ab", tuple(range(1, 56)))


def test_a_part_month_at_the_start_is_dropped(tmp_path):
    days = (date(2026, 1, 20) + timedelta(number) for number in range(71))
    (tmp_path / "orders.csv").write_text("date,item,quantity\n" + "".join(f"{day},a,1\n" for day in days))
    assert starter.from_history(tmp_path / "orders.csv", tmp_path, "month", []).history.demand == {"a": (28, 31)}
