"""Solves happen in a process of their own, so that no solver can stall or bring down the daemon."""

from __future__ import annotations

import gc
import logging
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection
from typing import Any

from lotloop.files.scenario import Scenario
from lotloop.planning import load_engine
from lotloop_simulator.rolling.replan import replan
from lotloop_simulator.rolling.state import IssuedPlan, State

log = logging.getLogger("lotloop")
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)  # these reach the whole group, and the daemon decides
STARTING_SECONDS = 180.0  # for loading or compiling the engine, on top of the limit for a solve


class Stopping(Exception):
    """The daemon is shutting down, and the cycle under way is given up."""


class Worker:
    """A `Planner` that gives None when its process fails, and notes why in `failures`."""

    role, afterwards = "planning", "The plant carries on with its last plan, and a new worker starts"

    def __init__(self, timeout: float, stop: threading.Event) -> None:
        self.timeout, self.stop, self.failures = timeout, stop, list[str]()
        self._process: Any = None
        self._pipe: Any = None
        self._scenario: Scenario | None = None
        self._exchange: threading.Thread | None = None

    def ready_for(self, scenario: Scenario) -> None:
        """Start the process, if it is not running. The time that takes is no part of any solve."""
        if self._process and not self._process.is_alive():
            self._fail("died", f"The {self.role} worker died between solves")
        if self._process is None:
            context = multiprocessing.get_context("spawn")  # a fork after HiGHS has run would hang
            self._pipe, theirs = context.Pipe()
            self._process, self._scenario = context.Process(target=_serve, args=(theirs,), daemon=True), None
            with _signals_held():
                self._process.start()
            theirs.close()
            log.info("The %s worker is process %d.", self.role, self._process.pid)
        if scenario is not self._scenario:
            self._scenario = scenario
            self._ask(scenario, self.timeout + STARTING_SECONDS)

    def __call__(self, scenario: object, state: State) -> IssuedPlan | None:
        return self._ask(state, self.timeout) if self._process else None

    def _ask(self, question: Scenario | State | partial[Any], timeout: float) -> Any:
        # On a thread, since even sending blocks while the other end is stuck.
        answer, pipe, deadline = Future[Any](), self._pipe, time.monotonic() + timeout

        def exchange() -> None:
            try:
                pipe.send(question)
                answer.set_result(pipe.recv())
            except (EOFError, OSError):
                answer.set_result(EOFError)

        self._exchange = threading.Thread(target=exchange, daemon=True)
        self._exchange.start()
        while not answer.done() and not self.stop.is_set() and time.monotonic() < deadline:
            wait([answer], 0.05)
        if self.stop.is_set():
            raise Stopping
        if not answer.done():
            self._fail("hung", f"The {self.role} worker gave no answer in {timeout:g} s")
        elif answer.result() is EOFError:
            self._fail("died", f"The {self.role} worker died")
        elif isinstance(answer.result(), str):
            self._fail("error", f"The {self.role} worker failed ({answer.result()})")
        else:
            return answer.result()
        return None

    def _fail(self, reason: str, message: str) -> None:
        log.error("%s. %s.", message, self.afterwards)
        self.failures.append(reason)
        self.close()

    def close(self) -> None:
        if self._process:
            if self._exchange and self._exchange.is_alive():  # its pipe must not be closed under it
                self._process.kill()
                self._exchange.join()
            self._pipe.close()  # an idle worker then ends by itself, and clears up
            self._process.join(0.7)
            self._process.kill()
            self._process.join()
            self._process = None


class PreviewWorker(Worker):
    """Runs any task, and gives way to the plant's own worker."""

    role, afterwards = "preview", "That preview is given up"

    def result(self, task: partial[Any], solves: int) -> Any:
        if self._process and hasattr(os, "setpriority"):
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, self._process.pid, 10)
        return self._ask(task, solves * self.timeout) if self._process else None


@contextmanager
def _signals_held() -> Iterator[None]:
    """A process started meanwhile inherits the hold, and so cannot be hit before it has set these aside."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # starting this would lift the hold
    before = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(pipe: Connection) -> None:
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    while True:
        try:
            question = pipe.recv()
        except (EOFError, OSError):
            gc.freeze()
            return
        answer: Any = None
        try:
            if isinstance(question, Scenario):
                scenario = question
                load_engine(scenario)
            elif isinstance(question, partial):
                answer = question()
            else:
                answer = replan(scenario, question)
        except Exception as error:
            answer = f"{type(error).__name__}: {error}"
        with suppress(OSError):
            pipe.send(answer)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)
