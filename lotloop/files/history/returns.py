"""Lines below zero. A reversal cancels the sale that it matches, and any other return is netted where it stands."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections import defaultdict

REACH = {"day": 92, "week": 13, "month": 3}  # periods within which a sale of the same size is taken to be the one

Lines = dict[int, list[float]]  # one item's quantities, by the index of their period


def cancel_earlier_sales(lines: Lines, period: str) -> int:
    """Moves each reversal to the period of its sale. Gives how many were moved."""
    returns = sorted((index, size) for index, own in lines.items() if min(own) < 0 for size in own if size < 0)
    if not returns:
        return 0
    sales = _sales_of({-size for _, size in returns}, lines)
    net = {index: math.fsum(own) for index, own in lines.items()}
    moved = 0
    for index, size in returns:
        same = sales[-size]
        place = bisect_right(same, index) - 1
        if place >= 0 and (index - same[place] <= REACH[period] or net[index] < 0):
            target = same.pop(place)
        elif net[index] < 0:  # part of a larger line, then
            earlier = range(index - 1, index - 1 - REACH[period], -1)
            target = next((k for k in earlier if k in lines and min(net[k], max(lines[k], default=0)) >= -size), index)
        else:
            target = index
        if target != index:
            lines[index].remove(size)
            lines[target].append(size)
            net[index] -= size
            net[target] += size
            moved += 1
    return moved


def _sales_of(sizes: set[float], lines: Lines) -> dict[float, list[int]]:
    """For each of these sizes, the period of each such sale, in order."""
    sales = defaultdict(list)
    for index in sorted(lines):
        for size in filter(sizes.__contains__, lines[index]):
            sales[size].append(index)
    return sales
