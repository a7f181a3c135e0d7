"""More instances for rows that their first sample left inconclusive. A row gets one such sample at most."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import pandas as pd

from lotlib.data import sample
from lotlib.experiments import Run

from .benchmarking.sizes import across_blocks, derstroff_sample

if TYPE_CHECKING:
    from .verdicts import Claim

PREFIX = "second-"


@dataclass(frozen=True)
class SecondSample:
    name: str
    items: Sequence[str]  # the rows that it may decide
    experiment: str  # whose runs it repeats on the next instances
    rivals: Sequence[str]  # their labels, or the cases of their tags
    test_sets: Sequence[str]
    size: int  # of each test set, with the first sample
    draw: Callable[[str, int], list[str]] = sample  # as the first sample was drawn
    beside: str = ""  # an untimed experiment that the rows need on the same instances

    @property
    def tag(self) -> str:
        """What stands before the tags of the first sample."""
        return f"{PREFIX}{self.name}/"

    def runs(self, design: Sequence[Run]) -> list[Run]:
        rivals = [run for run in design if self._repeats(run)]
        done = {run.instance for run in rivals}
        more = []
        for chosen in (self.draw(test_set, self.size) for test_set in self.test_sets):
            # Not the first instance: its runs may measure more, for a printed example.
            last = [instance for instance in chosen if instance in done][-1]
            more += [
                replace(run, instance=instance, tag=self.tag + run.tag)
                for instance in chosen
                if instance not in done
                for run in rivals
                if run.instance == last
            ]
        return more

    def with_first(self, runs: pd.DataFrame) -> pd.DataFrame:
        """Both samples as one, under the tags of the first."""
        more = runs[runs["tag"].str.startswith(self.tag)]
        more = more.assign(tag=more["tag"].str.removeprefix(self.tag))
        return pd.concat([first_sample(runs), more], ignore_index=True)

    def _repeats(self, run: Run) -> bool:
        experiment, _, case = run.tag.partition("/")
        is_rival = run.label in self.rivals or case in self.rivals
        return is_rival and experiment in (self.experiment, self.beside)


SECOND_SAMPLES = {
    "04": [
        SecondSample(
            "TL1", ["Fig. 7-3"], "TL", ["I&L/ext/vi-C&B", "SPL/ext/vi-C&B", "SPL/ext/vi-B&C"], ["TL1"], 90
        ),
        SecondSample("TL2", ["Fig. 7-4"], "TL", ["I&L/ext/vi-C&B", "SPL/ext/vi-B&C"], ["TL2"], 45),
        SecondSample(
            "TL",
            ["Table 7-15"],
            "TL",
            ["SPL/ext/-", "SPL/ext/vi-C&B", "SPL/ext/vi-B&C"],
            ["TL1", "TL2", "TL3"],
            54,
        ),
        SecondSample(
            "TT",
            ["Table 7-13", "Table 7-14"],
            "TT",
            ["I&L/ext/vi-C&B", "SPL/ext/-", "SPL/ext/vi-C&B", "SPL/ext/vi-B&C"],
            ["TT7", "TT8", "TT9"],
            15,
        ),
        SecondSample(
            "TT1",
            ["Table 7-11", "Fig. 7-1"],
            "TT1",
            ["I&L/basis/-", "SoxGao", "Gopalakrishnan", "I&L/ext/vi-B&C", "SPL/ext/vi-C&B", "SPL/ext/vi-B&C"],
            ["TT1"],
            116,
        ),
        SecondSample(
            "proofs", ["Fig. 7-2"], "proofs", ["SPL/ext/vi-B&C", "SoxGao", "Gopalakrishnan"], ["TT1"], 116
        ),
    ],
    "05": [
        SecondSample(
            "Kallrath",
            ["Table 7-30"],
            "formulations",
            ["PLSP/minmax+K/vi-B&C", "Kallrath(6)/minmax/vi-C&B"],
            ["TC1"],
            72,
        ),
        SecondSample(
            "batches",
            ["Table 7-25", "Fig. 7-10"],
            "formulations",
            ["PLSP/minmax/vi-B&C", "PLSP/all/vi-B&C", "PLSP/all/vi-B&C+YB"],
            ["TC1"],
            108,
        ),
        SecondSample(
            "CLSPL",
            ["Fig. 7-13"],
            "formulations",
            [f"CLSPL/{rules}/vi-B&C" for rules in ("minmax", "bat", "all")],
            ["TC1"],
            36,
        ),
        SecondSample(
            "rounding",
            ["Table 7-32"],
            "formulations",
            [f"PLSP/{rules}+flow/vi-B&C{rounded}" for rules in ("bat", "all") for rounded in ("", "+pp")],
            ["TC1"],
            108,
        ),
    ],
    "06": [
        SecondSample(
            "sizes",
            ["Fig. 7-8"],
            "formulations",
            [f"{rules} {size}" for rules in ("bat", "all") for size in (250, 125, 50)],
            ["TC1"],
            90,
        )
    ],
    "07": [
        SecondSample(
            "TC1", ["Table 7-46"], "TC1", ["PLSP", "CLSPL", "PLSP/POST1", "PLSP/POST2"], ["TC1"], 180
        ),
        SecondSample(
            "TS2",
            ["Table 7-47"],
            "TS2",
            [f"PLSP/{post}/{cuts}" for post in ("POST1", "POST2") for cuts in ("vi-B&C", "vi-C&B")],
            ["TS2"],
            40,
            across_blocks,
        ),
    ],
    "08": [
        SecondSample(
            "modes",
            ["Fig. 7-18"],
            "rules",
            [f"PLSP/minmax/vi-B&C+{mode}(70)" for mode in ("On", "Off1", "Off2")],
            ["TC1"],
            108,
        )
    ],
    "10": [
        SecondSample(
            "anticipation",
            ["Table 7-19"],
            "linked",
            [f"{window} {rule} 15 s" for window in ("4/2/2", "6/2/2") for rule in ("min", "mean", "max")],
            ["TL1", "TL2", "TL3"],
            18,
        ),
        SecondSample(  # the MIP gives the bound for the gaps
            "bonus",
            ["Table 7-21"],
            "linked",
            ["4/2/2 min+bonus 15 s", "4/2/2 min 15 s", "MIP"],
            ["TL1", "TL2", "TL3"],
            54,
        ),
        SecondSample(  # the DP and `auto` give the best plan for the gaps
            "batches",
            ["Table 7-39"],
            "batches",
            ["MIP", "5/0/2 fix", "5/0/3 fix", "5/0/2 fix1", "5/0/3 fix1", "dp", "auto"],
            ["TC4"],
            81,
        ),
    ],
    "13": [
        SecondSample("ants", ["Summerauer, Table 6"], "ants", ["CLSPL"], ["TL1", "TL2", "TL3"], 42),
        SecondSample("C", ["Summerauer, Table 3"], "ants", ["C"], ["C"], 90, derstroff_sample),
        SecondSample("E", ["Summerauer, Table 4"], "ants", ["E"], ["E"], 148, derstroff_sample, "lagrangean"),
        SecondSample(
            "formulations", ["Summerauer, Table 2"], "ants", ["formulations"], ["C"], 200, derstroff_sample
        ),
    ],
}


def second_sample(study: str, name: str) -> SecondSample:
    return {each.name: each for each in SECOND_SAMPLES[study]}[name]


def second_runs(study: str, design: Sequence[Run]) -> list[Run]:
    return [run for each in SECOND_SAMPLES.get(study[:2], []) for run in each.runs(design)]


def first_tag(tag: str) -> str:
    """The tag of the first sample's run that this one repeats, or its own."""
    return tag.partition("/")[2] if tag.startswith(PREFIX) else tag


def first_sample(runs: pd.DataFrame) -> pd.DataFrame:
    return runs[~runs["tag"].str.startswith(PREFIX)]


def judged_again(
    study: str, judge: Callable[[pd.DataFrame], list["Claim"]], runs: pd.DataFrame
) -> list["Claim"]:
    """The rows of the first sample. An inconclusive one with a second sample is judged on both together."""
    first = first_sample(runs)
    rows = judge(first)
    for each in SECOND_SAMPLES[study[:2]]:
        more = runs[runs["tag"].str.startswith(each.tag)]
        if more.empty:
            continue
        for place, (row, again) in enumerate(zip(rows, judge(each.with_first(runs)), strict=True)):
            if row.item in each.items and row.verdict == "inconclusive":
                note = f"With a second sample: the first {row.instances} instances were inconclusive."
                if _machines(more) != _machines(first[first["tag"].str.split("/").str[0] == each.experiment]):
                    note += " The two samples ran on different machines."
                rows[place] = replace(again, reason=f"{again.reason} {note}".strip())
    return rows


def _machines(runs: pd.DataFrame) -> set[str]:
    """Only recorded runs name their hardware."""
    return set(runs.get("hardware", ()))
