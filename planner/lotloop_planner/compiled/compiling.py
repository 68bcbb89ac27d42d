"""How the annealers are compiled.

numba passes a tuple of arrays as a hundred separate arguments, which makes calls slow and compiling slower. So the
entry point takes the state's address with `by_reference`, and compiled functions read its fields through that. To them
it still looks like the tuple, and so does a tuple inside it, except that an index may not be negative.
"""

from __future__ import annotations

import hashlib
import inspect
import logging
import operator
from collections.abc import Callable
from contextlib import suppress
from types import SimpleNamespace
from typing import Any, TypeVar

from numba import njit, types
from numba.core import cgutils, event
from numba.core.caching import FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    is_jitted,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
)

Function = TypeVar("Function", bound=Callable[..., Any])
NUMBERS = {"int": types.int64, "float": types.float64, "bool": types.boolean}
OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}  # nothing allocates, so nothing is counted


class _Unoptimised(JITCodeLibrary):
    """A function's code, kept only to be linked into its callers."""

    codegen = SimpleNamespace(set_env=lambda name, environment: None)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        return

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _Deferring(Compiler):
    """numba optimises a function anew inside each of its callers, all the way up. This leaves it to the entry point."""

    def __init__(self, typing: Any, target: Any, library: Any, *others: Any) -> None:
        super().__init__(typing, target, _Unoptimised(target.codegen(), "search"), *others)


def compiled(function: Function) -> Function:
    """For calls from compiled code. Numbers take their annotated types, or each constant would get its own copy."""
    dispatcher = njit(function, no_cpython_wrapper=True, pipeline_class=_Deferring, **OPTIONS)
    declared, resolve = [NUMBERS.get(hint) for hint in function.__annotations__.values()], dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, keywords: resolve(
        tuple(kind or types.unliteral(given) for kind, given in zip(declared, args)), keywords
    )
    return dispatcher


def entry_point(function: Function) -> Function:
    """A compiled function that Python can call, and that is kept on disk.

    numba's cache watches only the function's own file, but a closure's contents are part of its key. So let the
    function be a closure that returns the `fingerprint` of what it calls.
    """
    entry = njit(function, nogil=True, **OPTIONS)
    with suppress(RuntimeError, OSError):  # where no folder can be written
        entry._cache = _ForgivingCache(function)
    event.register("numba:compile", _Announcer(entry))
    return entry


class _ForgivingCache(FunctionCache):
    """A cache that is damaged, or cannot be written, costs only the time to compile."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        """numba's own first loads all that it could compile, which takes a third of a second and 40 MB."""
        try:
            return self._load_overload(signature, context)
        except Exception:  # whatever unpickling a damaged file raises
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


def fingerprint(function: Any) -> int:
    """Of all that is compiled into a function: its source, its callees' and every constant that they name."""
    parts, waiting = {"compiling": inspect.getsource(inspect.getmodule(compiled))}, [function]  # type: ignore[arg-type]
    while waiting:
        source = waiting.pop().py_func
        if (name := f"{source.__module__}.{source.__qualname__}") not in parts:
            named = {key: source.__globals__[key] for key in source.__code__.co_names if key in source.__globals__}
            waiting += filter(is_jitted, named.values())
            constants = {key: value for key, value in named.items() if not (callable(value) or inspect.ismodule(value))}
            code = source.__code__
            parts[name] = repr((code.co_code, code.co_consts, code.co_names, source.__defaults__, constants))
    return int(hashlib.sha256(repr(sorted(parts.items())).encode()).hexdigest()[:12], 16)


class _Announcer(event.Listener):
    def __init__(self, entry: Any) -> None:
        self.entry = entry

    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"] is self.entry:
            unkept = ". To keep the result, set NUMBA_CACHE_DIR to a folder that can be written"
            rest = ", and happens once" if isinstance(self.entry._cache, _ForgivingCache) else unkept
            logging.getLogger("lotloop").warning("Compiling the search. This takes up to half a minute%s.", rest)

    def on_end(self, ended: Any) -> None:
        return


class Reference(types.Type):
    """The address of a named tuple."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({target})")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return "Reference", ()  # spelt out, the type would put pages into the name of every function


class Rows(types.Array):
    """An array whose index is never negative, which saves a test at every access."""


register_model(Rows)(models.ArrayModel)


@lower_builtin(operator.getitem, Rows, types.Integer)
@lower_builtin(operator.getitem, Rows, types.BaseTuple)
def _row(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    if isinstance(signature.return_type, types.Array):  # a view, where numba's own code serves
        rows, kinds = signature.args
        whole = signature.replace(args=(types.Array(rows.dtype, rows.ndim, "C"), kinds))
        return context.get_function(operator.getitem, whole)(builder, args)
    (rows, kinds), array = signature.args, context.make_array(signature.args[0])(context, builder, args[0])
    given = zip(cgutils.unpack_tuple(builder, args[1]), kinds) if rows.ndim > 1 else [(args[1], kinds)]
    index = [context.cast(builder, part, kind, types.intp) for part, kind in given]
    return context.unpack_value(builder, rows.dtype, cgutils.get_item_pointer(context, builder, rows, array, index))


@register_model(Reference)
class _Address(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = Reference

    def generic_resolve(self, kind: Reference, name: str) -> Any:
        field = kind.target[kind.target.fields.index(name)]
        if isinstance(field, types.BaseNamedTuple):
            return Reference(field)
        return Rows(field.dtype, field.ndim, "C", name=f"Rows({field})") if isinstance(field, types.Array) else field


@lower_getattr_generic(Reference)
def _field(context: Any, builder: Any, kind: Reference, address: Any, name: str) -> Any:
    index = kind.target.fields.index(name)
    field = cgutils.gep_inbounds(builder, address, 0, index)
    return field if isinstance(kind.target[index], types.BaseNamedTuple) else builder.load(field)


@intrinsic
def by_reference(typing_context: Any, state: Any) -> Any:
    return Reference(state)(state), lambda context, builder, signature, args: cgutils.alloca_once_value(
        builder, args[0]
    )
