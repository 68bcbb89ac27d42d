"""Routings and orders by the hour as a user writes them, in a scenario and in tables."""

import pytest
from pytest import approx

import lotloop

TURN = {"step": "turn", "machines": {"lathe": {"rate": 10}}}
CALENDAR = {"start": "2027-03-01", "period": "day"}

NIGHT_SETTER = {
    "shifts": [{"days": "mon-fri", "from": "06:00", "to": "22:00"}],
    "resources": {"setter": {"shifts": [{"days": "mon-fri", "from": "23:00", "to": "05:00"}]}},
    "machines": {"lathe": {"setup_needs": {"setter": 1}}},
}


def plant(routing=(TURN,), orders=(), **top):
    item = {"backlog_cost": 5, "routing": list(routing), "orders": list(orders)}
    return {"periods": 5, "period_hours": 24, "items": {"shaft": item}} | top


def outside(**terms):
    return {"step": "coat", "outside": {"name": "Coaters"} | terms}


def on(machine):
    return {"step": "mill", "machines": {machine: {"rate": 1}}}


@pytest.mark.parametrize(
    ("data", "place", "mend"),
    [
        (plant([on("lather")], machines={"lathe": {}}), "routing[1].machines", 'Did you mean "lathe"?'),
        (plant([TURN, on("Lathe")]), "routing[2].machines", 'Did you mean "lathe"?'),
        (plant([on("lathe-3")], machines={"lathe": {"count": 2}}), "routing[1].machines", "lathe-1 and lathe-2"),
        (plant(machines={"press": {}}), "machines.press.makes", 'mean it by "lathe"'),
        (plant([TURN, TURN]), "routing[2].step", "its own name"),
        (plant([{"step": "turn"}]), "routing[1]", "Say where"),
        (plant([TURN, outside()]), "routing[2].outside", "either hours or days"),
        (plant([TURN, outside(days=2)]), "outside.days", "or give hours"),
        (plant(machines={"lathe": {"makes": {"shaft": {"rate": 1}}}}), "shaft.routing", "Keep one of the two"),
        (plant(orders=[{"hour": -1, "quantity": 1}]), "orders[1].hour", "0 or more"),
        (plant(orders=[{"hour": 3, "period": 1, "quantity": 1}]), "orders[1]", "one"),
        (plant(orders=[{"date": "2027-03-02", "quantity": 1}]), "orders[1].date", "start"),
        (plant(orders=[{"date": "2027-03-02T25:00", "quantity": 1}], **CALENDAR), "orders[1].date", "written like"),
        (plant(orders=[{"date": "2027-02-30", "quantity": 1}], **CALENDAR), "orders[1].date", "written like"),
        (plant(**CALENDAR, **NIGHT_SETTER), "resources.setter.shifts", "so that they overlap"),
    ],
)
def test_a_fault_is_named_with_its_place_and_its_mend(data, place, mend):
    with pytest.raises(lotloop.InputError) as error:
        lotloop.load(data)
    assert place in str(error.value) and mend in str(error.value)


def test_the_operations_of_a_table_are_a_routing_in_the_order_of_their_numbers(tmp_path):
    """Ten parts take an hour on either lathe, and then five on the mill. On the slowest alone they would take five."""
    rows = ["item,operation,machine,rate,min_lot", "shaft,20,mill,2,10", "shaft,10,old,10,10", "shaft,10,new,10,10"]
    (tmp_path / "makes.csv").write_text("\n".join(rows))
    (tmp_path / "orders.csv").write_text("id,customer,item,date,quantity\n007,=Pumpworks,shaft,2027-03-01 04:00,10")
    (tmp_path / "scenario.yaml").write_text(
        "{start: 2027-03-01, period: day, period_hours: 24, periods: 2, items: {shaft: {backlog_cost: 24}},"
        " tables: {makes: makes.csv, orders: orders.csv}}"
    )
    summary = lotloop.plan(tmp_path, {"planner.effort": 0.1}).summary
    (order,) = summary["orders"]
    assert (order["id"], order["customer"], order["ready_at"]) == ("007", "=Pumpworks", "2027-03-01T06:00")
    assert summary["cost"]["backlog"] == approx(10 * 2)


def orders_in(folder, name, *rows):
    (folder / name).write_text("\n".join(["id,item,date,quantity", *rows]))
    return str(folder / name)


@pytest.mark.parametrize("time", ["25:00", "12:75"])
def test_an_impossible_time_in_a_table_is_refused(tmp_path, time):
    tables = {"orders": orders_in(tmp_path, "orders.csv", f"A,shaft,2027-03-03 {time},20")}
    with pytest.raises(lotloop.InputError, match=r"row 2.*Write it like 14:30"):
        lotloop.load(plant(**CALENDAR, tables=tables))


def test_a_table_that_a_setting_names_takes_the_place_of_the_file_s(tmp_path):
    data = plant(**CALENDAR, tables={"orders": orders_in(tmp_path, "old.csv", "A,shaft,2027-03-03,20")})
    setting = {"tables.orders": orders_in(tmp_path, "new.csv", "B,shaft,2027-03-04,5")}
    assert [order["id"] for order in lotloop.load(data, setting).as_data()["items"]["shaft"]["orders"]] == ["B"]
    with pytest.raises(lotloop.InputError, match="has been read already"):
        lotloop.load(lotloop.load(data), setting)


def test_a_spreadsheet_s_count_of_days_keeps_its_time(tmp_path):
    """Day 46,447 is 1 March 2027, and 0.75 of it is 18:00."""
    tables = {"orders": orders_in(tmp_path, "orders.csv", "A,shaft,46447.75,20", "B,shaft,46448,20")}
    orders = lotloop.load(plant(**CALENDAR, tables=tables)).as_data()["items"]["shaft"]["orders"]
    assert [order["date"] for order in orders] == ["2027-03-01T18:00:00", "2027-03-02"]


def test_operations_that_were_saved_with_a_decimal_point_go_by_their_numbers(tmp_path):
    (tmp_path / "makes.csv").write_text("item,operation,machine,rate\nshaft,100.0,mill,2\nshaft,20.0,saw,10")
    data = plant(tables={"makes": str(tmp_path / "makes.csv")}) | {"items": {"shaft": {}}}
    assert [step["step"] for step in lotloop.load(data).as_data()["items"]["shaft"]["routing"]] == ["20", "100"]
