"""What every result has."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path

from lotloop.errors import InputError, type_of
from lotloop.files.scenario import Scenario


@dataclass(frozen=True, repr=False)
class Result:
    scenario: Scenario

    @property
    def notices(self) -> tuple[str, ...]:
        """What was assumed or left out while the scenario was read."""
        return self.scenario.notices


def destination(given: str | Path) -> Path:
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"A result is saved to a path, and this is {type_of(given)}.")
    return Path(given)
