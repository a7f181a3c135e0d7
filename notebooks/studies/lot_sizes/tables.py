"""The tables of section 7.2, from runs that `measured` has extended."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from ..benchmarking.measures import best_known, select, with_increase
from ..benchmarking.summaries import by_factor, means_and_largest, table_of
from ..tables import estimate
from .experiment import (
    AS_RUN,
    BATCHES,
    KALLRATH,
    LIMITS,
    RULES,
    SMALL_MAXIMUM,
    TEST_SETS,
    USUAL_MAXIMUM,
    separated,
)

_HIGH_DEMAND = 2  # the first two products are families of four items


def _plain(runs: pd.DataFrame) -> pd.DataFrame:
    return select(runs, problem="PLSP")


def formulations(runs: pd.DataFrame, labels: Sequence[str]) -> pd.DataFrame:
    """The runs of these formulations on TC1, with their cost increase over the plain PLSP."""
    named = runs["ran_as"].map({ran: name for name, ran in AS_RUN.items()}).fillna(runs["label"])
    return with_increase(select(runs.assign(label=named), part="formulations", label=labels), _plain(runs))


def where_kallrath_has_a_plan(runs: pd.DataFrame, rule: str) -> pd.DataFrame:
    """The runs behind Tables 7-30 and 7-31. Elsewhere the figures are blanked, so the labels stay."""
    own = formulations(runs, KALLRATH[rule])
    planned = select(own, label=KALLRATH[rule][-1]).dropna(subset="cost")["instance"]
    counted = own["instance"].isin(planned)
    return own.assign(**{column: own[column].where(counted) for column in ("end_gap", "increase")})


def costs(runs: pd.DataFrame, test_set: str = "TC1") -> pd.DataFrame:
    """The best plan under each rule, with its cost increase over the plain PLSP."""
    best = best_known(select(runs, test_set=test_set, changes=""))
    return with_increase(select(best, problem=[*LIMITS, *BATCHES]), _plain(runs))


def cost_increases(runs: pd.DataFrame) -> pd.DataFrame:
    """Table 7-24."""
    own = costs(runs)
    return means_and_largest(lambda statistic: by_factor(own, "increase", "problem", statistic))


def remaining_gaps(runs: pd.DataFrame) -> pd.DataFrame:
    """Table 7-25."""
    own = formulations(runs, RULES)
    return means_and_largest(lambda statistic: by_factor(own, "end_gap", "label", statistic))


def clspl_against_plsp(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs behind Table 7-27: `increase` is the CLSPL's cost over the PLSP's, `case` names the row."""
    parts = []
    for maximum in (USUAL_MAXIMUM, SMALL_MAXIMUM):
        own = select(runs, tag=f"carry-over/{maximum}")
        for rule in ("max+cc2", "all+cc2"):
            clspl, plsp = (select(own, label=f"{base}/{rule}") for base in ("CLSPL", "PLSP"))
            parts.append(with_increase(clspl, plsp).assign(case=f"{rule}, max lot {maximum}"))
    return pd.concat(parts, ignore_index=True)


def setups_by_demand(runs: pd.DataFrame) -> pd.DataFrame:
    """The best plans behind Table 7-28, on the instances that all its rows share.

    `low` is the mean number of setups of the products with low demand.
    """
    best = best_known(select(runs, test_set="TC1"))
    smaller = best["changes"].map(lambda changes: f", max lot {SMALL_MAXIMUM}" if changes else "")
    repeating = "PLSP/all+cc2"
    rows = [
        "PLSP",
        repeating,
        f"{repeating}, max lot {SMALL_MAXIMUM}",
        "CLSPL/minmax",
        "CLSPL/bat",
        "CLSPL/all",
    ]
    best = select(best.assign(row=best["problem"] + smaller), row=rows)
    best = best[best.groupby("instance")["row"].transform("size") == len(rows)]
    return best.assign(
        low=best["setups"].map(lambda counts: pd.Series(counts[_HIGH_DEMAND:], dtype=float).mean())
    )


def setup_counts(runs: pd.DataFrame) -> pd.DataFrame:
    """Table 7-28. The means are over instances."""

    def row(own: pd.DataFrame) -> dict[str, Any]:
        counts = pd.DataFrame(list(own.dropna(subset="cost")["setups"]), dtype=float)
        groups = {"high": counts.iloc[:, :_HIGH_DEMAND], "low": counts.iloc[:, _HIGH_DEMAND:]}
        return {
            f"{name} demand {word}": figure
            for name, group in groups.items()
            for word, figure in (
                ("mean", estimate(group.mean(axis=1))),
                ("min", group.min().min()),
                ("max", group.max().max()),
            )
        }

    return table_of(setups_by_demand(runs), "row", row)


def on_every_set(runs: pd.DataFrame, rule: str) -> pd.DataFrame:
    """The runs behind Tables 7-33 to 7-35."""
    own = select(runs, part=["formulations", "sets"], label=separated(rule), test_set=TEST_SETS)
    return with_increase(own, _plain(runs))
