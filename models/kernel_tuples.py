"""A named tuple of arrays reaches a kernel as one address.

Numba would pass it as hundreds of words at every call, which is slow to compile and to run.
Kernels read such a tuple's fields by name and pass it on. They cannot build, index or unpack one.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import (
    NativeValue,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)


class TupleAddress(types.Type):
    def __init__(self, contents: Any) -> None:
        self.contents = contents
        super().__init__(f"&{contents}")

    @property
    def key(self) -> Any:
        return self.contents

    @property
    def mangling_args(self) -> Any:
        return self.contents.instance_class.__name__, (self._code,)  # type: ignore[attr-defined]


register_model(TupleAddress)(models.OpaqueModel)


def pass_by_address(tuple_class: type) -> None:
    """The named tuples within it are passed so too."""
    plain_type = typeof_impl.dispatch(tuple)
    typeof_impl.register(tuple_class, lambda value, context: _passed(plain_type(value, context)))


def _passed(plain: Any) -> Any:
    """A tuple of numbers stays a value, so that kernels can build one."""
    is_named_tuple = isinstance(plain, types.BaseNamedTuple)
    if not is_named_tuple:
        return plain
    members = [_passed(member) for member in plain]
    if not any(isinstance(member, types.Array | TupleAddress) for member in members):
        return plain
    return TupleAddress(types.NamedTuple(members, plain.instance_class))


@unbox(TupleAddress)
def _copy_to_the_stack(address: TupleAddress, value: Any, call: Any) -> NativeValue:
    native = call.unbox(address.contents, value)
    slot = cgutils.alloca_once_value(call.builder, native.value)
    return NativeValue(
        call.builder.bitcast(slot, cgutils.voidptr_t), native.is_error, native.cleanup
    )


@infer_getattr
class _FieldTypes(AttributeTemplate):
    key = TupleAddress

    def generic_resolve(self, address: TupleAddress, name: str) -> Any:  # type: ignore[override]
        return dict(zip(address.contents.fields, address.contents, strict=True)).get(name)


@lower_getattr_generic(TupleAddress)
def _read_field(context: Any, builder: Any, address: TupleAddress, value: Any, name: str) -> Any:
    layout, index = context.get_value_type(address.contents), address.contents.fields.index(name)
    whole = builder.bitcast(value, layout.as_pointer())
    return _read_constant(builder, cgutils.gep_inbounds(builder, whole, 0, index))


def _read_constant(builder: Any, place: Any) -> Any:
    """Tells LLVM that it never changes. That mark can be lost on a struct, so each word has it."""
    layout = place.type.pointee
    if not isinstance(layout, ir.Aggregate):
        word = builder.load(place)
        word.set_metadata("invariant.load", builder.module.add_metadata([]))
        return word
    whole = layout(ir.Undefined)
    for index in range(len(layout.elements)):
        part = _read_constant(builder, cgutils.gep_inbounds(builder, place, 0, index))
        whole = builder.insert_value(whole, part, index)
    return whole
