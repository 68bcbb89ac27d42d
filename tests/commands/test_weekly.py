"""Running the policy on the real plant: `today`, `--previous`, firm lots, `promise` and `--risk`."""

import json
from collections import Counter
from datetime import date

import pandas as pd
import pytest
from pytest import approx

import lotloop
from lotloop_planner.model.plan import Operation, Plan
from lotloop_simulator.rolling.changes import changes
from lotloop_simulator.rolling.state import IssuedPlan
from tests.random_plants import rolling_plant
from tests.replay import replayed
from tests.tools import case, contents, one_line

WEEKS = {"start": "2027-03-01", "period": "week"}
MONDAYS = [date(2027, 3, day) for day in (1, 8, 15, 22, 29)]


def weekly(name):
    return case(f"weekly/{name}")


def made(plan, item="a"):
    return plan.stocks.query("item == @item").produced.tolist()


def table(*rows):
    return pd.DataFrame(rows, columns=["date", "machine", "item", "quantity"][: len(rows[0])])


def actions(result):
    return [(row["action"], row["date"], row["was_date"], row["quantity"]) for row in result.summary["changes"]]


def test_old_stock_expires_when_today_says():
    plan = lotloop.plan(weekly("aged-stock"), next=True)
    assert plan.summary["cost"]["total"] == approx(63)
    assert plan.stocks.wasted.tolist() == approx([0, 20, 0, 0, 0, 0])


def test_what_is_overdue_is_planned_with_a_notice():
    plan = lotloop.plan(weekly("overdue"), next=True)
    assert plan.summary["cost"]["total"] == approx(800)
    assert ["overdue receipts" in plan.notices[0], "opening backlog" in plan.notices[1]] == [True, True]


@pytest.mark.parametrize("engine", ["auto", "mip", "mrp"])
def test_a_firm_lot_stands_and_has_a_cost(engine):
    plan = lotloop.plan(weekly("firm-lot"), {"planner.engine": engine}, next=True)
    assert (made(plan), plan.summary["firm_cost"]) == (approx([60, 0, 40]), approx(170))


def test_a_firm_lot_that_the_free_plan_has_too_costs_nothing():
    pin = {"machine": "line", "item": "a", "date": "2027-03-17", "quantity": 70}
    assert lotloop.plan(weekly("firm-lot"), {"today.firm": [pin]}, next=True).summary["firm_cost"] == 0


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"machines.line.capacity": 5}, "it takes 6 hours, and the capacity of line is 5"),
        ({"today.machines.line.down_hours": 165}, "line is under repair"),
        (
            {"items.part": {"supplier": {"lead_time": 1}}, "items.a.components": {"part": 1}},
            "not enough of its component part: what is ordered now takes 1 period",
        ),
    ],
)
def test_an_impossible_firm_lot_names_what_stops_it(settings, said):
    with pytest.raises(lotloop.InputError, match=rf"today.firm\[1\] is impossible.*{said}"):
        lotloop.plan(weekly("firm-lot"), settings, next=True)


def test_the_frozen_week_of_another_system_s_plan_stands(cli):
    found = cli(
        "plan", weekly("last-week"), "--next", "--previous", weekly("last-week").with_suffix(".csv"), "--json"
    ).json
    assert [op["quantity"] for op in found["operations"] if op["kind"] == "run"] == approx([100, 60, 180])
    assert (found["cost"]["total"], found["nervousness"]["quantity"]) == (approx(40), approx(120 / 640))
    less = {"action": "less", "item": "a", "machine": "line", "date": "2027-03-15", "quantity": 60}
    was = {"was_date": "2027-03-15", "was_quantity": 100}
    assert found["changes"][0] == less | was | {"act_by": "2027-03-15", "urgent": False}
    assert [row["action"] for row in found["changes"]] == ["less", "more"]


def test_without_a_last_plan_it_says_that_nothing_is_frozen(cli):
    assert "Nothing is frozen" in cli("plan", weekly("last-week"), "--next").err


def test_a_lot_that_slips_a_week_is_one_change():
    plant = one_line({"a": {"demand": [0, 0, 9, 0]}}, {"setup_cost": 5}, planner={"model": "clsp"}, **WEEKS)
    last = table((MONDAYS[1], "line", "a", 9), (MONDAYS[3], "line", "a", 0))
    assert actions(lotloop.plan(plant, next=True, previous=last)) == [("later", "2027-03-15", "2027-03-08", 9)]


def test_each_kind_of_change_has_its_action_and_a_small_one_has_none():
    items = {name: {"demand": own} for name, own in {"a": [5, 0], "b": [0, 5], "c": [0, 0], "d": [5, 0]}.items()}
    plant = one_line(items | {"e": {"demand": [5, 0]}}, {"rate": 10}, **WEEKS)
    plant["machines"]["dear"] = {"makes": {"d": {"rate": 10, "unit_cost": 9}}}
    first, second = MONDAYS[:2]
    rows = [(second, "line", "a", 5), (first, "line", "c", 3), (first, "dear", "d", 5), (first, "line", "e", 5.05)]
    plan = lotloop.plan(plant, next=True, previous=table(*rows))
    assert dict(zip(plan.changes["item"], plan.changes.action)) == {
        "a": "earlier",
        "b": "new",
        "c": "cancel",
        "d": "moved",
    }


@pytest.mark.parametrize(
    ("settings", "kept", "why"),
    [
        ({"today.machines.line.down_hours": 162}, 60, "it is down for 162 hours"),
        (
            {
                "items.part": {
                    "supplier": {"lead_time": 1},
                },
                "items.a.components": {"part": 1},
            }
            | {"today.stock": [{"item": "part", "quantity": 70}]},
            70,
            "there is not enough part",
        ),
    ],
)
def test_frozen_work_that_cannot_stand_changes_as_little_as_it_must(settings, kept, why):
    plan = lotloop.plan(weekly("last-week"), settings, next=True, previous=weekly("last-week").with_suffix(".csv"))
    assert made(plan)[0] == approx(kept)
    assert plan.notices == (
        f"The frozen zone cannot stand: line makes {kept} of its 100 a in the week of 2027-03-08, since {why}.",
    )


def test_frozen_work_gets_the_setup_that_today_s_machine_needs(tmp_path):
    plant = one_line(
        {"a": {"demand": [5, 5, 5]}, "b": {"demand": 0}}, {"setup_hours": 2}, rolling={"frozen": 1}, **WEEKS
    )
    lotloop.plan(plant, next=True).save(tmp_path)
    today = {"date": MONDAYS[1], "machines": {"line": {"setup": "b"}}, "stock": [{"item": "a", "quantity": 5}]}
    ops = lotloop.plan(plant, {"today": today}, next=True, previous=tmp_path).operations
    assert ops.query("period == 1")[["kind", "end", "quantity"]].values.tolist() == [["setup", 2, 0], ["run", 7, 5]]


def test_an_order_that_was_placed_and_is_not_shown_gets_a_notice(tmp_path):
    lotloop.plan(weekly("risk"), next=True).save(tmp_path)
    today = {"today.date": MONDAYS[1], "today.stock": []}
    (notice,) = lotloop.plan(weekly("risk"), today, next=True, previous=tmp_path).notices
    assert "placed orders of a (80 for the week of 2027-03-08), and today.receipts shows 0" in notice
    today["today.receipts"] = [{"item": "a", "date": MONDAYS[1], "quantity": 80}]
    assert not lotloop.plan(weekly("risk"), today, next=True, previous=tmp_path).notices


def edited(path, change):
    data = json.loads(path.read_text())
    change(data["operations"][-1])
    path.write_text(json.dumps(data))


@pytest.mark.parametrize(
    ("damage", "said"),
    [
        (lambda folder: (folder / "plan.json").write_text('{"status": "feas'), "is damaged"),
        (lambda folder: (folder / "plan.json").unlink(), "has no plan.json"),
        (lambda folder: (folder / "operations.csv").write_text("x"), "was changed or damaged"),
        (lambda folder: edited(folder / "plan.json", lambda op: op.update(quantity="x")), "is damaged"),
        (lambda folder: edited(folder / "plan.json", lambda op: op.update(quantity=1e5)), "is impossible"),
        (lambda folder: edited(folder / "plan.json", lambda op: op.update(machine="oven")), "of another plant"),
    ],
)
def test_a_last_plan_that_cannot_be_used_is_refused(cli, tmp_path, damage, said):
    cli("plan", weekly("last-week"), "--next", "--out", "last")
    damage(tmp_path / "last")
    ended = cli("plan", weekly("last-week"), "--next", "--previous", "last")
    assert (ended.status, said in ended.err) == (2, True), ended.err


def test_a_frozen_week_of_more_hours_than_there_are_is_impossible():
    with pytest.raises(lotloop.InputError, match=r"row 2: this plan is impossible.*500 hours"):
        lotloop.plan(weekly("last-week"), next=True, previous=table((MONDAYS[1], "line", "a", 5000)))


def test_the_last_plan_is_never_written_over(cli, tmp_path):
    cli("plan", weekly("last-week"), "--next", "--out", "last")
    before = contents(tmp_path)
    assert cli("plan", weekly("last-week"), "--next", "--previous", "last", "--out", "last/.", "--force").status == 2
    assert contents(tmp_path) == before


def test_a_folder_from_a_single_plan_serves_as_the_last_plan(tmp_path):
    lotloop.plan(weekly("last-week"), {"items.a.demand": [100] * 4}).save(tmp_path)
    assert made(lotloop.plan(weekly("last-week"), next=True, previous=tmp_path)) == approx([100, 60, 180])


def test_today_is_read_from_an_erp_s_exports(tmp_path):
    (tmp_path / "stock.csv").write_text(
        "Material;Unrestricted;SLED/BBD\nmilk;25,0;14.03.2027\nmilk;15,0;13.03.2027\nsalt;1,5;\n"
    )
    (tmp_path / "open.csv").write_text("Item No.,Expected Receipt Date,Outstanding Quantity\nmilk,2027-02-20,5\n")
    today = {"stock": str(tmp_path / "stock.csv"), "receipts": str(tmp_path / "open.csv")}
    plan = lotloop.plan(weekly("aged-stock"), {"today": today}, next=True)
    assert plan.stocks.stock.tolist()[:2] == approx([35, 5])
    assert any("overdue receipts" in notice and "open.csv" in notice for notice in plan.notices)


def test_without_a_history_series_and_rows_keep_their_dates():
    receipts = [{"period": 1, "quantity": 4}, {"period": 3, "quantity": 2}]
    plant = one_line(
        {"a": {"demand": [1, 2, 3, 4], "receipts": receipts}}, machine={"capacity": [10, 10, 10, 0]}, **WEEKS
    )
    plan = lotloop.plan(plant, {"today.date": "2027-03-13", "today.stock": []}, next=True)  # a Saturday
    assert (plan.summary["start"], made(plan)) == ("2027-03-15", approx([5, 0]))
    assert "receipts before 2027-03-15 are past" in plan.notices[0]


def test_a_promise_has_the_earliest_week_its_cost_and_its_limit(cli):
    found = cli("promise", weekly("promise"), "a", 250, "--json", "--out", "answer").json
    keys = ("period", "date", "possible", "added_cost", "limit")
    assert [found[key] for key in keys] == [3, "2027-03-15", True, approx(200), "capacity"]
    assert [row["quantity"] for row in found["changes"]] == approx([350, 400, 400])
    assert not lotloop.promise(weekly("promise"), "a", 250, by="2027-03-14").possible
    assert lotloop.promise(weekly("promise"), "a", 601).summary["period"] is None


def test_a_promise_serves_no_other_demand_later():
    plant = one_line({"a": {"demand": [0, 0], "backlog_cost": 99}, "b": {"demand": [8, 0], "backlog_cost": 0.1}})
    assert lotloop.promise(plant, "a", 5).summary["period"] == 2


@pytest.mark.slow
def test_the_search_s_luck_is_no_cost_of_an_order():
    nothing, little = (lotloop.promise("line-12-rolling", "I01", size).summary for size in (0, 0.01))
    assert (nothing["added_cost"], nothing["changes"]) == (0, [])
    assert (little["added_cost"], little["changes"]) == (approx(0, abs=0.1), [])


@pytest.mark.slow
def test_the_risk_of_a_week_that_nothing_can_reach_is_that_of_demand_above_the_stock():
    orders = {"today.orders": [{"item": "a", "date": MONDAYS[0], "quantity": 50}]}
    found = lotloop.plan(weekly("risk"), orders | {"rolling.horizon": 1}, next=True, risk=2000).summary
    (week,) = found["risk"]
    assert week["low"] < 0.1587 < week["high"] < week["low"] + 0.035
    assert [(row["quantity"], row["chance"]) for row in found["orders"]] == [(50, 0)]


def test_on_a_history_futures_stray_as_the_forecast_has():
    days = pd.date_range("2027-01-04", periods=41, freq="7D")
    sales = pd.DataFrame({"date": days, "item": "a", "quantity": [100, 100, 100, 100, 130] * 8 + [100]})
    item = {"backlog_cost": 9, "initial_stock": 120, "supplier": {"lead_time": 1}, "forecast": "mean"}
    history = {"file": sales, "period": "week", "warm_up": 4, "end": days[-1].date() + pd.Timedelta(days=6)}
    plant = {"period_hours": 168, "history": history, "items": {"a": item}, "rolling": {"horizon": 1}}
    (week,) = lotloop.plan(plant, next=True, risk=300).summary["risk"]
    assert week["low"] < 0.2 < week["high"]


def quantities(operations, before=0):
    found = Counter()
    for op in operations:
        found[op.machine, op.item, op.period - before] += op.quantity
    return {key: approx(quantity, abs=1e-4) for key, quantity in found.items() if quantity > 1e-4}


def dated_plant(seed):
    plant = rolling_plant(seed)
    for item in plant["items"].values():
        if item.pop("fill_rate", None):  # its service in a week with a breakdown cannot be told from the stock alone
            item["backlog_cost"] = 9
    return WEEKS | plant


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_week_by_week_the_command_makes_the_plans_of_the_run(seed, tmp_path, monkeypatch):
    monkeypatch.setattr("lotloop.reports.plan_page.page.PlanPage.html", lambda *_: "")
    for state, cycle, plan in replayed(dated_plant(seed), tmp_path):
        assert quantities(plan._plan.operations) == quantities(cycle.issued.plan.operations, state.plant.period - 1)
        assert plan.summary.get("nervousness", {}) == {
            kind: approx(sums.ratio, abs=1e-6) for kind, sums in cycle.churn.items()
        }


def test_the_page_says_what_to_do_differently(cli, tmp_path, page):
    cli("plan", weekly("last-week"), "--next", "--previous", weekly("last-week").with_suffix(".csv"), "--out", "next")
    page.goto((tmp_path / "next" / "report.html").as_uri())
    section = page.locator("[data-title='What to do differently']")
    assert section.inner_text().endswith(
        "Nothing must change before the next plan.\n\n2 changes that can wait for the next plan"
    )
    section.locator("summary").click()
    assert section.inner_text().index("Make 60") < section.inner_text().index("Make 180")


def test_frozen_orders_and_sequences_do_no_harm_where_machines_wait_for_each_other():
    """With no news, either kind of freeze can keep to a plan that serves all."""
    items = {name: {"demand": 30, "holding_cost": 1, "backlog_cost": 30, "components": {"bulk": 1}} for name in "abc"}
    items["bulk"] = {"holding_cost": 0.5, "max_stock": 20, "availability": "batch"}
    filler = {"makes": {name: {"rate": 4, "setup_hours": 2, "setup_cost": 5} for name in "abc"}}
    plant = {"periods": 6, "period_hours": 40, "timing": "exact", "items": items, "planner": {"effort": 0.2}}
    plant["machines"] = {"mixer": {"makes": {"bulk": {"rate": 5, "batch_size": 10}}}, "filler": filler}
    for freeze in ("orders", "sequence"):
        result = lotloop.run(plant | {"rolling": {"horizon": 4, "frozen": 2, "freeze": freeze}})
        assert result.summary["service"]["fill_rate"] == approx(1), freeze


def test_a_table_of_batches_without_purchases_stands_and_its_parts_are_ordered():
    items = {"a": {"demand": 10, "holding_cost": 1, "backlog_cost": 9, "availability": "batch", "components": {"p": 2}}}
    items["p"] = {"holding_cost": 1, "supplier": {"price": 1}}
    plant = {"periods": 3, "period_hours": 10, "items": items, "rolling": {"horizon": 3, "frozen": 2}}
    plant["machines"] = {"line": {"makes": {"a": {"rate": 5, "batch_size": 10}}}}
    table = pd.DataFrame({"period": [1, 2], "item": "a", "machine": "line", "quantity": [20, 10]})
    result = lotloop.plan(plant, next=True, previous=table)
    assert list(result.operations.query("kind == 'run'").groupby("period").quantity.sum()) == approx([20, 10])
    assert list(result.purchases.quantity) == approx([40, 20])


def tank_plant(**top):
    """A kettle fills a tank of one batch for each of two goods, which one filler packs."""
    tank = {"holding_cost": 0.1, "availability": "batch", "max_stock": 10}
    good = {"demand": 20, "holding_cost": 1, "backlog_cost": 9}
    items = {"a": good | {"components": {"base-a": 1}}, "b": good | {"components": {"base-b": 1}}}
    items |= {"base-a": tank | {"components": {"peas": 1}}, "base-b": tank, "peas": {"initial_stock": 1000}}
    machines = {
        "kettle": {"makes": {key: {"rate": 5, "batch_size": 10, "setup_cost": 1} for key in ("base-a", "base-b")}},
        "filler": {"makes": {key: {"rate": 5, "setup_cost": 1} for key in "ab"}},
    }
    plant = {"periods": 2, "period_hours": 40, "timing": "exact", "items": items, "machines": machines}
    return WEEKS | plant | {"rolling": {"horizon": 2, "frozen": 1}} | top


def first_week(*lots):
    return table(*((MONDAYS[0], "kettle" if "base" in item else "filler", item, 20) for item in lots))


def test_the_rows_of_a_table_are_put_in_an_order_that_the_tanks_allow():
    plan = lotloop.plan(tank_plant(), next=True, previous=first_week("base-a", "base-b", "b", "a"))
    assert (made(plan, "a")[0], made(plan, "b")[0], list(plan.notices)) == (approx(20), approx(20), [])


def test_no_batch_is_begun_that_would_block_its_machine_for_want_of_a_part():
    last = first_week("base-a", "base-b", "a", "b")
    plan = lotloop.plan(tank_plant(), {"items.peas.initial_stock": 15}, next=True, previous=last)
    assert (made(plan, "base-a")[0], made(plan, "b")[0]) == (approx(10), approx(20))
    assert any("makes 10 of its 20 base-a" in notice and "not enough peas" in notice for notice in plan.notices)


def test_stock_above_its_tank_gets_a_notice():
    plan = lotloop.plan(tank_plant(today={"stock": [{"item": "base-b", "quantity": 12}]}), next=True)
    assert "12 of base-b is more than its max_stock of 10" in plan.notices[0]


def test_a_shortage_is_told_as_far_as_the_horizon_and_not_the_look_ahead():
    plant = WEEKS | one_line({"a": {"demand": 15, "backlog_cost": 9}}, periods=20)
    plan = lotloop.plan(plant, {"rolling.horizon": 2, "rolling.look_ahead": 4}, next=True)
    assert [shortage["quantity"] for shortage in plan.summary["shortages"]] == [approx(10)]


def test_a_lot_has_not_moved_while_its_machine_still_makes_some():
    def issued(*runs):
        operations = tuple(Operation(machine, 1, "run", 0, "a", 0, 1, quantity) for machine, quantity in runs)
        return IssuedPlan(1, 1, Plan("feasible", "", operations), {})

    found = changes(lotloop.load(weekly("promise")), issued(("old", 50)), issued(("old", 9), ("new", 41)))
    assert [(change.action, change.lot.machine) for change in found] == [("new", "new"), ("less", "old")]
