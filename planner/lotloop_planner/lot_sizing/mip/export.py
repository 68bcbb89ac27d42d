"""The model as an `.lp` or `.mps` file, for any other solver."""

from __future__ import annotations

import json
import re
import unicodedata
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pyomo.core as pyo
import pyomo.environ  # noqa: F401  (registers the writers)

from lotloop_planner.lot_sizing.mip.highs import Matrix
from lotloop_planner.lot_sizing.mip.model import LotSizingModel
from lotloop_planner.model.problem import Problem


class Labels:
    """Readable names, in the few characters that both formats allow, kept distinct however items are named."""

    def __init__(self) -> None:
        self._taken: set[str] = set()
        self._spellings: dict[str, str] = {}
        self._spelt: set[str] = set()

    def _spelling(self, name: str) -> str:
        """Accents are dropped, and other scripts are spelt by their code points."""
        if name not in self._spellings:
            letters = (c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
            plain = re.sub(r"\W", "_", "".join(c if c.isascii() else f"u{ord(c):04x}" for c in letters))[:40]
            self._spellings[name] = _distinct(plain, self._spelt)
        return self._spellings[name]

    def legend(self, mark: str) -> str:
        """Comment lines that give each changed name in full, in pieces that no reader's line is too short for."""
        return "".join(
            f"{mark} {spelling} is {json.dumps(name[start : start + 50], ensure_ascii=not name.isprintable())}\n"
            for name, spelling in self._spellings.items()
            for start in range(0, len(name) * (spelling != name), 50)
        )

    def __call__(self, component: Any) -> str:
        index = component.index()
        parts = () if index is None else index if isinstance(index, tuple) else (index,)
        key = ",".join(self._spelling(part) if isinstance(part, str) else str(part) for part in parts)
        return _distinct(component.parent_component().local_name + (f"({key})" if parts else ""), self._taken)


def _distinct(stem: str, taken: set[str]) -> str:
    label, copy = stem, 1
    while label in taken:
        copy += 1
        label = f"{stem}_{copy}"
    taken.add(label)
    return label


def export(problem: Problem, form: str) -> str:
    build = LotSizingModel(problem).build
    Matrix(build)  # refuses figures that no solver would treat faithfully
    if build.contradicted:
        build.at_most("contradiction", (1,), build.amount("impossible", (1,)), -1)
    build.model.total_cost = pyo.Objective(expr=sum(build.costs) + build.amount("zero", (1,), 0))
    labels = Labels()
    options = {"labeler": labels} | ({"skip_objective_sense": True} if form == "mps" else {})
    with TemporaryDirectory() as folder:  # Pyomo writes only to a path
        path = Path(folder, f"model.{form}")
        build.model.write(str(path), io_options=options)
        return labels.legend("*" if form == "mps" else "\\") + path.read_text()
