"""The exact model, with each of its choices made one way and the other."""

from __future__ import annotations

import time
from dataclasses import replace
from pathlib import Path
from typing import Any
from unittest.mock import patch

import lotloop
from benchmarks.harness import NO_DATA, Lines, case, published
from lotloop.planning import single_problem
from lotloop_planner.judge.verdict import judge
from lotloop_planner.lot_sizing import search as search
from lotloop_planner.lot_sizing.mip import cuts
from lotloop_planner.lot_sizing.mip import engine as mip
from lotloop_planner.strategy.budget import Budget
from lotloop_planner.strategy.work import Aim


def _seconds(source: Path | str, settings: dict[str, Any], warm: bool = False) -> float:
    """To a proof, or else to the limit of a minute."""
    problem, budget = single_problem(lotloop.load(source, settings)), Budget(aim=Aim.SINGLE_PLAN)
    began = time.perf_counter()
    start = judge(problem, search.solve(problem, replace(budget, aim=Aim.SKETCH), None), "search") if warm else None
    mip.solve(problem, replace(budget, deadline=time.monotonic() + 60), start)
    return time.perf_counter() - began


def formulations(data: Path | None) -> Lines:
    _seconds("three-items", {}, warm=True)  # loads both engines
    short = {"rolling.horizon": 5, "planner.model": "clsd"}
    for name, settings in (("sequence-dependent", {}), ("line-6x8", short), ("line-6x8", {"planner.model": "clsp"})):
        order, flow = (_seconds(case(name), settings | {"planner.subtours": way}) for way in ("order", "flow"))
        yield f"{name} {settings}: order variables {order:.1f} s, flow {flow:.1f} s"
    for name, settings in (("line-6x8", short), ("changeovers-by-attribute", {}), ("three-items", {})):
        with patch.object(mip, "tighten", return_value=0.0):
            plain = _seconds(case(name), settings)
        cut, warm = _seconds(case(name), settings), _seconds(case(name), settings, True)
        yield f"{name} {settings}: plain {plain:.1f} s, with cuts {cut:.1f} s, and with a warm start too {warm:.1f} s"


def echelons(data: Path | None) -> Lines:
    if not data:
        yield NO_DATA
        return
    _seconds("three-items", {}, warm=True)
    small = [path for path, row in published(data, "derstroff/") if row["proven"] == "yes"]
    with patch.object(mip, "tighten", return_value=0.0):
        plain = sum(_seconds(path, {}) for path in small)
    cut, warm = (sum(_seconds(path, {}, warm) for path in small) for warm in (False, True))
    yield f"{len(small)} small proofs: plain {plain:.1f} s, with cuts {cut:.1f} s, with a warm start too {warm:.1f} s"
    large = [(path, row) for path, row in published(data, "") if path.parent.name in ("derstroff", "tablets")]
    for path, row in (each for each in large if each[1]["proven"] == "no"):
        problem = single_problem(lotloop.load(path, {"periods": 12} if path.parent.name == "tablets" else {}))
        with patch.object(cuts, "_echelons", return_value=[]):
            without = mip.solve(problem, Budget(deadline=time.monotonic() + 10)).bound or 0.0
        bound, best = mip.solve(problem, Budget(deadline=time.monotonic() + 10)).bound or 0.0, float(row["cost"])
        shares = f"{bound / best:.0%} of the best known plan, and {without / best:.0%} without echelons"
        yield f"{path.stem} in 10 s: a bound of {bound:.0f}, {shares}"
