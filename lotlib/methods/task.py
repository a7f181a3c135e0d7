"""What a method is given, and what it hands back."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from lotlib.clock import Clock
from lotlib.instance import Instance
from lotlib.labels import Label, Variant
from lotlib.plan import Plan


def unwatched(cost: float | None = None, bound: float | None = None) -> None:
    """For work on a part of the problem, whose costs and bounds say nothing about the whole."""


@dataclass(frozen=True)
class Task:
    """A method's instance holds only the data that the label reads."""

    instance: Instance
    label: Label
    clock: Clock
    solver: str = "highs"
    seed: int = 0
    threads: int = 1
    start: Plan | None = None  # perhaps made for other data
    watch: Callable[..., None] = unwatched  # takes each better cost or bound
    variant: Variant | None = None  # of the label's formulation; only the MIP is given one


@dataclass
class Outcome:
    """A method's unchecked claims. The plan counts as optimal when its checked cost meets `bound`."""

    plan: Plan | None = None
    objective: float | None = None
    bound: float | None = None  # valid for the whole problem, not for a part of it
    infeasible: bool = False  # proven
    out_of_time: bool = False
    lp_bound: float | None = None
    root_bound: float | None = None
    trace: list[tuple[float, float]] = field(default_factory=list)  # (clock.elapsed, cost)
    notes: list[str] = field(default_factory=list)
    details: dict[str, Any] = field(default_factory=dict)

    def take(self, plan: Plan, cost: float, trace: list[tuple[float, float]]) -> None:
        """Keep a better plan, and those steps on the way to it that were the best at their time."""
        self.plan, self.objective = plan, cost
        for point in trace:
            if not self.trace or point[1] < self.trace[-1][1]:
                self.trace.append(point)

    @property
    def is_settled(self) -> bool:
        """Whether nothing is left to find out. No cost is below 0."""
        return self.infeasible or (
            self.objective is not None and self.objective * (1 - 1e-7) <= (self.bound or 0.0)
        )
