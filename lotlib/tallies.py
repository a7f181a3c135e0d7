"""What a plan adds up to, for tables, charts and what-ifs. The checker does its own counting."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from lotlib.checker.report import TOLERANCE
from lotlib.instance import Instance, Resource
from lotlib.plan import Plan, Step

Made = dict[tuple[str, str, int], float]  # by resource, product and period


@dataclass(frozen=True)
class Load:
    """One resource in one period."""

    resource: Resource
    period: int
    steps: list[Step] = field(default_factory=list)

    @property
    def capacity(self) -> float:
        return self.resource.capacity[self.period - 1]

    @property
    def setups(self) -> int:
        return sum(step.kind == "setup" and not step.unfinished for step in self.steps)

    @property
    def end(self) -> float:
        return max((step.end for step in self.steps), default=0.0)

    @property
    def extra_time(self) -> dict[str, tuple[float, float]]:
        """Start and end of the "overtime", and of the work "beyond capacity" that no overtime covers."""
        end = self.end
        allowed = min(end, self.capacity + self.resource.most_overtime(self.period))
        spans = {"overtime": (self.capacity, allowed), "beyond capacity": (allowed, end)}
        return {kind: span for kind, span in spans.items() if span[1] > span[0] + TOLERANCE * end}

    @property
    def overtime(self) -> float:
        start, end = self.extra_time.get("overtime", (0.0, 0.0))
        return end - start

    @property
    def utilisation(self) -> float | None:
        return self.time() / self.capacity if 0 < self.capacity < math.inf else None

    def time(self, kind: str | None = None) -> float:
        return sum(step.duration for step in self.steps if kind in (None, step.kind))


def loads(instance: Instance, plan: Plan) -> dict[tuple[str, int], Load]:
    """By resource and period."""
    found = {(r.name, t): Load(r, t) for r in instance.resources for t in instance.periods}
    for step in plan:
        found[step.resource, step.period].steps.append(step)
    return found


def made(steps: Iterable[Any]) -> Made:
    """What steps, or drafts of steps, make. A cell without output is absent."""
    total: Made = defaultdict(float)
    for step in steps:
        if step.kind == "run" and step.quantity:
            total[step.resource, step.product, step.period] += step.quantity
    return dict(total)


def lost(instance: Instance, plan: Plan) -> dict[str, list[float]]:
    """The sales given up of each product in each period."""
    total = {product.name: [0.0] * instance.horizon for product in instance.products}
    for sale in plan.lost_sales:
        total[sale.product][sale.period - 1] += sale.quantity
    return total


def consumed(instance: Instance, plan: Plan) -> dict[str, list[float]]:
    """What its parents take of each product in each period."""
    total = {product.name: [0.0] * instance.horizon for product in instance.products}
    components = {product.name: product.components for product in instance.products}
    for (_, parent, period), quantity in made(plan).items():
        for part in components[parent]:
            total[part.product][period - 1] += part.quantity * quantity
    return total


def makers(instance: Instance) -> dict[str, list[str]]:
    """The resources that can make each product."""
    found: dict[str, list[str]] = {product.name: [] for product in instance.products}
    for resource in instance.resources:
        for product in instance.made_on(resource):
            found[product.name].append(resource.name)
    return found
