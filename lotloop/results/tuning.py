"""A tuned scenario, and the evidence for it."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lotloop.files.scenario import Scenario
from lotloop.files.writing.output import write_folder, written_here
from lotloop.files.writing.rewrite import rewritten
from lotloop.reports import study_sentences
from lotloop.reports.page import brief
from lotloop.results.result import Result, destination

if TYPE_CHECKING:
    import pandas as pd
from lotloop.reports.study_tables import level_rows, levels_table


@dataclass(frozen=True, repr=False)
class Tuning(Result):
    """What `lotloop.tune` gives."""

    scenario: Scenario
    """The tuned one."""
    summary: dict[str, Any]
    """What `lotloop tune --json` prints."""

    @property
    def items(self) -> pd.DataFrame:
        """Each item's level before and after."""
        return levels_table(self.summary).frame()

    def save(self, file: str | Path, *, force: bool = False) -> list[Path]:
        """Write the tuned scenario, and a report beside it. Gives the files written.

        Parameters
        ----------
        file
            The name of the tuned scenario, which ends in `.yaml`, or in `.xlsx` if it came from a workbook.
        force
            Overwrite files that Lotloop did not write, or that were changed since.
        """
        from lotloop.reports.studies import tuning_report

        path = destination(file)
        files = rewritten(self.scenario, path) | {report_name(path): tuning_report(self.scenario, self.summary)}
        write_folder(path.parent, files, force)
        return [path.parent / name for name in files]

    def _repr_html_(self) -> str:
        about = study_sentences.unseen_evidence(self.scenario, self.summary)
        return brief(self.scenario, about, study_sentences.tuning_answer(self.summary), level_rows(self.summary))

    def __repr__(self) -> str:
        return f"<tuned {self.summary['what']} for {self.scenario.name}>"


def report_name(path: Path) -> str:
    """A report of something else in the same folder is left alone."""
    is_free = not path.with_name("report.html").exists() or written_here(path.parent) == {path.name, "report.html"}
    return "report.html" if is_free else f"{path.stem}-report.html"
