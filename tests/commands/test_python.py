"""At home in Python: frames and arrays, notebooks, misuse, and users' own policies and forecasters."""

import inspect
import json
import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import lotloop
from tests.tools import HOSTILE, ROOT, one_line, small_plant

PLANT = one_line({"A": {"demand": [3, 5, 2], "backlog_cost": 9}, "B": {"demand": [1, 0, 4], "backlog_cost": 9}})
PLANT |= {"planner": {"engine": "mrp"}, "rolling": {"horizon": 3}}
BUFFERS = ROOT / "examples" / "buffers.py"


def test_frames_series_arrays_and_paths_give_the_same_scenario(tmp_path):
    items = pd.DataFrame({"holding_cost": [1, 1], "backlog_cost": 9, "lost_sale_cost": np.nan}, index=["A", "B"])
    demand = pd.DataFrame({"A": [3, 5, 2], "B": [1, 0, 4]})
    items.rename_axis("item").to_csv(tmp_path / "items.csv")
    for changes, settings in (
        ({"items": items, "tables": {"demand": demand}}, {}),
        ({"items": tmp_path / "items.csv"}, {"items.A.demand": demand["A"], "items.B.demand": demand["B"].to_numpy()}),
        ({"periods": np.int64(3)}, {"machines.line.makes": pd.DataFrame({"item": ["A", "B"], "rate": 1})}),
    ):
        assert lotloop.load(PLANT | changes, settings).spec == lotloop.load(PLANT).spec


def test_a_bad_cell_of_a_frame_is_named():
    with pytest.raises(lotloop.InputError, match=r"the DataFrame for items, row 3, column B \(holding_cost\)"):
        lotloop.load(PLANT | {"items": pd.DataFrame({"holding_cost": [1, "dear"]}, index=["A", "B"])})


def test_a_section_in_the_settings_keeps_the_keys_that_it_does_not_name():
    spec = lotloop.load(PLANT, {"rolling": {"frozen": 2}, "items": {"A": {"holding_cost": 5}}}).spec
    assert (spec.rolling.horizon, spec.rolling.frozen, spec.items["A"].demand, len(spec.items)) == (3, 2, [3, 5, 2], 2)
    poisson = {"distribution": "poisson", "mean": 2}
    assert lotloop.load(small_plant(), {"items.cola.demand": poisson}).spec.items["cola"].demand.sd is None


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: lotloop.load(None),
        lambda: lotloop.load(PLANT, ["rolling.frozen=1"]),
        lambda: lotloop.load(PLANT, {3: 1}),
        lambda: lotloop.plan(PLANT, time_limit="soon"),
        lambda: lotloop.plan(PLANT, next=True, previous=3),
        lambda: lotloop.plan(PLANT).save(None),
        lambda: lotloop.run(PLANT, policy="mine.py"),
        lambda: lotloop.run(PLANT, progress=True),
        lambda: lotloop.run(PLANT, {"planner.engine": "plugin"}),
        lambda: lotloop.compare(PLANT, {"rolling.frozen": 1}),
        lambda: lotloop.compare(PLANT, {"planner.engine": "mrp"}),
        lambda: lotloop.compare(PLANT, {"rolling.frozen": [0]}, replications=2.5),
        lambda: lotloop.compare(PLANT, {"rolling.frozen": [0]}, warm_up=-1),
        lambda: lotloop.compare(PLANT, {"rolling.frozen": [0]}, resample=True),
        lambda: lotloop.tune(PLANT, "levels"),
        lambda: lotloop.tune(PLANT, "safety_stock", fill_rate="high"),
        lambda: lotloop.advise(PLANT, budget=1),
        lambda: lotloop.advise(PLANT, workers=-2),
    ],
)
def test_misuse_raises_an_input_error(misuse):
    with pytest.raises(lotloop.InputError):
        misuse()


def test_notices_reach_the_caller(caplog):
    run = lotloop.run(PLANT | {"tables": {"items": pd.DataFrame({"item": ["A"], "colour": ["red"]})}})
    assert '"colour" is not one of Lotloop\'s columns' in run.notices[0] and caplog.messages == list(run.notices)


def test_a_result_shows_itself_with_names_as_text():
    plant = small_plant(HOSTILE, planner={"engine": "mrp"}, name=HOSTILE[0], periods=3)
    tuning = lotloop.tune(plant, "safety_stock", replications=1, workers=1)
    for html in (result._repr_html_() for result in (lotloop.run(plant), lotloop.plan(plant), tuning)):
        assert "<table>" in html and "&lt;script&gt;" in html and "<script" not in html and "<img" not in html


def test_the_example_notebook_runs():
    names, shown = {}, []
    for cell in json.loads((ROOT / "examples" / "tour.ipynb").read_text())["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"][:-1]), names)
            shown.append(eval(cell["source"][-1], names)._repr_html_())
    assert "Judged on" in shown[-2] and "from 2027-01-04" in shown[-1]


def test_the_reference_has_every_name_and_parameter():
    reference = (ROOT / "docs" / "python.md").read_text()
    for name in lotloop.__all__:
        found = getattr(lotloop, name)
        parameters = inspect.signature(found).parameters if inspect.isfunction(found) else getattr(found, "_fields", ())
        assert not [word for word in (name, *parameters) if not re.search(rf"[`( ]{word}[`(),=]", reference)]


def test_the_manuals_policy_keeps_its_buffers(cli):
    assert BUFFERS.read_text() in (ROOT / "docs" / "rules.md").read_text()
    summary = cli("run", "line-6-rolling", "--plugin", BUFFERS, "--set", "periods=20", "--json").json
    assert summary["engines"] == {"plugin": 20} and summary["service"]["fill_rate"] > 0.97


def test_a_policy_need_only_say_what_to_make_or_buy():
    def policy(now):
        return {"A": 4, "part": 7} if now.period == 2 else None

    plant = one_line({"A": {"demand": [0, 0, 3], "components": {"part": 1}}}, {"setup_hours": 2})
    plant["items"]["part"] = {"supplier": {"price": 1, "multiple": 5}}
    run = lotloop.run(plant, policy=policy)
    assert run.operations[["kind", "start", "end"]].values.tolist() == [["setup", 10, 12], ["run", 12, 16]]
    assert run.purchases["quantity"].tolist() == [10]


def test_a_forecaster_sees_only_the_past_and_goes_to_workers_with_a_policy():
    def forecaster(item, past, periods):
        return past[-1] if past else 0

    def policy(now):
        return {name: max(0, item.forecast[0] - item.position) for name, item in now.items.items()}

    plant = lotloop.load(PLANT, policy=policy, forecaster=forecaster)
    assert lotloop.run(plant).periods.query("item == 'A'")["produced"].tolist() == approx([0, 6, 7])
    here, there = (lotloop.compare(plant, {"planner.engine": ["plugin", "mrp"]}, workers=n).summary for n in (1, 2))
    assert here == there


@pytest.mark.parametrize(
    "text, words",
    [
        ("def policy(now):\n    return {'A': 1 / (3 - now.period)}", "period 3 (mine.py, line 2): ZeroDivisionError"),
        ("def policy(now):\n    return {'Z': 1}", "asked for 'Z', which is no item"),
        ("def policy(now):\n    return {'A': float('nan')}", "asked for nan of A"),
        ("def policy(now):\n    return [1]", "Give a dict"),
        ("def forecaster(item, past, periods):\n    return [1]", "Your forecaster failed for"),
        ("def policy(now:", "mine.py cannot be loaded"),
        ("x = 1", "defines neither"),
    ],
)
def test_a_fault_in_a_plugin_is_told_as_its_own(cli, tmp_path, text, words):
    (tmp_path / "mine.py").write_text(text)
    ended = cli("run", "three-items", "--plugin", "mine.py", "--set", "rolling.horizon=2")
    assert ended.status == 2 and words in ended.err and "bug in Lotloop" not in ended.err
