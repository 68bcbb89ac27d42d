"""A network in the weekly commands, the records, the studies and the report."""

from itertools import islice

import pandas as pd
import pytest
from pytest import approx

import lotloop
from lotloop.reports.layers import laid_out
from lotloop.reports.network import Link, Node, flows_of
from lotloop.reports.sentences import cost_parts
from lotloop_planner.model.plan import Cost
from tests.random_networks import network
from tests.recorded import day_of, records_of
from tests.replay import replayed
from tests.tools import HOSTILE, case

WEEKLY = {"start": "2027-01-04", "period": "week"}
PLANT = WEEKLY | {
    "periods": 8,
    "period_hours": 40,
    "items": {
        "milk": {
            "sites": {
                "north": {
                    "initial_stock": 200,
                    "suppliers": [{"name": "Farms", "price": 1, "lead_time": 1}, {"name": "Spot", "price": 2}],
                }
            }
        },
        "cream": {"holding_cost": 1, "disposal_cost": 0.5},
        "skim": {
            "holding_cost": 0.1,
            "backlog_cost": 9,
            "sites": {"north": {}, "depot": {"demand": 90, "initial_stock": 90}},
        },
    },
    "processes": {"separate": {"inputs": {"milk": 1}, "outputs": {"skim": 0.9, "cream": 0.1}}},
    "machines": {
        "separator": {
            "site": "north",
            "cleaning": {"every_hours": 25, "hours": 1, "cost": 7},
            "makes": {"separate": {"rate": 10}},
        }
    },
    "lanes": [{"from": "north", "to": "depot", "lead_time": 1, "unit_cost": 0.2}],
    "rolling": {"horizon": 4, "frozen": 2},
}
STOCK = [{"item": "milk", "quantity": 100}, {"item": "skim", "site": "depot", "quantity": 90}]


def sent(plan):
    return plan.transfers.groupby("sent_in").quantity.sum().to_dict()


@pytest.mark.parametrize("seed", range(8))
def test_next_weeks_plan_keeps_the_work_and_the_transfers_that_the_run_has_frozen(seed, tmp_path):
    data = network(seed, rolling=True) | WEEKLY | {"rolling": {"horizon": 4, "frozen": 1}}
    _, (_, cycle, plan) = islice(replayed(data, tmp_path), 2)
    in_the_run = cycle.issued.plan
    transfers = [order.quantity for order in in_the_run.purchases if order.origin and order.ordered_in == 2]
    assert sent(plan).get(1, 0) == approx(sum(transfers), abs=0.01)
    made = [
        sum(op.quantity for op in own.operations if op.period == t) for own, t in ((plan._plan, 1), (in_the_run, 2))
    ]
    assert made[0] == approx(made[1], abs=0.01)


def test_a_frozen_transfer_that_its_site_cannot_send_gets_a_notice(tmp_path):
    lotloop.plan(PLANT, {"today": {"date": day_of(1), "stock": STOCK}}, next=True).save(tmp_path)
    today = {"date": day_of(2), "stock": STOCK, "machines": {"separator": {"down_hours": 40}}}
    notices = lotloop.plan(PLANT, {"today": today}, next=True, previous=tmp_path).notices
    assert any("the lane north to depot carries 0 of its 90 skim in the week of 2027-01-11" in own for own in notices)


@pytest.mark.parametrize("lists_transfers", [True, False])
def test_a_last_plan_from_another_system_is_frozen_with_its_transfers_or_those_that_it_needs(lists_transfers):
    rows = [{"item": "skim", "machine": "separator", "date": day_of(week), "quantity": 90} for week in (2, 3)]
    if lists_transfers:
        rows += [
            {"item": "skim", "from": "north", "to": "depot", "date": day_of(week), "quantity": 70} for week in (3, 4)
        ]
    plan = lotloop.plan(PLANT, {"today": {"date": day_of(2), "stock": STOCK}}, next=True, previous=pd.DataFrame(rows))
    runs = plan.operations.query("kind == 'run' and period <= 2")
    assert runs.groupby("period").quantity.sum().tolist() == approx([90, 90])
    assert sent(plan)[1] == approx(70 if lists_transfers else 90)


def test_today_says_how_long_a_machine_has_run_since_its_clean():
    today = {"date": day_of(2), "stock": STOCK, "machines": {"separator": {"since_cleaning": 22}}}
    operations = lotloop.plan(PLANT, {"today": today}, next=True).operations
    before = operations.iloc[: operations.kind.tolist().index("cleaning")].query("kind == 'run'")
    assert (before.end - before.start).sum() <= 3 + 1e-6


def test_a_promise_for_a_depot_waits_for_the_lane():
    answer = lotloop.promise(PLANT, "skim", 50, {"rolling.frozen": 0}, site="depot").summary
    assert answer["period"] == 2
    with pytest.raises(lotloop.InputError, match="Say at which site"):
        lotloop.promise(PLANT, "skim", 50)


def network_records(result, folder):
    records = records_of(result, folder)
    if len(result.transfers):
        columns = {"sent": "sent_date", "arrived": "date"}
        records["transfers"] = {"file": str(folder / "transfers.csv"), "columns": columns}
    thrown = result.periods.query("item in ('rest', 'cream') and wasted > 0")
    if len(thrown):
        records["disposals"] = {
            "file": thrown.filter(["date", "item", "site", "wasted"]).rename(columns={"wasted": "quantity"})
        }
    records["production"] = {"file": records["production"], "first_day": day_of(1), "last_day": day_of(8, 6)}
    return records


@pytest.mark.parametrize("seed", range(14))
def test_a_networks_own_tables_give_its_cost_and_service(seed, tmp_path):
    data = network(seed, rolling=True, disturbed=seed % 2) | WEEKLY
    ran = lotloop.run(data)
    measured = lotloop.measure(data | {"records": network_records(ran, tmp_path)}).summary
    assert measured["service"] == approx(ran.summary["service"], abs=1e-5)
    for kind in ("purchase", "transport", "backlog", "lost_sales", "waste", "setup"):
        assert measured["cost"][kind] == approx(ran.summary["cost"][kind], abs=1e-3), kind


LOG = [
    {"date": day_of(week), "machine": "separator", "item": "skim", "quantity": 90, "hours": 20} for week in range(1, 9)
]


def test_a_log_that_books_by_products_and_no_cleans_is_measured_as_worked_by_hand():
    """160 hours of running take six cleans. Each week 10 of cream come, and stay: 10 + 20 + ... + 80."""
    log = LOG + [row | {"item": "cream", "quantity": 10, "hours": 0} for row in LOG]
    transfers = [
        {
            "item": "skim",
            "from": "north",
            "to": "depot",
            "sent": day_of(week),
            "arrived": day_of(week + 1),
            "quantity": 90,
        }
        for week in range(1, 9)
    ]
    result = lotloop.measure(
        PLANT | {"records": {"production": log, "transfers": transfers}}, {"items.milk.sites.north.initial_stock": 800}
    )
    cost = result.summary["cost"]
    assert (cost["setup"], cost["holding"], cost["transport"], cost["backlog"]) == approx((42, 360, 144, 0))
    assert any("by-product" in notice for notice in result.notices)


def test_a_processs_rate_and_each_suppliers_lead_time_are_fitted_under_their_own_keys():
    deliveries = [
        {"item": "milk", "supplier": name, "ordered": day_of(week), "arrived": day_of(week + wait), "quantity": 50}
        for name, wait in (("Farms", 2), ("Spot", 0))
        for week in range(1, 7)
    ]
    fitted = lotloop.calibrate(PLANT | {"records": {"production": LOG, "deliveries": deliveries}}).scenario.as_data()
    assert fitted["machines"]["separator"]["makes"]["separate"]["rate"] == approx(5)
    assert [row.get("lead_time", 0) for row in fitted["items"]["milk"]["sites"]["north"]["suppliers"]] == [2, 0]
    unnamed = [{key: value for key, value in row.items() if key != "supplier"} for row in deliveries]
    with pytest.raises(lotloop.InputError, match="milk at north comes from Farms and Spot"):
        lotloop.measure(PLANT | {"records": {"production": LOG, "deliveries": unnamed}})


BY_PERIODS = {"timing": "period", "machines.separator.cleaning": None}
RANDOM = {"items.skim.sites.depot.demand": {"distribution": "normal", "mean": 90, "sd": 25}, "rolling.frozen": 0}


def test_a_study_finds_that_a_dearer_lane_costs_what_it_carries():
    found = lotloop.compare(PLANT, {"lanes.1.unit_cost": [0.2, 1.2]}, replications=2, warm_up=0, workers=1)
    cheap, dear = found.policies.net_cost
    assert dear - cheap == approx(8 * 90, rel=0.15)


def test_a_safety_stock_is_tuned_for_the_site_that_sells():
    found = lotloop.tune(
        PLANT,
        "safety_stock",
        RANDOM | {"planner.engine": "mrp"} | BY_PERIODS,
        fill_rate=0.97,
        replications=3,
        workers=1,
    )
    tuned = found.scenario.spec.items
    assert tuned["skim at depot"].safety_stock > 0 == tuned["skim at north"].safety_stock


def test_the_picture_has_each_flow():
    plan = lotloop.plan(case("network/co-product"))
    separate = Node("process", "separate")
    assert flows_of(plan.scenario, plan._plan.operations, plan._plan.purchases) == approx(
        {
            Link(Node("supplier", "Supplier"), Node("stock", "milk")): 1000,
            Link(Node("supplier", "Supplier"), Node("stock", "cream")): 0,
            Link(Node("stock", "milk"), separate): 1000,
            Link(separate, Node("stock", "skim")): 900,
            Link(separate, Node("stock", "cream"), is_by_product=True): 100,
        }
    )


def test_no_link_of_a_picture_passes_through_a_node():
    edges = [("a", "b"), ("b", "c"), ("c", "d"), ("a", "d"), ("d", "b")]
    layout = laid_out("abcd", edges)
    assert len(set(layout.places.values())) == 4
    for (source, target), path in zip(edges, layout.paths):
        assert (path[0], path[-1]) == (layout.places[source], layout.places[target])
        assert [abs(one[0] - other[0]) for one, other in zip(path, path[1:])] == [1] * (len(path) - 1)
        assert not set(path[1:-1]) & set(layout.places.values())


@pytest.mark.parametrize("command", [lotloop.plan, lotloop.run])
def test_the_report_draws_the_network_and_keeps_names_as_text(command, page, tmp_path):
    command(PLANT, {"items.milk.sites.north.suppliers.1.name": HOSTILE[2]}).save(tmp_path, excel=True)
    page.goto(f"{(tmp_path / 'report.html').as_uri()}#/more")
    section = page.locator("section", has=page.locator("h2", has_text="The network"))
    labels = section.locator(".textpoint").all_text_contents()
    assert sorted(labels) == sorted([HOSTILE[2], "Spot", "milk", "separate", "cream", "skim", "skim"])
    assert not page.errors


ONE_SUPPLIER = {"name": "Dairy", "price": 0.1, "lead_time": 1}


@pytest.mark.parametrize("supplier", [ONE_SUPPLIER, {"price": 0.1, "lead_time": 1}])
def test_a_last_plans_purchases_stand_where_a_site_has_one_supplier_and_a_lane(supplier, tmp_path):
    settings = {"items.skim.sites.depot.supplier": supplier}
    first = lotloop.plan(PLANT, settings | {"today": {"date": day_of(1), "stock": STOCK}}, next=True)
    first.save(tmp_path)
    second = lotloop.plan(
        PLANT, settings | {"today": {"date": day_of(1), "stock": STOCK}}, next=True, previous=tmp_path
    )
    assert first.purchases.query("item == 'skim' and ordered_in == 1").quantity.tolist() == approx([90])
    assert second.purchases.query("item == 'skim' and ordered_in == 1").quantity.tolist() == approx([90])
    assert not any("left out" in notice for notice in second.notices)


def test_a_machine_whose_last_clean_is_unknown_is_cleaned_first():
    plan = lotloop.plan(PLANT, {"today": {"date": day_of(2), "stock": STOCK}}, next=True)
    assert next(kind for kind in plan.operations.kind if kind != "setup") == "cleaning"
    assert any("since_cleaning" in notice for notice in plan.notices)


def test_the_costs_that_are_shown_add_up_where_surplus_is_sold():
    cost = Cost()._replace(purchase=400.0, waste=-40.0)
    assert cost_parts(cost) == {"Purchases": 400, "Surplus sold, less waste": -40}


def test_a_circle_is_drawn_backwards_at_its_by_product():
    edges = [("scrap", "melt"), ("melt", "log"), ("log", "press"), ("press", "scrap"), ("press", "good")]
    for first in range(len(edges)):
        rotated = edges[first:] + edges[:first]
        nodes = list(dict.fromkeys(node for edge in rotated for node in edge))
        places = laid_out(nodes, rotated, minor={("press", "scrap")}).places
        assert sorted(places, key=places.get) == ["scrap", "melt", "log", "press", "good"]
