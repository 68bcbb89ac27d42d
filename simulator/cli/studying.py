"""`compare` and `tune`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from simulator.cli import screen
from simulator.cli.options import Excel, File, Force, Json, Replications, Scheduler, Seed, Set, Workers, scenario_from
from simulator.cli.planning import clear_the_way, point_to_report
from simulator.errors import InputError

if TYPE_CHECKING:
    from simulator.experiments.trials import Study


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
    from simulator.experiments import compare as comparing
    from simulator.experiments import words

    scenario = scenario_from(file, settings, seed)
    policies = comparing.policies(scenario, _varied(vary), warm_up, hindsight)
    clear_the_way(scenario, out, comparing.FILES, excel, force)
    with _study(workers, scheduler, out and out / "replications") as study:
        result = comparing.compare(scenario, policies, study, replications, warm_up, hindsight)
    if out:
        result.save(out, excel=excel, force=force)
    if as_json:
        screen.print_json(result.summary)
        return
    screen.heading(scenario.name, words.comparison_evidence(scenario, result.summary))
    screen.say(*words.comparison_answer(result.summary))
    screen.table(*words.policy_table(result.summary))
    screen.say("", *words.differences(result.summary))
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
    from simulator.experiments import tune as tuning
    from simulator.experiments import words
    from simulator.results.outputs import refuse_to_overwrite
    from simulator.results.words import shown

    scenario = scenario_from(file, settings, seed)
    tuning.refuse_untunable(scenario, what, fill_rate)
    if out:
        if out.suffix.lower() not in (".yaml", ".yml"):
            raise InputError(f"--out {out} must end in .yaml: it names the tuned scenario.")
        refuse_to_overwrite(out.parent, [out.name, tuning.report_name(out)], force)
    with _study(workers, scheduler, out and out.with_name(f"{out.stem}-replications")) as study:
        result = tuning.tune(scenario, what, study, replications, fill_rate)
    written = result.save(out, force=force) if out else []
    if as_json:
        screen.print_json(result.summary)
        return
    screen.heading(scenario.name, words.tuning_evidence(scenario, result.summary))
    screen.say(*words.tuning_answer(result.summary))
    screen.table(
        ("item", "before", "after"), [tuple(map(shown, row)) for row in tuning.levels_table(result.summary).rows]
    )
    screen.say("", *(f"Wrote {path}." for path in written))


def _varied(texts: list[str]) -> dict[str, list[Any]]:
    from simulator.scenario.document import parse
    from simulator.scenario.settings import split

    varied = {}
    for key, values in (split(text, "--vary") for text in texts):
        if key in varied:
            raise InputError(f"--vary {key} is given twice. List all of its values in one.")
        varied[key] = parse(f"[{values}]", f"--vary {key}")[0]
    return varied


@contextmanager
def _study(workers: int | None, scheduler: str | None, folder: Path | None) -> Iterator[Study]:
    from simulator.experiments.trials import Study
    from simulator.experiments.workers import Workers as Pool

    try:
        with Pool(workers, scheduler) as pool, screen.progress("Runs") as advance:
            yield Study(pool, folder, advance)
    except KeyboardInterrupt:
        kept = "The same command goes on from here." if folder else "With --out, a study can be resumed."
        screen.say(f"Interrupted. {kept}", stderr=True)
        raise typer.Exit(1) from None
