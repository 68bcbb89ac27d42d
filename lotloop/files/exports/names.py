"""Items as an ERP writes them. Odoo puts the code before the name: [C1] Chair."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Sequence

PADDED = re.compile(r"\d{18}")  # as SAP stores the number of a material
CODE_AND_NAME = re.compile(r"\[([^\]]+)\]\s*(.+)")


class Names:
    """The scenario's items, by any label that means one of them."""

    def __init__(self, names: Collection[str]) -> None:
        self._names = set(names)
        parts = [(part, name) for name in names for part in _parts(name)]
        uses = Counter(part for part, _ in parts)
        self._by_part = {part: name for part, name in parts if uses[part] == 1}

    def find(self, label: str) -> str | None:
        """The item that has this name, or this code or name as one half of its own."""
        if label in self._names:
            return label
        if PADDED.fullmatch(label) and label.lstrip("0") in self._names:
            return label.lstrip("0")
        return next((part for part in _parts(label) if part in self._names), self._by_part.get(label))

    def column(self, likely: Sequence[int], sample: Sequence[Sequence[str]]) -> int | None:
        """The first of these columns that names any item."""
        return next((column for column in likely if any(self.find(cells[column]) for cells in sample)), None)


def _parts(label: str) -> tuple[str, ...]:
    found = CODE_AND_NAME.fullmatch(label) if isinstance(label, str) else None
    return found.groups() if found else ()
