"""The parts at a planner's size: what each solves, and its rows of the table."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd

from benchmarks import rivals
from benchmarks.designs import Row, peak_memory
from lotlib.data import lines, names
from lotlib.data.changeovers import stated_optimum
from lotlib.experiments import Run

# Tuning used seeds 1 and 2.
SEEDS = (21, 22, 23)
SIZES = {(8, 12): 1, (25, 26): 1, (60, 52): 3}  # with the seconds to a first plan
KINDS = {"lot rules": (True, False), "changeovers": (False, True), "both": (True, True)}
_MALFORMED = "PSP/pigment15c"


def _lines(kind: str) -> list[Run]:
    return [
        Run(
            lines.line(*size, seed, *KINDS[kind]),
            time_limit=10,
            tag=f"{size[0]} x {size[1]}, {kind}",
            measure=rivals.prototypes_for_10_seconds,
        )
        for size in SIZES
        for seed in SEEDS
    ]


def _gaps() -> list[Run]:
    return [
        Run(lines.line(25, 26, seed, *keys), time_limit=60, tag=kind)
        for kind, keys in KINDS.items()
        for seed in SEEDS
    ]


def _shops() -> list[Run]:
    return [
        Run(lines.line(250, 52, SEEDS[0], True, True), time_limit=60, tag="wide", measure=peak_memory),
        *(
            Run(
                lines.factory(20, 26, seed),
                time_limit=60,
                tag="factory",
                measure=rivals.each_line_for_20_seconds,
            )
            for seed in SEEDS
        ),
        *(Run(lines.two_levels(20, 26, seed), time_limit=10, tag="two levels") for seed in SEEDS),
    ]


def _jal() -> list[Run]:
    return [Run(name, time_limit=10, measure=rivals.prototypes_for_10_seconds) for name in names("JAL")]


def _psp() -> list[Run]:
    small = [name for name in names("PSP") if "pigment" in name and name != _MALFORMED]
    large = [name for name in names("PSP") if "pigment" not in name]
    return [
        *(Run(name, time_limit=2, tag="small") for name in small),
        *(Run(name, time_limit=30, tag="large", measure=rivals.both_for_30_seconds) for name in large),
    ]


def _first_plan(runs: pd.DataFrame) -> float:
    return runs["trace"].map(lambda trace: trace[0][0] if trace else np.inf).max()


def _against(runs: pd.DataFrame, rival: pd.Series) -> tuple[pd.Series, str]:
    change = (runs["cost"] / rival - 1).where(rival.notna(), 0.0).fillna(np.inf)
    lacking = f"; it has no plan on {rival.isna().sum()}" * bool(rival.isna().any())
    return change, f"{change.mean():+.1%} on average, at worst {change.max():+.1%}{lacking}"


def _line_rows(runs: pd.DataFrame) -> Iterator[Row]:
    for tag, group in runs.groupby("tag", sort=False):
        limit = SIZES[tuple(map(int, str(tag).split(",")[0].split(" x ")))]
        change, told = _against(group, group.filter(["sequence", "reinsert"]).min(axis=1))
        target = f"a plan in {limit} s; at 10 s cheaper on average, never 0.5% dearer"
        measured = f"a plan in {_first_plan(group):.2f} s; gap at most {group['gap'].max():.1%}"
        met = _first_plan(group) <= limit and change.max() <= 0.005 and change.mean() < 0
        yield Row(f"Line of {tag}", target, measured, f"against the better prototype: {told}", met)


def _gap_rows(runs: pd.DataFrame) -> Iterator[Row]:
    for kind, group in runs.groupby("tag", sort=False):
        most, gaps = 0.015 if kind == "lot rules" else 0.1, group["gap"].fillna(np.inf)
        yield Row(
            f"Line of 25 x 26, {kind}, 60 s",
            f"gap {most:.1%}",
            f"{gaps.min():.1%} to {gaps.max():.1%}",
            "",
            gaps.max() <= most,
        )


def _shop_rows(runs: pd.DataFrame) -> Iterator[Row]:
    wide, factory, two = (runs[runs["tag"] == tag] for tag in ("wide", "factory", "two levels"))

    def told(group: pd.DataFrame) -> str:
        memory = f", {group['megabytes'].max():,.0f} MB" if group["megabytes"].notna().all() else ""
        return f"a plan in {_first_plan(group):.2f} s; gap at most {group['gap'].max():.1%}{memory}"

    def fits(group: pd.DataFrame) -> bool:
        return (
            group["gap"].notna().all() and group["seconds"].max() <= 61 and group["megabytes"].max() <= 2000
        )

    yield Row("Line of 250 x 52, both", "a plan and a bound in 60 s and 2 GB", told(wide), "", fits(wide))
    change, against = _against(factory, factory["sequence"])
    target = "a plan in 3 s; at 60 s cheaper than its lines alone, with a bound, in 2 GB"
    met = fits(factory) and _first_plan(factory) <= 3 and change.max() < 0
    yield Row(
        "Factory of 60 x 26 on three lines",
        target,
        told(factory),
        f"against `sequence`, 20 s a line: {against}",
        met,
    )
    yield Row("The same with a mixer before it", "a plan in 10 s", told(two), "", _first_plan(two) <= 10)


def _jal_rows(runs: pd.DataFrame) -> Iterator[Row]:
    gaps = runs["gap"].fillna(np.inf)
    measured = f"{gaps.mean():.2%}, at worst {gaps.max():.2%}"
    against = f"against `sequence`: {_against(runs, runs['sequence'])[1]}"
    yield Row(f"All {len(runs)} of JAL, 10 s", "mean gap 1.5%", measured, against, gaps.mean() <= 0.015)


def _psp_rows(runs: pd.DataFrame) -> Iterator[Row]:
    runs = runs.assign(optimum=runs["instance"].map(stated_optimum).astype(float))
    small, large = (runs[runs["tag"] == tag] for tag in ("small", "large"))
    known = small.dropna(subset="optimum")
    hits = int((known["cost"] <= known["optimum"] + 1e-6).sum())
    others = "".join(
        f"; {run.instance} ends at {run.cost:,.0f} over a bound of {run.bound:,.0f}"
        for run in small[small["optimum"].isna()].itertuples()
    )
    yield Row(
        "The small files of PSP, 2 s",
        "every optimum",
        f"{hits} of {len(known)}{others}",
        "",
        hits == len(known),
    )

    def above(column: str) -> str:
        share = large[column] / large["optimum"] - 1
        return f"{share.mean():.2%}" + f" on the {share.count()} with a plan" * bool(share.isna().any())

    share = (large["cost"] / large["optimum"] - 1).fillna(np.inf)
    against = f"`sequence`: {above('sequence')}; discrete-optimization: "
    against += above("discrete_optimization") if "discrete_optimization" in large else "not run"
    measured = f"{share.mean():.2%}, at worst {share.max():.2%}"
    yield Row(
        f"The {len(large)} large files of PSP, 30 s",
        "0.5% above the optima on average",
        measured,
        against,
        share.mean() <= 0.005,
    )


PARTS: dict[str, tuple[Callable[[], list[Run]], Callable[[pd.DataFrame], Iterator[Row]]]] = {
    **{f"lines-{kind.split()[-1]}": (partial(_lines, kind), _line_rows) for kind in KINDS},
    "gaps": (_gaps, _gap_rows),
    "shops": (_shops, _shop_rows),
    "jal": (_jal, _jal_rows),
    "psp": (_psp, _psp_rows),
}
