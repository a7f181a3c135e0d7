"""What a method is given, and what it hands back."""

from dataclasses import dataclass, field
from typing import Any

from lotlib.clock import Clock
from lotlib.instance import Instance
from lotlib.labels import Label
from lotlib.plan import Plan


@dataclass(frozen=True)
class Task:
    instance: Instance
    label: Label
    clock: Clock
    solver: str = "highs"
    seed: int = 0


@dataclass
class Outcome:
    """A method's unchecked claims. The plan counts as optimal when its checked cost meets `bound`."""

    plan: Plan | None = None
    objective: float | None = None
    bound: float | None = None  # valid for the whole problem, not for a part of it
    infeasible: bool = False  # proven
    lp_bound: float | None = None
    root_bound: float | None = None
    trace: list[tuple[float, float]] = field(default_factory=list)  # (clock.elapsed, cost)
    notes: list[str] = field(default_factory=list)
    details: dict[str, Any] = field(default_factory=dict)
