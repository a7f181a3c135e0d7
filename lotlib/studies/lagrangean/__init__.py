"""The Lagrangean heuristic of Tempelmeier and Derstroff (1996)."""

import pandas as pd

from lotlib.checker import check
from lotlib.studies import Claim, conclusion, describe, estimate, not_run, number, recorded
from lotlib.studies.lagrangean import example
from lotlib.studies.lagrangean.design import design
from lotlib.studies.lagrangean.tables import (
    TABLES,
    by_profile,
    curves,
    deviations,
    families,
    overview,
    printed,
)

NOTEBOOK = "12-multi-level-lagrangean"

__all__ = ["by_profile", "claims", "curves", "design", "deviations", "example", "families", "overview"]

_PAPER = "Tempelmeier and Derstroff"
_FIGURES = {"A": 6, "C": 7, "D": 8, "E": 9}
_LOADING = "The paper leaves the choice of shifts and the smoothing open, and ours are a reconstruction."


def claims(runs: pd.DataFrame | None = None) -> list[Claim]:
    runs = recorded(NOTEBOOK) if runs is None else runs
    rows, found = deviations(runs), _example_claims()
    for (letter, variant), group in rows.groupby(["problem_class", "variant"]):
        item, theirs = f"{_PAPER}, Table {TABLES[letter]}", printed(letter).at[("mean", "mean"), "mean"]
        ours, data = estimate(group["deviation"]), describe(group)
        subject = f"Class {letter}, {'with our tidying' if variant == 'tidied' else 'as described'}"
        if letter in "AB" and variant == "tidied":
            claim = f"{subject}: no further from the optimum on average"
            found.append(
                conclusion(item, claim, f"{theirs:.2f}%", f"{ours}%", holds=ours.mean <= theirs, data=data)
            )
        else:
            claim = f"{subject}: mean distance from the {'optimum' if letter in 'AB' else 'lower bound'}"
            found.append(number(item, claim, theirs, ours, data=data, unit="%", reason=_LOADING))
    for (letter, variant), curve in curves(runs).items():
        if letter in _FIGURES and variant == "tidied":
            early, whole = curve[1] - curve[20], curve[1] - curve[50]
            found.append(
                conclusion(
                    f"{_PAPER}, Figure {_FIGURES[letter]}",
                    f"Class {letter}: iterating improves the first plan, most of all early on",
                    "a falling curve",
                    f"{curve[1]:.2f}%, {curve[20]:.2f}% and {curve[50]:.2f}% after 1, 20 and 50 iterations",
                    holds=early > whole / 2 > 0,
                    data=describe(rows.query("problem_class == @letter and variant == @variant")),
                )
            )
    for table, letter, saving in ((5, "C", "2.45%"), (8, "E", "6.28%")):
        claim = f"Class {letter}: cheaper than the heuristic of Tempelmeier and Helber"
        found.append(not_run(f"{_PAPER}, Table {table}", claim, saving, "That heuristic is not in lotlib."))
    return found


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
