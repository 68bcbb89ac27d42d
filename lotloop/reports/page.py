"""A page is data, and the script that draws it. As a file it has all of that inside, and works offline.

The script is built from `web/src`, where `data.ts` has the types of what is written here.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from lotloop.files.document.values import TO_FILL_IN
from lotloop.files.scenario import Scenario
from lotloop.reports import sentences
from lotloop.reports.tables import Table
from lotloop.versions import versions

Data = dict[str, Any]
Figure = dict[str, Any]  # for Plotly
WEB = Path(__file__).with_name("web")
MOST_ROWS, BRIEF_ROWS = 5_000, 20
QUANTITIES = ("quantity", "demand", "mean stock", "thrown away", "largest", "was", "now")  # columns
FIGURE = re.compile(r"[-+]?[\d,.]+%?( (±|to) -?[\d,.]+%?)?|baseline")
TERMS = {
    "net cost": "Cost, less the worth of the stock that was added",
    "total cost": "All that was spent, and the price of shortages",
    "fill rate": "The share of demand served when due",
    "ready rate": "How often an item with demand ended a period with nothing short",
    "nervousness": "How much of each plan the next one changed",
    "frontier": "Policies that no other beats on every measure",
    "saving": "In net cost, against your policy",
}


class Section(NamedTuple):
    """A section has a title and some words, and then any of a schedule, figures and a table."""

    title: str
    text: str = ""
    figures: Mapping[str, Figure] | None = None  # several are offered in a menu
    table: Table | None = None
    schedule: Data | None = None
    prints_all: bool = False  # of its figures, and not only the chosen one

    @property
    def has_content(self) -> bool:
        return bool(self.figures or self.schedule or (self.table and self.table.rows))


def sections_data(sections: Iterable[Section]) -> list[Data]:
    """Return the sections that have anything to show."""
    return [
        section._asdict()
        | {
            "figures": [{"name": name, **figure} for name, figure in (section.figures or {}).items()],
            "table": table_data(section.table) if section.table and section.table.rows else None,
        }
        for section in sections
        if section.has_content
    ]


def table_data(table: Table, most: int = MOST_ROWS) -> Data:
    """Return a table's first rows as text, and for each column whether it is aligned as numbers are."""
    rows = [list(map(_cell, row, table.columns)) for row in table.rows[:most]]
    filled = ([cell for cell in column if cell] for column in zip(*rows))
    are_figures = (bool(cells) and all(map(FIGURE.fullmatch, cells)) for cells in filled)
    columns = [{"title": title, "is_figure": is_figure} for title, is_figure in zip(table.columns, are_figures)]
    return {"columns": columns, "rows": rows, "total": len(table.rows)}


def _cell(value: Any, column: str) -> str:
    is_quantity = isinstance(value, float) and column in QUANTITIES
    return sentences.quantity(value) if is_quantity else sentences.shown(value)


def warning(scenario: Scenario) -> str:
    """Return the words that head every page and result while the scenario has guesses."""
    if not (guesses := scenario.document.guesses):
        return ""
    marked = f"The scenario still has guesses marked {TO_FILL_IN}, in {sentences.count(guesses, 'place')}."
    return f"{marked} These results mean little until the figures are yours."


def heading(scenario: Scenario, about: str, answer: Sequence[str], tiles: Mapping[str, str]) -> Data:
    """Return what a page opens with. Each tile has the meaning of its term."""

    def meaning(label: str) -> str:
        return next((text for term, text in TERMS.items() if term in label.casefold()), "")

    listed = [{"label": label, "figure": figure, "meaning": meaning(label)} for label, figure in tiles.items()]
    return {"title": scenario.name, "warning": warning(scenario), "about": about, "answer": answer, "tiles": listed}


@cache
def script(name: str) -> str:
    """Return `pages.js`, `pages.css` or `plotly.js`."""
    if name == "plotly.js":
        from plotly.offline import get_plotlyjs

        return get_plotlyjs()
    return (WEB / name).read_text("utf-8")


@cache
def _templates() -> Environment:
    return Environment(loader=FileSystemLoader(WEB), autoescape=True, undefined=StrictUndefined)


def _html(data: Data, scripts: Sequence[str], addresses: Sequence[str]) -> str:
    text = json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace(
        "<", "\\u003c"
    )  # no name ends the script
    top = data.get("heading", {"title": data.get("title"), "answer": ()})
    parts = {"style": script("pages.css"), "data": text, "scripts": scripts, "addresses": addresses}
    return _templates().get_template("page.html").render(top | parts)


def as_file(data: Data) -> str:
    """Return a page that needs no other file. It has Plotly only if it has figures."""
    has_figures = any(section["figures"] for section in data["sections"])
    names = ("plotly.js", "pages.js") if has_figures else ("pages.js",)
    return _html(data, [script(name) for name in names], ())


def as_served(data: Data) -> str:
    """Return a page whose scripts its server has under `static`."""
    return _html(data, (), ("static/plotly.js", "static/pages.js"))


def page(
    scenario: Scenario, about: str, answer: Sequence[str], tiles: Mapping[str, str], sections: Iterable[Section]
) -> str:
    """Return a report."""
    top = heading(scenario, about, answer, tiles)
    return as_file({"kind": "report", "heading": top, "sections": sections_data(sections)})


def brief(scenario: Scenario, about: str, answer: Sequence[str], table: Table) -> str:
    """Return a summary for a notebook, which has no script and no style of its own."""
    parts = {"table": table_data(table, BRIEF_ROWS), "notices": scenario.notices}
    return _templates().get_template("brief.html").render(heading(scenario, about, answer, {}) | parts)


def marked(scenario: Scenario, data: Data) -> Data:
    """Return a result's JSON, headed by the warning if there is one, and with the versions that made it."""
    data = data | {"versions": dict(versions())}
    return {"warning": warning(scenario)} | data if scenario.document.guesses else data
