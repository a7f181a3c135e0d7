"""One claim for each table and figure."""

from itertools import pairwise

import pandas as pd

from lotlib.studies import Claim, describe, estimate, number, recorded
from lotlib.studies.batch_sizes import tables
from lotlib.studies.benchmarking.judging import alike, ordered
from lotlib.studies.benchmarking.measures import measured, select
from lotlib.studies.benchmarking.summaries import thesis


def claims(runs: pd.DataFrame | None = None) -> list[Claim]:
    runs = measured(recorded("06") if runs is None else runs)
    costs, theirs = tables.costs(runs).dropna(subset="increase"), thesis("7-26")
    found = []
    for case in tables.CASES:
        own = select(costs, case=case)
        found.append(
            number(
                "Table 7-26",
                f"Mean cost increase over the PLSP, {case}",
                theirs.at[case, "increase mean"],
                estimate(own["increase"]),
                data=describe(own),
                digits=1,
                unit="%",
                reason=f"Our plans lie {own['end_gap'].mean():.1f}% above their bounds on average, and the "
                "thesis's are not all optimal either.",
            )
        )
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
