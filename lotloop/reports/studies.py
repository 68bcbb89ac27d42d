"""The reports of a comparison and of a tuning."""

from __future__ import annotations

from typing import Any

from lotloop.files.scenario import Scenario
from lotloop.reports import study_sentences
from lotloop.reports.charts import COLOURS, COST_COLOURS, figure, label
from lotloop.reports.page import Figure, Section, page
from lotloop.reports.sentences import COSTS, rough
from lotloop.reports.study_sentences import Data
from lotloop.reports.study_tables import level_rows, levels_table
from lotloop.reports.tables import Table

LABELLED = 16  # policies, up to which each point carries its name
PAIRED = "Each policy met the same demand and breakdowns, so a difference is surer than two intervals would suggest. "
PAIRED += "Red is dearer, green is cheaper, and grey may be noise."
ALLOWANCE = " What is called real allows for the number of comparisons."


def comparison_report(scenario: Scenario, summary: Data) -> str:
    policies = summary["policies"]
    cheapest = policies[summary["verdict"]["leader"]]
    tiles = {
        "Lowest net cost": rough(cheapest["net_cost"]["mean"], scenario),
        "Its fill rate": f"{cheapest['fill_rate']['mean']:.1%}",
        "Its nervousness": f"{cheapest['nervousness']['mean']:.1%}",
        "On the frontier": f"{sum(policy['on_frontier'] for policy in policies)} of {len(policies)}",
    }
    frontiers = {
        f"Cost against {study_sentences.NOUNS[measure]}": _frontier(policies, measure)
        for measure in ("nervousness", "fill_rate")
    }
    told = Table(("in words",), [(sentence,) for sentence in study_sentences.differences(summary)])
    sections = [
        Section("The frontier", "Filled points are on it. Bars are 95% intervals.", frontiers),
        Section("Policies", table=study_sentences.policy_table(summary)),
        *[
            Section(
                "What is real, and what is noise",
                PAIRED + ALLOWANCE,
                {"": differences(policies, summary["baseline"])},
                told,
            )
        ]
        * (len(policies) > 1),
        Section("Cost by kind", figures={"": cost_by_kind(policies)}),
    ]
    return page(
        scenario,
        study_sentences.comparison_evidence(scenario, summary),
        study_sentences.comparison_answer(scenario, summary),
        tiles,
        sections,
    )


def _bars(intervals: list[Data]) -> dict[str, Any]:
    return {
        "type": "data",
        "array": [found["high"] - found["mean"] for found in intervals],
        "arrayminus": [found["mean"] - found["low"] for found in intervals],
        "thickness": 1,
        "color": "#9aa5b1",
    }


def _frontier(policies: list[Data], measure: str) -> Figure:
    data = []
    for name, symbol, is_on in (("On the frontier", "circle", True), ("Beaten by another", "circle-open", False)):
        own = [policy for policy in policies if policy["on_frontier"] == is_on]
        data.append(
            {
                "name": name,
                "x": [policy[measure]["mean"] for policy in own],
                "y": [policy["net_cost"]["mean"] for policy in own],
                "error_x": _bars([policy[measure] for policy in own]),
                "error_y": _bars([policy["net_cost"] for policy in own]),
                "text": [label(study_sentences.policy_name(policy)) for policy in own],
                "mode": "markers+text" if len(policies) <= LABELLED else "markers",
                "textposition": "top right",
                "cliponaxis": False,
                "marker": {"size": 11, "symbol": symbol, "color": COLOURS[0] if is_on else "#6b7785"},
            }
        )
    axes = {
        "xaxis": {"tickformat": ".1~%"},
        "yaxis": {"rangemode": "normal"},
        "margin": {"l": 70, "r": 130, "t": 40, "b": 48},
    }
    return figure(data, study_sentences.NOUNS[measure].capitalize(), "Net cost", 460, **axes)


def _rows(names: list[str]) -> dict[str, Any]:
    ticks = {"tickvals": list(range(len(names))), "ticktext": list(map(label, names))}
    return ticks | {"range": [len(names) - 0.5, -0.5], "zeroline": False}


def differences(policies: list[Data], baseline: int) -> Figure:
    others = policies[:baseline] + policies[baseline + 1 :]
    found = [policy["difference"]["net_cost"] for policy in others]
    colours = [("#b3261e" if each["mean"] > 0 else "#2e7d4f") if each["real"] else "#9aa5b1" for each in found]
    trace = {
        "x": [each["mean"] for each in found],
        "y": list(range(len(found))),
        "error_x": _bars(found),
        "mode": "markers",
    }
    trace |= {"marker": {"size": 11, "color": colours}, "hoverinfo": "x"}
    axes = {
        "xaxis": {"zeroline": True, "rangemode": "tozero"},
        "yaxis": _rows([*map(study_sentences.policy_name, others)]),
    }
    title = f"Net cost against {label(study_sentences.policy_name(policies[baseline]))}"
    return figure([trace], title, "", 110 + 28 * len(found), showlegend=False, **axes)


def cost_by_kind(policies: list[Data]) -> Figure:
    data = [
        {
            "type": "bar",
            "orientation": "h",
            "name": COSTS[kind],
            "marker": {"color": COST_COLOURS[kind]},
            "x": amounts,
            "y": list(range(len(policies))),
            "hoverinfo": "x+name",
        }
        for kind in policies[0]["cost_by_kind"]
        if any(amounts := [policy["cost_by_kind"][kind] for policy in policies])
    ]
    rows = _rows([*map(study_sentences.policy_name, policies)])
    return figure(data, "Mean cost of a run", "", 110 + 28 * len(policies), barmode="stack", yaxis=rows)


def tuning_report(scenario: Scenario, summary: Data) -> str:
    what, served = summary["what"].replace("_", " ").removesuffix("s"), summary["fill_rate"]
    levels, net = level_rows(summary), summary["net_cost"]
    units = (scenario.spec.items[row[0]].unit or "units" for row in levels_table(summary).rows)
    tiles = {f"Net cost {when}": rough(net[when]["mean"], scenario) for when in ("before", "after")}
    tiles |= {f"Fill rate {when}": f"{served[when]['mean']:.1%}" for when in ("before", "after")}
    shown = sorted(levels.rows, key=lambda row: -abs(row[2] - (row[1] or 0)))[:30]
    bars = [
        {
            "type": "bar",
            "orientation": "h",
            "name": name,
            "x": [row[column] or 0 for row in shown],
            "y": list(range(len(shown))),
        }
        | {"marker": {"color": colour}, "hoverinfo": "x+name"}
        for name, column, colour in (("Before", 1, "#b8c2cc"), ("After", 2, COLOURS[0]))
    ]
    stocks = figure(bars, "Units", "", 130 + 36 * len(shown), yaxis=_rows([row[0] for row in shown]))
    both = [net["before"], net["after"]]
    trace = {
        "x": [found["mean"] for found in both],
        "y": [0, 1],
        "error_x": _bars(both),
        "mode": "markers",
        "marker": {"size": 11},
    }
    costs = figure([trace], "Net cost of a run", "", 190, showlegend=False, yaxis=_rows(["Before", "After"]))
    sections = [
        Section(
            f"{what.capitalize()}s",
            "The largest changes first.",
            {"": stocks},
            levels.with_column("unit", units),
        ),
        Section("Cost", "Bars are 95% intervals.", {"": costs}),
    ]
    return page(
        scenario,
        study_sentences.unseen_evidence(scenario, summary),
        study_sentences.tuning_answer(summary),
        tiles,
        sections,
    )
