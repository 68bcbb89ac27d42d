"""All that Lotloop uses of numba's private parts. They make compiling and loading quicker, and change no result.

Importing this fails on a numba that lacks one of them, and `compiling.py` then does without them all.
docs/performance.md says what each one saves.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from types import SimpleNamespace
from typing import Any

from numba import njit, types
from numba.core.caching import FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.cpu import CPUTargetOptions
from numba.core.dispatcher import Dispatcher

RELIED_ON = {
    JITCodeLibrary: ("_optimize_functions", "_optimize_final_module", "_finalize_final_module"),
    CPUTargetOptions: ("_nrt", "no_cpython_wrapper", "no_cfunc_wrapper"),
    Dispatcher: ("get_call_template",),
    FunctionCache: ("_load_overload",),
}
if not all(hasattr(owner, name) for owner, names in RELIED_ON.items() for name in names):
    raise ImportError("This version of numba has other private parts than Lotloop knows.")

NUMBERS = {"int": types.int64, "float": types.float64, "bool": types.boolean}
# Nothing allocates, so no reference need be counted. Code that is linked in unoptimised relies on that.
OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True}


def inner_function(function: Callable[..., Any], **options: Any) -> Any:
    """Compile a function that only compiled code calls, once for each signature and with no optimising of its own."""
    dispatcher = njit(function, no_cpython_wrapper=True, pipeline_class=_DeferringCompiler, **OPTIONS, **options)
    declared = [NUMBERS.get(hint) for hint in function.__annotations__.values()]
    resolve = dispatcher.get_call_template

    def resolve_as_declared(given: Any, keywords: Any) -> Any:
        # Otherwise each constant that a caller passes would get a copy of the function to itself.
        return resolve(tuple(number or types.unliteral(kind) for number, kind in zip(declared, given)), keywords)

    dispatcher.get_call_template = resolve_as_declared
    return dispatcher


def outer_function(function: Callable[..., Any], cache: bool, **options: Any) -> Any:
    """Compile a function that Python calls. As with `njit`, a `cache` that has no folder to go in is an error."""
    dispatcher = njit(function, **OPTIONS, **options)
    if cache:
        dispatcher._cache = _ForgivingCache(function)
    return dispatcher


class _UnoptimisedLibrary(JITCodeLibrary):
    """A function's code, kept only to be linked into its callers."""

    codegen = SimpleNamespace(set_env=lambda name, environment: None)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        return

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _DeferringCompiler(Compiler):
    """Leaves optimising to the entry point. numba would do it anew inside each caller, all the way up."""

    def __init__(self, typing: Any, target: Any, library: Any, *others: Any) -> None:
        super().__init__(typing, target, _UnoptimisedLibrary(target.codegen(), "search"), *others)


class _ForgivingCache(FunctionCache):
    """A cache that costs only the time to compile if it is damaged, or cannot be written."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Load the function alone. numba would first load everything that it could compile."""
        try:
            return self._load_overload(signature, context)
        except Exception:  # whatever unpickling a damaged file raises
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)
