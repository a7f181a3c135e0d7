"""Blocks for people to read: a formulation as a list, and the source of each block."""

import inspect
import re
from collections.abc import Callable, Iterable
from textwrap import dedent
from typing import Any

from lotlib.errors import InputError, did_you_mean
from lotlib.labels.variant import Block, Variant

_NUMBER = r"\((?:[A-Z]-?|\d+[-.])?\d{1,3}[a-z]?\)"
_EQUATIONS = re.compile(rf"(?<!\w){_NUMBER}(?: to {_NUMBER})?")


def name_of(block: Any) -> str:
    """One of lotlib's blocks is named with its module, as in `states.unique_state`."""
    function = getattr(block, "func", block)  # of a partial
    name, module = getattr(function, "__name__", repr(function)), getattr(function, "__module__", None) or ""
    return f"{module.rpartition('.')[2]}.{name}" if module.startswith("lotlib.") else name


def equations_of(block: Any) -> str:
    """The equation numbers in the first paragraph of the docstring."""
    summary = (inspect.getdoc(getattr(block, "func", block)) or "").partition("\n\n")[0]
    return ", ".join(dict.fromkeys(_EQUATIONS.findall(" ".join(summary.split()))))


class Blocks(list[Block]):
    """A list that prints one line a block, with its equation numbers."""

    def __repr__(self) -> str:
        width = max((len(name_of(block)) for block in self), default=0)
        return "\n".join(f"{name_of(block):{width}}  {equations_of(block)}".rstrip() for block in self)


def varied(blocks: Iterable[Block], variant: Variant | None) -> Blocks:
    listed = Blocks(blocks)
    if variant is None:
        return listed
    places = {_place(listed, unwanted, variant) for unwanted in variant.without}
    chosen, last = Blocks(), list(variant.add)
    for place, block in enumerate(listed):
        namesakes = [added for added in last if _short_name(added) == _short_name(block)]
        if place not in places:
            chosen.append(block)
        elif namesakes:
            chosen.append(namesakes[0])
            last.remove(namesakes[0])
    return Blocks([*chosen, *last])


def _short_name(block: Block) -> str:
    return name_of(block).rpartition(".")[2]


def _place(blocks: Blocks, wanted: Block | str, variant: Variant) -> int:
    names = [name_of(block) for block in blocks]
    for place, (block, name) in enumerate(zip(blocks, names, strict=True)):
        if wanted in (block, inspect.unwrap(block), name, _short_name(block)):
            return place
    missing = wanted if isinstance(wanted, str) else name_of(wanted)
    raise InputError(
        f"variant {variant.name!r}: {variant.label} has no block {missing}{did_you_mean(missing, names)}; "
        f"its blocks are {', '.join(names)}"
    )


def show(*blocks: Callable[..., Any] | Iterable[Callable[..., Any]]) -> None:
    """Display the source of functions: highlighted in a notebook, and as plain text elsewhere.

    Args:
        *blocks: Any functions or classes, or lists of them such as `blocks` returns.
    """
    from IPython.display import display

    listed = [one for given in blocks for one in (given if isinstance(given, list | tuple) else [given])]
    display(_Source("\n\n\n".join(map(_source_of, listed))))


def _source_of(function: Any) -> str:
    try:
        return dedent(inspect.getsource(getattr(function, "func", function))).rstrip()
    except (OSError, TypeError):
        raise InputError(f"show takes functions whose source is at hand, got {function!r:.60}") from None


class _Source:
    """nbval compares both forms."""

    def __init__(self, code: str) -> None:
        self.code = code

    def __repr__(self) -> str:
        return self.code

    def _repr_markdown_(self) -> str:
        return f"```python\n{self.code}\n```"
