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

# Tuning used seeds 1 to 20.
SEEDS = (21, 22, 23)
SIZES = ((8, 12), (25, 26), (60, 52))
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


def _plan_and_gap(runs: pd.DataFrame) -> str:
    has_memory = "megabytes" in runs and runs["megabytes"].notna().all()
    memory = f", {runs['megabytes'].max():,.0f} MB" if has_memory else ""
    return f"a plan in {_first_plan(runs):.2f} s; gap at most {_gaps_of(runs).max():.1%}{memory}"


def _gaps_of(runs: pd.DataFrame) -> pd.Series:
    return runs["gap"].fillna(np.inf)


def _against(runs: pd.DataFrame, rival: pd.Series) -> str:
    change = (runs["cost"] / rival - 1).where(rival.notna(), 0.0).fillna(np.inf)
    lacking = f"; it has no plan on {rival.isna().sum()}" * bool(rival.isna().any())
    return f"{change.mean():+.1%} on average, at worst {change.max():+.1%}{lacking}"


def _line_rows(runs: pd.DataFrame) -> Iterator[Row]:
    for tag, group in runs.groupby("tag", sort=False):
        against = _against(group, group.filter(["sequence", "reinsert"]).min(axis=1))
        yield Row(f"Line of {tag}, 10 s", _plan_and_gap(group), f"against the better prototype: {against}")


def _gap_rows(runs: pd.DataFrame) -> Iterator[Row]:
    for kind, group in runs.groupby("tag", sort=False):
        gaps = _gaps_of(group)
        yield Row(f"Line of 25 x 26, {kind}, 60 s", f"gap {gaps.min():.1%} to {gaps.max():.1%}")


def _shop_rows(runs: pd.DataFrame) -> Iterator[Row]:
    wide, factory, two = (runs[runs["tag"] == tag] for tag in ("wide", "factory", "two levels"))
    yield Row("Line of 250 x 52, both, 60 s", _plan_and_gap(wide))
    against = f"against `sequence`, 20 s a line: {_against(factory, factory['sequence'])}"
    yield Row("Factory of 60 x 26 on three lines, 60 s", _plan_and_gap(factory), against)
    yield Row("The same with a mixer before it, 10 s", _plan_and_gap(two))


def _jal_rows(runs: pd.DataFrame) -> Iterator[Row]:
    gaps = _gaps_of(runs)
    measured = f"mean gap {gaps.mean():.2%}, at worst {gaps.max():.2%}"
    yield Row(
        f"All {len(runs)} of JAL, 10 s", measured, f"against `sequence`: {_against(runs, runs['sequence'])}"
    )


def _psp_rows(runs: pd.DataFrame) -> Iterator[Row]:
    runs = runs.assign(optimum=runs["instance"].map(stated_optimum).astype(float))
    small, large = (runs[runs["tag"] == tag] for tag in ("small", "large"))
    known = small.dropna(subset="optimum")
    hits = int((known["cost"] <= known["optimum"] + 1e-6).sum())
    others = "".join(
        f"; {run.instance} ends at {run.cost:,.0f} over a bound of {run.bound:,.0f}"
        for run in small[small["optimum"].isna()].itertuples()
    )
    yield Row("The small files of PSP, 2 s", f"{hits} of {len(known)} stated optima{others}")

    def above(column: str) -> str:
        share = large[column] / large["optimum"] - 1
        return f"{share.mean():.2%}" + f" on the {share.count()} with a plan" * bool(share.isna().any())

    share = (large["cost"] / large["optimum"] - 1).fillna(np.inf)
    against = f"`sequence`: {above('sequence')}; discrete-optimization: "
    against += above("discrete_optimization") if "discrete_optimization" in large else "not run"
    measured = f"{share.mean():.2%} above the optima on average, at worst {share.max():.2%}"
    yield Row(f"The {len(large)} large files of PSP, 30 s", measured, against)


PARTS: dict[str, tuple[Callable[[], list[Run]], Callable[[pd.DataFrame], Iterator[Row]]]] = {
    **{f"lines-{kind.split()[-1]}": (partial(_lines, kind), _line_rows) for kind in KINDS},
    "gaps": (_gaps, _gap_rows),
    "shops": (_shops, _shop_rows),
    "jal": (_jal, _jal_rows),
    "psp": (_psp, _psp_rows),
}
