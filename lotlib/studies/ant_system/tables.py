"""The runs beside Summerauer's appendix and tables."""

import pandas as pd

from lotlib.data import names
from lotlib.studies import published
from lotlib.studies.ant_system.design import B_PLUS, PLANT_LOCATION, STANDARD

_GROUPS = {"g0": "G-NC", "g8": "G-C", "k0": "A-NC", "k8": "A-C"}


def appendix() -> pd.DataFrame:
    """His results under our names. He numbers the linked-lot instances, in the order of their names."""
    table = published("summerauer-appendix")
    numbered = {**{f"TL{k}": names(f"TL{k}") for k in (1, 2, 3)}, "B+": B_PLUS}
    table["instance"] = [
        name
        for test_set, rows in table.groupby("set", sort=False)
        for name in numbered.get(test_set) or "TD/" + rows["instance"]
    ]
    return table.set_index("instance")


def against_appendix(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs that he has a result for, and how far above it each ends, in per cent."""
    rows = runs.join(appendix().rename(columns={"cost": "his"}), on="instance", how="inner")
    return rows.assign(above=100 * (rows["cost"] / rows["his"] - 1))


def ant_runs(runs: pd.DataFrame, *sets: str) -> pd.DataFrame:
    """Instance by instance."""
    rows = against_appendix(runs[runs["tag"].isin([f"ants/{name}" for name in sets])]).set_index("instance")
    columns = {
        "time_limit": "seconds",
        "detail_ants": "ants",
        "cost": "ours",
        "his": "his",
        "above": "above, %",
    }
    return rows[list(columns)].rename(columns=columns)


def formulations(runs: pd.DataFrame) -> pd.DataFrame:
    """Table 2: the cost with each form of the subproblems, without demand shifting."""
    rows = runs[runs["tag"] == "ants/formulations"]
    costs = rows.pivot(index="instance", columns="label", values="cost")
    costs = costs.rename(columns={STANDARD: "I&L", PLANT_LOCATION: "SPL"}).rename_axis(columns=None)
    return costs.assign(**{"SPL above I&L, %": 100 * (costs["SPL"] / costs["I&L"] - 1)})


def appendix_means() -> pd.Series:
    """The mean cost of class C's four groups, from his appendix. It should give his Table 3."""
    rows = appendix().query("set == 'C'")
    return rows.groupby(rows.index.str[3:5].map(_GROUPS), sort=False)["cost"].mean()


def side_by_side(runs: pd.DataFrame, test_set: str = "C", values: str = "above") -> pd.DataFrame:
    """Instances in rows; methods, with their time limits, in columns."""
    rows = against_appendix(runs[runs["tag"].str.endswith(f"/{test_set}")])
    heading = rows["method"] + rows["time_limit"].map(" ({:g} s)".format)
    return (
        rows.assign(heading=heading)
        .pivot(index="instance", columns="heading", values=values)
        .rename_axis(columns=None)
    )


def best_known(runs: pd.DataFrame) -> pd.DataFrame:
    theirs = published("stadtler-suerie-best-known", index_col=0)["cost"]
    ours = runs[runs["tag"] == "best-known"].set_index("instance")["cost"]
    return pd.DataFrame({"best known": theirs, "ours": ours, "above, %": 100 * (ours / theirs - 1)})
