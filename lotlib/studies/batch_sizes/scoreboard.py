"""One claim for each table and figure."""

from itertools import pairwise

import pandas as pd

from lotlib.studies import Claim, describe, estimate, number, recorded
from lotlib.studies.batch_sizes import tables
from lotlib.studies.benchmarking.judging import alike, ordered
from lotlib.studies.benchmarking.measures import measured, select
from lotlib.studies.benchmarking.summaries import FACTORIAL_INSTANCES, thesis

# Percentage points. The thesis's own plans lie up to 1.75% above their bounds on average (Table 7-35).
_UNPROVEN_PLANS = 0.5


def _increases(own: pd.DataFrame, theirs: pd.Series) -> list[Claim]:
    """The whole set leaves no sampling error, and makes the extremes comparable too."""
    increase = own["increase"]
    whole = len(own) == FACTORIAL_INSTANCES
    figures = increase.agg(["mean", "min", "max"]).to_dict() if whole else {"mean": estimate(increase)}
    return [
        number(
            "Table 7-26",
            f"Cost increase over the PLSP, {theirs.name}: {statistic}",
            theirs[f"increase {statistic}"],
            ours,
            data=describe(own),
            digits=1,
            unit="%",
            margin=_UNPROVEN_PLANS,
            reason=f"Our plans lie {own['end_gap'].mean():.1f}% above their bounds on average, and the "
            "thesis's are not all optimal either.",
        )
        for statistic, ours in figures.items()
    ]


def claims(runs: pd.DataFrame | None = None) -> list[Claim]:
    runs = measured(recorded("06") if runs is None else runs)
    costs, theirs = tables.costs(runs).dropna(subset="increase"), thesis("7-26")
    found = [
        claim for case in tables.CASES for claim in _increases(select(costs, case=case), theirs.loc[case])
    ]
    shared = tables.increase_ranges(runs)["best plan"]
    return [
        *found,
        ordered(
            "Fig. 7-7",
            "The cost rises with the batch size",
            theirs["increase mean"],
            shared,
            [*pairwise(tables.CASES[2::-1]), *pairwise(tables.CASES[:2:-1])],
            runs=select(costs, part="smaller"),
            measure="mean increase (%)",
        ),
        alike(
            "Fig. 7-8",
            "The batch size hardly changes how hard the MIP is",
            "similar curves",
            select(runs, part="formulations", case=tables.CASES),
            by="case",
        ),
    ]
