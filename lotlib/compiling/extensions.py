"""The compiled forms of `by_reference` and `copy_record`.

Numba would otherwise copy the description of every array in a named tuple at every call. With some twenty
arrays, that takes longer than most kernels do, and makes compiling several times as slow.
"""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, overload, register_model

from lotlib.compiling import by_reference, copy_record


class Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"&{target.instance_class.__name__}")

    @property
    def key(self) -> Any:
        return self.name


@register_model(Reference)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


@infer_getattr
class _FieldTypes(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:  # type: ignore[override]
        return reference.target[reference.target.fields.index(name)]


@lower_getattr_generic(Reference)
def _field(context: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    return builder.load(cgutils.gep_inbounds(builder, pointer, 0, reference.target.fields.index(name)))


@intrinsic
def _address_of(typing_context: Any, value: Any) -> Any:
    def on_the_stack(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return Reference(value)(value), on_the_stack


# Inlined, so that the copy lies in the frame of the entry point and lasts as long as that runs.
@overload(by_reference, inline="always")
def _compiled_by_reference(value):  # type: ignore[no-untyped-def]
    return lambda value: _address_of(value)


@intrinsic
def _copy_bytes(typing_context: Any, target: Any, source: Any) -> Any:
    def at_once(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        cgutils.raw_memcpy(builder, arguments[0], arguments[1], cgutils.intp_t(1), source.size)
        return context.get_dummy_value()

    return types.none(target, source), at_once


@overload(copy_record, jit_options={"forceinline": True})
def _compiled_copy_record(target, place, source, index):  # type: ignore[no-untyped-def]
    return lambda target, place, source, index: _copy_bytes(target[place], source[index])
