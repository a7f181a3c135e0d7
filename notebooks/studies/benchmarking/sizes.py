"""How large an experiment is, and how the thesis's formulations are run in it."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from lotlib.data import names, sample
from lotlib.data.multilevel import derstroff
from lotlib.data.multilevel.sampling import balanced
from lotlib.experiments import Run, grid

# For runs that are meant to end in a proof or by a count. It only keeps a stray one from running for ever.
UNTIMED_LIMIT = 300
# The heuristics' parameters were chosen on look-alikes and on these, so no sample has them. Whole classes do.
_TUNED_ON = "g0065132 g8065242 g8069112 g8069122 k0025132 k0029352 k8029422 k8229151 g0155421 g8159131"
SERIES = 5  # the instances in each of the eight blocks of TS1 and TS2
_BLOCK_ORDER = (0, 5, 2, 7, 4, 1, 6, 3)  # the first four already hold every setup profile


def derstroff_sample(problem_class: str, n: int, test_set: str = "TD") -> list[str]:
    candidates = [name for name in derstroff.names(problem_class) if name not in _TUNED_ON]
    return [f"{test_set}/{name}" for name in balanced(candidates, n)]


def across_blocks(test_set: str, count: int) -> list[str]:
    first = {"TS1": 1, "TS2": 41}[test_set]
    numbers = [first + SERIES * block + series for series in range(SERIES) for block in _BLOCK_ORDER]
    return [f"{test_set}/{number}" for number in numbers[:count]]


class Size(NamedTuple):
    instances: int  # of each test set, at most
    seconds: float  # for each run

    def of(self, test_set: str, **levels: Any) -> list[str]:
        """A stratified sample. Samples are nested, so small experiments share their instances."""
        return sample(test_set, min(self.instances, len(names(test_set))), **levels)

    def runs(
        self, test_set: str, labels: str | Iterable[str], method: str, tag: str, **settings: Any
    ) -> list[Run]:
        return grid(self.of(test_set), labels, method, time_limit=self.seconds, tag=tag, **settings)

    def contest(
        self, instances: str | Iterable[Any], labels: str | Iterable[str], tag: str, **settings: Any
    ) -> list[Run]:
        """Formulations as the thesis ran them, on the sample of a test set or on given instances.

        SCIP separates `vi-B&C` throughout its tree. The limit starts once the model is built, and a run
        without a plan gets as long again to find one.
        """
        options = {"clock": "search", "first_plan": self.seconds, **settings.pop("options", {})}
        settings = {"solver": "scip", "time_limit": self.seconds, **settings}
        chosen = self.of(instances) if isinstance(instances, str) else instances
        return grid(chosen, labels, "mip", options=options, tag=tag, **settings)
