"""Tables 7-42 to 7-47, from runs that `measured` has extended."""

from typing import Any

import numpy as np
import pandas as pd

from lotlib.data.long_setups import INFEASIBLE

from ..benchmarking.measures import SAME_COST, excess, select, with_increase
from ..benchmarking.sizes import SERIES
from ..benchmarking.summaries import AT_EACH_LEVEL, by_factor, share, table_of, thesis
from ..tables import estimate
from .experiment import (
    CAPACITIES,
    PLAIN,
    POST,
    SETUPS,
    VARIANTS,
    block_of,
    number_of,
)


def _in_blocks(runs: pd.DataFrame, part: str) -> pd.DataFrame:
    runs = select(runs[~runs["instance"].isin(INFEASIBLE)], part=part)
    capacity, setups = zip(*map(block_of, runs["instance"]), strict=True)
    # An integrality gap starts from the optimum, so take the best plan of any run.
    integrality_gap = excess(runs["best_cost"], runs["root_bound"])
    series = runs["instance"].map(lambda name: str(number_of(name) % SERIES))
    return runs.assign(capacity=capacity, setups=setups, series=series, integrality_gap=integrality_gap)


def _verdict(low: pd.Series, high: pd.Series, post: pd.DataFrame) -> np.ndarray:
    """Whether an optimum between `low` and `high` is surely POST's, surely another, or open."""
    slack = 2 * SAME_COST * post["best_cost"]
    same = (high - post["best_bound"] <= slack) & (post["best_cost"] - low <= slack)
    other = (post["best_bound"] - high > slack) | (low - post["best_cost"] > slack)
    return np.select([same, other], ["same", "other"], "open")


def rivals(runs: pd.DataFrame) -> pd.DataFrame:
    """One row an instance of TS1: POST, the plain PLSP, and the reconstruction of Haase's model."""
    runs = _in_blocks(runs, "haase").set_index("instance")
    post, plain, haase = (runs[runs["label"].str.startswith(start)] for start in (POST, PLAIN, "Haase"))
    # The checker's cost of an accepted plan can lie below the value that the model gave it.
    claimed = haase[["objective", "cost"]].min(axis=1)
    haase_proven = haase["bound"] >= claimed * (1 - SAME_COST)
    plain_verdict = pd.Series(_verdict(plain["bound"], plain["cost"], post), post.index)
    table = {
        "block": post["capacity"] + ", " + post["setups"],
        "POST cost": post["best_cost"],
        "POST bound": post["best_bound"],
        "POST time (s)": post["proof"],
        "POST root gap": post["integrality_gap"],
        "PLSP cost": plain["cost"],
        "PLSP time (s)": plain["proof"],
        "PLSP root gap": plain["integrality_gap"],
        "PLSP increase": excess(plain["cost"], post["best_cost"]),
        "PLSP optimum": plain_verdict.mask(plain["status"] == "infeasible", "infeasible"),
        "Haase value": claimed,
        "Haase time (s)": haase["seconds"].where(haase_proven),
        "Haase root gap": excess(claimed, haase["root_bound"]),
        "Haase plan rejected": claimed.notna() & haase["cost"].isna(),
        "Haase optimum": _verdict(haase["bound"], claimed, post),
    }
    return pd.DataFrame(table).sort_index(key=lambda names: names.map(number_of))


def rivals_by_block(runs: pd.DataFrame) -> pd.DataFrame:
    """Table 7-42."""

    def row(own: pd.DataFrame) -> dict[str, Any]:
        averaged = own.filter(regex="time|gap|increase")
        return {
            **{column: estimate(values) for column, values in averaged.items()},
            "instances": len(own),
            "PLSP same": int((own["PLSP optimum"] == "same").sum()),
            "Haase same": int((own["Haase optimum"] == "same").sum()),
            "Haase failed": int((own["Haase optimum"] == "other").sum()),
            "Haase open": int((own["Haase optimum"] == "open").sum()),
        }

    return table_of(rivals(runs), "block", row)


def difficulty(runs: pd.DataFrame) -> pd.DataFrame:
    """Table 7-43."""

    def row(own: pd.DataFrame) -> dict[str, Any]:
        columns = {"time (s)": "proof", "root gap": "integrality_gap"}
        return {
            f"{name} {word}": estimate(select(own, case=name)[column])
            for name in VARIANTS
            for word, column in columns.items()
        }

    runs = variants(runs)
    parts = {"capacity": CAPACITIES, "setups": SETUPS}
    return pd.concat([table_of(select(runs, **{by: order}), by, row) for by, order in parts.items()])


def variants(runs: pd.DataFrame) -> pd.DataFrame:
    return _in_blocks(runs, "variants")


def on_tc1(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs on TC1, each with its saving against the best plan of the plain PLSP."""
    own = with_increase(select(runs, part="TC1"), select(runs, problem="PLSP"))
    return own.assign(saving=0.0 - own["increase"])


def proofs_on_tc1(runs: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Table 7-45 as published and ours, both in per cent of the instances at each level."""
    return 100 * thesis("7-45") / AT_EACH_LEVEL, by_factor(on_tc1(runs), "proven", "case", share)


def on_ts2(runs: pd.DataFrame) -> pd.DataFrame:
    own = _in_blocks(runs, "TS2")
    return own.assign(to_best=excess(own["cost"], own["best_bound"]))


def gaps_on_ts2(runs: pd.DataFrame) -> pd.DataFrame:
    """Table 7-47."""

    def row(own: pd.DataFrame) -> dict[str, Any]:
        gaps = {"root gap": own["root_gap"], "gap": own["end_gap"], "gap to best bound": own["to_best"]}
        return {
            f"{setups} {word}": estimate(values[own["setups"] == setups])
            for word, values in gaps.items()
            for setups in SETUPS
        }

    return table_of(on_ts2(runs), "label", row)
