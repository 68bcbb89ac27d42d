"""`measure` and `calibrate`."""

from __future__ import annotations

import logging
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from itertools import filterfalse
from typing import Any

from lotloop.api import arguments
from lotloop.api.arguments import Settings, as_input_errors
from lotloop.api.loading import load
from lotloop.errors import InputError
from lotloop.files import load as loading
from lotloop.files.document.values import is_about_guesses
from lotloop.files.load import Source
from lotloop.files.records.reading import Records, has_records, read_records
from lotloop.files.scenario import Scenario
from lotloop.files.writing.marks import unsettled_marks
from lotloop.records.books import Books
from lotloop.records.coverage import covered_periods, kind_of_log, nothing_covered
from lotloop.records.fitting import Fitting
from lotloop.records.validation import validation
from lotloop.refusals import refuse_long_run
from lotloop.reports.actual import Actual
from lotloop.reports.rival import side_by_side
from lotloop.reports.study_sentences import policy_name
from lotloop.results.calibration import Calibration
from lotloop.results.measurement import Measurement
from lotloop_simulator.rolling.loop import cycles


def measure(scenario: Source, settings: Settings = None, *, seed: int | None = None) -> Measurement:
    """Keep the real plant's books from its `records`, over the periods of a run that its log covers.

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
    return Measurement(loaded, _actual(loaded, _records(loaded)))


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
    loaded = loading.load(scenario, arguments.settings("settings", settings).items(), seed)
    is_read_here = not isinstance(scenario, Scenario)
    if is_read_here:
        _tell(filterfalse(is_about_guesses, loaded.notices))
    day = None if split is None else arguments.date_or_period("--split", split)
    records = _records(loaded)
    if isinstance(day, int) and loaded.dates:
        day = loaded.dates.first_day(day)
    assert not isinstance(day, int)
    fitting = Fitting(loaded, records)
    doubts = fitting.log.doubts(covered_periods(loaded, records)) if fitting.log else ()
    notices = (*records.notices, *doubts, *fitting.notices)
    _tell(notices)
    trial = validation(loaded, records, day, fitting.share_left_out)
    fitted = loaded.with_settings(fitting.settings.items())
    fitted.document.keep_guesses(unsettled_marks(loaded.document, {figure.key for figure in fitting.fitted}))
    if is_read_here:
        _tell(filter(is_about_guesses, fitted.notices))
    return Calibration(fitted, fitting.fitted, fitting.left_alone, fitting.outliers, trial, notices)


def rival(scenario: Scenario) -> Actual | None:
    """Return the real plant, if the scenario has a log that covers any of its periods."""
    if not getattr(scenario.spec.records, kind_of_log(scenario)):
        return None
    records = _records(scenario)
    if not covered_periods(scenario, records):
        _tell([nothing_covered(scenario)])
        return None
    return _actual(scenario, records)


def beside_comparison(actual: Actual | None, summary: dict[str, Any], scenarios: Sequence[Scenario]) -> dict[str, Any]:
    """Return what a comparison's summary says of the real plant, beside its baseline and its cheapest policy."""
    if not actual:
        return {}
    policies = summary["policies"]
    cheapest = min(range(len(policies)), key=lambda place: policies[place]["net_cost"]["mean"])
    named = {policy_name(policies[place]): scenarios[place] for place in (summary["baseline"], cheapest)}
    return _beside(actual, range(summary["warm_up"] + 1, summary["periods"] + 1), summary["resampled"], named)


def beside_advice(actual: Actual | None, summary: dict[str, Any], given: Scenario, advised: Scenario) -> dict[str, Any]:
    """Return what the summary of advice says of the real plant, beside the given policy and the advised one."""
    if not actual:
        return {}
    named = {"your policy": given}
    if summary["changes"]:
        named["the advised policy"] = advised
    judged = range(summary["judged_on"]["first_period"], summary["judged_on"]["last_period"] + 1)
    return _beside(actual, judged, summary["resampled"], named)


def _beside(actual: Actual, measured: range, is_resampled: bool, policies: Mapping[str, Scenario]) -> dict[str, Any]:
    """Run the policies once more if the study's figures are of other periods, or other demand, than the log."""
    shared = actual.covered_part(measured)
    runs = {}
    if is_resampled or shared != measured:
        runs = {name: cycles(policy) for name, policy in policies.items() if policy.periods >= shared.stop - 1}
    if not shared:
        _tell(["The log covers none of the periods that the study measures, so the real plant is not set beside it."])
    with as_input_errors():
        return {"actual": actual.summary(), "actual_as_measured": side_by_side(actual, measured, runs)}


def _actual(scenario: Scenario, records: Records) -> Actual:
    actual = Books(scenario, records).actual()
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
