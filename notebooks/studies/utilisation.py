"""Section 7.4 of Suerie (2005): what a minimum utilisation costs, and how much harder it makes the MIP."""

from itertools import pairwise

import pandas as pd

from lotlib.experiments import Run, grid

from . import Claim, Comparison, compare, recorded
from .benchmarking.judging import ALIKE, alike, easier, handicap_in, ordered
from .benchmarking.measures import best_known, measured, problem_of, select, with_increase
from .benchmarking.sizes import UNTIMED_LIMIT, Size
from .benchmarking.summaries import Statistic, means_and_largest, overall, table_of, thesis
from .second_samples import judged_again

NOTEBOOK = "08-resource-utilization"

SIZES = {
    "sample": {
        "rules": Size(18, 30),
        "costs": Size(36, 30),
        "batches": Size(18, 30),
        "optima": Size(36, UNTIMED_LIMIT),
    },
    "thesis": dict.fromkeys(("rules", "costs", "batches", "optima"), Size(180, 180)),
}
UNTIMED = {"optima": 1.0}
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
        for rule in RULES:
            runs += size["rules"].contest("TC1", label_of(base, rule), f"rules/{rule}")
        # A short run of the thesis's formulation can end too far from the optimum to price a rule.
        for rule in _PRICED[1:]:
            label = f"{base}{'+' if '/' in base else '/'}{rule}"
            runs += size["batches" if base == _BATCHES else "costs"].runs(
                "TC1", label, "auto", f"costs/{rule}"
            )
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
    """The three rates without off times, and none: Fig. 7-19 as the first release's notebook draws it."""
    return select(under(runs, base), case=["none", *(f"On({rate})" for rate in RATES)])


def _cost_claim(runs: pd.DataFrame, base: str) -> Claim:
    """On the instances with a plan under every rule, as a high rate can leave none."""
    rules = ["On(55)", "On(70)", "On(85)", "Off1(85)"]
    ruled = select(costs(runs, base), case=rules)
    return ordered(
        f"Table {BASES[base]}",
        f"{base}: staying on costs more the higher the rate; switching off avoids nine tenths of it at 85%",
        overall(BASES[base]),
        ruled[ruled.groupby("instance")["cost"].transform("count") == len(rules)],
        "increase",
        [("On(55)", "On(70)"), ("On(70)", "On(85)"), ("Off1(85)", "On(85)", 0.1)],
        measure="increase (%)",
        by="case",
        handicap="",  # plans are compared, not methods
    )


def _gap_claim(runs: pd.DataFrame) -> Claim:
    theirs, ruled = thesis("7-51").filter(like="mean", axis=0), _under_all(runs)
    ruled = ruled[ruled["cost"].notna().groupby([ruled["instance"], ruled["base"]]).transform("all")]
    plain, with_rule = ruled["case"] == "none", theirs.drop(columns="none").mean(axis=None)
    gaps = [ruled[rows].groupby("instance")["end_gap"].mean() for rows in (~plain, plain)]
    return compare(
        "Table 7-51",
        "A minimum utilisation widens the remaining gap by under 2 points (where every rule has a plan)",
        f"{with_rule:.1f}% with a rule, {theirs['none'].mean():.1f}% without",
        [Comparison(("with a rule", "without"), gaps[0], gaps[1], plus=2)],
        data=ruled,
        measure="gap (%)",
        handicap=handicap_in(ruled),
    )


def _rate_claim(runs: pd.DataFrame) -> Claim:
    harder = [(f"On({low})", f"On({high})") for low, high in pairwise(RATES)]
    level = [(f"{mode}({rate})", f"{mode}({RATES[0]})", ALIKE) for mode in MODES[1:] for rate in RATES[1:]]
    return easier(
        "Fig. 7-19",
        "With batch sizes a higher rate is harder under On, but not by 25% under Off1 or Off2",
        "fewer proofs at a higher rate under On alone",
        under(runs, _BATCHES),
        [*harder, *level],
        by="case",
    )


def claims(runs: pd.DataFrame | None = None) -> list[Claim]:
    return judged_again(NOTEBOOK, _claims, recorded(NOTEBOOK) if runs is None else runs)


def _claims(runs: pd.DataFrame) -> list[Claim]:
    runs = measured(runs)
    variants = [f"{mode}(70)" for mode in MODES]
    return [
        *(_cost_claim(runs, base) for base in BASES),
        _gap_claim(runs),
        alike(
            "Fig. 7-18",
            "On, Off1 and Off2 are about equally hard",
            "142, 147 and 152 of 180 proven",
            select(under(runs, "PLSP/minmax"), case=variants),
            variants,
            by="case",
        ),
        _rate_claim(runs),
    ]
