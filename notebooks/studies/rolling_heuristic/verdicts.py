"""The scoreboard's rows."""

import pandas as pd

from .. import Claim, Comparison, compare, recorded
from ..benchmarking.judging import handicap_in, ordered
from ..benchmarking.measures import select
from ..benchmarking.summaries import overall, thesis
from ..second_samples import judged_again
from . import tables
from .causes import why_the_mip_wins
from .design import SIZES


def _less(
    item: str,
    claim: str,
    runs: pd.DataFrame,
    value: str,
    pair: tuple[str, str],
    published: str,
    reason: str = "",
) -> Claim:
    both = select(runs, case=list(pair))
    mip, handicap = both[both["method"] == "mip"], handicap_in(both)
    if len(mip) and (had := mip["time_limit"].max()) < (due := SIZES["thesis"][mip["part"].iloc[0]].seconds):
        handicap = f"The whole MIP had {had:g} s in place of the thesis's {due:g}. {handicap}".strip()
    measure = "seconds" if value == "seconds" else "gap (%)"
    return ordered(
        item,
        claim,
        published,
        both,
        value,
        [pair],
        measure=measure,
        by="case",
        handicap=handicap,
        reason=reason,
    )


def _published(table: pd.Series, pair: tuple[str, str], unit: str = "%") -> str:
    return ", ".join(f"{case} {table[case]:.1f}{unit}" for case in pair)


def _linked_claims(runs: pd.DataFrame) -> list[Claim]:
    own = select(runs, part="linked")
    rows = []
    for number, claim, pair in (
        (
            "7-18",
            "Long, overlapping windows beat short ones without overlap",
            ("6/2/2 min 15 s", "4/0/0 min 15 s"),
        ),
        ("7-20", "More time gives better plans", ("6/2/2 min 30 s", "6/2/2 min 5 s")),
        ("7-21", "Bonuses help short windows", ("4/2/2 min+bonus 15 s", "4/2/2 min 15 s")),
    ):
        published = _published(thesis(number).filter(like="gap").mean(axis=1), pair)
        rows.append(_less(f"Table {number}", claim, own, "over_bound", pair, published))
    cautious = own[own["case"].str.contains("max|mean 15|min 15") & own["case"].str.contains("/2/2")]
    cautious = cautious.assign(
        anticipation=cautious["case"].str.split().str[1], failed=100.0 * cautious["cost"].isna()
    )
    failed = cautious.groupby(["anticipation", "instance"])["failed"].mean()
    anticipation = compare(
        "Table 7-19",
        "Anticipation max fails more often than min and mean",
        "about 20% without a plan, against none",
        [Comparison((name, "max"), failed[name], failed["max"]) for name in ("min", "mean")],
        data=cautious,
        measure="without a plan (%)",
    )
    return [rows[0], anticipation, *rows[1:]]


def _small_bucket_claims(runs: pd.DataFrame) -> list[Claim]:
    long, six = tables.small_buckets(runs, "TC4", "PLSP"), tables.small_buckets(runs, "TC5", "PLSP")
    ruled = tables.small_buckets(runs, "TC4", "PLSP/minmax")
    plain, minmax = -overall("7-36")["TC4 Best"], -overall("7-37")["Best"]

    def beats(item: str, claim: str, own: pd.DataFrame, case: str, lead: float) -> Claim:
        reason = why_the_mip_wins(own, lead)
        return _less(item, claim, own, "over_best", (case, "MIP"), f"by {lead:.1f}%", reason)

    early = "On TC4 one run beats the MIP at a third of its time"
    return [  # the leads of single runs are those of section 7.2.3's text
        beats("Fig. 7-14", "On TC5 one run beats the whole MIP", six, "6/0/3", 3.0),
        _less("Fig. 7-15", early, long, "over_best", ("6/0/3", "MIP at 1/3"), "it does"),
        beats("Table 7-36", "On TC4 a multiple run beats the whole MIP", long, "Best", plain),
        beats("Fig. 7-16", "With minmax one run beats the whole MIP", ruled, "6/0/3", 1.4),
        beats("Table 7-37", "With minmax a multiple run beats the whole MIP", ruled, "Best", minmax),
    ]


def claims(runs: pd.DataFrame | None = None) -> list[Claim]:
    return judged_again("10", _claims, recorded("10") if runs is None else runs)


def _claims(runs: pd.DataFrame) -> list[Claim]:
    runs = tables.compared(runs)
    wide = select(runs, part="wide")
    times = thesis("7-17").mean()
    batched = tables.batches(runs)
    variants = ("Best of fix", "Best of var")
    return [
        _less(
            "Table 7-17",
            "The heuristic is quicker than the whole MIP",
            wide.assign(case=wide["case"].where(wide["case"] == "MIP", "heuristic")),
            "seconds",
            ("heuristic", "MIP"),
            f"heuristic {times['heuristic time']:.1f} s, MIP {times['MIP time']:.1f} s",
        ),
        *_linked_claims(runs),
        *_small_bucket_claims(runs),
        _less(
            "Table 7-38",
            "With batch sizes, fix is quicker than var",
            batched,
            "seconds",
            variants,
            _published(thesis("7-38")["time"], variants, " s"),
        ),
        _less(
            "Table 7-39",
            "With batch sizes, the whole MIP beats a multiple run",
            batched,
            "over_best",
            ("MIP", "Best of fix and fix1"),
            f"by {overall('7-39')['Best of fix and fix1']:.1f}%",
        ),
    ]
