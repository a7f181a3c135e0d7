"""The factorial design behind names such as X11117A (Trigeiro, Thomas and McClain 1989, phase III)."""

import re
from itertools import product
from typing import NamedTuple

from lotlib.errors import InputError

REPLICATES = "ABCDE"
_NAME = re.compile(r"X([123])([12])([124])([12])([789])([A-E])")


class Factors(NamedTuple):
    """The levels that a name such as X11117A stands for.

    Attributes:
        items: 10, 20 or 30, before any are merged into families.
        demand_variation: "low" or "high".
        tbo: The time between orders that the costs imply: 1, 2 or 4 periods.
        setup_time: "low" or "high".
        utilisation: 75, 85 or 95 per cent.
        replicate: "A" to "E".
    """

    items: int
    demand_variation: str
    tbo: int
    setup_time: str
    utilisation: int
    replicate: str


def factors(name: str) -> Factors:
    """The factor levels of an X name.

    Args:
        name: With or without its set: `TC1/X11117A` or `X11117A`.
    """
    match = _NAME.fullmatch(str(name).rpartition("/")[2].upper())
    if match is None:
        raise InputError(f"{name!r} is not a name of the factorial design, such as X11117A")
    size, variation, tbo, setup, load, replicate = match.groups()
    level = {"1": "low", "2": "high"}
    return Factors(10 * int(size), level[variation], int(tbo), level[setup], 10 * int(load) + 5, replicate)


def has_factors(name: str) -> bool:
    return _NAME.fullmatch(name.rpartition("/")[2].upper()) is not None


def factorial_names(items: int) -> list[str]:
    return [f"X{items // 10}{''.join(levels)}" for levels in product("12", "124", "12", "789", REPLICATES)]
