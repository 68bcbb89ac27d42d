"""Policies side by side."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lotloop.files.writing.output import as_json, write_results
from lotloop.files.writing.resolved import scenario_files
from lotloop.reports import study_sentences
from lotloop.reports.page import brief
from lotloop.results.result import Result, destination

if TYPE_CHECKING:
    import pandas as pd
from lotloop.reports.study_tables import policies_table, replications_table

FILES = (
    "comparison.json",
    "policies.csv",
    "replications.csv",
    "report.html",
    "scenario.yaml",
    "history.csv",
    "comparison.xlsx",
)


@dataclass(frozen=True, repr=False)
class Comparison(Result):
    """What `lotloop.compare` gives."""

    summary: dict[str, Any]
    """What `lotloop compare --json` prints."""
    _outcomes: list[list[dict[str, Any]]]

    @property
    def policies(self) -> pd.DataFrame:
        """Each policy's means and 95% intervals."""
        return policies_table(self.summary).frame()

    @property
    def replications(self) -> pd.DataFrame:
        """The measures of every single run."""
        return replications_table(self.summary, self._outcomes).frame()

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
        from lotloop.reports.studies import comparison_report
        from lotloop.reports.workbooks import summary_sheet, workbook

        files: dict[str, str | bytes] = {
            "comparison.json": as_json(self.summary),
            "policies.csv": policies_table(self.summary).csv(),
            "replications.csv": replications_table(self.summary, self._outcomes).csv(),
            "report.html": comparison_report(self.scenario, self.summary),
            **scenario_files(self.scenario),
        }
        if excel:
            files["comparison.xlsx"] = workbook(
                {
                    **({"Summary": summary_sheet(self.scenario, [], {})} if self.scenario.document.guesses else {}),
                    "Policies": policies_table(self.summary),
                    "Replications": replications_table(self.summary, self._outcomes),
                }
            )
        write_results(destination(folder), files, force, FILES)

    def _repr_html_(self) -> str:
        about = study_sentences.comparison_evidence(self.scenario, self.summary)
        answer = study_sentences.comparison_answer(self.scenario, self.summary)
        answer += study_sentences.differences(self.summary)[:20]
        return brief(self.scenario, about, answer, study_sentences.policy_table(self.summary))

    def __repr__(self) -> str:
        return f"<comparison of {len(self._outcomes)} policies for {self.scenario.name}>"
