"""A network in the daemon."""

from pytest import approx

import lotloop
from tests.commands.test_network_commands import PLANT
from tests.random_networks import network


def test_restarts_in_mid_batch_and_with_goods_on_their_way_change_nothing(start):
    data = network(5, rolling=True, disturbed=True)
    data["machines"]["first"]["makes"]["split"] = {"batch_hours": 9, "max_batch": 72}
    data["rolling"]["replan_every"] = 1
    for _ in range(data["periods"]):
        plant = start(data)
        plant.work(1)
    assert plant.client.get("/api/summary").json()["cost"] == approx(lotloop.run(data).summary["cost"])


def test_a_rush_order_is_for_a_site_and_the_metrics_name_it(start):
    plant = start(PLANT)
    order = {"kind": "rush_order", "item": "skim", "quantity": 50}
    assert "at which site" in plant.post(order).text
    assert plant.post(order | {"site": "depot"}).is_success
    plant.work(2)
    metrics = plant.client.get("/metrics").text
    assert 'lotloop_demand_units_total{item="skim",site="depot"} 230.0' in metrics
    assert 'lotloop_demand_units_total{item="skim",site="north"} 0.0' in metrics
    assert plant.client.get("/api/history").json()["transfers"][0]["to"] == "depot"
    page = plant.client.get("/").text
    assert "50 of skim at depot" in page
