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
    """One activity inside one period. `start` counts from the start of that period.

    A setup that spans periods is a step in each, all but the last `unfinished`. "off" switches the
    resource off, which ends its lot and loses its setup. For an outage, `product` is the outage's name.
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
        return self.start + self.duration


@dataclass(frozen=True)
class LostSale:
    """Demand of one period that is given up."""

    product: str
    period: int
    quantity: float


@dataclass(frozen=True)
class Plan:
    """What each resource does, step by step, and the demand that is given up."""

    steps: tuple[Step, ...] = ()
    lost_sales: tuple[LostSale, ...] = ()

    @classmethod
    def from_sequence(
        cls, instance: Instance, steps: Iterable[Step], lost_sales: Iterable[LostSale] = ()
    ) -> "Plan":
        """Give start times to steps that are in order within each resource and period.

        They run back to back from the start of the period; an unfinished setup lies against its end.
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
        """The steps of one resource, in time order."""
        return sorted((step for step in self.steps if step.resource == resource), key=lambda s: s.period)

    def output(self, instance: Instance) -> dict[str, list[float]]:
        """The quantity made of each product in each period."""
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
