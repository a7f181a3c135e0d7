"""The Lagrangean heuristic's runs as the paper's tables and figures."""

import pandas as pd

from lotlib.data import load, names
from lotlib.data.multilevel import derstroff

from .. import beside, estimate, published
from .design import ITERATIONS

TABLES = {"A": 3, "B": 4, "C": 6, "D": 7, "E": 9}


def deviations(runs: pd.DataFrame) -> pd.DataFrame:
    """One row a heuristic run, with its deviation in per cent at the end and after some iterations.

    In classes A and B that is from the proven optimum. In the others it is (UB - LB) / UB, with the final LB.
    """
    optimum = runs.query("tag == 'small/optimum' and status == 'optimal'").set_index("instance")["cost"]
    rows = runs[(runs["method"] == "lagrangean") & ~runs["tag"].isin(["tight", "loading"])]
    name, small = rows["instance"].str.partition("/")[2], rows["tag"].str.startswith("small")

    def deviation(cost: pd.Series) -> pd.Series:
        return 100 * (cost / rows["instance"].map(optimum) - 1).where(small, 1 - rows["bound"] / cost)

    return rows.assign(
        problem_class=name.map(derstroff.class_of),
        variant=rows["tag"].str.partition("/")[2],
        cv="0." + name.str[4],
        utilisation=name.str[5],
        tbo=name.str[6],
        deviation=deviation(rows["cost"]),
        **{f"after_{count}": deviation(rows[f"after_{count}"].astype(float)) for count in ITERATIONS},
    )


def printed(problem_class: str) -> pd.DataFrame:
    table = published("derstroff-deviations", dtype={"tbo": str, "cv": str})
    return table[table["class"] == problem_class].drop(columns="class").set_index(["tbo", "cv"])


def overview(runs: pd.DataFrame) -> pd.DataFrame:
    """Each class's mean deviation: the paper's, and ours without and with tidying."""
    rows = {}
    for letter, group in deviations(runs).groupby("problem_class"):
        plain, tidied = (group[group["variant"] == variant] for variant in ("plain", "tidied"))
        rows[letter] = {
            "table": TABLES[letter],
            "measured from": "optimum" if letter in "AB" else "lower bound",
            "paper, %": printed(letter).at[("mean", "mean"), "mean"],
            "ours plain, %": format(estimate(plain["deviation"])),
            "ours tidied, %": format(estimate(tidied["deviation"])),
            "instances, plain": len(plain),
            "instances, tidied": len(tidied),
            "without a plan, plain": int(plain["cost"].isna().sum()),
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("class")


def by_profile(runs: pd.DataFrame, problem_class: str, variant: str = "tidied") -> pd.DataFrame:
    """TBO profiles in rows and utilisation profiles in columns, over all coefficients of variation."""
    rows = deviations(runs).query("problem_class == @problem_class and variant == @variant")
    ours = rows.pivot_table("deviation", "tbo", "utilisation")
    ours["mean"] = rows.groupby("tbo")["deviation"].mean()
    theirs = printed(problem_class).xs("mean", level="cv").drop("mean")
    return beside(theirs, ours, source="paper").rename_axis(index="TBO profile", columns=["utilisation", ""])


def curves(runs: pd.DataFrame) -> pd.DataFrame:
    """Mean deviation by iteration, over the instances that have a plan from the first iteration on."""
    columns = {f"after_{count}": count for count in ITERATIONS}
    means = (
        deviations(runs).dropna(subset="after_1").groupby(["problem_class", "variant"])[list(columns)].mean()
    )
    return means.rename(columns=columns).T.rename_axis("iterations")


def families() -> pd.DataFrame:
    """One instance of each size in the three families. None of these needs original files."""
    examples = [f"TD-synthetic/{derstroff.names(letter)[0]}" for letter in TABLES]
    examples += [f"TB-synthetic/{number}GA1111" for number in range(1, 7)]
    examples += [names(test_set)[0] for test_set in ("A+", "B+", "C", "C+", "D", "D+", "E", "E+")]
    rows = {}
    for instance in map(load, examples):
        products = instance.products
        rows[instance.name] = {
            "items": len(products),
            "periods": instance.horizon,
            "resources": len(instance.resources),
            "setup times": any(product.setup_time for product in products),
            "lead times": any(product.lead_time for product in products),
            "overtime": instance.resources[0].overtime_cost is not None,
        }
    return pd.DataFrame.from_dict(rows, orient="index")
