"""`compare`, `tune` and `advise`."""

from __future__ import annotations

import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

import lotloop
from lotloop.cli import screen
from lotloop.cli.options import (
    Excel,
    File,
    FillRate,
    Force,
    FromToday,
    Json,
    PluginFile,
    Replications,
    Resample,
    ResampleByDefault,
    Scheduler,
    Seed,
    Set,
    WarmUp,
    Workers,
    scenario_from,
)
from lotloop.cli.planning import clear_the_way, point_to_report
from lotloop.errors import InputError

if TYPE_CHECKING:
    from lotloop.files.scenario import Scenario

FIRST_SECONDS = 20  # of a study, before which starting up would mislead an estimate


def compare(
    file: File,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=A,B,...", help="The values to try for a dotted key. Repeat it for a grid."),
    ] = None,
    policy: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME:KEY=VALUE,...", help="A policy and its settings. Repeat it for each."),
    ] = None,
    settings: Set = None,
    seed: Seed = None,
    plugin: PluginFile = None,
    replications: Replications = 10,
    warm_up: Annotated[int, typer.Option(min=0, help="Periods at the start of each run that are not measured.")] = 0,
    resample: ResampleByDefault = None,
    from_today: FromToday = False,
    hindsight: Annotated[
        bool, typer.Option("--hindsight", help="Add the cost of planning with the true demand known.")
    ] = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the report here, and resume from what is there.")
    ] = None,
    excel: Excel = False,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Compare policies on the same random demand.

    Example: lotloop compare weekly-lines --vary rolling.frozen=0,1,2,4 --out study
    """
    from lotloop.reports import study_sentences
    from lotloop.results.comparison import FILES

    scenario = scenario_from(file, settings, seed, plugin)
    if not vary and not policy:
        raise InputError("Say what to compare: --vary rolling.frozen=0,1,2 or --policy 'steady: rolling.frozen=3'.")
    varied, resume = _varied(vary or [], scenario), out and out / "replications"
    clear_the_way(scenario, out, FILES, excel, force)
    with _watched(resume) as advance:
        result = lotloop.compare(
            scenario,
            varied,
            replications=replications,
            policies=_named(policy or [], scenario),
            warm_up=warm_up,
            resample=resample,
            from_today=from_today,
            hindsight=hindsight,
            workers=workers,
            scheduler=scheduler,
            resume=resume,
            progress=advance,
        )
    if out:
        result.save(out, excel=excel, force=force)
    if as_json:
        screen.print_json(result.summary)
        return
    screen.heading(scenario.name, study_sentences.comparison_evidence(scenario, result.summary))
    screen.say(*study_sentences.comparison_answer(result.scenario, result.summary))
    screen.table(*study_sentences.policy_table(result.summary))
    screen.say("", *study_sentences.differences(result.summary))
    point_to_report(out)


def tune(
    file: File,
    what: Annotated[
        Literal["safety_stock", "target_stock", "levels"],
        typer.Option(help="The stocks to search for. The levels are those of reorder_point or wheel."),
    ],
    settings: Set = None,
    seed: Seed = None,
    plugin: PluginFile = None,
    fill_rate: FillRate = None,
    replications: Replications = 10,
    warm_up: WarmUp = None,
    resample: Resample = False,
    from_today: FromToday = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the tuned scenario here, and a report beside it.")
    ] = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Search for better safety stocks, target stocks, or levels of a rule.

    Example: lotloop tune weekly-lines --what safety_stock --fill-rate 0.98 --out tuned.yaml
    """
    from lotloop.reports import study_sentences
    from lotloop.reports.sentences import shown
    from lotloop.reports.study_tables import level_rows

    scenario = scenario_from(file, settings, seed, plugin)
    if out:
        clear_for_scenario(scenario, out, force, "tuned")
    resume = out and out.with_name(f"{out.stem}-replications")
    with _watched(resume) as advance:
        result = lotloop.tune(
            scenario,
            what,
            fill_rate=fill_rate,
            warm_up=warm_up,
            resample=resample,
            from_today=from_today,
            replications=replications,
            workers=workers,
            scheduler=scheduler,
            resume=resume,
            progress=advance,
        )
    written = result.save(out, force=force) if out else []
    if as_json:
        screen.print_json(result.summary)
        return
    screen.heading(scenario.name, study_sentences.unseen_evidence(scenario, result.summary))
    screen.say(*study_sentences.tuning_answer(result.summary))
    screen.table(("item", "before", "after"), [tuple(map(shown, row)) for row in level_rows(result.summary).rows])
    screen.say("", *(f"Wrote {path}." for path in written))


def advise(
    file: File,
    settings: Set = None,
    seed: Seed = None,
    plugin: PluginFile = None,
    fill_rate: FillRate = None,
    nervousness: Annotated[
        float | None, typer.Option(metavar="SHARE", help="Change no more than this share of each plan.")
    ] = None,
    budget: Annotated[
        int, typer.Option(metavar="RUNS", help="The most runs, those that judge the result included.")
    ] = 200,
    warm_up: WarmUp = None,
    resample: ResampleByDefault = None,
    from_today: FromToday = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Write the advised scenario and a report here, and resume from what is there."
        ),
    ] = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Find what to change in the policy, and what that saves.

    Example: lotloop advise weekly-lines --fill-rate 0.98 --nervousness 0.1 --out advice
    """
    from lotloop.reports import advice_sentences
    from lotloop.reports.sentences import shown
    from lotloop.results.advice import files_for

    scenario = scenario_from(file, settings, seed, plugin)
    clear_the_way(scenario, out, files_for(scenario), False, force)
    with _watched(resume := out and out / "replications") as advance:
        result = lotloop.advise(
            scenario,
            fill_rate=fill_rate,
            nervousness=nervousness,
            budget=budget,
            warm_up=warm_up,
            resample=resample,
            from_today=from_today,
            workers=workers,
            scheduler=scheduler,
            resume=resume,
            progress=advance,
        )
    written = result.save(out, force=force) if out else []
    if as_json:
        screen.print_json(result.summary)
        return
    screen.heading(scenario.name, advice_sentences.advice_evidence(scenario, result.summary))
    screen.say(*advice_sentences.advice_answer(scenario, result.summary))
    if any(key.startswith("items.") for key in result.summary["changes"]):
        columns, rows = advice_sentences.changes_in_words(scenario, result.summary).without("key")
        screen.table(columns, [tuple(map(shown, row)) for row in rows], 2, more="--out or --json")
    screen.table(*advice_sentences.verdict_table(result.summary))
    screen.say(*(f"\nThe advised scenario is {path}." for path in written[:1]))
    point_to_report(out)


def clear_for_scenario(scenario: Scenario, out: Path, force: bool, what: str) -> None:
    """Before the work, for a command that writes a changed scenario and a report beside it."""
    from lotloop.files.sheets.grid import is_workbook
    from lotloop.files.writing.output import refuse_to_overwrite
    from lotloop.results.tuning import report_name

    endings = [".yaml", ".yml", *[".xlsx"] * is_workbook(Path(scenario.document.source))]
    if out.suffix.lower() not in endings:
        raise InputError(f"--out {out} must end in {' or '.join(endings[::2])}: it names the {what} scenario.")
    refuse_to_overwrite(out.parent, [out.name, report_name(out)], force)


def _with_estimate(advance: Callable[[int, int], None]) -> Callable[[int, int], None]:
    """Says once how long a long study will take, as soon as its first runs tell."""
    began, is_said = time.monotonic(), False

    def watched(done: int, total: int) -> None:
        nonlocal is_said
        spent = time.monotonic() - began
        if not is_said and done >= 2 and spent > FIRST_SECONDS and (minutes := round(spent * (total / done - 1) / 60)):
            wait = "a minute" if minutes == 1 else f"{minutes:,} minutes"
            screen.say(f"{total:,} runs will take about {wait} more. Ctrl-C stops it.", stderr=True)
            is_said = True
        advance(done, total)

    return watched


def _named(texts: list[str], scenario: Scenario) -> dict[str, dict[str, Any]]:
    from lotloop.files.document.settings import parse_settings

    named = {}
    for name, _, rest in (text.partition(":") for text in texts):
        if not name.strip() or "=" in name or name.strip() in named:
            raise InputError(
                f"--policy {name}: give each a name of its own, as in --policy 'steady: rolling.frozen=3'."
            )
        parts = re.split(r",(?=[^,\]}]*=)", rest) if rest.strip() else []  # at a comma that a key follows
        named[name.strip()] = dict(parse_settings(parts, scenario.document))
    return named


def _varied(texts: list[str], scenario: Scenario) -> dict[str, list[Any]]:
    from lotloop.files.document.settings import split
    from lotloop.files.document.values import parse

    varied = {}
    for key, values in (split(text, "--vary", scenario.document) for text in texts):
        if key in varied:
            raise InputError(f"--vary {key} is given twice. List all of its values in one.")
        varied[key] = parse(f"[{values}]", f"--vary {key}")[0]
    return varied


@contextmanager
def _watched(resume: Path | None) -> Iterator[Callable[[int, int], None]]:
    """A progress bar, and after Ctrl-C a word on how to go on."""
    try:
        with screen.progress("Runs") as advance:
            yield _with_estimate(advance)
    except KeyboardInterrupt:
        kept = "The same command goes on from here." if resume else "With --out, a study can be resumed."
        screen.say(f"Interrupted. {kept}", stderr=True)
        raise typer.Exit(1) from None
