"""The `sample` design of a study, cut into parts that can each be recorded and committed alone.

The runs whose tags start with the same word form an experiment. A part holds some of its instances.
"""

import hashlib
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from lotlib.experiments import Run

from . import registry
from .second_samples import first_tag

LONGEST_SECONDS = 40 * 60
_MOST_RUNS = 2_100  # which keeps a file near a megabyte


@dataclass(frozen=True)
class Part:
    study: str
    experiment: str
    digest: str  # of the whole experiment's design
    number: int
    count: int
    runs: list[Run]
    seconds: float  # at worst if timed, else an estimate
    timed: bool  # whether the machine's load changes the results

    @property
    def name(self) -> str:
        return f"{self.experiment}.{self.number}"

    @property
    def file_name(self) -> str:
        return f"{self.study}.{self.experiment}.{self.digest}.{self.number}-of-{self.count}.csv"


def experiment_of(tag: str) -> str:
    return tag.partition("/")[0]


def digest_of(rows: Iterable[Mapping[str, Any]]) -> str:
    """The same for a design and for its recorded rows, in any order."""
    text = "{instance} {label} {method} {tag} {time_limit:g} {solver} {seed:g} {options} {changes}"
    return hashlib.sha256("\n".join(sorted(map(text.format_map, rows))).encode()).hexdigest()[:6]


def parts_of(study: str) -> list[Part]:
    """A study names its untimed experiments in `UNTIMED`, each with the seconds that a run takes."""
    untimed = getattr(registry.find_study(study), "UNTIMED", {})
    parts = []
    for experiment, group in groupby(registry.design_of(study, "sample"), lambda run: experiment_of(run.tag)):
        runs = list(group)
        seconds = {
            id(run): untimed.get(experiment_of(first_tag(run.tag)), run.time_limit or math.inf)
            for run in runs
        }
        shares = _cut([list(rivals) for _, rivals in groupby(runs, lambda run: run.instance)], seconds)
        digest, timed = digest_of(run.columns() for run in runs), experiment not in untimed
        for number, share in enumerate(shares, 1):
            total = sum(seconds[id(run)] for run in share)
            parts.append(Part(study, experiment, digest, number, len(shares), share, total, timed))
    return parts


def _cut(instances: list[list[Run]], seconds: Mapping[int, float]) -> list[list[Run]]:
    """Fill each part up to the longest time, but never separate the runs on one instance."""
    shares: list[list[Run]] = []
    used = math.inf
    for rivals in instances:
        needed = sum(seconds[id(run)] for run in rivals)
        if used + needed > LONGEST_SECONDS or len(shares[-1]) + len(rivals) > _MOST_RUNS:
            shares.append([])
            used = 0.0
        shares[-1] += rivals
        used += needed
    return shares
