"""The Lagrangean heuristic of Tempelmeier and Derstroff (1996)."""

import pandas as pd

from lotlib.checker import check

from .. import Claim, Comparison, compare, conclusion, estimate, not_run, number, published, recorded
from . import example
from .design import UNTIMED, design
from .tables import (
    TABLES,
    by_profile,
    curves,
    deviations,
    families,
    loading_gains,
    other_rules,
    overview,
    printed,
)

NOTEBOOK = "12-multi-level-lagrangean"

__all__ = [
    "UNTIMED",
    "by_profile",
    "claims",
    "curves",
    "design",
    "deviations",
    "example",
    "families",
    "other_rules",
    "overview",
    "printed",
]

_PAPER = "Tempelmeier and Derstroff"
FIGURES = {"A": 6, "C": 7, "D": 8, "E": 9}
FIRST_ITERATION = 3.54  # per cent above the optimum in class A, by section 4
_MISSES = {99: 3, 100: 11}  # of the 600 instances of class B


def claims(runs: pd.DataFrame | None = None) -> list[Claim]:
    """All rows are about the plain reconstruction. Tidying is lotlib's own, and no claim of the paper."""
    runs = recorded(NOTEBOOK) if runs is None else runs
    rows, gained = deviations(runs).query("variant == 'plain'"), loading_gains(runs)
    plain = {letter: rows[rows["problem_class"] == letter] for letter in TABLES}
    gains = {letter: gained[gained["problem_class"] == letter] for letter in TABLES}
    found = [*_example_claims(), *(_deviation(letter, plain[letter], gains[letter]) for letter in TABLES)]
    found += [_curve(letter, plain[letter]) for letter in FIGURES]
    found.append(_first_iteration(plain["A"], gains["A"]))
    found += [_misses(runs[runs["tag"] == "tight"], target) for target in _MISSES]
    for table, letter in ((3, "C"), (4, "E")):
        theirs = published(f"summerauer-table-{table}", index_col=0).at["Total", _PAPER]
        claim, own = f"Class {letter}, reconstruction: mean cost of the Lagrangean heuristic", plain[letter]
        item = f"Summerauer, Table {table}"
        reason = _cause(gains[letter]["saving"], own["cost"], theirs, ",.0f")
        found.append(
            number(item, claim, theirs, own["cost"], data=own, digits=0, margin=0.01 * theirs, reason=reason)
        )
    for table, letter, saving in ((5, "C", "2.45%"), (8, "E", "6.28%")):
        claim = f"Class {letter}: cheaper than the heuristic of Tempelmeier and Helber"
        found.append(not_run(f"{_PAPER}, Table {table}", claim, saving, "That heuristic is not in lotlib."))
    return found


def _cause(gain: pd.Series, ours: pd.Series, theirs: float, digits: str = ".2f") -> str:
    gained, excess = estimate(gain), ours.mean() - theirs
    if not gained.low > 0:
        return ""
    return (
        "Finite loading, as we read Figure 3: with the end items' resources first and multi-item shifts as "
        f"rivals of single ones, {gained:{digits}} of our excess of {excess:{digits}} goes "
        f"({gain.count()} instances)."
        + (" The cause of the rest is not known." if gained.high < excess else "")
    )


def _deviation(letter: str, own: pd.DataFrame, gains: pd.DataFrame) -> Claim:
    missing, yardstick = own["cost"].isna().sum(), "optimum" if letter in "AB" else "lower bound"
    theirs = printed(letter).at[("mean", "mean"), "mean"]
    return number(
        f"{_PAPER}, Table {TABLES[letter]}",
        f"Class {letter}, reconstruction: mean distance from the {yardstick}"
        + (f" ({missing} without a plan left out)" if missing else ""),
        theirs,
        own["deviation"],
        data=own,
        unit="%",
        reason=_cause(gains["both"], own["deviation"], theirs),
    )


def _first_iteration(own: pd.DataFrame, gains: pd.DataFrame) -> Claim:
    return number(
        f"{_PAPER}, Figure 6",
        "Class A, reconstruction: mean distance from the optimum after one iteration",
        FIRST_ITERATION,
        own["after_1"],
        data=own,
        unit="%",
        reason=_cause(gains["both_after_1"], own["after_1"], FIRST_ITERATION),
    )


def _curve(letter: str, own: pd.DataFrame) -> Claim:
    own, item = own.dropna(subset="after_1"), f"{_PAPER}, Figure {FIGURES[letter]}"
    claim = f"Class {letter}, reconstruction: the first 20 iterations gain more than the last 30"
    if own.empty:
        return not_run(
            item, claim, "a flattening curve", "The plain heuristic is not recorded on this class."
        )
    gains = own["after_20"] - own["after_50"], own["after_1"] - own["after_20"]
    sides = [Comparison(("iterations 21 to 50", "iterations 2 to 20"), *gains)]
    return compare(item, claim, "a flattening curve", sides, data=own, measure="gain (points)")


def _misses(tight: pd.DataFrame, target: int) -> Claim:
    """The raised capacities are ours, so the claim is the size of the share: under twice the paper's."""
    item, theirs = f"{_PAPER}, section 4", f"{_MISSES[target]} of 600"
    claim = f"Class B at {target}% utilisation: the heuristic rarely misses a plan (at most twice as often)"
    if tight.empty:
        return not_run(item, claim, theirs, "These runs are not recorded.")
    missed, infeasible = ((tight[f"at_{target}"] == word).sum() for word in ("missed", "infeasible"))
    ours = f"{missed} of {len(tight)}, and {infeasible} have no plan"
    return conclusion(item, claim, theirs, ours, holds=missed <= 2 * _MISSES[target], data=tight)


def _example_claims() -> list[Claim]:
    first = example.first_window()
    found = []
    for table, instance in ((1, first), (2, example.second_window(example.printed_plan(first, 1)))):
        plan = example.printed_plan(instance, table)
        ours = example.replayed(instance, plan).filter(like="y")
        agreeing = int((ours == example.printed(table)[ours.columns]).sum().sum())
        found.append(
            conclusion(
                f"{_PAPER}, Table {table}",
                "The printed plan keeps every rule and gives the printed stock (its costs are not published)",
                f"{ours.size} stock levels",
                f"{agreeing} agree",
                holds=agreeing == ours.size and check(instance, plan, "MLCLSP").ok,
                data="the printed example",
            )
        )
    return found
