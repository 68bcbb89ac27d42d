"""How close two hours or two quantities must be to count as the same."""

from __future__ import annotations

import math

TICK = 1e-6  # hours closer than this are the same moment
DRIFT = 10 * TICK  # what adding up the hours of many operations can leave
GRACE = 100 * TICK  # how far apart two machines may be at what a plan takes for one moment


def tolerance(scale: float) -> float:
    """Return what one step of arithmetic can leave of a quantity of this size."""
    return 1e-6 + 1e-8 * abs(scale)


def rounding_error(scale: float) -> float:
    """Return what a chain of sums can leave of a quantity of this size."""
    return 10 * tolerance(scale)


def solver_noise(scale: float) -> float:
    """Return by how much two solves can differ on a quantity of this size, and mean the same."""
    return 100 * tolerance(scale)


def beyond_multiples(quantity: float, size: float) -> float:
    """Return what is left of a quantity after its whole multiples of a size, allowing for rounding error."""
    multiples = math.floor((quantity + rounding_error(quantity)) / size)
    return max(0.0, quantity - multiples * size)
