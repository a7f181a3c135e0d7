"""The ant system of Summerauer (2008), and all multi-level methods side by side."""

from dataclasses import replace

import pandas as pd

from .. import Claim, Comparison, compare, conclusion, estimate, not_run, published, recorded
from ..second_samples import judged_again
from . import tables
from .design import HIS_SECONDS, UNTIMED, beats_published, design

NOTEBOOK = "13-multi-level-ant-system"

__all__ = ["UNTIMED", "claims", "design", "tables"]

# The table that sums up each part of his appendix, and the number of its instances
_PARTS = {
    "Table 3": (["C"], 600),
    "Table 4": (["E"], 150),
    "Table 6": (["TL1", "TL2", "TL3"], 540),
    "Table 7": (["B+"], 60),
}
_LEAST_SHARE = 1 / 3  # of his time limit; processors have become faster by more than that since 2008


def claims(runs: pd.DataFrame | None = None) -> list[Claim]:
    return judged_again(NOTEBOOK, _claims, recorded(NOTEBOOK) if runs is None else runs)


def _claims(runs: pd.DataFrame) -> list[Claim]:
    return [_formulations(runs), *_against_appendix(runs), *_rankings(runs), *_own_methods(runs)]


def _hurried(runs: pd.DataFrame) -> str:
    ants = runs[runs["method"] == "ants"]
    his = ants["tag"].str.partition("/")[2].map(HIS_SECONDS)
    if (ants["time_limit"] >= (his * _LEAST_SHARE).astype(int)).all():
        return ""
    return (
        f"Our ants had {ants['time_limit'].max():g} s in place of his {his.max():g}: time for "
        f"{ants['detail_ants'].median():g} of them in the median run, where his first phase alone has 20."
    )


def _formulations(runs: pd.DataFrame) -> Claim:
    theirs, costs = published("summerauer-table-2"), tables.formulations(runs)[["I&L", "SPL"]]
    # Where only SPL has a plan, that is the yardstick, so the pair still counts.
    above = 100 * (costs.div(costs["I&L"].fillna(costs["SPL"]), axis=0) - 1)
    own = runs[runs["tag"] == "ants/formulations"]
    row = compare(
        "Summerauer, Table 2",
        "SPL subproblems give dearer plans than I&L ones",
        f"{100 * (theirs['SPL'] / theirs['I&L'] - 1).mean():.2f}% dearer",
        [Comparison(("I&L", "SPL"), above["I&L"], above["SPL"])],
        data=own,
        measure="cost above I&L's (%)",
        of=200,
        handicap=_hurried(own),
    )
    return replace(row, reason=f"{row.reason} {_weight_of_missing_plans(above)}".strip())


def _weight_of_missing_plans(above: pd.DataFrame) -> str:
    """A missing plan counts as the worst value, which can tip a narrow verdict."""
    plans, both = above.count(axis=1), above.dropna()["SPL"]
    if not (plans == 1).any() or both.empty:
        return ""
    return (
        f"On {(plans == 1).sum()} of the instances only one form has a plan, and the other takes the worst "
        f"value. On the {len(both)} where both have one, SPL is {estimate(both):.2f}% dearer."
    )


def _against_appendix(runs: pd.DataFrame) -> list[Claim]:
    found = []
    for table, (sets, size) in _PARTS.items():
        above = tables.ant_runs(runs, *sets)["above, %"]
        own = runs[runs["tag"].isin([f"ants/{name}" for name in sets]) & runs["instance"].isin(above.index)]
        found.append(
            compare(
                f"Summerauer, {table}",
                f"{', '.join(sets)}: our ant system ends under 1% above his appendix on average",
                "his costs",
                [Comparison(("ours", "his"), above, pd.Series(0.0, above.index), plus=1)],
                data=own,
                measure="cost above his (%)",
                of=size,
                handicap=_hurried(own),
                reason=_printed_links(runs) if sets == ["B+"] else "",
            )
        )
    return found


def _printed_links(runs: pd.DataFrame) -> str:
    both = tables.printed_links(runs)
    gain = estimate(both["ours"] - both["as printed"])
    if not gain.low > 0:
        return ""
    return (
        f"His (30) as printed overlooks setups in other pieces. With it our ants gain {gain} points and end "
        f"{estimate(both['as printed'])}% above his costs, but the checker rejects "
        f"{(both['faults as printed'] > 0).sum()} of their {len(both)} plans."
    )


def _rankings(runs: pd.DataFrame) -> list[Claim]:
    found = []
    for table, letter in ((3, "C"), (4, "E")):
        ants = runs[(runs["tag"] == f"ants/{letter}") & (runs["seed"] == 0)]
        plain = runs[(runs["tag"] == f"lagrangean/{letter}") & runs["options"].str.contains("false")]
        plain = plain[plain["instance"].isin(ants["instance"])]
        ours = {"ant system": ants, "Tempelmeier and Derstroff": plain}
        theirs = published(f"summerauer-table-{table}", index_col=0).loc["Total", list(ours)].sort_values()
        word = "cheaper" if theirs.index[0] == "ant system" else "dearer"
        costs = [ours[name].set_index("instance")["cost"] for name in theirs.index]
        found.append(
            compare(
                f"Summerauer, Table {table}",
                f"Class {letter}: the ant system is {word} than the plain Lagrangean heuristic",
                ", ".join(f"{name} {cost:,}" for name, cost in theirs.items()),
                [Comparison((theirs.index[0], theirs.index[1]), costs[0], costs[1], as_ratio=True)],
                data=ants,
                measure="cost",
                handicap=_hurried(ants),
            )
        )
    quoted = "Gaps of the heuristic and the branch-and-cut of Suerie and Stadtler (2003)"
    return [
        *found,
        not_run("Summerauer, Table 8", quoted, "7.1% to 37.5%", "He quotes them from that paper."),
    ]


def _own_methods(runs: pd.DataFrame) -> list[Claim]:
    """The two costs only illustrate a spreadsheet of 2000, and better plans may have been known even then."""
    found = []
    for name, row in tables.best_known(runs).iterrows():
        own = runs[(runs["tag"] == "best-known") & (runs["instance"] == name)]
        run = own.iloc[0]
        claim = conclusion(
            "Stadtler and Suerie, section 7",
            f"Our default method reaches the cost that a sample row gives for {name} (to within 0.5%)",
            f"{row['best known']:,.2f}",
            f"{row['ours']:,.2f}",
            holds=row["above, %"] <= 0.5,
            data=own,
            of=1,
        )
        if beats_published(name, run["label"], run["cost"]) and not isinstance(run.get("plan"), list):
            claim = replace(
                claim, verdict="inconclusive", reason="Ours is cheaper, but its plan was not kept."
            )
        found.append(claim)
    return found
