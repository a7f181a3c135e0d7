"""One claim for each table and figure."""

from itertools import pairwise
from typing import Any

import pandas as pd

from .. import Claim, not_run, number, recorded
from ..benchmarking.judging import alike, easier, falls_with_tbo, ordered
from ..benchmarking.measures import measured, select
from ..benchmarking.summaries import overall, thesis
from ..second_samples import judged_again
from . import tables
from .experiment import (
    FLOW,
    KALLRATH,
    ON_CLSPL,
    REPEATS,
    RULES,
    SCALING,
    VARIANTS,
    separated,
)


def claims(runs: pd.DataFrame | None = None) -> list[Claim]:
    return judged_again("05", _claims, recorded("05") if runs is None else runs)


def _claims(runs: pd.DataFrame) -> list[Claim]:
    runs = measured(runs)
    found = [*_rules(runs), *_costs(runs), *_kallrath(runs), *_variants(runs), *_larger_sets(runs)]
    return sorted(found, key=lambda claim: (claim.item.startswith("Fig"), int(claim.item.rpartition("-")[2])))


def _rules(runs: pd.DataFrame) -> list[Claim]:
    own = tables.formulations(runs, RULES)
    plain, _, limited, _, batched, flowing = RULES
    return [
        ordered(
            "Table 7-23",
            "Batch sizes delay the first plan",
            thesis("7-23")["first plan (s)"],
            own,
            "first_plan",
            [(plain, batched), (limited, batched)],
            measure="seconds",
        ),
        ordered(
            "Table 7-25",
            "Batch sizes leave a wider gap than minimum and maximum lots",
            overall("7-25").filter(like="mean").rename(lambda row: row.removeprefix("mean ")),
            own,
            "end_gap",
            [(limited, batched)],
            measure="gap (%)",
        ),
        easier(
            "Fig. 7-6",
            "Each step from no rule over minmax and all to batch flow is harder",
            "180, 180, 126 and 83 of 180 proven",
            own,
            list(pairwise([plain, limited, batched, flowing])),
        ),
    ]


def _costs(runs: pd.DataFrame) -> list[Claim]:
    linked = select(tables.clspl_against_plsp(runs), case="max+cc2, max lot 3000")
    counts = tables.setups_by_demand(runs).dropna(subset="cost")
    return [
        *(
            number(
                "Table 7-24",
                f"Mean cost increase of {problem}",
                overall("7-24")[f"mean {problem}"],
                own["increase"],
                between=(own["least_increase"], own["most_increase"]),
                data=own,
                digits=1,
                unit="%",
            )
            for problem, own in tables.costs(runs).groupby("problem", sort=False)
        ),
        falls_with_tbo(
            "Table 7-27",
            "Under max+cc2 the CLSPL saves most against the PLSP where setups are cheap",
            -thesis("7-27").loc["max+cc2, max lot 3000"],
            linked.assign(saving=0.0 - linked["increase"]),
            "saving",
        ),
        ordered(
            "Table 7-28",
            "Under the CLSPL the products with low demand are set up more often",
            thesis("7-28")["low demand mean"],
            counts,
            "low",
            [("PLSP/all+cc2", "CLSPL/all"), ("PLSP", "CLSPL/minmax")],
            measure="setups",
            by="row",
            handicap="",  # plans are compared, not methods
        ),
    ]


def _kallrath(runs: pd.DataFrame) -> list[Claim]:
    pairs = [(labels[1], labels[2]) for labels in KALLRATH.values()]
    own = tables.formulations(runs, [label for pair in pairs for label in pair])
    claim, theirs = "Kallrath's model takes longer to a first plan", thesis("7-29")["first plan (s)"]
    waited = own.fillna({"first_plan": own["seconds"]})
    found = [
        ordered("Table 7-29", claim, theirs, waited, "first_plan", pairs, measure="seconds"),
        easier("Fig. 7-9", "Kallrath's model is harder", "180 against 32, 113 against 0 proven", own, pairs),
    ]
    for table, rule, pair in zip(("7-30", "7-31"), KALLRATH, pairs, strict=True):
        shared = tables.where_kallrath_has_a_plan(runs, rule)
        shared = shared[shared.groupby("instance")["end_gap"].transform("count") > 0]
        claim, theirs = f"Under {rule}, Kallrath's model leaves the wider gap", thesis(table)["gap mean"]
        found.append(ordered(f"Table {table}", claim, theirs, shared, "end_gap", [pair], measure="gap (%)"))
    return found


def _halves(claim: str, runs: pd.DataFrame, *pairs: tuple[str, str]) -> Claim:
    """Half is taken to mean between a third and two thirds."""
    sides = [side for half, whole in pairs for side in ((half, whole, 2 / 3), (whole, half, 3.0))]
    theirs = thesis("7-32")["root gap"]
    return ordered("Table 7-32", claim, theirs, runs, "root_gap", sides, measure="gap (%)")


def _variants(runs: pd.DataFrame) -> list[Claim]:
    flow, rounded = tables.formulations(runs, FLOW), [(FLOW[1], FLOW[0]), (FLOW[3], FLOW[2])]
    in_tree, binary, at_once = VARIANTS
    cuts = tables.formulations(runs, [in_tree, at_once])
    return [
        _halves("Rounding demand to batches halves the gap to the root bound", flow, *rounded),
        _halves("vi-C&B has half the gap to the root bound that vi-B&C has", cuts, (at_once, in_tree)),
        ordered(
            "Table 7-32",
            "vi-C&B takes over twice as long to a first plan as vi-B&C",
            thesis("7-32")["first plan (s)"],
            cuts,
            "first_plan",
            [(in_tree, at_once, 0.5)],
            measure="seconds",
        ),
        alike(
            "Table 7-32", "vi-C&B and vi-B&C end level", "133 and 126 proven", cuts, VARIANTS[::2], by="label"
        ),
        alike(
            "Fig. 7-10",
            "Binary setup variables change little",
            "no visible difference",
            tables.formulations(runs, [in_tree, binary]),
            [in_tree, binary],
            by="label",
        ),
        easier(
            "Fig. 7-11", "Rounding demand makes batch flow easier", "133 against 90 proven", flow, rounded
        ),
        easier(
            "Fig. 7-12",
            "cc2 is easier than cc1",
            "cc2 proves more",
            select(runs, part="repeats"),
            [(REPEATS[1], REPEATS[0]), (REPEATS[4], REPEATS[3])],
        ),
        easier(
            "Fig. 7-13",
            "On the CLSPL, minimum lots are harder than batch sizes",
            "minmax proves fewest",
            tables.formulations(runs, ON_CLSPL),
            [(label, ON_CLSPL[0]) for label in ON_CLSPL[1:]],
        ),
    ]


def _in_both(runs: pd.DataFrame, test_sets: list[str]) -> pd.DataFrame:
    """The sets share their design, so their instances pair up by its cells."""
    runs = select(runs, test_set=test_sets)
    runs = runs.assign(cell=runs["instance"].str[-5:])
    return runs[runs.groupby("cell")["test_set"].transform("nunique") == len(test_sets)]


def _larger_sets(runs: pd.DataFrame) -> list[Claim]:
    found, how = [], {"by": "test_set", "on": "cell"}
    for rule, table in SCALING.items():
        own = _in_both(tables.on_every_set(runs, rule), ["TC2", "TC4"])
        gaps = thesis(table)["gap mean"]
        claim = f"{separated(rule)[0]}: 40 periods (TC4) are harder than six products (TC2)"
        theirs = f"remaining gap {gaps['TC4']:.2f} against {gaps['TC2']:.2f}%"
        found.append(easier(f"Table {table}", claim, theirs, own, [("TC2", "TC4")], **how))
    for rule, word, pair in (("minmax", "more", ("TC1", "TC2")), ("all", "less", ("TC2", "TC1"))):
        item, claim = f"Table {SCALING[rule]}", f"With six products (TC2), {rule} adds {word} to the cost"
        both = pd.concat([select(tables.costs(runs, name), problem=f"PLSP/{rule}") for name in pair])
        own, increases = _in_both(both, list(pair)), thesis(SCALING[rule])["increase mean"]
        if own.empty:
            found.append(
                not_run(item, claim, f"{increases['TC2']} against {increases['TC1']}%", "No pairs ran.")
            )
        else:
            row: dict[str, Any] = {"measure": "increase (%)", "handicap": "", **how}
            found.append(ordered(item, claim, increases, own, "increase", [pair], **row))
    return found
