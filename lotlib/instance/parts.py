"""Products and resources."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Self

from pydantic import field_validator, model_validator

from lotlib.errors import InputError
from lotlib.instance.plant import Outage, Route
from lotlib.instance.record import (
    Amount,
    AmountOrSeries,
    Capacities,
    Count,
    Name,
    Positive,
    Record,
    Series,
    in_period,
)


class Component(Record):
    """`quantity` units of `product` go into each unit of the parent."""

    product: Name
    quantity: Positive = 1.0


class Changeover(Record):
    """Cost and time of a setup for `target` that follows `source`. None keeps the target's own value."""

    source: Name
    target: Name
    cost: Amount | None = None
    time: Amount | None = None


class Line(Record):
    """One resource on which a product may run. None keeps the product's own value."""

    resource: Name
    unit_time: Positive | None = None
    setup_time: Amount | None = None
    setup_cost: AmountOrSeries | None = None


class Product(Record):
    """One item. Symbols: demand d, setup_cost sc, holding_cost h, setup_time st, unit_time a."""

    name: Name
    demand: Series
    setup_cost: AmountOrSeries
    holding_cost: Series
    setup_time: Amount = 0.0
    unit_time: Positive = 1.0
    initial_stock: Amount = 0.0
    # Lot rules. The label decides which of them apply.
    min_lot: Amount | None = None
    max_lot: Positive | None = None
    batch_size: Positive | None = None
    # Per unit left at the end of the horizon, under a minimum utilisation.
    excess_cost: Amount = 0.0
    # Multi-level data. Output becomes stock `lead_time` periods later; open orders arrive in their period.
    resource: Name | None = None
    components: tuple[Component, ...] = ()
    lead_time: Count = 0
    open_orders: Series = ()
    # In a plant, routes say where and how fast the product is made.
    routes: tuple[Route, ...] = ()
    # Where a price is absent, what it would pay for is forbidden. A price of 0 makes it free.
    safety_stock: AmountOrSeries = 0.0
    safety_stock_penalty: Series = ()
    backlog_penalty: Series = ()
    lost_sale_cost: Series = ()
    unit_cost: Series = ()
    # Limits on the stock at the end of the horizon and of every period, and the room that a unit takes.
    final_stock: Amount | None = None
    max_stock: Amount | None = None
    space: Amount = 1.0
    # In place of `resource`, for a product that may run on several.
    lines: tuple[Line, ...] = ()

    if TYPE_CHECKING:  # the constructor takes lists and lone numbers where the fields hold tuples

        def __init__(self, /, **fields: Any) -> None: ...

    @field_validator("components", mode="before")
    @classmethod
    def _components_by_name(cls, value: Any) -> Any:
        if isinstance(value, Mapping):
            return [{"product": name, "quantity": quantity} for name, quantity in value.items()]
        return value

    @field_validator("lines", mode="before")
    @classmethod
    def _lines_by_name(cls, value: Any) -> Any:
        if isinstance(value, list | tuple):
            return [{"resource": line} if isinstance(line, str) else line for line in value]
        return value

    @model_validator(mode="after")
    def _one_way_to_name_resources(self) -> Self:
        if self.lines and self.resource is not None:
            raise InputError("give either resource or lines, not both")
        return self

    @model_validator(mode="after")
    def _lot_rules_agree(self) -> Self:
        if self.max_lot is None:
            return self
        if self.min_lot and self.min_lot > self.max_lot:
            raise InputError(f"min_lot {self.min_lot:g} is above max_lot {self.max_lot:g}")
        if self.batch_size and self.batch_size > self.max_lot:
            raise InputError(f"batch_size {self.batch_size:g} is above max_lot {self.max_lot:g}")
        if self.min_lot and self.batch_size:
            smallest = math.ceil(self.min_lot / self.batch_size - 1e-9) * self.batch_size
            if smallest > self.max_lot * (1 + 1e-9):
                raise InputError(
                    f"no multiple of batch_size {self.batch_size:g} lies between "
                    f"min_lot {self.min_lot:g} and max_lot {self.max_lot:g}"
                )
        return self

    @property
    def net_demand(self) -> tuple[float, ...]:
        """Demand that the initial stock does not cover."""
        left, net = self.initial_stock, []
        for demand in self.demand:
            covered = demand if math.isclose(left, demand, rel_tol=1e-12) else min(left, demand)
            net.append(demand - covered)
            left = max(0.0, left - covered)
        return tuple(net)


class Resource(Record):
    """One machine. `capacity` is its time in each period."""

    name: Name = "machine"
    capacity: Capacities
    # The product it is set up for at the start, and how much of that lot is already made.
    initial_setup: Name | None = None
    initial_lot: Amount = 0.0
    changeovers: tuple[Changeover, ...] = ()
    # Per unit of time beyond the capacity. None forbids overtime.
    overtime_cost: Amount | None = None
    max_overtime: Series = ()
    # Plant data: how long the first campaign has run, and the cost of a start after idling or an outage.
    initial_campaign: Amount = 0.0
    startup_cost: Amount | None = None
    outages: tuple[Outage, ...] = ()

    if TYPE_CHECKING:  # the constructor takes lists and lone numbers where the fields hold tuples

        def __init__(self, /, **fields: Any) -> None: ...

    def changeover(self, source: str | None, target: Product, period: int = 1) -> tuple[float, float]:
        """Cost and time of a setup for `target` after `source`. A `Station` answers this faster."""
        listed = (c for c in self.changeovers if c.source == source and c.target == target.name)
        return setup_terms(next(listed, None), target, period)

    def most_overtime(self, period: int) -> float:
        if self.overtime_cost is None:
            return 0.0
        return self.max_overtime[period - 1] if self.max_overtime else math.inf


def setup_terms(listed: Changeover | None, target: Product, period: int) -> tuple[float, float]:
    """Cost and time of a setup: what the changeover says, and else the target's own."""
    cost, time = (listed.cost, listed.time) if listed else (None, None)
    return (
        in_period(target.setup_cost, period) if cost is None else cost,
        target.setup_time if time is None else time,
    )
