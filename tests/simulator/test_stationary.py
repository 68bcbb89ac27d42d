"""A rule's plan that is looked up by the state is the one that a replan would make."""

import random

import pytest

import lotloop
from lotloop_simulator.rolling.loop import cycles
from lotloop_simulator.rolling.replan import anew, replan
from lotloop_simulator.rolling.stationary import is_stationary


def one_item(seed):
    dice = random.Random(seed)

    def some(**options):
        return {key: value for key, value in options.items() if dice.random() < 0.3}

    item = {
        "demand": dice.choice(
            [{"distribution": "poisson", "mean": 3}, {"distribution": "empirical", "values": [0, 2, 7]}]
        ),
        "holding_cost": 1,
        **dice.choice([{"backlog_cost": 9}, {"lost_sale_cost": 20}]),
        **dice.choice([{}, {"reorder_point": 3, "order_up_to": 12}]),
        **some(lead_time=2, shelf_life=4, safety_stock=2, availability="lot", whole_units=True),
    }
    recipe = {"rate": dice.choice([1, 4]), "setup_cost": 30, **some(setup_hours=1, min_lot=6, batch_size=2)}
    machine = {
        "makes": {"part": recipe},
        **some(idle="lose_setup", capacity=6, breakdowns={"mean_hours_between": 60, "mean_repair_hours": 8}),
    }
    is_bought = dice.random() < 0.3
    if is_bought:
        item["supplier"] = {"price": 1, "order_cost": 20, "lead_time": 1, **some(late={"chance": 0.3}, min_order=5)}
    return {
        "seed": seed,
        "periods": 60,
        "period_hours": 8,
        "items": {"part": item},
        "machines": {} if is_bought else {"line": machine},
        "planner": {"engine": dice.choice(["mrp", "reorder_point"]), "model": dice.choice(["clsp", "glsp"])},
        "rolling": dice.choice([{"horizon": 1}, {"horizon": 4}, {"horizon": 4, "replan_every": 2}]),
    }


@pytest.mark.parametrize("seed", range(25))
def test_a_run_is_the_same_as_with_every_plan_made_anew(seed):
    scenario = lotloop.load(one_item(seed))
    assert is_stationary(scenario)
    for looked_up, made in zip(cycles(scenario, planner=replan), cycles(scenario, planner=anew), strict=True):
        assert looked_up._replace(seconds=0) == made._replace(seconds=0)


def test_each_state_is_planned_once():
    levels = {"items.part.reorder_point": 15, "items.part.order_up_to": 65, "planner.engine": "reorder_point"}
    scenario = lotloop.load("one-item-poisson", levels | {"periods": 500, "rolling.horizon": 1})
    stocks = {row.stock - row.backlog for cycle in cycles(scenario) for row in cycle.periods[0].items}
    # With each stock, the line is either set up or idle.
    assert 0 < len(scenario.worked_out["stationary"].plans) <= 2 * len(stocks) < 200


@pytest.mark.parametrize(
    "settings",
    [
        {"items.part.demand.mean": [21, 5]},
        {"items.part.demand.every": 2},
        {"items.part.forecast": "exponential_smoothing"},
        {"items.part.receipts": [{"period": 9, "quantity": 5}]},
        {"machines.line.capacity": [1, 0]},
        {"start": "2026-01-05", "period": "day"},
        {"rolling.frozen": 1},
        {"planner.engine": "wheel"},
    ],
)
def test_a_plant_whose_periods_differ_or_that_remembers_is_planned_anew(settings):
    assert is_stationary(lotloop.load("one-item-poisson", {"planner.engine": "mrp"}))
    assert not is_stationary(lotloop.load("one-item-poisson", {"planner.engine": "mrp"} | settings))
