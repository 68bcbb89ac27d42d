"""How hard one solve may try."""

from __future__ import annotations

import logging
import math
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from lotloop_planner.strategy.work import Aim, Work, work_for


class OutOfTime(Exception):
    """The budget ran out while a model was still being built."""


@dataclass(frozen=True)
class Budget:
    """Without a deadline, work is counted in moves and nodes, and the same seed gives the same plan."""

    effort: float = 1.0
    seed: int = 0
    aim: Aim = Aim.REPLAN
    threads: int = 1
    deadline: float = math.inf  # on the monotonic clock
    interrupt: threading.Event = field(default_factory=threading.Event)
    proven: threading.Event = field(default_factory=threading.Event)  # by an engine that works beside this one
    rejected: list[str] = field(default_factory=list)  # why the judge turned down plans on the way
    is_quiet: bool = False  # about those

    @property
    def work(self) -> Work:
        """Return how much each method is to do."""
        return work_for(self.aim, self.timed, self.threads)

    @property
    def timed(self) -> bool:
        return self.deadline < math.inf

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.interrupt.is_set() or self.proven.is_set() else max(0.0, self.deadline - time.monotonic())

    @property
    def spent(self) -> bool:
        return self.seconds_left == 0

    def check(self, count: int) -> None:
        """Look at the clock at every thousandth step of a long loop, and stop it if the time is up."""
        if count % 1000 == 999 and self.spent:
            raise OutOfTime

    def reject(self, maker: str, faults: Sequence[str]) -> None:
        """Note a plan that failed the judge and was dropped. That is a flaw in its maker, however harmless."""
        self.rejected.append(f"{maker}: {faults[0]}")
        if not self.is_quiet:
            logging.getLogger("lotloop.rejected").debug("The judge rejected a plan from %s", self.rejected[-1])

    def share(self, fraction: float) -> Budget:
        """Return the same budget, with only part of the time that is left."""
        if not self.timed:
            return self
        return replace(self, deadline=min(self.deadline, time.monotonic() + fraction * self.seconds_left))
