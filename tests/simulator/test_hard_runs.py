"""Plants on which one rule meets another. Each file in `cases/runs` says how its value is known."""

import pytest
from pytest import approx

import lotloop
from lotloop.review import review
from lotloop_simulator.rolling.loop import cycles
from tests.random_plants import rolling_plant
from tests.tools import case

pytestmark = pytest.mark.slow
OPTIMISERS = pytest.mark.parametrize("engine", ["search", "mip"])


def run(name, settings=None, **options):
    summary = lotloop.run(case(f"runs/{name}"), settings, **options).summary
    assert not summary["fallbacks"]
    return summary


def plan(name, settings=None):
    return lotloop.plan(case(f"runs/{name}"), settings).summary


@OPTIMISERS
def test_backlog_is_not_charged_at_the_price_of_a_safety_stock(engine):
    assert run("dear-safety", {"planner.engine": engine})["cost"]["total"] == approx(100)


@pytest.mark.parametrize("engine", ["auto", "mrp", "reorder_point", "wheel"])
def test_a_distant_receipt_is_no_cover_until_then(engine):
    summary = run("distant-receipt", {"planner.engine": engine})
    assert summary["service"]["fill_rate"] == 1 and summary["cost"]["total"] == approx(98)


@OPTIMISERS
def test_flat_demand_changes_no_plan_and_costs_what_a_closed_horizon_does(engine):
    settings = {"planner.engine": engine}
    opened, closed = run("flat-demand", settings), run("flat-demand", settings | {"rolling.horizon_end": "closed"})
    assert opened["nervousness"]["quantity"] == 0
    assert opened["net_cost"] <= closed["net_cost"] + 1e-6


@pytest.mark.parametrize("engine", ["search", "mip", "mrp"])
def test_a_frozen_lot_that_the_horizon_cut_short_piles_up_no_stock(engine):
    result = lotloop.run(case("runs/freeze-orders"), {"planner.engine": engine, "machines.M.makes.B.setup_cost": 0})
    assert result.periods["produced"].tolist() == approx([45] * 20)
    assert result.summary["cost"]["total"] == 0 == result.summary["nervousness"]["quantity"]


@pytest.mark.parametrize(
    "key", ["A.safety_stock", "B.target_stock", "A.initial_stock", "C.backlog_cost", "B.supplier.min_order"]
)
def test_a_figure_at_the_limit_spoils_no_plan(key):
    assert (
        run("huge-safety", {"items.A.safety_stock": 10, "planner.effort": 0.3} | {f"items.{key}": 1e12})["cycles"] == 8
    )


def test_a_late_supplier_is_met_by_ordering_sooner():
    found = plan("late-supplier")
    assert [(order["ordered_in"], order["quantity"]) for order in found["purchases"]] == [(4, approx(50))]
    assert found["expected_cost"] == approx(57, abs=0.5)
    always = {"items.a.supplier.late": {"chance": 1, "periods": 3}}
    assert run("late-supplier", always)["cost"]["total"] == approx(50)


def test_two_stages_on_one_machine_cost_no_more_than_is_known_to_be_possible():
    assert run("listing-order")["net_cost"] <= 2129


@pytest.mark.parametrize("settings", [{"rolling.horizon": n} for n in (1, 2, 5)] + [{"rolling.horizon_end": "closed"}])
def test_production_goes_on_where_backlog_is_cheaper_only_in_the_short_run(settings):
    assert run("never-produces", settings)["cost"]["total"] < 1.05 * 6445  # which a horizon of 8 reaches


def test_a_capacity_of_nothing_may_be_spelt_as_a_list():
    listed, single = run("overtime-only"), run("overtime-only", {"machines.line.capacity": 0})
    assert (listed["cost"], listed["service"]) == (single["cost"], single["service"])
    assert listed["service"]["fill_rate"] > 0.7


@pytest.mark.parametrize("overtime", [None, {"hours": 2, "cost": 1}])
def test_a_safety_stock_that_cannot_keep_costs_nothing(overtime):
    settings = {"machines.M.capacity": 8, "machines.M.overtime": overtime}
    without = run("safety-that-expires", {"items.A.safety_stock": 0})["cost"]["total"]
    assert run("safety-that-expires", settings)["cost"]["total"] == approx(without)


def test_the_search_finds_whole_lots_where_few_plans_are_legal():
    assert plan("whole-lots-not-found", {"planner.engine": "search"})["cost"]["total"] == approx(2694)


def test_a_shortage_that_is_chosen_is_not_blamed_on_a_component():
    assert {shortage["cause"] for shortage in plan("wrong-cause")["shortages"]} == {"cost"}


def test_a_part_that_nothing_supplies_is_named_as_the_cause_at_any_depth():
    oil = {"holding_cost": 0.1, "initial_stock": 50, "receipts": [{"period": 1, "quantity": 30}]}
    settings = {"items.oil": oil, "items.bulk.components": {"oil": 1}, "items.bottle.backlog_cost": 50}
    shortages = plan("wrong-cause", settings)["shortages"]
    assert [(own["cause"], "not enough oil" in own["detail"]) for own in shortages] == [("component", True)]
    warnings = review(lotloop.load(case("runs/wrong-cause"), settings))["warnings"]
    assert any("oil has only its stock and receipts" in warning for warning in warnings)


@pytest.mark.parametrize(("plant", "seed"), [(14, 0), (166, 5)])
def test_late_work_that_outlasts_a_horizon_is_timed_anew_before_it_is_frozen(plant, seed):
    scenario = lotloop.load(rolling_plant(plant, disturbed=True), {"planner.engine": "mrp", "seed": seed})
    issued = [cycle.issued for cycle in cycles(scenario) if cycle.issued]
    assert any(op.period <= plan.through for plan in issued for op in plan.overdue)
    assert not any(plan.rejected for plan in issued)
