"""Plans for networks, against values that were worked by hand, published, or found by enumeration."""

import itertools
import random

import pytest
from pytest import approx

import lotloop
from tests.random_networks import dairy, network
from tests.tools import case

BY_HAND = {"co-product": 508, "suppliers": 1880, "two-recipes": 92, "two-sites": 90, "oven": 20, "cleaning": 738}
OPTIMA = {"mixed-1": 1800.80, "mixed-2": 2243.25, "mixed-3": 1420.64}


def cost_of(source, settings=None):
    return lotloop.plan(source, settings).summary["cost"]["total"]


@pytest.mark.parametrize("engine", ["auto", "search", "mip"])
@pytest.mark.parametrize("name", BY_HAND)
def test_a_case_worked_by_hand(name, engine):
    assert cost_of(case(f"network/{name}"), {"planner.engine": engine}) == approx(BY_HAND[name], abs=0.01)


def test_a_by_product_that_falls_short_is_bought_where_that_beats_making_too_much_of_the_product():
    result = lotloop.plan(case("network/co-product"), {"items.cream.demand": 150})
    assert result.summary["cost"]["total"] == approx(620)
    assert result.purchases.set_index("item").quantity.to_dict() == approx({"milk": 1000, "cream": 50})


def test_an_operation_has_its_process_and_counts_the_first_output():
    result = lotloop.plan(case("network/co-product"))
    (run,) = result.operations.query("kind == 'run'").itertuples()
    assert (run.process, run.item, run.quantity, run.end - run.start) == ("separate", "skim", approx(900), approx(10))
    assert result.disposals[["item", "quantity"]].values.tolist() == [["cream", approx(40)]]


def test_a_transfer_has_its_sites_and_its_periods():
    (row,) = lotloop.plan(case("network/two-sites")).transfers.to_dict("records")
    assert row == {"item": "cola", "from": "north", "to": "south", "quantity": approx(200), "sent_in": 1, "period": 2}


@pytest.mark.slow
@pytest.mark.parametrize("name", OPTIMA)
def test_the_exact_model_proves_the_optimum_of_a_separate_one(name):
    summary = lotloop.plan(case(f"network/{name}"), {"planner.engine": "mip"}).summary
    assert (summary["status"], summary["cost"]["total"]) == ("optimal", approx(OPTIMA[name], abs=0.01))


@pytest.mark.slow
def test_the_search_is_within_one_percent_of_the_optima_on_average():
    plants = [case(f"network/{name}") for name in OPTIMA] + [dairy(seed) for seed in range(3)]
    gaps = [
        cost_of(plant, {"planner.engine": "search"}) / cost_of(plant, {"planner.engine": "mip"}) for plant in plants
    ]
    assert min(gaps) > 1 - 1e-6 and sum(gaps) / len(gaps) < 1.01


@pytest.mark.slow
@pytest.mark.parametrize(("hours", "optimum"), [(10, 17_255.625), (12, 16_397.125)])
def test_the_batch_plant_of_kondili_pantelides_and_sargent(hours, optimum):
    assert cost_of(case(f"network/kondili-{hours}")) == approx(optimum, abs=0.01)


@pytest.mark.parametrize("seed", range(6))
def test_suppliers_with_price_breaks_and_capacities_against_enumeration(seed):
    dice = random.Random(seed)
    demand = [10 * dice.randint(1, 4) for _ in range(3)]
    least, capacity, holding = dice.choice([30, 50]), dice.choice([50, 60]), dice.choice([0.1, 0.5])
    prices = [{"from": 0, "price": 2}, {"from": least, "price": 1.2}]
    far = {"name": "Far", "lead_time": 1, "order_cost": 8, "capacity": capacity, "prices": prices}
    item = {"demand": demand, "holding_cost": holding, "suppliers": [far, {"name": "Near", "price": 2.5}]}

    def priced(orders):
        """Near supplies whatever Far's orders leave short."""
        stock = cost = 0
        for wanted, order in zip(demand, (0, *orders)):
            cost += order and 8 + order * (1.2 if order >= least else 2)
            cost += 2.5 * max(0, wanted - stock - order)
            stock = max(0, stock + order - wanted)
            cost += holding * stock
        return cost

    best = min(map(priced, itertools.product(range(0, capacity + 1, 10), repeat=2)))
    for engine in ("search", "mip"):
        plant = {"periods": 3, "period_hours": 8, "items": {"fruit": item}, "planner": {"engine": engine}}
        assert cost_of(plant) == approx(best, abs=1e-4), engine


def test_an_output_that_feeds_an_earlier_stage_is_used_again():
    """With a yield of 80%, 400 parts take 500 of melt. The 100 of offcuts return, so 400 of resin are bought."""
    plant = {
        "periods": 1,
        "period_hours": 40,
        "timing": "period",
        "items": {"resin": {"supplier": {"price": 2}}, "melt": {}, "offcuts": {}, "part": {"demand": 400}},
        "processes": {
            "melt-resin": {"inputs": {"resin": 1}, "outputs": {"melt": 1}},
            "regrind": {"inputs": {"offcuts": 1}, "outputs": {"melt": 1}},
            "mould": {"inputs": {"melt": 1}, "outputs": {"part": 0.8, "offcuts": 0.2}},
        },
        "machines": {
            "melter": {"makes": {"melt-resin": {"rate": 50}, "regrind": {"rate": 50, "setup_cost": 10}}},
            "press": {"makes": {"mould": {"rate": 50}}},
        },
    }
    assert cost_of(plant) == approx(400 * 2 + 10)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_a_plan_for_a_random_network_is_no_dearer_than_a_rules(seed):
    found = {engine: lotloop.plan(network(seed), {"planner.engine": engine}) for engine in ("auto", "mrp")}
    assert found["auto"]._plan.score.objective <= found["mrp"]._plan.score.objective + 0.01
