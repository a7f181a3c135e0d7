"""The tables, of plain means. Every gap is in per cent. The intervals are in the verdicts."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from ..benchmarking.measures import cost_after, excess, measured, select
from ..benchmarking.summaries import by_factor, table_of
from ..second_samples import second_sample
from .design import BATCH_CASES, LINKED_SETS, WIDE_SETS, WINDOWS

_PROBLEM = ["instance", "problem"]


def compared(runs: pd.DataFrame) -> pd.DataFrame:
    """Each run against the whole MIP on its problem: `over_bound` its root bound, `over_mip` its plan."""
    runs = measured(runs)
    mip = select(runs, case="MIP").set_index(_PROBLEM)
    keys = pd.MultiIndex.from_frame(runs[_PROBLEM])
    runs = runs.assign(
        mip_bound=mip["root_bound"].fillna(mip["bound"]).reindex(keys).to_numpy(),
        mip_cost=mip["cost"].reindex(keys).to_numpy(),
    )
    return _with_gaps(runs)


def _with_gaps(runs: pd.DataFrame) -> pd.DataFrame:
    return runs.assign(
        over_bound=excess(runs["cost"], runs["mip_bound"]),
        over_mip=excess(runs["cost"], runs["mip_cost"]),
        over_best=excess(runs["cost"], runs["best_cost"]),
    )


def best_of(runs: pd.DataFrame, cases: Sequence[str], name: str) -> pd.DataFrame:
    """A multiple run: the cheapest plan of these cases on each problem, after the sum of their times."""
    parts = select(runs, case=list(cases))
    parts = parts.assign(seconds=parts.groupby(_PROBLEM)["seconds"].transform("sum"))
    return parts.sort_values("cost", kind="stable").drop_duplicates(_PROBLEM).assign(case=name)


def mip_after(runs: pd.DataFrame, parts: Mapping[str, float]) -> pd.DataFrame:
    """The whole MIP as it stood after some shares of its time limit."""
    mip, stages = select(runs, case="MIP"), []
    for name, share in parts.items():
        limits = share * mip["time_limit"]
        costs = [cost_after(trace, limit) for trace, limit in zip(mip["trace"], limits, strict=True)]
        stages.append(mip.assign(case=name, cost=costs, seconds=mip["seconds"].clip(upper=limits)))
    return _with_gaps(pd.concat(stages))


_STAGES = {"MIP at 1/6": 1 / 6, "MIP at 1/3": 1 / 3, "MIP at 1/2": 1 / 2}


def wide(runs: pd.DataFrame) -> pd.DataFrame:
    """Table 7-17."""
    group_of = {test_set: group for group, sets in WIDE_SETS.items() for test_set in sets}
    own = select(runs, part="wide")

    def row(group: pd.DataFrame) -> dict[str, Any]:
        sides = {"MIP": group[group["case"] == "MIP"], "heuristic": group[group["case"] != "MIP"]}
        return {
            f"{side} {name}": rows[column].mean()
            for side, rows in sides.items()
            for name, column in (("gap", "over_bound"), ("time", "seconds"))
        }

    return table_of(own.assign(group=own["test_set"].map(group_of)), "group", row)


def linked(runs: pd.DataFrame) -> pd.DataFrame:
    """The rows of Tables 7-18 to 7-21."""

    def row(group: pd.DataFrame) -> dict[str, Any]:
        cells: dict[str, Any] = {}
        for test_set in LINKED_SETS:
            own = select(group, test_set=test_set)
            gaps = own["over_bound"]
            cells |= {f"{test_set} gap": gaps.mean(), f"{test_set} max": gaps.max()}
            cells[f"{test_set} time"] = own["seconds"].mean()
        return cells

    return table_of(select(runs, part="linked"), "case", row)


def small_buckets(runs: pd.DataFrame, test_set: str, problem: str) -> pd.DataFrame:
    """The runs behind Figs. 7-14 to 7-16 and Tables 7-36 and 7-37."""
    own = select(runs, part="small", test_set=test_set, problem=problem)
    return pd.concat([mip_after(own, _STAGES), own, best_of(own, WINDOWS, "Best")], ignore_index=True)


def batches(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs behind Tables 7-38 and 7-39, with the DP's and `auto`'s."""
    own = select(runs, part="batches")
    multiple = [
        best_of(own, [case for case in BATCH_CASES if case.split()[1] in name.split()], f"Best of {name}")
        for name in ("fix", "fix1", "fix and fix1", "var")
    ]
    return pd.concat([mip_after(own, _STAGES), own, *multiple], ignore_index=True)


def batches_in_both_samples(results: pd.DataFrame) -> pd.DataFrame:
    """From a notebook's results as they are. Without `var`, which ran on the first sample only."""
    runs = batches(compared(second_sample("10", "batches").with_first(results)))
    return runs[~runs["case"].str.endswith("var")]


def quality(runs: pd.DataFrame, measure: str = "over_mip") -> pd.DataFrame:
    """By case: the mean and range of a gap, the time, and the per cent of runs with a plan."""

    def row(group: pd.DataFrame) -> dict[str, Any]:
        gaps = group[measure]
        return {
            "mean": gaps.mean(),
            "min": gaps.min(),
            "max": gaps.max(),
            "time": group["seconds"].mean(),
            "plan in the limit": 100 * (group["cost"].notna() & ~group["late"]).mean(),
        }

    return table_of(runs, "case", row)


def over_mip_by_factor(runs: pd.DataFrame) -> pd.DataFrame:
    """The rows of Tables 7-36, 7-37 and 7-39."""
    return by_factor(runs, "over_mip", "case", pd.Series.mean)
