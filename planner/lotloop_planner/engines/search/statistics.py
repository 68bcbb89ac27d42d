"""What each kind of move has done, for whoever tunes the search."""

from __future__ import annotations

import threading
from collections.abc import Sequence

import numpy as np

from lotloop_planner.engines.search.compiling import Record, Table, compiled, record


class MoveCount:
    tried: float
    priced: float  # of those, the moves that got as far as a price
    kept: float
    improved: float
    gain: float  # what the improvements saved, misses weighted


MOVE_COUNT = record(MoveCount)


@compiled
def count_move(count: Record, priced: bool, kept: bool, gain: float) -> None:
    count.tried += 1
    count.priced += priced
    count.kept += kept
    if kept and gain > 1e-7:
        count.improved += 1
        count.gain += gain


class Statistics:
    """Sums over any number of rounds and threads."""

    def __init__(self) -> None:
        self.moves: dict[str, dict[str, float]] = {}
        self._lock = threading.Lock()

    def add(self, kinds: Sequence[str], counts: Table) -> None:
        with self._lock:
            for kind, count in zip(kinds, counts):
                sums = self.moves.setdefault(kind, dict.fromkeys(counts.dtype.names, 0.0))
                sums |= {name: total + float(count[name]) for name, total in sums.items()}


def no_counts(kinds: Sequence[str]) -> Table:
    return np.zeros(len(kinds), MOVE_COUNT)
