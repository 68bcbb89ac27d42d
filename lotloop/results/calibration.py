"""A scenario fitted to the plant's records, and the evidence for it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lotloop.files.scenario import Scenario
from lotloop.files.writing.output import write_folder
from lotloop.files.writing.rewrite import rewritten
from lotloop.reports import calibration
from lotloop.reports.calibration import Fitted, LeftAlone, Outlier, Validation
from lotloop.reports.page import brief, marked
from lotloop.reports.tables import Table
from lotloop.results.result import Result, destination
from lotloop.results.tuning import report_name

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False)
class Calibration(Result):
    """What `lotloop.calibrate` gives."""

    scenario: Scenario
    """The fitted one."""
    _fitted: Sequence[Fitted]
    _left_alone: Sequence[LeftAlone]
    _outliers: Sequence[Outlier]
    _validation: Validation | None
    _notices: tuple[str, ...]

    @property
    def notices(self) -> tuple[str, ...]:
        """What was assumed or left out while the scenario and its records were read."""
        return (*self.scenario.notices, *self._notices)

    @cached_property
    def summary(self) -> dict[str, Any]:
        """What `lotloop calibrate --json` prints."""
        data = {
            "fitted": Table(Fitted._fields, list(self._fitted)).records(),
            "left_alone": Table(LeftAlone._fields, list(self._left_alone)).records(),
            "outliers": Table(Outlier._fields, list(self._outliers)).records(),
            "validation": self._validation and self._validation.data(),
            "notices": list(self._notices),
        }
        return marked(self.scenario, data)

    @property
    def fitted(self) -> pd.DataFrame:
        """Each figure as it was and as fitted, with its interval and its number of observations."""
        return Table(Fitted._fields, list(self._fitted)).frame()

    @property
    def _answer(self) -> list[str]:
        return calibration.calibration_answer(
            self.scenario, self._fitted, self._left_alone, self._outliers, self._validation
        )

    def save(self, file: str | Path, *, force: bool = False) -> list[Path]:
        """Write the fitted scenario, and a report beside it. Gives the files written.

        Parameters
        ----------
        file
            The name of the fitted scenario, which ends in `.yaml`, or in `.xlsx` if it came from a workbook.
        force
            Overwrite files that Lotloop did not write, or that were changed since.
        """
        path = destination(file)
        found = self._fitted, self._left_alone, self._outliers, self._validation
        files = rewritten(self.scenario, path, {own.key for own in self._fitted})
        files[report_name(path)] = calibration.calibration_report(self.scenario, *found, self._notices)
        write_folder(path.parent, files, force)
        return [path.parent / name for name in files]

    def _repr_html_(self) -> str:
        return brief(
            self.scenario,
            "Fitted to the plant's records.",
            self._answer,
            calibration.fitted_table(self.scenario, self._fitted),
        )

    def __repr__(self) -> str:
        return f"<calibration of {self.scenario.name}: {len(self._fitted)} figures>"
