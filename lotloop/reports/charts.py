"""Plotly figures, as plain data. Long runs are thinned or paged, so that the page stays readable and light."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from lotloop.files.scenario import Scenario
from lotloop.reports import sentences
from lotloop.reports.page import Figure
from lotloop_planner.model.plan import Cost, Operation
from lotloop_simulator.rolling.measures import brought_in
from lotloop_simulator.rolling.safety import usual_safety_stocks
from lotloop_simulator.rolling.state import IssuedPlan

COLOURS = "#4477aa #ee9944 #44aa77 #aa66bb #66bbdd #ccbb44 #dd7799 #337766 #997755 #8899dd #99bb66 #775588".split()
COST_COLOURS = dict(zip(Cost._fields, (*COLOURS[:2], "#d62728", *COLOURS[3:])))
STOPS = {"setup": "#3b4552", "cleaning": "#7fb8c9", "outage": "#c3c9d1", "breakdown": "#d62728"}
CAPACITY = {"color": "#ee9944", "shape": "hvh"}
POINTS = 400  # in one line
BARS = 120
WEEK = 7 * 24 * 3600 * 1000  # Plotly counts in milliseconds
ACTIVITIES = {
    "run": "Running",
    "setup": "Changing over",
    "cleaning": "Cleaning",
    "outage": "Planned stop",
    "breakdown": "Broken down",
}
CHURN = {
    "quantity": "Quantities",
    "setup": "Setups",
    "weighted": "Quantities, the nearest counting most",
    "sequence": "Machines and order",
    "purchases": "Purchases",
    "transfers": "Transfers",
}


def label(name: str) -> str:
    """Plotly reads tags and templates in text."""
    return escape(name, quote=False).replace("%{", "%&#123;")


def figure(data: list[dict[str, Any]], x: str, y: str, height: int = 320, **layout: Any) -> Figure:
    axes = {
        "xaxis": {
            "title": {"text": x},
            "gridcolor": "#eceef1",
            "zeroline": False,
            "automargin": True,
            **layout.pop("xaxis", {}),
        },
        "yaxis": {
            "title": {"text": y},
            "gridcolor": "#eceef1",
            "automargin": True,
            "rangemode": "tozero",
            **layout.pop("yaxis", {}),
        },
    }
    look = {"height": height, "margin": {"l": 60, "r": 16, "t": 36, "b": 44}, "colorway": COLOURS, "showlegend": True}
    look |= {
        "font": {"family": "system-ui, sans-serif"},
        "legend": {"orientation": "h", "y": 1.02, "yanchor": "bottom", "traceorder": "normal"},
    }
    return {"data": data, "layout": look | axes | layout}


def thinned(values: Sequence[float], points: int = POINTS) -> list[float]:
    """The mean of each stretch, where there are more values than points."""
    step = math.ceil(len(values) / points) or 1
    return [
        float(f"{sum(part) / len(part):.6g}") for k in range(0, len(values), step) if (part := values[k : k + step])
    ]


def line(
    name: str, periods: Sequence[int], values: Sequence[float], points: int = POINTS, **style: Any
) -> dict[str, Any]:
    return {"name": name, "x": thinned(periods, points), "y": thinned(values, points), "mode": "lines", **style}


def by_period(scenario: Scenario, data: list[dict[str, Any]], y: str, are_means: bool = False, **layout: Any) -> Figure:
    """A figure whose traces run over periods, shown by their dates where those are known."""
    if dates := scenario.dates:
        weeks = max((max(trace["x"]) - min(trace["x"]) for trace in data if trace["x"]), default=0)
        if dates.period == "week":  # or ticks would fall on Sundays
            layout["xaxis"] = {"tick0": dates.start.isoformat(), "dtick": WEEK * math.ceil((weeks + 1) / 12)}
        data = [trace | {"x": [dates.first_day(round(x)).isoformat() for x in trace["x"]]} for trace in data]
    title = sentences.period_word(scenario).capitalize() + " (means of several)" * are_means
    return figure(data, title, y, hovermode="x", **layout)


def with_marks(scenario: Scenario, chart: Figure, marks: Sequence[tuple[int, str]]) -> Figure:
    """A named upright line at each of these periods."""
    names = defaultdict[int | str, list[str]](list)
    for period, name in marks:
        names[scenario.dates.first_day(period).isoformat() if scenario.dates else period].append(label(name))
    shapes = [
        {"type": "line", "x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper"}
        | {"line": {"color": "#3b4552", "width": 1, "dash": "dot"}}
        | {
            "label": {
                "text": ", ".join(own),
                "textposition": "end",
                "textangle": -90,  # so that neighbours do not print over each other
                "xanchor": "right",
                "yanchor": "bottom",
            }
        }
        for x, own in names.items()
    ]
    return chart | {"layout": chart["layout"] | {"shapes": shapes}}


def _unit(scenario: Scenario, name: str) -> str:
    return label(scenario.spec.items[name].unit or "Units")


def stocks(
    scenario: Scenario, periods: Sequence[int], series: Mapping[str, tuple[list[float], list[float]]]
) -> dict[str, Figure]:
    """For each item, its stock and its backlog."""
    points, safety = min(2_500, max(60, 40_000 // len(series))), usual_safety_stocks(scenario)

    def one(stock: Sequence[float], backlog: Sequence[float], floor: float, unit: str) -> Figure:
        data = [
            line("Stock", periods, stock, points, fill="tozeroy", line={"color": COLOURS[0]}, fillcolor="#4477aa22")
        ]
        if any(backlog):
            owed = [-quantity for quantity in backlog]
            data.append(line("Backlog", periods, owed, points, fill="tozeroy", line={"color": "#d62728", "width": 1}))
        if floor:
            ends = [periods[0], periods[-1]]
            data.append(line("Usual safety stock", ends, [floor] * 2, line={"color": "#ee9944", "dash": "dash"}))
        return by_period(scenario, data, unit, len(periods) > points)

    figures = {
        sentences.item_called(scenario, n): one(*pair, safety[n], _unit(scenario, n)) for n, pair in series.items()
    }
    if len(series) == 1 or len(units := {_unit(scenario, name) for name in series}) > 1:
        return figures
    stock, backlog = ([sum(row) for row in zip(*(pair[part] for pair in series.values()))] for part in (0, 1))
    return {"All items, added up": one(stock, backlog, sum(safety.values()), *units)} | figures


def forecasts(
    scenario: Scenario, periods: Sequence[int], series: Mapping[str, Sequence[tuple[float, float]]]
) -> dict[str, Figure]:
    """`series` has each period's forecast and demand."""
    points, figures = min(2_500, max(60, 20_000 // max(1, len(series)))), {}
    for name, pairs in series.items():
        told, came = zip(*pairs)
        data = [line("Demand", periods, came, points), line("Forecast", periods, told, points, line={"dash": "dot"})]
        figures[sentences.item_called(scenario, name)] = by_period(
            scenario, data, _unit(scenario, name), len(periods) > points
        )
    return figures


def loads(scenario: Scenario, periods: Sequence[int], operations: Sequence[Operation]) -> dict[str, Figure]:
    """For each machine, its hours by what it did, against its capacity."""
    hours, figures = defaultdict[tuple[str, str, int], float](float), {}
    for op in scenario.on_the_clock(operations):
        hours[op.machine, op.kind, op.period] += op.hours
    points = min(BARS, max(30, 4_000 // max(1, len(scenario.machines))))
    for name in scenario.machines:
        data = [
            _bars(ACTIVITIES[kind], periods, own, colour, points)
            for kind, colour in {"run": COLOURS[0], **STOPS}.items()
            if any(own := [hours.get((name, kind, period), 0.0) for period in periods])
        ]
        capacity = [scenario.capacity(name, period) for period in periods]
        data.append(line("Capacity", periods, capacity, points, line=CAPACITY))
        figures[name] = by_period(scenario, data, "Hours", len(periods) > points, barmode="stack")
    return figures


def resource_load(scenario: Scenario, periods: Sequence[int], used: Sequence[float], there: Sequence[float]) -> Figure:
    data = [_bars("In use", periods, used, COLOURS[0]), line("There", periods, there, BARS, line=CAPACITY)]
    return by_period(scenario, data, "Hours", len(periods) > BARS)


def _bars(
    name: str, periods: Sequence[int], values: Sequence[float], colour: str, points: int = BARS
) -> dict[str, Any]:
    return {
        "type": "bar",
        "name": name,
        "x": thinned(periods, points),
        "y": thinned(values, points),
        "marker": {"color": colour},
    }


def costs(scenario: Scenario, periods: Sequence[int], booked: Sequence[Cost]) -> Figure:
    data = [
        _bars(sentences.COSTS[kind], periods, amounts, COST_COLOURS[kind])
        for kind, amounts in zip(Cost._fields, zip(*booked))
        if any(amounts)
    ]
    return by_period(scenario, data, label(scenario.spec.currency or "Cost"), len(periods) > BARS, barmode="stack")


def nervousness(scenario: Scenario, ratios: Mapping[int, Mapping[str, float]]) -> Figure:
    """`ratios` has each measure for the periods in which a plan was compared."""
    periods = [period for period in ratios if ratios[period]]
    is_there = {"purchases": bool(scenario.bought_items), "transfers": bool(scenario.sites.routes)}
    kinds = [kind for kind in CHURN if is_there.get(kind, True)]
    data = [line(CHURN[kind], periods, [ratios[period].get(kind, 0.0) for period in periods], 200) for kind in kinds]
    return by_period(scenario, data, "Share changed", len(periods) > 200, yaxis={"tickformat": ".0%"})


def plan_history(scenario: Scenario, issued_plans: Sequence[IssuedPlan]) -> dict[str, Figure]:
    """A row for each replan and a column for each period: a column that keeps its colour kept its plan."""
    items, dates, word = scenario.items, scenario.dates, sentences.period_word(scenario)
    shown = issued_plans[-max(12, min(60, 3_000 // len(items))) :]
    plans = [brought_in(issued.plan, scenario.processes)[0] for issued in shown]

    def heatmap(cells: list[tuple[int, int, float]], title: str, colour: str) -> Figure:
        *periods, z = zip(*cells) if cells else ((), (), ())
        x, y = ([dates.first_day(period).isoformat() if dates else period for period in own] for own in periods)
        trace = {
            "type": "heatmap",
            "x": x,
            "y": y,
            "z": [float(f"{value:.4g}") for value in z],
            "hoverongaps": False,
            "zmin": 0,
        }
        trace |= {
            "colorscale": [[0, "#eef1f5"], [1, colour]],
            "xgap": 1,
            "ygap": 1,
            "colorbar": {"title": {"text": title}},
        }
        trace["hovertemplate"] = "Planned in %{y} for %{x}: %{z}<extra></extra>"
        axes = {
            "xaxis": {"showgrid": False},
            "yaxis": {"autorange": "reversed", "rangemode": "normal", "showgrid": False},
        }
        return figure(
            [trace],
            f"{word.capitalize()} planned for",
            f"{word.capitalize()} of the replan",
            420,
            showlegend=False,
            **axes,
        )

    moved = [
        (period, new.made_in, sum(abs(now.get((name, period), 0) - was.get((name, period), 0)) for name in items))
        for old, new, was, now in zip(shown, shown[1:], plans, plans[1:])
        for period in range(new.made_in, min(old.through, new.through) + 1)
    ]
    figures = {"All items: units changed": heatmap(moved, "Changed", "#b3261e")}
    for name in items:
        cells = [
            (t, s.made_in, made.get((name, t), 0))
            for s, made in zip(shown, plans)
            for t in range(s.made_in, s.through + 1)
        ]
        figures[f"{name}: units planned"] = heatmap(cells, "Planned", "#1f4e82")
    return figures
