"""Looking inside a heuristic while its real code runs."""

import inspect
from collections.abc import Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any
from unittest.mock import patch

import numpy as np


@contextmanager
def watching(owner: object, name: str) -> Iterator[list[SimpleNamespace]]:
    """Lists the calls of a module's function or a class's method: each with its arguments and its `result`.

    Arrays among them are copied as the call leaves them, since the heuristics go on changing theirs.
    """
    function, calls = getattr(owner, name), []

    def watched(*args: Any, **options: Any) -> Any:
        result = function(*args, **options)
        seen = inspect.signature(function).bind(*args, **options).arguments | {"result": result}
        calls.append(SimpleNamespace(**{key: _kept(value) for key, value in seen.items()}))
        return result

    with patch.object(owner, name, watched):
        yield calls


def _kept(value: Any) -> Any:
    return value.copy() if isinstance(value, np.ndarray) else value
