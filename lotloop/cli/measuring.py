"""`measure` and `calibrate`."""

from __future__ import annotations

from itertools import filterfalse
from pathlib import Path
from typing import Annotated

import typer

import lotloop
from lotloop.cli import screen
from lotloop.cli.options import File, Force, Json, Seed, Set, scenario_from
from lotloop.cli.planning import clear_the_way, point_to_report, show_cost
from lotloop.cli.studying import clear_for_scenario


def measure(
    file: File,
    settings: Set = None,
    seed: Seed = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the tables, report.html and metrics.prom here.")
    ] = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Keep the real plant's books, from its records.

    Example: lotloop measure my-plant --out my-plant/actual
    """
    from lotloop.results.measurement import ABOUT, FILES

    scenario = scenario_from(file, settings, seed)
    clear_the_way(scenario, out, FILES, False, force)
    result = lotloop.measure(scenario)
    if out:
        result.save(out, force=force)
    if as_json:
        screen.print_json(result.summary)
        return
    screen.heading(scenario.name, ABOUT)
    screen.say(*result._answer)
    show_cost(result._actual.record.totals.cost)
    point_to_report(out)


def calibrate(
    file: File,
    settings: Set = None,
    seed: Seed = None,
    split: Annotated[
        str | None,
        typer.Option(metavar="DATE", help="Try the fit on the records from this day.", show_default="the last third"),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the fitted scenario here, and a report beside it.")
    ] = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Fit rates, setups, scrap, breakdowns and suppliers to the records.

    Example: lotloop calibrate my-plant --out my-plant/fitted.yaml
    """
    from lotloop.files.document.values import is_about_guesses
    from lotloop.files.load import load
    from lotloop.reports.calibration import fitted_table

    scenario = load(file, settings or (), seed)
    screen.notices(filterfalse(is_about_guesses, scenario.notices))
    if out:
        clear_for_scenario(scenario, out, force, "fitted")
    with screen.waiting("Fitting"):
        result = lotloop.calibrate(scenario, split=split)
    screen.notices(filter(is_about_guesses, result.scenario.notices))
    written = result.save(out, force=force) if out else []
    if as_json:
        screen.print_json(result.summary)
        return
    screen.heading(scenario.name, "The scenario's figures, fitted to the plant's records.")
    screen.say(*result._answer)
    if result._validation:
        screen.table(*result._validation.table(), 2)
    screen.table(*fitted_table(scenario, result._fitted).without("key"), 2, more="--out or --json")
    screen.say(
        "",
        *([f"Wrote {path}." for path in written] or ["Nothing is changed yet. --out FILE writes the fitted scenario."]),
    )
