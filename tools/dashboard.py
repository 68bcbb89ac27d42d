"""Prints the Grafana dashboard. `make dashboard` puts it in its place.

Panels read gauges that count in simulated periods. A rate over real time is empty once the plant stands still.
"""

from __future__ import annotations

import json
from typing import Any

from grafana_foundation_sdk.builders import common, dashboard, prometheus, stat, table, timeseries, xychart
from grafana_foundation_sdk.cog.encoder import JSONEncoder
from grafana_foundation_sdk.models.common import BigValueGraphMode, BigValueTextMode, LineInterpolation
from grafana_foundation_sdk.models.dashboard import (
    DashboardCursorSync,
    DataSourceRef,
    DataTransformerConfig,
    FieldColorModeId,
    VariableOption,
    VariableRefresh,
)
from grafana_foundation_sdk.models.prometheus import PromQueryFormat

# The version that compose.yaml pins. A panel without one is migrated from its oldest form, which blanks an xychart.
GRAFANA_VERSION = "13.2.3"
SOURCE = DataSourceRef(type_val="prometheus", uid="${datasource}")
PLANTS, ITEM, QUANTITY = 'job=~"$job", instance=~"$instance"', 'item=~"$item", site=~"$site"', 'kind="quantity"'
REMEMBERED = "7d"  # for which a stopped daemon keeps its figures
LATELY = "Over the last 13 simulated periods."


def series(name: str, *matchers: str) -> str:
    return f"lotloop_{name}{{{', '.join([PLANTS, *matchers])}}}"


def last(name: str, *matchers: str) -> str:
    return f"max by (instance) (last_over_time({series(name, *matchers)}[{REMEMBERED}]))"


def if_any(name: str, *matchers: str) -> str:
    """Leaves out what has been nothing all along, such as the waste of a plant whose goods keep."""
    own = series(name, *matchers)
    return f"{own} and max_over_time({own}[$__range]) > 0"


def figure(title: str, about: str, unit: str, query: str, span: int = 6, legend: str = "{{instance}}") -> Any:
    panel = stat.Panel().color_scheme(dashboard.FieldColor().mode(FieldColorModeId.FIXED).fixed_color("text"))
    panel.reduce_options(common.ReduceDataOptions().calcs(["lastNotNull"])).graph_mode(BigValueGraphMode.NONE)
    target = prometheus.Dataquery().expr(query).legend_format(legend).ref_id("A").instant()
    return _described(panel, title, about, unit).span(span).height(5).with_target(target)


def chart(title: str, about: str, unit: str, queries: dict[str, str], span: int = 8) -> Any:
    panel = _described(timeseries.Panel(), title, about, unit).span(span).height(8).no_value("This plant has none")
    panel.legend(common.VizLegendOptions().show_legend(True)).line_interpolation(LineInterpolation.STEP_AFTER)
    for letter, (legend, query) in zip("ABC", queries.items()):
        panel.with_target(
            prometheus.Dataquery().expr(query).legend_format(f"{{{{instance}}}} {legend}".strip()).ref_id(letter)
        )
    return panel


def by_plant(panel: Any, title: str, about: str, columns: dict[str, str], *more: DataTransformerConfig) -> Any:
    """With a row for each plant, and a column for each query."""
    _described(panel, title, about, "short").span(12).height(8)
    for letter, query in zip("ABCD", columns.values()):
        panel.with_target(prometheus.Dataquery().expr(query).ref_id(letter).instant().format(PromQueryFormat.TABLE))
    names = {f"Value #{letter}": name for letter, name in zip("ABCD", columns)} | {"instance": "Plant"}
    tidied = DataTransformerConfig("organize", options={"renameByName": names, "excludeByName": {"Time": True}})
    return panel.transformations([DataTransformerConfig("merge", options={}), tidied, *more])


def _described(panel: Any, title: str, about: str, unit: str) -> Any:
    return panel.title(title).description(about).unit(unit).datasource(SOURCE)


def headline() -> list[Any]:
    info = f"last_over_time({series('info')}[{REMEMBERED}])"
    named = "{{instance}}: {{scenario}} {{currency}}"
    date = f"1000 * {last('date_timestamp_seconds')}"
    return [
        figure("Scenario", "Its name and currency.", "none", info, 12, named).text_mode(BigValueTextMode.NAME),
        figure("Period", "The one that is next to be worked.", "none", last("next_period")),
        figure("Date", "In the simulated plant.", "time:YYYY-MM-DD", date).no_value("No calendar"),
        figure("Net cost", "All money booked, less the worth of added stock.", "locale", last("net_cost"), 8),
        figure("Fill rate", "The share of demand served when due, so far.", "percentunit", last("fill_ratio"), 8),
        figure(
            "Nervousness",
            "The share of planned quantities that changed, over all replans.",
            "percentunit",
            last("mean_nervousness_ratio", QUANTITY),
            8,
        ),
    ]


def comparison() -> list[Any]:
    measures = {
        "Nervousness (%)": f"100 * {last('mean_nervousness_ratio', QUANTITY)}",
        "Net cost": last("net_cost"),
    }
    more = {"Fill rate (%)": f"100 * {last('fill_ratio')}", "Period": last("next_period")}
    one_each = DataTransformerConfig("partitionByValues", options={"fields": ["Plant"], "keepFields": False})
    points = xychart.Panel().legend(common.VizLegendOptions().show_legend(True))
    return [
        by_plant(points, "Cost against nervousness", "A point for each plant. Lower left is best.", measures, one_each),
        by_plant(table.Panel(), "The plants side by side", "Compare them at the same period.", measures | more),
    ]


def rows() -> dict[str, list[Any]]:
    def share(states: str) -> dict[str, str]:
        own = if_any("machine_time_ratio", f'state=~"{states}"')
        return {"{{machine}}": f"sum by (instance, machine) ({own})"}

    def added(name: str) -> str:
        return f"sum by (instance) ({if_any(name, ITEM)})"

    failures = f"sum by (instance) (increase({series('worker_failures_total')}[$__rate_interval]))"
    return {
        "So far": headline(),
        "Lately": [
            chart("Net cost a period", LATELY, "short", {"": series("recent_net_cost")}),
            chart("Fill rate lately", LATELY, "percentunit", {"": series("recent_fill_ratio")}),
            chart("Nervousness lately", LATELY, "percentunit", {"": series("recent_nervousness_ratio", QUANTITY)}),
            chart("Cost a period, by kind", LATELY, "short", {"{{kind}}": if_any("recent_cost")}),
            chart(
                "Stock",
                "Summed over the chosen items.",
                "short",
                {name.replace("_", " "): added(f"{name}_units") for name in ("stock", "safety_stock", "on_order")},
            ),
            chart(
                "Backlog",
                "The largest of the chosen items. A peak between two scrapes shows in the highest so far.",
                "short",
                {
                    "now": f"max by (instance) ({series('backlog_units', ITEM)})",
                    "highest so far": f"max by (instance) ({series('peak_backlog_units', ITEM)})",
                },
            ),
        ],
        "Which policy is best?": comparison(),
        "What are the machines doing?": [
            chart("Running", "The share of working time so far.", "percentunit", share("run")),
            chart("Changing over", "The share of working time so far.", "percentunit", share("setup")),
            chart("Down", "Breakdowns and outages, as a share so far.", "percentunit", share("breakdown|outage")),
        ],
        "Is the planner healthy?": [
            chart(
                "State",
                "1 while the plant is paused or finished, or its plan is stale.",
                "none",
                {"paused": series("paused"), "finished": series("finished"), "stale": series("plan_stale")},
            ),
            chart(
                "Solve time",
                "Real time for the latest replan, and how far the plant is behind its pace.",
                "s",
                {"replan": series("last_solve_seconds"), "lag": series("lag_seconds")},
            ),
            chart(
                "Failures",
                "Workers that died or hung, and the periods since the latest plan was made.",
                "none",
                {"failures": failures, "plan age": series("plan_age_periods")},
            ),
        ],
    }


def dashboard_json() -> str:
    def choice(name: str, metric: str) -> Any:
        variable = dashboard.QueryVariable(name).label(name.title()).datasource(SOURCE)
        variable.query(f"label_values({metric}, {name})").refresh(VariableRefresh.ON_TIME_RANGE_CHANGED)
        variable.all_value(".*" if name == "site" else ".+")  # a plant with no sites has no such label
        return variable.multi(True).include_all(True).current(VariableOption(text="All", value="$__all"))

    board = (
        dashboard.Dashboard("Lotloop")
        .uid("lotloop")
        .description("What a planning policy costs on a simulated plant. Time is the real time of the daemon.")
        .tags(["lotloop"])
        .readonly()
        .refresh("10s")
        .time("now-15m", "now")
        .tooltip(DashboardCursorSync.CROSSHAIR)
        .with_variable(dashboard.DatasourceVariable("datasource").label("Data source").type("prometheus"))
        .with_variable(choice("job", "lotloop_info"))
        .with_variable(choice("instance", 'lotloop_info{job=~"$job"}'))
        .with_variable(choice("item", series("stock_units")))
        .with_variable(choice("site", series("stock_units")))
    )
    for title, panels in rows().items():
        board.with_row(dashboard.Row(title))
        for panel in panels:
            board.with_panel(panel)
    data = json.loads(JSONEncoder().encode(board.build()))
    data["annotations"] = {"list": [_events()]}
    for number, panel in enumerate(data["panels"], 1):
        panel["id"] = number
        if panel["type"] != "row":
            panel["pluginVersion"] = GRAFANA_VERSION
    for variable in data["templating"]["list"]:  # the SDK writes an interval variable's keys on every kind
        for key in ("auto", "auto_min", "auto_count"):
            variable.pop(key, None)
    return json.dumps(data, indent=2, sort_keys=True) + "\n"


def _events() -> dict[str, Any]:
    applied = series("events_total")
    look = {"name": "Events", "enable": True, "iconColor": "orange", "datasource": SOURCE.to_json()}
    query = {"expr": f"{applied} - {applied} offset 15s > 0", "step": "15s"}
    return look | query | {"titleFormat": "{{kind}}", "textFormat": "{{instance}}"}


if __name__ == "__main__":
    print(dashboard_json(), end="")
