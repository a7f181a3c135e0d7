"""Our versions of the tables, shaped like the published ones."""

import pandas as pd

from lotlib.data import factors
from lotlib.data.derived import GROUP_SIZES
from lotlib.labels import parse_label

from .plan import BASIC_CLSP, THESIS_CLSPL

COUNTS = {
    "setups": "setups",
    "carry_overs": "carry-overs",
    "single_product_periods": "single-product periods",
}


def solved(runs: pd.DataFrame, *tags: str) -> pd.DataFrame:
    """The runs with these tags that have a plan, by instance."""
    return runs[runs["tag"].isin(tags) & runs["cost"].notna()].set_index("instance")


def patterns(runs: pd.DataFrame) -> dict[str, list[str]]:
    return {parse_label(run.label).base: run.pattern for run in solved(runs, "pattern").itertuples()}


def periods_alike(runs: pd.DataFrame) -> list[int]:
    """The periods in which both plans have the machine set up for the same products."""
    clsp, clspl = (
        [[letter != "." for letter in period] for period in zip(*patterns(runs)[model], strict=True)]
        for model in ("CLSP", "CLSPL")
    )
    return [t for t, (one, other) in enumerate(zip(clsp, clspl, strict=True), 1) if one == other]


def savings(runs: pd.DataFrame) -> pd.DataFrame:
    """For each instance, in per cent. The saving between the two optima lies between `least` and `most`."""
    clsp, clspl = solved(runs, "clsp").align(solved(runs, "clspl"), join="inner", axis=0)
    shares = {
        f"{part} share {model}": side[f"cost_{part}"] / side["cost"]
        for part in ("holding", "setup")
        for model, side in (("CLSP", clsp), ("CLSPL", clspl))
    }
    shares["saving"] = 1 - clspl["cost"] / clsp["cost"]
    for part in ("holding", "setup"):
        shares[f"saving in {part} cost"] = (clsp[f"cost_{part}"] - clspl[f"cost_{part}"]) / clsp["cost"]
    shares["least"] = (1 - clspl["cost"] / clsp["bound"]).clip(lower=0)
    shares["most"] = 1 - clspl["bound"] / clsp["cost"]
    return (100 * pd.DataFrame(shares)).assign(CLSP=clsp["cost"], CLSPL=clspl["cost"])


def table_7_3(runs: pd.DataFrame) -> pd.DataFrame:
    each = savings(runs).drop(columns=["least", "most", "CLSP", "CLSPL"])
    return each.agg(["mean", "std", "min", "max"]).T.rename(columns={"std": "sd"})


def by_product(runs: pd.DataFrame) -> pd.DataFrame:
    """One row for each product of each plan."""
    rows = runs[["test_set", *COUNTS]].explode(list(COUNTS)).astype(dict.fromkeys(COUNTS, int))
    return rows.assign(product=rows.groupby(level=0).cumcount() + 1).rename(columns=COUNTS).reset_index()


def table_7_4(runs: pd.DataFrame) -> pd.DataFrame:
    figures = [("setups", "CLSP"), ("setups", "CLSPL"), ("carry-overs", "CLSPL")]
    return pd.concat(
        {
            f"{count} {model}": by_product(solved(runs, model.lower()))
            .groupby("product")[count]
            .agg(["mean", "min", "max"])
            for count, model in figures
        },
        names=["figure"],
    )


def _means(each: pd.DataFrame, *keys: str) -> pd.DataFrame:
    """Means over instances, and their number. `each` has a row an instance and group."""
    groups = each.groupby(list(keys), sort=False)
    return groups[list(COUNTS.values())].mean().assign(instances=groups.size())


def table_7_5(runs: pd.DataFrame) -> pd.DataFrame:
    plans = by_product(solved(runs, "clspl", "sets")).groupby(["test_set", "instance"], sort=False)
    each = plans.agg({"setups": "mean", "carry-overs": "mean", "single-product periods": "sum"})
    return _means(each, "test_set")


def by_demand(runs: pd.DataFrame) -> pd.DataFrame:
    """The mean counts of the products with high, medium and low demand, in each plan for TL1 to TL3."""
    rows = by_product(solved(runs[runs["test_set"].str.startswith("TL")], "sets"))
    rows["demand"] = list(map(_demand_profile, rows["instance"], rows["product"]))
    return rows.groupby(["test_set", "demand", "instance"], sort=False)[list(COUNTS.values())].mean()


def table_7_6(runs: pd.DataFrame) -> pd.DataFrame:
    return _means(by_demand(runs), "test_set", "demand")


def _demand_profile(instance: str, product: int) -> str:
    sizes = GROUP_SIZES[factors(instance).items]
    return {max(sizes): "high", 1: "low"}.get(sizes[product - 1], "medium")


def timed(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs of the thesis's two formulations, on the instances that have both."""
    if (contest := runs["tag"] == "effort").any():
        return runs[contest]
    rivals = runs[runs["label"].isin([BASIC_CLSP, THESIS_CLSPL]) & runs["tag"].str.startswith("clsp")]
    return rivals[rivals.duplicated("instance", keep=False)]


def table_7_9(runs: pd.DataFrame) -> pd.DataFrame:
    columns = {}
    for label, side in timed(runs).groupby("label"):
        proven = side["status"] == "optimal"
        columns[parse_label(label).base] = {
            "instances": len(side),
            "seconds to proof": side.loc[proven, "seconds"].mean(),
            "not proven": int((~proven).sum()),
            "remaining gap %": 100 * side.loc[~proven, "gap"].mean(),
            "gap after the root node %": 100 * (_best_cost(runs, side) / side["root_bound"] - 1).mean(),
        }
    return pd.DataFrame(columns)


def _best_cost(runs: pd.DataFrame, side: pd.DataFrame) -> pd.Series:
    model = parse_label(side["label"].iloc[0]).base
    rivals = runs[[parse_label(label).base == model for label in runs["label"]]]
    return side["instance"].map(rivals.groupby("instance")["cost"].min())
