"""The commands, gathered, and the exit status of each kind of failure."""

from __future__ import annotations

import atexit
import gc
import logging
import sys
from typing import Annotated

import typer

from lotloop.cli import measuring, planning, screen, serving, starting, studying
from lotloop.errors import InputError
from lotloop_planner.judge.check import PlanFault
from lotloop_planner.model.errors import Unsupported

BAD_INPUT, FAILED = 2, 1
app = typer.Typer(
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    starting.init,
    starting.check,
    planning.plan,
    planning.promise,
    serving.board,
    planning.run,
    studying.compare,
    studying.tune,
    studying.advise,
    measuring.measure,
    measuring.calibrate,
    serving.serve,
    planning.export,
    starting.scenarios,
    starting.schema,
    serving.dashboards,
):
    app.command()(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"lotloop {version('lotloop')}")
        raise typer.Exit


@app.callback(epilog="Example: lotloop run weekly-lines --out results")
def lotloop(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """See what a production planning policy will cost before you try it on your plant."""


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        screen.say(self.format(record), style="yellow", stderr=True)


def main() -> None:
    gc.set_threshold(50_000)  # loading libraries and building models makes many objects and little garbage
    atexit.register(gc.freeze)  # or leaving takes most of a second
    dispatch(sys.argv[1:])


def dispatch(arguments: list[str]) -> None:
    logging.getLogger("lotloop").handlers = [_Notes()]
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(arguments, prog_name="lotloop")
    except (InputError, Unsupported) as error:
        screen.say(str(error), style="red", stderr=True)
        sys.exit(BAD_INPUT)
    except PlanFault as fault:
        screen.say(f"{fault}. This is a bug in Lotloop. Another planner.engine may avoid it.", style="red", stderr=True)
        sys.exit(FAILED)
    except (OSError, MemoryError) as error:
        screen.say(str(error) or "There is not enough memory for this.", style="red", stderr=True)
        sys.exit(FAILED)
