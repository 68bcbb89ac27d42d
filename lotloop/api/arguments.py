"""A caller's arguments, checked so that misuse gives an `InputError` and not a traceback from deep inside."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from lotloop.errors import InputError, type_of
from lotloop_planner.model.errors import Unsupported
from lotloop_simulator import limits
from lotloop_simulator.scenario.values import moment_from

Settings = Mapping[str, Any] | None


def settings(name: str, given: Any) -> dict[str, Any]:
    if given is not None and not hasattr(given, "items"):
        raise InputError(f"{name} is {type_of(given)}, and must be a dict, such as {{'rolling.frozen': ...}}.")
    found = {} if given is None else dict(given.items())
    if strays := [key for key in found if not isinstance(key, str) or not key]:
        raise InputError(f"{name} has the key {strays[0]!r}, and its keys must be text, such as 'rolling.frozen'.")
    return found


def values(key: str, given: Any) -> list[Any]:
    if isinstance(given, str | Mapping) or not hasattr(given, "__iter__"):
        raise InputError(f"vary gives {type_of(given)} for {key}. Give a list of values, such as [{given!r:.40}].")
    return given.tolist() if hasattr(given, "tolist") else list(given)


def whole(name: str, given: Any, least: int, most: int) -> int:
    if not isinstance(given, Integral) or not least <= int(given) <= most:
        raise InputError(f"{name} is {given!r:.40}, and must be a whole number from {least} to {most:,}.")
    return int(given)


def number(name: str, given: Any) -> float:
    if not isinstance(given, Real):
        raise InputError(f"{name} is {given!r:.40}, and must be a number.")
    return float(given)


def date_or_period(name: str, given: Any) -> date | int:
    """Return a period's number or a day, which keeps its time if that is not midnight."""
    if isinstance(given, Integral) or str(given).isdecimal():
        return whole(name, int(given), 1, limits.PERIODS)
    try:
        return moment_from(given)
    except ValueError:
        raise InputError(
            f"{name} is {given!r:.40}, and must be a date, written like 2026-03-31, or a period."
        ) from None


def path(name: str, given: Any) -> Path:
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"{name} is {type_of(given)}, and must be a path.")
    return Path(given)


def function(name: str, given: Any) -> None:
    if given is not None and not callable(given):
        raise InputError(f"{name} is {type_of(given)}, and must be a function.")


@contextmanager
def as_input_errors() -> Iterator[None]:
    """The cause stays, since it may be a fault in the caller's own policy."""
    try:
        yield
    except Unsupported as refusal:
        raise InputError(str(refusal)) from refusal.__cause__
