"""The runs beside Summerauer's appendix and tables."""

import pandas as pd

from lotlib.data import factors
from lotlib.data.multilevel.design import utilisation

from .. import estimate, published, recorded
from ..benchmarking.measures import SAME_COST
from ..second_samples import first_sample, second_sample
from .design import PLANT_LOCATION, STANDARD, appendix

_GROUPS = {"g0": "G-NC", "g8": "G-C", "k0": "A-NC", "k8": "A-C"}
IMPOSSIBLE = "below our bound"


def against_appendix(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs that he has a result for, and how far above it each ends, in per cent.

    His tables leave out the instances on which his ants needed overtime, whose costs are the highest by far.
    """
    his, excluded = appendix(), published("summerauer-tables-6-7", index_col=0)["excluded"]
    his = his[his.groupby("set")["cost"].rank(ascending=False) > his["set"].map(excluded).fillna(0)]
    rows = runs.join(his.rename(columns={"cost": "his"}), on="instance", how="inner")
    return rows.assign(above=100 * (rows["cost"] / rows["his"] - 1))


def ant_runs(runs: pd.DataFrame, *sets: str) -> pd.DataFrame:
    """Instance by instance."""
    rows = against_appendix(runs[runs["tag"].isin([f"ants/{name}" for name in sets])]).set_index("instance")
    columns = {
        "time_limit": "seconds",
        "detail_ants": "ants",
        "detail_mean_piece_gap": "mean gap of a piece",
        "cost": "ours",
        "his": "his",
        "above": "above, %",
    }
    return rows.filter(list(columns)).rename(columns=columns)


def _group(name: str) -> str:
    """His group of an instance of class C."""
    return _GROUPS[name[3:5]]


def _utilisation(name: str) -> int | str:
    """In classes C and E, that of the upper, middle and lower resources."""
    if not name.startswith("TD/"):
        return factors(name).utilisation
    return "/".join(f"{100 * share:.0f}" for share in utilisation(int(name[-3]), resources=3))


def by_utilisation(runs: pd.DataFrame, sample: str = "ants") -> pd.DataFrame:
    """Our ants in per cent above his costs, on the first sample and a second: "ants" (TL), "C" or "E"."""
    second = second_sample("13", sample)
    above = ant_runs(second.with_first(runs), *second.test_sets)["above, %"]
    groups = above.groupby(_utilisation)
    columns = {
        "instances": groups.size(),
        "plans": groups.count(),
        "median": groups.median(),
        "mean, 95% interval": groups.apply(lambda values: format(estimate(values))),
    }
    return pd.DataFrame(columns).rename_axis("utilisation, %")


def printed_links(runs: pd.DataFrame) -> pd.DataFrame:
    """B+ in per cent above his costs, by our ants and by the same ants with his (30) as printed."""
    own = runs[runs["tag"] == "printed/links"].set_index("instance")
    own = own.reindex(columns=["printed_cost", "printed_faults"]).join(ant_runs(runs, "B+"), how="inner")
    columns = {
        "ours": own["above, %"],
        "as printed": 100 * (own["printed_cost"] / own["his"] - 1),
        "faults as printed": own["printed_faults"],
    }
    return pd.DataFrame(columns).dropna().astype({"faults as printed": int})


def linked_lot_bounds() -> pd.DataFrame:
    """His costs on TL beside the best plan and bound that the single-level notebooks recorded."""
    runs = pd.concat(map(recorded, ("03", "04", "10")))
    return against_bounds(runs[runs["test_set"].isin(["TL1", "TL2", "TL3"])])


def against_bounds(runs: pd.DataFrame) -> pd.DataFrame:
    """Where his cost lies. He prints whole numbers, so a difference of up to 1 is none."""
    best = runs.groupby("instance", as_index=False).agg({"cost": "min", "bound": "max"})
    rows = against_appendix(best.dropna()).set_index("instance")
    place = pd.Series("between our bound and our best plan", rows.index)
    place[rows["his"] > rows["cost"] + 1] = "above our best plan"
    place[(rows["his"] - rows["cost"]).abs() <= 1] = "equal to our best plan"
    place[rows["his"] < rows["bound"] - 1] = IMPOSSIBLE
    below = 100 * (1 - rows["his"] / rows["bound"])
    return rows[["his", "bound", "cost"]].assign(**{"his cost is": place, "below the bound, %": below})


def formulations(runs: pd.DataFrame) -> pd.DataFrame:
    """Table 2: the cost with each form of the subproblems, without demand shifting."""
    rows = runs[runs["tag"] == "ants/formulations"]
    costs = rows.pivot(index="instance", columns="label", values="cost")
    costs = costs.rename(columns={STANDARD: "I&L", PLANT_LOCATION: "SPL"}).rename_axis(columns=None)
    return costs.assign(**{"SPL above I&L, %": 100 * (costs["SPL"] / costs["I&L"] - 1)})


def formulations_by_group(runs: pd.DataFrame) -> pd.DataFrame:
    """Table 2 on both samples. The means are over the instances on which both forms have a plan."""
    costs = formulations(second_sample("13", "formulations").with_first(runs))
    above = costs["SPL above I&L, %"]
    counts = {
        "instances": pd.Series(True, costs.index),
        "I&L without a plan": costs["I&L"].isna(),
        "SPL without a plan": costs["SPL"].isna(),
        "SPL dearer": above > 100 * SAME_COST,
        "SPL cheaper": above < -100 * SAME_COST,
    }
    table = pd.DataFrame(counts).groupby(_group).sum().join(costs.dropna().groupby(_group).mean())
    return table.reindex(_GROUPS.values()).rename_axis("group")


def appendix_means() -> pd.Series:
    """The mean cost of class C's four groups, from his appendix. It should give his Table 3."""
    rows = appendix().query("set == 'C'")
    return rows.groupby(rows.index.map(_group), sort=False)["cost"].mean()


def side_by_side(runs: pd.DataFrame, test_set: str = "C", values: str = "above") -> pd.DataFrame:
    """Instances in rows; methods, with their time limits, in columns."""
    runs = first_sample(runs)
    rows = against_appendix(runs[runs["tag"].str.endswith(f"/{test_set}")])
    variant = rows["options"].str.contains("false").map({True: ", plain", False: ", tidied"})
    limit = rows["time_limit"].map(" ({:g} s)".format)
    return (
        rows.assign(heading=rows["method"] + variant.where(rows["method"] == "lagrangean", limit))
        .drop_duplicates(["instance", "heading"], keep="last")
        .pivot(index="instance", columns="heading", values=values)
        .rename_axis(columns=None)
    )


def against_almeder(runs: pd.DataFrame) -> pd.DataFrame:
    """`side_by_side` on class C, in per cent above an estimate of Almeder's (2007) cost, the best in Table 3.

    Only his means of four groups are published, so each of Summerauer's costs is scaled by its group's ratio.
    """
    table, above = published("summerauer-table-3", index_col=0), side_by_side(runs)
    ratio = above.index.map(_group).map(table["Almeder"] / table["ant system"])
    return (100 + above).div(list(ratio), axis=0) - 100


def on_every_class(runs: pd.DataFrame) -> pd.DataFrame:
    """The default method on the sets for which our sources give no costs: its gap to its own bound."""
    own = runs[runs["tag"].str.startswith("sets/")]
    groups = own.assign(gap=100 * own["gap"]).groupby(own["tag"].str.removeprefix("sets/all "), sort=False)
    return groups.agg(instances=("cost", "size"), plans=("cost", "count"), median_gap=("gap", "median"))


def best_known(runs: pd.DataFrame) -> pd.DataFrame:
    theirs = published("stadtler-suerie-best-known", index_col=0)["cost"]
    ours = runs[runs["tag"] == "best-known"].set_index("instance")["cost"]
    return pd.DataFrame({"best known": theirs, "ours": ours, "above, %": 100 * (ours / theirs - 1)})
