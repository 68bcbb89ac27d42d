"""A user's own policy and forecaster. Their faults are told as theirs, with the line where that is known."""

from __future__ import annotations

import hashlib
import math
import sys
import traceback
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from types import ModuleType
from typing import Any

from lotloop_planner.model.errors import PluginFault
from lotloop_planner.model.policy import Situation
from lotloop_simulator import limits

OwnPolicy = Callable[[Situation], Mapping[str, float] | None]
OwnForecaster = Callable[[str, Sequence[float], int], Sequence[float] | float]


@dataclass(frozen=True)
class Plugin:
    policy: OwnPolicy | None = None
    forecaster: OwnForecaster | None = None
    source: tuple[str, str] | None = None  # the name and the text of its file, which is what a worker is sent

    @classmethod
    def from_text(cls, name: str, text: str) -> Plugin:
        module = ModuleType(f"lotloop_plugin_{hashlib.sha256(text.encode()).hexdigest()[:12]}")
        module.__file__, sys.modules[module.__name__] = name, module
        with _blamed(f"{name} cannot be loaded"):
            exec(compile(text, name, "exec", dont_inherit=True), module.__dict__)
        return cls(getattr(module, "policy", None), getattr(module, "forecaster", None), (name, text))

    def __reduce__(self) -> tuple[Any, ...]:
        return (Plugin.from_text, self.source) if self.source else (_unpickled, (self._pickled,))

    @cached_property
    def _pickled(self) -> bytes:
        import cloudpickle  # unlike the standard one, it can send a function from a notebook

        with _blamed("Your policy or forecaster cannot be sent to a worker"):
            return cloudpickle.dumps((self.policy, self.forecaster))

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.source[1].encode() if self.source else self._pickled).hexdigest()

    def orders(self, suppliable: Collection[str], now: Situation) -> dict[str, float]:
        assert self.policy
        with _blamed(who := f"Your policy failed for period {now.period}"):
            answer = self.policy(now)
        if not hasattr(answer := {} if answer is None else answer, "items"):
            raise PluginFault(f"{who}: it gave {answer!r:.60}. Give a dict of quantities by item.")
        for name, quantity in answer.items():
            if name not in suppliable and quantity != 0:
                raise PluginFault(f"{who}: it asked for {name!r:.60}, which is no item that can be made or bought.")
            if not _is_quantity(quantity):
                raise PluginFault(f"{who}: it asked for {quantity!r:.60} of {name}. Give a number, 0 or more.")
        return {name: float(quantity) for name, quantity in answer.items()}

    def forecast(self, item: str, past: Sequence[float], periods: range) -> list[float]:
        assert self.forecaster
        with _blamed(who := f"Your forecaster failed for {item} in period {periods[0]}"):
            answer: Any = self.forecaster(item, past, len(periods))
            figures = list(answer) if hasattr(answer, "__iter__") else [answer] * len(periods)
        if len(figures) != len(periods) or not all(map(_is_quantity, figures)):
            raise PluginFault(f"{who}: it gave {answer!r:.60}. Give one number or {len(periods)}, each 0 or more.")
        return [float(figure) for figure in figures]


def _unpickled(data: bytes) -> Plugin:
    import cloudpickle

    return Plugin(*cloudpickle.loads(data))


def _is_quantity(value: Any) -> bool:
    return isinstance(value, Real) and math.isfinite(value) and 0 <= float(value) <= limits.FIGURE


@contextmanager
def _blamed(who: str) -> Iterator[None]:
    try:
        yield
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        theirs = [frame for frame in frames if frame.filename not in (__file__, "<string>")]
        own = [frame for frame in theirs if frame.filename == theirs[0].filename]
        where = f" ({own[-1].filename}, line {own[-1].lineno})" if own else ""
        raise PluginFault(f"{who}{where}: {type(error).__name__}: {error}") from error
