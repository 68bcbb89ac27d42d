"""Plotly figures, as plain data. Long runs are thinned or paged, so that the page stays readable and light."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from lotloop.reports import sentences
from lotloop.reports.page import Figure
from lotloop_planner.model.plan import Cost, Operation
from lotloop_simulator.rolling.measures import KINDS, planned
from lotloop_simulator.rolling.state import IssuedPlan

COLOURS = "#4477aa #ee9944 #44aa77 #aa66bb #66bbdd #ccbb44 #dd7799 #337766 #997755 #8899dd #99bb66 #775588".split()
COST_COLOURS = dict(zip(Cost._fields, (*COLOURS[:2], "#d62728", *COLOURS[3:])))
STOPS = {"setup": "#3b4552", "outage": "#c3c9d1", "breakdown": "#d62728"}
POINTS = 400  # in one line
BARS_A_PAGE, PAGES = 500, 60


def label(name: str) -> str:
    """Plotly reads tags and templates in text."""
    return escape(name, quote=False).replace("%{", "%&#123;")


def figure(data: list[dict[str, Any]], x: str, y: str, height: int = 320, **layout: Any) -> Figure:
    axes = {
        "xaxis": {"title": {"text": x}, "gridcolor": "#eceef1", "zeroline": False, **layout.pop("xaxis", {})},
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


def gantt(
    ops: Sequence[Operation],
    machines: Sequence[str],
    items: Sequence[str],
    starts: Sequence[float],
    first: int = 1,
    frozen_until: Mapping[str, float] | None = None,
) -> Figure:
    """`starts` has the hour at which each period starts, from `first`, and the end of the last."""

    def place(hour: float) -> float:
        index = min(max(bisect_right(starts, hour) - 1, 0), len(starts) - 2)
        return round(first + index + (hour - starts[index]) / (starts[index + 1] - starts[index]), 4)

    rows, colour = (
        {name: row for row, name in enumerate(machines)},
        {name: k % len(COLOURS) for k, name in enumerate(items)},
    )
    groups: dict[str | int, list[Operation]] = defaultdict(list)
    for op in ops:
        groups[colour[op.item] if op.kind == "run" else op.kind].append(op)
    data = []
    for group, own in sorted(groups.items(), key=lambda pair: (isinstance(pair[0], str), str(pair[0]).zfill(3))):
        is_run = isinstance(group, int)
        fill = COLOURS[group] if isinstance(group, int) else STOPS[group]
        data.append(
            {
                "type": "bar",
                "orientation": "h",
                "name": label(own[0].item) if is_run else group,
                "showlegend": not is_run or len(items) <= len(COLOURS),
                "y": [rows[op.machine] for op in own],
                "base": [place(op.start) for op in own],
                "x": [round(place(op.end) - place(op.start), 4) for op in own],
                "width": 0.7,
                "text": [label(op.item) if is_run else "" for op in own],
                "textposition": "inside",
                "insidetextanchor": "middle",
                "textangle": 0,
                "hovertext": [_told(op) for op in own],
                "hoverinfo": "text",
                "marker": {"color": fill, "line": {"color": fill, "width": 0 if is_run else 1}},
            }
        )
    zones = [
        {
            "type": "rect",
            "x0": first,
            "x1": place(hour),
            "y0": rows[name] - 0.48,
            "y1": rows[name] + 0.48,
            "layer": "below",
        }
        | {"fillcolor": "#dcecfb", "line": {"color": "#5b9bd5", "width": 1, "dash": "dot"}, "name": "frozen"}
        for name, hour in (frozen_until or {}).items()
        if hour > starts[0]
    ]
    zones[:1] = [zone | {"showlegend": True} for zone in zones[:1]]
    yaxis = {
        "tickvals": list(rows.values()),
        "ticktext": list(map(label, machines)),
        "range": [len(machines) - 0.5, -0.5],
    }
    xaxis = {"range": [first, first + len(starts) - 1], "showgrid": True, **({"dtick": 1} if len(starts) < 32 else {})}
    layout = {"barmode": "overlay", "shapes": zones, "uniformtext": {"mode": "hide", "minsize": 10}}
    height = 130 + len(machines) * (64 if len(machines) < 8 else 32)
    return figure(
        data, "Period", "", height, xaxis=xaxis, yaxis=yaxis | {"zeroline": False, "showgrid": False}, **layout
    )


def _told(op: Operation) -> str:
    what = f"{sentences.number(op.quantity)} {label(op.item)}" if op.kind == "run" else f"{op.kind} {label(op.item)}"
    return f"{what}<br>period {op.period}, {sentences.number(op.hours)} h"


def gantt_pages(
    ops: Sequence[Operation], machines: Sequence[str], items: Sequence[str], starts: Sequence[float]
) -> dict[str, Figure]:
    periods = len(starts) - 1
    length = max(4, min(120, periods, round(periods * min(BARS_A_PAGE, 90 * len(machines)) / max(1, len(ops)))))
    length = math.ceil(periods / math.ceil(periods / length))
    pages: dict[int, list[Operation]] = defaultdict(list)
    for op in ops:
        pages[(op.period - 1) // length].append(op)
    count = math.ceil(periods / length)
    stride = math.ceil(count / min(PAGES, max(1, 40_000 * count // max(1, len(ops)))))
    return {
        f"Periods {first + 1} to {min(first + length, periods)}": gantt(
            pages[first // length], machines, items, starts[first : first + length + 1], first + 1
        )
        for first in range(0, periods, length * stride)
    }


def stocks(
    periods: Sequence[int], series: Mapping[str, tuple[list[float], list[float]]], safety: Mapping[str, float]
) -> dict[str, Figure]:
    """For each item, its stock and its backlog."""
    points = min(2_500, max(60, 40_000 // len(series)))

    def one(stock: Sequence[float], backlog: Sequence[float], floor: float) -> Figure:
        data = [
            line("Stock", periods, stock, points, fill="tozeroy", line={"color": COLOURS[0]}, fillcolor="#4477aa22")
        ]
        if any(backlog):
            data.append(
                line(
                    "Backlog",
                    periods,
                    [-b for b in backlog],
                    points,
                    fill="tozeroy",
                    line={"color": "#d62728", "width": 1},
                )
            )
        if floor:
            ends = [periods[0], periods[-1]]
            data.append(line("Safety stock", ends, [floor] * 2, line={"color": "#ee9944", "dash": "dash"}))
        return figure(data, "Period" if len(periods) <= points else "Period (means of several)", "Units", hovermode="x")

    figures = {name: one(*pair, safety[name]) for name, pair in series.items()}
    if len(series) == 1:
        return figures
    stock, backlog = ([sum(row) for row in zip(*(pair[part] for pair in series.values()))] for part in (0, 1))
    return {"All items, added up": one(stock, backlog, sum(safety.values()))} | figures


def costs(periods: Sequence[int], booked: Sequence[Cost]) -> Figure:
    data = [
        {
            "type": "bar",
            "name": sentences.COSTS[kind],
            "x": thinned(periods, 120),
            "y": thinned(amounts, 120),
            "marker": {"color": colour},
        }
        for kind, amounts, colour in zip(Cost._fields, zip(*booked), COST_COLOURS.values())
        if any(amounts)
    ]
    return figure(
        data, "Period" if len(periods) <= 120 else "Period (means of several)", "Cost a period", barmode="stack"
    )


def nervousness(ratios: Mapping[int, Mapping[str, float]]) -> Figure:
    """`ratios` has each measure for the periods in which a plan was compared."""
    periods = [period for period in ratios if ratios[period]]
    data = [line(kind.title(), periods, [ratios[period][kind] for period in periods], 200) for kind in KINDS]
    return figure(data, "Replanned in period", "Share changed", yaxis={"tickformat": ".0%"}, hovermode="x")


def plan_history(issued_plans: Sequence[IssuedPlan], items: Sequence[str]) -> dict[str, Figure]:
    """A row for each replan and a column for each period: a column that keeps its colour kept its plan."""
    shown = issued_plans[-max(12, min(60, 3_000 // len(items))) :]
    plans = [planned(issued.plan.operations).quantity for issued in shown]

    def heatmap(cells: list[tuple[int, int, float]], title: str, colour: str) -> Figure:
        x, y, z = zip(*cells) if cells else ((), (), ())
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
        trace["hovertemplate"] = "Planned in %{y} for period %{x}: %{z}<extra></extra>"
        axes = {
            "xaxis": {"showgrid": False},
            "yaxis": {"autorange": "reversed", "rangemode": "normal", "showgrid": False},
        }
        return figure([trace], "Period planned for", "Replanned in period", 420, showlegend=False, **axes)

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
