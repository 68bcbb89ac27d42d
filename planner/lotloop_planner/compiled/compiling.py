"""How the searches are compiled, and kept on disk."""

from __future__ import annotations

import hashlib
import inspect
import logging
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from numba import njit
from numba.core import event
from numba.extending import is_jitted

try:
    from lotloop_planner.compiled.numba_internals import inner_function, outer_function
except ImportError:  # the plans are the same, and take longer to compile
    inner_function = outer_function = njit

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile a function for calls from compiled code. It may allocate nothing."""
    return inner_function(function, error_model="numpy")


def entry_point(function: Function) -> Function:
    """Compile a function that Python can call, and keep it on disk.

    numba's cache watches only the function's own file, but a closure's contents are part of its key. So let the
    function be a closure that returns the `fingerprint` of what it calls.
    """
    is_kept = True
    try:
        entry = outer_function(function, cache=True, nogil=True, error_model="numpy")
    except (RuntimeError, OSError):  # no folder can be written
        is_kept = False
        entry = outer_function(function, cache=False, nogil=True, error_model="numpy")
    event.register("numba:compile", _Announcer(entry, is_kept))
    return entry


def fingerprint(function: Any) -> int:
    """Return a digest of all that is compiled into a function: its code, its callees', and every constant they name."""
    folder = Path(__file__).parent
    parts = {
        name: (folder / name).read_text("utf-8") for name in ("compiling.py", "numba_internals.py", "references.py")
    }
    parts["compiler"] = inner_function.__module__
    waiting = [function]
    while waiting:
        source = waiting.pop().py_func
        name = f"{source.__module__}.{source.__qualname__}"
        if name in parts:
            continue
        code = source.__code__
        named = {key: source.__globals__[key] for key in code.co_names if key in source.__globals__}
        waiting += filter(is_jitted, named.values())
        constants = {key: value for key, value in named.items() if not (callable(value) or inspect.ismodule(value))}
        parts[name] = repr((code.co_code, code.co_consts, code.co_names, source.__defaults__, constants))
    return int(hashlib.sha256(repr(sorted(parts.items())).encode()).hexdigest()[:12], 16)


class _Announcer(event.Listener):
    """Tells the user why the first run is slow."""

    def __init__(self, entry: Any, is_kept: bool) -> None:
        self.entry, self.is_kept = entry, is_kept

    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"] is not self.entry:
            return
        time_taken = "a minute or two" if inner_function is njit else "up to half a minute"
        unkept = ". To keep the result, set NUMBA_CACHE_DIR to a folder that can be written"
        ending = ", and happens once" if self.is_kept else unkept
        logging.getLogger("lotloop").warning("Compiling the search. This takes %s%s.", time_taken, ending)

    def on_end(self, ended: Any) -> None:
        return
