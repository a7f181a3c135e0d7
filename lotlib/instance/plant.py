"""The extra data of a process plant (Suerie 2005, section 7.5). Times are in the unit of the capacities."""

from collections import Counter
from itertools import product as pairs
from typing import TYPE_CHECKING, Self

from pydantic import model_validator

from lotlib.errors import InputError
from lotlib.instance.record import Amount, Name, Positive, Record

if TYPE_CHECKING:
    from lotlib.instance.instance import Instance
    from lotlib.instance.parts import Product, Resource

_ROUNDING = 1e-9
_MOST_ORDERS_TRIED = 20_000

# What other models use and a plant has no meaning for, with what to write instead.
_FOREIGN_KEYS = {
    "setup_time": "its changeovers take no time",
    "unit_time": "give each route a min_rate and a max_rate",
    "min_lot": "give each route a min_campaign, in time",
    "max_lot": "its campaigns have no maximum",
    "batch_size": "it produces continuously",
    "excess_cost": "it charges holding_cost only",
    "resource": "the routes say where a product is made",
    "components": "it has no bill of materials",
    "lead_time": "output is stock at once",
    "open_orders": "deduct them from the demand",
    "overtime_cost": "its resources run around the clock",
    "initial_lot": "give initial_campaign, in time",
}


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
        if self.earliest_start + self.duration > self.latest_end * (1 + _ROUNDING):
            raise InputError(
                f"its duration of {self.duration:g} does not fit its window "
                f"from {self.earliest_start:g} to {self.latest_end:g}"
            )
        return self


def route_on(product: "Product", resource: "Resource") -> Route:
    return next(route for route in product.routes if route.resource == resource.name)


def time_owed(instance: "Instance", resource: "Resource") -> float:
    """How long the campaign that runs at the start must still go on."""
    if resource.initial_setup is None:
        return 0.0
    minimum = route_on(instance.product(resource.initial_setup), resource).min_campaign
    return max(0.0, minimum - resource.initial_campaign)


def validate_plant(instance: "Instance") -> None:
    if foreign := instance.shop_keys():
        raise InputError(f"a plant (products with routes) has no {', '.join(foreign)}")
    for product in instance.products:
        _check_product(instance, product)
    for resource in instance.resources:
        _check_resource(instance, resource)
        outage_starts(instance, resource)


def _refuse_foreign_keys(place: str, part: "Product | Resource") -> None:
    for key, field in type(part).model_fields.items():
        value = getattr(part, key)
        is_blank = key != "overtime_cost" and not (any(value) if isinstance(value, tuple) else value)
        if key in _FOREIGN_KEYS and value != field.default and not is_blank:
            raise InputError(f"{place}: a plant has no {key}; {_FOREIGN_KEYS[key]}")


def _check_product(instance: "Instance", product: "Product") -> None:
    place = f"product {product.name!r}"
    if not product.routes:
        raise InputError(f"{place}: no resource makes it (it has no routes)")
    _refuse_foreign_keys(place, product)
    for name, count in Counter(route.resource for route in product.routes).items():
        if all(resource.name != name for resource in instance.resources):
            raise InputError(f"{place}: a route names the unknown resource {name!r}")
        if count > 1:
            raise InputError(f"{place}: it has {count} routes on resource {name!r}, but may have one")
    if product.safety_stock and not product.safety_stock_penalty:
        raise InputError(f"{place}: safety_stock is a target, so it needs a safety_stock_penalty")


def _check_resource(instance: "Instance", resource: "Resource") -> None:
    place, first = f"resource {resource.name!r}", instance.resources[0]
    _refuse_foreign_keys(place, resource)
    if resource.capacity != first.capacity or not all(resource.capacity):
        raise InputError(
            f"{place}: in a plant, capacity is the length of each period, so it is above 0 and the same "
            "on all resources; enter a standstill as an outage"
        )
    made = {product.name for product in instance.made_on(resource)}
    if not made:
        raise InputError(f"{place}: no product has a route on it")
    if resource.initial_setup not in (None, *made):
        raise InputError(f"{place}: initial_setup {resource.initial_setup!r} has no route on it")
    if resource.initial_campaign and resource.initial_setup is None:
        raise InputError(f"{place}: initial_campaign {resource.initial_campaign:g} needs an initial_setup")
    for changeover in resource.changeovers:
        subject = f"{place}: changeover {changeover.source} -> {changeover.target}"
        if strangers := {changeover.source, changeover.target} - made:
            raise InputError(f"{subject}: product {min(strangers)!r} has no route on this resource")
        if changeover.source == changeover.target:
            raise InputError(f"{subject}: a product follows itself only after a stop, at the startup_cost")
        if changeover.time:
            raise InputError(f"{subject}: a plant's changeovers take no time")
    for name, count in Counter(outage.name for outage in resource.outages).items():
        if count > 1 or name in made:
            raise InputError(f"{place}: outage {name!r} shares its name with another outage or a product")


def outage_starts(instance: "Instance", resource: "Resource") -> dict[str, float] | None:
    """Times at which all outages of the resource can start, in order. Raises if there are none.

    The question is NP-hard. None means that the search gave up, which leaves the answer to the solver.
    """
    place, horizon, owed = (
        f"resource {resource.name!r}",
        sum(resource.capacity),
        time_owed(instance, resource),
    )
    windows = {o: (max(o.earliest_start, owed), min(o.latest_end, horizon)) for o in resource.outages}
    slack = _ROUNDING * horizon
    for outage, (opens, closes) in windows.items():
        subject = f"{place}: outage {outage.name!r} of duration {outage.duration:g} cannot fit its window"
        if outage.earliest_start + outage.duration > horizon + slack:
            raise InputError(
                f"{subject}: it opens at {outage.earliest_start:g}, the horizon ends at {horizon:g}"
            )
        if opens + outage.duration > closes + slack:
            raise InputError(
                f"{subject}: it must end by {closes:g}, but the initial campaign of "
                f"{resource.initial_setup!r} runs until {owed:g} to reach its min_campaign"
            )
    spans = pairs({opens for opens, _ in windows.values()}, {closes for _, closes in windows.values()})
    for start, end in sorted(spans, key=lambda span: (span[1] - span[0], span)):
        inside = [outage for outage, (opens, closes) in windows.items() if start <= opens and closes <= end]
        if inside and (needed := sum(outage.duration for outage in inside)) > end - start + slack:
            raise InputError(
                f"{place}: the outages {', '.join(repr(outage.name) for outage in inside)} cannot all fit "
                f"their windows: they take {needed:g} between {start:g} and {end:g}"
            )
    return _order_outages(place, windows, slack)


def _order_outages(
    place: str, windows: dict[Outage, tuple[float, float]], slack: float
) -> dict[str, float] | None:
    """Depth-first search over the orders, the most urgent outage first."""
    stack: list[tuple[float, dict[str, float]]] = [(0.0, {})]
    soonest: dict[frozenset[str], float] = {}
    by_urgency = sorted(windows.items(), key=lambda item: -item[1][1])
    for _ in range(_MOST_ORDERS_TRIED):
        if not stack:
            names = ", ".join(repr(outage.name) for outage in windows)
            raise InputError(f"{place}: in no order do the outages {names} all fit their windows")
        now, starts = stack.pop()
        left = [(o, max(now, opens), closes) for o, (opens, closes) in by_urgency if o.name not in starts]
        if not left:
            return starts
        too_late = any(start + outage.duration > closes + slack for outage, start, closes in left)
        if too_late or soonest.get(frozenset(starts), now + 1) <= now:
            continue
        soonest[frozenset(starts)] = now
        # Waiting for one outage is pointless if another could be done meanwhile.
        first_end = min(start + outage.duration for outage, start, _ in left)
        stack += [(s + o.duration, {**starts, o.name: s}) for o, s, _ in left if s <= first_end]
    return None
