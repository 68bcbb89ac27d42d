"""The checker must be able to fail: each rule is broken in turn in a plan that is otherwise sound."""

from dataclasses import replace

import pytest
from pytest import approx

from lotloop_planner.judge.check import faults
from lotloop_planner.judge.cost import price
from lotloop_planner.model.plan import Operation, Purchase
from tests.tools import one_line, problem_of

PLANT = one_line(
    {
        "A": {"demand": [3, 4], "backlog_cost": 5},
        "B": {"demand": [1, 6], "lost_sale_cost": 7, "safety_stock": 2, "safety_cost": 3.5},
    },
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
    assert price(problem_of(PLANT), PLAN, ())[0] == approx((40, 3, 10, 7, 5.5, 0, 10.5, 0, 0, 0))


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


def test_what_has_no_supplier_cannot_be_bought():
    assert faults(problem_of(PLANT), PLAN, [Purchase("A", 1, 1)]) == ["A cannot be bought in period 1"]


def edited(place, **fields):
    return [op._replace(**fields) if index == place else op for index, op in enumerate(PLAN)]


def setup_in_two(first_ends, second_starts, second_ends):
    """B's setup, with its second piece in period 2."""
    first = PLAN[2]._replace(start=9.5, end=first_ends, completes=False)
    second = PLAN[2]._replace(period=2, start=second_starts, end=second_ends)
    return [*PLAN[:2], first, second, PLAN[4]._replace(start=12, end=16)]


def washed(*stretches):
    return [*PLAN, *(Operation("line", 2, "outage", 3, "wash", start, end) for start, end in stretches)]


WASH = "machines.line.outages=[{name: wash, hours: 2, earliest: 15, latest: 19}]"
WHOLE = [Operation("line", 1, "setup", 1, "A", 0, 10), Operation("line", 2, "run", 1, "A", 10, 16, 6)]
OVERTIME = ["planner.model=dlsp", "machines.line.capacity=6", "machines.line.overtime={hours: 4}"]


@pytest.mark.parametrize(
    ("operations", "settings", "told"),
    [
        (edited(2, start=5, end=6), [], "setup of B at hour 5 is out of order"),
        (edited(4, lot=1), [], "run of B at hour 10 is out of order"),
        (edited(4, period=3), [], "outside the horizon"),
        (edited(4, period=1), [], "outside period 1"),
        (edited(4, item="C"), ["items.C={buy_cost: 1}"], "an item that it does not make"),
        ([PLAN[0]._replace(start=10, end=10)], ["machines.line.capacity=[0, 10]"], "a period that has no hours left"),
        (edited(4, lot=3), [], "does not begin a new lot with a setup"),
        (edited(2, completes=False), [], "should be one changeover from A"),
        (setup_in_two(10, 10, 10.5), [], "spans periods"),
        (setup_in_two(10, 11, 11.5), ["planner.overlap_setups=true"], "is interrupted"),
        (WHOLE, OVERTIME, "takes overtime, which dlsp leaves to runs"),
        (WHOLE, ["planner.model=dlsp"], "does not fill its period"),
        (edited(4, quantity=3.5, end=13.5), ["items.B.whole_units=true"], "breaks whole_units"),
        (washed((15, 17)), [], "no outage called wash"),
        (washed((14, 16)), [WASH], "wash is outside its window"),
        (washed((15, 16), (17, 18)), [WASH], "wash is not one stop of 2 hours"),
    ],
)
def test_a_broken_plan_is_found(operations, settings, told):
    assert any(told in fault for fault in faults(problem_of(PLANT, *settings), operations))


@pytest.mark.parametrize(
    ("operations", "settings"),
    [(setup_in_two(10, 10, 10.5), ["planner.overlap_setups=true"]), (washed((15, 17)), [WASH])],
)
def test_the_sound_plans_behind_those_pass(operations, settings):
    assert faults(problem_of(PLANT, *settings), operations) == []


@pytest.mark.parametrize(
    ("purchases", "told"),
    [
        ([Purchase("A", 2, 8, 1)], []),
        ([Purchase("A", 1, 8, 1)], ["A cannot be bought in period 1"]),
        ([Purchase("A", 2, 8, 0)], ["A cannot be bought in period 2"]),
        ([Purchase("A", 3, 8, 1)], ["A cannot be bought in period 3"]),
        ([Purchase("A", 2, 4, 1)], ["the order of 4 A for period 2 breaks the supplier's terms"]),
        ([Purchase("A", 2, 9, 1)], ["the order of 9 A for period 2 breaks the supplier's terms"]),
        ([Purchase("A", 2, 8, 1)] * 2, ["the order of 8 A for period 2 breaks the supplier's terms"] * 2),
    ],
)
def test_an_order_keeps_its_suppliers_terms(purchases, told):
    problem = problem_of(PLANT, "items.A.supplier={lead_time: 1, min_order: 6, multiple: 2}")
    assert faults(problem, PLAN, purchases) == told


def frozen(operations, *settings):
    problem = problem_of(PLANT, *settings)
    line = replace(problem.machines["line"], frozen=tuple(operations), free_from=10.0)
    return replace(problem, machines={"line": line})


def test_frozen_work_and_orders_must_stand():
    assert faults(frozen(PLAN[:4]), PLAN) == []
    assert "line: the frozen work is changed" in faults(frozen(PLAN[:4]), edited(1, end=5, quantity=4))
    ordered = replace(problem_of(PLANT, "items.A.buy_cost=1"), frozen_purchases=(Purchase("A", 1, 5),), buy_from=2)
    assert faults(ordered, PLAN, [Purchase("A", 1, 5)]) == []
    assert faults(ordered, PLAN) == ["the frozen order of A for period 1 is changed"]


@pytest.mark.parametrize(
    ("operations", "settings", "told"),
    [
        (edited(1, end=2, quantity=500), [], "makes 500 in 1 hours"),
        (edited(2, start=5, end=6), [], "is out of order"),
        (PLAN, ["machines.line.capacity=8"], "outside the working hours"),
        (edited(3, item="A"), [], "finds the machine not set up for it"),
        (PLAN, ["machines.line.makes.A.max_lot=4"], "takes its lot beyond max_lot"),
        (edited(2, after=None), [], "should be one changeover from A"),
        (PLAN, ["machines.line.makes.B.setup_hours=2"], "takes 1 hours, not 2"),
    ],
)
def test_frozen_work_is_not_taken_on_trust(operations, settings, told):
    found = faults(frozen(operations[:4], *settings), operations)
    assert any(fault.startswith("line: frozen") and told in fault for fault in found)
