"""Building a model so that the time limit and Ctrl-C can stop it between any two constraints."""

from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any

from lotlib.clock import checkpoint

_RULED = ("Constraint", "Expression")


def add_blocks(model: Any, blocks: Iterable[Callable[[Any, Any], None]], data: Any) -> None:
    """Meanwhile, `model.Constraint` and `model.Expression` put a checkpoint before their rule."""
    for kind in _RULED:
        vars(model)[kind] = _stoppable(getattr(model, kind))
    try:
        for block in blocks:
            checkpoint()
            block(model, data)
    finally:
        for kind in _RULED:
            del vars(model)[kind]


def _stoppable(decorator: Callable[..., Any]) -> Callable[..., Any]:
    def over(*sets: Any) -> Callable[[Callable[..., Any]], Any]:
        def declare(rule: Callable[..., Any]) -> Any:
            @wraps(rule)
            def checked(*arguments: Any) -> Any:
                checkpoint()
                return rule(*arguments)

            return decorator(*sets)(checked)

        return declare

    return over
