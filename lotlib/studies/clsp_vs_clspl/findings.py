"""The scoreboard's rows."""

import pandas as pd

from lotlib.studies import Claim, conclusion, describe, number, published, ranking
from lotlib.studies.clsp_vs_clspl import tables

# The thesis's own plans are not all proven: by Table 7-9 its CLSP costs have a mean gap of about 1%.
_POINTS = 1.0
_UNPROVEN = "Neither our plans nor the thesis's are all proven optimal."
_FEW = "Our sample is small and its plans are not all proven optimal."


def claims_from(runs: pd.DataFrame) -> list[Claim]:
    return [
        _same_plan(runs),
        _pattern(runs),
        *_costs(runs),
        *_setups(runs),
        *_other_sets(runs),
        *_effort(runs),
    ]


def _data(runs: pd.DataFrame, *tags: str) -> str:
    some = runs[runs["tag"].isin(tags)]
    planless = some["cost"].isna().sum()
    return describe(some) + (f", {planless} without a plan and left out" if planless else "")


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
        reason="Another plan may cost as much, and ours may not be optimal.",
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
    ours = each.mean()
    rows = [
        number(
            "Table 7-3", text, theirs[key], ours[key], data=data, unit="%", margin=_POINTS, reason=_UNPROVEN
        )
        for key, text in figures.items()
    ]
    bounded = conclusion(
        "Table 7-3",
        "The published mean saving lies between the limits that our bounds prove",
        f"{theirs['saving']:.2f}%",
        f"{ours['least']:.2f}% to {ours['most']:.2f}%",
        holds=ours["least"] <= theirs["saving"] <= ours["most"],
        data=data,
        reason=_UNPROVEN,
    )
    return [rows[0], bounded, *rows[1:]]


def _setups(runs: pd.DataFrame) -> list[Claim]:
    theirs = published("table-7-4").groupby("figure", sort=False)["mean"].mean().round(1)
    ours, data = tables.table_7_4(runs)["mean"], _data(runs, "clsp", "clspl")
    return [
        number(
            "Table 7-4",
            "Mean {} of a product under the {}".format(*figure.split()),
            value,
            ours[figure].mean(),
            data=data,
            digits=1,
            margin=0.2,
            reason=_UNPROVEN,
        )
        for figure, value in theirs.items()
    ]


def _other_sets(runs: pd.DataFrame) -> list[Claim]:
    count = "single-product periods"
    theirs = published("table-7-5", index_col=0)[count]
    ours = tables.table_7_5(runs)[count].map(lambda found: found.mean)

    def extremes(periods: pd.Series) -> tuple[float, float]:
        return periods.filter(like="TT").max(), periods.filter(like="TL").min()

    text = "TT at most {:.1f}, TL at least {:.1f}".format
    rows = [
        conclusion(
            "Table 7-5",
            "Every TL set has more single-product periods than any TT set",
            text(*extremes(theirs)),
            text(*extremes(ours)),
            holds=extremes(ours)[0] < extremes(ours)[1],
            data=_data(runs, "clspl", "sets"),
            reason=_FEW,
        )
    ]
    printed, found = published("table-7-6", index_col=[0, 1]), tables.table_7_6(runs)
    data = _data(runs[runs["test_set"].str.startswith("TL")], "sets")
    for count in tables.COUNTS.values():
        sides = printed[count], found[count].map(lambda each: each.mean)
        means = [side.groupby("demand").mean().drop("medium").add_suffix(" demand") for side in sides]
        claim = f"{count.capitalize()} of high-demand against low-demand products"
        rows.append(ranking("Table 7-6", claim, *means, data=data, reason=_FEW))
    return rows


def _effort(runs: pd.DataFrame) -> list[Claim]:
    theirs, ours = published("table-7-9", index_col=0), tables.table_7_9(runs)
    root = ours.loc["gap after the root node %"]
    reason = (
        f"After HiGHS's root node the gap is {root['CLSP']:.1f}% for the basic CLSP and {root['CLSPL']:.1f}% "
        "for the CLSPL. The thesis allows 900 s and adds inequalities throughout the tree; we add them at "
        "the root only."
    )
    claim = "Instances left unproven by the basic CLSP and by the best CLSPL formulation"
    row, data = "not proven", describe(tables.timed(runs))
    return [ranking("Table 7-9", claim, theirs.loc[row], ours.loc[row], data=data, reason=reason)]
