"""Rows of the scoreboard. A study states the figures, and the rules here give the verdict."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import permutations
from typing import Any, Literal

import pandas as pd

from lotlib.studies.tables import Estimate

Verdict = Literal["same number", "same conclusion", "differs", "not run"]

RULES: dict[Verdict, str] = {
    "same number": "Ours rounds to the published value at its printed digits, or meets a tolerance that "
    "the row states.",
    "same conclusion": "The published value lies in the 95% confidence interval of our sample or within a "
    "margin that the row states; or our figures bear out the statement; or they rank in the same order. "
    "Published timings are compared as rankings only.",
    "differs": "None of the above holds. The row gives the reason, as far as it is known.",
    "not run": "We have no runs, or too few or too short ones to decide. The row says why.",
}
_UNEXPLAINED = "The cause is not known."


@dataclass(frozen=True)
class Claim:
    item: str  # such as "Table 7-3"; name the author if it is not Suerie (2005)
    claim: str
    published: str
    ours: str
    data: str  # what ours ran on; see `describe`
    verdict: Verdict
    reason: str = ""


def number(
    item: str,
    claim: str,
    published: float,
    ours: float | Estimate,
    *,
    data: str,
    digits: int = 2,
    unit: str = "",
    tolerance: float = 0.0,
    margin: float = 0.0,
    reason: str = "",
) -> Claim:
    """Compare one figure, printed with `digits` decimals.

    Within `tolerance` it is the same number, within `margin` the same conclusion; both are absolute.
    `reason` is shown only if the verdict is that it differs.
    """
    value = ours.mean if isinstance(ours, Estimate) else ours
    shown = (item, claim, f"{published:,.{digits}f}{unit}", f"{ours:,.{digits}f}{unit}", data)
    distance = abs(value - published)
    if math.isnan(value):
        return not_run(item, claim, shown[2], "No run gave a value.")
    if distance <= 0.5 * 10**-digits + 1e-9:
        return Claim(*shown, "same number")
    if distance <= tolerance:
        return Claim(*shown, "same number", _within(tolerance, unit))
    if isinstance(ours, Estimate) and distance <= ours.margin:
        return Claim(*shown, "same conclusion", "The published value lies in our confidence interval.")
    if distance <= margin:
        return Claim(*shown, "same conclusion", _within(margin, unit))
    return differs(*shown[:4], data=data, reason=reason)


def conclusion(
    item: str, claim: str, published: str, ours: str, *, holds: bool, data: str, reason: str = ""
) -> Claim:
    """A statement in words. `holds` is computed from our runs; `reason` is shown only if it is false."""
    if holds:
        return Claim(item, claim, published, ours, data, "same conclusion")
    return differs(item, claim, published, ours, data=data, reason=reason)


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
    return Claim(item, claim, published, ours, data, "differs", reason or _UNEXPLAINED)


def not_run(item: str, claim: str, published: str, reason: str) -> Claim:
    return Claim(item, claim, published, "–", "–", "not run", reason)


def _within(distance: float, unit: str) -> str:
    points = " percentage point" + "s" * (distance != 1)
    return f"Within {distance:g}{points if unit == '%' else unit}."


def _order(values: Mapping[Any, float], names: Iterable[Any]) -> str:
    text, previous = "", None
    for name in sorted(names, key=values.__getitem__):
        text += "" if previous is None else " = " if values[name] == previous else " < "
        text, previous = f"{text}{name}", values[name]
    return text


def claims_table(claims: Iterable[Claim]) -> pd.DataFrame:
    """Claims as a table for a notebook."""
    return pd.DataFrame([vars(claim) for claim in claims], columns=list(Claim.__annotations__)).set_index(
        "item"
    )
