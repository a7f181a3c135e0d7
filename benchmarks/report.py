"""The table of targets, computed from the stored results."""

import re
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


def _speed_up(auto: pd.DataFrame, thesis: pd.DataFrame) -> tuple[float, str]:
    auto = auto.loc[thesis.index]
    ratio = shifted_mean(thesis) / shifted_mean(auto)
    censored = _proven(auto).all() and not _proven(thesis).all()
    return ratio, f"{'at least ' * int(censored)}{ratio:.1f} times as fast on {len(auto)}"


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
    ratio, faster = _speed_up(auto, thesis)
    share, longest = _proven(auto).mean(), f"{_summary(auto)}, longest {auto['seconds'].max():.1f} s"
    if part == "tc1-all":
        yield Row(
            work, "all proven, 30 times as fast", f"{longest}; {faster}", rival, share == 1 and ratio >= 30
        )
    elif hurried.empty:
        least = {"tc4-all": 0.9, "tc2-all": 0.5}[part]
        yield Row(work, f"{least:.0%} proven in {RACES[part].limit:g} s", longest, rival, share >= least)
    else:
        yield Row(work, "twice as fast to proof", f"{_summary(auto)}; {faster}", rival, ratio >= 2)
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
    return Row(work, f"within 1% of the optimum in {HURRIED_SECONDS} s", measured, rival, close == len(best))


def large_row(runs: pd.DataFrame) -> Row:
    def told(run: pd.Series) -> str:
        plan = "no plan" if pd.isna(run["cost"]) else f"cost {run['cost']:,.0f}"
        gap = "" if pd.isna(run["gap"]) else f", gap {run['gap']:.1%}"
        return f"{plan}{gap}, {run['seconds']:.1f} s, {run['megabytes']:,.0f} MB"

    auto, thesis = (role.iloc[0] for role in _roles(runs)[:2])
    met = pd.notna(auto["gap"]) and auto["seconds"] <= 61 and auto["megabytes"] <= 2000
    target = "a plan and a bound in 60 s and 2 GB"
    return Row("40 x 200 `CLSPL`, synthetic", target, told(auto), f"`{thesis['label']}`: {told(thesis)}", met)


def wait_rows(probes: pd.DataFrame) -> Iterator[Row]:
    seconds = probes.groupby("probe")["seconds"].median()
    megabytes = probes[probes["probe"] == "build"]["megabytes"].max()
    yield Row("`import lotlib`", "1.5 s", f"{seconds['import']:.2f} s", "", seconds["import"] < 1.5)
    built, met = f"{seconds['build']:.2f} s, {megabytes:.0f} MB", seconds["build"] < 2 and megabytes < 500
    yield Row("Build a 30 x 20 `CLSPL/I&L/ext/vi-C&B`", "2 s, 500 MB", built, "", met)
    redraw = seconds[seconds.index.str.startswith("redraw")]
    yield Row(
        "Redraw the explorer", "2 s", f"slowest of {len(redraw)}: {redraw.max():.2f} s", "", redraw.max() < 2
    )
    for probe, work, limit in (
        ("first-dp", "A new process proves a TC1 `PLSP/all`", 0.5),
        ("first-plan", "A new process has a plan for 25 x 26", 1),
        ("first-plan-large", "A new process has a plan for 60 x 52", 3),
        ("fresh-install", "The same with nothing compiled", 10),
    ):
        yield Row(work, f"{limit:g} s", f"{seconds[probe]:.2f} s", "", seconds[probe] < limit)


def report(folder: Path) -> str:
    """Markdown. Parts without results are named, not passed over."""
    rows, stamps, missing = list[Row](), set(), []
    for part in (*planners.PARTS, *RACES, "large", "waits"):
        if not (path := folder / f"{part}.csv").exists():
            missing.append(part)
            continue
        table = pd.read_csv(path, dtype={"commit": str}) if part == "waits" else read_table(path)
        stamps.add(tuple(table[["commit", "hardware", "versions"]].iloc[0]))
        if part in RACES:
            rows += race_rows(part, table)
        elif part in planners.PARTS:
            rows += planners.PARTS[part][1](table)
        else:
            rows += wait_rows(table) if part == "waits" else [large_row(table)]
    lines = ["| Work | Target | Measured | Side by side | Met |", "|---|---|---|---|---|"]
    lines += ["| " + " | ".join([*row[:-1], "yes" if row.met else "**no**"]) + " |" for row in rows]
    notes = [f"Commit {commit} on {hardware}; {versions}." for commit, hardware, versions in sorted(stamps)]
    notes += [f"Not measured: {', '.join(missing)}."] if missing else []
    return "\n\n".join(["\n".join(lines), *notes]) + "\n"


def update_page(results: str) -> None:
    write_text(PAGE, _MARKED.sub(lambda _: results, PAGE.read_text(encoding="utf-8")))
