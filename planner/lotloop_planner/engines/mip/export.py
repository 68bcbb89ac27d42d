"""The model as an `.lp` or `.mps` file, for any other solver."""

from __future__ import annotations

import re
import unicodedata
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pyomo.core as pyo
import pyomo.environ  # noqa: F401  (registers the writers)

from lotloop_planner.engines.mip.highs import Matrix
from lotloop_planner.engines.mip.model import LotSizingModel
from lotloop_planner.model.problem import Problem


class Labels:
    """Readable names, in the few characters that both formats allow, kept distinct however items are named."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def __call__(self, component: Any) -> str:
        index = component.index()
        parts = () if index is None else index if isinstance(index, tuple) else (index,)
        plain = (unicodedata.normalize("NFKD", str(part)).encode("ascii", "ignore").decode() for part in parts)
        key = ",".join(re.sub(r"\W", "_", part)[:40] for part in plain)
        label = stem = component.parent_component().local_name + (f"({key})" if parts else "")
        copy = 1
        while label in self._taken:
            copy += 1
            label = f"{stem}_{copy}"
        self._taken.add(label)
        return label


def export(problem: Problem, form: str) -> str:
    build = LotSizingModel(problem).build
    Matrix(build)  # refuses figures that no solver would treat faithfully
    if build.contradicted:
        build.at_most("contradiction", (1,), build.amount("impossible", (1,)), -1)
    build.model.total_cost = pyo.Objective(expr=sum(build.costs) + build.amount("zero", (1,), 0))
    options = {"labeler": Labels()} | ({"skip_objective_sense": True} if form == "mps" else {})
    with TemporaryDirectory() as folder:  # Pyomo writes only to a path
        path = Path(folder, f"model.{form}")
        build.model.write(str(path), format=form, io_options=options)
        return path.read_text()
