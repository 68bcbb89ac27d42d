"""A page that works offline: figures as data, drawn by the Plotly that is inlined in it."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from lotloop.files.document.values import TO_FILL_IN
from lotloop.files.scenario import Scenario
from lotloop.reports import sentences
from lotloop.reports.tables import Table
from lotloop.versions import versions

Figure = dict[str, Any]
WEB = Path(__file__).with_name("web")
MOST_ROWS, MOST_LISTED = 200, 5_000
QUANTITIES = ("quantity", "demand", "mean stock", "thrown away", "largest", "was", "now")  # columns
FIGURE = re.compile(r"[-+]?[\d,.]+%?( (±|to) -?[\d,.]+%?)?|baseline")
TERMS = {
    "net cost": "Cost, less the worth of the stock that was added",
    "fill rate": "The share of demand served when due",
    "ready rate": "How often an item ended a period with nothing short",
    "nervousness": "How much of each plan the next one changed",
    "frontier": "Policies that no other beats on every measure",
    "saving": "In net cost, against your policy",
}


class Section(NamedTuple):
    title: str
    text: str = ""
    figures: Mapping[str, Figure] | None = None  # several are offered in a menu
    table: Table | None = None
    is_list: bool = False  # its table is worked from, so it is shown and printed whole
    is_handout: bool = False  # a list that is printed on pages of its own, with the title on each
    prints_all: bool = False  # of its figures, and not only the chosen one
    folded_as: str = ""  # if its table is shown only once these words are clicked


@cache
def plotly_script() -> str:
    from plotly.offline import get_plotlyjs

    return get_plotlyjs()


@cache
def templates() -> Environment:
    environment = Environment(loader=FileSystemLoader(WEB), autoescape=True, undefined=StrictUndefined)
    environment.filters["shown"] = sentences.shown
    environment.filters |= {"cell": _cell, "are_figures": _are_figures}
    environment.globals |= {"most_rows": MOST_ROWS, "most_listed": MOST_LISTED}
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment


def _cell(value: Any, column: str) -> str:
    is_quantity = isinstance(value, float) and column in QUANTITIES
    return sentences.quantity(value) if is_quantity else sentences.shown(value)


def _are_figures(table: Table) -> list[bool]:
    """For each column, whether it is aligned as numbers are."""
    columns = zip(*table.rows[:MOST_ROWS])
    shown = ([text for value in column if (text := sentences.shown(value))] for column in columns)
    return [bool(own) and all(FIGURE.fullmatch(text) for text in own) for own in shown]


def warning(scenario: Scenario) -> str:
    """For the top of every page and result."""
    if not (guesses := scenario.document.guesses):
        return ""
    marked = f"The scenario still has guesses marked {TO_FILL_IN}, in {sentences.count(guesses, 'place')}."
    return f"{marked} These results mean little until the figures are yours."


def content(
    scenario: Scenario, about: str, answer: Sequence[str], tiles: Mapping[str, str], sections: Sequence[Section]
) -> dict[str, Any]:
    """Each tile has the meaning of its term under it."""
    terms = {label: next((text for term, text in TERMS.items() if term in label.casefold()), "") for label in tiles}
    found = {"title": scenario.name, "warning": warning(scenario), "about": about, "answer": answer}
    return found | {"tiles": tiles, "terms": terms, "sections": sections}


def page(
    scenario: Scenario, about: str, answer: Sequence[str], tiles: Mapping[str, str], sections: Sequence[Section]
) -> str:
    script = plotly_script() if any(section.figures for section in sections) else ""
    return (
        templates().get_template("report.html").render(content(scenario, about, answer, tiles, sections), plotly=script)
    )


def brief(scenario: Scenario, about: str, answer: Sequence[str], table: Table) -> str:
    """For a notebook: no script, and no style of its own."""
    return (
        templates()
        .get_template("brief.html")
        .render(content(scenario, about, answer, {}, []), table=table, notices=scenario.notices)
    )


def marked(scenario: Scenario, data: dict[str, Any]) -> dict[str, Any]:
    """A result's JSON, headed by the warning if there is one, and with the versions that made it."""
    data = data | {"versions": dict(versions())}
    return {"warning": warning(scenario)} | data if scenario.document.guesses else data
