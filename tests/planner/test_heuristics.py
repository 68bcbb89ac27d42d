"""MRP, the reorder point and the wheel, against cases worked by hand and against what each promises."""

from itertools import groupby

import pytest
from pytest import approx

import lotloop
from tests.executed import assert_the_books_balance
from tests.random_plants import real_plant
from tests.tools import case, one_line

MRP = {"planner.engine": "mrp"}


def runs(result):
    return [(op.period, op.item, approx(op.quantity)) for op in result.operations.query("kind == 'run'").itertuples()]


def test_mrp_makes_nothing_for_sales_that_are_lost():
    run = lotloop.run(case("mrp-lost-sales"))
    assert runs(run) == [(1, "A", 100), (2, "A", 20)] and run.summary["cost"]["total"] == approx(490)


def test_mrp_makes_what_the_parts_allow_and_blames_them():
    plan = lotloop.plan(case("mrp-some-parts"), MRP)
    assert runs(plan) == [(1, "A", 15)] and plan.summary["cost"]["total"] == approx(250)
    assert plan.shortages["cause"].tolist() == ["component"]


def test_mrp_works_up_to_an_outage_and_goes_on_after_it():
    assert lotloop.plan(case("outage-midweek"), MRP).summary["cost"]["total"] == approx(2)


@pytest.mark.parametrize("engine", ["mrp", "reorder_point", "wheel"])
def test_no_rule_uses_a_machine_that_costs_more_than_it_saves(engine):
    run = lotloop.run(case("mrp-dear-machine"), {"planner.engine": engine})
    assert set(run.operations["machine"]) == {"m"} and run.summary["cost"]["total"] < 1.02 * 24_736


def test_mrp_orders_a_periods_lots_for_cheap_changeovers():
    rows = [
        {"from": a, "to": b, "cost": 1 if a + b in ("CA", "AD", "DB") else 50} for a in "ABCD" for b in "ABCD" if a != b
    ]
    plant = one_line({name: {"demand": [2]} for name in "ABCD"}, None, {"changeovers": rows, "initial_setup": "C"})
    assert [item for _, item, _ in runs(lotloop.plan(plant, MRP))] == list("CADB")


def test_mrp_lets_a_lot_cover_a_gap_in_demand():
    """Alone, the first lot costs 60 over five periods. With the second need it costs 80 over ten."""
    plant = one_line({"A": {"demand": [4, 0, 0, 0, 0, 4, 0, 0, 0, 0]}}, {"setup_cost": 60}, planner={"model": "clsp"})
    assert runs(lotloop.plan(plant, MRP)) == [(1, "A", 8)]


@pytest.mark.parametrize("lead_time", [0, 2])
@pytest.mark.parametrize("is_bought", [False, True])
def test_the_reorder_point_is_the_textbook_rule(lead_time, is_bought):
    item = {"demand": {"distribution": "poisson", "mean": 3}, "backlog_cost": 9, "reorder_point": 5, "order_up_to": 14}
    plant = one_line(
        {"A": item | {"lead_time": lead_time}}, {"rate": 99}, periods=40, planner={"engine": "reorder_point"}
    )
    if is_bought:
        plant = plant | {"items": {"A": item | {"supplier": {"lead_time": lead_time}}}, "machines": {}}
    run, position, expected = lotloop.run(plant), 0, {}
    for row in run.periods.itertuples():
        if position <= 5:
            expected[row.period], position = 14 - position, 14
        position -= row.demand
    ordered = (
        run.purchases.set_index("ordered_in")
        if is_bought
        else run.operations.query("kind == 'run'").set_index("period")
    )
    assert ordered["quantity"].to_dict() == approx(expected)


def test_where_hours_are_short_what_would_run_out_first_goes_first_and_each_order_is_finished():
    levels = {"reorder_point": 8, "order_up_to": 19, "backlog_cost": 9}
    items = {
        "A": {"demand": [1] * 3, "initial_stock": 6} | levels,
        "B": {"demand": [2] * 3, "initial_stock": 7} | levels,
    }
    made = runs(lotloop.run(one_line(items, planner={"engine": "reorder_point"})))
    assert made[:3] == [(1, "B", 10), (2, "B", 4), (2, "A", 6)]  # from 15, which is above its reorder point


def test_a_wheel_that_is_given_is_kept_with_its_levels():
    items = {"A": {"demand": 2, "order_up_to": 5}, "B": {"demand": 1, "order_up_to": 4, "initial_stock": 1}}
    plant = one_line(items, {"setup_cost": 1}, {"wheel": [["A"], ["B"]]}, periods=5, planner={"engine": "wheel"})
    assert runs(lotloop.run(plant)) == [(1, "A", 5), (2, "B", 4), (3, "A", 4), (4, "B", 2), (5, "A", 4)]


def test_a_wheel_that_is_worked_out_follows_the_economic_cycle():
    """The root of 2 x 45 / 10 is three periods, and with known demand each lot lasts just that long."""
    plant = one_line({name: {"demand": 10} for name in "ABC"}, {"rate": 9, "setup_cost": 45}, periods=12)
    plant["planner"] = {"model": "clsp"}
    made = runs(lotloop.run(plant, {"planner.engine": "wheel", "items.*.initial_stock": 20}))
    assert [row[1:] for row in made if row[0] > 6] == [(item, 30) for _, item, _ in made[-3:]] * 2


@pytest.mark.slow
def test_the_wheel_repeats_its_sequence_and_is_as_good_as_a_skilled_planners():
    run = lotloop.run("line-12-rolling", {"planner.engine": "wheel"})
    order = [item for item, _ in groupby(item for period, item, _ in runs(run) if period > 8)]
    following = {item: {after for before, after in zip(order, order[1:]) if before == item} for item in order}
    assert sum(map(len, following.values())) < 2 * len(following)  # an item whose stock lasts may miss a turn
    assert run.summary["cost"]["total"] < 135_000 * 1.03  # one year's luck


@pytest.mark.parametrize("engine", ["reorder_point", "wheel"])
def test_a_rule_that_works_out_its_levels_serves_several_stages(engine):
    run = lotloop.run("make-and-pack", {"planner.engine": engine, "periods": 16})
    assert run.summary["service"]["fill_rate"] > 0.95 and run.summary["engines"] == {engine: 16}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(100, 136))
def test_every_rule_keeps_the_books_on_random_plants(seed):
    plant = real_plant(seed, rolling=True, disturbed=seed % 2 == 0)
    for machine in plant["machines"].values():
        machine["idle"] = machine["idle"].replace("forbidden", "keep_setup")
    plant["planner"] |= {"model": plant["planner"]["model"].replace("plsp", "cslp")}
    run = lotloop.run(plant, {"planner.engine": ("mrp", "reorder_point", "wheel")[seed % 3]})
    assert_the_books_balance(run.scenario, run._record)
