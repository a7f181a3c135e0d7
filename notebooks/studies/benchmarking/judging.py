"""Comparing formulations: as rows of the scoreboard, and by the thesis's significance test."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise, permutations
from typing import Any, NamedTuple

import pandas as pd

from lotlib.data import factors

from ..verdicts import Claim, Comparison, compare
from .measures import SAME_COST
from .summaries import LEVELS, TBO_LEVELS

LEVEL = 0.01  # the thesis tests at 99%
# Even if all n pairs agree, the one-sided p-value is 2**-n.
FEWEST_PAIRS = math.ceil(-math.log2(LEVEL))
ALIKE = 1.25  # two efforts count as alike within this factor
_SHORT_SECONDS = 10  # below this limit, building a model takes a part of it that matters
_SECONDS = ("seconds", "first_plan", "proof_or_limit")

# (the lower, the higher), or with a factor on the higher as well
Pairs = Sequence[tuple[str, str] | tuple[str, str, float]]


class Wilcoxon(NamedTuple):
    wins: int
    losses: int
    p: float

    @property
    def verdict(self) -> str:
        if self.wins + self.losses < FEWEST_PAIRS:
            return "too few untied pairs"
        return "significant" if self.p <= LEVEL else "not significant"


def wilcoxon(runs: pd.DataFrame, better: str, worse: str) -> Wilcoxon:
    """The one-sided signed-ranks test that the label `better` finds cheaper plans than `worse`.

    Ties are dropped, and so are instances without any plan. No plan at all is the largest loss.
    """
    from scipy import stats

    costs = runs.pivot(index="instance", columns="label", values="cost")[[better, worse]].dropna(how="all")
    costs = costs.fillna(3 * costs.max().max())
    saved = costs[worse] - costs[better]
    saved = saved[saved.abs() > SAME_COST * costs[better]]
    p = float(stats.wilcoxon(saved, alternative="greater").pvalue) if len(saved) else math.nan
    return Wilcoxon(int((saved > 0).sum()), int((saved < 0).sum()), p)


def handicap_in(runs: pd.DataFrame) -> str:
    """Why these runs are no fair contest, read from the runs themselves. Empty if they are one."""
    labels = runs["ran_as"]
    separated = labels.str.contains("vi-B&C")
    short = (runs["method"] == "mip") & (runs["time_limit"] < _SHORT_SECONDS) & ~runs["built_apart"]
    found = {
        "Kallrath's model ran with room for more campaigns than the thesis's six.": (
            labels.str.contains("Kallrath") & ~labels.str.contains("Kallrath(6)", regex=False)
        ).any(),
        "vi-B&C ran on HiGHS, which separates at the root only.": (
            not separated.all() and (separated & (runs["solver"] != "scip")).any()
        ),
        "Building the models counted against a limit of a few seconds.": short.any(),
        "Some runs ended in an error.": (runs["status"] == "error").any(),
    }
    return " ".join(reason for reason, applies in found.items() if applies)


def comparisons(
    runs: pd.DataFrame, value: str, pairs: Pairs, by: str = "label", on: str = "instance", plus: float = 0.0
) -> list[Comparison]:
    """The column `value` between cases of the column `by`, paired by the column `on`."""

    def side(case: str) -> pd.Series:
        return runs[runs[by] == case].set_index(on)[value]

    return [
        Comparison((low, high), side(low), side(high), math.prod(times), plus, value in _SECONDS)
        for low, high, *times in pairs
    ]


def ordered(
    item: str,
    claim: str,
    published: str | Mapping[str, float],
    runs: pd.DataFrame,
    value: str,
    pairs: Pairs,
    *,
    measure: str,
    by: str = "label",
    on: str = "instance",
    **row: Any,
) -> Claim:
    """The claim that in every pair the first has the lower `value`. `row` goes to `compare`."""
    cases = list(dict.fromkeys(case for pair in pairs for case in pair[:2]))
    theirs = published if isinstance(published, str) else ", ".join(f"{c} {published[c]:.2f}" for c in cases)
    runs = runs[runs[by].isin(cases)]
    row.setdefault("handicap", handicap_in(runs))
    found = comparisons(runs, value, pairs, by, on)
    return compare(item, claim, theirs, found, data=runs, measure=measure, **row)


def easier(item: str, claim: str, published: str, runs: pd.DataFrame, pairs: Pairs, **how: Any) -> Claim:
    return ordered(item, claim, published, runs, "effort", pairs, measure="effort", **how)


def alike(
    item: str, claim: str, published: str, runs: pd.DataFrame, *groups: Sequence[str], by: str
) -> Claim:
    """The claim that within each group no case takes a quarter more effort than another."""
    pairs = [(one, other, ALIKE) for cases in groups for one, other in permutations(cases, 2)]
    # Runs that all stop at the limit look alike whatever they would have needed.
    unproven = "" if runs["proven"].any() else "No run ended in a proof."
    row: dict[str, Any] = {"by": by, "handicap": handicap_in(runs) or unproven}
    return easier(item, f"{claim} (within 25%)", published, runs, pairs, **row)


def with_tbo(runs: pd.DataFrame) -> pd.DataFrame:
    """Adds the level of the TBO, and `place`, by which the instances of two levels pair up in name order."""
    words = {LEVELS[column][1]: column for column in TBO_LEVELS}
    levels = runs["instance"].map(lambda name: words[factors(name).tbo])
    return runs.assign(tbo=levels, place=runs["instance"].groupby(levels).rank(method="dense"))


def falls_with_tbo(item: str, claim: str, published: pd.Series, runs: pd.DataFrame, value: str) -> Claim:
    pairs = list(pairwise(reversed(TBO_LEVELS)))
    how: dict[str, Any] = {"measure": f"{value} (%)", "by": "tbo", "on": "place", "handicap": ""}
    return ordered(item, claim, published, with_tbo(runs), value, pairs, **how)
