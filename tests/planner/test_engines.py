import subprocess
import sys
import threading

import highspy
import pytest
from pytest import approx

import lotloop
from lotloop_planner.lot_sizing.mip.export import export
from lotloop_planner.lot_sizing.rules import mrp
from lotloop_planner.model.features import Feature
from lotloop_planner.pipeline import solve
from lotloop_planner.strategy.budget import Budget
from lotloop_planner.strategy.coverage import COVERS
from lotloop_planner.strategy.work import Aim
from tests.tools import HOSTILE, one_line, problem_of


def test_mrp_sizes_lots_by_silver_and_meals_rule():
    # Cost a period from period 1: 30, (30 + 20) / 2 = 25, (50 + 80) / 3 = 43. From period 3: 30, (30 + 5) / 2.
    plant = one_line({"A": {"demand": [10, 20, 40, 5]}}, {"rate": 100, "setup_cost": 30}, planner={"model": "clsp"})
    runs = [(op.period, op.quantity) for op in solve(problem_of(plant), "mrp").operations if op.kind == "run"]
    assert runs == [(1, 30), (3, 45)]


def test_the_same_seed_gives_the_same_plan_on_any_number_of_cores():
    problem = problem_of("line-6x8")
    one, two = (solve(problem, "search", Budget(0.1, aim=Aim.SINGLE_PLAN, threads=threads)) for threads in (1, 2))
    assert one.operations == two.operations


def test_an_interrupted_search_still_gives_a_checked_plan():
    interrupt = threading.Event()
    threading.Timer(0.5, interrupt.set).start()
    problem = problem_of("line-12x12", "items.*.backlog_cost=50")
    assert solve(problem, "auto", Budget(1e6, aim=Aim.SINGLE_PLAN, interrupt=interrupt)).status == "feasible"


@pytest.mark.parametrize("form", ["lp", "mps"])
def test_an_exported_model_has_the_same_optimum(form, tmp_path):
    path = tmp_path / f"model.{form}"
    path.write_text(export(problem_of("two-stages"), form))
    assert "stock(pulp,3)" in path.read_text()
    assert solved(path) == approx(347)


def test_names_that_differ_only_in_odd_characters_stay_apart_in_an_export(tmp_path):
    plant = one_line({name: {"demand": [0, 1]} for name in ("a b", "a-b", *HOSTILE)}, {"setup_cost": 3})
    (tmp_path / "model.lp").write_text(export(problem_of(plant), "lp"))
    assert solved(tmp_path / "model.lp") == approx(5 * 3)


def solved(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    return highs.getObjectiveValue()


@pytest.mark.parametrize(
    ("items", "top", "expected"),
    [
        ({"A": {"demand": [5, 18]}}, {}, ("A", 2, 3, "capacity")),
        ({"A": {"demand": [0, 4, 0], "lead_time": 2}}, {}, ("A", 2, 4, "lead_time")),
        ({"A": {"demand": [2, 0], "components": {"B": 1}}, "B": {"lead_time": 1}}, {}, ("A", 1, 2, "component")),
        ({"A": {"demand": [0, 16]}}, {"storage_capacity": 4}, ("", 1, 2, "storage")),
        ({"A": {"demand": [9, 9], "target_stock": 5}}, {}, ("A", 2, 3, "target")),
    ],
)
def test_where_no_plan_exists_the_cause_is_told(items, top, expected):
    result = lotloop.plan(one_line(items, **top))
    assert result.status == "infeasible"
    assert [tuple(found.values())[:4] for found in result.summary["shortages"]] == [expected]


def test_a_machine_whose_own_rules_conflict_is_named():
    plant = one_line({"A": {"demand": [1, 1]}}, {"max_lot": 3}, {"idle": "forbidden"}, planner={"model": "plsp"})
    (found,) = lotloop.plan(plant).summary["shortages"]
    assert found["cause"] == "rules" and "line cannot keep to idle: forbidden" in found["detail"]


def test_a_rule_that_no_engine_was_taught_is_refused(monkeypatch):
    for name, cover in COVERS.items():
        monkeypatch.setitem(COVERS, name, cover - {Feature.LEAD_TIMES})
    for engine in ("auto", *COVERS):
        with pytest.raises(ValueError, match="does not cover lead_time"):
            solve(problem_of(one_line({"A": {"demand": [0, 1], "lead_time": 1}})), engine)


def test_a_plan_that_stands_keeps_the_name_of_the_engine_that_made_it():
    problem = problem_of("three-items")
    assert solve(problem, "search", start=solve(problem, "mip", Budget(aim=Aim.SINGLE_PLAN))).engine == "mip"


def test_a_run_counts_the_plans_that_the_judge_rejected(monkeypatch, caplog):
    def too_fast(*arguments):
        draft = honest(*arguments)
        return draft._replace(operations=tuple(op._replace(quantity=2 * op.quantity) for op in draft.operations))

    honest = mrp.solve
    monkeypatch.setattr(mrp, "solve", too_fast)
    summary = lotloop.run(one_line({"A": {"demand": [3]}}, planner={"engine": "mrp"})).summary
    assert (summary["rejected_plans"], summary["fallbacks"]) == (1, 1)  # there is no rule to let go
    caplog.clear()


@pytest.mark.slow
def test_a_program_may_have_used_highs_with_more_threads():
    program = (
        "import highspy, lotloop\n"
        "own = highspy.Highs(); own.silent(); own.setOptionValue('threads', 3); own.addVars(1, [0], [1]); own.run()\n"
        "found = lotloop.plan('two-stages').summary; print(found['status'], found['bound'])"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).split() == ["optimal", "347.0"]
