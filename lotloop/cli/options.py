"""The arguments that commands share, and the scenario that they name."""

from __future__ import annotations

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lotloop.cli import screen
from lotloop.files import bundled
from lotloop_simulator import limits

if TYPE_CHECKING:
    from lotloop.files.scenario import Scenario


def _scenarios(incomplete: str) -> list[str]:
    from glob import escape, glob

    files = [
        path
        for path in glob(f"{escape(incomplete)}*")
        if path.endswith((".yaml", ".yml", ".xlsx")) or "." not in path[2:]
    ]
    return [*files, *(name for name in bundled.scenarios() if name.startswith(incomplete))]


def positive(value: float | None) -> float | None:
    if value is not None and not 0 < value < math.inf:
        raise typer.BadParameter("it must be more than 0.")
    return value


File = Annotated[
    str,
    typer.Argument(
        metavar="FILE",
        help="A scenario's YAML file or workbook, or the name of a bundled one.",
        autocompletion=_scenarios,
    ),
]
Set = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Override a dotted key. * matches every name.")
]
Seed = Annotated[int | None, typer.Option(min=0, help="Override the random seed.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
Excel = Annotated[bool, typer.Option("--excel", help="With --out: also write the results as one workbook.")]
Force = Annotated[bool, typer.Option("--force", help="Overwrite files that are in the way.")]
Replications = Annotated[
    int, typer.Option(min=1, max=limits.REPLICATIONS, help="Runs of each policy, each on its own demand.")
]
Workers = Annotated[int | None, typer.Option(min=1, max=1024, help="Processes to use.", show_default="every core")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")]
Resample = Annotated[bool, typer.Option("--resample", help="Replay a new draw of the history in each replication.")]
ResampleByDefault = Annotated[
    bool | None, typer.Option(help="Replay a new draw of the history in each replication.", show_default="on a history")
]
FromToday = Annotated[bool, typer.Option("--from-today", help="Start with the stock, orders and machines of `today`.")]
WarmUp = Annotated[
    int | None,
    typer.Option(min=0, help="Periods at the start of each run that are not measured.", show_default="found"),
]
FillRate = Annotated[float | None, typer.Option(metavar="SHARE", help="Serve at least this share of demand on time.")]
PluginFile = Annotated[
    Path | None, typer.Option("--plugin", metavar="FILE.py", help="Use the policy or the forecaster in this file.")
]


def scenario_from(file: str, settings: list[str] | None, seed: int | None, plugin: Path | None = None) -> Scenario:
    from lotloop.files.load import load
    from lotloop.files.plugins import read_plugin

    scenario = load(file, settings or (), seed, read_plugin(plugin) if plugin else None)
    screen.notices(scenario.notices)
    return scenario
