"""Rows of the scoreboard. A study states the figures, and the one rule here gives the verdict.

docs/verdicts.md has the rule in words.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from lotlib.data import names
from lotlib.data.multilevel import derstroff

from .recordings import describe
from .tables import CONFIDENCE, estimate

Verdict = Literal["same number", "same conclusion", "differs", "inconclusive", "not run"]
Data: TypeAlias = pd.DataFrame | str  # the runs behind a row, or the name of the one example that it is about

RULES: dict[Verdict, str] = {
    "same number": "Our whole interval rounds to the published value.",
    "same conclusion": "Our whole interval lies on the side that the source claims, or within the margin "
    "of its number.",
    "differs": "Our whole interval lies on the other side, or outside the margin. The row gives the "
    "measured cause, or says that it is not known.",
    "inconclusive": "The interval allows both, fewer than six instances ran, or a rival was handicapped.",
    "not run": "We have no runs that test the claim. The row says why.",
}
FEWEST_INSTANCES = 6  # with fewer, even unanimous instances are chance more than once in twenty
MARGIN = 0.1  # of a published number, unless a row states a narrower one
UNKNOWN_CAUSE = "The cause is not known."


@dataclass(frozen=True)
class Claim:
    item: str  # such as "Table 7-3"; name the author if it is not Suerie (2005)
    claim: str
    published: str
    ours: str
    data: str  # what ours ran on; see `describe`
    verdict: Verdict
    reason: str = ""
    instances: int = 0
    published_instances: int | None = None
    seconds: float | None = None  # the longest time limit of a run


@dataclass(frozen=True)
class Comparison:
    """The claim that `low` is on average below `times * high + plus`. Equal index values make a pair."""

    names: tuple[str, str]
    low: pd.Series
    high: pd.Series
    times: float = 1.0
    plus: float = 0.0
    as_ratio: bool = False  # for seconds, whose differences one slow instance would decide

    def pairs(self) -> pd.DataFrame:
        """A run without a value takes the worst value of either side. A pair without any is left out."""
        both = pd.concat([self.low, self.high], axis=1, join="inner", keys=["low", "high"]).astype(float)
        both = both.dropna(how="all")
        return both.fillna(both.max().max())

    def slack(self) -> pd.Series:
        """For each pair, by how much the claim holds."""
        both = self.pairs()
        limit = self.times * both["high"] + self.plus
        return np.log(limit / both["low"]) if self.as_ratio else limit - both["low"]

    def __str__(self) -> str:
        low, high = self.pairs().mean()
        found = estimate(self.slack())
        room = f"ratio {math.exp(found.low):.2f} to {math.exp(found.high):.2f}" if self.as_ratio else found
        scale, offset = f"{self.times:.3g} × " * (self.times != 1), f" + {self.plus:g}" * bool(self.plus)
        sides = f"{self.names[0]} {low:.2f} against {scale}{self.names[1]} {high:.2f}{offset}"
        return f"{sides} ({room})" if found.n > 1 else sides


def compare(
    item: str,
    claim: str,
    published: str,
    comparisons: Sequence[Comparison],
    *,
    data: pd.DataFrame,
    measure: str,
    of: int | None = None,
    handicap: str = "",
    reason: str = "",
) -> Claim:
    """The claim that all the comparisons hold. `of` is the source's sample, if that is not the whole sets."""
    slacks = [each.slack() for each in comparisons]
    known = [str(each) for each, slack in zip(comparisons, slacks, strict=True) if len(slack)]
    row = _row(item, claim, published, f"{measure}: {'; '.join(known)}" if known else "–", data, of)
    fewest = min(map(len, slacks))
    if obstacle := handicap or _too_few(row, fewest):
        return replace(row, verdict="inconclusive", reason=obstacle)
    # Any one comparison can refute the row, so they share the 5% of doing that by chance.
    strict = 1 - (1 - CONFIDENCE) / len(slacks)
    refuted = [c for c, slack in zip(comparisons, slacks, strict=True) if estimate(slack, strict).high < 0]
    if refuted:
        return replace(
            row, verdict="differs", reason=f"Refuted for {_listed(refuted)}. {reason or UNKNOWN_CAUSE}"
        )
    if undecided := [c for c, slack in zip(comparisons, slacks, strict=True) if not estimate(slack).low > 0]:
        return replace(
            row, verdict="inconclusive", reason=f"The interval allows both for {_listed(undecided)}."
        )
    return row


def number(
    item: str,
    claim: str,
    published: float,
    ours: float | pd.Series,
    *,
    data: Data,
    digits: int = 2,
    unit: str = "",
    tolerance: float = 0.0,
    margin: float | None = None,
    between: tuple[pd.Series, pd.Series] | None = None,
    of: int | None = None,
    reason: str = "",
) -> Claim:
    """One figure, printed with `digits` decimals. `ours` is exact, or has a value for each instance.

    Within `tolerance` it counts as the same number, even if it does not round to it.
    `between` has the least and the most that each of these values can be, where runs end without a proof.
    """
    values = ours.dropna() if isinstance(ours, pd.Series) else pd.Series([ours], dtype=float).dropna()
    shown = f"{published:,.{digits}f}{unit}"
    if values.empty:
        return not_run(item, claim, shown, "No run gave a value.")
    row = _row(item, claim, shown, "", data, of)
    sampled = isinstance(ours, pd.Series) and row.instances != row.published_instances
    least, most = (estimate(side) for side in between or (values, values))
    low, high = (least.low, most.high) if sampled else (least.mean, most.mean)
    text = f"{estimate(values) if sampled else values.mean():,.{digits}f}{unit}"
    if between and f"{least.mean:.{digits}f}" != f"{most.mean:.{digits}f}":
        text += f", by the bounds {least.mean:,.{digits}f} to {most.mean:,.{digits}f}"
    row = replace(row, ours=text)
    if obstacle := isinstance(ours, pd.Series) and _too_few(row, len(values)):
        return replace(row, verdict="inconclusive", reason=obstacle)
    printed_unit = 10.0**-digits
    margin = max(MARGIN * abs(published), printed_unit) if margin is None else margin
    farthest, band = max(published - low, high - published), f"the margin of {margin:,.{digits}f}"
    if farthest <= max(printed_unit / 2, tolerance) + 1e-9:
        return replace(row, verdict="same number")
    if farthest <= margin + 1e-9:
        return replace(row, reason=f"Within {band}.")
    if high < published - margin or low > published + margin:
        return replace(row, verdict="differs", reason=f"Outside {band}. {reason or UNKNOWN_CAUSE}")
    return replace(row, verdict="inconclusive", reason=f"The interval reaches in and out of {band}.")


def conclusion(
    item: str,
    claim: str,
    published: str,
    ours: str,
    *,
    holds: bool,
    data: Data,
    of: int | None = None,
    reason: str = "",
) -> Claim:
    """A statement that is simply true or false of given instances. Means go to `compare` or `number`."""
    row = _row(item, claim, published, ours, data, of)
    return row if holds else replace(row, verdict="differs", reason=reason or UNKNOWN_CAUSE)


def not_run(item: str, claim: str, published: str, reason: str) -> Claim:
    return Claim(item, claim, published, "–", "–", "not run", reason)


def claims_table(claims: Iterable[Claim]) -> pd.DataFrame:
    """Claims as a table for a notebook. The sizes of the samples are in `data`."""
    columns = ["item", "claim", "published", "ours", "data", "verdict", "reason"]
    return pd.DataFrame([vars(claim) for claim in claims], columns=columns).set_index("item")


def _row(item: str, claim: str, published: str, ours: str, data: Data, of: int | None) -> Claim:
    basis: dict[str, Any] = {"data": data, "instances": 1, "published_instances": of or 1}
    if isinstance(data, pd.DataFrame):
        instances, limit = list(data["instance"].unique()), data["time_limit"].max()
        basis = {"data": describe(data), "instances": len(instances)}
        basis |= {"published_instances": of or _size_of_sets(instances), "seconds": limit}
    return Claim(item, claim, published, ours, verdict="same conclusion", **basis)


def _size_of_sets(instances: list[str]) -> int:
    whole: set[str] = set()
    for instance in instances:
        test_set, _, name = instance.rpartition("/")
        if instance in whole or name in whole:
            continue
        if test_set.startswith("TD"):
            whole.update(derstroff.names(derstroff.class_of(name)))
        else:
            whole.update(names(test_set) if test_set else [name])
    return len(whole)


def _too_few(row: Claim, count: int) -> str:
    whole = row.instances == row.published_instances and count > 1
    if count >= FEWEST_INSTANCES or whole:
        return ""
    return f"A verdict needs {FEWEST_INSTANCES} instances or pairs with a value, and there are {count}."


def _listed(comparisons: Sequence[Comparison]) -> str:
    return ", ".join(dict.fromkeys(" against ".join(each.names) for each in comparisons))
