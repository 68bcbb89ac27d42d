"""The largest figures that the exact model treats faithfully. This loads no solver."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from lotloop_planner.model.errors import Unsupported
from lotloop_planner.model.problem import Problem

LARGEST_COEFFICIENT = 1e10  # beyond these the solver's tolerances swallow whole units
LARGEST_COST = 1e11


def excess(problem: Problem) -> float:
    """About how many times too large the problem's figures are, judged without building the model."""
    own = {
        name: sum(item.demand.quantities) + item.demand.backlog + item.worth_keeping
        for name, item in problem.stock_points.items()
    }
    needs = problem.materials.gross_requirements(own)
    return max(needs.values()) / LARGEST_COEFFICIENT


def refuse_beyond(largest: float, figures: ArrayLike, what: str, unit: str) -> None:
    worst = float(np.abs(np.asarray(figures, float)).max(initial=0.0))
    if not worst <= largest:
        raise Unsupported(
            f"The model holds {what} of {worst:.3g}, and the solver is only faithful up to {largest:.0e}. "
            f"Count {unit} in larger units, such as thousands."
        )
