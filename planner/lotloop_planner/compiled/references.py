"""Passes a search's state by its address, through numba's interface for extensions.

numba passes a tuple of arrays as a hundred separate arguments, which makes calls slow and compiling slower. So an
entry point takes the state's address with `by_reference`, and compiled functions read its fields through that. To them
it still looks like the tuple, and so does a tuple inside it, except that an index may not be negative.
"""

from __future__ import annotations

import operator
from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.imputils import impl_ret_borrowed
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_builtin, lower_getattr_generic, models, register_model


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
    rows, index_type = signature.args
    if isinstance(signature.return_type, types.Array):  # a view, where numba's own code serves
        as_an_array = signature.replace(args=(types.Array(rows.dtype, rows.ndim, "C"), index_type))
        return context.get_function(operator.getitem, as_an_array)(builder, args)
    array = context.make_array(rows)(context, builder, args[0])
    parts = zip(cgutils.unpack_tuple(builder, args[1]), index_type) if rows.ndim > 1 else [(args[1], index_type)]
    index = [context.cast(builder, part, kind, types.intp) for part, kind in parts]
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
    if isinstance(kind.target[index], types.BaseNamedTuple):
        return field
    return impl_ret_borrowed(context, builder, kind.target[index], builder.load(field))


@intrinsic
def by_reference(typing_context: Any, state: Any) -> Any:
    """Return the address of a named tuple, in compiled code."""

    def on_the_stack(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return cgutils.alloca_once_value(builder, args[0])

    return Reference(state)(state), on_the_stack
