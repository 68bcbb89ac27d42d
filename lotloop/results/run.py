"""One rolling simulation, and all that it leaves."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lotloop.files.scenario import Scenario
from lotloop.files.writing.output import as_json, write_results
from lotloop.files.writing.resolved import scenario_files
from lotloop.reports import sentences, tables
from lotloop.reports.actual import Actual
from lotloop.reports.customers import fill_rates
from lotloop.reports.page import brief, marked
from lotloop.reports.record import TABLES, Record
from lotloop.reports.rival import measures_over, rival_sentence, side_by_side
from lotloop.reports.run_sentences import run_answer
from lotloop.results.result import Result, destination
from lotloop_simulator.rolling.change_costs import change_costs

if TYPE_CHECKING:
    import pandas as pd

FILES = ("summary.json", "scenario.yaml", "history.csv", "report.html", *(f"{t}.csv" for t in TABLES), "results.xlsx")
THIS_POLICY = "this policy"


@dataclass(frozen=True, repr=False)
class RunResult(Result):
    """What `lotloop.run` gives."""

    _record: Record
    _seconds: float
    _as_run: Scenario  # from today, its periods and its history have moved on
    _notices: tuple[str, ...] = ()
    _actual: Actual | None = None

    @property
    def notices(self) -> tuple[str, ...]:
        """What was assumed or left out while the scenario was read, and in starting from today."""
        return (*self.scenario.notices, *self._notices)

    @cached_property
    def summary(self) -> dict[str, Any]:
        """What `lotloop run --json` prints."""
        planning = sum(cycle.seconds for cycle in self._record.cycles)
        return self._repeatable | {"seconds": {"planning": planning, "total": self._seconds}}

    @property
    def _repeatable(self) -> dict[str, Any]:
        """Without timings, so that a seed gives the same files."""
        summary = self._record.totals.summary(self.scenario)
        summary |= {"loads": self._record.loads, "change_costs": change_costs(self.scenario)}
        if by_customer := fill_rates(self._as_run, self._record.periods):
            summary["service"] |= {"by_customer": by_customer}
        if self._actual:
            simulated = measures_over(self._record.cycles, self._actual.covered)
            summary["actual"] = self._actual.summary() | {"simulated": [{"policy": THIS_POLICY} | simulated]}
        return marked(self.scenario, summary)

    @property
    def _answer(self) -> list[str]:
        said = run_answer(self._as_run, self._record)
        if self._actual:
            periods = range(1, self.scenario.periods + 1)
            runs = {} if self._actual.covered == periods else {THIS_POLICY: self._record.cycles}
            if real := side_by_side(self._actual, periods, runs):
                said.append(rival_sentence(self.scenario, real))
        return said

    @property
    def periods(self) -> pd.DataFrame:
        """Demand, output, service and stock, by item and period."""
        return self._table("periods").frame()

    @property
    def operations(self) -> pd.DataFrame:
        """What the machines really did, breakdowns included."""
        return self._table("operations").frame()

    @property
    def purchases(self) -> pd.DataFrame:
        """Every order that was placed, with the period in which it came."""
        return self._table("purchases").frame()

    @property
    def transfers(self) -> pd.DataFrame:
        """What was really sent from one site to another."""
        return self._table("transfers").frame()

    @property
    def plans(self) -> pd.DataFrame:
        """Every plan's quantities and setups, by the period in which it was made."""
        return self._table("plans").frame()

    @property
    def costs(self) -> pd.DataFrame:
        """Each period's cost, by kind."""
        return self._table("costs").frame()

    @property
    def replans(self) -> pd.DataFrame:
        """Each replan's engine, status and nervousness."""
        return self._table("replans").frame()

    @property
    def shortages(self) -> pd.DataFrame:
        """The shortages that plans foresaw, and why."""
        return self._table("shortages").frame()

    @property
    def stockouts(self) -> pd.DataFrame:
        """What was really short, with each cause as traced in the plant."""
        return self._table("stockouts").frame()

    @property
    def orders(self) -> pd.DataFrame:
        """When each order that goes by the clock or has its own price was delivered."""
        return self._table("orders").frame()

    def _table(self, name: str) -> tables.Table:
        return self._record.table(name)

    def save(self, folder: str | Path, *, excel: bool = False, force: bool = False) -> None:
        """Write the tables, the resolved scenario and `report.html`.

        Parameters
        ----------
        folder
            Where they go. It is made if need be.
        excel
            Also write the tables as one workbook.
        force
            Overwrite files that Lotloop did not write, or that were changed since.
        """
        from lotloop.reports.run import run_report
        from lotloop.reports.workbooks import run_workbook

        is_there = {"orders": bool(self._as_run.orders_with_terms), "transfers": bool(self._as_run.sites.routes)}
        files: dict[str, str | bytes] = {
            "summary.json": as_json(self._repeatable),
            "report.html": run_report(self._as_run, self._record, self._answer),
            **{f"{name}.csv": self._table(name).csv() for name in TABLES if is_there.get(name, True)},
            **scenario_files(self.scenario),
        }
        if excel:
            files["results.xlsx"] = run_workbook(self._as_run, self._record)
        write_results(destination(folder), files, force, FILES)

    def _repr_html_(self) -> str:
        return brief(self.scenario, sentences.policy(self.scenario), self._answer, self._record.items)

    def __repr__(self) -> str:
        totals = self._record.totals
        return f"<run of {self.scenario.name}, cost {totals.cost.total:.2f}, fill rate {totals.fill_rate:.1%}>"
