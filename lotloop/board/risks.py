"""Tries the board's plan in one future after another, in a process of its own, while the planner goes on working."""

from __future__ import annotations

import logging
import os
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures.process import BrokenProcessPool

from loky import ProcessPoolExecutor

from lotloop.reports.page import Data
from lotloop.reports.plan_page.page import risks_data
from lotloop.studies.workers import ONE_THREAD
from lotloop.weekly.risk import Misses, Trial

TASK_SECONDS = 1.0  # for which the worker goes on before it reports
FEWEST = 5  # futures, below which a chance says too little to be shown
_on_trial: list[Trial] = []  # in the worker


class Risks:
    """The chances for the latest plan so far. What is under way for an earlier plan is thrown away."""

    def __init__(self, futures: int) -> None:
        self.futures = futures
        self._changed = threading.Condition()
        self._wanted: tuple[str, Callable[[], Trial]] | None = None
        self._known: dict[str, Data] = {}  # by the plan's version
        self._is_closed = False
        self._pool = ProcessPoolExecutor(1, env=ONE_THREAD, initializer=_give_way, timeout=None)
        threading.Thread(target=self._work, daemon=True).start()

    def begin(self, version: str, trial: Callable[[], Trial]) -> None:
        with self._changed:
            self._wanted = (version, trial) if self.futures else None
            self._changed.notify()

    def of(self, version: str) -> Data | None:
        return self._known.get(version)

    def close(self) -> None:
        with self._changed:
            self._is_closed, self._wanted = True, None
            self._changed.notify()
        self._pool.shutdown(wait=True, kill_workers=True)

    def _work(self) -> None:
        done = None
        while True:
            with self._changed:
                while self._wanted is done and not self._is_closed:
                    self._changed.wait()
                if self._is_closed:
                    return
                wanted = done = self._wanted
            try:
                if wanted:
                    self._try(*wanted)
            except (BrokenProcessPool, RuntimeError) as error:
                if not self._is_closed:
                    logging.getLogger("lotloop").warning("The futures cannot be simulated: %s", error)

    def _try(self, version: str, make_trial: Callable[[], Trial]) -> None:
        if self._known.get(version, {}).get("futures") == self.futures:
            return
        trial = make_trial()
        misses: Misses = Counter()
        count = 0
        while count < self.futures and self._wanted and self._wanted[0] == version:
            more, count = self._pool.submit(_go_on, None if count else trial, count, self.futures).result()
            misses.update(more)
            if count >= min(FEWEST, self.futures):
                self._known[version] = risks_data(count, *trial.chances(misses, count))


def _give_way() -> None:
    """Let the planner's edits have the processor first, and end with the board even if that is killed."""
    if hasattr(os, "nice"):
        os.nice(10)
    board = os.getppid()

    def watch() -> None:
        while os.getppid() == board:
            time.sleep(1)
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()


def _go_on(trial: Trial | None, first: int, end: int) -> tuple[Misses, int]:
    """Run futures from this number on, of a new trial or else of the last. Return the misses, and the next number."""
    _on_trial[:] = [trial] if trial else _on_trial
    began = time.monotonic()
    misses: Misses = Counter()
    while first < end and time.monotonic() - began < TASK_SECONDS:
        misses.update(_on_trial[0].misses(range(first, first + 1)))
        first += 1
    return misses, first
