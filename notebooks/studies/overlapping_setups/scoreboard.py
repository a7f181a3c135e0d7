"""One claim for each table and figure."""

from dataclasses import replace

import pandas as pd

from lotlib.api import solve
from lotlib.data import load

from .. import Claim, Comparison, compare, conclusion, describe, not_run, recorded
from ..benchmarking.judging import comparisons, easier, falls_with_tbo, ordered, with_tbo
from ..benchmarking.measures import measured, select
from ..benchmarking.summaries import overall, thesis
from ..second_samples import judged_again
from . import tables
from .experiment import PLAIN, POST, SETUPS, VARIANTS

_POSTS = ("PLSP/POST1", "PLSP/POST2")


def claims(runs: pd.DataFrame | None = None) -> list[Claim]:
    return judged_again("07", _claims, recorded("07") if runs is None else runs)


def _claims(runs: pd.DataFrame) -> list[Claim]:
    runs = measured(runs)
    tc1 = tables.on_tc1(runs)
    return [
        _footnote(),
        _plain_plsp(runs),
        _haase(runs),
        *_difficulty(runs),
        _short_setups(tc1),
        falls_with_tbo(
            "Table 7-44",
            "The CLSPL saves most against the PLSP where setups are cheap",
            thesis("7-44").loc["CLSPL"],
            select(tc1, case="CLSPL"),
            "saving",
        ),
        _proofs(runs),
        *_root_gaps(tc1),
        *_inequalities(runs),
        easier(
            "Fig. 7-17",
            "The plain PLSP is easier than either POST variant",
            "180, 176 and 150 of 180 proven",
            tc1,
            [("PLSP", post) for post in _POSTS],
            by="case",
        ),
    ]


def _footnote() -> Claim:
    """The models that the footnote refutes are not printed, so only its positive half can be scored."""
    results = [solve(load("footnote-105"), label, "mip") for label in (VARIANTS["PLSP/POST1"], POST)]
    costs = {f"{result.cost:g}" if result.status == "optimal" else "none" for result in results}
    return conclusion(
        "Footnote 105",
        "POST1 and POST2 prove the same optimum, with plans that the checker accepts",
        "no value printed",
        ", ".join(sorted(costs)),
        holds=len(costs) == 1 and "none" not in costs,
        data="the printed example",
    )


def _plain_plsp(runs: pd.DataFrame) -> Claim:
    each = tables.rivals(runs)
    infeasible = (each["PLSP optimum"] == "infeasible")[each["block"].str.contains("120|mixed")]
    return conclusion(
        "Table 7-42",
        "The plain PLSP is infeasible wherever a setup outlasts a period",
        "20 of 20",
        f"{infeasible.sum()} of {len(infeasible)}",
        holds=len(infeasible) > 0 and infeasible.all(),
        data=select(runs, part="haase", label=PLAIN, instance=list(infeasible.index)),
        of=20,
    )


def _haase(runs: pd.DataFrame) -> Claim:
    same, failed, undecided = tables.rivals_by_block(runs)[["Haase same", "Haase failed", "Haase open"]].sum()
    theirs = thesis("7-42").sum()
    row = not_run(
        "Table 7-42",
        "Haase's model is right at setups of 40, and wrong at 80 and mixed ones",
        f"right {theirs['Haase same']:.0f}, wrong {theirs['Haase failed']:.0f}",
        "The thesis does not print the model. Our reconstruction has only one of the two faults that "
        "footnote 105 names and cannot fail at 80, so it illustrates the claim and does not test it.",
    )
    ours = f"the reconstruction: right {same}, wrong {failed}, undecided {undecided}"
    return replace(row, ours=ours, data=describe(select(runs, part="haase")))


def _difficulty(runs: pd.DataFrame) -> list[Claim]:
    """An instance counts with its mean over the three formulations, and pairs with those of its series."""
    own, theirs, found = tables.variants(runs), thesis("7-43"), []
    means = own.groupby(["capacity", "setups", "series"], as_index=False)[
        ["proof_or_limit", "integrality_gap"]
    ].mean()
    short, medium, long, mixed = SETUPS
    for claim, by, other, pairs in (
        ("Tight capacity is harder than loose", "capacity", "setups", [("loose", "tight")]),
        ("Setups of 40 are the easiest", "setups", "capacity", [(short, s) for s in (medium, long, mixed)]),
        ("Setups of 120 are easier than setups of 80", "setups", "capacity", [(long, medium)]),
    ):
        paired, cases = means.assign(key=means[other] + means["series"]), list(dict.fromkeys(sum(pairs, ())))
        times, gaps = (theirs.filter(like=word).mean(axis=1) for word in ("time", "root gap"))
        found.append(
            compare(
                "Table 7-43",
                f"{claim}, by time and by gap",
                ", ".join(f"{case} {times[case]:.0f} s and {gaps[case]:.0f}%" for case in cases),
                [c for value in means.columns[-2:] for c in comparisons(paired, value, pairs, by, "key")],
                data=own[own[by].isin(cases)],
                measure="seconds, then gap to the root bound (%)",
            )
        )
    return found


def _short_setups(tc1: pd.DataFrame) -> Claim:
    """Judged by the bound, so that a poor plan cannot pass for a small saving."""
    post = select(tc1, case="PLSP/POST2")
    at_most = 0.0 - post["least_increase"]
    return compare(
        "Table 7-44",
        "With the short setups of TC1, overlapping saves under 1%",
        f"{overall('7-44')['PLSP/POST2']:.2f}%",
        [Comparison(("by the bounds at most", "the claim's"), at_most, pd.Series(1.0, post.index))],
        data=post,
        measure="saving (%)",
    )


def _proofs(runs: pd.DataFrame) -> Claim:
    """At a low or medium TBO, the thesis proves nearly all instances with either variant."""
    own = select(runs, part="dear")
    own = select(with_tbo(select(runs, part="TC1")), tbo="TBO high") if own.empty else own
    pair = VARIANTS["PLSP/POST2"], VARIANTS["PLSP/POST1"]
    claim, theirs = "At a high TBO, POST2 reaches a proof sooner than POST1", "56 against 32 of 60 proven"
    return ordered("Table 7-45", claim, theirs, own, "proof_or_limit", [pair], measure="seconds", of=60)


def _root_gaps(tc1: pd.DataFrame) -> list[Claim]:
    own, theirs = with_tbo(tc1), thesis("7-46")
    own = own.assign(at_tbo=own["case"] + ", " + own["tbo"])
    by_tbo = theirs.stack()
    return [
        ordered(
            "Table 7-46",
            "The CLSPL's gap to the root bound is below the PLSP's at a low TBO, and above it at a high one",
            by_tbo.set_axis(by_tbo.index.map(", ".join)),
            own,
            "root_gap",
            [("CLSPL, TBO low", "PLSP, TBO low"), ("PLSP, TBO high", "CLSPL, TBO high")],
            measure="gap (%)",
            by="at_tbo",
            of=120,
        ),
        ordered(
            "Table 7-46",
            "POST2 leaves a smaller gap to the root bound than POST1",
            overall("7-46"),
            own,
            "root_gap",
            [(_POSTS[1], _POSTS[0])],
            measure="gap (%)",
            by="case",
        ),
    ]


def _inequalities(runs: pd.DataFrame) -> list[Claim]:
    own, theirs = tables.on_ts2(runs), thesis("7-47")
    gaps = {"root_gap": "root gap", "end_gap": "gap", "to_best": "gap to best bound"}
    helps = [(f"{post}/{cuts}", f"{post}/-") for post in _POSTS for cuts in ("vi-B&C", "vi-C&B")]
    bounds = [(f"{post}/vi-C&B", f"{post}/vi-B&C") for post in _POSTS]
    leads = [(f"{_POSTS[1]}/{cuts}", f"{_POSTS[0]}/{cuts}") for cuts in ("vi-B&C", "vi-C&B")]
    found = []
    for claim, value, pairs, setups in (
        ("The inequalities narrow the gap that remains at the limit", "end_gap", helps, SETUPS),
        ("The inequalities give better plans", "to_best", helps, SETUPS),
        ("vi-C&B starts with a smaller gap than vi-B&C", "root_gap", bounds, SETUPS),
        ("vi-B&C ends with better plans than vi-C&B", "to_best", [(b, a) for a, b in bounds], SETUPS),
        (
            "With inequalities POST2 ends with better plans than POST1, except at 120",
            "to_best",
            leads,
            SETUPS[:2] + SETUPS[3:],
        ),
    ):
        means, some = theirs[[f"{s} {gaps[value]}" for s in setups]].mean(axis=1), select(own, setups=setups)
        measure, size = f"{gaps[value]} (%)", 10 * len(setups)
        found.append(ordered("Table 7-47", claim, means, some, value, pairs, measure=measure, of=size))
    return found
