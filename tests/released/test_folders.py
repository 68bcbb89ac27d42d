"""The folders that a release wrote open in every later one. They are kept without their reports, which are large."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import lotloop
from lotloop.files.previous import read_previous

HERE = Path(__file__).parent
RESULT_FOLDERS = sorted(HERE.glob("*/results"))
PLAN_FOLDERS = sorted(HERE.glob("*/plan"))


def release_of(folder):
    return folder.parent.name


@pytest.mark.parametrize("folder", RESULT_FOLDERS, ids=release_of)
def test_a_result_folder_runs_again_on_the_same_demand_and_can_be_replaced(folder, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "results")
    again = lotloop.run(copy)
    assert again.periods.demand.tolist() == approx(pd.read_csv(folder / "periods.csv").demand.tolist())
    again.save(copy)
    assert json.loads((copy / "summary.json").read_text())["net_cost"] == again.summary["net_cost"]


@pytest.mark.parametrize("folder", PLAN_FOLDERS, ids=release_of)
def test_the_frozen_week_of_a_plan_folder_stands_with_all_that_it_carries_over(folder):
    scenario = lotloop.load(folder)
    assert read_previous(scenario, folder).carried
    stocks = pd.read_csv(folder / "stocks.csv").query("period == 1")
    stock = [{"item": row.item, "quantity": row.stock} for row in stocks.itertuples()]
    plan = lotloop.plan(scenario, {"today": {"date": "2027-03-08", "stock": stock}}, next=True, previous=folder)
    frozen = pd.read_csv(folder / "operations.csv").query("period == 2").groupby("item").quantity.sum()
    kept = plan.operations.query("period == 1").groupby("item").quantity.sum()
    assert kept.to_dict() == approx(frozen.to_dict(), abs=1e-4)
