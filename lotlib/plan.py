"""The Plan: what each resource does, in time order."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING, Literal

from lotlib.instance import Instance

if TYPE_CHECKING:
    import pandas as pd

Kind = Literal["setup", "run", "off", "outage"]


@dataclass(frozen=True, kw_only=True)
class Step:
    """One activity inside one period. A setup that spans periods is a step in each.

    Attributes:
        kind: "setup", "run", "outage", or "off", which ends the resource's lot and loses its setup.
        product: The product's name, or for an outage the outage's.
        period: Its number, from 1.
        duration: The time that it takes, in the unit of the capacity.
        quantity: What a run makes.
        start: Counted from the start of the period.
        resource: The resource's name.
        unfinished: Whether this setup goes on in the next period.
    """

    kind: Kind
    product: str
    period: int
    duration: float
    quantity: float = 0.0
    start: float = 0.0
    resource: str = "machine"
    unfinished: bool = False

    @property
    def end(self) -> float:
        """When it ends, counted from the start of its period."""
        return self.start + self.duration


@dataclass(frozen=True)
class LostSale:
    """Demand of one period that is given up.

    Attributes:
        product: The product's name.
        period: The number of the period in which it was due, from 1.
        quantity: How much is given up.
    """

    product: str
    period: int
    quantity: float


@dataclass(frozen=True)
class Plan:
    """What each resource does, step by step, and the demand that is given up.

    A plan knows no costs; `lotlib.check` prices it. Iterating over it gives its steps.

    Attributes:
        steps: The setups, runs and stops, in time order on each resource.
        lost_sales: The demand that is given up.
    """

    steps: tuple[Step, ...] = ()
    lost_sales: tuple[LostSale, ...] = ()

    @classmethod
    def from_sequence(
        cls, instance: Instance, steps: Iterable[Step], lost_sales: Iterable[LostSale] = ()
    ) -> "Plan":
        """Give start times to steps that are in order within each resource and period.

        They run back to back from the start of the period; an unfinished setup lies against its end.

        Args:
            instance: The data, for the order of the resources and the length of the periods.
            steps: The steps, whose `start` is replaced.
            lost_sales: The demand that is given up.
        """
        position = {resource.name: index for index, resource in enumerate(instance.resources)}
        ordered = sorted(steps, key=lambda step: (position.get(step.resource, -1), step.period))
        placed = []
        for (name, period), group in groupby(ordered, key=lambda step: (step.resource, step.period)):
            now = 0.0
            for step in group:
                if step.unfinished and name in position and period in instance.periods:
                    end = instance.resource(name).capacity[period - 1]
                    now = max(now, end - step.duration) if end < math.inf else now
                placed.append(step if step.start == now else Step(**{**vars(step), "start": now}))
                now += step.duration
        return cls(tuple(placed), tuple(lost_sales))

    def __iter__(self) -> Iterator[Step]:
        return iter(self.steps)

    def on(self, resource: str) -> list[Step]:
        """The steps of one resource, in time order.

        Args:
            resource: Its name.
        """
        return sorted((step for step in self.steps if step.resource == resource), key=lambda s: s.period)

    def output(self, instance: Instance) -> dict[str, list[float]]:
        """The quantity made of each product in each period.

        Args:
            instance: The data, for the products and the number of periods.
        """
        made = {product.name: [0.0] * instance.horizon for product in instance.products}
        for step in self.steps:
            if step.kind == "run":
                made[step.product][step.period - 1] += step.quantity
        return made

    def to_frame(self) -> "pd.DataFrame":
        """One row a step."""
        import pandas as pd

        columns = ["resource", "period", "kind", "product", "quantity", "start", "duration", "unfinished"]
        return pd.DataFrame([[getattr(step, name) for name in columns] for step in self], columns=columns)

    def __repr__(self) -> str:
        setups = sum(step.kind == "setup" and not step.unfinished for step in self)
        return f"<Plan: {setups} setups, {sum(step.kind == 'run' for step in self)} runs>"

    def _repr_html_(self) -> str:
        table = self.to_frame().to_html(index=False, max_rows=60, float_format="{:,.6g}".format)
        # These classes stop MathJax from reading a $ in a product's name as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{table}</div>'
