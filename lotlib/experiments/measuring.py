"""A user's functions, as `measure` or in a Variant: what identifies them, and how they reach a worker."""

import hashlib
import inspect
import json
import pickle
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from types import CodeType
from typing import Any

import cloudpickle

from lotlib.errors import InputError
from lotlib.experiments.run import Run
from lotlib.labels import Variant
from lotlib.models.listing import name_of

Function = Callable[..., Any]


def identity(measure: Function | None) -> list[Any] | None:
    if measure is None:
        return None
    if not inspect.isfunction(measure) or "<" in measure.__qualname__:
        raise InputError(f"measure must be a function at the top level of a module, got {measure!r}")
    return [measure.__qualname__, _module_source(measure) or _with_its_globals(measure, set())]


def variant_identity(variant: Variant) -> list[Any]:
    return [variant.label, [_block_identity(block) for block in variant.add], _left_out(variant)]


def _left_out(variant: Variant) -> list[str]:
    return [block if isinstance(block, str) else name_of(block) for block in variant.without]


def _block_identity(block: Any) -> Any:
    module = getattr(block, "__module__", None) or ""
    if module.startswith("lotlib.") and "<" not in getattr(block, "__qualname__", "<"):
        return name_of(block)  # the digest of lotlib's code covers the rest
    return [name_of(block), _module_source(getattr(block, "func", block)), _described(block, module, set())]


@cache
def _module_source(function: Function) -> str | None:
    """The whole module, as the function may call its neighbours. A notebook has none."""
    module = inspect.getmodule(function)
    try:
        return None if module is None else inspect.getsource(module)
    except (OSError, TypeError):
        return None


def _with_its_globals(function: Any, seen: set[int]) -> list[Any]:
    """The code and the values that it names, which another cell may have changed."""
    if id(function) in seen:
        return [function.__qualname__]
    seen.add(id(function))
    parts: list[Any] = []
    enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
    for value in (*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values(), *enclosed):
        parts.append(_described(value, function.__module__, seen))
    for code in _nested(function.__code__):
        constants = [repr(value) for value in code.co_consts if not isinstance(value, CodeType)]
        parts += [code.co_code.hex(), code.co_names, constants]
        for name in code.co_names:
            if name in function.__globals__:
                parts.append(_described(function.__globals__[name], function.__module__, seen))
    return parts


def _described(value: Any, module: str, seen: set[int]) -> Any:
    if isinstance(value, partial):
        parts = (value.func, value.args, value.keywords)
        return [_described(part, value.func.__module__, seen) for part in parts]
    if inspect.isfunction(value) and (value.__module__ == module or "<" in value.__qualname__):
        return _with_its_globals(value, seen)
    if inspect.ismodule(value) or inspect.isfunction(value) or inspect.isbuiltin(value):
        return value.__name__
    try:
        return json.dumps(value, sort_keys=True)
    except (TypeError, ValueError):
        pass
    try:  # the text of a large table would leave most of it out
        return hashlib.sha256(cloudpickle.dumps(value)).hexdigest()
    except Exception:
        return repr(value)


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for value in code.co_consts:
        if isinstance(value, CodeType):
            yield from _nested(value)


def with_functions(run: Run, change: Callable[[Function], Function]) -> Run:
    label = run.label
    if isinstance(label, Variant):
        label = replace(label, add=[change(block) for block in label.add], without=_left_out(label))
    return replace(run, label=label, measure=run.measure and change(run.measure))


def portable(function: Function) -> Function:
    """A worker cannot import a function from a notebook or from inside another, so these travel whole.

    So do those of a package that is registered with cloudpickle to be pickled by value.
    """
    is_on_top = getattr(inspect.getmodule(function), getattr(function, "__name__", ""), None) is function
    unknown_to_workers = {"__main__", *cloudpickle.list_registry_pickle_by_value()}
    if is_on_top and not {function.__module__, function.__module__.partition(".")[0]} & unknown_to_workers:
        return function
    try:
        return _Packed(function, cloudpickle.dumps(function))
    except Exception as error:
        if is_on_top and hasattr(sys.modules["__main__"], "__file__"):
            return function  # a worker imports the script
        raise InputError(
            f"the function {name_of(function)} uses something that cannot be sent to a worker ({error}). "
            "Put it in a module, or pass workers=1"
        ) from None


class _Packed:
    def __init__(self, function: Function, packed: bytes) -> None:
        self.function, self.packed = function, packed

    def __call__(self, *arguments: Any) -> Any:
        return self.function(*arguments)

    def __reduce__(self) -> tuple[Any, ...]:
        return pickle.loads, (self.packed,)
