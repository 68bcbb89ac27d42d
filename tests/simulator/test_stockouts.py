"""What was really short, and why."""

import re

import pytest
from pytest import approx

import lotloop
from tests.random_plants import rolling_plant
from tests.tools import one_line

ITEM = {"demand": 50, "holding_cost": 1, "backlog_cost": 20}
RANDOM = {"distribution": "gamma", "mean": 50, "sd": 15}
LATE = {"price": 1, "lead_time": 1, "late": {"chance": 0.4, "periods": 1}}
POLICY = {"periods": 20, "rolling": {"horizon": 4, "frozen": 1}, "planner": {"effort": 0.1}}


def plant(item=(), makes=(), machine=(), **top):
    return one_line({"a": ITEM | dict(item)}, {"rate": 6} | dict(makes), dict(machine), **POLICY | top)


def with_film(data):
    data["items"]["film"] = {"holding_cost": 1, "initial_stock": 50, "supplier": LATE}
    return data


@pytest.mark.parametrize("engine", ["search", "mrp"])
@pytest.mark.parametrize(
    ("cause", "data"),
    [
        ("breakdown", plant(machine={"breakdowns": {"mean_hours_between": 40, "mean_repair_hours": 8}})),
        ("scrap", plant(makes={"scrap": 0.1, "rate": 9})),
        ("demand", plant({"demand": RANDOM}, {"rate": 20})),
        ("late_supplier", with_film(plant({"components": {"film": 1}}, {"rate": 20}))),
        ("capacity", plant(makes={"rate": 4})),
    ],
)
def test_where_one_thing_can_go_wrong_it_is_named_as_the_cause(cause, data, engine):
    by_cause = lotloop.run(data, {"planner.engine": engine}).stockouts.groupby("cause").quantity.sum()
    assert by_cause[cause] >= 0.95 * by_cause.sum() > 0


@pytest.mark.parametrize("seed", range(8))
def test_they_add_up_to_the_demand_that_was_not_served_on_time(seed):
    result = lotloop.run(rolling_plant(seed, disturbed=True), {"planner.effort": 0.1})
    periods = result.periods.set_index(["period", "item"])
    traced = result.stockouts.groupby(["period", "item"]).quantity.sum().reindex(periods.index, fill_value=0)
    assert list(traced) == approx(list(periods.demand - periods.served_on_time), abs=1e-6)


def test_the_forecast_that_is_shown_is_the_one_from_before_the_frozen_zone():
    """The last demand is the forecast, so with two periods frozen it is that of three periods before."""
    data = plant({"demand": list(range(10, 30)), "forecast": {"method": "moving_average", "window": 1}})
    hindsight = lotloop.run(data, {"rolling.frozen": 2, "planner.engine": "mrp"})._record.hindsight
    assert [hindsight.committed_forecast("a", period) for period in (6, 7)] == [12, 13]


def test_lost_sales_loads_and_a_stock_that_is_run_down_are_stated():
    lost = lotloop.run(plant({"backlog_cost": None, "lost_sale_cost": 9}, {"rate": 4}))
    assert "Sales were lost, at a cost of 1,800: 200 of a." in lost._answer and lost.summary["loads"] == {"line": 1}
    lumpy = plant({"demand": [50] * 20}, {"rate": 90, "setup_cost": 300}, {"idle": "lose_setup"})
    assert any("run the stock down" in sentence for sentence in lotloop.run(lumpy)._answer)


def test_the_breakdown_that_is_named_took_planned_work_and_has_its_own_period():
    """The press is nearer to the item and always down, but it is too dear to be given any work."""
    breakdowns = {"mean_hours_between": 40, "mean_repair_hours": 8}
    data = plant(machine={"breakdowns": breakdowns}, rolling={"horizon": 8, "replan_every": 4}, planner={"effort": 0.1})
    spare = {"makes": {"a": {"rate": 6, "unit_cost": 999}}, "breakdowns": breakdowns | {"mean_hours_between": 5}}
    result = lotloop.run(data | {"machines": {"a press": spare, **data["machines"]}})
    down = result.operations.query("kind == 'breakdown' and machine == 'line'")
    details = result.stockouts.query("cause == 'breakdown'").detail
    assert len(details) > 2 and all(detail.startswith("line was broken down") for detail in details)
    assert {int(number) for detail in details for number in re.findall(r"period (\d+)", detail)} <= set(down.period)
