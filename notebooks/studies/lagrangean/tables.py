"""The Lagrangean heuristic's runs as the paper's tables and figures."""

import pandas as pd

from lotlib.data import load, names
from lotlib.data.multilevel import derstroff

from .. import beside, estimate, published
from .design import ITERATIONS

TABLES = {"A": 3, "B": 4, "C": 6, "D": 7, "E": 9}
RULES = {"end_items_first": "end items first", "shifts_compete": "shifts compete", "both": "both"}


def deviations(runs: pd.DataFrame) -> pd.DataFrame:
    """One row a heuristic run, with its deviation at the end and after some iterations."""
    rows = runs[(runs["method"] == "lagrangean") & ~runs["tag"].isin(["tight", "loading"])]
    name = rows["instance"].str.partition("/")[2]
    measured = _in_per_cent(runs, rows, ["cost", *(f"after_{count}" for count in ITERATIONS)])
    return rows.assign(
        problem_class=_classes(rows),
        variant=rows["tag"].str.partition("/")[2],
        cv="0." + name.str[4],
        utilisation=name.str[5],
        tbo=name.str[6],
        deviation=measured.pop("cost"),
        **measured,
    )


def _classes(rows: pd.DataFrame) -> pd.Series:
    return rows["instance"].map(lambda name: derstroff.class_of(name.partition("/")[2]))


def _in_per_cent(runs: pd.DataFrame, rows: pd.DataFrame, columns: list[str]) -> dict[str, pd.Series]:
    """Per cent above the proven optimum in classes A and B. Else (UB - LB) / UB, with the run's final LB."""
    optimum = runs.query("tag == 'small/optimum' and status == 'optimal'").set_index("instance")["cost"]
    best, small = rows["instance"].map(optimum), _classes(rows).isin(["A", "B"])
    return {
        column: 100 * (cost / best - 1).where(small, 1 - rows["bound"] / cost)
        for column, cost in rows[columns].astype(float).items()
    }


def loading_gains(runs: pd.DataFrame) -> pd.DataFrame:
    """By instance, the points of deviation that other rules of loading gain, and the cost that both save."""
    rows = runs[runs["tag"] == "loading"]
    measured = _in_per_cent(runs, rows, ["cost", *RULES, "both_after_1"])
    gains = {rule: measured["cost"] - measured[rule] for rule in RULES}
    first = rows["instance"].map(
        deviations(runs).query("variant == 'plain'").set_index("instance")["after_1"]
    )
    return pd.DataFrame(gains).assign(
        both_after_1=first - measured["both_after_1"],
        saving=rows["cost"] - rows["both"].astype(float),
        problem_class=_classes(rows),
    )


def other_rules(runs: pd.DataFrame) -> pd.DataFrame:
    """Each class's excess over the paper's mean, and what other rules gain on a sample, in points."""
    ours = deviations(runs).query("variant == 'plain'").groupby("problem_class")["deviation"].mean()
    rows = {
        letter: {
            "our excess": f"{ours[letter] - printed(letter).at[('mean', 'mean'), 'mean']:.2f}",
            **{name: format(estimate(gains[rule])) for rule, name in RULES.items()},
            "instances": len(gains),
            "with a plan, plain and both": gains["both"].count(),
        }
        for letter, gains in loading_gains(runs).groupby("problem_class")
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("class")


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
