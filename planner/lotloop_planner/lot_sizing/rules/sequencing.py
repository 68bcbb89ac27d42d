"""A good order for a few lots on one machine, as a planner with a changeover table would find it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise
from statistics import fmean

from lotloop_planner.model.machine import Machine

Effort = Callable[[str | None, str | None], float]  # of a changeover. To None is to nothing, which is free.
AT_ONCE = 50  # lots; a longer list is ordered in stretches
LONGEST_BLOCK = 3


def efforts(machine: Machine) -> Effort:
    """Cost, and a little for hours, which are all that counts where changeovers have no price."""
    changeovers, sample = machine.changeovers, list(machine.makes)[:AT_ONCE]
    hours, cost = map(fmean, zip(*(changeovers.between(a, b) for a, b in zip(sample, sample[1:] + sample))))
    hour_price = 0.2 * cost / hours if cost and hours else 1.0

    @cache
    def effort(before: str | None, item: str | None) -> float:
        if item is None or item == before:
            return 0.0
        needs = changeovers.between(before, item)
        return needs.cost + hour_price * needs.hours

    return effort


def best_order(effort: Effort, start: str | None, items: Sequence[str], then: str | None = None) -> list[str]:
    """The nearest next, then blocks moved while that pays. Ties keep the order given."""
    if len(items) > AT_ONCE:
        head = best_order(effort, start, items[:AT_ONCE])
        return head + best_order(effort, head[-1], items[AT_ONCE:], then)
    left, route = list(items), [start]
    while left:
        route.append(nearest := min(left, key=lambda item: effort(route[-1], item)))
        left.remove(nearest)
    route.append(then)
    while _move_a_block(effort, route):
        pass
    return [item for item in route[1:-1] if item]


def _move_a_block(effort: Effort, route: list[str | None]) -> bool:
    """The route's two ends stay."""
    for first in range(1, len(route) - 1):
        for end in range(first + 1, min(first + LONGEST_BLOCK, len(route) - 1) + 1):
            head, tail, rest = route[first], route[end - 1], route[:first] + route[end:]
            saved = effort(route[first - 1], head) + effort(tail, route[end]) - effort(route[first - 1], route[end])
            for place, (before, after) in enumerate(pairwise(rest), 1):
                if effort(before, head) + effort(tail, after) - effort(before, after) < saved - 1e-9 * (1 + abs(saved)):
                    route[:] = rest[:place] + route[first:end] + rest[place:]
                    return True
    return False
