"""Table 7-26 and the data of Fig. 7-7, from runs that `measured` has extended."""

from typing import Any

import pandas as pd

from lotlib.errors import InputError

from ..benchmarking.measures import select, with_increase
from ..benchmarking.summaries import spread, table_of
from .experiment import BATCH_SIZES, OTHER_RULES, RULES

CASES = [f"{rule} {size}" for rule in RULES for size in BATCH_SIZES]


def costs(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs that answer cost questions. `increase` is known where the plain PLSP was solved too."""
    own = select(runs, part=["usual", "smaller", "others"], case=[OTHER_RULES[0], *CASES, *OTHER_RULES[1:]])
    return with_increase(own, select(runs, problem="PLSP"))


def usual_costs(runs: pd.DataFrame) -> pd.DataFrame:
    """The costs at the usual batch size, on every instance."""

    def row(own: pd.DataFrame) -> dict[str, Any]:
        counts = {"instances": len(own), "proven": int(own["proven"].sum())}
        return {**counts, **spread(own["cost"], "cost"), "mean seconds": own["seconds"].mean()}

    return table_of(select(runs, part="usual"), "case", row)


def gaps_and_increases(runs: pd.DataFrame) -> pd.DataFrame:
    """Table 7-26: gaps from the thesis's formulations, cost increases from the dynamic programme."""
    gaps = table_of(select(runs, part="formulations"), "case", lambda own: spread(own["root_gap"], "gap"))
    return gaps.join(table_of(costs(runs), "case", lambda own: spread(own["increase"], "increase")))


# Only copies of the first release's notebook call the three functions below.


def increase_ranges(runs: pd.DataFrame) -> pd.DataFrame:
    """Fig. 7-7, on the instances that all rules share: the mean increase of plans and of bounds."""
    own = costs(runs)
    own = own[own.groupby("instance")["increase"].transform("count") == own["case"].nunique()]
    both = pd.DataFrame({"best plan": own["increase"], "lower bound": own["least_increase"]})
    return both.groupby(own["case"], sort=False).mean()


def curve(runs: pd.DataFrame, value: str = "cost") -> pd.DataFrame:
    """Batch sizes in rows, instances in columns."""
    own = select(runs, part="curve")
    table = own.assign(batch=own["case"].astype(int)).pivot(index="batch", columns="instance", values=value)
    return table[own["instance"].unique()].rename_axis("batch size")


def worth(costs_by_batch: pd.DataFrame, present: int, offers: list[int], price: float) -> pd.DataFrame:
    """What replacing the present batch size saves in a horizon, and how many horizons repay `price`."""
    if missing := [size for size in (present, *offers) if size not in costs_by_batch.index]:
        raise InputError(f"the curve has no batch size {missing[0]}; it has {list(costs_by_batch.index)}")
    saved = costs_by_batch.loc[present] - costs_by_batch.loc[offers]
    parts = {"saving": saved, "horizons to repay": price / saved.where(saved > 0)}
    return pd.concat(parts, axis=1)
