"""What each kind of edit does to a plan, as a row of `today.firm`."""

import pytest
from pytest import approx

import lotloop
from lotloop.files.edits import firm_table
from tests.board.plants import KITCHEN, LINE, with_edits
from tests.tools import HOSTILE, one_line

CLOSING = one_line({"A": {"demand": 4}}, None, {"capacity": 6}, periods=8, period_hours=10, rolling={"horizon": 4})
SLOW_TO_SET_UP = {"makes": {"jar": {"rate": 5, "setup_hours": 1, "setup_cost": 3}}}


def planned(plant, *rows, **options):
    return lotloop.plan(with_edits(plant, *rows), next=True, **options)


def runs(result):
    rows = (row for row in result.summary["operations"] if row["kind"] == "run")
    return [(row["machine"], row["item"], round(row["start"], 2), round(row["quantity"], 2)) for row in rows]


def on_the_line(item, hour, **keys):
    return {"edit": "move", "machine": "line", "item": item, "hour": hour, **keys}


def jars(date, **keys):
    return {"edit": "move", "machine": "filler", "item": "jar", "date": date, "was_date": "2027-03-04", **keys}


def test_without_edits_the_plants_are_planned_as_by_hand():
    assert runs(planned(LINE)) == [("line", "A", 10, 4), ("line", "B", 20, 6), ("line", "A", 30, 4)]
    assert runs(planned(KITCHEN)) == [("kettle", "sauce", 72, 20), ("filler", "jar", 72, 20)]


def test_a_lot_that_is_brought_forward_is_held_longer_and_saves_a_setup_beside_its_like():
    result = planned(LINE, on_the_line("A", 3.5, was_hour=30))
    assert runs(result) == [("line", "A", 3.5, 4), ("line", "A", 10, 4), ("line", "B", 20, 6)]
    assert result.summary["firm_cost"] == approx(4 * 3 - 1)


def test_no_other_lot_makes_up_for_one_that_is_made_smaller_or_dropped():
    assert planned(LINE, on_the_line("B", 20, quantity=4)).summary["firm_cost"] == approx(2 * 2 * 5)
    assert planned(LINE, on_the_line("B", 20, quantity=0)).summary["firm_cost"] == approx(6 * 2 * 5 - 2)


@pytest.mark.parametrize(
    "later",
    [
        {"edit": "stop", "machine": "line", "hour": 10, "hours": 8},
        {"edit": "order", "item": "A", "quantity": 2, "hour": 30},
        on_the_line("A", 12, was_hour=30),
    ],
    ids=lambda row: row["edit"],
)
@pytest.mark.parametrize("quantity", [0, 4])
def test_a_later_edit_does_not_make_up_for_an_earlier_one_which_is_the_cause_of_its_shortage(later, quantity):
    result = planned(LINE, on_the_line("B", 20, quantity=quantity), later)
    assert sum(run[3] for run in runs(result) if run[1] == "B") == quantity
    assert [row["cause"] for row in result.summary["shortages"] if row["item"] == "B"] == ["edit"]


def test_an_order_that_a_move_makes_late_says_so():
    plant = KITCHEN | {"periods": 5, "rolling": {"horizon": 5, "horizon_end": "closed"}}
    (order,) = planned(plant, jars("2027-03-05T06:00")).summary["orders"]
    assert order["cause"] == "edit"


def test_a_lot_whose_component_is_dropped_leaves_no_setup():
    plant = KITCHEN | {"machines": {"kettle": KITCHEN["machines"]["kettle"], "filler": SLOW_TO_SET_UP}}
    (sauce,) = (row for row in planned(plant).summary["operations"] if row["kind"] == "run" and row["item"] == "sauce")
    dropped = {"edit": "move", "machine": "kettle", "item": "sauce", "hour": sauce["start"], "quantity": 0}
    assert planned(plant, dropped).summary["operations"] == []


def test_a_lot_in_the_way_goes_after_the_one_that_is_moved():
    result = planned(LINE, on_the_line("A", 20, was_hour=30))
    assert runs(result) == [("line", "A", 10, 4), ("line", "A", 20, 4), ("line", "B", 24, 6)]


def test_work_that_a_stop_would_make_late_is_done_ahead():
    """Four of B's six hours are left. Two more are held for a period, and the stop costs a setup."""
    result = planned(LINE, {"edit": "stop", "machine": "line", "hour": 20, "hours": 6, "id": "audit"})
    (stop,) = (row for row in result.summary["operations"] if row["kind"] == "outage")
    assert (stop["item"], stop["start"], stop["end"]) == ("audit", 20, 26)
    assert result.summary["cost"]["backlog"] == 0 and result.summary["firm_cost"] == approx(2 + 1, abs=0.05)


def test_components_and_purchases_follow_a_lot_to_another_day():
    result = planned(KITCHEN, jars("2027-03-02T08:00"))
    (sauce, filling) = runs(result)
    assert filling == ("filler", "jar", 32, 20) and 24 <= sauce[2] <= 32 and sauce[3] == 20
    assert [(row["period"], row["quantity"]) for row in result.summary["purchases"]] == [(2, 40)]
    assert result.summary["firm_cost"] == approx(20 * 2)


@pytest.mark.parametrize(("quantity", "sauce"), [(35, 40), (10, 10)])
def test_components_grow_and_shrink_with_their_lot_in_whole_batches(quantity, sauce):
    result = planned(KITCHEN, jars("2027-03-04", quantity=quantity))
    assert [run[3] for run in runs(result)] == [sauce, quantity]
    assert [row["quantity"] for row in result.summary["purchases"]] == [2 * sauce]


def test_a_lot_on_another_machine_has_that_machines_cost():
    result = planned(KITCHEN, jars("2027-03-04", machine="spare", was_machine="filler"))
    assert runs(result)[1] == ("spare", "jar", 72, 20) and result.summary["firm_cost"] == approx(20 * 2)


def test_a_lot_that_ends_after_its_order_is_due_pays_by_the_hour():
    """The kitchen is planned for a fifth day. All 20 are late by 6 hours and then leave evenly over four more."""
    plant = KITCHEN | {"periods": 5, "rolling": {"horizon": 5, "horizon_end": "closed"}}
    result = planned(plant, jars("2027-03-05T06:00"))
    assert result.summary["orders"][0]["late_hours"] == approx(10)
    assert result.summary["cost"]["backlog"] == approx(20 * 8)


def test_an_order_is_made_on_time_through_all_stages_and_is_known_to_runs_from_today():
    order = {"edit": "order", "item": "jar", "quantity": 10, "date": "2027-03-02T12:00", "id": "RUSH"}
    result = planned(KITCHEN, order)
    assert {row["id"]: row["late_hours"] for row in result.summary["orders"]} == {"RUSH": 0, "SO-1": 0}
    assert sum(row["quantity"] for row in result.summary["purchases"]) == approx(60)
    assert lotloop.run(with_edits(KITCHEN, order), from_today=True).periods.demand.sum() == approx(30)


def test_transfers_follow_a_lot_to_its_new_period():
    plant = one_line(
        {"A": {}}, periods=4, rolling=LINE["rolling"], lanes=[{"from": "works", "to": "shop", "lead_time": 1}]
    )
    plant["items"]["A"]["sites"] = {"works": {}, "shop": {"demand": [0, 5, 0, 0], "backlog_cost": 5}}
    plant["machines"]["line"]["site"] = "works"
    result = planned(plant, on_the_line("A", 10, was_hour=0))
    assert [(row["sent_in"], row["quantity"]) for row in result.summary["transfers"]] == [(2, 5)]
    assert result.summary["cost"]["backlog"] == approx(5 * 5)


PIN = {"edit": "pin", "machine": "line", "item": "B", "hour": 20}
STOP = {"edit": "stop", "machine": "line", "hour": 22, "hours": 2}


@pytest.mark.parametrize(
    ("plant", "rows", "reason"),
    [
        (KITCHEN, [jars("2027-03-01T08:00")], "there is not enough of its component sauce"),
        (KITCHEN, [jars("2027-03-04", machine="kettle", was_machine="filler")], "kettle cannot make jar"),
        (KITCHEN, [jars("2027-03-04", item="sauce", machine="kettle", quantity=25)], "a whole multiple of 10"),
        (KITCHEN, [jars("2027-03-09")], "the plan ends at Fri 5 Mar 00:00"),
        (KITCHEN, [jars("2027-02-20")], "the plan starts at Mon 1 Mar 00:00"),
        (KITCHEN, [{"edit": "order", "item": "jar", "quantity": 1, "date": "2027-03-03", "id": "SO-1"}], "already"),
        (LINE, [on_the_line("B", 38, was_hour=20)], "only 2 of it would be made"),
        (LINE, [on_the_line("B", 5, was_hour=21)], "no lot of B starts on line at hour 1 of period 3"),
        (LINE, [PIN, on_the_line("A", 22, was_hour=30)], "a pinned lot of B has line until hour 6 of period 3"),
        (LINE, [PIN, on_the_line("A", 18, was_hour=30)], "hold up the pinned lot of B on line"),
        (LINE, [PIN, STOP], "hold up the pinned lot of B on line"),
        (LINE, [STOP | {"hour": 18}, PIN, on_the_line("A", 19, was_hour=30)], "a pinned lot of B has line until"),
        (CLOSING, [on_the_line("A", 38, was_hour=30)], "line has no working hours from then until the plan ends"),
        (LINE, [STOP, STOP], "line has another stop then"),
        (
            LINE,
            [{"machine": "line", "item": "B", "period": 3, "quantity": 6}, on_the_line("B", 0, was_hour=20)],
            "firm",
        ),
        (LINE | {"storage_capacity": 5}, [on_the_line("B", 0, was_hour=20)], "more in the store"),
    ],
)
def test_an_impossible_edit_is_refused_with_its_row_and_its_reason(plant, rows, reason):
    with pytest.raises(lotloop.InputError, match=rf"today\.firm\[{len(rows)}\] cannot be done: .*{reason}"):
        planned(plant, *rows)


def test_a_lot_that_is_pushed_against_a_pinned_one_goes_after_it():
    """A was resized and is so left alone by the search. After the stop it would run into B."""
    resized = [on_the_line("A", 30, quantity=5)]
    result = planned(LINE, *resized, PIN, {"edit": "stop", "machine": "line", "hour": 10, "hours": 9})
    assert runs(result) == [("line", "B", 20, 6), ("line", "A", 26, 4), ("line", "A", 30, 5)]


def test_an_order_waits_for_a_pinned_lot_rather_than_be_refused():
    pins = [PIN | {"item": "A", "hour": 10}, PIN]
    result = planned(LINE, *pins, {"edit": "order", "item": "A", "quantity": 25, "hour": 30})
    assert ("line", "B", 20, 6) in runs(result) and result.summary["cost"]["backlog"] > 0


def test_a_lot_that_is_unpinned_gives_way_again():
    assert planned(LINE, PIN, PIN | {"edit": "unpin"}, STOP).summary["cost"]["backlog"] == 0


def test_the_frozen_zone_stands(tmp_path):
    plant = LINE | {"rolling": LINE["rolling"] | {"frozen": 2}, "today": {"period": 1, "stock": []}}
    planned(plant).save(tmp_path)
    for row, reason in [
        (on_the_line("A", 10, quantity=5), "the lot is frozen"),
        (on_the_line("A", 16, was_hour=30), "frozen until hour 0 of period 3"),
        (STOP | {"hour": 2}, "frozen until hour 0 of period 3"),
    ]:
        with pytest.raises(lotloop.InputError, match=reason):
            planned(plant, row, previous=tmp_path)
    moved = planned(plant, on_the_line("A", 26, was_hour=30), previous=tmp_path)
    assert [(row["action"], row["item"]) for row in moved.summary["changes"]] == [("earlier", "A")]


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ({"edit": "move", "item": "A", "hour": 1}, "machine is missing, which every move needs"),
        ({"edit": "stop", "machine": "lime", "hours": 1, "hour": 1}, 'Did you mean "line"'),
        ({"edit": "pin", "machine": "line", "item": "A"}, "either a date or an hour"),
        ({"edit": "shove", "machine": "line"}, "cannot be"),
        (PIN | {"was_huor": 1}, 'Did you mean "was_hour"'),
    ],
)
def test_a_row_that_makes_no_sense_is_refused_as_it_is_read(row, said):
    with pytest.raises(lotloop.InputError, match=said):
        lotloop.load(with_edits(LINE, row))


def test_a_row_of_dashes_in_a_table_of_edits_is_passed_over(tmp_path):
    (tmp_path / "firm.csv").write_text("edit,machine,item,hour,quantity,hours\n,,,,-,-\npin,line,B,20,,\n")
    read = lotloop.load(LINE, {"today.firm": str(tmp_path / "firm.csv")})
    assert read.written.today == lotloop.load(with_edits(LINE, PIN)).written.today


def test_a_table_of_edits_keeps_names_that_look_like_formulas_or_numbers(tmp_path):
    plant = one_line({HOSTILE[1]: {"demand": [0, 4], "backlog_cost": 5}})
    order = {"edit": "order", "item": HOSTILE[1], "quantity": 2, "hour": 15, "id": "007", "customer": "-A, B"}
    rows = lotloop.load(with_edits(plant, {"machine": "line", "item": HOSTILE[1], "period": 1, "quantity": 1}, order))
    (tmp_path / "firm.csv").write_text(firm_table(rows.written.today.firm))
    assert lotloop.load(plant, {"today.firm": str(tmp_path / "firm.csv")}).written.today == rows.written.today
