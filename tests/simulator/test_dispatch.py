"""A line's next period, decided by rollouts."""

import random

import pytest
from pytest import approx

import lotloop
from benchmarks.best_policy import BestPolicy
from lotloop_planner.lot_sizing.single_stage.rollouts.next_period import improve
from lotloop_planner.model.frozen import remainder, with_more_frozen
from lotloop_planner.model.plan import Draft
from lotloop_planner.pipeline import solve
from lotloop_planner.strategy.budget import Budget
from lotloop_planner.strategy.work import Aim
from lotloop_simulator.rolling.horizon import horizon
from lotloop_simulator.rolling.posing import replanning_problem
from lotloop_simulator.rolling.state import State
from tests.tools import case

EXPECTED = {"planner.objective": "expected"}


def first_problem(name, settings):
    scenario = lotloop.load(case(name), EXPECTED | settings)
    return replanning_problem(scenario, State.opening(scenario), horizon(scenario, 1, scenario.spec.rolling.periods))


def next_period(name, settings):
    problem = first_problem(name, settings)
    (line,) = with_more_frozen(problem, improve(remainder(problem), Budget(), Draft())).machines.values()
    return [(op.kind, op.item, op.quantity) for op in line.frozen]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "least"), [("two-lost", 21.976), ("two-roomy", 21.135)])
def test_two_items_on_a_line_cost_within_a_percent_of_the_best_possible_policy(name, least):
    scenario = lotloop.load(case(name), EXPECTED | {"periods": 120})
    best = BestPolicy(scenario)
    assert best.cost == approx(least, abs=1e-3)
    assert best.costs_of(lotloop.run(scenario)).mean() < 1.01 * best.cost


@pytest.mark.slow
def test_lots_that_outlast_the_horizon_are_still_the_right_size():
    settings = {"machines.line.makes.*.setup_cost": 150, "items.b.holding_cost": 0.5, "items.b.backlog_cost": 3}
    scenario = lotloop.load(case("two-roomy"), EXPECTED | settings | {"periods": 120, "rolling.horizon": 5})
    best = BestPolicy(scenario)
    assert best.costs_of(lotloop.run(scenario)).mean() < 1.03 * best.cost


@pytest.mark.parametrize(
    ("settings", "level"),
    [
        ({}, 7),  # Poisson(4) is at most 6 in 89% of periods, and at most 7 in 95%
        ({"items.a.backlog_cost": 99}, 9),  # ... at most 8 in 97.9%, and at most 9 in 99.2%
        ({"items.a.lead_time": 1, "items.a.initial_stock": 4}, 12),  # Poisson(8): 88.8% and 93.6% at 11 and 12
        ({"machines.line.makes.a.unit_cost": 1000}, 7),  # every unit is made sooner or later
    ],
)
def test_an_item_that_has_the_line_to_itself_is_kept_at_the_newsvendors_level(settings, level):
    settings = {"items.a.initial_stock": 0, "items.b.initial_stock": 500} | settings
    assert next_period("two-roomy", settings) == [("run", "a", approx(level - settings["items.a.initial_stock"]))]


def test_the_line_changes_over_to_an_item_that_is_out_of_stock():
    work = next_period("two-roomy", {"items.a.initial_stock": 40, "items.b.initial_stock": 0})
    assert [step[:2] for step in work] == [("setup", "b"), ("run", "b")]


def test_a_plan_around_a_settled_period_claims_no_proof():
    plan = solve(first_problem("two-roomy", {"rolling.horizon": 3}), "auto", Budget(aim=Aim.SINGLE_PLAN))
    assert (plan.status, plan.bound) == ("feasible", None)


def test_the_choice_is_the_same_in_any_unit():
    def in_units_of(size):
        settings = {"items.a.initial_stock": 9 / size, "items.b.initial_stock": 0}
        for name in "ab":
            settings[f"items.{name}.demand"] = {"distribution": "gamma", "mean": 4 / size, "sd": 2 / size}
            settings |= {f"items.{name}.holding_cost": size, f"items.{name}.backlog_cost": 9 * size}
            settings[f"machines.line.makes.{name}.rate"] = 1 / size
        return [(kind, item, round(quantity * size, 4)) for kind, item, quantity in next_period("two-roomy", settings)]

    assert in_units_of(1) == in_units_of(1 / 1024) == in_units_of(64) != []


@pytest.mark.parametrize(
    "settings",
    [
        {"planner.engine": "mip"},
        {"planner.model": "clsp"},
        {"rolling.replan_every": 2},
        {"rolling.change_cost": 1},
        {"rolling.horizon": 2, "rolling.look_ahead": 0},
        {"machines.line.makes.a.min_lot": 5},
        {"items.a.components": {"b": 1}},
        {"items.a.shelf_life": 3},
        {"items.*.demand": {"distribution": "gamma", "mean": 4, "sd": 0.2}},
        {"period_hours": 8},
        {"machines.line.capacity": [16, 16, 16, 0, 0, 0, *[16] * 30], "periods": 12},
    ],
    ids=lambda settings: next(iter(settings)),
)
def test_the_plan_decides_where_the_rule_would_be_a_poor_stand_in(settings):
    assert first_problem("two-roomy", {}).dispatched and not first_problem("two-roomy", settings).dispatched


def random_line(seed):
    dice = random.Random(seed)
    names, size, items, makes, work = "abcde"[: dice.randint(2, 5)], dice.choice([0.01, 1, 300]), {}, {}, 0.0
    is_lost = dice.random() < 0.25
    for name in names:
        mean, rate = dice.uniform(1, 6), dice.choice([0.5, 1, 3])
        items[name] = {
            "demand": {"distribution": "gamma", "mean": mean * size, "sd": mean * size * dice.uniform(0.4, 1.2)},
            "holding_cost": dice.choice([0.5, 1, 2]) / size,
            "initial_stock": dice.choice([0, 5, 20, 400]) * size,
            "safety_stock": dice.choice([0, 0, 6]) * size,
        }
        shortage = {"fill_rate": 0.95} if dice.random() < 0.2 else {"backlog_cost": dice.choice([3, 20]) / size}
        items[name] |= {"lost_sale_cost": 30 / size} if is_lost else shortage | {"lead_time": dice.choice([0, 0, 2])}
        makes[name] = {"rate": rate * size, "setup_cost": dice.choice([5, 40, 150]), "setup_hours": dice.choice([0, 1])}
        makes[name] |= {"unit_cost": dice.choice([0, 4]) / size, "scrap": dice.choice([0, 0.1])}
        work += mean / rate + 0.5
    hours = work / dice.uniform(0.3, 0.75)
    line = {"makes": makes, "capacity": [dice.choice([0, hours / 2, *[hours] * 12]) for _ in range(99)]}
    line |= dice.choice([{}, {"initial_setup": "a"}])
    line |= dice.choice([{}, {"changeovers": [{"from": "a", "to": "b", "cost": 2, "hours": 2}]}])
    line |= dice.choice([{}, {"breakdowns": {"mean_hours_between": 5 * hours, "mean_repair_hours": hours / 2}}])
    rolling = {"horizon": dice.choice([6, 10]), "frozen": 0 if is_lost else dice.choice([0, 1, 2])}
    rolling["horizon_end"] = dice.choice(["open", "open", "closed"])
    planner = dice.choice([{}, {"model": "clsd"}, {"slots": 2}]) | {"objective": "expected"}
    plant = {"items": items, "machines": {"line": line}, "rolling": rolling, "planner": planner, "seed": seed}
    return plant | {"periods": 8, "period_hours": 1.2 * hours, "forecast": dice.choice(["mean", "auto"])}


@pytest.mark.slow
def test_a_plan_is_always_found_around_the_period():
    dispatched = 0
    for seed in range(10):
        scenario = lotloop.load(random_line(seed))
        periods = horizon(scenario, 1, scenario.spec.rolling.periods)
        dispatched += len(replanning_problem(scenario, State.opening(scenario), periods).dispatched)
        summary = lotloop.run(scenario).summary
        assert not summary["fallbacks"] and not summary["rejected_plans"]
    assert dispatched >= 5
