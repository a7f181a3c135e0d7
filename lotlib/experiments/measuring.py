"""A user's `measure`: what identifies it in the cache, and how it reaches a worker."""

import inspect
import pickle
import sys
from collections.abc import Callable, Iterator
from functools import cache
from types import CodeType
from typing import Any

import cloudpickle

from lotlib.errors import InputError
from lotlib.experiments.run import as_json

Measure = Callable[..., Any]


def identity(measure: Measure | None) -> list[Any] | None:
    if measure is None:
        return None
    if not inspect.isfunction(measure) or "<" in measure.__qualname__:
        raise InputError(f"measure must be a function at the top level of a module, got {measure!r}")
    return [measure.__qualname__, _module_source(measure) or _with_its_globals(measure, set())]


@cache
def _module_source(function: Measure) -> str | None:
    """The whole module, as the function may call its neighbours. A notebook has none."""
    module = inspect.getmodule(function)
    try:
        return None if module is None else inspect.getsource(module)
    except (OSError, TypeError):
        return None


def _with_its_globals(function: Any, seen: set[str]) -> list[Any]:
    """The code and the values that it names, which another cell may have changed."""
    parts: list[Any] = [function.__defaults__, function.__kwdefaults__]
    for code in _nested(function.__code__):
        constants = [repr(value) for value in code.co_consts if not isinstance(value, CodeType)]
        parts += [code.co_code.hex(), code.co_names, constants]
        for name in code.co_names:
            if name in function.__globals__ and name not in seen:
                seen.add(name)
                parts.append(_described(function.__globals__[name], function.__module__, seen))
    return parts


def _described(value: Any, module: str, seen: set[str]) -> Any:
    if inspect.isfunction(value) and value.__module__ == module:
        return _with_its_globals(value, seen)
    if inspect.ismodule(value) or inspect.isroutine(value):
        return value.__name__
    try:
        return as_json(value)
    except (TypeError, ValueError):
        return repr(value)


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for value in code.co_consts:
        if isinstance(value, CodeType):
            yield from _nested(value)


def portable(measure: Measure | None) -> Measure | None:
    """A worker cannot import a function from a notebook, so that one travels whole."""
    if measure is None or measure.__module__ != "__main__":
        return measure
    try:
        return _Packed(measure, cloudpickle.dumps(measure))
    except Exception as error:
        if hasattr(sys.modules["__main__"], "__file__"):
            return measure  # a worker imports the script
        raise InputError(
            f"the measure {measure.__name__} uses something that cannot be sent to a worker ({error}). "
            "Put it in a module, or pass workers=1"
        ) from None


class _Packed:
    def __init__(self, measure: Measure, packed: bytes) -> None:
        self.measure, self.packed = measure, packed

    def __call__(self, result: Any) -> Any:
        return self.measure(result)

    def __reduce__(self) -> tuple[Any, ...]:
        return pickle.loads, (self.packed,)
