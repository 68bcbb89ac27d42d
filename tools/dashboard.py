"""Prints the Grafana dashboard. `make dashboard` puts it in its place."""

from __future__ import annotations

import json
from typing import Any

from grafana_foundation_sdk.builders import common, dashboard, prometheus, stat, timeseries
from grafana_foundation_sdk.cog.encoder import JSONEncoder
from grafana_foundation_sdk.models.common import StackingMode
from grafana_foundation_sdk.models.dashboard import (
    DashboardCursorSync,
    DataSourceRef,
    FieldColorModeId,
    VariableOption,
    VariableRefresh,
)

SOURCE = DataSourceRef(type_val="prometheus", uid="${source}")
INSTANCE, ITEM, WORKING = 'instance="$instance"', 'item=~"$item"', 'state!="off"'
WINDOW = "$__rate_interval"


def series(name: str, *matchers: str) -> str:
    return f"lotloop_{name}{{{', '.join([INSTANCE, *matchers])}}}"


def rate(name: str, *matchers: str) -> str:
    return f"rate({series(name, *matchers)}[{WINDOW}])"


def a_period(name: str, label: str, *matchers: str) -> str:
    return f"{rate(name, *matchers)} / ignoring({label}) group_left {rate('periods_total')}"


def figure(title: str, about: str, unit: str, query: str, span: int = 6) -> Any:
    panel = stat.Panel().color_scheme(dashboard.FieldColor().mode(FieldColorModeId.FIXED).fixed_color("text"))
    panel.reduce_options(common.ReduceDataOptions().calcs(["lastNotNull"]))
    return (
        _described(panel, title, about, unit)
        .span(span)
        .height(8)
        .with_target(prometheus.Dataquery().expr(query).ref_id("A").instant())
    )


def chart(title: str, about: str, unit: str, queries: dict[str, str], span: int = 9, stacked: bool = False) -> Any:
    panel = _described(timeseries.Panel(), title, about, unit).span(span).height(8).min(0)
    panel.legend(common.VizLegendOptions().show_legend(True))
    if stacked:
        panel.stacking(common.StackingConfig().mode(StackingMode.NORMAL)).fill_opacity(60)
    for letter, (legend, query) in zip("ABC", queries.items()):
        panel.with_target(prometheus.Dataquery().expr(query).legend_format(legend).ref_id(letter))
    return panel


def _described(panel: Any, title: str, about: str, unit: str) -> Any:
    return panel.title(title).description(about).unit(unit).datasource(SOURCE)


def rows() -> dict[str, list[Any]]:
    cost, periods, quantity = series("cost_total"), series("periods_total"), 'kind="quantity"'
    served, asked = (("served_on_time_units_total", ITEM), ("demand_units_total", ITEM))
    changed, compared = ("plan_changed_total", "plan_compared_total")
    machine_time = f"sum by (machine) ({rate('machine_seconds_total', WORKING)})"

    def share(state: str) -> str:
        return f"sum by (machine) ({rate('machine_seconds_total', f'state=~{json.dumps(state)}')}) / {machine_time}"

    return {
        "What does it cost?": [
            figure("Total cost", "All money booked since period 1.", "locale", f"sum({cost})"),
            chart(
                "Cost a period, by kind",
                "Booked lately, for each simulated period.",
                "short",
                {"{{kind}}": f"sum by (kind) ({rate('cost_total')}) / scalar({rate('periods_total')})"},
                stacked=True,
            ),
            chart(
                "Mean cost a period",
                "Since period 1. It settles as the run grows.",
                "short",
                {"{{kind}}": f"sum by (kind) ({cost}) / scalar({periods})"},
                stacked=True,
            ),
        ],
        "How nervous is the plan?": [
            figure(
                "Nervousness",
                "The share of planned quantities that changed, over all replans.",
                "percentunit",
                f"sum({series(changed, quantity)}) / sum({series(compared, quantity)})",
            ),
            chart(
                "Nervousness lately",
                "Changed over compared, in a moving window.",
                "percentunit",
                {"{{kind}}": f"{rate(changed)} / ({rate(compared)} > 0)"},
            ),
            chart(
                "The latest replan",
                "How far it differs from the plan before.",
                "percentunit",
                {"{{kind}}": series("nervousness_ratio")},
            ),
        ],
        "Are customers served?": [
            figure(
                "Fill rate",
                "The share of demand served when due, since period 1.",
                "percentunit",
                f"sum({series(*served)}) / sum({series(*asked)})",
            ),
            chart(
                "Fill rate lately",
                "By item, in a moving window.",
                "percentunit",
                {"{{item}}": f"{rate(*served)} / {rate(*asked)}"},
                6,
            ),
            chart(
                "Stock",
                "On hand, against the safety stock, summed over the chosen items.",
                "short",
                {
                    "stock": f"sum({series('stock_units', ITEM)})",
                    "safety stock": f"sum({series('safety_stock_units', ITEM)})",
                },
                6,
            ),
            chart(
                "Backlog", "Demand that is late.", "short", {"{{item}}": series("backlog_units", ITEM)}, 6, stacked=True
            ),
        ],
        "What comes in, and what is thrown away?": [
            chart(
                "On order",
                "Ordered from suppliers, and not yet delivered.",
                "short",
                {"{{item}}": series("on_order_units", ITEM)},
                8,
                stacked=True,
            ),
            chart(
                "Waste",
                "Units that expire in a period.",
                "short",
                {"{{item}}": a_period("wasted_units_total", "item", ITEM)},
                8,
                stacked=True,
            ),
            chart(
                "Overtime",
                "Hours in a period.",
                "short",
                {"{{machine}}": a_period("overtime_seconds_total", "machine") + " / 3600"},
                8,
            ),
        ],
        "What are the machines doing?": [
            chart("Running", "The share of working time.", "percentunit", {"{{machine}}": share("run")}, 8),
            chart("Changing over", "The share of working time.", "percentunit", {"{{machine}}": share("setup")}, 8),
            chart(
                "Down",
                "Breakdowns and outages, as a share of working time.",
                "percentunit",
                {"{{machine}}": share("breakdown|outage")},
                8,
            ),
        ],
        "Is the planner healthy?": [
            figure(
                "Failures",
                "Workers that died or hung, and plans that let a rule go.",
                "none",
                f"sum({series('worker_failures_total')}) + sum({series('fallback_plans_total')})",
                3,
            ),
            figure(
                "Plan age",
                "Periods worked since the latest plan was made. It grows while replans fail.",
                "none",
                series("plan_age_periods"),
                3,
            ),
            chart(
                "Solve time",
                "Real time for a replan, and how far the plant is behind its pace.",
                "s",
                {
                    "95th percentile": "histogram_quantile(0.95, "
                    f"sum by (le) ({rate('solve_duration_seconds_bucket')}))",
                    "lag": series("lag_seconds"),
                },
                6,
            ),
            chart(
                "Replans",
                "By engine and status.",
                "ops",
                {"{{engine}} {{status}}": f"{rate('replans_total')} and {series('replans_total')} > 0"},
                6,
                stacked=True,
            ),
            chart(
                "Gap",
                "The most that the plan may be above the best. It is 100% where the engine proves no bound.",
                "percentunit",
                {"gap": series("plan_gap_ratio")},
                6,
            ),
        ],
    }


def dashboard_json() -> str:
    def choice(name: str, metric: str) -> Any:
        variable = (
            dashboard.QueryVariable(name)
            .label(name.title())
            .datasource(SOURCE)
            .query(f"label_values({metric}, {name})")
        )
        return variable.refresh(VariableRefresh.ON_TIME_RANGE_CHANGED)

    every = VariableOption(text="All", value="$__all")
    board = (
        dashboard.Dashboard("Lotloop")
        .uid("lotloop")
        .description("What a planning policy costs on a simulated plant. Time is the real time of the daemon.")
        .tags(["lotloop"])
        .refresh("10s")
        .time("now-15m", "now")
        .tooltip(DashboardCursorSync.CROSSHAIR)
        .with_variable(dashboard.DatasourceVariable("source").label("Data source").type("prometheus"))
        .with_variable(choice("instance", "lotloop_periods_total"))
        .with_variable(
            choice("item", series("stock_units")).multi(True).include_all(True).all_value(".*").current(every)
        )
    )
    for title, panels in rows().items():
        board.with_row(dashboard.Row(title))
        for panel in panels:
            board.with_panel(panel)
    data = json.loads(JSONEncoder().encode(board.build()))
    for number, panel in enumerate(data["panels"], 1):
        panel["id"] = number
    for variable in data["templating"]["list"]:  # the SDK writes an interval variable's keys on every kind
        for key in ("auto", "auto_min", "auto_count"):
            variable.pop(key, None)
    return json.dumps(data, indent=2, sort_keys=True) + "\n"


if __name__ == "__main__":
    print(dashboard_json(), end="")
