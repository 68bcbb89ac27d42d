"""See what a production planning policy will cost before you try it on your plant.

>>> import lotloop
>>> result = lotloop.run("weekly-lines", {"periods": 4, "rolling.frozen": 2})
>>> result.summary["periods"]
4

The names in `__all__` are the whole public surface. Everything else may change in any release.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lotloop.api import (
        Advice,
        Calibration,
        Comparison,
        InputError,
        Measurement,
        PlanResult,
        PromiseResult,
        RunResult,
        Scenario,
        Situation,
        Stock,
        Tuning,
        advise,
        calibrate,
        compare,
        load,
        measure,
        plan,
        promise,
        run,
        tune,
    )

__all__ = [
    "Advice",
    "Calibration",
    "Comparison",
    "InputError",
    "Measurement",
    "PlanResult",
    "PromiseResult",
    "RunResult",
    "Scenario",
    "Situation",
    "Stock",
    "Tuning",
    "advise",
    "calibrate",
    "compare",
    "load",
    "measure",
    "plan",
    "promise",
    "run",
    "tune",
]


def __getattr__(name: str) -> Any:
    """The names load on first use, so that `lotloop --help` is instant."""
    if name not in __all__:
        raise AttributeError(f"module 'lotloop' has no attribute {name!r}")
    return getattr(import_module("lotloop.api"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
