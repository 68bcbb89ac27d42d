"""A plant's books as Prometheus metrics. The simulated plant and the real one have the same names."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime, time
from functools import reduce
from typing import Any

from prometheus_client import generate_latest
from prometheus_client.core import CounterMetricFamily as Counter
from prometheus_client.core import GaugeMetricFamily as Gauge
from prometheus_client.core import Metric
from prometheus_client.registry import Collector

from lotloop.files.scenario import Scenario
from lotloop.reports.record import Record
from lotloop_simulator.rolling.measures import Totals
from lotloop_simulator.rolling.recent import RECENT, Sums, latest, recent


def one(kind: Any, name: str, meaning: str, value: float) -> Metric:
    return by(kind, name, meaning, "", {(): value})


def by(kind: Any, name: str, meaning: str, labels: str, values: Mapping[Any, float]) -> Metric:
    family = kind(f"lotloop_{name}", meaning, labels=labels.split())
    for key, value in values.items():
        family.add_metric(key if isinstance(key, tuple) else (key,), float(value))
    return family


def by_item(scenario: Scenario, kind: Any, name: str, meaning: str, values: Mapping[str, float]) -> Metric:
    """Return a metric with the label `item`, and with `site` too where there are sites."""
    if not scenario.sites:
        return by(kind, name, meaning, "item", values)
    places = {scenario.sites.place_of(item): value for item, value in values.items()}
    return by(kind, name, meaning, "item site", {(item, site or ""): value for (item, site), value in places.items()})


def books(scenario: Scenario, totals: Totals, window: Sequence[Sums], period: int) -> Iterator[Metric]:
    """`period` is the next one."""
    named = {(scenario.name, scenario.spec.currency or ""): 1}
    yield by(Gauge, "info", "The scenario's name and currency.", "scenario currency", named)
    if scenario.dates:
        day = datetime.combine(scenario.dates.first_day(period), time(12), UTC)  # that day in nearly every time zone
        yield one(Gauge, "date_timestamp_seconds", "Noon on the first day of the next period.", day.timestamp())
    yield one(Gauge, "next_period", "The period that is next to be worked.", period)
    yield from _whole_run(totals)
    yield from _recent(window)
    for name, meaning, values in (
        ("demand_units", "Demand that has fallen due.", totals.demand),
        ("served_on_time_units", "Demand served when due.", totals.served),
        ("wasted_units", "Stock that has expired.", totals.wasted),
    ):
        yield by_item(scenario, Counter, name, meaning, {item: values.get(item, 0.0) for item in scenario.items})


def shelves(
    scenario: Scenario, stock: Mapping[str, float], backlog: Mapping[str, float], peak: Mapping[str, float]
) -> Iterator[Metric]:
    yield by_item(scenario, Gauge, "stock_units", "Stock on hand.", stock)
    yield by_item(scenario, Gauge, "backlog_units", "Demand that is late.", backlog)
    highest = {name: max(now, peak.get(name, 0.0)) for name, now in backlog.items()}
    yield by_item(scenario, Gauge, "peak_backlog_units", "The highest backlog of any period so far.", highest)


def _whole_run(totals: Totals) -> Iterator[Metric]:
    changed, compared = ({kind: sums[part] for kind, sums in totals.churn.items()} for part in (0, 1))
    yield one(Counter, "periods", "Periods worked.", totals.periods)
    yield by(Counter, "cost", "Money booked.", "kind", totals.cost._asdict())
    yield one(Gauge, "net_cost", "Money booked, less the worth of the stock that was added.", totals.net_cost)
    yield one(Gauge, "fill_ratio", "The share of demand served when due, so far.", totals.fill_rate)
    ratios = {kind: sums.ratio for kind, sums in totals.churn.items()}
    yield by(Gauge, "mean_nervousness_ratio", "How far plans have changed, over all replans.", "kind", ratios)
    yield by(Counter, "plan_changed", "The upper sum of each nervousness measure.", "kind", changed)
    yield by(Counter, "plan_compared", "The lower sum of each nervousness measure.", "kind", compared)


def _recent(window: Sequence[Sums]) -> Iterator[Metric]:
    found, over = recent(window), f"over the last {RECENT} periods."
    yield by(Gauge, "recent_cost", f"The mean cost of a period, {over}", "kind", found.cost._asdict())
    yield one(Gauge, "recent_net_cost", f"The mean net cost of a period, {over}", found.net_cost)
    yield one(Gauge, "recent_fill_ratio", f"The share of demand served when due, {over}", found.fill_rate)
    yield by(Gauge, "recent_nervousness_ratio", f"How far plans changed, {over}", "kind", found.nervousness)


class _Kept(Collector):
    def __init__(self, scenario: Scenario, record: Record) -> None:
        self.scenario, self.record = scenario, record

    def collect(self) -> Iterator[Metric]:
        record, last = self.record, self.record.periods[-1]
        window: tuple[Sums, ...] = reduce(latest, record.cycles, ())
        yield from books(self.scenario, record.totals, window, last.number + 1)
        peak: dict[str, float] = {}
        for row in (row for period in record.periods for row in period.items):
            peak[row.item] = max(row.backlog, peak.get(row.item, 0.0))
        stock, backlog = {row.item: row.stock for row in last.items}, {row.item: row.backlog for row in last.items}
        yield from shelves(self.scenario, stock, backlog, peak)


def textfile(scenario: Scenario, record: Record) -> bytes:
    """For the node exporter's textfile collector."""
    return generate_latest(_Kept(scenario, record))
