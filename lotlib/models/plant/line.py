"""One resource as the models see it: always in one state, which is a product, an outage or idle."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any

import pyomo.environ as pyo

from lotlib.clock import checkpoint
from lotlib.instance import Instance, Product, Resource
from lotlib.instance.plant import route_on, time_owed

IDLE = ""  # no product or outage can have this name


@dataclass(frozen=True)
class Bucket:
    """A stretch of time inside one period."""

    period: int
    start: float
    end: float

    @property
    def length(self) -> float:
        return self.end - self.start


Grid = dict[int, Bucket]  # numbered from 1


def period_grid(instance: Instance) -> Grid:
    borders = pairwise(accumulate(instance.resources[0].capacity, initial=0.0))
    return {period: Bucket(period, start, end) for period, (start, end) in enumerate(borders, 1)}


def cut(period: Bucket, times: Iterable[float]) -> list[Bucket]:
    """The period in pieces, with a border at each of the times, which are in order."""
    return [Bucket(period.period, start, end) for start, end in pairwise([period.start, *times, period.end])]


def _setup_cost(resource: Resource, source: str | None, target: Product) -> float:
    if source is None and resource.startup_cost is not None:
        return resource.startup_cost
    return resource.changeover(source, target)[0]


class Line:
    def __init__(self, instance: Instance, resource: Resource) -> None:
        self.name = resource.name
        self.periods = self.grid = period_grid(instance)  # a formulation may choose a finer grid
        self.horizon = self.periods[instance.horizon].end
        self.rounding = 1e-9 * self.horizon
        made = {product.name: product for product in instance.made_on(resource)}
        self.routes = {name: route_on(product, resource) for name, product in made.items()}
        self.windows = {o.name: (o.earliest_start, min(o.latest_end, self.horizon)) for o in resource.outages}
        self.products, self.outages = list(self.routes), list(self.windows)
        self.states = [IDLE, *self.products, *self.outages]
        self.changes = [(i, j) for i in self.states for j in self.states if i != j]
        self.initial = resource.initial_setup or IDLE
        # No campaign can end before the horizon does if its minimum is longer, however much.
        longest = 2 * self.horizon
        self.owed = min(time_owed(instance.products, resource), longest)
        # The least time in each state; for an outage, also the most.
        self.minimum = {
            IDLE: 0.0,
            **{name: min(route.min_campaign, longest) for name, route in self.routes.items()},
            **{outage.name: outage.duration for outage in resource.outages},
        }
        self._costs = {
            (i, j): _setup_cost(resource, i if i in made else None, made[j])
            for i, j in self.changes
            if j in made
        }

    def cost(self, source: str, target: str) -> float:
        """Stopping is free; starting, or changing from one product to another, is not."""
        return self._costs.get((source, target), 0.0)

    def room(self, state: str, bucket: Bucket) -> float:
        """How much of the bucket lies in the state's window."""
        opens, closes = self.windows.get(state, (0.0, self.horizon))
        shared = min(closes, bucket.end) - max(opens, bucket.start)
        return shared if shared > self.rounding else 0.0

    def fits(self, state: str, bucket: Bucket) -> bool:
        """Whether the state can begin and end inside the bucket."""
        return self.minimum[state] <= self.room(state, bucket) + self.rounding

    def may_span(self, state: str, time: float) -> bool:
        """Whether the state can be under way at this time and go on after it."""
        if state not in self.windows:
            return True
        opens, closes = self.windows[state]
        return opens + self.rounding < time < closes - self.rounding

    def closes_at(self, outage: str, time: float) -> bool:
        return abs(self.windows[outage][1] - time) <= self.rounding

    def others(self, state: str) -> list[str]:
        return [other for other in self.states if other != state]


def rows(relations: Mapping[Any, Any]) -> pyo.Constraint:
    """An indexed constraint from a mapping of index to relation."""
    checkpoint()
    return pyo.Constraint(list(relations), rule=dict(relations)) if relations else pyo.ConstraintList()
