"""Products and resources."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Self

from pydantic import field_validator, model_validator

from lotlib.errors import InputError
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

ROUNDING = 1e-9  # of a plant's times, which are in the unit of the capacities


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


class Route(Record):
    """One resource on which a product can be made, at any rate between two bounds (6-99)."""

    resource: Name
    min_rate: Amount = 0.0
    max_rate: Positive
    min_campaign: Amount = 0.0

    @model_validator(mode="after")
    def _rates_in_order(self) -> Self:
        if self.min_rate > self.max_rate:
            raise InputError(
                f"on resource {self.resource!r} min_rate {self.min_rate:g} is above "
                f"max_rate {self.max_rate:g}"
            )
        return self


class Outage(Record):
    """A test or maintenance job that takes its resource for `duration`, unbroken, inside a window."""

    name: Name
    duration: Positive
    earliest_start: Amount = 0.0
    latest_end: Positive

    @model_validator(mode="after")
    def _fits_window(self) -> Self:
        if self.earliest_start + self.duration > self.latest_end * (1 + ROUNDING):
            raise InputError(
                f"its duration of {self.duration:g} does not fit its window "
                f"from {self.earliest_start:g} to {self.latest_end:g}"
            )
        return self


class Product(Record):
    """One item. A value "by period" is a list, or one number for all periods.

    Where a price is absent, what it would pay for is forbidden. A price of 0 makes it free.

    Args:
        name: Unique among the products.
        demand: Due at the period end, by period (d).
        setup_cost: For each setup, by period (sc).
        holding_cost: For each unit in stock at a period end, by period (h).
        setup_time: Machine time for each setup (st).
        unit_time: Machine time for each unit (a).
        initial_stock: Stock at the start.
        min_lot: The least size of a lot. The label decides which lot rules apply.
        max_lot: The greatest size of a lot.
        batch_size: A lot is a whole number of batches of this size.
        excess_cost: For each unit left at the end of the horizon, under a minimum utilisation.
        resource: The name of the resource that makes it, if there are several.
        components: What one unit consumes, as `{name: quantity}`.
        lead_time: The periods until output becomes stock.
        open_orders: Quantities already on their way, by period of arrival.
        routes: In a plant, where and how fast it is made. Each has a `resource` and a `max_rate`, and may
            have a `min_rate` and a `min_campaign`.
        safety_stock: The least stock at a period end, by period.
        safety_stock_penalty: For each unit below the safety stock, by period.
        backlog_penalty: For each unit overdue at a period end, by period.
        lost_sale_cost: For each unit of demand that is given up, by period.
        unit_cost: For each unit made, by period. Without it, making costs nothing.
        final_stock: The least stock at the end of the horizon.
        max_stock: The most stock at any period end.
        space: The room that a unit takes of the instance's `storage_limit`.
        lines: In place of `resource`, the resources on which it may run. Each is a name, or has a `resource`
            with its own `unit_time`, `setup_time` or `setup_cost`.
    """

    name: Name
    demand: Series
    setup_cost: AmountOrSeries
    holding_cost: Series
    setup_time: Amount = 0.0
    unit_time: Positive = 1.0
    initial_stock: Amount = 0.0
    min_lot: Amount | None = None
    max_lot: Positive | None = None
    batch_size: Positive | None = None
    excess_cost: Amount = 0.0
    resource: Name | None = None
    components: tuple[Component, ...] = ()
    lead_time: Count = 0
    open_orders: Series = ()
    routes: tuple[Route, ...] = ()
    safety_stock: AmountOrSeries = 0.0
    safety_stock_penalty: Series = ()
    backlog_penalty: Series = ()
    lost_sale_cost: Series = ()
    unit_cost: Series = ()
    final_stock: Amount | None = None
    max_stock: Amount | None = None
    space: Amount = 1.0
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
    """One machine. A value "by period" is a list, or one number for all periods.

    Args:
        name: Unique among the resources.
        capacity: Its time, by period, or "unlimited". In a plant it is the length of each period.
        initial_setup: The product that it is set up for at the start.
        initial_lot: How much of that lot is made already.
        changeovers: Setups that depend on the product before. Each has a `source` and a `target`, and a
            `cost` or a `time` in place of the target's own.
        overtime_cost: For each unit of time beyond the capacity. None forbids overtime.
        max_overtime: The most such time, by period.
        initial_campaign: In a plant, how long the first campaign has run.
        startup_cost: In a plant, the cost of a start after idling or an outage.
        outages: In a plant, jobs that take it for a `duration` between an `earliest_start` and a
            `latest_end`. Each has a `name`.
    """

    name: Name = "machine"
    capacity: Capacities
    initial_setup: Name | None = None
    initial_lot: Amount = 0.0
    changeovers: tuple[Changeover, ...] = ()
    overtime_cost: Amount | None = None
    max_overtime: Series = ()
    initial_campaign: Amount = 0.0
    startup_cost: Amount | None = None
    outages: tuple[Outage, ...] = ()

    if TYPE_CHECKING:  # the constructor takes lists and lone numbers where the fields hold tuples

        def __init__(self, /, **fields: Any) -> None: ...

    def changeover(self, source: str | None, target: Product, period: int = 1) -> tuple[float, float]:
        """Cost and time of a setup. A `Station` answers this faster.

        Args:
            source: The name of the product before it, or None.
            target: The product that is set up.
            period: Its number, from 1.
        """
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
