"""A setup that no run follows is taken out of a plan, unless it does something."""

import lotloop
from lotloop.reports.schedules import work_list
from lotloop_planner.lot_sizing.needless_setups import without_needless_setups
from lotloop_planner.model.plan import Operation
from lotloop_planner.strategy.budget import Budget
from tests.tools import one_line, problem_of

ITEMS = {name: {"demand": [0], "whole_units": True} for name in "abc"}


def by_way_of_b(last):
    return [
        Operation("line", 1, "setup", 1, "a", 0, 1),
        Operation("line", 1, "run", 1, "a", 1, 3, 2),
        Operation("line", 1, "setup", 2, "b", 3, 4, after="a"),
        Operation("line", 1, "setup", 3, last, 4, 5, after="b"),
        Operation("line", 1, "run", 3, last, 5, 7, 2),
    ]


def setups(plant, operations):
    tidied = without_needless_setups(problem_of(plant), operations, Budget())
    return [(op.after, op.item) for op in tidied if op.kind == "setup"]


def test_an_empty_lot_goes_though_the_items_have_lot_rules():
    assert setups(one_line(ITEMS, {"setup_hours": 1}), by_way_of_b("c")) == [(None, "a"), ("a", "c")]


def test_one_that_is_the_quickest_way_between_two_items_stays():
    plant = one_line(ITEMS, {"setup_hours": 1}, {"changeovers": [{"from": "a", "to": "c", "hours": 5}]})
    assert setups(plant, by_way_of_b("c")) == [(None, "a"), ("a", "b"), ("b", "c")]


def test_a_work_list_tells_a_setup_that_is_done_ahead_from_a_lot():
    operations = [Operation("line", 1, "setup", 1, "a", 0, 1), Operation("line", 1, "run", 1, "a", 4, 6, 2)]
    rows = work_list(lotloop.load(one_line(ITEMS)), "line", operations).rows
    assert [row[2:4] for row in rows] == [("Set up for a", None), ("a", 2)]
