"""The ant system of Summerauer (2008), and all multi-level methods side by side."""

import pandas as pd

from lotlib.studies import (
    Claim,
    conclusion,
    describe,
    estimate,
    not_run,
    number,
    published,
    ranking,
    recorded,
)
from lotlib.studies.ant_system import tables
from lotlib.studies.ant_system.design import design

NOTEBOOK = "13-multi-level-ant-system"

__all__ = ["claims", "design", "tables"]

# The table that sums up each part of his appendix, and his time limit in seconds
_PARTS = {
    "Table 3": (["C"], "600"),
    "Table 4": (["E"], "1,800"),
    "Table 6": (["TL1", "TL2", "TL3"], "200 to 300"),
    "Table 7": (["B+"], "400"),
}


def claims(runs: pd.DataFrame | None = None) -> list[Claim]:
    runs = recorded(NOTEBOOK) if runs is None else runs
    return [_formulations(runs), *_against_appendix(runs), *_rankings(runs), *_own_methods(runs)]


def _formulations(runs: pd.DataFrame) -> Claim:
    theirs, ours = published("summerauer-table-2"), estimate(tables.formulations(runs)["SPL above I&L, %"])
    return conclusion(
        "Summerauer, Table 2",
        "SPL subproblems give clearly dearer plans than I&L ones",
        f"{100 * (theirs['SPL'] / theirs['I&L'] - 1).mean():.2f}% dearer",
        f"{ours}% dearer",
        holds=ours.low > 0,
        data=describe(runs[runs["tag"] == "ants/formulations"]),
        reason="The forms have the same optima, so only speed can part them, and our runs are few and short.",
    )


def _against_appendix(runs: pd.DataFrame) -> list[Claim]:
    """Not by confidence interval: that of a few short runs is wide enough to cover any result."""
    found = []
    for table, (sets, seconds) in _PARTS.items():
        rows = tables.ant_runs(runs, *sets)
        ours, missing = estimate(rows["above, %"]), int(rows["ours"].isna().sum())
        found.append(
            conclusion(
                f"Summerauer, {table}",
                f"{', '.join(sets)}: our ant system comes within 1% of his appendix on average",
                "his costs",
                f"{ours}% above" + (f", {missing} without a plan" if missing else ""),
                holds=ours.mean <= 1 and not missing,
                data=describe(runs[runs["tag"].isin([f"ants/{name}" for name in sets])]),
                reason=f"He ran for {seconds} s. Our median run had time for {rows['ants'].median():g} ants, "
                "and his first phase alone has 20.",
            )
        )
    return found


def _rankings(runs: pd.DataFrame) -> list[Claim]:
    found, methods = [], {"ant system": "ants", "Tempelmeier and Derstroff": "lagrangean"}
    for table, letter in ((3, "C"), (4, "E")):
        rows = runs[runs["tag"].str.endswith(f"/{letter}") & runs["method"].isin(methods.values())]
        rows = rows[rows["seed"] == 0]
        costs = rows.pivot(index="instance", columns="method", values="cost").dropna().mean()
        found.append(
            ranking(
                f"Summerauer, Table {table}",
                f"Class {letter}: the ant system against the Lagrangean heuristic, by mean cost",
                published(f"summerauer-table-{table}", index_col=0).loc["Total", list(methods)].to_dict(),
                {name: costs[method] for name, method in methods.items()},
                data=describe(rows),
                tie=0.0,
                reason="Our ants had far less time than his, and our Lagrangean heuristic tidies its plans.",
            )
        )
    quoted = "Gaps of the heuristic and the branch-and-cut of Suerie and Stadtler (2003)"
    return [
        *found,
        not_run("Summerauer, Table 8", quoted, "7.1% to 37.5%", "He quotes them from that paper."),
    ]


def _own_methods(runs: pd.DataFrame) -> list[Claim]:
    return [
        number(
            "Stadtler and Suerie, section 7",
            f"Best known cost of {name}, against our default method",
            row["best known"],
            row["ours"],
            data=describe(runs[runs["instance"] == name]),
            margin=round(0.005 * row["best known"]),
            reason="Ours is cheaper." if row["above, %"] < 0 else "Our heuristic ends at a dearer plan.",
        )
        for name, row in tables.best_known(runs).iterrows()
    ]
