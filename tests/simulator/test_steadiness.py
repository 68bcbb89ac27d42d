"""What keeps a plan from changing, and how the changes that remain are measured."""

import pytest
from pytest import approx

import lotloop
from lotloop_planner.model.plan import Operation, Plan, Purchase
from lotloop_simulator.rolling.loop import step
from lotloop_simulator.rolling.measures import churn
from lotloop_simulator.rolling.posing import replanning_problem
from lotloop_simulator.rolling.state import IssuedPlan, State
from tests.tools import one_line, small_plant


def issued(made_in, lots=(), purchases=()):
    """Each lot is its machine, period and item."""
    operations, last = [], {}
    for machine, period, item in lots:
        operations.append(Operation(machine, period, "setup", 1, item, 0, 0, after=last.get(machine)))
        operations.append(Operation(machine, period, "run", 1, item, 0, 0, 10))
        last[machine] = item
    return IssuedPlan(made_in, made_in + 2, Plan("feasible", "mip", tuple(operations), tuple(purchases)), {})


@pytest.mark.parametrize(
    ("lots", "share"),
    [
        ([("one", 2, "A"), ("one", 2, "B"), ("one", 2, "C")], 0),
        ([("one", 2, "A"), ("one", 2, "C"), ("one", 2, "B")], 4 / 6),  # only the change from idle to A stays
        ([("two", 2, "C"), ("two", 2, "B"), ("two", 2, "A")], 1),
    ],
)
def test_another_order_or_machine_is_nervousness_of_sequence_alone(lots, share):
    found = churn(issued(1, [("one", 2, "A"), ("one", 2, "B"), ("one", 2, "C")]), issued(2, lots))
    assert (found["quantity"].ratio, found["setup"].ratio, found["sequence"].ratio) == approx((0, 0, share))


def test_nervousness_of_purchases_counts_the_orders_that_both_plans_could_place():
    # Periods 2 and 3 are shared. The order of period 1 is placed, and that of period 4 is new.
    old = [Purchase("A", 3, 99, 2), Purchase("A", 4, 30, 2), Purchase("A", 5, 10, 2)]
    new = [Purchase("A", 4, 40, 2), Purchase("A", 6, 99, 2)]
    assert churn(issued(1, purchases=old), issued(2, purchases=new))["purchases"].ratio == approx((10 + 10) / (70 + 10))


@pytest.mark.parametrize("engine", ["search", "mip"])
def test_among_equally_cheap_plans_the_last_one_stands(engine):
    """Twin machines that start each period from idle: any split and any order cost the same."""
    demand = {"distribution": "gamma", "mean": 2, "sd": 0.2}
    items = {name: {"demand": demand, "holding_cost": 9, "backlog_cost": 90} for name in "ABCD"}
    plant = one_line(items, {"setup_cost": 1}, periods=6, rolling={"horizon": 3}, planner={"model": "clsp"})
    plant["machines"]["twin"] = plant["machines"]["line"]
    nervousness = lotloop.run(plant, {"planner.engine": engine}).summary["nervousness"]
    assert nervousness["quantity"] > 0 == nervousness["sequence"]


def second_problem(settings):
    scenario = lotloop.load(one_line({"A": {"demand": 3, "holding_cost": 4}}, {"setup_cost": 9}, periods=9), settings)
    state, _ = step(scenario, State.opening(scenario), 9)
    return replanning_problem(scenario, state, range(2, 6))


@pytest.mark.parametrize("engine", ["search", "mip", "windows"])
def test_the_price_of_change_is_the_same_for_every_optimiser_and_is_stated(engine):
    settings = {"planner.engine": engine, "rolling.horizon": 4}
    assert second_problem(settings).stock_points["A"].change_cost == 0.5 * 4
    assert second_problem(settings | {"rolling.relative_change_cost": 0}).stock_points["A"].change_cost == 0
    summary = lotloop.run(small_plant(periods=2), settings).summary
    assert summary["change_costs"]["cola"]["without_news"] == 0.5


def test_a_part_that_is_dearer_to_hold_than_its_goods_has_their_price_of_change():
    items = {
        "pack": {"demand": 1, "holding_cost": 6, "components": {"pill": 3, "box": 1}},
        "sample": {"demand": 1, "holding_cost": 1, "components": {"pill": 1}},
        "pill": {"holding_cost": 50, "components": {"powder": 4}},
        "powder": {"holding_cost": 1},
        "box": {"holding_cost": 5},
    }
    prices = lotloop.run(one_line(items, {"rate": 99}, periods=2)).summary["change_costs"]
    found = {name: own["without_news"] for name, own in prices.items()}
    assert found == {"pack": 3, "sample": 0.5, "pill": 3 / 3, "powder": 3 / 3 / 4, "box": 2.5}


def test_a_rule_knows_no_price_of_change():
    assert lotloop.run(small_plant(periods=2), {"planner.engine": "mrp"}).summary["change_costs"] == {}


@pytest.mark.parametrize("engine", ["mrp", "reorder_point", "wheel"])
def test_under_a_frozen_sequence_a_rules_plan_is_the_rules_own(engine, monkeypatch):
    monkeypatch.setattr("lotloop_simulator.rolling.replan.refitted", lambda *_: pytest.fail("the search refitted it"))
    settings = {"planner.engine": engine, "rolling.frozen": 2, "rolling.freeze": "sequence"}
    result = lotloop.run(small_plant(periods=20), settings | {"machines.line.breakdowns": None})
    plans, moved = result._record.issued_plans, 0
    for old, new in zip(plans, plans[1:]):
        was, now = ([op for op in s.plan.operations if 0 <= op.period - new.made_in < 2] for s in (old, new))
        assert [op.item for op in was if op.kind == "setup"] == [op.item for op in now if op.kind == "setup"]
        moved += abs(sum(op.quantity for op in was) - sum(op.quantity for op in now)) > 0.01
    assert moved and result.summary["methods"] == {engine: 20}
