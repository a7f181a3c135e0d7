"""One claim for each table and figure."""

from collections.abc import Sequence

import pandas as pd

from lotlib.data import load
from lotlib.studies import Claim, conclusion, describe, not_run, number, recorded
from lotlib.studies.benchmarking.judging import FEWEST_PAIRS, SMALL_SAMPLE, easier, means, ordered, undecided
from lotlib.studies.benchmarking.measures import excess, measured, select
from lotlib.studies.benchmarking.summaries import thesis
from lotlib.studies.valid_inequalities import tables
from lotlib.studies.valid_inequalities.experiment import (
    BASIC,
    BENCHMARKS,
    FIRST_INSTANCE,
    STRONGEST,
    TL_SETS,
    TT_SETS,
)
from lotlib.studies.valid_inequalities.relaxations import count_values, cumulative_slack

_SEPARATED = "SPL/ext/vi-B&C"


def claims(runs: pd.DataFrame | None = None) -> list[Claim]:
    runs = measured(recorded("04") if runs is None else runs)
    slack = thesis("6-1").at["cumulative slack", "period 2"], cumulative_slack(load("table-6-1"))["period 2"]
    return [
        number("Table 6-1", "Cumulative slack after period 2", *slack, data="the printed example", digits=0),
        *_relaxations(runs),
        *_tt1(runs),
        _wins("7-13", runs, TT_SETS),
        _root_gaps("7-14", runs, TT_SETS, [(STRONGEST, "I&L/ext/vi-C&B"), (STRONGEST, "SPL/ext/-")]),
        _wins("7-15", runs, TL_SETS),
        _root_gaps("7-16", runs, TL_SETS, [(STRONGEST, "SPL/ext/-"), (_SEPARATED, "SPL/ext/-")]),
        *(_significance(f"Fig. 7-{n}", runs, name) for n, name in enumerate(TL_SETS, 3)),
    ]


def _relaxations(runs: pd.DataFrame) -> list[Claim]:
    theirs = pd.concat([thesis("7-7"), thesis("7-8")])
    ours = pd.DataFrame(
        {label: count_values(tables.first_relaxation(runs, label)) for label in theirs.index}
    ).T
    statements = {
        "7-7": (
            "The basic relaxation has over twice the fractional binaries",
            "fractional",
            BASIC,
            STRONGEST,
        ),
        "7-8": ("The strongest relaxation has over twice the binaries at 1", "equal to 1", STRONGEST, BASIC),
    }
    return [
        conclusion(
            f"Table {table}",
            claim,
            *(f"{side.at[more, column]} against {side.at[fewer, column]}" for side in (theirs, ours)),
            holds=ours.at[more, column] > 2 * ours.at[fewer, column],
            data=f"the relaxations of original {FIRST_INSTANCE}",
            reason="The thesis relaxes after presolve, and its setups in period 1 suggest another instance.",
        )
        for table, (claim, column, more, fewer) in statements.items()
    ]


def _tt1(runs: pd.DataFrame) -> list[Claim]:
    own = tables.early(runs)
    own = own.assign(
        to_optimum=excess(own["cost"], own["best_cost"]), lp_gap=excess(own["best_cost"], own["lp_bound"])
    )
    return [
        ordered(
            "Table 7-11",
            "The plant-location form and the inequalities each narrow the gap to the LP bound",
            thesis("7-11")["to LP bound"],
            means(own, "lp_gap"),
            [(STRONGEST, "SPL/ext/-"), ("SPL/ext/-", "I&L/ext/-"), ("I&L/ext/vi-C&B", "I&L/ext/-")],
            runs=own,
            measure="mean gap (%)",
        ),
        _significance("Table 7-11", runs, "TT1"),
        ordered(
            "Table 7-12",
            "Inventory variables give a first plan sooner than plant-location variables",
            thesis("7-12")["mean first plan (s)"],
            means(own, "first_plan"),
            [("I&L/ext/-", "SPL/ext/-"), ("I&L/uss/-", "SPL/uss/-")],
            runs=own,
            measure="seconds",
        ),
        _nearest(own),
        easier(
            "Fig. 7-2",
            f"{_SEPARATED} proves more than Sox and Gao, who prove more than Gopalakrishnan",
            "81, 49 and 2 of 116 proven",
            select(runs, part="TT1"),
            [(_SEPARATED, "SoxGao"), ("SoxGao", "Gopalakrishnan")],
        ),
    ]


def _nearest(runs: pd.DataFrame) -> Claim:
    separated = ("I&L/ext/vi-B&C", _SEPARATED)
    own = select(runs, label=[*separated, *BENCHMARKS])
    found = ordered(
        "Fig. 7-1",
        "Both vi-B&C formulations end nearer to the optimum than the three benchmarks",
        thesis("7-11")["to optimum"],
        means(own, "to_optimum"),
        [(label, rival) for label in separated for rival in BENCHMARKS],
        runs=own,
        measure="mean gap (%)",
    )
    missing = own["cost"].isna().sum()
    return undecided(found, f"{missing} of them found no plan.") if missing else found


def _wins(table: str, runs: pd.DataFrame, test_sets: Sequence[str]) -> Claim:
    def leaders(counts: pd.DataFrame) -> tuple[list[str], str]:
        wins = counts.filter(like="best").sum(axis=1)
        labels = list(wins.index[wins == wins.max()])
        return labels, f"{', '.join(labels)}: {wins.max()} best plans"

    labels, ours = leaders(tables.best_and_none(runs, test_sets))
    favoured = [label.startswith("SPL") and "vi" in label for label in labels]
    found = conclusion(
        f"Table {table}",
        "A plant-location formulation with inequalities finds the best plan most often",
        leaders(thesis(table))[1],
        ours,
        holds=any(favoured),
        data=describe(select(runs, test_set=test_sets)),
        reason=SMALL_SAMPLE,
    )
    return undecided(found, "Other formulations tie with it.") if len(set(favoured)) > 1 else found


def _root_gaps(
    table: str, runs: pd.DataFrame, test_sets: Sequence[str], pairs: list[tuple[str, str]]
) -> Claim:
    own = select(runs, test_set=test_sets, label=sorted({label for pair in pairs for label in pair}))
    everywhere = own["root_gap"].notna().groupby(own["instance"]).transform("all")
    return ordered(
        f"Table {table}",
        "SPL/ext with inequalities leaves the smaller gap to the root bound (where all have a plan)",
        thesis(table).mean(axis=1),
        means(own.assign(root_gap=own["root_gap"].where(everywhere)), "root_gap"),
        pairs,
        runs=own,
        measure="mean gap (%)",
    )


def _significance(item: str, runs: pd.DataFrame, test_set: str) -> Claim:
    tests = tables.signed_rank_tests(runs, [test_set])
    better, worse = (" and ".join(tests.index.unique(level)) for level in ("better", "than"))
    claim, published = f"{test_set}: the plans of {better} beat those of {worse}", "significant at 99%"
    untied = tests["wins"] + tests["losses"]
    if untied.min() < FEWEST_PAIRS:
        reason = f"The test needs {FEWEST_PAIRS} untied pairs, and the sample gives {untied.min()}."
        return not_run(item, claim, published, reason)
    significant = tests["at 99%"] == "significant"
    return conclusion(
        item,
        claim,
        published,
        f"{significant.sum()} of {len(tests)} tests significant",
        holds=significant.all(),
        data=describe(select(runs, part=["TT1", "TL"], test_set=test_set)),
        reason=SMALL_SAMPLE,
    )
