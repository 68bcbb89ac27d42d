"""The checker must be able to fail: each rule is broken in turn in a plan that is otherwise sound."""

import pytest
from pytest import approx

from lotloop_planner.judge.check import faults
from lotloop_planner.judge.cost import price
from lotloop_planner.model.plan import Operation, Purchase
from tests.tools import one_line, problem_of

PLANT = one_line(
    {"A": {"demand": [3, 4], "backlog_cost": 5}, "B": {"demand": [1, 6], "lost_sale_cost": 7, "safety_stock": 2}},
    {"setup_hours": 1, "setup_cost": 20, "unit_cost": 0.5},
)
PLAN = [
    Operation("line", 1, "setup", 1, "A", 0, 1),
    Operation("line", 1, "run", 1, "A", 1, 6, 5),
    Operation("line", 1, "setup", 2, "B", 6, 7, after="A"),
    Operation("line", 1, "run", 2, "B", 7, 9, 2),
    Operation("line", 2, "run", 2, "B", 10, 14, 4),
]


def test_a_plan_is_priced_as_by_hand():
    # A: 2 in stock, then 2 late. B: 1 in stock, then 1 lost; 1 and then 2 below its safety stock, at 7 / 2 each.
    assert faults(problem_of(PLANT), PLAN) == []
    assert price(problem_of(PLANT), PLAN, ())[0] == approx((40, 3, 10, 7, 5.5, 0, 10.5, 0, 0))


def test_average_holding_charges_opening_stock_and_half_the_arrivals():
    assert price(problem_of(PLANT, "holding=average"), PLAN, ())[0].holding == approx(2.5 + 2 + 1 + (1 + 2))


@pytest.mark.parametrize(
    ("setting", "told"),
    [
        ("machines.line.capacity=8", "outside the working hours"),
        ("machines.line.makes.A.rate=0.9", "makes 5 in 5 hours"),
        ("machines.line.makes.A.rate=2", "makes 5 in 5 hours"),
        ("machines.line.makes.B.setup_hours=2", "takes 1 hours, not 2"),
        ("machines.line.makes.A.min_lot=6", "min_lot"),
        ("machines.line.makes.B.max_lot=5", "max_lot"),
        ("machines.line.makes.A.batch_size=2", "batch_size"),
        ("machines.line.makes.A.min_run_hours=6", "min_run_hours"),
        ("machines.line.idle=lose_setup", "not set up"),
        ("machines.line.idle=forbidden", "stops at hour 9"),
        ("machines.line.initial_setup=B", "one changeover from B"),
        ("machines.line.outages=[{name: wash, hours: 2, latest: 19}]", "wash is not placed"),
        ("planner.model=plsp", "more than plsp allows"),
        ("planner.model=cslp", "shares its period"),
        ("planner.model=dlsp", "whole periods"),
        ("planner.model=clsp", "not set up"),
        ("planner.slots=1", "more than glsp allows"),
        ("items.A.components={B: 1}", "not there for its parents"),
    ],
)
def test_a_broken_rule_is_found(setting, told):
    assert any(told in fault for fault in faults(problem_of(PLANT, setting), PLAN))


def test_a_lot_still_open_at_the_end_is_bound_by_max_lot_alone():
    assert faults(problem_of(PLANT, "machines.line.makes.B.min_lot=50"), PLAN) == []


def test_overlapping_work_and_impossible_purchases_are_found():
    assert faults(problem_of(PLANT), [*PLAN[:2], PLAN[2]._replace(start=5, end=6), *PLAN[3:]])
    assert faults(problem_of(PLANT), PLAN, [Purchase("A", 1, 1)]) == ["A cannot be bought in period 1"]
