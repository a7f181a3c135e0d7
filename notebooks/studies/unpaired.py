"""Rows judged without an interval, for users' own studies. The shipped ones follow the rule in `verdicts`."""

from collections.abc import Iterable, Mapping
from itertools import permutations
from typing import Any

import pandas as pd

from .verdicts import UNKNOWN_CAUSE, Claim, conclusion, not_run


def ranking(
    item: str,
    claim: str,
    published: Mapping[str, float],
    ours: Mapping[str, float],
    *,
    data: str,
    tie: float = 0.1,
    reason: str = "",
) -> Claim:
    """Same conclusion if we keep the order of every pair that the source separates by more than `tie`.

    `tie` is a share of the larger value. Only entries known on both sides count.
    """
    theirs, mine = dict(published), dict(ours)
    names = [name for name in theirs if pd.notna(theirs[name]) and pd.notna(mine.get(name))]
    if len(names) < 2:
        return not_run(item, claim, _order(theirs, theirs), "Fewer than two of the entries have a value.")
    holds = all(
        mine[low] < mine[high]
        for low, high in permutations(names, 2)
        if theirs[high] - theirs[low] > tie * max(abs(theirs[high]), abs(theirs[low]))
    )
    orders = _order(theirs, names), _order(mine, names)
    return conclusion(item, claim, *orders, holds=holds, data=data, reason=reason)


def differs(item: str, claim: str, published: str, ours: str, *, data: str, reason: str) -> Claim:
    return Claim(item, claim, published, ours, data, "differs", reason or UNKNOWN_CAUSE)


def _order(values: Mapping[Any, float], names: Iterable[Any]) -> str:
    text, previous = "", None
    for name in sorted(names, key=values.__getitem__):
        text += "" if previous is None else " = " if values[name] == previous else " < "
        text, previous = f"{text}{name}", values[name]
    return text
