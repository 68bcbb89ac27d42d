"""When the next cycle may begin: at a speed, or one step at a time."""

from __future__ import annotations

import math
import threading
import time

from lotloop.daemon.store import Store

NAP = 0.1  # seconds, after which a wait looks for the order to stop


class Pace:
    """A pause is on the disk before it counts. Cycles are numbered from this start of the daemon."""

    def __init__(self, store: Store, speed: float, is_paused: bool) -> None:
        self._store, self._changed = store, threading.Condition()
        self.speed, self.is_paused = speed, store.is_paused()
        self.stored = 0  # cycles
        self._begun = self._allowed = 0
        self._began_at, self._due = 0.0, math.inf
        if is_paused:
            self.pause()

    @property
    def lag(self) -> float:
        """Seconds behind."""
        return 0.0 if self.is_paused or self.speed == math.inf else max(0.0, time.monotonic() - self._due)

    @property
    def busy_for(self) -> float:
        """The seconds that the cycle under way has taken."""
        return time.monotonic() - self._began_at if self._begun > self.stored else 0.0

    def pause(self, steps: int = 0) -> int:
        """Gives how many cycles will have been stored when the plant stands still."""
        with self._changed:
            self._set_paused(True)
            self._allowed = max(self._allowed, self._begun) + steps
            self._changed.notify()
            return self._allowed

    def resume(self, speed: float | None) -> None:
        with self._changed:
            self._set_paused(False)
            self.speed, self._due = speed or self.speed, math.inf
            self._changed.notify()

    def _set_paused(self, is_paused: bool) -> None:
        if is_paused != self.is_paused:
            self._store.set_paused(is_paused)
            self.is_paused = is_paused

    def begin(self, stop: threading.Event) -> bool:
        """Waits for the next cycle's turn. False if the daemon stops first."""
        with self._changed:
            while not stop.is_set():
                wait = NAP if self.is_paused else 0.0 if self._due == math.inf else self._due - time.monotonic()
                if wait <= 0 or self._allowed > self._begun:
                    self._begun, self._began_at = self._begun + 1, time.monotonic()
                    return True
                self._changed.wait(min(wait, NAP))
        return False

    def end(self, periods: int) -> None:
        """The pace counts from the end of the first cycle, which may have had to load the engine."""
        with self._changed:
            self.stored += 1
            self._due = (time.monotonic() if self._due == math.inf else self._due) + periods / self.speed
