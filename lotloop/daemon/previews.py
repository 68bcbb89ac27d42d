"""What an event would do, from paired futures of the plant's present state. The plant does not wait for them."""

from __future__ import annotations

import logging
import queue
import threading
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Annotated, Any, NamedTuple

from pydantic import Field, TypeAdapter

from lotloop.daemon.events import Breakdown, PolicyChange, RushOrder
from lotloop.daemon.inbox import Arm
from lotloop.daemon.worker import PreviewWorker, Stopping
from lotloop.studies.verdicts import difference_in, interval_of
from lotloop_simulator import limits
from lotloop_simulator.rolling.futures import Futures
from lotloop_simulator.rolling.loop import step
from lotloop_simulator.rolling.measures import Totals
from lotloop_simulator.rolling.recent import RECENT
from lotloop_simulator.scenario.values import Section

KEPT = 100  # previews
IDLE_SECONDS = 120  # after which the worker gives its memory back


class Extent(Section):
    periods: Annotated[int, Field(ge=1, le=limits.PREVIEW_PERIODS)] = RECENT
    replications: Annotated[int, Field(ge=1, le=limits.PREVIEW_REPLICATIONS)] = 10


class RushOrderPreview(RushOrder, Extent):
    """What a rush order would do."""


class BreakdownPreview(Breakdown, Extent):
    """What a breakdown would do."""


class PolicyPreview(PolicyChange, Extent):
    """What a change of policy would do."""


Question = RushOrderPreview | BreakdownPreview | PolicyPreview
QUESTION: TypeAdapter[Question] = TypeAdapter(Annotated[Question, Field(discriminator="kind")])


class TooManyPreviews(Exception):
    """As many are under way as the limit allows."""


class Outcome(NamedTuple):
    net_cost: float
    fill_rate: float
    nervousness: float


@dataclass
class Preview:
    number: int
    periods: range
    replications: int
    pairs: list[tuple[Outcome, Outcome]] = field(default_factory=list)  # with the event, and without
    has_failed: bool = False

    @property
    def is_under_way(self) -> bool:
        return len(self.pairs) < self.replications and not self.has_failed

    def data(self) -> dict[str, Any]:
        found: dict[str, Any] = {"id": self.number, "first_period": self.periods[0], "periods": len(self.periods)}
        found |= {"replications": self.replications, "done": len(self.pairs)}
        if found["done"] < self.replications:
            return found
        found |= {"with": {}, "without": {}, "difference": {}}
        for place, measure in enumerate(Outcome._fields):
            changed, usual = ([pair[arm][place] for pair in self.pairs] for arm in (0, 1))
            found["with"][measure] = interval_of(measure, changed)._asdict()
            found["without"][measure] = interval_of(measure, usual)._asdict()
            found["difference"][measure] = difference_in(measure, changed, usual)._asdict()
        return found


class Previews:
    """They are worked out one at a time, and are forgotten at a restart."""

    def __init__(self, solve_timeout: float, stop: threading.Event) -> None:
        self._worker, self._stop, self._lock = PreviewWorker(solve_timeout, stop), stop, threading.Lock()
        self._kept: dict[int, Preview] = {}
        self._waiting = queue.SimpleQueue[tuple[Preview, tuple[Arm, Arm]] | None]()
        self._thread = threading.Thread(target=self._work, daemon=True)
        self._thread.start()

    def get(self, number: int) -> Preview | None:
        return self._kept.get(number)

    def begin(self, arms: tuple[Arm, Arm], extent: Extent, last: float) -> int:
        first = arms[0][1].plant.period
        with self._lock:
            if sum(own.is_under_way for own in self._kept.values()) >= limits.PREVIEWS:
                raise TooManyPreviews
            number = max(self._kept, default=0) + 1
            periods = range(first, int(min(first + extent.periods, last + 1)))
            self._kept[number] = Preview(number, periods, extent.replications)
            self._kept.pop(number - KEPT, None)
            self._waiting.put((self._kept[number], arms))
            return number

    def close(self) -> None:
        self._stop.set()
        self._waiting.put(None)
        self._thread.join(3)

    def _work(self) -> None:
        with suppress(Stopping):
            while not self._stop.is_set():
                try:
                    if job := self._waiting.get(timeout=IDLE_SECONDS):
                        self._work_out(*job)
                except queue.Empty:
                    self._worker.close()
        self._worker.close()

    def _work_out(self, preview: Preview, arms: tuple[Arm, Arm]) -> None:
        try:
            self._worker.ready_for(arms[0][0])
        except OSError as error:
            logging.getLogger("lotloop").error("The preview worker cannot start: %s.", error)
        while preview.is_under_way:
            task = partial(outcomes, arms, preview.periods[-1], len(preview.pairs))
            if pair := self._worker.result(task, 2 * len(preview.periods)):
                preview.pairs.append(pair)
            else:
                preview.has_failed = True


def outcomes(arms: tuple[Arm, Arm], last: int, number: int) -> tuple[Outcome, ...]:
    """Both arms meet the same future."""
    found = []
    for arm in arms:
        scenario, state = Futures(*arm, last).future(number)
        totals = Totals()
        while state.plant.period <= last:
            state, cycle = step(scenario, state, last)
            totals.add(cycle)
        found.append(Outcome(totals.net_cost, totals.fill_rate, totals.churn["quantity"].ratio))
    return tuple(found)
