"""Places the nodes of a directed graph in columns, so that its links run from left to right and seldom cross."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Hashable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

Point = tuple[float, float]  # a column and a row
Edge = tuple[Hashable, Hashable]
SWEEPS = 6


class Layout(NamedTuple):
    places: Mapping[Hashable, Point]
    paths: list[list[Point]]  # of the edges in their order, each with a point in every column that it passes


def laid_out(nodes: Sequence[Hashable], edges: Sequence[Edge], minor: Collection[Edge] = ()) -> Layout:
    """Return the layout of Sugiyama, Tagawa and Toda (1981). A long edge has a row of its own in each column.

    In a circle one edge must run backwards, and that is a `minor` one if it has any.
    """
    columns = _columns(nodes, edges, minor)
    chains = []
    for number, (source, target) in enumerate(edges):
        first, last = columns[source], columns[target]
        between = {(number, column): column for column in range(first, last, 1 if last > first else -1)[1:]}
        columns |= between
        chains.append([source, *between, target])
    rows = _rows(columns, [pair for chain in chains for pair in pairwise(chain)])
    places = {node: (float(column), rows[node]) for node, column in columns.items()}
    return Layout({node: places[node] for node in nodes}, [[places[node] for node in chain] for chain in chains])


def _rows(columns: Mapping[Hashable, int], edges: Sequence[Edge]) -> dict[Hashable, float]:
    """Return each node's row. Within its column, it moves towards the mean row of its neighbours."""
    members = defaultdict[int, list[Hashable]](list)
    for node, column in columns.items():
        members[column].append(node)
    neighbours = defaultdict[Hashable, list[Hashable]](list)
    for source, target in edges:
        neighbours[source].append(target)
        neighbours[target].append(source)

    rows: dict[Hashable, float] = {}
    for sweep in range(SWEEPS):
        for column in sorted(members, reverse=sweep % 2 == 0):
            if sweep:
                members[column].sort(key=lambda node: fmean(rows[other] for other in neighbours[node] or [node]))
            middle = (len(members[column]) - 1) / 2
            rows |= {node: place - middle for place, node in enumerate(members[column])}
    return rows


def _columns(nodes: Sequence[Hashable], edges: Sequence[Edge], minor: Collection[Edge]) -> dict[Hashable, int]:
    """Return the length of the longest way to each node. Those at the start stand just before their targets."""
    sources: dict[Hashable, list[Hashable]] = {node: [] for node in nodes}
    for source, target in edges:
        sources[target].append(source)
    order = _without_circles(sources, minor)
    columns = dict.fromkeys(nodes, 0)
    for node in order:
        columns[node] = max((columns[source] + 1 for source in sources[node]), default=0)
    for node in reversed(order):
        targets = [columns[target] for target in nodes if node in sources[target]]
        is_at_the_start = not any(sources[source] for source in sources[node])
        if targets and is_at_the_start:
            columns[node] = min(targets) - 1
    return columns


def _without_circles(sources: dict[Hashable, list[Hashable]], minor: Collection[Edge]) -> list[Hashable]:
    """Take one edge of each circle out of the graph, and return its nodes with each after its sources."""
    while True:
        try:
            return list(TopologicalSorter(sources).static_order())
        except CycleError as error:
            source, target = max(reversed(list(pairwise(error.args[1]))), key=lambda edge: edge in minor)
            sources[target].remove(source)
