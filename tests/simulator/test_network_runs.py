"""Runs of networks: cases worked by hand, and the laws that any run keeps."""

import re

import pytest
import yaml
from pytest import approx

import lotloop
from tests.network_laws import assert_laws_hold
from tests.random_networks import network
from tests.tools import ROOT, case

ENGINES = ["auto", "auto", "mrp", "auto", "reorder_point", "auto", "wheel"]
ONE_PLAN = {"rolling.horizon": 4, "rolling.replan_every": 4, "rolling.horizon_end": "closed"}


def depot(demand, lane=None, item=None, **top):
    """A plant that makes ten an hour in periods of ten hours, and sends to a depot in one period."""
    sites = {"plant": {}, "depot": {"demand": demand}}
    return {
        "periods": len(demand) if isinstance(demand, list) else 8,
        "period_hours": 10,
        "items": {"cola": {"holding_cost": 1, "lost_sale_cost": 50, "sites": sites} | (item or {})},
        "machines": {"filler": {"site": "plant", "makes": {"cola": {"rate": 10}}}},
        "lanes": [{"from": "plant", "to": "depot", "lead_time": 1} | (lane or {})],
    } | top


@pytest.mark.parametrize(("name", "cost"), [("co-product", 508), ("two-recipes", 92), ("oven", 20), ("two-sites", 90)])
def test_a_run_costs_what_was_worked_by_hand(name, cost):
    assert lotloop.run(case(f"network/{name}")).summary["cost"]["total"] == approx(cost, abs=0.01)


def test_a_filler_is_cleaned_three_times_in_eighty_hours():
    """With free stock, a planner that saw further would make later periods' lots now, to save changeovers."""
    result = lotloop.run(case("network/cleaning"), {"rolling.horizon": 1, "rolling.horizon_end": "closed"})
    assert result.summary["cost"]["setup"] == approx(738)
    cleans = result.operations.query("kind == 'cleaning'")
    assert (cleans.end - cleans.start).tolist() == approx([2, 2, 2])


def test_stock_that_is_made_ahead_is_worth_its_share_of_the_cleans():
    """A clean of 240 comes with every 2,000 units, so each is worth 0.12."""
    result = lotloop.run(case("network/cleaning"))
    assert result.periods.stock.sum() > 0
    assert result.summary["stock_change"] == approx(0.12 * result.periods.stock.sum())


def kiln(**top):
    """A firing takes 15 hours, so the 40 pots that are due in period 2 are in the kiln as period 1 ends."""
    return {
        "periods": 2,
        "period_hours": 10,
        "items": {
            "clay": {"initial_stock": 80, "supplier": {"price": 3, "lead_time": 5}},
            "pot": {"demand": [0, 40], "lost_sale_cost": 50, "holding_cost": 1, "components": {"clay": 2}},
        },
        "machines": {"kiln": {"makes": {"pot": {"batch_hours": 15, "max_batch": 40}}}},
    } | top


def test_a_batch_in_the_machine_is_worth_what_it_has_drawn():
    """The clay is worth 240 in the store and in the kiln alike. It is a cost only when the pots are sold."""
    fired = lotloop.run(kiln(), {"rolling.horizon": 2})
    assert fired.periods.query("item == 'clay'").consumed.tolist() == approx([80, 0])
    assert fired.summary["stock_change"] == approx(-240)
    half_fired = lotloop.run(kiln(periods=1), {"rolling.horizon": 2})
    assert half_fired.periods.query("item == 'clay'").consumed.tolist() == approx([80])
    assert half_fired.summary["stock_change"] == approx(0)
    assert half_fired.summary["avoidable_cost"] == approx(0)


def test_a_plan_gains_nothing_from_a_batch_that_is_in_the_machine_as_it_starts(tmp_path):
    """The 40 pots that come out are worth the clay that went in, and are sold."""
    plant = kiln(start="2027-01-04", period="day", rolling={"horizon": 2, "frozen": 1})
    lotloop.plan(plant, next=True).save(tmp_path)
    stock = [{"item": "clay", "quantity": 0}, {"item": "pot", "quantity": 0}]
    second = lotloop.plan(plant, {"today": {"date": "2027-01-05", "stock": stock}}, next=True, previous=tmp_path)
    assert second.summary["cost"]["lost_sales"] == approx(0)
    assert second.summary["avoidable_cost"] == approx(0)


def test_goods_on_their_way_cost_no_holding():
    result = lotloop.run(depot([0, 0, 60, 60], {"lead_time": 2, "unit_cost": 0.5, "order_cost": 3}))
    assert result.summary["cost"]["holding"] == approx(0)
    assert result.summary["cost"]["transport"] == approx(2 * (3 + 30))
    assert result.transfers[["sent_in", "period"]].values.tolist() == [[1, 3], [2, 4]]


def test_goods_go_on_ageing_on_a_lane():
    """They keep for three periods and travel for two, so one lorry cannot serve two periods, however dear it is."""
    result = lotloop.run(depot([0, 0, 20, 20], {"lead_time": 2, "order_cost": 100}, {"shelf_life": 3}))
    assert result.transfers.quantity.tolist() == approx([20, 20])
    assert result.summary["service"]["fill_rate"] == approx(1)
    keeping = lotloop.run(depot([0, 0, 20, 20], {"lead_time": 2, "order_cost": 100}, {"shelf_life": 4}))
    assert keeping.transfers.quantity.tolist() == approx([40])


@pytest.mark.parametrize("engine", ["auto", "mrp"])
def test_a_late_supplier_is_a_reason_to_turn_to_the_other(engine):
    far = {"name": "Far", "price": 1, "lead_time": 2, "late": {"chance": 0.5, "periods": 3}}
    item = {"demand": 10, "initial_stock": 20, "holding_cost": 0.1, "backlog_cost": 30}
    suppliers = [far, {"name": "Near", "price": 3}]
    plant = {"periods": 30, "period_hours": 8, "items": {"fruit": item}, "planner": {"engine": engine}}
    both = lotloop.run(plant, {"items.fruit.suppliers": suppliers})
    alone = lotloop.run(plant, {"items.fruit.suppliers": [far]})
    bought = both.purchases.groupby("supplier").quantity.sum()
    assert bought["Far"] > bought["Near"] > 0
    assert both.summary["cost"]["backlog"] < 0.6 * alone.summary["cost"]["backlog"]


def test_transfers_are_frozen_like_other_work():
    demand = {"distribution": "normal", "mean": 40, "sd": 15}
    stock = {"sites": {"plant": {"initial_stock": 200}, "depot": {"demand": demand, "initial_stock": 90}}}
    result = lotloop.run(depot(demand, item=stock | {"lost_sale_cost": None, "backlog_cost": 9}), {"rolling.frozen": 2})
    plans = [issued.plan for issued in result._record.issued_plans]

    def sent_in(plan, period):
        return sum(order.quantity for order in plan.purchases if order.origin and order.ordered_in == period)

    for period, (before, after) in enumerate(zip(plans, plans[1:]), 2):
        assert [sent_in(after, t) for t in (period, period + 1)] == approx(
            [sent_in(before, t) for t in (period, period + 1)]
        )
    assert result.summary["nervousness"]["transfers"] > 0


# The later seeds draw on a stock that a transfer has claimed, or send goods that age, or whole units on a full lane.
@pytest.mark.slow
@pytest.mark.parametrize("seed", [*range(21), 162, 206, 342, 404, 429, 737])
def test_an_undisturbed_plant_carries_out_its_plan_at_the_plans_cost(seed):
    data = network(seed)
    result = lotloop.run(data, ONE_PLAN | {"planner.engine": ENGINES[seed % 7]})
    assert_laws_hold(data, result)
    planned = result._record.issued_plans[0].plan.cost
    booked = result.summary["cost"]
    if data["items"]["good"].get("whole_units"):  # a plan holds a half-made unit, and the books do not
        planned, booked = planned._replace(holding=booked["holding"]), booked
    assert booked["total"] == approx(planned.money, abs=0.01, rel=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("disturbed", [False, True])
@pytest.mark.parametrize("seed", [*range(14), 23, 97, 157, 158, 165, 201, 235])
def test_a_rolling_run_of_a_random_network_keeps_the_laws(seed, disturbed):
    data = network(seed, rolling=True, disturbed=disturbed)
    assert_laws_hold(data, lotloop.run(data, {"planner.engine": ENGINES[seed % 7]}))


@pytest.mark.parametrize("engine", ["mrp", "reorder_point", "wheel"])
@pytest.mark.parametrize(("demand", "from_far"), [(80, 0), (150, 150 - 92)])
def test_a_rule_sends_for_what_its_usual_plant_cannot_make_from_the_next_cheapest(engine, demand, from_far):
    """Each plant makes 100 a period, and a rule counts on 92% of that."""
    sites = {"near": {}, "far": {}, "depot": {"demand": demand, "initial_stock": demand}}
    plant = depot(demand, item={"sites": sites}, periods=20) | {
        "machines": {site: {"site": site, "makes": {"cola": {"rate": 10}}} for site in ("near", "far")},
        "lanes": [
            {"from": site, "to": "depot", "lead_time": 1, "unit_cost": cost} for site, cost in (("near", 1), ("far", 2))
        ],
    }
    result = lotloop.run(plant, {"planner.engine": engine})
    assert result.summary["service"]["fill_rate"] == approx(1)
    assert result.transfers.query("`from` == 'far'").quantity.sum() / 20 == approx(from_far, abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["mrp", "reorder_point"])
def test_a_rule_disposes_of_nothing_that_its_later_lots_draw(engine):
    summary = lotloop.run("creamery", {"planner.engine": engine, "periods": 4}).summary
    assert (summary["rejected_plans"], summary["fallbacks"]) == (0, 0)


def test_a_by_product_that_is_sold_off_lowers_what_the_product_must_cost():
    """90 of skim take 100 of milk at 1, and the 10 of cream fetch 30. So nothing of the 70 is avoidable."""
    plant = {
        "periods": 3,
        "period_hours": 10,
        "items": {
            "milk": {"buy_cost": 1, "holding_cost": 1},
            "skim": {"demand": 90, "holding_cost": 1, "backlog_cost": 9},
            "cream": {"disposal_cost": -3, "holding_cost": 1},
        },
        "processes": {"separate": {"inputs": {"milk": 1}, "outputs": {"skim": 0.9, "cream": 0.1}}},
        "machines": {"separator": {"makes": {"separate": {"rate": 10}}}},
    }
    summary = lotloop.run(plant).summary
    assert (summary["net_cost"], summary["avoidable_cost"]) == approx((210, 0), abs=1e-6)


def test_the_manuals_network_serves_its_depot():
    (text,) = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs" / "network.md").read_text(), re.S)
    result = lotloop.run(yaml.safe_load(text))
    assert result.summary["service"]["fill_rate"] == 1
    assert result.transfers.quantity.sum() >= 7 * 4000
