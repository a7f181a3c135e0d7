"""One claim for each table and figure."""

from functools import partial
from itertools import pairwise

import pandas as pd

from lotlib.data.derived import BATCH_SIZE

from .. import Claim, number, recorded
from ..benchmarking.judging import alike, ordered
from ..benchmarking.measures import measured, select
from ..benchmarking.summaries import FACTORIAL_INSTANCES, thesis
from ..second_samples import judged_again
from . import tables

# Percentage points. The thesis's own plans lie up to 1.75% above their bounds on average (Table 7-35).
_UNPROVEN_PLANS = 0.5


def _increases(own: pd.DataFrame, theirs: pd.Series) -> list[Claim]:
    """The whole set leaves no sampling error, and makes the extremes comparable too."""
    text, row = (
        f"Cost increase over the PLSP, {theirs.name}",
        partial(number, "Table 7-26", data=own, digits=1, unit="%"),
    )
    limits = own["least_increase"], own["most_increase"]
    found = [
        row(f"{text}: mean", theirs["increase mean"], own["increase"], between=limits, margin=_UNPROVEN_PLANS)
    ]
    if str(theirs.name).endswith(str(BATCH_SIZE)) and len(own) == FACTORIAL_INSTANCES:
        for word, ours in own["increase"].agg(["min", "max"]).items():
            found.append(row(f"{text}: {word}", theirs[f"increase {word}"], ours, margin=_UNPROVEN_PLANS))
    return found


def claims(runs: pd.DataFrame | None = None) -> list[Claim]:
    return judged_again("06", _claims, recorded("06") if runs is None else runs)


def _claims(runs: pd.DataFrame) -> list[Claim]:
    runs = measured(runs)
    costs, theirs = tables.costs(runs).dropna(subset="increase"), thesis("7-26")
    found = [
        claim for case in tables.CASES for claim in _increases(select(costs, case=case), theirs.loc[case])
    ]
    shared = select(costs, case=tables.CASES)
    shared = shared[shared.groupby("instance")["case"].transform("size") == len(tables.CASES)]
    return [
        *found,
        ordered(
            "Fig. 7-7",
            "The cost rises with the batch size",
            theirs["increase mean"],
            shared,
            "increase",
            [*pairwise(tables.CASES[2::-1]), *pairwise(tables.CASES[:2:-1])],
            measure="increase (%)",
            by="case",
        ),
        alike(
            "Fig. 7-8",
            "The batch size hardly changes how hard the MIP is",
            "similar curves",
            select(runs, part="formulations", case=tables.CASES),
            tables.CASES[:3],
            tables.CASES[3:],
            by="case",
        ),
    ]
