"""Steps the plant at its pace, stores each cycle, and publishes what it stored."""

from __future__ import annotations

import logging
import math
import threading
import time
from dataclasses import dataclass
from typing import NamedTuple

from lotloop.daemon.checkpoint import Checkpoint
from lotloop.daemon.events import with_policy
from lotloop.daemon.inbox import Inbox
from lotloop.daemon.older_stores import complete_checkpoint
from lotloop.daemon.pace import Pace
from lotloop.daemon.store import Past, Store
from lotloop.daemon.worker import Stopping, Worker
from lotloop.files.scenario import Scenario
from lotloop_simulator.demand.actual import last_known
from lotloop_simulator.demand.forecast import last_foreseen
from lotloop_simulator.rolling.loop import step
from lotloop_simulator.scenario.schema import Distribution

log = logging.getLogger("lotloop")
SHOWN = 104  # periods of history on the live page
MISSED_REPLANS = 3  # one that fails is tried again in the next period


@dataclass(frozen=True)
class Options:
    speed: float = 1.0  # periods a second
    until: float = math.inf
    keep: int = 1_000
    solve_timeout: float = 300.0
    adopt: bool = False  # go on from a store that was made with another scenario
    paused: bool = False
    from_today: bool = False


class Snapshot(NamedTuple):
    """One consistent view, which nothing changes once it is published."""

    scenario: Scenario
    checkpoint: Checkpoint
    recent: tuple[Past, ...]

    @property
    def plan_age(self) -> int:
        """The periods that the plant has worked since its latest plan was made."""
        state = self.checkpoint.state
        return state.plant.period - state.issued.made_in if state.issued else self.checkpoint.totals.periods

    @property
    def is_stale(self) -> bool:
        """The plant has outrun its plan, or replans have failed too often in a row."""
        state = self.checkpoint.state
        has_run_out = state.plant.period - 1 > (state.issued.through if state.issued else math.inf)
        return has_run_out or self.plan_age >= self.scenario.spec.rolling.replan_every + MISSED_REPLANS


def last_period(scenario: Scenario) -> float:
    """Random demand goes on for ever, unless some known figures run out."""
    is_random = any(isinstance(item.demand, Distribution) for item in scenario.spec.items.values())
    known = min(last_foreseen(scenario), *(last_known(scenario, name) for name in scenario.spec.items))
    return math.inf if is_random and known == math.inf else scenario.periods


class Daemon:
    def __init__(self, scenario: Scenario, store: Store, options: Options, stop: threading.Event) -> None:
        self.store, self.options, self.stop = store, options, stop
        self.last = min(options.until, last_period(scenario))
        scenario = with_policy(scenario, store.checkpoint.settings)
        self.snapshot = Snapshot(scenario, store.checkpoint, tuple(store.history(SHOWN)))
        self.inbox = Inbox(scenario, store, last_period(scenario))
        self.pace = Pace(store, options.speed, options.paused)
        complete_checkpoint(scenario, store)

    @property
    def is_finished(self) -> bool:
        return self.snapshot.checkpoint.state.plant.period > self.last

    @property
    def lag(self) -> float:
        """Seconds behind the pace."""
        return 0.0 if self.is_finished else self.pace.lag

    def run(self) -> None:
        worker = Worker(self.options.solve_timeout, self.stop)
        try:
            while not self.is_finished and self.pace.begin(self.stop):
                self.pace.end(self._cycle(worker))
            if self.is_finished:
                log.info(
                    "The run has reached period %d. Its results are still served.",
                    self.snapshot.checkpoint.state.plant.period - 1,
                )
        except Stopping:
            return
        finally:
            worker.close()

    def _cycle(self, worker: Worker) -> int:
        batch, checkpoint = self.inbox.take(), self.snapshot.checkpoint.copy()
        scenario = batch.scenario
        batch.enter(checkpoint)
        worker.ready_for(scenario)
        began = time.perf_counter()
        checkpoint.state, cycle = step(scenario, checkpoint.state, self.last, worker)
        checkpoint.enter(scenario, cycle)
        while worker.failures:
            reason = worker.failures.pop()
            checkpoint.failures[reason] = checkpoint.failures.get(reason, 0) + 1
        checkpoint.busy_seconds += time.perf_counter() - began

        ratios = {kind: sums.ratio for kind, sums in cycle.churn.items()}
        past = [Past(period, {} if index else ratios) for index, period in enumerate(cycle.periods)]
        self.store.save(checkpoint, past, list(batch.fresh), batch.withdrawn, self.options.keep)
        self.inbox.done(checkpoint)
        self.snapshot = Snapshot(scenario, checkpoint, (*self.snapshot.recent, *past)[-min(SHOWN, self.options.keep) :])
        return len(past)
