"""The scoreboard's rows."""

import pandas as pd

from .. import Claim, Comparison, compare, conclusion, number, published
from ..benchmarking.judging import easier
from ..benchmarking.measures import measured
from . import tables
from .plan import BASIC_CLSP, THESIS_CLSPL

# The thesis's own plans are not all proven: by Table 7-9 its CLSP costs have a mean gap of about 1%.
_POINTS = 1.0


def claims_from(runs: pd.DataFrame) -> list[Claim]:
    return [
        _same_plan(runs),
        _pattern(runs),
        *_costs(runs),
        *_setups(runs),
        *_other_sets(runs),
        _effort(runs),
    ]


def _data(runs: pd.DataFrame, *tags: str) -> pd.DataFrame:
    return tables.solved(runs, *tags).reset_index()


def _same_plan(runs: pd.DataFrame) -> Claim:
    pairs = zip(published("table-7-2")["pattern"], tables.patterns(runs)["CLSPL"], strict=True)
    # A carry-over out of an empty cell is impossible, so the scan has garbled that row.
    equal = [theirs == ours for theirs, ours in pairs if ".O" not in theirs]
    return conclusion(
        "Table 7-2",
        "The setups and carry-overs of the CLSPL's plan for TT1/F1",
        f"{len(equal)} legible rows",
        f"{sum(equal)} of them cell for cell",
        holds=all(equal),
        data=_data(runs, "pattern"),
        of=1,
    )


def _pattern(runs: pd.DataFrame) -> Claim:
    alike = tables.periods_alike(runs)
    return conclusion(
        "Table 7-2",
        "On TT1/F1 the two models make the same set of products in the first two periods only",
        "the same in periods 1, 2",
        f"the same in periods {', '.join(map(str, alike))}" if alike else "the same in no period",
        holds=alike == [1, 2],
        data=_data(runs, "pattern"),
        of=1,
    )


def _costs(runs: pd.DataFrame) -> list[Claim]:
    theirs, each = published("table-7-3", index_col=0)["mean"], tables.savings(runs)
    data = _data(runs, "clsp", "clspl")
    figures = {
        "saving": "Mean saving of the CLSPL over the CLSP",
        "saving in setup cost": "The part of that saving that is setup cost",
        "holding share CLSP": "Holding cost's share of the total under the CLSP",
        "holding share CLSPL": "Holding cost's share of the total under the CLSPL",
    }
    bounds = {"saving": (each["least"], each["most"])}
    return [
        number(
            "Table 7-3",
            text,
            theirs[key],
            each[key],
            data=data,
            unit="%",
            margin=_POINTS,
            between=bounds.get(key),
        )
        for key, text in figures.items()
    ]


def _setups(runs: pd.DataFrame) -> list[Claim]:
    theirs = published("table-7-4").groupby("figure", sort=False)["mean"].mean().round(1)
    rows = []
    for figure, value in theirs.items():
        count, model = figure.split()
        ours = tables.by_product(tables.solved(runs, model.lower())).groupby("instance")[count].mean()
        claim, data = f"Mean {count} of a product under the {model}", _data(runs, model.lower())
        rows.append(number("Table 7-4", claim, value, ours, data=data, digits=1, margin=0.2))
    return rows


def _other_sets(runs: pd.DataFrame) -> list[Claim]:
    count, products = "single-product periods", tables.by_product(tables.solved(runs, "sets"))
    theirs = published("table-7-5", index_col=0)[count]
    most, least = theirs.filter(like="TT").max(), theirs.filter(like="TL").min()
    # TL1 to TL3 are TT7 to TT9 with their products merged, so an instance pairs with its origin.
    periods = products.groupby("instance")[count].sum()
    merged, origin = (periods.filter(regex=f"^{sets}").rename(lambda n: n[4:]) for sets in ("TL", "TT[789]"))
    data = _data(runs, "sets")
    rows = [
        compare(
            "Table 7-5",
            "Merging the products into families gives more single-product periods",
            f"TT at most {most:.1f}, TL at least {least:.1f}",
            [Comparison(("TT7-9", "TL1-3"), origin, merged)],
            data=data[data["instance"].str[4:].isin(merged.index.intersection(origin.index))],
            measure=count,
        )
    ]
    printed = published("table-7-6").groupby("demand")[list(tables.COUNTS.values())].mean()
    each = tables.by_demand(runs).droplevel("test_set")
    for count in tables.COUNTS.values():
        fewer, more = printed[count].drop("medium").sort_values().index
        sides = (f"{fewer} demand", f"{more} demand"), each.loc[fewer, count], each.loc[more, count]
        rows.append(
            compare(
                "Table 7-6",
                f"Products with {more} demand have more {count} than those with {fewer} demand",
                f"{printed.at[more, count]:.2f} against {printed.at[fewer, count]:.2f}",
                [Comparison(*sides)],
                data=data[data["test_set"].str.startswith("TL")],
                measure=count,
            )
        )
    return rows


def _effort(runs: pd.DataFrame) -> Claim:
    left = published("table-7-9", index_col=0).loc["not proven"]
    return easier(
        "Table 7-9",
        "The best CLSPL formulation is easier than the basic CLSP",
        f"{left['CLSPL']:.0f} against {left['CLSP']:.0f} of 116 unproven",
        measured(tables.timed(runs)),
        [(THESIS_CLSPL, BASIC_CLSP)],
    )
