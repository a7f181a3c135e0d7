"""Tables 7-11 to 7-16 and the data of Figs. 7-1 to 7-5, from runs that `measured` has extended."""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from ..benchmarking.judging import wilcoxon
from ..benchmarking.measures import SAME_COST, cost_after, excess, measured, select
from ..benchmarking.summaries import table_of, thesis
from ..recordings import recorded
from ..second_samples import second_sample
from ..tables import estimate
from .experiment import (
    BENCHMARKS,
    FIRST_INSTANCE,
    SHORTLIST,
    STRONGEST,
    TT1_SECONDS,
)
from .relaxations import binaries

# The tests of section 7.1.3, each as (said to be better, said to be worse).
TESTS = {
    "TT1": [(ours, rival) for ours in (STRONGEST, "SPL/ext/vi-B&C") for rival in BENCHMARKS],
    "TL1": [("I&L/ext/vi-C&B", STRONGEST), ("I&L/ext/vi-C&B", "SPL/ext/vi-B&C")],
    "TL2": [("SPL/ext/vi-B&C", "I&L/ext/vi-C&B")],
    "TL3": [("SPL/ext/vi-B&C", "I&L/ext/vi-C&B")],
}


def first_relaxation(runs: pd.DataFrame, label: str) -> pd.DataFrame:
    """Tables 7-7 and 7-8."""
    return binaries(select(runs, part="TT1", instance=FIRST_INSTANCE, label=label).iloc[0])


def lp_gaps(runs: pd.DataFrame) -> pd.DataFrame:
    """How far the optimum lies above the LP bounds on TT1. Notebook 03's runs enclose each optimum."""
    own, known = select(runs, part="LP"), recorded("03").query("tag == 'clspl'").set_index("instance")
    cost, bound = (own["instance"].map(known[column]).astype(float) for column in ("cost", "bound"))
    presolved = own.reindex(columns=["presolved_lp_bound"]).iloc[:, 0]
    gaps = {"as written": excess(cost, own["lp_bound"]), "after presolve": excess(cost, presolved)}
    return own.assign(**gaps, **{"at least": excess(bound, presolved)}, time_limit=float("nan"))


def published_lp_gaps() -> pd.Series:
    """Table 7-11 measures plans against the LP bound, and says how far they lie above the optimum."""
    theirs = thesis("7-11")
    return 100 * ((100 + theirs["to LP bound"]) / (100 + theirs["to optimum"]) - 1)


def proofs(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs behind Fig. 7-2: the long ones, or as long as those are missing the short ones."""
    return select(runs, part="proofs" if (runs["part"] == "proofs").any() else "TT1")


def proofs_in_both_samples(results: pd.DataFrame) -> pd.DataFrame:
    """From a notebook's results as they are, because `measured` drops second samples."""
    return proofs(measured(second_sample("04", "proofs").with_first(results)))


def early(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs on TT1, with the cost that they had after 20 s, or else that of their first plan."""
    runs = select(runs, part="TT1")
    then = runs["trace"].map(lambda trace: cost_after(trace, max(TT1_SECONDS, trace[0][0] if trace else 0)))
    return runs.assign(cost=runs["cost"].where(runs["time_limit"] <= TT1_SECONDS, then))


def gaps_on_tt1(runs: pd.DataFrame) -> pd.DataFrame:
    """Tables 7-11 and 7-12. The optimum is the best plan of any run."""
    runs = early(runs)
    strongest = select(runs, label=STRONGEST).set_index("instance")["root_bound"]

    def row(own: pd.DataFrame) -> dict[str, Any]:
        bounds = {
            "LP bound": own["lp_bound"],
            "root bound": own["root_bound"],
            "SPL root bound": own["instance"].map(strongest),
            "optimum": own["best_cost"],
        }
        gaps = {name: excess(own["cost"], bound) for name, bound in bounds.items()}
        return {
            **{f"to {name}": estimate(values) for name, values in gaps.items()},
            **{f"largest gap to {name}": values.max() for name, values in gaps.items()},
            "mean first plan (s)": estimate(own["first_plan"]),
            "latest first plan (s)": own["first_plan"].max(),
            "no plan": int(own["cost"].isna().sum()),
            "LP bound to optimum": estimate(excess(own["best_cost"], own["lp_bound"])),
        }

    return table_of(runs, "label", row)


def best_and_none(runs: pd.DataFrame, test_sets: Sequence[str]) -> pd.DataFrame:
    """Tables 7-13 and 7-15: how often a formulation had the best plan, alone or not, and how often none."""

    def row(own: pd.DataFrame) -> dict[str, int | None]:
        flags = {"best": own["cost"] <= own["best_cost"] * (1 + SAME_COST), "none": own["cost"].isna()}
        return {
            f"{name} {word}": int(flag[within].sum()) if (within := own["test_set"] == name).any() else None
            for name in test_sets
            for word, flag in flags.items()
        }

    return _shortlisted(table_of(select(runs, test_set=test_sets), "label", row))


def _shortlisted(table: pd.DataFrame) -> pd.DataFrame:
    """With an empty row for each of the thesis's formulations that did not run."""
    return table.reindex(list(dict.fromkeys([*table.index, *SHORTLIST])))


def root_gaps(runs: pd.DataFrame, test_sets: Sequence[str]) -> pd.DataFrame:
    """Tables 7-14 and 7-16: mean gaps to the root bound."""

    def row(own: pd.DataFrame) -> dict[str, Any]:
        return {name: select(own, test_set=name)["root_gap"].mean() for name in test_sets}

    return _shortlisted(table_of(select(runs, test_set=test_sets), "label", row))


def three_gaps(runs: pd.DataFrame, test_set: str) -> pd.DataFrame:
    """Figs. 7-3 to 7-5: mean gaps to the root bound, the last bound, and the best plan of any run."""
    runs = select(runs, test_set=test_set)
    gaps = {
        "root bound": runs["root_gap"],
        "last bound": runs["end_gap"],
        "best plan": excess(runs["cost"], runs["best_cost"]),
    }
    return pd.DataFrame(gaps).groupby(runs["label"], sort=False).mean()


def signed_rank_tests(runs: pd.DataFrame, test_sets: Iterable[str]) -> pd.DataFrame:
    rows = {}
    for name in test_sets:
        own = early(runs) if name == "TT1" else select(runs, test_set=name)
        for better, worse in TESTS[name]:
            test = wilcoxon(own, better, worse)
            rows[name, better, worse] = {**test._asdict(), "at 99%": test.verdict}
    return pd.DataFrame(list(rows.values()), pd.MultiIndex.from_tuples(rows, names=["set", "better", "than"]))
