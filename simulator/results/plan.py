"""One plan, made for its own sake."""

from __future__ import annotations

import math
import os
import threading
import time
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from planner.budget import Budget
from planner.explain import solve_and_explain
from planner.flows import item_flows, ledger
from planner.plan import Plan
from planner.problem import Problem
from planner.solve import prepare
from simulator.results import tables
from simulator.results.outputs import as_json, write_folder
from simulator.results.resolved import scenario_files
from simulator.rolling.measures import cost_data, tidy
from simulator.rolling.pose import refuse_uncovered, single_problem
from simulator.scenario.model import Scenario

if TYPE_CHECKING:
    import pandas as pd

FILES = (
    "plan.json",
    "scenario.yaml",
    "history.csv",
    "report.html",
    "operations.csv",
    "purchases.csv",
    "stocks.csv",
    "plan.xlsx",
)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def plan_data(plan: Plan) -> dict[str, Any]:
    return {
        "status": plan.status,
        "engine": plan.engine,
        "cost": cost_data(plan.cost) if plan.cost else None,
        "bound": None if plan.bound is None or plan.cost is None else tidy(plan.bound),
        "operations": tables.operations(plan.operations).records(),
        "purchases": tables.purchases(plan.purchases).records(),
        "shortages": tables.shortages(plan.shortages).records(),
    }


@dataclass(frozen=True, repr=False)
class PlanResult:
    """What `lotloop.plan` gives."""

    scenario: Scenario
    _problem: Problem
    _plan: Plan
    _seconds: float

    @property
    def status(self) -> str:
        return self._plan.status

    @cached_property
    def summary(self) -> dict[str, Any]:
        """What `lotloop plan --json` prints."""
        return {"status": self.status, "engine": self._plan.engine, "seconds": self._seconds} | plan_data(self._plan)

    @property
    def operations(self) -> pd.DataFrame:
        return tables.operations(self._plan.operations).frame()

    @property
    def purchases(self) -> pd.DataFrame:
        return tables.purchases(self._plan.purchases).frame()

    @property
    def stocks(self) -> pd.DataFrame:
        return stock_table(self._problem, self._plan).frame()

    @property
    def shortages(self) -> pd.DataFrame:
        return tables.shortages(self._plan.shortages).frame()

    def save(self, folder: str | Path, *, excel: bool = False, force: bool = False) -> None:
        from simulator.results.reports import plan_report
        from simulator.results.workbooks import plan_workbook

        plan, stocks = self._plan, stock_table(self._problem, self._plan)
        files: dict[str, str | bytes] = {
            "plan.json": as_json(plan_data(plan)),
            "report.html": plan_report(self.scenario, self._problem, plan, stocks),
            "operations.csv": tables.operations(plan.operations).csv(),
            "purchases.csv": tables.purchases(plan.purchases).csv(),
            "stocks.csv": stocks.csv(),
            **scenario_files(self.scenario),
        }
        if excel:
            files["plan.xlsx"] = plan_workbook(self.scenario, plan, stocks)
        write_folder(Path(folder), files, force, FILES)

    def __repr__(self) -> str:
        return (
            f"<{self.status} plan for {self.scenario.name}, cost {self._plan.cost and round(self._plan.cost.total, 2)}>"
        )


def stock_table(problem: Problem, plan: Plan) -> tables.Table:
    flows = item_flows(problem, plan.operations, plan.purchases)
    rows = [
        (index + 1, name, problem.items[name].demand[index], flows[name].made[index], row.lost, row.stock, row.backlog)
        for name, balances in ledger(problem, flows).items()
        for index, row in enumerate(balances if plan.cost else ())
    ]
    return tables.Table(
        ("period", "item", "demand", "produced", "lost", "stock", "backlog"), sorted(rows, key=lambda r: r[0])
    )


def make_plan(
    scenario: Scenario,
    time_limit: float | None = None,
    interrupt: threading.Event | None = None,
    asked_at: float | None = None,
) -> PlanResult:
    """`asked_at` is when the user began to wait, on the monotonic clock."""
    refuse_uncovered(scenario)
    settings, problem = scenario.spec.planner, single_problem(scenario)
    prepare(problem, settings.engine)
    began, seconds = time.monotonic(), time_limit or math.inf
    # Starting up comes out of the limit, past half a second and a tenth, unless that would take over a fifth of it.
    if asked_at is not None and (left := 1.1 * seconds + 0.5 - (began - asked_at)) >= 0.8 * seconds:
        seconds = min(seconds, left)
    budget = Budget(settings.effort, scenario.spec.seed, thorough=True, threads=cores(), deadline=began + seconds)
    plan = solve_and_explain(problem, settings.engine, replace(budget, interrupt=interrupt or threading.Event()))
    return PlanResult(scenario, problem, plan, time.monotonic() - began)
