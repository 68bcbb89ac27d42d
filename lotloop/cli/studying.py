"""`compare` and `tune`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

import lotloop
from lotloop.cli import screen
from lotloop.cli.options import Excel, File, Force, Json, Replications, Scheduler, Seed, Set, Workers, scenario_from
from lotloop.cli.planning import clear_the_way, point_to_report
from lotloop.errors import InputError

if TYPE_CHECKING:
    from lotloop.files.scenario import Scenario


def compare(
    file: File,
    vary: Annotated[
        list[str], typer.Option(metavar="KEY=A,B,...", help="The values to try for a dotted key. Repeat it for a grid.")
    ],
    settings: Set = None,
    seed: Seed = None,
    replications: Replications = 10,
    warm_up: Annotated[int, typer.Option(min=0, help="Periods at the start of each run that are not measured.")] = 0,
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

    scenario = scenario_from(file, settings, seed)
    varied, resume = _varied(vary, scenario), out and out / "replications"
    clear_the_way(scenario, out, FILES, excel, force)
    with _watched(resume) as advance:
        result = lotloop.compare(
            scenario,
            varied,
            replications=replications,
            warm_up=warm_up,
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
    screen.say(*study_sentences.comparison_answer(result.summary))
    screen.table(*study_sentences.policy_table(result.summary))
    screen.say("", *study_sentences.differences(result.summary))
    point_to_report(out)


def tune(
    file: File,
    what: Annotated[Literal["safety_stock", "target_stock"], typer.Option(help="The stocks to search for.")],
    settings: Set = None,
    seed: Seed = None,
    fill_rate: Annotated[
        float | None, typer.Option(metavar="SHARE", help="Serve at least this share of demand on time.")
    ] = None,
    replications: Replications = 10,
    workers: Workers = None,
    scheduler: Scheduler = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the tuned scenario here, and a report beside it.")
    ] = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Search for better safety or target stocks.

    Example: lotloop tune weekly-lines --what safety_stock --fill-rate 0.98 --out tuned.yaml
    """
    from lotloop.files.writing import refuse_to_overwrite
    from lotloop.reports import study_sentences
    from lotloop.reports.sentences import shown
    from lotloop.reports.study_tables import levels_table
    from lotloop.results.tuning import report_name

    scenario = scenario_from(file, settings, seed)
    if out:
        if out.suffix.lower() not in (".yaml", ".yml"):
            raise InputError(f"--out {out} must end in .yaml: it names the tuned scenario.")
        refuse_to_overwrite(out.parent, [out.name, report_name(out)], force)
    resume = out and out.with_name(f"{out.stem}-replications")
    with _watched(resume) as advance:
        result = lotloop.tune(
            scenario,
            what,
            fill_rate=fill_rate,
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
    screen.heading(scenario.name, study_sentences.tuning_evidence(scenario, result.summary))
    screen.say(*study_sentences.tuning_answer(result.summary))
    screen.table(("item", "before", "after"), [tuple(map(shown, row)) for row in levels_table(result.summary).rows])
    screen.say("", *(f"Wrote {path}." for path in written))


def _varied(texts: list[str], scenario: Scenario) -> dict[str, list[Any]]:
    from lotloop.files.document import parse
    from lotloop.files.settings import split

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
            yield advance
    except KeyboardInterrupt:
        kept = "The same command goes on from here." if resume else "With --out, a study can be resumed."
        screen.say(f"Interrupted. {kept}", stderr=True)
        raise typer.Exit(1) from None
