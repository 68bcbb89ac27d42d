"""What to change, and the evidence for it."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lotloop.files.scenario import Scenario
from lotloop.files.sheets.grid import is_workbook
from lotloop.files.writing.output import as_json, write_folder
from lotloop.files.writing.rewrite import rewritten
from lotloop.reports.advice_sentences import (
    advice_answer,
    advice_evidence,
    changes_table,
    measures_table,
    verdict_table,
)
from lotloop.reports.page import brief
from lotloop.results.result import Result, destination

if TYPE_CHECKING:
    import pandas as pd


def files_for(scenario: Scenario) -> tuple[str, ...]:
    """The scenario comes back as it was given."""
    return (
        "scenario.xlsx" if is_workbook(Path(scenario.document.source)) else "scenario.yaml",
        "advice.json",
        "report.html",
    )


@dataclass(frozen=True, repr=False)
class Advice(Result):
    """What `lotloop.advise` gives."""

    scenario: Scenario
    """The advised one."""
    summary: dict[str, Any]
    """What `lotloop advise --json` prints."""
    _given: Scenario

    @property
    def changes(self) -> pd.DataFrame:
        """Each setting that is to change, as it is and as advised."""
        return changes_table(self._given, self.summary).frame()

    @property
    def policies(self) -> pd.DataFrame:
        """The means of the scenario's own policy, the advised one and the usual rules."""
        return measures_table(self.summary).frame()

    def save(self, folder: str | Path, *, force: bool = False) -> list[Path]:
        """Write the advised scenario, `advice.json` and `report.html`. Gives the files written.

        Parameters
        ----------
        folder
            Where they go. It is made if need be.
        force
            Overwrite files that Lotloop did not write, or that were changed since.
        """
        from lotloop.reports.advice import advice_report

        files = rewritten(self.scenario, destination(folder) / files_for(self._given)[0])
        files |= {"advice.json": as_json(self.summary), "report.html": advice_report(self._given, self.summary)}
        write_folder(destination(folder), files, force)
        return [Path(folder, name) for name in files]

    def _repr_html_(self) -> str:
        given, summary = self._given, self.summary
        return brief(given, advice_evidence(given, summary), advice_answer(given, summary), verdict_table(summary))

    def __repr__(self) -> str:
        return f"<advice for {self.scenario.name}: {len(self.summary['changes'])} changes>"
