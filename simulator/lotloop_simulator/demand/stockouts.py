"""Runs of zeros in a history that are too long for chance. They may be stock-outs, and not a lack of demand."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from lotloop_simulator.demand.holes import is_hole
from lotloop_simulator.scenario.model import Scenario

CHANCE = 0.05  # of so long a run anywhere in the history, below which it is pointed out
LEAST_PERIODS = 2


def unlikely_zeros(scenario: Scenario) -> Iterator[tuple[str, int, int]]:
    """Each run's item, first period and last. Periods before an item's first sale are no run."""
    history = scenario.history
    if not history:
        return
    indices = range(len(history.starts))
    if history.period == "day":
        busy = {history.starts[k].weekday() for k in indices if any(own[k] for own in history.demand.values())}
        counted = [k for k in indices if history.starts[k].weekday() in busy]
    else:
        counted = list(indices)
    for item, demand in sorted(history.demand.items()):
        launch = next((k for k in counted if demand[k]), len(demand))
        periods = [k + 1 - scenario.warm_up for k in counted if k >= launch]
        periods = [period for period in periods if not is_hole(scenario, item, period)]
        is_zero = {period: not demand[period + scenario.warm_up - 1] for period in periods}
        runs = [list(run) for zero, run in groupby(periods, is_zero.__getitem__) if zero]
        for run in _too_long(runs, len(periods)):
            yield item, run[0], run[-1]


def _too_long(runs: list[list[int]], periods: int) -> list[list[int]]:
    """Judged by how often a sale is followed by none, so that long runs do not excuse each other."""
    sales = periods - sum(map(len, runs))
    chance_of_none = (len(runs) - 0.5) / sales if runs else 0.0
    return [run for run in runs if len(run) >= LEAST_PERIODS and sales * chance_of_none ** len(run) < CHANCE]
