"""How far two numbers may differ and still count as equal. It follows the numbers, never their units."""

import math

from lotlib.checker.report import TOLERANCE
from lotlib.instance import Instance, Station

_SHARE_OF_GRAIN = 1e-3
_FLOATING_POINT = 1e-12


def slack(size: float, grain: float) -> float:
    """For numbers of this size. `grain` is the least amount that matters, so it must never go unnoticed."""
    if math.isinf(grain):
        return TOLERANCE * size
    return min(TOLERANCE * max(size, grain), _SHARE_OF_GRAIN * grain) + _FLOATING_POINT * size


def least(*amounts: float | None) -> float:
    return min((amount for amount in amounts if amount), default=math.inf)


def quantity_grains(instance: Instance) -> dict[str, float]:
    """The smallest demand for each product, its parents' demands included."""
    grains = {product.name: least(*product.demand) for product in instance.products}
    if any(product.components for product in instance.products):
        for parent in instance.parents_first():
            for part in parent.components:
                grains[part.product] = min(grains[part.product], part.quantity * grains[parent.name])
    return grains


def time_grain(station: Station, grains: dict[str, float]) -> float:
    """The shortest piece of work that the resource can be asked for."""
    products, resource = station.products.values(), station.resource
    return least(
        *(p.setup_time for p in products),
        *(p.unit_time * grains[p.name] for p in products if not p.routes),
        *(route.min_campaign for p in products for route in p.routes),
        *(changeover.time for changeover in resource.changeovers),
        *(outage.duration for outage in resource.outages),
        *resource.capacity,
    )
