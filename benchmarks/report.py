"""The table of measurements, computed from the stored results."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import planners
from benchmarks.designs import HURRIED_SECONDS, RACES, Row
from lotlib.experiments import read_table
from lotlib.files import write_text

PAGE = Path(__file__).parents[1] / "docs" / "benchmarks.md"
_MARKED = re.compile(r"(?<=<!-- results -->\n).*(?=<!-- end of results -->)", re.DOTALL)
_SHIFT_SECONDS = 1.0
_FEWEST_FOR_A_RATIO = 6


def shifted_mean(runs: pd.DataFrame) -> float:
    """The shifted geometric mean of the seconds. A run without a proof counts with its time limit."""
    seconds = runs["seconds"].where(_proven(runs), runs["time_limit"])
    return float(np.exp(np.log(seconds + _SHIFT_SECONDS).mean()) - _SHIFT_SECONDS)


def _proven(runs: pd.DataFrame) -> pd.Series:
    return runs["status"].isin(["optimal", "infeasible"])


def _summary(runs: pd.DataFrame) -> str:
    proven = _proven(runs)
    text = f"{proven.sum()} of {len(runs)} proven in {runs['time_limit'].max():g} s"
    return f"{text}; mean {shifted_mean(runs):.2f} s" if proven.any() else text


def _speed_up(auto: pd.DataFrame, thesis: pd.DataFrame) -> str:
    auto = auto.loc[thesis.index]
    ratio = shifted_mean(thesis) / shifted_mean(auto)
    censored = _proven(auto).all() and not _proven(thesis).all()
    return f"{'at least ' * int(censored)}{ratio:.1f} times as fast on {len(auto)}"


def _roles(runs: pd.DataFrame) -> list[pd.DataFrame]:
    auto, thesis, hurried = (
        runs[runs["tag"] == tag].set_index("instance") for tag in ("auto", "thesis", "hurried")
    )
    by_instance = runs.groupby("instance")
    wrong = by_instance["bound"].max() > by_instance["cost"].min() * (1 + 1e-6)
    if wrong.any():
        raise ValueError(f"a bound lies above a plan's cost on {', '.join(wrong.index[wrong])}")
    return [auto, thesis, hurried]


def race_rows(part: str, runs: pd.DataFrame) -> Iterator[Row]:
    auto, thesis, hurried = _roles(runs)
    work = f"{auto['test_set'].iloc[0]} `{RACES[part].problem}`"
    rival = f"`{RACES[part].thesis}`: {_summary(thesis)}"
    measured = f"{_summary(auto)}, longest {auto['seconds'].max():.1f} s"
    if RACES[part].thesis_instances >= _FEWEST_FOR_A_RATIO:
        measured += f"; {_speed_up(auto, thesis)}"
    yield Row(work, measured, rival)
    if not hurried.empty:
        yield _hurried_row(work, runs, hurried, thesis)


def _hurried_row(work: str, runs: pd.DataFrame, hurried: pd.DataFrame, thesis: pd.DataFrame) -> Row:
    best = runs.groupby("instance")["cost"].min()
    above = (hurried["cost"] / best - 1).fillna(np.inf)
    early = thesis["trace"].map(
        lambda trace: min((c for s, c in trace if s <= HURRIED_SECONDS), default=np.inf)
    )
    close = int((above <= 0.01).sum())
    measured = (
        f"{close} of {len(best)}, worst {above.max():.2%}"
        if above.max() < np.inf
        else f"{close} of {len(best)}"
    )
    if unproven := len(best) - runs[_proven(runs)]["instance"].nunique():
        measured += f" ({unproven} against the best plan known)"
    rival = f"{(early / best <= 1.01).sum()} of {len(best)}"
    return Row(f"{work}, within 1% of the optimum in {HURRIED_SECONDS} s", measured, rival)


def large_row(runs: pd.DataFrame) -> Row:
    def told(run: pd.Series) -> str:
        plan = "no plan" if pd.isna(run["cost"]) else f"cost {run['cost']:,.0f}"
        gap = "" if pd.isna(run["gap"]) else f", gap {run['gap']:.1%}"
        return f"{plan}{gap}, {run['seconds']:.1f} s, {run['megabytes']:,.0f} MB"

    auto, thesis = (role.iloc[0] for role in _roles(runs)[:2])
    return Row("40 x 200 `CLSPL`, synthetic", told(auto), f"`{thesis['label']}`: {told(thesis)}")


def wait_rows(probes: pd.DataFrame) -> Iterator[Row]:
    seconds = probes.groupby("probe")["seconds"].median()
    megabytes = probes[probes["probe"] == "build"]["megabytes"].max()
    yield Row("`import lotlib`", f"{seconds['import']:.2f} s")
    yield Row("Build a 30 x 20 `CLSPL/I&L/ext/vi-C&B`", f"{seconds['build']:.2f} s, {megabytes:.0f} MB")
    redraws = seconds[seconds.index.str.startswith("redraw")]
    on_line = redraws.index.str.startswith("redraw-line")
    for work, waits in (
        ("The explorer redraws its example of three products", redraws[~on_line]),
        ("Its first answer on a line of 25 x 26, before the chart", redraws[on_line]),
    ):
        yield Row(work, f"slowest of {len(waits)}: {waits.max():.2f} s")
    for probe, work in (
        ("first-dp", "A new process proves a TC1 `PLSP/all`"),
        ("first-plan", "A new process has a plan for 25 x 26"),
        ("first-plan-large", "A new process has a plan for 60 x 52"),
        ("fresh-install", "The same with nothing compiled"),
    ):
        yield Row(work, f"{seconds[probe]:.2f} s")


def report(folder: Path) -> str:
    """Markdown. Parts without results are named, not passed over."""
    rows, stamps, missing = list[Row](), defaultdict(lambda: defaultdict(list)), []
    for part in (*planners.PARTS, *RACES, "large", "waits"):
        if not (path := folder / f"{part}.csv").exists():
            missing.append(part)
            continue
        table = pd.read_csv(path, dtype={"commit": str}) if part == "waits" else read_table(path)
        commit, hardware, versions = table[["commit", "hardware", "versions"]].iloc[0]
        stamps[f"{hardware}; {versions}"][commit].append(f"`{part}`")
        if part in RACES:
            rows += race_rows(part, table)
        elif part in planners.PARTS:
            rows += planners.PARTS[part][1](table)
        else:
            rows += wait_rows(table) if part == "waits" else [large_row(table)]
    lines = [
        "| Work | Measured | Side by side |",
        "|---|---|---|",
        *(f"| {' | '.join(row)} |" for row in rows),
    ]
    notes = [
        f"On {machine}:\n"
        + "".join(f"\n- commit {commit}: {', '.join(parts)}" for commit, parts in commits.items())
        for machine, commits in stamps.items()
    ]
    notes += [f"Not measured: {', '.join(missing)}."] if missing else []
    return "\n\n".join(["\n".join(lines), *notes]) + "\n"


def update_page(results: str) -> None:
    write_text(PAGE, _MARKED.sub(lambda _: results, PAGE.read_text(encoding="utf-8")))
