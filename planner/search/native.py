"""How the annealer is compiled.

numba passes a tuple of arrays as a hundred separate arguments, which makes calls slow and compiling slower. So the
entry point takes the state's address with `by_reference`, and compiled functions read its fields through that. To them
it still looks like the tuple, except that an index may not be negative.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any, TypeVar

from numba import njit, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_builtin, lower_getattr_generic, models, register_model

Function = TypeVar("Function", bound=Callable[..., Any])
OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}  # nothing allocates, so nothing is counted


def compiled(function: Function) -> Function:
    return njit(function, no_cpython_wrapper=True, **OPTIONS)


class Reference(types.Type):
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
        return Rows(field.dtype, field.ndim, "C", name=f"Rows({field})") if isinstance(field, types.Array) else field


@lower_getattr_generic(Reference)
def _field(context: Any, builder: Any, kind: Reference, address: Any, name: str) -> Any:
    return builder.load(cgutils.gep_inbounds(builder, address, 0, kind.target.fields.index(name)))


@intrinsic
def by_reference(typing_context: Any, state: Any) -> Any:
    return Reference(state)(state), lambda context, builder, signature, args: cgutils.alloca_once_value(
        builder, args[0]
    )
