"""Random numbers for compiled code. The generator's state is the `chance` of an annealer's `rules`."""

from __future__ import annotations

from typing import Any

import numpy as np

from lotloop_planner.engines.search.compiling import compiled


def seeded(seed: int) -> int:
    return (seed * 0x9E3779B97F4A7C15 + 0x1234567) % 2**64 | 1


@compiled
def uniform(s: Any) -> float:
    x = s.rules.chance  # xorshift64*
    x ^= x >> np.uint64(12)
    x ^= x << np.uint64(25)
    x ^= x >> np.uint64(27)
    s.rules.chance = x
    return np.int64((x * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(11)) * 2.0**-53


@compiled
def below(s: Any, count: int) -> int:
    return int(uniform(s) * count)
