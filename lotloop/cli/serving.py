"""`board`, `serve` and `dashboards`."""

from __future__ import annotations

import logging
import math
import signal
import threading
from pathlib import Path
from typing import Annotated

import typer

from lotloop.cli import screen
from lotloop.cli.options import File, Force, FromToday, Json, PluginFile, Seed, Set, positive, scenario_from
from lotloop.cli.planning import PreviousPlan
from lotloop.errors import InputError, printable
from lotloop_simulator import limits


def board(
    file: File,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the edits are kept, and the plan is released to.")],
    previous: PreviousPlan = None,
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 0,
    settings: Set = None,
    seed: Seed = None,
    plugin: PluginFile = None,
    risk: Annotated[
        int, typer.Option(metavar="N", min=0, max=limits.FUTURES, help="Futures in which each plan is tried.")
    ] = 50,
    erp: Annotated[
        str | None, typer.Option(metavar="NAME", help="On release, write the orders as this system imports them.")
    ] = None,
    force: Force = False,
) -> None:
    """Serve the plan from today in the browser, to move its lots and see what that costs.

    Example: lotloop board job-shop --out this-week
    """
    from lotloop.board.desk import Options
    from lotloop.board.serve import serve as start

    scenario = scenario_from(file, settings, seed, plugin)
    start(scenario, Options(out, previous, risk, erp, force), port, _announce, _stop_on_a_signal)


def _announce(line: str) -> None:
    print(printable(line), flush=True)


def _stop_on_a_signal() -> threading.Event:
    stop = threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        # From a thread of its own: the handler may interrupt the very code that holds the event's lock.
        signal.signal(number, lambda *_: threading.Thread(target=stop.set).start())
    return stop


def serve(
    file: File,
    state: Annotated[Path, typer.Option(metavar="DIR", help="Where the daemon keeps its state, and resumes from.")],
    settings: Set = None,
    seed: Seed = None,
    plugin: PluginFile = None,
    host: Annotated[
        str, typer.Option(help="The address to listen on. Beyond loopback, reading needs the token too.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8000,
    speed: Annotated[str, typer.Option(metavar="X", help="Periods a second, or max.")] = "1",
    until: Annotated[
        int | None, typer.Option(metavar="PERIOD", min=0, help="Stop stepping after this period, and keep serving.")
    ] = None,
    keep: Annotated[int, typer.Option(metavar="PERIODS", min=1, max=10**9, help="How much history to store.")] = 1000,
    solve_timeout: Annotated[
        float, typer.Option(metavar="SECONDS", callback=positive, help="After this, a solve counts as hung.")
    ] = 300,
    adopt: Annotated[
        bool, typer.Option("--adopt", help="Go on from the stored state, though the scenario has changed.")
    ] = False,
    paused: Annotated[bool, typer.Option("--paused", help="Wait until it is told to step or resume.")] = False,
    from_today: FromToday = False,
) -> None:
    """Keep the plant running, with a control room and metrics for Prometheus.

    Set LOTLOOP_TOKEN to pause it, to preview events and to apply them.

    Example: lotloop serve weekly-lines --state state --speed 0.5
    """
    stop = _stop_on_a_signal()
    from lotloop.daemon.daemon import Options
    from lotloop.daemon.serve import serve as start

    options = Options(
        _speed(speed), math.inf if until is None else until, keep, solve_timeout, adopt, paused, from_today
    )
    scenario = scenario_from(file, settings, seed, plugin)
    log, lines = logging.getLogger("lotloop"), logging.StreamHandler()
    lines.setFormatter(_OneLine("%(asctime)s %(levelname)s %(message)s"))
    log.handlers = [lines]
    log.setLevel(logging.INFO)
    start(scenario, state, host, port, options, stop)


class _OneLine(logging.Formatter):
    """A name must not be able to forge a line of the log, or to steer a terminal."""

    def format(self, record: logging.LogRecord) -> str:
        return printable(super().format(record))


def _speed(text: str) -> float:
    try:
        speed = math.inf if text == "max" else float(text)
    except ValueError:
        speed = 0.0
    if not speed > 0:
        raise InputError(f"--speed {text} must be a number of periods a second, above 0, or max.")
    return speed


def dashboards(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where the files go.")],
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Write out the Grafana dashboard and Prometheus rules.

    Example: lotloop dashboards monitoring
    """
    from lotloop.files import bundled
    from lotloop.files.writing.output import write_folder

    source = bundled.folder("dashboards")
    files = {
        path.relative_to(source).as_posix(): path.read_bytes() for path in sorted(source.rglob("*")) if path.is_file()
    }
    write_folder(folder, files, force)
    if as_json:
        screen.print_json({"files": [str(folder / name) for name in files]})
    else:
        screen.say(*(f"Wrote {folder / name}" for name in files))
