"""The buffer that a site keeps for the sites that it supplies, by the recursion of Clark and Scarf (1960).

An *echelon* is a site's stock together with all the stock after it. Its cost follows from the costs of the next
echelons, if each unit goes to where it saves most. The site's own buffer is what the echelon should hold beyond them.
All of this is worked out on *slopes*: the position at which one more unit costs so much.
"""

from __future__ import annotations

from collections.abc import Sequence
from statistics import NormalDist

import numpy as np

from lotloop_planner.model.curve import Curve
from lotloop_planner.model.expected_cost import Figures

# The slopes that are looked at, as shares of the price of a shortage and of the price of holding.
SHORTAGE_SHARES = np.geomspace(1.0, 0.002, 13)
HOLDING_SHARES = np.array([0.1, 0.3, 0.5, 0.7, 0.85, 0.95, 1.0])
SURPRISES = np.array([NormalDist().inv_cdf((rank + 0.5) / 41) for rank in range(41)])


def echelon_and_buffer(supplied: Sequence[Curve], spread: float, holding: float) -> tuple[Curve, Curve]:
    """Return the cost of an echelon's position, and the cost of the site's own stock that leads a plan to it.

    `spread` is the standard deviation of the surprises that the `supplied` sites meet while this one is refilled.
    """
    price = max(-curve.slopes[0] for curve in supplied)
    cheapest_holding = min(holding, *(curve.slopes[-1] for curve in supplied))
    slopes = np.unique(np.concatenate([-price * SHORTAGE_SHARES, cheapest_holding * HOLDING_SHARES]))
    between = (slopes[:-1] + slopes[1:]) / 2
    best = int(np.searchsorted(slopes, 0.0)) - 1  # the kink at which the cost stops falling
    if cheapest_holding:
        between[best] = 0.0
    passed_on = np.sum([_positions_at(curve, between) for curve in supplied], axis=0)

    # The expected slope after a surprise: each kink is spread over all the positions to which a surprise can move it.
    kinks = (passed_on[:, None] + spread * SURPRISES).ravel()
    rises = np.repeat(np.diff(slopes) / len(SURPRISES), len(SURPRISES))
    order = np.argsort(kinks, kind="stable")
    echelon = kinks[order][np.searchsorted(slopes[0] + rises[order].cumsum(), between)]

    own = np.maximum(echelon - passed_on, 0.0)
    own[: best + 1] = np.minimum.accumulate(own[best::-1])[::-1]
    own[best:] = np.maximum.accumulate(own[best:])
    return _curve(echelon, slopes), _curve(own, np.append(slopes[:-1], holding))


def with_buffer(own: Curve, buffer: Curve) -> Curve:
    """Return the cost of a stock that serves its own customers and other sites, with each unit where it saves more."""
    slopes = np.unique(np.clip([*own.slopes, *buffer.slopes], own.slopes[0], own.slopes[-1]))
    if len(slopes) == 1:
        return own
    between = (slopes[:-1] + slopes[1:]) / 2
    return _curve(_positions_at(own, between) + _positions_at(buffer, between), slopes, own.least)


def _positions_at(curve: Curve, slopes: Figures) -> Figures:
    """Return the positions at which a curve reaches these slopes. Its first and last points stand for all beyond."""
    indices = np.searchsorted(curve.slopes[1:], slopes)
    return np.array(curve.points)[np.minimum(indices, len(curve.points) - 1)]


def _curve(points: Figures, slopes: Figures, least: float = 0.0) -> Curve:
    """Return the curve with these kinks, of which those at one position become one."""
    is_last_there = np.append(np.diff(points) > 1e-6 * (1 + points[-1] - points[0]), True)
    return Curve(tuple(points[is_last_there].tolist()), (float(slopes[0]), *slopes[1:][is_last_there].tolist()), least)
