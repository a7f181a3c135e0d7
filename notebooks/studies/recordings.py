"""Recorded runs: tidy CSV files that say which code and machine made them."""

import os
import platform
import re
import subprocess
from functools import cache
from pathlib import Path

import pandas as pd

from lotlib.errors import InputError
from lotlib.experiments import Run, read_table
from lotlib.experiments.cache import versions
from lotlib.reproduce import FRESH_RESULTS, full_name

from .parts import Part, digest_of, experiment_of, parts_of
from .registry import STUDIES

NOTEBOOKS = Path(__file__).resolve().parents[1]
RESULTS = NOTEBOOKS / "results"
NO_SEARCH = 0.001  # the time limit of runs of which only the measure counts, which has no limit
_STAMPS = ("commit", "versions", "hardware")
_PART = re.compile(r"\.\d+-of-(\d+)\.csv$")


def recorded(name: str) -> pd.DataFrame:
    """The recorded `sample` runs of a study. The column `pilot` marks runs of an earlier, smaller design.

    An experiment's parts count only once all of them are there, so two designs never mix in it.
    """
    name = full_name(name, STUDIES)
    if (fresh := os.environ.get(FRESH_RESULTS)) and (path := Path(fresh) / f"{name}.csv").is_file():
        return read_table(path)
    experiments = _experiments(name)
    if not experiments:
        raise InputError(f"{name} has no recorded runs; make them with python -m studies.record {name}")
    planned = {part.experiment: part.digest for part in parts_of(name)}
    tables = [runs.assign(pilot=_digest(runs) != planned.get(key)) for key, (runs, _) in experiments.items()]
    return pd.concat(tables, ignore_index=True)


def missing_parts(name: str) -> list[Part]:
    done = {_digest(runs) for runs, _ in _experiments(name).values()}
    return [p for p in parts_of(name) if p.digest not in done and not (RESULTS / p.file_name).is_file()]


def superseded_files(part: Part) -> list[Path]:
    """The files that neither give any runs nor wait for the other parts of the present design."""
    waiting = {each.file_name for each in parts_of(part.study)}
    used = {path for _, paths in _experiments(part.study).values() for path in paths}
    return [path for path in _files_of(part.study) if path not in used and path.name not in waiting]


def _files_of(name: str) -> list[Path]:
    return [*RESULTS.glob(f"{name}.csv"), *sorted(RESULTS.glob(f"{name}.*.csv"))]


def _experiments(name: str) -> dict[str, tuple[pd.DataFrame, list[Path]]]:
    """Experiment -> its runs and their files. Later ones win: a whole study, then full sets of parts."""
    sets: dict[str, list[Path]] = {}
    for path in _files_of(name):
        sets.setdefault(_PART.sub(r".of-\1", path.name), []).append(path)
    present = {_PART.sub(r".of-\1", part.file_name) for part in parts_of(name)}
    found = {}
    for key in sorted(sets, key=lambda key: (".of-" in key, key in present)):
        _, in_parts, count = key.partition(".of-")
        if not in_parts or len(sets[key]) == int(count):
            paths = sorted(sets[key], key=lambda path: (len(path.name), path.name))
            runs = pd.concat(map(_read, paths), ignore_index=True)
            for experiment, own in runs.groupby(runs["tag"].map(experiment_of), sort=False):
                found[experiment] = own, paths
    return found


def _read(path: Path) -> pd.DataFrame:
    return _read_once(path, path.stat().st_mtime_ns, path.stat().st_size)


@cache
def _read_once(path: Path, *_version: int) -> pd.DataFrame:
    return read_table(path)


def _digest(runs: pd.DataFrame) -> str:
    return digest_of(runs[list(Run("").columns())].to_dict("records"))


def stamped(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs with the commit, the versions and the hardware."""
    libraries = {"python": platform.python_version(), **versions()}
    listed = ", ".join(f"{library} {version}" for library, version in libraries.items())
    commit = git("describe", "--always", "--exclude=*", "--abbrev=10") or "unknown"
    return runs.assign(
        commit=commit + ("+changes" if uncommitted() else ""), versions=listed, hardware=_cpu()
    )


def git(*arguments: str) -> str | None:
    """Git's answer about the checkout that holds these notebooks, or None without one."""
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
    if high == NO_SEARCH:
        return f"{sets}; {len(runs)} runs without a search"
    limit = "no time limit" if pd.isna(low) else f"{low:g} s" if low == high else f"{low:g} to {high:g} s"
    proven = runs["status"].isin(["optimal", "infeasible"]).sum()
    failed = (runs["status"] == "error").sum()
    solvers = " and ".join(dict.fromkeys(runs["solver"]))
    limit += "" if solvers == "highs" else f" on {solvers}"
    text = f"{sets}; {limit}" + ("" if pd.isna(low) else f"; {proven} of {len(runs)} runs proven")
    pilot = runs.get("pilot", pd.Series([False]))
    origin = "; pilot" if pilot.all() else "; in part a pilot" if pilot.any() else ""
    return text + (f", {failed} failed" if failed else "") + origin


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
