"""Recorded runs: tidy CSV files that say which code and machine made them."""

import os
import platform
import re
import subprocess
from pathlib import Path

import pandas as pd

from lotlib.errors import InputError
from lotlib.experiments import read_table
from lotlib.experiments.cache import versions
from lotlib.paths import NOTEBOOKS
from lotlib.studies.registry import full_name, study_modules

RESULTS = NOTEBOOKS / "results"
# `lotlib reproduce` collects the runs of a live profile here, and they then stand in for the recording.
FRESH_RESULTS = "LOTLIB_RESULTS"
_STAMPS = ("commit", "versions", "hardware")


def recorded(name: str) -> pd.DataFrame:
    """The recorded `sample` runs of a study, all its parts together."""
    name = full_name(name, study_modules())
    fresh = os.environ.get(FRESH_RESULTS)
    paths = (files_of(name, Path(fresh)) if fresh else []) or files_of(name, RESULTS)
    if not paths:
        raise InputError(
            f"{name} has no recorded runs; make them with python -m lotlib.studies.record {name}"
        )
    parts = {path.stem.removeprefix(name).lstrip("."): read_table(path) for path in paths}
    if "" in parts:  # a part that was recorded later replaces its rows of the whole
        newer = [part for part in parts if part]
        parts[""] = parts[""][~parts[""]["tag"].map(part_of).isin(newer)]
    return pd.concat(parts.values(), ignore_index=True)


def files_of(name: str, folder: Path) -> list[Path]:
    return [*folder.glob(f"{name}.csv"), *sorted(folder.glob(f"{name}.*.csv"))]


def part_of(tag: str) -> str:
    return tag.partition("/")[0]


def stamped(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs with the commit, the versions and the hardware."""
    libraries = {"python": platform.python_version(), **versions()}
    listed = ", ".join(f"{library} {version}" for library, version in libraries.items())
    commit = git("describe", "--always", "--exclude=*", "--abbrev=10") or "unknown"
    return runs.assign(
        commit=commit + ("+changes" if uncommitted() else ""), versions=listed, hardware=_cpu()
    )


def git(*arguments: str) -> str | None:
    """Git's answer about lotlib's own checkout, or None without one."""
    if not (NOTEBOOKS.parent / ".git").exists():
        return None
    try:
        command = ["git", "-C", str(NOTEBOOKS.parent), *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.rstrip()
    except (OSError, subprocess.CalledProcessError):
        return None


def uncommitted() -> list[str]:
    """The changed files, apart from recordings."""
    changes = git("status", "--porcelain", "--", ".", ":!notebooks/results") or ""
    return [line[3:] for line in changes.splitlines()]


def _cpu() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.is_file() else None
    name = model[1] if model else platform.processor() or platform.machine()
    return f"{name}, {os.cpu_count()} cores, {platform.system()}"


def describe(runs: pd.DataFrame) -> str:
    """What some runs ran on: how many instances of which sets, the time limit, and what is proven."""
    if runs.empty:
        return "no runs"
    counts = runs.groupby("test_set", sort=False)["instance"].nunique()
    sets = ", ".join(f"{count} {_kind(str(test_set))}" for test_set, count in counts.items())
    low, high = runs["time_limit"].min(), runs["time_limit"].max()
    limit = "no time limit" if pd.isna(low) else f"{low:g} s" if low == high else f"{low:g} to {high:g} s"
    proven = runs["status"].isin(["optimal", "infeasible"]).sum()
    failed = (runs["status"] == "error").sum()
    return f"{sets}; {limit}; {proven} of {len(runs)} runs proven" + (f", {failed} failed" if failed else "")


def _kind(test_set: str) -> str:
    if not test_set:
        return "printed"
    if test_set in ("TS1", "TS2"):
        return f"regenerated {test_set}"
    return test_set if test_set.endswith("-synthetic") else f"original {test_set}"


def provenance(runs: pd.DataFrame) -> str:
    """The code and the machine behind recorded runs."""
    commits, libraries, hardware = ("; ".join(runs[column].dropna().unique()) for column in _STAMPS)
    return f"{len(runs)} runs, one thread each, at commit {commits}\n{hardware}\n{libraries}"
