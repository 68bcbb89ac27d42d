"""What is counted in whole units is never shown, stocked or sold in fractions."""

import pandas as pd
import pytest
from pytest import approx

import lotloop
from lotloop_simulator.chance import Chance
from lotloop_simulator.plant.disturbances import Disturbances
from tests.executed import assert_stock_balances
from tests.tools import case, one_line

PUMPS = case("defaults/fractions-of-a-pump")


def assert_whole(frame, *columns):
    figures = frame[list(columns)].astype(float).fillna(0)
    assert figures.values.ravel().tolist() == approx(figures.round().values.ravel().tolist(), abs=1e-6)


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"planner.engine": "mrp"},
        {"items.pump.lead_time": 1},
        {"items.pump.availability": "lot"},
        {"machines.bench.makes.*.batch_size": 4},
        {"machines.bench.makes.*.batch_size": 4, "items.*.availability": "batch"},
        {"items.valve.components": {"seal": 2}, "items.seal": {"whole_units": True, "buy_cost": 1}},
    ],
    ids=str,
)
def test_a_run_s_tables_are_whole(settings):
    run = lotloop.run(PUMPS, settings | {"rolling.frozen": 1})
    assert_whole(run.periods, "produced", "consumed", "served_on_time", "stock", "backlog", "in_transit")
    assert_whole(run.operations, "quantity")
    assert_whole(run.plans, "quantity")
    assert_stock_balances(run.scenario, run._record)


@pytest.mark.parametrize("engine", ["auto", "mip", "mrp"])
def test_a_unit_that_outlasts_a_period_serves_nobody_until_it_is_finished(engine):
    """Each takes 25 hours, so they are finished in periods 3 and 5."""
    item = {"demand": [2, 0, 0, 0, 0], "backlog_cost": 9, "whole_units": True}
    plant = one_line({"a": item}, {"rate": 0.04}, planner={"engine": engine})
    for table in (lotloop.plan(plant).stocks, lotloop.run(plant).periods):
        assert table.produced.tolist() == approx([0, 0, 1, 0, 1])
        assert table.backlog.tolist() == approx([2, 2, 1, 1, 0])
        assert table.stock.tolist() == approx([0] * 5)


def test_the_next_plan_and_its_changes_are_whole(tmp_path):
    lotloop.plan(PUMPS, next=True).save(tmp_path)
    today = {"date": "2027-01-11", "stock": [{"item": "pump", "quantity": -9}, {"item": "valve", "quantity": 3}]}
    plan = lotloop.plan(PUMPS, {"today": today}, next=True, previous=tmp_path)
    assert not plan.changes.empty
    assert_whole(plan.changes, "quantity", "was_quantity")
    assert_whole(plan.stocks, "produced", "stock", "backlog")
    assert_whole(plan.operations, "quantity")
    made = plan.operations.groupby(["period", "item"]).quantity.sum()
    pd.testing.assert_series_equal(
        made, plan.stocks.set_index(["period", "item"]).produced[made.index], check_names=False
    )


def test_the_scrap_of_whole_units_does_not_depend_on_how_a_run_is_cut_up():
    plant = one_line({"a": {"demand": 5, "whole_units": True}}, {"scrap": 0.2}, periods=1)
    luck = Disturbances(lotloop.load(plant), Chance(3))
    for period in range(1, 30):
        pieces = [luck.good_units("line", "a", period, 1.0, float(before)) for before in range(12)]
        assert sum(pieces) == luck.good_units("line", "a", period, 12.0, 0.0)
        assert abs(sum(pieces) - 12 * luck.luck("line", "a", period)) < 1
