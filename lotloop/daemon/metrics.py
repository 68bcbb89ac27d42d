"""What Prometheus sees. Each scrape reads one snapshot, and every series exists from the first."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate
from typing import get_args

from prometheus_client import CollectorRegistry, ProcessCollector
from prometheus_client.core import CounterMetricFamily as Counter
from prometheus_client.core import GaugeMetricFamily as Gauge
from prometheus_client.core import HistogramMetricFamily, Metric
from prometheus_client.registry import Collector

from lotloop.daemon.checkpoint import ACTIVITIES, EVENTS, FAILURES, SOLVE_SECONDS, Checkpoint, Solves
from lotloop.daemon.daemon import Daemon, Snapshot
from lotloop.reports.metrics import books, by, by_item, one, shelves
from lotloop_planner.api import ENGINES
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
        scenario, checkpoint, _ = snapshot
        yield from books(scenario, checkpoint.totals, checkpoint.latest, checkpoint.state.plant.period)
        yield from _items(snapshot)
        yield from _machines(snapshot)
        yield from _planner(checkpoint)
        applied = {kind: checkpoint.events.get(kind, 0) for kind in EVENTS}
        yield by(Counter, "events", "Events applied.", "kind", applied)
        is_finished = checkpoint.state.plant.period > self.daemon.last
        for name, meaning, value in (
            ("lag_seconds", "How far the plant is behind its pace.", self.daemon.lag),
            ("finished", "1 once the plant has reached its last period.", is_finished),
            ("paused", "1 while the plant is paused.", self.daemon.pace.is_paused),
            ("pending_events", "Events that wait for the next cycle.", len(self.daemon.inbox)),
            ("plan_age_periods", "Periods worked since the latest plan was made.", snapshot.plan_age),
            ("plan_stale", "1 while replans keep failing, or the plan has run out.", snapshot.is_stale),
        ):
            yield one(Gauge, name, meaning, value)


def _items(snapshot: Snapshot) -> Iterator[Metric]:
    scenario, checkpoint, _ = snapshot
    own, now = checkpoint.state.plant.shelves, checkpoint.state.plant.period
    stock = {name: shelf.stock + shelf.waiting for name, shelf in own.items()}
    yield from shelves(scenario, stock, {name: shelf.backlog for name, shelf in own.items()}, checkpoint.peak_backlog)
    floors = safety_stocks(scenario, checkpoint.state, range(now, now + 1))
    yield by_item(scenario, Gauge, "safety_stock_units", "The safety stock in force.", {n: sum(floors[n]) for n in own})
    on_order = {name: shelf.on_order(scenario.receipts[name], now) for name, shelf in own.items()}
    yield by_item(scenario, Gauge, "on_order_units", "Ordered from suppliers, and not yet delivered.", on_order)


def _machines(snapshot: Snapshot) -> Iterator[Metric]:
    scenario, checkpoint, _ = snapshot
    seconds = {
        (name, state): 3600 * checkpoint.hours.get(name, {}).get(state, 0.0)
        for name in scenario.machines
        for state in ACTIVITIES
    }
    yield by(Counter, "machine_seconds", "Simulated time, by what the machine did.", "machine state", seconds)
    overtime = {name: 3600 * checkpoint.overtime.get(name, 0.0) for name in scenario.machines}
    yield by(Counter, "overtime_seconds", "Simulated time worked beyond the capacity.", "machine", overtime)
    shares: dict[tuple[str, str], float] = {}
    for name in scenario.machines:
        working = sum(seconds[name, state] for state in ACTIVITIES if state != "off") or 1.0
        shares |= {(name, state): seconds[name, state] / working for state in ACTIVITIES if state != "off"}
    yield by(Gauge, "machine_time_ratio", "The share of its working time so far.", "machine state", shares)


def _planner(checkpoint: Checkpoint) -> Iterator[Metric]:
    meaning = "How far the latest plan differs from the one before."
    yield by(Gauge, "nervousness_ratio", meaning, "kind", checkpoint.nervousness)
    replans = {
        (e, status): checkpoint.totals.engines.get(e, {}).get(status, 0) for e in ENGINES for status in get_args(Status)
    }
    yield by(Counter, "replans", "Plans made.", "engine status", replans)
    durations = HistogramMetricFamily("lotloop_solve_duration_seconds", "Real time for one replan.", labels=["engine"])
    for engine in ENGINES:
        solves = checkpoint.solves.get(engine, Solves())
        durations.add_metric(
            [engine], list(zip([*map(str, SOLVE_SECONDS), "+Inf"], accumulate(solves.counts))), solves.seconds
        )
    yield durations
    yield one(Gauge, "last_solve_seconds", "Real time for the latest replan.", checkpoint.last_solve_seconds)
    gap = checkpoint.state.issued.plan.gap if checkpoint.state.issued else None
    yield one(
        Gauge,
        "plan_gap_ratio",
        "The most that the latest plan may be above the best; 1 without a bound.",
        1 if gap is None else gap,
    )
    yield one(Counter, "fallback_plans", "Plans that had to let a machine's rule go.", checkpoint.totals.fallbacks)
    failures = {reason: checkpoint.failures.get(reason, 0) for reason in FAILURES}
    yield by(Counter, "worker_failures", "Planning workers that were replaced.", "reason", failures)
