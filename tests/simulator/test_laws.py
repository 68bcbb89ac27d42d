"""What must hold of a run on any plant. `benchmarks/laws.py` measures the same on more and larger ones."""

import random
from statistics import fmean

import pytest

import lotloop
from benchmarks.laws import outcome, uncertain_plant
from benchmarks.variations import reordered, rescaled, respelt, with_one_more_option
from tests import executed
from tests.random_plants import rolling_plant, steady_plant, with_a_clock, with_orders_and_routings

pytestmark = pytest.mark.slow
RULES = ("mrp", "reorder_point", "wheel")


@pytest.mark.parametrize("seed", [*range(14), 63])
def test_neither_the_order_of_a_file_nor_the_spelling_of_a_series_means_anything(seed):
    plant = rolling_plant(seed, disturbed=seed % 2 == 1)
    assert outcome(reordered(respelt(plant), random.Random(seed))) == outcome(plant)


@pytest.mark.parametrize("seed", range(6))
def test_nor_do_they_with_routings_and_orders_by_the_hour(seed):
    plant = with_orders_and_routings(with_a_clock(rolling_plant(4 * seed, disturbed=True), seed), seed)
    assert outcome(reordered(respelt(plant), random.Random(seed))) == outcome(plant)


@pytest.mark.parametrize("seed", [*range(1, 40, 4), 65, 175, 189, 303])  # the last ones reach rare corners
def test_the_rules_keep_the_books_on_any_plant_that_they_cover(seed):
    plant = rolling_plant(seed, disturbed=True)
    for machine in plant["machines"].values() if seed < 40 else ():
        machine |= {"idle": "keep_setup", "outages": []}
    for rule in RULES:
        scenario = lotloop.load(plant, {"planner.engine": rule})
        record = lotloop.run(scenario)._record
        executed.assert_stock_balances(scenario, record)
        executed.assert_machines_keep_time(scenario, record)


def test_without_news_plans_stand():
    plants = (steady_plant(seed) | {"periods": 20, "rolling": {"horizon": 8}} for seed in range(20))
    nervousness = [outcome(plant)["nervousness"]["quantity"] for plant in plants]
    assert fmean(nervousness) <= 0.01 and max(nervousness) <= 0.05


@pytest.mark.parametrize("horizon", [1, 5])
@pytest.mark.parametrize("seed", [*range(4), 16, 17, 22])  # the last ones have a machine that is set up only once
def test_no_item_starves_and_no_rule_is_much_cheaper(seed, horizon):
    plant = steady_plant(seed) | {"rolling": {"horizon": horizon}}
    best = min(lotloop.run(plant, {"planner.engine": rule}).summary["net_cost"] for rule in RULES)
    assert outcome(plant)["net_cost"] <= 1.1 * best + 1


@pytest.mark.parametrize("shortage", [{"lost_sale_cost": 5}, {"backlog_cost": 0.1}])
def test_a_setup_that_pays_only_after_the_horizon_is_made_all_the_same(shortage):
    items = {"A": {"demand": 2, "holding_cost": 1} | shortage}
    plant = {"periods": 60, "period_hours": 10, "items": items, "rolling": {"horizon": 2}}
    summary = outcome(plant | {"machines": {"line": {"makes": {"A": {"rate": 1, "setup_cost": 100}}}}})
    assert summary["cost"]["total"] == pytest.approx(100)


def test_units_mean_nothing_and_one_more_option_does_no_harm():
    plants = [uncertain_plant(seed) | {"periods": 20} for seed in range(20)]
    costs = [outcome(plant)["net_cost"] for plant in plants]

    def mean_change(change, money=1):
        return fmean(outcome(change(plant))["net_cost"] / money / cost - 1 for plant, cost in zip(plants, costs))

    assert abs(mean_change(lambda plant: rescaled(plant, 1000, 0.01), 0.01)) < 0.02
    assert mean_change(with_one_more_option) < 0.02
