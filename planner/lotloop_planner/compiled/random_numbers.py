"""Random numbers for compiled code, by xorshift64*."""

from __future__ import annotations

from typing import Protocol

import numpy as np

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.compiled.records import Record, record


class Generator(Record):
    state: np.uint64


class HasGenerator(Protocol):
    """The state of either annealer."""

    @property
    def generator(self) -> Generator: ...


def seeded(seed: int) -> Generator:
    return record(Generator, state=(seed * 0x9E3779B97F4A7C15 + 0x1234567) % 2**64 | 1)


@compiled
def uniform(s: HasGenerator) -> float:
    """Return a random number from 0 up to, but never, 1."""
    x = s.generator.state
    x ^= x >> np.uint64(12)
    x ^= x << np.uint64(25)
    x ^= x >> np.uint64(27)
    s.generator.state = x
    return float(np.int64((x * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(11))) * 2.0**-53


@compiled
def below(s: HasGenerator, count: int) -> int:
    """Return one of `range(count)`, each as likely."""
    return int(uniform(s) * count)
