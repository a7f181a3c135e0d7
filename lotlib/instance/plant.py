"""The extra data of a process plant (Suerie 2005, section 7.5). Times are in the unit of the capacities."""

from typing import TYPE_CHECKING, Self

from pydantic import model_validator

from lotlib.errors import InputError
from lotlib.instance.record import Amount, Name, Positive, Record

if TYPE_CHECKING:
    from lotlib.instance.instance import Instance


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


def validate_plant(instance: "Instance") -> None:
    resources = {resource.name for resource in instance.resources}
    for product in instance.products:
        if not product.routes:
            raise InputError(f"product {product.name!r}: no resource makes it (it has no routes)")
        for route in product.routes:
            if route.resource not in resources:
                raise InputError(f"product {product.name!r}: unknown resource {route.resource!r}")
