"""Locked files, broken caches and plants too large: a clear word, and nothing lost."""

import json
import os
import resource
import subprocess
import sys
import time

import pytest

import lotloop
from lotloop.cli.main import app
from lotloop.files.writing.resolved import as_yaml
from lotloop_planner.pipeline import solve
from lotloop_planner.strategy.budget import Budget
from tests.tools import LOTLOOP, contents, one_line, problem_of, small_plant


@pytest.fixture
def first_results(cli, tmp_path):
    (tmp_path / "plant.yaml").write_text(as_yaml(small_plant(["Müsli"], periods=3)), "utf-8")
    assert "for-excel" in cli("run", "plant.yaml", "--out", "out", "--excel").out
    return contents(tmp_path / "out")


@pytest.mark.parametrize("locked", ["summary.json", "costs.csv", "results.xlsx", ".lotloop.json"])
def test_a_file_that_is_open_elsewhere_is_named_and_the_folder_stays_as_it_was(
    cli, tmp_path, monkeypatch, first_results, locked
):
    def as_on_windows(real):
        def change(*paths, **options):
            if locked in map(os.path.basename, paths):
                raise PermissionError(13, "Access is denied")
            return real(*paths, **options)

        return change

    with monkeypatch.context() as patch:
        for name in ("replace", "rename", "unlink"):
            patch.setattr(os, name, as_on_windows(getattr(os, name)))
        ended = cli("run", "plant.yaml", "--out", "out", "--seed", 1)
    assert ended.status == 1 and locked in ended.err and "close it" in ended.err
    assert contents(tmp_path / "out") == first_results
    assert cli("run", "three-items", "--out", "out").status == 0
    assert not {"for-excel", "results.xlsx"} & set(os.listdir(tmp_path / "out"))


def test_after_a_crash_halfway_the_next_run_needs_no_force(cli, first_results):
    crash = (
        "import lotloop, os; real = os.replace\n"
        "os.replace = lambda old, new: os._exit(9) if str(new).endswith('costs.csv') else real(old, new)\n"
        "lotloop.run('plant.yaml', {'planner.engine': 'mrp'}, seed=1).save('out')"
    )
    assert subprocess.run([sys.executable, "-c", crash]).returncode == 9
    assert cli("run", "plant.yaml", "--out", "out").status == 0


STUDY = ("three-items", "--set", "planner.engine=mrp", "--replications", 2, "--workers", 2)
LOG = "records.production=[{date: 2027-01-04, machine: line, item: a, quantity: 9}]"
QUIET = one_line({"a": {"demand": 5}}, periods=1, start="2027-01-04", period="week", planner={"engine": "mrp"})
RECORDS = ("quiet.yaml", "--set", LOG)
WITH_JSON = {
    "init": ["new"],
    "check": ["three-items"],
    "plan": ["three-items", "--set", "planner.engine=mip"],
    "run": ["three-items", "--out", "out", "--excel"],
    "compare": [*STUDY, "--vary", "planner.engine=mip,mrp"],
    "tune": [*STUDY, "--what", "safety_stock", "--set", "items.*.backlog_cost=9"],
    "advise": ["three-items", "--budget", 12, "--workers", 1],
    "promise": ["quiet.yaml", "a", 5],
    "measure": RECORDS,
    "calibrate": RECORDS,
    "export": ["three-items", "model.lp"],
    "scenarios": [],
    "dashboards": ["monitoring"],
}


@pytest.mark.parametrize(
    "command", [c.callback.__name__ for c in app.registered_commands if "as_json" in c.callback.__annotations__]
)
def test_with_json_a_command_prints_one_object_and_nothing_else(command, tmp_path):
    lotloop.run("three-items")  # compiling would be announced
    (tmp_path / "quiet.yaml").write_text(as_yaml(QUIET))
    done = subprocess.run(
        [*LOTLOOP, command, *map(str, WITH_JSON[command]), "--json"], cwd=tmp_path, capture_output=True
    )
    assert (done.returncode, done.stderr) == (0, b"") and isinstance(json.loads(done.stdout), dict)


COMPILES = """
from lotloop_planner.compiled.compiling import entry_point
print(entry_point(lambda x: x + 1)(1))
"""


def test_a_cache_that_is_damaged_or_cannot_be_written_only_costs_compiling(tmp_path):
    (tmp_path / "program.py").write_text(COMPILES)

    def compiles(**environment):
        command, environment = [sys.executable, "program.py"], {"HOME": str(tmp_path)} | environment
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert done.stdout == "2\n" and "Traceback" not in done.stderr
        return done.stderr

    assert "happens once" in compiles()
    for pattern in ("*.nbi", "*.nbc"):
        next(tmp_path.rglob(pattern)).write_bytes(b"")
        assert "happens once" in compiles()
    assert not compiles()
    (tmp_path / "__pycache__").rename(tmp_path / "old")
    (tmp_path / "__pycache__").touch()  # a file in the way stops even root
    assert "NUMBA_CACHE_DIR" in compiles(HOME=str(tmp_path / "program.py"))


WITH_ANOTHER_NUMBA = """
from typing import NamedTuple
import numpy as np
from numba.core.caching import Cache

kept = Cache._load_overload
del Cache._load_overload  # as in a version that has renamed it
from lotloop_planner.compiled.compiling import compiled, entry_point
from lotloop_planner.compiled.references import by_reference
Cache._load_overload = kept

class State(NamedTuple):
    counts: np.ndarray

@compiled
def add(state, step: int):
    state.counts[1] += step

@entry_point
def count(state):
    for _ in range(1000):
        add(by_reference(state), 2)

state = State(np.zeros(2, int))
count(state)
print(state.counts)
"""


def test_a_numba_with_other_private_parts_only_compiles_more_slowly(tmp_path):
    (tmp_path / "program.py").write_text(WITH_ANOTHER_NUMBA)
    done = subprocess.run([sys.executable, "program.py"], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout == "[   0 2000]\n" and "a minute or two" in done.stderr


def test_a_search_that_is_kept_on_disk_loads_none_of_the_compiler_s_libraries():
    program = "import lotloop, sys; lotloop.run('three-items'); print('numba.np.arraymath' in sys.modules)"
    lotloop.run("three-items")
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "False\n"


def many(items, periods, machines=20, **top):
    names = [f"i{number}" for number in range(items)]
    lines = {
        f"m{k}": {"makes": {name: {"rate": 9} for name in names[k::machines]}} for k in range(min(items, machines))
    }
    stocks = {name: {"demand": 1, "backlog_cost": 5} for name in names}
    return {"periods": periods, "period_hours": 100, "items": stocks, "machines": lines} | top


@pytest.mark.parametrize(
    ("plant", "command", "told"),
    [
        (many(3, 5000, planner={"model": "plsp", "split": 1000}), ["plan"], "planner.split makes a plan of 15,015,000"),
        (many(2000, 5000), ["plan", "--time-limit", "3"], "limit of 500,000. Set a shorter rolling.horizon"),
        (many(2000, 10**6), ["check"], "Lower it to 4,950 or less"),
        (many(2000, 10**6), ["run"], "limit of 10,000,000"),
        (many(2000, 9, rolling={"horizon": 5000}), ["serve", "--state", "state"], "rolling.horizon makes a plan"),
        (many(2000, 120), ["export", "x.lp"], "choices, above the limit"),
    ],
)
def test_sizes_that_are_too_large_together_are_refused_within_two_gigabytes(tmp_path, plant, command, told):
    (tmp_path / "plant.yaml").write_text(json.dumps(plant))
    done = subprocess.run(
        [*LOTLOOP, command[0], "plant.yaml", *command[1:]],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31)),
    )
    assert done.returncode == 2 and told in done.stderr and os.listdir(tmp_path) == ["plant.yaml"]


@pytest.mark.parametrize("engine", ["auto", "search", "mip", "mrp"])
def test_a_limit_that_has_passed_stops_even_the_first_plan(engine):
    assert solve(problem_of(many(40, 30)), engine, Budget(deadline=time.monotonic() - 1)).status == "not_found"


def test_a_horizon_too_long_for_the_search_gets_mrps_plan_and_a_word(caplog):
    plant = one_line({name: {"demand": 1} for name in "ABC"}, periods=3000)
    assert lotloop.plan(plant).summary["engine"] == "mrp" and "too large to optimise" in caplog.text
    with pytest.raises(lotloop.InputError, match="too large for the search"):
        lotloop.plan(plant, {"planner.engine": "search"})


@pytest.mark.parametrize("model", ["glsp", "cslp"])
def test_stages_that_are_too_large_for_the_search_are_refused_before_a_problem_is_built(model, monkeypatch):
    plant = one_line({"A": {"demand": 1, "components": {"B": 1}}, "B": {}, "C": {"demand": 1}}, periods=3000)
    monkeypatch.delattr("lotloop_simulator.rolling.posing.single_problem")
    with pytest.raises(lotloop.InputError, match="too large for the search"):
        lotloop.plan(plant, {"planner.engine": "search", "planner.model": model})
