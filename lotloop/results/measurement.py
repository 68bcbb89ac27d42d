"""The real plant's books."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lotloop.files.writing.output import as_json, write_results
from lotloop.files.writing.resolved import scenario_files
from lotloop.reports.actual import Actual, actual_answer
from lotloop.reports.page import brief, marked
from lotloop.reports.run_sentences import run_answer
from lotloop.results.result import Result, destination

if TYPE_CHECKING:
    import pandas as pd

TABLES = ("periods", "operations", "purchases", "costs", "plans")
FILES = (
    "summary.json",
    "scenario.yaml",
    "history.csv",
    "report.html",
    "metrics.prom",
    "counts.csv",
    *(f"{t}.csv" for t in TABLES),
)
ABOUT = "What the real plant did, from its records and at the scenario's costs."


@dataclass(frozen=True, repr=False)
class Measurement(Result):
    """What `lotloop.measure` gives."""

    _actual: Actual

    @property
    def notices(self) -> tuple[str, ...]:
        """What was assumed or left out while the scenario and its records were read."""
        return (*self.scenario.notices, *self._actual.notices)

    @cached_property
    def summary(self) -> dict[str, Any]:
        """What `lotloop measure --json` prints."""
        return marked(self.scenario, self._actual.summary())

    @property
    def periods(self) -> pd.DataFrame:
        """Demand, output, service and stock, by item and period."""
        return self._actual.record.table("periods").frame()

    @property
    def costs(self) -> pd.DataFrame:
        """Each period's cost, by kind."""
        return self._actual.record.table("costs").frame()

    @property
    def counts(self) -> pd.DataFrame:
        """Each count of stock, beside what the books held."""
        return self._actual.counts_table.frame()

    @property
    def _answer(self) -> list[str]:
        return run_answer(self.scenario, self._actual.record, is_real=True) + actual_answer(self.scenario, self._actual)

    def save(self, folder: str | Path, *, force: bool = False) -> None:
        """Write the tables, the resolved scenario, `report.html` and `metrics.prom`.

        Parameters
        ----------
        folder
            Where they go. It is made if need be.
        force
            Overwrite files that Lotloop did not write, or that were changed since.
        """
        from lotloop.reports.metrics import textfile
        from lotloop.reports.run import real_report

        record = self._actual.record
        files: dict[str, str | bytes] = {
            "summary.json": as_json(self.summary),
            "report.html": real_report(self.scenario, self._actual, ABOUT, self._answer),
            "metrics.prom": textfile(self.scenario, record),
            "counts.csv": self._actual.counts_table.csv(),
            **{f"{name}.csv": record.table(name).csv() for name in TABLES},
            **scenario_files(self.scenario, keeps_records=True),
        }
        write_results(destination(folder), files, force, FILES)

    def _repr_html_(self) -> str:
        return brief(self.scenario, ABOUT, self._answer, self._actual.record.items)

    def __repr__(self) -> str:
        totals = self._actual.record.totals
        return f"<books of {self.scenario.name}, cost {totals.cost.total:.2f}, fill rate {totals.fill_rate:.1%}>"
