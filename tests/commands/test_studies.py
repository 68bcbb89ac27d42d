import itertools
import math
import subprocess
import sys
from statistics import NormalDist

import pytest
from pytest import approx

import lotloop
from lotloop.files.writing.resolved import as_yaml
from lotloop.reports import study_sentences
from lotloop.studies import compare, targets, trials
from lotloop.studies.statistics import frontier, interval
from lotloop.studies.trials import Study, Terms
from lotloop.studies.workers import Workers
from tests.tools import eventually, free_port, one_line, small_plant

VARY = {"rolling.frozen": [0, 2]}


def test_an_interval_is_students():
    assert interval([1, 2, 3]) == approx((2, 2 - 4.302653 / 3**0.5, 2 + 4.302653 / 3**0.5))


def test_the_frontier_is_what_nothing_beats():
    assert frontier([(1, 5), (2, 2), (2, 3), (2, 2), (5, 1)]) == [True, True, False, True, True]


def test_intervals_cover_a_known_mean_about_95_times_in_100():
    # With no safety stock and holding as dear as backlog, a period costs E|error| = sd * sqrt(2 / pi).
    settings = {
        "periods": 8,
        "items.part.safety_stock": 0,
        "items.part.backlog_cost": 1,
        "rolling.horizon": 1,
        "planner.engine": "mrp",
    }
    scenario, mean = lotloop.load("newsvendor", settings), 8 * 20 * math.sqrt(2 / math.pi)
    found = [
        lotloop.compare(scenario, {}, seed=seed, replications=4, workers=1).summary["policies"][0]["cost"]
        for seed in range(200)
    ]
    assert 181 <= sum(each["low"] <= mean <= each["high"] for each in found) <= 198


def test_a_policy_differs_from_itself_by_exactly_zero_and_from_a_bad_one_really():
    summary = lotloop.compare(small_plant(), {"items.*.safety_stock": [0, 0, 30]}, replications=3, workers=1).summary
    _, same, bad = summary["policies"]
    assert list(same["difference"].values()) == [{"mean": 0, "low": 0, "high": 0, "real": False}] * 5
    assert bad["difference"]["cost"]["real"]
    assert (
        "exactly the same" in study_sentences.differences(summary)[0]
        and "really costs" in study_sentences.differences(summary)[1]
    )


def test_the_first_replication_is_the_run_and_a_warm_up_is_left_out():
    costs = lotloop.run(small_plant()).costs
    found = lotloop.compare(small_plant(), {}, replications=1, warm_up=4, workers=1).replications
    assert found.cost[0] == approx(costs.total[4:].sum())


def test_hindsight_is_a_proven_bound_only_where_it_can_be():
    calm = {"machines.line.breakdowns": None, "periods": 6}
    for settings, is_proven in ((calm, True), ({"periods": 6}, False)):
        for policy in lotloop.compare(small_plant(), VARY, settings, replications=2, hindsight=True, workers=1).summary[
            "policies"
        ]:
            assert policy["hindsight"]["proven_bound"] == is_proven
            assert policy["hindsight"]["mean"] < policy["cost"]["mean"]


@pytest.mark.parametrize(
    ("vary", "told"),
    [
        ("rolling.frozn=0,1", '"frozen"'),
        ("rolling.frozen=1,4", "With rolling.frozen=4"),
        (f"seed={','.join('1' * 501)}", "limit"),
    ],
)
def test_a_bad_combination_is_refused_before_any_work(cli, tmp_path, vary, told):
    (tmp_path / "plant.yaml").write_text(as_yaml(small_plant()))
    ended = cli("compare", "plant.yaml", "--vary", vary, "--out", "study")
    assert ended.status == 2 and told in ended.err and not (tmp_path / "study").exists()


def test_an_interrupted_study_resumes_and_any_number_of_workers_agree(cli, tmp_path, monkeypatch):
    (tmp_path / "plant.yaml").write_text(as_yaml(small_plant()))
    command = ("compare", "plant.yaml", "--vary", "rolling.frozen=0,2", "--replications", 3, "--json")
    whole, begun, cycles = cli(*command, "--workers", 2).json, [], trials.cycles_from

    def interrupted_once(*arguments):
        begun.append(arguments)
        if len(begun) == 5:
            raise KeyboardInterrupt
        return cycles(*arguments)

    monkeypatch.setattr(trials, "cycles_from", interrupted_once)
    assert cli(*command, "--workers", 1, "--out", "study").status == 1
    assert cli(*command, "--workers", 1, "--out", "study").json == whole
    assert len(begun) == 5 + 2 and whole["policies"][1]["settings"] == {"rolling.frozen": 2}


def test_a_local_worker_that_dies_has_its_share_redone(tmp_path):
    def dies_once(mark):
        import os

        if not mark.exists():
            mark.touch()
            os._exit(1)
        return "done"

    with Workers(2) as workers:
        assert dict(workers.results({"a": (dies_once, tmp_path / "died"), "b": (abs, -2)})) == {"a": "done", "b": 2}


def test_a_dask_cluster_that_loses_a_worker_gives_the_local_figures(tmp_path):
    sales = tmp_path / "sales.csv"
    sales.write_text("date,cola,lime\n" + "".join(f"2026-03-{day:02},{day % 5},{day % 7}\n" for day in range(1, 29)))
    settings = {"items.*.demand": None, "periods": None, "history": {"file": str(sales), "period": "day", "warm_up": 2}}
    scenario, address = lotloop.load(small_plant(), settings), f"tcp://127.0.0.1:{free_port()}"
    sales.unlink()  # the workers must not need it
    dask, quiet = [sys.executable, "-m", "dask"], ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    worker = [*dask, "worker", address, "--host", "127.0.0.1", "--nthreads", "1", "--no-nanny", *quiet]
    commands = [[*dask, "scheduler", "--host", address, *quiet], worker, worker]
    processes = [subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL) for command in commands]
    try:
        local = lotloop.compare(scenario, VARY, replications=8, workers=1).summary
        with Workers(scheduler=address) as workers:
            eventually(lambda: len(workers._pool.nthreads()) == 2)
            study = Study(workers, progress=lambda done, _: done == 3 and processes[1].kill())
            policies = compare.policies(scenario, VARY, {}, Terms(), False)
            assert compare.compare(scenario, policies, study, 8, Terms(resample=True), False).summary == local
        assert processes[1].wait() == -9
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_tuning_the_newsvendor_finds_the_critical_fractile():
    settings = {"items.part.safety_stock": 0, "periods": 300, "rolling.horizon": 1, "planner.engine": "mrp"}
    summary = lotloop.tune("newsvendor", "safety_stock", settings, replications=3, workers=1).summary
    assert summary["items"]["part"]["safety_stock"] == approx(20 * NormalDist().inv_cdf(0.9), abs=3)
    assert summary["after"]["mean"] / 300 == approx(35.10, rel=0.08) and summary["difference"]["real"]


def test_tuning_for_a_fill_rate_needs_no_shortage_cost():
    settings = {"items.part.backlog_cost": None, "periods": 300, "rolling.horizon": 1, "planner.engine": "mrp"}
    with pytest.raises(lotloop.InputError, match="--fill-rate"):
        lotloop.tune("newsvendor", "safety_stock", settings)
    # The normal loss function is 0.1 at 0.902, so 2 units in 100 are late at a safety stock of 18.
    summary = lotloop.tune("newsvendor", "safety_stock", settings, fill_rate=0.98, replications=3, workers=1).summary
    assert summary["items"]["part"]["safety_stock"] == approx(18.0, abs=2)


def test_tuning_on_history_never_sees_the_periods_that_judge_it(tmp_path):
    def tuned(later):
        figures = [3, 6, 2, 7, 4, 8, 1, 5, 6, 2, 9, 4, *later]
        (tmp_path / "sales.csv").write_text(
            "date,A\n" + "".join(f"2026-03-{d:02},{q}\n" for d, q in enumerate(figures, 1))
        )
        history = {"file": str(tmp_path / "sales.csv"), "period": "day"}
        plant = one_line({"A": {"backlog_cost": 9}}, history=history, periods=None, rolling={"horizon": 2})
        return lotloop.tune(plant, "safety_stock", replications=1, workers=1).summary

    one, other = tuned([5] * 8), tuned([0, 9] * 4)
    assert one["items"] == other["items"] and one["after"] != other["after"]
    assert one["judged_on"] == {"first_period": 13, "last_period": 20}


def test_target_stock_tuning_agrees_with_exhaustive_search():
    items = {"A": {"demand": 3, "safety_stock": 1}, "B": {"demand": 2, "holding_cost": 2}}
    plant = one_line(
        items, {"setup_cost": 14, "setup_hours": 3}, periods=3, planner={"model": "clsp"}, rolling={"horizon": 3}
    )

    def cost(a, b):
        stocks = {f"items.{n}.{key}": s for n, s in zip("AB", (a, b)) for key in ("initial_stock", "target_stock")}
        found = lotloop.plan(plant, stocks | {"items.A.safety_stock": 0, "planner.engine": "mip"}).summary["cost"]
        return found["total"] if found else math.inf

    best = min(itertools.starmap(cost, itertools.product(range(10), range(7))))
    found = targets.tune_targets(lotloop.load(plant), Study(Workers(1)))
    assert cost(found["A"] - 1, found["B"]) == approx(best) and best < cost(0, 0)


def test_a_tuned_file_keeps_comments_and_layout_and_still_finds_its_history(tmp_path):
    from lotloop.files.writing.rewrite import rewritten

    text = """# Our plant
period_hours:   8   # one shift
history: {file: sales.csv, period: day}
items:
    A:
        safety_stock: 1  # a guess
    007:
        holding_cost: 2  # chilled

    # the new one
    C: {holding_cost: 1}
machines: {line: {makes: {A: {rate: 1}}}}
"""
    (tmp_path / "sales.csv").write_text("date,A,007,C\n2026-01-01,1,2,3\n")
    (tmp_path / "plant.yaml").write_text(text)
    tuned = lotloop.load(tmp_path / "plant.yaml", {"items.*.safety_stock": 4.5})
    expected = text.replace("stock: 1 ", "stock: 4.5 ").replace("chilled", "chilled\n        safety_stock: 4.5")
    expected = expected.replace("cost: 1}", "cost: 1, safety_stock: 4.5}").replace("sales.csv", '"../sales.csv"')
    assert rewritten(tuned, tmp_path / "out" / "tuned.yaml") == {"tuned.yaml": expected}


@pytest.mark.parametrize(
    ("own", "headline"), [(50, "Choose safety_stock=3."), (3, "Keep safety_stock=3."), (9, "Choose safety_stock=3.")]
)
def test_a_comparison_recommends_and_says_how_sure_it_is(own, headline):
    plant = lotloop.load(small_plant(planner={"engine": "mrp"}), {"items.cola.safety_stock": own})
    summary = lotloop.compare(plant, {"items.cola.safety_stock": [3, 50]}, replications=4, workers=1).summary
    said = study_sentences.comparison_answer(plant, summary)[0]
    assert said.startswith(headline) and "95% confidence from 4 replications" in said
