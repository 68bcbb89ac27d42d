"""What Prometheus sees. Each scrape reads one snapshot, and every series exists from the first."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import accumulate
from typing import Any, get_args

from prometheus_client import CollectorRegistry, ProcessCollector
from prometheus_client.core import CounterMetricFamily as Counter
from prometheus_client.core import GaugeMetricFamily as Gauge
from prometheus_client.core import HistogramMetricFamily, Metric
from prometheus_client.registry import Collector

from lotloop.daemon.checkpoint import ACTIVITIES, EVENTS, FAILURES, SOLVE_SECONDS, Checkpoint, Solves
from lotloop.daemon.daemon import Daemon, Snapshot
from lotloop_planner.engines.registry import ENGINES
from lotloop_planner.model.plan import Status
from lotloop_simulator.rolling.safety import safety_stocks


def registry(daemon: Daemon) -> CollectorRegistry:
    own = CollectorRegistry()
    own.register(_Plant(daemon))
    ProcessCollector(registry=own)
    return own


class _Plant(Collector):
    def __init__(self, daemon: Daemon) -> None:
        self.daemon = daemon

    def collect(self) -> Iterator[Metric]:
        snapshot = self.daemon.snapshot
        yield from _policy(snapshot.checkpoint)
        yield from _floor(snapshot)
        yield from _planner(snapshot.checkpoint)
        yield _one(Gauge, "lag_seconds", "How far the plant is behind its pace.", self.daemon.lag)
        yield _one(
            Gauge,
            "finished",
            "1 once the plant has reached its last period.",
            snapshot.checkpoint.state.plant.period > self.daemon.last,
        )
        yield _one(Gauge, "pending_events", "Events that wait for the next cycle.", len(self.daemon.inbox))
        yield _one(Gauge, "plan_age_periods", "Periods worked since the latest plan was made.", snapshot.plan_age)
        yield _one(Gauge, "plan_stale", "1 while replans keep failing, or the plan has run out.", snapshot.is_stale)


def _one(kind: Any, name: str, meaning: str, value: float) -> Metric:
    return _by(kind, name, meaning, "", {(): value})


def _by(kind: Any, name: str, meaning: str, labels: str, values: Mapping[Any, float]) -> Metric:
    family = kind(f"lotloop_{name}", meaning, labels=labels.split())
    for key, value in values.items():
        family.add_metric(key if isinstance(key, tuple) else (key,), float(value))
    return family


def _policy(checkpoint: Checkpoint) -> Iterator[Metric]:
    totals = checkpoint.totals
    changed, compared = ({kind: sums[part] for kind, sums in totals.churn.items()} for part in (0, 1))
    yield _one(Counter, "periods", "Periods simulated.", totals.periods)
    yield _by(Counter, "cost", "Money booked.", "kind", totals.cost._asdict())
    yield _by(
        Gauge,
        "nervousness_ratio",
        "How far the latest plan differs from the one before.",
        "kind",
        checkpoint.nervousness,
    )
    yield _by(Counter, "plan_changed", "The upper sum of each nervousness measure.", "kind", changed)
    yield _by(Counter, "plan_compared", "The lower sum of each nervousness measure.", "kind", compared)
    yield _by(Counter, "events", "Events applied.", "kind", {kind: checkpoint.events.get(kind, 0) for kind in EVENTS})


def _floor(snapshot: Snapshot) -> Iterator[Metric]:
    scenario, checkpoint, _ = snapshot
    shelves, totals = checkpoint.state.plant.shelves, checkpoint.totals
    now = checkpoint.state.plant.period
    floors = safety_stocks(scenario, checkpoint.state, range(now, now + 1))
    on_order = [shelf.on_order(scenario.receipts[name], now) for name, shelf in shelves.items()]
    for kind, name, meaning, values in (
        (Counter, "demand_units", "Demand that has fallen due.", [totals.demand.get(item, 0.0) for item in shelves]),
        (
            Counter,
            "served_on_time_units",
            "Demand served when due.",
            [totals.served.get(item, 0.0) for item in shelves],
        ),
        (Gauge, "stock_units", "Stock on hand.", [shelf.stock + shelf.waiting for shelf in shelves.values()]),
        (Gauge, "backlog_units", "Demand that is late.", [shelf.backlog for shelf in shelves.values()]),
        (Gauge, "safety_stock_units", "The safety stock in force.", [sum(floors[item]) for item in shelves]),
        (Gauge, "on_order_units", "Ordered from suppliers, and not yet delivered.", on_order),
        (Counter, "wasted_units", "Stock that has expired.", [totals.wasted.get(item, 0.0) for item in shelves]),
    ):
        yield _by(kind, name, meaning, "item", dict(zip(shelves, values)))
    seconds = {
        (name, state): 3600 * checkpoint.hours.get(name, {}).get(state, 0.0)
        for name in scenario.machines
        for state in ACTIVITIES
    }
    yield _by(Counter, "machine_seconds", "Simulated time, by what the machine did.", "machine state", seconds)
    overtime = {name: 3600 * checkpoint.overtime.get(name, 0.0) for name in scenario.machines}
    yield _by(Counter, "overtime_seconds", "Simulated time worked beyond the capacity.", "machine", overtime)


def _planner(checkpoint: Checkpoint) -> Iterator[Metric]:
    replans = {
        (e, status): checkpoint.totals.engines.get(e, {}).get(status, 0) for e in ENGINES for status in get_args(Status)
    }
    yield _by(Counter, "replans", "Plans made.", "engine status", replans)
    durations = HistogramMetricFamily("lotloop_solve_duration_seconds", "Real time for one replan.", labels=["engine"])
    for engine in ENGINES:
        solves = checkpoint.solves.get(engine, Solves())
        durations.add_metric(
            [engine], list(zip([*map(str, SOLVE_SECONDS), "+Inf"], accumulate(solves.counts))), solves.seconds
        )
    yield durations
    gap = checkpoint.state.issued.plan.gap if checkpoint.state.issued else None
    yield _one(
        Gauge,
        "plan_gap_ratio",
        "The most that the latest plan may be above the best; 1 without a bound.",
        1 if gap is None else gap,
    )
    yield _one(Counter, "fallback_plans", "Plans that had to let a machine's rule go.", checkpoint.totals.fallbacks)
    failures = {reason: checkpoint.failures.get(reason, 0) for reason in FAILURES}
    yield _by(Counter, "worker_failures", "Planning workers that were replaced.", "reason", failures)
