"""A reason is a claim: without its cause, there is that much less to explain."""

import random

import pytest
from pytest import approx

import lotloop
from benchmarks import shop_plants
from benchmarks.reasons import claims
from lotloop_planner.judge.shortages import shortages
from lotloop_planner.judge.verdict import judge
from lotloop_planner.model.plan import Draft
from lotloop_planner.pipeline import solve
from lotloop_planner.scheduling.engine import Scheduling
from lotloop_planner.strategy.budget import Budget
from tests.tools import ROOT, case, one_line, problem_of

DAY_SHIFT = {"start": "2027-03-01", "period": "week", "shifts": [{"days": "mon-fri", "from": "08:00", "to": "16:00"}]}


def steady_demand(data):
    for item in data["items"].values():
        item |= {"demand": item["demand"]["mean"]} if "demand" in item else {}
    return data


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
def test_under_one_plan_no_disturbance_is_given_more_than_a_run_without_it_saves(seed):
    """With no replan, and one machine that fails, the second run differs from the first in nothing else."""
    data = steady_demand(shop_plants.plant_on_shifts(seed)) | {"rolling": {"horizon": 8, "replan_every": 8}}
    data["machines"]["mix"]["breakdowns"] = {"mean_hours_between": 8, "mean_repair_hours": 40}
    for item in data["items"].values():
        item |= {"initial_stock": 0} if "demand" in item else {}
    (claim,) = claims(data, {})
    assert claim.cause == "breakdown" and 0.5 * claim.saved < claim.given <= claim.saved * (1 + 1e-6)


def test_two_mishaps_each_get_what_they_alone_have_cost():
    """The plan makes the forecast of 50 in ten hours. Demand is 60, and a breakdown takes some of those hours."""
    breakdowns = {"mean_hours_between": 4, "mean_repair_hours": 1}
    item = {"demand": [60], "forecast": [50], "lost_sale_cost": 9}
    data = one_line({"a": item, "b": {"demand": [0]}}, {"rate": 5}, {"breakdowns": breakdowns})
    data["machines"]["spare"] = {"makes": {"a": {"rate": 5, "unit_cost": 5}}}
    result = lotloop.run(data)
    lost_output = 50 - result.periods.produced.sum()
    assert lost_output > 0
    assert dict(zip(result.stockouts.cause, result.stockouts.quantity)) == approx(
        {"breakdown": lost_output, "demand": 10}
    )


def test_demand_is_not_blamed_where_a_true_forecast_would_have_had_no_hours():
    result = lotloop.run(one_line({"a": {"demand": [60], "forecast": [50], "lost_sale_cost": 9}}, {"rate": 5}))
    assert result.stockouts[["cause", "quantity"]].values.tolist() == [["capacity", approx(10)]]


@pytest.mark.slow
def test_the_dairy_lacks_its_base_after_the_closure_and_a_true_forecast_is_never_blamed():
    largest = lotloop.run("dairy").stockouts.nlargest(1, "quantity").iloc[0]
    assert largest.cause == "component" and "yoghurt-base" in largest.detail
    assert "demand" not in set(lotloop.run("dairy", {"planner.engine": "mrp", "forecast": "perfect"}).stockouts.cause)


@pytest.mark.slow
@pytest.mark.parametrize("hours", [30, 48])
def test_a_lot_that_lacks_pesto_is_not_cut_for_a_repair(hours, tmp_path):
    previous = None
    for number, day in enumerate(("11", "18", "25"), 1):
        today = {"date": f"2027-01-{day}", "stock": str(ROOT / "examples" / "mondays" / f"stock-{number}.csv")}
        today["machines"] = {"jar-line": {"down_hours": hours if number == 3 else 0}}
        plan = lotloop.plan("make-and-pack", {"today": today}, next=True, previous=previous)
        plan.save(previous := tmp_path / day)
    (notice,) = (notice for notice in plan.notices if "frozen zone cannot" in notice)
    assert "pesto-jar" in notice and notice.endswith("since there is not enough pesto.")


def test_a_repair_is_no_wait_for_a_component():
    """The filler is down for all but eight hours of the week, and the sauce is made from Monday on."""
    items = {"jar": {"demand": 400, "backlog_cost": 9, "components": {"sauce": 1}}, "sauce": {"holding_cost": 0.1}}
    machines = {"filler": {"makes": {"jar": {"rate": 10}}}, "kettle": {"makes": {"sauce": {"rate": 10}}}}
    today = {"machines": {"filler": {"down_hours": 96}}}
    plan = lotloop.plan(DAY_SHIFT | {"periods": 2, "items": items, "machines": machines, "today": today}, next=True)
    assert plan.shortages[["cause", "detail"]].values.tolist() == [
        ["capacity", "filler is busy for 8 of 8 hours till then"]
    ]


def test_freezing_is_not_blamed_where_the_machine_is_full_anyway():
    result = lotloop.run(one_line({"a": {"demand": [20] * 4, "backlog_cost": 9}}, rolling={"horizon": 3, "frozen": 2}))
    assert set(result.shortages.cause) == set(result.stockouts.cause) == {"capacity"}


@pytest.mark.parametrize(("setup_cost", "cause"), [(100, "cost"), (20, "unexplained")])
def test_being_short_is_said_to_cost_less_only_where_it_does(setup_cost, cause):
    """A plan that makes nothing loses 45."""
    problem = problem_of(one_line({"a": {"demand": [5], "lost_sale_cost": 9}}, {"setup_cost": setup_cost}))
    assert [row.cause for row in shortages(problem, judge(problem, Draft(()), "search"))] == [cause]


def test_where_cost_is_blamed_the_exact_model_makes_nothing_either():
    """Each plant has one spell of demand, and its plan makes nothing."""
    causes = []
    for seed in range(30):
        dice = random.Random(seed)
        item = {"demand": [0, *dice.choices(range(1, 6), k=2)], "lost_sale_cost": dice.randint(2, 12)}
        data = one_line({"a": item | {"components": {"b": 2}}, "b": {"demand": 0}}, {"rate": 9})
        for row in data["machines"]["line"]["makes"].values():
            row |= {"setup_cost": dice.randint(0, 30), "unit_cost": dice.choice([0, 1])}
        problem = problem_of(data)
        idle = judge(problem, Draft(()), "search")
        (shortage,) = shortages(problem, idle)
        causes.append(shortage.cause)
        assert shortage.cause != "cost" or solve(problem, "mip").cost.total == approx(idle.cost.total)
    assert 5 < causes.count("cost") < 25


def test_a_further_lot_is_made_through_all_stages_where_it_pays():
    """Two setups of 20 and five parts at 1 cure a loss of 150."""
    items = {"a": {"demand": [0, 5], "lost_sale_cost": 30, "components": {"b": 1}}, "b": {"components": {"c": 1}}}
    data = one_line(items, {"rate": 5, "setup_cost": 20})
    data["items"]["c"] = {"holding_cost": 1, "supplier": {"price": 1}}
    scheduling = Scheduling(problem_of(data), "search", Budget())
    scheduling.take_as_it_is(Draft(()))
    scheduling.cure_shortages()
    assert scheduling.best_plan().cost.total == approx(45)


@pytest.mark.parametrize(
    ("settings", "cause", "detail"),
    [
        ({}, "lead_time", "shaft (turn) is held or away for 63 hours"),
        (
            {"today.machines": {"lathe-1": {"down_hours": 72}}, "periods": 2},
            "capacity",
            "waits 80 hours for lathe-1, which is under repair",
        ),
    ],
)
def test_a_late_order_is_held_up_by_the_longest_delay_on_its_way(settings, cause, detail):
    if settings:
        makes = {"lathe-1": {"makes": {"shaft": {"rate": 12.5}}}}
        settings = settings | {"items.shaft.routing": [], "machines": makes}
    (row,) = lotloop.plan(case("orders/routing"), settings, next=bool(settings)).summary["orders"]
    assert row["cause"] == cause and row["detail"].endswith(detail)
