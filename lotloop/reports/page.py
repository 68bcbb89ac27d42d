"""A page that works offline: figures as data, drawn by the Plotly that is inlined in it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from lotloop.reports import sentences
from lotloop.reports.tables import Table

Figure = dict[str, Any]
WEB = Path(__file__).with_name("web")
MOST_ROWS = 200


class Section(NamedTuple):
    title: str
    text: str = ""
    figures: Mapping[str, Figure] | None = None  # several are offered in a menu
    table: Table | None = None


@cache
def plotly_script() -> str:
    from plotly.offline import get_plotlyjs

    return get_plotlyjs()


@cache
def templates() -> Environment:
    environment = Environment(loader=FileSystemLoader(WEB), autoescape=True, undefined=StrictUndefined)
    environment.filters["shown"] = sentences.shown
    environment.globals["most_rows"] = MOST_ROWS
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment


def page(title: str, about: str, answer: Sequence[str], tiles: Mapping[str, str], sections: Sequence[Section]) -> str:
    content = {"title": title, "about": about, "answer": answer, "tiles": tiles, "sections": sections}
    return templates().get_template("report.html").render(content, plotly=plotly_script())
