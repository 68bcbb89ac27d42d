"""Chance is keyed, not sequential: a draw depends on its key and on no other draw.

Policies then meet the same demand and breakdowns, adding an item disturbs no other, and a restart needs no generator.
"""

from __future__ import annotations

import math
from hashlib import blake2b
from typing import NamedTuple


class Chance(NamedTuple):
    seed: int
    replication: int = 0

    def uniform(self, stream: str, name: str, *numbers: int) -> float:
        """Strictly between 0 and 1."""
        key = "\0".join(map(str, (self.seed, self.replication, stream, name, *numbers)))
        return ((int.from_bytes(blake2b(key.encode(), digest_size=8).digest()) >> 12) + 0.5) / 2**52

    def exponential(self, mean: float, stream: str, name: str, *numbers: int) -> float:
        return -mean * math.log(self.uniform(stream, name, *numbers))
