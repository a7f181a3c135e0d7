"""What one run of an experiment is."""

import json
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from itertools import product
from typing import Any

from lotlib.api import DEFAULT_TIME_LIMIT
from lotlib.instance import Instance
from lotlib.labels import Variant
from lotlib.result import Result

Source = str | os.PathLike[str] | Instance
Labels = str | Variant | Iterable[str | Variant | None] | None


@dataclass(frozen=True)
class Run:
    """One call of `lotlib.solve`.

    Args:
        instance: A name, a path or an `Instance`.
        label: A label or a `Variant`. Without one, it is all that the data says.
        method: As for `solve`.
        time_limit: Seconds for the run. None lifts it.
        solver: The name of a solver that Pyomo knows.
        seed: For the solver and the heuristics.
        threads: For the solver.
        options: The method's options, such as `{"bounds": True}` for the MIP's LP bound.
        changes: Arguments of `Instance.replace`.
        tag: Any text, for grouping rows.
        measure: Turns the `Result` into a dictionary of further columns. It is a function at the top level
            of a module or notebook.
    """

    instance: Source
    label: str | Variant | None = None
    method: str = "auto"
    _: KW_ONLY
    time_limit: float | None = DEFAULT_TIME_LIMIT
    solver: str = "highs"
    seed: int = 0
    threads: int = 1
    options: Mapping[str, Any] = field(default_factory=dict)
    changes: Mapping[str, Any] = field(default_factory=dict)
    tag: str = ""
    measure: Callable[[Result], Mapping[str, Any]] | None = None

    def columns(self) -> dict[str, Any]:
        """The columns that say which run a row is."""
        name = self.instance.name if isinstance(self.instance, Instance) else os.fspath(self.instance)
        return {
            "instance": name,
            "test_set": name.rpartition("/")[0],
            "label": str(self.label or ""),
            "method": self.method,
            "tag": self.tag,
            "time_limit": self.time_limit,
            "solver": self.solver,
            "seed": self.seed,
            "threads": self.threads,
            "options": as_json(self.options) if self.options else "",
            "changes": as_json(self.changes) if self.changes else "",
        }


def grid(
    instances: Source | Iterable[Source],
    labels: Labels = None,
    methods: str | Iterable[str] = "auto",
    **settings: Any,
) -> list[Run]:
    """Every instance under every label with every method.

    Args:
        instances: One or several names, paths or instances.
        labels: One or several labels or variants. None stands for all that the data says.
        methods: One or several methods.
        **settings: The other arguments of `Run`, for all runs alike.
    """
    axes: list[Any] = [instances, labels, methods]
    axes = [
        [axis] if isinstance(axis, str | os.PathLike | Instance | Variant | None) else axis for axis in axes
    ]
    return [Run(instance, label, method, **settings) for instance, label, method in product(*axes)]


def as_json(value: Any, sort_keys: bool = True) -> str:
    return json.dumps(value, sort_keys=sort_keys, separators=(",", ":"), default=_plain)


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        return value.tolist()
    return dict(value) if isinstance(value, Mapping) else repr(value)
