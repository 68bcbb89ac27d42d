"""What `calibrate` finds, and its report."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

from lotloop.errors import listed
from lotloop.files.scenario import Scenario
from lotloop.reports import sentences
from lotloop.reports.actual import notes_on_records
from lotloop.reports.keys import in_words
from lotloop.reports.page import Section, page
from lotloop.reports.tables import Table

CLOSE = {"output": 0.1, "hours": 0.1, "fill_rate": 0.05}  # shares of the real figure; for the last, points
ENOUGH_ROWS = 5  # to try a fit on, however long the trial
MOST_UNSEEN = 0.1  # the share of the records that may be left out, or lack hours, under a verdict in favour
WORDS = {"output": "output", "hours": "hours of work", "fill_rate": "fill rate"}


class Fitted(NamedTuple):
    key: str
    was: float | None
    value: float
    low: float
    high: float
    observations: int


class LeftAlone(NamedTuple):
    key: str
    observations: int
    why: str


class Outlier(NamedTuple):
    key: str
    where: str
    value: float | None
    usual: float


class Side(NamedTuple):
    """One measure of the real plant, beside that of the simulated one."""

    measure: str
    machine: str | None  # or the whole plant
    real: float
    simulated: float
    low: float
    high: float

    @property
    def difference(self) -> float:
        """As a share of the real figure. For the fill rate, in points."""
        return (self.simulated - self.real) / (1.0 if self.measure == "fill_rate" else self.real or 1.0)


class Validation(NamedTuple):
    first_day: date
    last_day: date
    replications: int
    sides: list[Side]
    guessed: float  # the share of the real output whose rates the fit had to leave alone
    untimed: float  # the share of the real output for which the log has no hours
    left_out: float  # the share of the records' rows that had no part in the fit
    rows: int  # of the log, on which the fit was tried
    periods: int  # that those lie in

    @property
    def misses(self) -> list[Side]:
        """The plant's. Where its machines are wrong in opposite ways, those that are too far off."""
        found = []
        for whole in (side for side in self.sides if not side.machine):
            most = CLOSE[whole.measure]
            parts = [side for side in self.sides if side.machine and side.measure == whole.measure]
            if abs(whole.difference) > most:
                found.append(whole)
            elif sum(abs(side.simulated - side.real) for side in parts) > most * whole.real:
                found += (side for side in parts if abs(side.difference) > most)
        return found

    @property
    def is_valid(self) -> bool | None:
        """Return None where nothing speaks against the fit, but too much of the records could not try it."""
        if self.misses:
            return False
        return None if self._blind_spots else True

    @property
    def _blind_spots(self) -> list[str]:
        said = []
        if self.rows < min(ENOUGH_ROWS, max(2, self.periods)):  # a short trial needs a row for each period
            said.append(f"That rests on only {sentences.count(self.rows, 'row')} of the log. Give an earlier --split.")
        if self.left_out > MOST_UNSEEN:
            mend = "Correct the unknown names and the outliers, or take out the rows that are not this plant's."
            said.append(f"{self.left_out:.0%} of the rows were left out. {mend}")
        if self.untimed > MOST_UNSEEN or not any(side.measure == "hours" for side in self.sides):
            lacking = f"{self.untimed or 1:.0%} of that output has no hours, so a rate that is too high would not show."
            said.append(f"{lacking} Add hours to the log, or give its row_hours.")
        return said

    @property
    def verdict(self) -> str:
        told = listed(f"{WORDS[side.measure]} {_apart(side)}" for side in self.sides if not side.machine)
        trial = f"Fitted on the records before {self.first_day}, and given the real orders up to {self.last_day}"
        found = f"{trial}, it has {told}."
        if machines := [f"{s.machine} has {WORDS[s.measure]} {_apart(s)}" for s in self.misses if s.machine]:
            found += f" But {listed(machines, 4)}."
        if self.guessed >= 0.01:
            found += f" {self.guessed:.0%} of that output ran at rates that were not fitted."
        found = " ".join([found, *self._blind_spots])
        if self.is_valid:
            return f"The simulated plant behaves like the real one. {found}"
        if self.is_valid is None:
            return f"The records cannot tell whether the simulated plant behaves like the real one. {found}"
        mend = "Look at the machines that differ most, and at what was left alone, before you trust a study."
        return f"The simulated plant does not yet behave like the real one. {found} {mend}"

    def data(self) -> dict[str, Any]:
        rows = Table((*Side._fields, "difference"), [(*side, side.difference) for side in self.sides]).records()
        days = {"from": self.first_day.isoformat(), "to": self.last_day.isoformat()}
        return days | {
            "replications": self.replications,
            "valid": self.is_valid,
            "verdict": self.verdict,
            "left_out": self.left_out,
            "measures": rows,
        }

    def table(self) -> Table:
        def shown(side: Side, value: float) -> str:
            return f"{value:.1%}" if side.measure == "fill_rate" else sentences.number(value)

        rows = [
            (s.machine or "The plant", WORDS[s.measure], shown(s, s.real), shown(s, s.simulated), _apart(s))
            for s in self.sides
        ]
        return Table(("of", "measure", "real", "simulated", "difference"), rows)


def _apart(side: Side) -> str:
    if abs(side.difference) < 5e-4:
        return "the same"
    size = f"{100 * abs(side.difference):.1f}{' points' if side.measure == 'fill_rate' else '%'}"
    return f"{size} {'higher' if side.difference > 0 else 'lower'}"


def calibration_answer(
    scenario: Scenario,
    fitted: Sequence[Fitted],
    left: Sequence[LeftAlone],
    odd: Sequence[Outlier],
    trial: Validation | None,
) -> list[str]:
    wrong = sum(own.was is None or not own.low <= own.was <= own.high for own in fitted)
    settled = sentences.count(len(fitted), "figure")
    said = [f"The records settle {settled}, of which the scenario had {wrong} outside the 95% interval."]
    for why in dict.fromkeys(own.why for own in left):
        named = listed((in_words(scenario, own.key).name for own in left if own.why == why), 2)
        said.append(f"Left alone, since {why}: {named}.")
    if odd:
        named = listed((own.where for own in odd), 2)
        said.append(f"Left out as {'an outlier' if len(odd) == 1 else 'outliers'}: {named}.")
    return [trial.verdict if trial else "The log is too short to try the fit on a part that it has not seen.", *said]


def _in_words(scenario: Scenario, table: Table) -> Table:
    """Return a table whose first column has keys, with each one's words and unit first, and the key itself last."""
    rows = [(*in_words(scenario, key), *cells, key) for key, *cells in table.rows]
    return Table(("figure", "unit", *table.columns[1:], "key"), rows)


def fitted_table(scenario: Scenario, fitted: Sequence[Fitted]) -> Table:
    number = sentences.number
    rows = [
        (
            f.key,
            "" if f.was is None else number(f.was),
            number(f.value),
            f"{number(f.low)} to {number(f.high)}",
            f"{f.observations:,}",
        )
        for f in fitted
    ]
    return _in_words(scenario, Table(("key", "was", "fitted", "95% interval", "observations"), rows))


def calibration_report(
    scenario: Scenario,
    fitted: Sequence[Fitted],
    left: Sequence[LeftAlone],
    odd: Sequence[Outlier],
    trial: Validation | None,
    notices: Sequence[str],
) -> str:
    sections = [
        Section(
            "The real plant and the simulated one",
            "On the part of the records that the fit had not seen.",
            table=trial.table() if trial else None,
        ),
        Section("What was fitted", "From all of the records.", table=fitted_table(scenario, fitted)),
        Section("What was left alone", table=_in_words(scenario, Table(LeftAlone._fields, list(left)))),
        Section(
            "Outliers",
            "They are left out of the fit, but not out of the books.",
            table=_in_words(scenario, Table(Outlier._fields, list(odd))),
        ),
        notes_on_records(notices),
    ]
    answer = calibration_answer(scenario, fitted, left, odd, trial)
    return page(scenario, "The scenario's figures, fitted to the plant's records.", answer, {}, sections)
