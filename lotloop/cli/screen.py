"""What the terminal shows. Results go to standard output, and everything else to standard error."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from lotloop.errors import printable

MOST_ROWS = 40


def _console(stderr: bool = False) -> Console:
    is_terminal = (sys.stderr if stderr else sys.stdout).isatty()
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False, width=None if is_terminal else 200)


def _plain(text: str) -> str:
    """Names must not be able to steer the terminal."""
    return printable(text, kept="\n\xa0")


def say(*lines: str, style: str = "", stderr: bool = False) -> None:
    console = _console(stderr)
    for line in lines:
        console.print(Text(_plain(line), style), soft_wrap=stderr or not console.is_terminal)


def notices(lines: Iterable[str], kind: str = "Note") -> None:
    say(*(f"{kind}: {line}" for line in lines), style="yellow", stderr=True)


def heading(title: str, about: str) -> None:
    say(title, style="bold")
    say(about, "", style="dim")


def table(columns: Sequence[str], rows: Sequence[Sequence[str]], text_columns: int = 1, more: str = "--json") -> None:
    shown = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for index, title in enumerate(columns):
        shown.add_column(
            title[:1].upper() + title[1:], justify="left" if index < text_columns else "right", overflow="fold"
        )
    for row in rows[:MOST_ROWS]:
        shown.add_row(*(Text(_plain(cell)) for cell in row))
    say("")
    _console().print(shown)
    if len(rows) > MOST_ROWS:
        say(f"... and {len(rows) - MOST_ROWS:,} more rows. {more} gives them all.", style="dim")


def print_json(data: Any) -> None:
    print(json.dumps(data, indent=2, allow_nan=False))


@contextmanager
def progress(title: str) -> Iterator[Callable[[int, int], None]]:
    """A bar with the time left, on a terminal only."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    columns = (title, BarColumn(), MofNCompleteColumn(), TimeRemainingColumn(), "left")
    with Progress(*columns, console=_console(stderr=True), transient=True, speed_estimate_period=600) as bar:
        task = bar.add_task(title, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


@contextmanager
def waiting(title: str) -> Iterator[Callable[[int, int], None]]:
    """The time so far, on a terminal only. It becomes a bar once there is something to count."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.progress import BarColumn, Progress, TimeElapsedColumn

    columns = (title, BarColumn(), TimeElapsedColumn(), "{task.description}")
    with Progress(*columns, console=_console(stderr=True), transient=True) as bar:
        task = bar.add_task("Ctrl-C stops it", total=None)
        yield lambda done, total: bar.update(
            task, completed=done, total=total, description=f"{done:,} of {total:,} futures"
        )
