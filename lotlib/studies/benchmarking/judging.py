"""Comparing formulations: by a significance test, and as rows of the scoreboard."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import pandas as pd

from lotlib.studies.benchmarking.measures import SAME_COST
from lotlib.studies.benchmarking.summaries import TBO_LEVELS, by_factor
from lotlib.studies.recordings import describe
from lotlib.studies.verdicts import Claim, conclusion, not_run

LEVEL = 0.01  # the thesis tests at 99%
# Even if all n pairs agree, the one-sided p-value is 2**-n.
FEWEST_PAIRS = math.ceil(-math.log2(LEVEL))
SMALL_SAMPLE = "Solver, time limit and sample all differ from the thesis's, and any may be the cause."
_TIE = 0.05  # timings vary by about this share from run to run

Pairs = Sequence[tuple[str, str]]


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


def ordered(
    item: str,
    claim: str,
    published: str | Mapping[str, float],
    ours: Mapping[str, float],
    pairs: Pairs,
    *,
    runs: pd.DataFrame,
    measure: str,
) -> Claim:
    """Same conclusion if in every pair the first is clearly lower; it differs if one is clearly higher."""
    names = list(dict.fromkeys(name for pair in pairs for name in pair))
    theirs = published if isinstance(published, str) else _listed(published, names)
    if unknown := [name for name in names if pd.isna(ours[name])]:
        return not_run(item, claim, theirs, f"Within our limit there is no value for {', '.join(unknown)}.")
    close = [pair for pair in pairs if math.isclose(*(ours[name] for name in pair), rel_tol=_TIE)]
    holds = all(ours[low] < ours[high] for low, high in pairs if (low, high) not in close)
    mine = f"{measure}: {_listed(ours, names)}"
    found = conclusion(item, claim, theirs, mine, holds=holds, data=describe(runs), reason=SMALL_SAMPLE)
    if holds and close:
        return undecided(found, f"Our runs put {' and '.join(close[0])} within {_TIE:.0%} of each other.")
    return found


def undecided(claim: Claim, reason: str) -> Claim:
    """Our figures stay on show, but they neither bear the claim out nor contradict it."""
    return replace(claim, verdict="not run", reason=f"Too few or too short runs to decide. {reason}")


def falls_with_tbo(item: str, claim: str, published: pd.Series, runs: pd.DataFrame, value: str) -> Claim:
    """For effects that depend so much on the TBO that the mean of a small sample says little."""
    ours = by_factor(runs, value, "case", pd.Series.mean).iloc[0]
    pairs = list(pairwise(reversed(TBO_LEVELS)))
    return ordered(item, claim, published, ours, pairs, runs=runs, measure=f"mean {value} (%)")


def easier(
    item: str, claim: str, published: str, runs: pd.DataFrame, pairs: Pairs, by: str = "label"
) -> Claim:
    """Same conclusion if in every pair the first takes less effort."""
    runs = runs[runs[by].isin([name for pair in pairs for name in pair])]
    return ordered(item, claim, published, means(runs, "effort", by), pairs, runs=runs, measure="effort")


def alike(item: str, claim: str, published: str, runs: pd.DataFrame, by: str = "label") -> Claim:
    """Same conclusion if the mean efforts lie within a quarter of each other."""
    effort = means(runs, "effort", by)
    found = conclusion(
        item,
        f"{claim} (efforts within 25%)",
        published,
        f"effort: {_listed(effort, list(effort))}",
        holds=max(effort.values()) <= 1.25 * min(effort.values()),
        data=describe(runs),
        reason=SMALL_SAMPLE,
    )
    # Runs that all stop at the limit look alike whatever they would have needed.
    return found if runs["proven"].any() else undecided(found, "None of them ended in a proof.")


def means(runs: pd.DataFrame, value: str, by: str = "label") -> dict[str, float]:
    return runs.groupby(by, sort=False)[value].mean().to_dict()


def _listed(values: Mapping[str, float], names: Sequence[str]) -> str:
    return ", ".join(f"{name} {values[name]:.2f}" for name in names)
