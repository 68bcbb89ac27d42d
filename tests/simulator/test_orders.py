"""Routings, orders by the hour, machines that are alike, and crews with their own shifts."""

import re
from collections import Counter, defaultdict

import pytest
from pytest import approx

import lotloop
from benchmarks import shop_plants
from tests import hourly
from tests.executed import assert_stock_balances
from tests.random_plants import rolling_plant, with_a_clock, with_orders_and_routings
from tests.tools import ROOT, case

BY_HAND = {"routing": 330, "due-on-the-day": 0, "two-presses-one-operator": 10_000}
WEEKDAYS = {"start": "2027-03-01", "period": "day", "shifts": [{"days": "mon-fri", "from": "08:00", "to": "18:00"}]}
QUICK = {"planner.effort": 0.2}


def by_hand(name):
    return case(f"orders/{name}")


def manual_s_plant(folder):
    (text,) = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs" / "orders.md").read_text(), re.S)
    (folder / "scenario.yaml").write_text(text)
    return folder / "scenario.yaml"


def one_part(routing, orders, **top):
    return {"periods": 5, "period_hours": 24, "items": {"pin": part(routing, orders)}} | top


def part(routing, orders):
    return {"backlog_cost": 8, "holding_cost": 0.001, "routing": routing, "orders": orders}


def on(machine, rate=1, step=None, **keys):
    return {"step": step or machine, "machines": {machine: {"rate": rate}}} | keys


@pytest.mark.parametrize("name", BY_HAND)
def test_a_case_worked_by_hand_costs_that_in_a_plan_and_in_a_run(name):
    assert lotloop.plan(by_hand(name), QUICK).summary["cost"]["total"] == approx(BY_HAND[name], abs=1e-4)
    assert lotloop.run(by_hand(name)).summary["cost"]["total"] == approx(BY_HAND[name], abs=1e-4)


def test_each_order_has_its_finish_time_and_its_own_lot():
    plan = lotloop.plan(by_hand("due-on-the-day"), QUICK)
    ready = {order["id"]: order["ready_at"] for order in plan.summary["orders"]}
    assert ready == {"SO-2": "2027-03-01T16:00", "SO-1": "2027-03-02T16:00"}
    pegs = plan.pegging
    assert sorted(zip(pegs.order, pegs["item"], pegs.source, pegs.quantity)) == [
        ("SO-1", "red", "lot", approx(80)),
        ("SO-2", "blue", "lot", approx(80)),
    ]


def test_a_subcontractor_takes_whole_working_days_and_lateness_goes_by_the_clock():
    plan = lotloop.plan(by_hand("routing"), QUICK)
    (order,), (shipment,) = plan.summary["orders"], plan.summary["shipments"]
    assert (shipment["subcontractor"], shipment["quantity"]) == ("Coaters", approx(100))
    assert (shipment["sent_at"], shipment["back_at"]) == ("2027-03-01T17:00", "2027-03-04T08:00")
    assert (order["ready_at"], order["late_hours"]) == ("2027-03-04T13:00", approx(13))
    assert lotloop.run(by_hand("routing")).orders.late_hours.tolist() == [approx(13)]


@pytest.mark.parametrize("engine", ["auto", "mip", "mrp"])
def test_ten_units_that_are_six_hours_late_cost_a_quarter_of_their_price_for_a_day(engine):
    """Two steps of 10 and 5 hours end at hour 15, for an order that is due at 9."""
    plant = one_part([on("saw"), on("mill", 2)], [{"hour": 9, "quantity": 10}], planner={"engine": engine})
    plant["items"]["pin"]["whole_units"] = False
    for machine in (row for step in plant["items"]["pin"]["routing"] for row in step["machines"].values()):
        machine["min_lot"] = 10
    for result in (lotloop.plan(plant, QUICK), lotloop.run(plant)):
        assert result.summary["cost"]["backlog"] == approx(10 * 6 / 24 * 8)


def test_the_exact_model_gives_a_bound_for_orders_by_the_hour_and_is_not_exported(cli):
    summary = lotloop.plan(by_hand("routing"), {"planner.engine": "mip", "planner.effort": 0.1}).summary
    assert (summary["status"], summary["cost"]["total"]) == ("feasible", approx(330))
    assert 0 < summary["bound"] <= 330
    refused = cli("export", by_hand("due-on-the-day"), "model.lp")
    assert refused.status == 2 and "--set timing=period" in " ".join(refused.err.split())
    assert cli("export", by_hand("due-on-the-day"), "model.lp", "--set", "timing=period").status == 0


def test_a_model_of_stages_is_exported_as_a_bound(cli):
    ended = cli("export", case("clock/batch-before-filling"), "model.lp")
    assert ended.status == 0 and "its optimum is a bound" in " ".join((ended.out + ended.err).split())


def test_an_order_s_own_price_puts_it_first():
    """One saw, and ten hours for each. Whichever goes second is ten hours late."""
    plain = part([on("saw")], [{"id": "plain", "hour": 10, "quantity": 10}])
    urgent = part([on("saw")], [{"id": "urgent", "hour": 10, "quantity": 10, "backlog_cost": 80}])
    plant = {"periods": 2, "period_hours": 24, "items": {"a": plain, "b": urgent}}
    late = {order["id"]: order["late_hours"] for order in lotloop.plan(plant, QUICK).summary["orders"]}
    assert late == {"plain": approx(10), "urgent": 0}


def test_machines_that_are_alike_share_the_work_and_break_down_apart():
    plant = one_part([on("lathe")], [{"hour": 10, "quantity": 20}], machines={"lathe": {"count": 2}})
    plan = lotloop.plan(plant, QUICK)
    assert plan.summary["cost"]["backlog"] == approx(0, abs=1e-6)
    assert plan.operations.groupby("machine").quantity.sum().to_dict() == approx({"lathe-1": 10, "lathe-2": 10})

    plant["machines"]["lathe"]["breakdowns"] = {"mean_hours_between": 5, "mean_repair_hours": 1}
    operations = lotloop.run(plant).operations
    repairs = operations[operations.kind == "breakdown"].groupby("machine").start.apply(list)
    assert len(repairs) == 2 and repairs["lathe-1"] != repairs["lathe-2"]


def test_no_press_runs_outside_its_operator_s_shift():
    for result in (lotloop.plan(by_hand("two-presses-one-operator")), lotloop.run(by_hand("two-presses-one-operator"))):
        runs = result.operations[result.operations.kind == "run"]
        assert (runs.start % 24 >= 14 - 1e-6).all() and (runs.end % 24 <= 22 + 1e-6).all()
        assert (runs.end - runs.start).sum() == approx(40)


def test_the_manual_s_shop_serves_both_orders_on_time(tmp_path):
    scenario = lotloop.load(manual_s_plant(tmp_path))
    plan, run = lotloop.plan(scenario, QUICK), lotloop.run(scenario)
    assert [order["late_hours"] for order in plan.summary["orders"]] == run.orders.late_hours.tolist() == [0, 0]
    assert set(plan.stocks["item"]) == set(run.periods["item"]) == {"shaft", "bar"}
    assert set(plan.operations.step) == {"turn", "grind"}


def assert_steps_follow_each_other(scenario, operations):
    """By no hour has a step begun more than the step before it has finished. It shares no code with the judge."""
    runs = defaultdict(list)
    for op in operations[operations.kind == "run"].itertuples():
        runs[op.item, getattr(op, "step", None)].append(op)
    for name, item in scenario.written.items.items():
        steps = [step.step for step in item.routing if step.machines]
        for before, after in zip(steps, steps[1:]):
            for hour in (op.end for op in runs[name, after]):
                made, drawn = (hourly.made_by(runs[name, step], hour + 1e-4) for step in (before, after))
                assert drawn <= made + item.whole_units + 1e-2, (name, after, hour)


@pytest.mark.slow
def test_a_job_shop_is_a_tenth_cheaper_than_by_earliest_due_date():
    """That rule's cost was worked out by a program that shares no code with Lotloop."""
    scenario = lotloop.load(shop_plants.exported_job_shop())
    plan = lotloop.plan(scenario, next=True)
    assert sum(plan.summary["cost"][kind] for kind in ("setup", "holding", "backlog")) < 0.9 * 35_577
    assert_steps_follow_each_other(scenario, plan.operations)
    pegged = Counter()
    for peg in plan.pegging.itertuples():
        pegged[peg.order, peg.item, peg.step] += peg.quantity
    for order in plan.summary["orders"]:
        last = scenario.written.items[order["item"]].routing[-1].step
        served = sum(pegged[order["id"], order["item"], step] for step in {last, None})
        assert served == approx(order["quantity"] - order["short"], abs=1e-3)


@pytest.mark.slow
def test_a_mixer_on_nights_keeps_up():
    assert lotloop.run(case("tanks/mixer-on-nights")).summary["service"]["fill_rate"] >= 0.99


def test_by_default_no_bottle_is_filled_before_its_bulk_is_mixed():
    scenario = lotloop.load(case("tanks/flattered-by-periods"))
    run = lotloop.run(scenario, {"periods": 4})
    assert scenario.spec.timing == "exact"
    hourly.assert_stocks_hold_hourly(scenario, run, run.periods)


def random_shop(seed):
    return with_orders_and_routings(with_a_clock(rolling_plant(4 * seed + seed % 3, disturbed=True), seed), seed)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [*range(10), 201, 232, 280, 324])  # the last ones reach rare corners
def test_a_disturbed_shop_keeps_its_books_its_steps_and_its_crews_hours(seed):
    scenario = lotloop.load(random_shop(seed))
    run = lotloop.run(scenario)
    assert_stock_balances(scenario, run._record)
    assert_steps_follow_each_other(scenario, run.operations)
    for op in run.operations[run.operations.kind == "run"].itertuples():
        shifts = scenario.spec.resources["crew"].shifts if scenario.spec.machines[op.machine].needs.get("crew") else ()
        for shift in shifts if op.end - op.start > 1e-3 else ():
            assert int(shift.first[:2]) - 1e-3 <= op.start % 24 and op.end % 24 <= 15 + 1e-3, op


def test_a_lot_is_split_through_its_steps_where_they_must_overlap():
    """Whole, three steps of six hours end at hour 18. To end at 12, the first two must each release two lots."""
    steps = [{"step": name, "machines": {name: {"rate": 10, "setup_cost": 1}}} for name in ("saw", "mill", "lathe")]
    plant = one_part(steps, [{"hour": 12, "quantity": 60}])
    plant["items"]["pin"] |= {"whole_units": True, "holding_cost": 0}
    assert lotloop.plan(plant, QUICK).summary["cost"]["total"] == approx(2 + 2 + 1)


def test_a_promise_makes_no_other_order_later():
    """The saw needs every hour until 48 for the firm order, however cheap its lateness. Ten more end in day 3."""
    firm = part([on("saw", availability="immediate")], [{"hour": 48, "quantity": 48}]) | {"backlog_cost": 0.5}
    plant = {"periods": 5, "period_hours": 24, "items": {"firm": firm, "rush": part([on("saw")], [])}}
    assert lotloop.promise(plant, "rush", 10).summary["period"] == 3
