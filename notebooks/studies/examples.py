"""The worked examples of chapters 2 and 3, which are small enough to solve on every run."""

import warnings

import pandas as pd

import lotlib

from .tables import published
from .verdicts import Claim, number


def data_table(instance: lotlib.Instance) -> pd.DataFrame:
    """A single-machine instance as the thesis prints one: a row a product, then the capacity."""
    rows: dict[str, dict[str, float]] = {}
    for product in instance.products:
        rows[f"product {product.name}"] = {
            **{instance.period_name(t): demand for t, demand in enumerate(product.demand, 1)},
            "setup time": product.setup_time,
            "setup cost": product.setup_cost,
            "holding cost": product.holding_cost[0],
        }
    rows["capacity"] = {instance.period_name(t): time for t, time in enumerate(instance.capacity, 1)}
    return pd.DataFrame.from_dict(rows, orient="index").map(lambda v: "" if pd.isna(v) else f"{v:g}")


def in_shorter_periods(instance: lotlib.Instance, parts: int) -> lotlib.Instance:
    """Each period cut into equal parts. Demand and holding cost stay at the ends of the old periods."""

    def at_ends(series: tuple[float, ...]) -> list[float]:
        return [part for value in series for part in [0.0] * (parts - 1) + [value]]

    return instance.replace(
        name=f"{instance.name} in {parts * instance.horizon} periods",
        period_names=(),
        capacity=[time / parts for time in instance.capacity for _ in range(parts)],
        demand={product.name: at_ends(product.demand) for product in instance.products},
        holding_cost={product.name: at_ends(product.holding_cost) for product in instance.products},
    )


def beside_the_thesis(instance: str) -> pd.DataFrame:
    """The published optima of one example, and ours."""
    rows = published("examples").query("instance == @instance")
    with warnings.catch_warnings(action="ignore", category=lotlib.IgnoredDataWarning):
        results = [lotlib.solve(lotlib.load(instance), label) for label in rows["label"]]
    ours = {"ours": [result.cost for result in results], "status": [result.status for result in results]}
    table = rows.assign(**ours).rename(columns={"cost": "thesis"})
    return table.drop(columns="instance").set_index("label")


def example_claims(instance: str) -> list[Claim]:
    return [
        number(
            row["item"],
            f"Optimal cost under {label}",
            row["thesis"],
            row["ours"],
            data=f"the printed example; {row['status']}",
            digits=1,
        )
        for label, row in beside_the_thesis(instance).iterrows()
    ]
