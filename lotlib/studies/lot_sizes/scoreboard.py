"""One claim for each table and figure."""

from itertools import pairwise

import pandas as pd

from lotlib.studies import Claim, describe, estimate, number, recorded
from lotlib.studies.benchmarking.judging import SMALL_SAMPLE, alike, easier, falls_with_tbo, means, ordered
from lotlib.studies.benchmarking.measures import measured, select
from lotlib.studies.benchmarking.summaries import overall, thesis
from lotlib.studies.lot_sizes import tables
from lotlib.studies.lot_sizes.experiment import (
    FLOW,
    KALLRATH,
    ON_CLSPL,
    REPEATS,
    RULES,
    SCALING,
    VARIANTS,
    separated,
)


def claims(runs: pd.DataFrame | None = None) -> list[Claim]:
    runs = measured(recorded("05") if runs is None else runs)
    found = [*_rules(runs), *_costs(runs), *_kallrath(runs), *_variants(runs), *_larger_sets(runs)]
    return sorted(found, key=lambda claim: (claim.item.startswith("Fig"), int(claim.item.rpartition("-")[2])))


def _rules(runs: pd.DataFrame) -> list[Claim]:
    own = tables.formulations(runs, RULES)
    plain, _, limited, _, batched, flowing = RULES
    return [
        ordered(
            "Table 7-23",
            "Batch sizes delay the first plan",
            thesis("7-23")["first plan (s)"],
            means(own.fillna({"first_plan": own["time_limit"]}), "first_plan"),
            [(plain, batched), (limited, batched)],
            runs=own,
            measure="seconds (the limit if none)",
        ),
        ordered(
            "Table 7-25",
            "Batch sizes leave a wider gap than minimum and maximum lots",
            overall("7-25").filter(like="mean").rename(lambda row: row.removeprefix("mean ")),
            means(own, "end_gap"),
            [(limited, batched)],
            runs=own,
            measure="mean gap (%)",
        ),
        easier(
            "Fig. 7-6",
            "Each step from no rule over minmax and all to batch flow is harder",
            "180, 180, 126 and 83 of 180 proven",
            own,
            list(pairwise([plain, limited, batched, flowing])),
        ),
    ]


def _costs(runs: pd.DataFrame) -> list[Claim]:
    def mean(item: str, claim: str, theirs: float, own: pd.DataFrame) -> Claim:
        ours = estimate(own["increase"])
        return number(item, claim, theirs, ours, data=describe(own), digits=1, unit="%", reason=SMALL_SAMPLE)

    linked = select(tables.clspl_against_plsp(runs), case="max+cc2, max lot 3000")
    counts = tables.setup_counts(runs)["low demand mean"].map(lambda cell: cell.mean)
    return [
        *(
            mean("Table 7-24", f"Mean cost increase of {problem}", overall("7-24")[f"mean {problem}"], own)
            for problem, own in tables.costs(runs).groupby("problem", sort=False)
        ),
        falls_with_tbo(
            "Table 7-27",
            "Under max+cc2 the CLSPL saves most against the PLSP where setups are cheap",
            -thesis("7-27").loc["max+cc2, max lot 3000"],
            linked.assign(saving=0.0 - linked["increase"]),
            "saving",
        ),
        ordered(
            "Table 7-28",
            "Under the CLSPL the products with low demand are set up more often",
            thesis("7-28")["low demand mean"],
            counts,
            [("PLSP/all+cc2", "CLSPL/all"), ("PLSP", "CLSPL/minmax")],
            runs=tables.formulations(runs, ON_CLSPL),
            measure="setups",
        ),
    ]


def _kallrath(runs: pd.DataFrame) -> list[Claim]:
    pairs = [(labels[1], labels[2]) for labels in KALLRATH.values()]
    own = tables.formulations(runs, [label for pair in pairs for label in pair])
    found = [
        ordered(
            "Table 7-29",
            "Kallrath's model takes longer to a first plan",
            thesis("7-29")["first plan (s)"],
            means(own.fillna({"first_plan": own["time_limit"]}), "first_plan"),
            pairs,
            runs=own,
            measure="seconds (the limit if none)",
        ),
        easier("Fig. 7-9", "Kallrath's model is harder", "180 against 32, 113 against 0 proven", own, pairs),
    ]
    for table, rule, pair in zip(("7-30", "7-31"), KALLRATH, pairs, strict=True):
        shared = tables.where_kallrath_has_a_plan(runs, rule)
        claim = f"Under {rule}, Kallrath's model leaves the wider gap"
        theirs, ours = thesis(table)["gap mean"], means(shared, "end_gap")
        found.append(
            ordered(f"Table {table}", claim, theirs, ours, [pair], runs=shared, measure="mean gap (%)")
        )
    return found


def _variants(runs: pd.DataFrame) -> list[Claim]:
    flow = tables.formulations(runs, FLOW)
    rounded = [(FLOW[1], FLOW[0]), (FLOW[3], FLOW[2])]
    return [
        ordered(
            "Table 7-32",
            "Rounding demand to batches narrows the gap to the root bound",
            thesis("7-32")["root gap"],
            means(flow, "root_gap"),
            rounded,
            runs=flow,
            measure="mean gap (%)",
        ),
        alike(
            "Fig. 7-10",
            "Binary setup variables change little",
            "no visible difference",
            tables.formulations(runs, VARIANTS[:2]),
        ),
        easier(
            "Fig. 7-11", "Rounding demand makes batch flow easier", "133 against 90 proven", flow, rounded
        ),
        easier(
            "Fig. 7-12",
            "cc2 is easier than cc1",
            "cc2 proves more",
            select(runs, part="repeats"),
            [(REPEATS[1], REPEATS[0]), (REPEATS[4], REPEATS[3])],
        ),
        easier(
            "Fig. 7-13",
            "On the CLSPL, minimum lots are harder than batch sizes",
            "minmax proves fewest",
            tables.formulations(runs, ON_CLSPL),
            [(label, ON_CLSPL[0]) for label in ON_CLSPL[1:]],
        ),
    ]


def _larger_sets(runs: pd.DataFrame) -> list[Claim]:
    found = []
    for rule, table in SCALING.items():
        own = tables.on_every_set(runs, rule)
        # The sets share their design, so compare the same cells of it.
        cells = own["instance"].str[-5:]
        own = own[cells.isin(cells[own["test_set"] == "TC5"])]
        proven = ", ".join(f"{name} {value:.0f}%" for name, value in thesis(table)["proven"].items())
        claim = f"{separated(rule)[0]}: twice the periods are harder, with four products and with six"
        pairs = [("TC1", "TC4"), ("TC2", "TC5")]
        found.append(easier(f"Table {table}", claim, f"proven: {proven}", own, pairs, by="test_set"))
    return found
