"""The ants with linked lots as Summerauer (2008) prints them.

His (30) looks at the items of one piece alone. So an item may keep its setup state through a period in which
an item of another piece is set up on the same resource, which no machine can do.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any
from unittest.mock import patch

import numpy as np

from lotlib.checker import check
from lotlib.clock import Clock
from lotlib.instance import Instance
from lotlib.labels import parse_label
from lotlib.methods.multilevel import ants
from lotlib.methods.multilevel.ants import decomposition, level
from lotlib.methods.task import Task
from lotlib.models.multilevel.network import Network
from lotlib.models.multilevel.schedule import Schedule


class _WithoutSecondSetups(Schedule):
    @classmethod
    def linked(cls, network: Network, made: np.ndarray, carried: np.ndarray) -> Schedule:
        leaving = np.pad(carried[:, 1:], ((0, 0), (0, 1)))
        return cls(made, ((made > 0) | leaving) & ~carried, carried.copy())


def _undisturbed_level(*arguments: Any) -> level.Level:
    found = level.level_of(*arguments)
    return replace(found, disturbed=np.zeros_like(found.disturbed))


@contextmanager
def _blind_to_other_pieces() -> Iterator[None]:
    with (
        patch.object(decomposition, "Schedule", _WithoutSecondSetups),
        patch.object(decomposition, "level_of", _undisturbed_level),
        patch.object(level, "carried_through", np.zeros_like),
    ):
        yield


def as_printed(instance: Instance, label: str, seconds: float | None, **options: Any) -> dict[str, Any]:
    """The cost that the ants claim, and what the checker says to their plan."""
    with _blind_to_other_pieces():
        outcome = ants.run(Task(instance, parse_label(label), Clock(seconds)), **options)
    if outcome.plan is None:
        return {}
    report = check(instance, outcome.plan, label)
    return {
        "printed_cost": outcome.objective,
        "printed_ants": outcome.details["ants"],
        "printed_faults": len(report.violations),
    }
