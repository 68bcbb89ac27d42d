"""No one setting of the rule suits every line, so a few are run on some sample paths, and the cheapest is kept."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from lotloop_planner.lot_sizing.single_stage.rollouts.choice import Chooser
from lotloop_planner.lot_sizing.single_stage.rollouts.line import SOMETIME, Line
from lotloop_planner.lot_sizing.single_stage.rollouts.parameters import MULTIPLIERS, TRUSTS
from lotloop_planner.lot_sizing.single_stage.rollouts.rollouts import VALUE, run_the_line


def with_the_best_rule(line: Line, setup: int) -> Line:
    variants = _variants(line)
    best = first = next(variants)

    def cost(variant: Line) -> float:
        """By the first one's values, since those of different multipliers cannot be compared."""
        trial = first._replace(
            guides=variant.guides, aims=variant.aims, demand=line.demand[: line.parameters["screening"]]
        )
        chooser = Chooser(trial, setup, 1.0)
        return chooser.cost(chooser.propose()[0])

    least = cost(first)
    for variant in variants:
        if (own := cost(variant)) < least:
            best, least = variant, own
    return best


def _variants(line: Line) -> Iterator[Line]:
    usual, steps = float(line.context["multiplier"]), line.parameters["steps"] + 1
    for multiplier in MULTIPLIERS:
        line = line._replace(opening=line.opening.copy(), closing=np.zeros(line.closing.shape))
        line.context["multiplier"] = multiplier * usual
        run_the_line(line, VALUE, 0)
        unknown, known = line.closing[:steps, SOMETIME, None], line.closing[:steps, SOMETIME + 1 :]
        for trust in TRUSTS:
            guides = trust * known
            guides += (1 - trust) * unknown
            yield line._replace(guides=guides, aims=guides.argmin(axis=-1).astype(float))
