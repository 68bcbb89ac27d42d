"""`measure` and `calibrate`."""

from __future__ import annotations

import logging
from collections.abc import Iterable
from datetime import date
from typing import Any

from lotloop.api import arguments
from lotloop.api.arguments import Settings
from lotloop.api.loading import load
from lotloop.errors import InputError
from lotloop.files.load import Source
from lotloop.files.records.reading import Records, has_records, read_records
from lotloop.files.scenario import Scenario
from lotloop.records.books import Books
from lotloop.records.fitting import Fitting
from lotloop.records.validation import validation
from lotloop.refusals import refuse_long_run
from lotloop.reports.actual import Actual
from lotloop.results.calibration import Calibration
from lotloop.results.measurement import Measurement


def measure(scenario: Source, settings: Settings = None, *, seed: int | None = None) -> Measurement:
    """Keep the real plant's books from its `records`, over the periods that a run would cover.

    Parameters
    ----------
    scenario, settings, seed
        As in `load`.

    Examples
    --------
    >>> log = [{"date": "2027-01-04", "machine": "kettle", "item": "pesto", "quantity": 2000}]
    >>> measure("make-and-pack", {"periods": 1, "records.production": log}).summary["cost"]["setup"]
    600.0
    """
    loaded = load(scenario, settings, seed=seed)
    return Measurement(loaded, _actual(loaded))


def calibrate(
    scenario: Source, settings: Settings = None, *, seed: int | None = None, split: date | str | None = None
) -> Calibration:
    """Fit the scenario's rates, setups, scrap, breakdowns and suppliers to its `records`, and try the fit.

    Parameters
    ----------
    scenario, settings, seed
        As in `load`.
    split
        The day from which the fit is tried on records that it has not seen. By default, the last third is.

    Examples
    --------
    >>> row = {"date": "2027-01-04", "machine": "kettle", "item": "pesto", "quantity": 900, "hours": 3}
    >>> calibrate("make-and-pack", {"records.production": [row] * 3}).summary["fitted"][0]["value"]
    300.0
    """
    loaded = load(scenario, settings, seed=seed)
    day = None if split is None else arguments.date_or_period("--split", split)
    records = _records(loaded)
    if isinstance(day, int) and loaded.dates:
        day = loaded.dates.first_day(day)
    assert not isinstance(day, int)
    fitting = Fitting(loaded, records)
    notices = (*records.notices, *(fitting.log.doubts() if fitting.log else ()), *fitting.notices)
    _tell(notices)
    trial = validation(loaded, records, day)
    fitted = loaded.with_settings(fitting.settings.items())
    return Calibration(fitted, fitting.fitted, fitting.left_alone, fitting.outliers, trial, notices)


def rival(scenario: Scenario) -> Actual | None:
    """The real plant, if the scenario has the records for its books."""
    given = scenario.spec.records
    return _actual(scenario) if (given.production if scenario.machines else given.deliveries) else None


def beside(actual: Actual | None, warm_up: int) -> dict[str, Any]:
    """For a study's summary. The second has the periods that the study measures."""
    return {"actual": actual.summary(), "actual_as_measured": actual.after(warm_up)} if actual else {}


def _actual(scenario: Scenario) -> Actual:
    actual = Books(scenario, _records(scenario)).actual()
    _tell(actual.notices)
    return actual


def _records(scenario: Scenario) -> Records:
    if not has_records(scenario):
        raise InputError(
            scenario.document.says(("records",), "is missing. Add it, like `records: {production: log.csv}`.")
        )
    refuse_long_run(scenario)
    return read_records(scenario)


def _tell(notices: Iterable[str]) -> None:
    for notice in notices:
        logging.getLogger("lotloop").warning("%s", notice)
