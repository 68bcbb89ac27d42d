"""What many tests share."""

import math
import shutil
import socket
import sys
import time
from dataclasses import replace
from pathlib import Path
from statistics import fmean

import pytest

from lotloop.files.document.settings import parse_settings
from lotloop.files.load import load
from lotloop.planning import single_problem
from lotloop_planner.model.terminal_value import with_terminal_values

ROOT = Path(__file__).parents[1]
LOTLOOP = [sys.executable, "-m", "lotloop"]
HOSTILE = ["<script>alert(1)</script>", '=1+1,"x"', "<img src=x onerror=alert(1)> %{y} \\ é"]


def case(name):
    """A test case's file, or the bundled scenario of that name."""
    path = ROOT / "tests" / "cases" / f"{name}.yaml"
    return path if path.exists() else name


def problem_of(source, *settings):
    return single_problem(load(case(source) if isinstance(source, str) else source, parse_settings(settings)))


def as_in_a_run(data, goes_on, may_stray=False):
    """The problem as a replan meets it: a plan is owed whatever happens, and demand may go on after the horizon."""
    settings = ["planner.objective=expected", "forecast=mean"] * may_stray
    problem = replace(problem_of(data, *settings), best_effort=True)
    rates = {name: fmean(item.demand.quantities) for name, item in problem.stock_points.items()}
    return with_terminal_values(problem, rates, math.inf) if goes_on else problem


def one_line(items, makes=None, machine=None, **top):
    """One machine that makes every item, one an hour, in periods of ten hours."""
    first = next((item["demand"] for item in items.values() if isinstance(item.get("demand"), list)), [])
    line = {"makes": {name: {"rate": 1} | (makes or {}) for name in items}} | (machine or {})
    items = {name: {"holding_cost": 1} | item for name, item in items.items()}
    return {"periods": len(first), "period_hours": 10, "items": items, "machines": {"line": line}} | top


def small_plant(names=("cola", "lime"), **top):
    """Random demand and breakdowns, and quick to run."""
    item = {"demand": {"distribution": "gamma", "mean": 3, "sd": 1.5}, "backlog_cost": 8, "initial_stock": 5}
    machine = {"breakdowns": {"mean_hours_between": 40, "mean_repair_hours": 3}}
    settings = {"periods": 12, "rolling": {"horizon": 4, "frozen": 1}, "planner": {"effort": 0.3}} | top
    return one_line(dict.fromkeys(names, item), {"rate": 2, "setup_cost": 9, "setup_hours": 1}, machine, **settings)


def program(*names):
    return next(filter(None, map(shutil.which, names)), None) or pytest.skip(f"{names[0]} is not installed")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def eventually(check, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := check()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return found


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
