"""What the data of a process plant must satisfy (Suerie 2005, section 7.5)."""

from collections import Counter
from collections.abc import Sequence
from itertools import product as pairs

from lotlib.errors import InputError
from lotlib.instance.parts import ROUNDING, Outage, Product, Resource, Route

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


def route_on(product: Product, resource: Resource) -> Route:
    return next(route for route in product.routes if route.resource == resource.name)


def time_owed(products: Sequence[Product], resource: Resource) -> float:
    """How long the campaign that runs at the start must still go on."""
    if resource.initial_setup is None:
        return 0.0
    first = next(product for product in products if product.name == resource.initial_setup)
    minimum = route_on(first, resource).min_campaign
    return max(0.0, minimum - resource.initial_campaign)


def validate_plant(products: Sequence[Product], resources: Sequence[Resource]) -> None:
    for product in products:
        _check_product(product, resources)
    for resource in resources:
        _check_resource(resource, resources[0], products)
        outage_starts(products, resource)


def _refuse_foreign_keys(place: str, part: Product | Resource) -> None:
    for key, field in type(part).model_fields.items():
        value = getattr(part, key)
        is_blank = key != "overtime_cost" and not (any(value) if isinstance(value, tuple) else value)
        if key in _FOREIGN_KEYS and value != field.default and not is_blank:
            raise InputError(f"{place}: a plant has no {key}; {_FOREIGN_KEYS[key]}")


def _check_product(product: Product, resources: Sequence[Resource]) -> None:
    place = f"product {product.name!r}"
    if not product.routes:
        raise InputError(f"{place}: no resource makes it (it has no routes)")
    _refuse_foreign_keys(place, product)
    for name, count in Counter(route.resource for route in product.routes).items():
        if all(resource.name != name for resource in resources):
            raise InputError(f"{place}: a route names the unknown resource {name!r}")
        if count > 1:
            raise InputError(f"{place}: it has {count} routes on resource {name!r}, but may have one")
    if product.safety_stock and not product.safety_stock_penalty:
        raise InputError(f"{place}: safety_stock is a target, so it needs a safety_stock_penalty")


def _check_resource(resource: Resource, first: Resource, products: Sequence[Product]) -> None:
    place = f"resource {resource.name!r}"
    _refuse_foreign_keys(place, resource)
    if resource.capacity != first.capacity or not all(resource.capacity):
        raise InputError(
            f"{place}: in a plant, capacity is the length of each period, so it is above 0 and the same "
            "on all resources; enter a standstill as an outage"
        )
    made = {p.name for p in products if any(route.resource == resource.name for route in p.routes)}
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


def outage_starts(products: Sequence[Product], resource: Resource) -> dict[str, float] | None:
    """Times at which all outages of the resource can start, in order. Raises if there are none.

    The question is NP-hard. None means that the search gave up, which leaves the answer to the solver.
    """
    place, horizon, owed = (
        f"resource {resource.name!r}",
        sum(resource.capacity),
        time_owed(products, resource),
    )
    windows = {o: (max(o.earliest_start, owed), min(o.latest_end, horizon)) for o in resource.outages}
    slack = ROUNDING * horizon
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
