"""Section 7.4 of Suerie (2005): what a minimum utilisation costs, and how much harder it makes the MIP."""

import pandas as pd

from lotlib.experiments import Run, grid
from lotlib.studies import Claim, conclusion, describe, recorded
from lotlib.studies.benchmarking.judging import SMALL_SAMPLE, alike, easier, means, undecided
from lotlib.studies.benchmarking.measures import best_known, measured, problem_of, select, with_increase
from lotlib.studies.benchmarking.sizes import Size
from lotlib.studies.benchmarking.summaries import Statistic, means_and_largest, overall, table_of, thesis

NOTEBOOK = "08-resource-utilization"

SIZES = {
    "sample": {"rules": Size(9, 5), "batches": Size(3, 20), "costs": Size(9, 6), "optima": Size(9, 20)},
    "thesis": dict.fromkeys(("rules", "batches", "costs", "optima"), Size(180, 180)),
}
RATES = (55, 70, 85)
MODES = ("On", "Off1", "Off2")
RULES = ("none", *(f"{mode}({rate})" for mode in MODES for rate in RATES))
# the problem without a minimum utilisation -> its table of cost increases
BASES = {"PLSP": "7-48", "PLSP/minmax": "7-49", "PLSP/all": "7-50"}
_BATCHES = "PLSP/all"
_PRICED = tuple(rule for rule in RULES if not rule.startswith("Off2"))  # the rows of Tables 7-48 to 7-50


def label_of(base: str, rule: str) -> str:
    lot_rules = base.partition("/")[2] or "-"
    return f"PLSP/{lot_rules}/vi-B&C" + ("" if rule == "none" else f"+{rule}")


def design(profile: str) -> list[Run]:
    if profile == "quick":
        return grid("table-3-2", ["PLSP", *(f"PLSP/{rule}" for rule in RULES[1:])], "mip", time_limit=20)
    size = SIZES[profile]
    runs = size["optima"].runs("TC1", BASES, "auto", "optima")
    for base in BASES:
        part = "batches" if base == _BATCHES else "rules"
        for rule in RULES:
            runs += size[part].runs("TC1", label_of(base, rule), "mip", f"rules/{rule}")
    # With batch sizes, a short run of the thesis's formulation ends too far from the optimum to price a rule.
    for rule in _PRICED[1:]:
        runs += size["costs"].runs("TC1", f"{_BATCHES}+{rule}", "auto", f"costs/{rule}")
    return runs


def under(runs: pd.DataFrame, base: str) -> pd.DataFrame:
    """The runs of the thesis's formulation that add a rule to this base, with the rule as `case`."""
    return select(runs, part="rules", label=[label_of(base, rule) for rule in RULES])


def costs(runs: pd.DataFrame, base: str) -> pd.DataFrame:
    """The best plan known under each rule, with its increase over the optimum of the base."""
    rule_of = {problem_of(label_of(base, rule)): rule for rule in _PRICED}
    best = select(best_known(runs), problem=list(rule_of))
    return with_increase(best.assign(case=best["problem"].map(rule_of)), select(runs, problem=base))


def _under_all(runs: pd.DataFrame) -> pd.DataFrame:
    return pd.concat([under(runs, base).assign(base=base) for base in BASES])


def remaining_gaps(runs: pd.DataFrame) -> pd.DataFrame:
    """Table 7-51, over the runs that found a plan."""
    by_base = _under_all(runs)

    def table(statistic: Statistic) -> pd.DataFrame:
        return table_of(
            by_base,
            "base",
            lambda own: {rule: statistic(select(own, case=rule)["end_gap"]) for rule in RULES},
        )

    return means_and_largest(table)


def at_rate(runs: pd.DataFrame, base: str, rate: int) -> pd.DataFrame:
    """The three ways to demand one rate, and none: Fig. 7-18."""
    return select(under(runs, base), case=["none", *(f"{mode}({rate})" for mode in MODES)])


def always_on(runs: pd.DataFrame, base: str) -> pd.DataFrame:
    """The three rates without off times, and none: Fig. 7-19."""
    return select(under(runs, base), case=["none", *(f"On({rate})" for rate in RATES)])


def _cost_claim(runs: pd.DataFrame, base: str) -> Claim:
    def text(values: pd.Series) -> str:
        return ", ".join(f"{rule} {values[rule]:.1f}%" for rule in rules)

    rules = ["On(55)", "On(70)", "On(85)", "Off1(85)"]
    ruled = select(costs(runs, base), case=rules)
    complete = ruled["cost"].notna().groupby(ruled["instance"]).transform("all")
    ruled = ruled[complete] if complete.any() else ruled
    ours = pd.Series(means(ruled, "increase", "case"))
    found = conclusion(
        f"Table {BASES[base]}",
        f"{base}: staying on costs more the higher the rate; switching off avoids nine tenths of it at 85%",
        text(overall(BASES[base])),
        text(ours),
        holds=ours["On(55)"] < ours["On(70)"] < ours["On(85)"] and ours["Off1(85)"] < ours["On(85)"] / 10,
        data=describe(ruled),
        reason=f"Our plans lie up to {ruled['end_gap'].max():.0f}% above their bounds.",
    )
    missing = ruled["cost"].isna().sum()
    return undecided(found, f"{missing} of them found no plan.") if missing else found


def _gap_claim(runs: pd.DataFrame) -> Claim:
    theirs = thesis("7-51").filter(like="mean", axis=0)
    ruled = _under_all(runs)
    ruled = ruled[ruled["cost"].notna().groupby([ruled["instance"], ruled["base"]]).transform("all")]
    plain = ruled["case"] == "none"
    ours = ruled.loc[~plain, "end_gap"].mean(), ruled.loc[plain, "end_gap"].mean()
    text = "{:.1f}% with a rule, {:.1f}% without".format
    return conclusion(
        "Table 7-51",
        "A minimum utilisation widens the remaining gap by under 2 points (where every rule has a plan)",
        text(theirs.drop(columns="none").mean(axis=None), theirs["none"].mean()),
        text(*ours),
        holds=ours[0] < ours[1] + 2,
        data=describe(ruled),
        reason=SMALL_SAMPLE,
    )


def claims(runs: pd.DataFrame | None = None) -> list[Claim]:
    runs = measured(recorded(NOTEBOOK) if runs is None else runs)
    variants = at_rate(runs, "PLSP/minmax", 70)
    return [
        *(_cost_claim(runs, base) for base in BASES),
        _gap_claim(runs),
        alike(
            "Fig. 7-18",
            "On, Off1 and Off2 are about equally hard",
            "142, 147 and 152 of 180 proven",
            variants[variants["case"] != "none"],
            by="case",
        ),
        easier(
            "Fig. 7-19",
            "With batch sizes and no off times, a higher rate is harder",
            "fewer proofs at the higher rate",
            always_on(runs, "PLSP/all"),
            [("On(55)", "On(85)")],
            by="case",
        ),
    ]
