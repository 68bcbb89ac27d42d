"""What each kind of move has done, for whoever tunes the search."""

from __future__ import annotations

import threading
from collections.abc import Sequence

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.compiled.records import Record, Table


class MoveCount(Record):
    """Of one kind of move."""

    tried: float
    priced: float  # of those, the moves that took a pivot
    kept: float
    improved: float
    gain: float  # what the improvements saved, misses weighted


@compiled
def count_move(count: MoveCount, priced: bool, kept: bool, gain: float) -> None:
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

    def add(self, kinds: Sequence[str], counts: Table[MoveCount]) -> None:
        with self._lock:
            for kind, count in zip(kinds, counts):
                sums = self.moves.setdefault(kind, dict.fromkeys(MoveCount.__annotations__, 0.0))
                sums |= {name: total + float(count[name]) for name, total in sums.items()}
