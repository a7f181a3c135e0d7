"""One claim for each table and figure."""

import pandas as pd

from lotlib.api import solve
from lotlib.data import load
from lotlib.studies import Claim, conclusion, describe, not_run, recorded
from lotlib.studies.benchmarking.judging import (
    SMALL_SAMPLE,
    easier,
    falls_with_tbo,
    means,
    ordered,
    undecided,
)
from lotlib.studies.benchmarking.measures import excess, measured, select
from lotlib.studies.benchmarking.summaries import overall, thesis
from lotlib.studies.overlapping_setups import tables
from lotlib.studies.overlapping_setups.experiment import HAASE, POST, SETUPS


def claims(runs: pd.DataFrame | None = None) -> list[Claim]:
    runs = measured(recorded("07") if runs is None else runs)
    tc1, ts1 = tables.on_tc1(runs), tables.variants(runs)
    return [
        _footnote(),
        _plain_plsp(runs),
        _haase(runs),
        ordered(
            "Table 7-43",
            "Setups of 40 leave a smaller integrality gap than setups of 80 or mixed ones",
            thesis("7-43").filter(like="root gap").mean(axis=1),
            means(ts1, "integrality_gap", "setups"),
            [(SETUPS[0], SETUPS[1]), (SETUPS[0], SETUPS[3])],
            runs=ts1,
            measure="mean gap (%)",
        ),
        _short_setups(tc1),
        falls_with_tbo(
            "Table 7-44",
            "The CLSPL saves most against the PLSP where setups are cheap",
            thesis("7-44").loc["CLSPL"],
            select(tc1, case="CLSPL"),
            "saving",
        ),
        easier(
            "Table 7-45",
            "POST2 proves more than POST1",
            "176 against 150 of 180",
            tc1,
            [("PLSP/POST2", "PLSP/POST1")],
            by="case",
        ),
        ordered(
            "Table 7-46",
            "The PLSP leaves a smaller gap to the root bound than the CLSPL, with and without POST",
            overall("7-46"),
            means(tc1, "root_gap", "case"),
            [("PLSP", "CLSPL"), ("PLSP/POST1", "CLSPL/POST1")],
            runs=tc1,
            measure="mean gap (%)",
        ),
        _inequalities(runs),
        easier(
            "Fig. 7-17",
            "The plain PLSP is easier than either POST variant",
            "180, 176 and 150 of 180 proven",
            tc1,
            [("PLSP", "PLSP/POST1"), ("PLSP", "PLSP/POST2")],
            by="case",
        ),
    ]


def _footnote() -> Claim:
    right, wrong = (solve(load("footnote-105"), label, "mip") for label in (POST, HAASE))
    return conclusion(
        "Footnote 105",
        "Haase's model (ours is a reconstruction) goes wrong on a small instance",
        "no value printed",
        f"it claims {wrong.objective:.0f}, and the optimum is {right.cost:.0f}",
        holds=right.status == "optimal" and wrong.rejected_plan is not None,
        data="the printed example",
    )


def _plain_plsp(runs: pd.DataFrame) -> Claim:
    each = tables.rivals(runs)
    too_long = each["block"].str.contains("120|mixed")
    infeasible = each["PLSP optimum"] == "infeasible"
    return conclusion(
        "Table 7-42",
        "The plain PLSP is infeasible wherever a setup outlasts a period",
        "20 of 20",
        f"{infeasible[too_long].sum()} of {too_long.sum()}",
        holds=too_long.any() and infeasible[too_long].all(),
        data=describe(select(runs, part="haase")),
    )


def _haase(runs: pd.DataFrame) -> Claim:
    counts = tables.rivals_by_block(runs)[["Haase same", "Haase failed", "Haase open"]]
    same, failed, undecided = counts.sum()
    theirs = thesis("7-42")
    claim = (
        "Haase's model (ours is a reconstruction) is right at setups of 40, and wrong at 80 and mixed ones"
    )
    published = f"right {theirs['Haase same'].sum()}, wrong {theirs['Haase failed'].sum()}"
    if not same + failed:
        return not_run("Table 7-42", claim, published, "No instance was decided within the limit.")
    theirs = theirs.loc[counts.index]
    contrary = (
        counts["Haase same"][theirs["Haase same"] == 0],
        counts["Haase failed"][theirs["Haase failed"] == 0],
    )
    return conclusion(
        "Table 7-42",
        claim,
        published,
        f"right {same}, wrong {failed}, undecided {undecided}",
        holds=failed > 0 and not any(part.sum() for part in contrary),
        data=describe(select(runs, part="haase")),
        reason="The thesis does not print the model. Our reconstruction needs a setup that can span three "
        "periods to go wrong, and undecided instances do not count.",
    )


def _short_setups(tc1: pd.DataFrame) -> Claim:
    """Judged by the bound, so that a poor plan cannot pass for a small saving."""
    post = select(tc1, case="PLSP/POST2")
    baseline = post["instance"].map(select(tc1, case="PLSP").set_index("instance")["best_cost"])
    at_most = (0.0 - excess(post["best_bound"], baseline)).mean()
    found = conclusion(
        "Table 7-44",
        "With the short setups of TC1, overlapping saves under 1%",
        f"{overall('7-44')['PLSP/POST2']:.2f}%",
        f"{post['saving'].mean():.2f}%, and by the bounds at most {at_most:.2f}%",
        holds=post["saving"].mean() < 1,
        data=describe(post),
        reason=SMALL_SAMPLE,
    )
    if found.verdict == "differs" or at_most < 1:
        return found
    return undecided(found, "Their bounds do not rule out a larger saving.")


def _inequalities(runs: pd.DataFrame) -> Claim:
    own = select(runs, part="TS2")
    # By bounds alone, as short runs on TS2 often end without a plan.
    shortfall = excess(own["best_bound"], own["root_bound"])
    return ordered(
        "Table 7-47",
        "The inequalities raise the root bound of POST1 and POST2",
        thesis("7-47").filter(like="root gap").mean(axis=1),
        means(own.assign(shortfall=shortfall), "shortfall"),
        [
            (f"PLSP/{post}/{cuts}", f"PLSP/{post}/-")
            for post in ("POST1", "POST2")
            for cuts in ("vi-B&C", "vi-C&B")
        ],
        runs=own,
        measure="best bound above the root bound (%)",
    )
