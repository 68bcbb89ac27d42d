"""How hard one solve may try."""

from __future__ import annotations

import math
import threading
import time
from dataclasses import dataclass, field, replace


class OutOfTime(Exception):
    """The budget ran out while a model was still being built."""


@dataclass(frozen=True)
class Budget:
    """Without a deadline, work is counted in moves and nodes, and the same seed gives the same plan."""

    effort: float = 1.0
    seed: int = 0
    thorough: bool = False  # one plan that matters, rather than one of the thousands in a study
    brief: bool = False  # a first plan for another engine to improve: time that is left over goes unused
    threads: int = 1
    deadline: float = math.inf  # on the monotonic clock
    interrupt: threading.Event = field(default_factory=threading.Event)
    proven: threading.Event = field(default_factory=threading.Event)  # by an engine that works beside this one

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
        """For long loops: looks at the clock at every thousandth step."""
        if count % 1000 == 999 and self.spent:
            raise OutOfTime

    def share(self, fraction: float) -> Budget:
        """The same budget, with only part of the time that is left."""
        return replace(self, deadline=time.monotonic() + fraction * self.seconds_left) if self.timed else self
