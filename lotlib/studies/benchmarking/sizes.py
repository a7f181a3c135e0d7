"""How large a part of an experiment is."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from lotlib.data import names, sample
from lotlib.experiments import Run, grid


class Size(NamedTuple):
    instances: int  # of each test set, at most
    seconds: float  # for each run

    def runs(
        self, test_set: str, labels: str | Iterable[str], method: str, tag: str, **settings: Any
    ) -> list[Run]:
        """The labels on a stratified sample. Samples are nested, so small parts share their instances."""
        chosen = sample(test_set, min(self.instances, len(names(test_set))))
        return grid(chosen, labels, method, time_limit=self.seconds, tag=tag, **settings)
