"""Changes by a factor. `Instance.replace` makes changes to a value."""

import math
from collections.abc import Mapping
from typing import Any

from lotlib.data.files import read_instance
from lotlib.data.files.instances import STARTER
from lotlib.errors import InputError, did_you_mean
from lotlib.instance import Instance, Product, Resource
from lotlib.instance.record import is_number

_OF_PRODUCTS = (
    "demand", "setup_cost", "holding_cost", "setup_time", "unit_time", "initial_stock", "min_lot", "max_lot",
    "batch_size", "excess_cost", "open_orders", "safety_stock", "safety_stock_penalty", "backlog_penalty",
)  # fmt: skip
_OF_RESOURCES = ("capacity", "overtime_cost", "startup_cost")
_OF_CHANGEOVERS = {"setup_cost": "cost", "setup_time": "time"}


def example() -> Instance:
    """An invented paint shop with three paints, five weeks and lot rules, as in `lotlib template`."""
    return read_instance(STARTER)


def scaled(instance: Instance, **factors: float | Mapping[str, float]) -> Instance:
    """A copy with values multiplied: `capacity=0.9` for all resources, `demand={"A": 1.2}` for some products.

    Changeovers to a product scale with its setup cost and time.
    """
    changes: dict[str, Any] = {}
    by_key = {key: _factors(instance, key, factor) for key, factor in factors.items()}
    for key, by_name in by_key.items():
        find = instance.product if key in _OF_PRODUCTS else instance.resource
        changes[key] = {name: _times(getattr(find(name), key), factor) for name, factor in by_name.items()}
    changes["changeovers"] = {
        resource.name: [
            changeover.replace(
                **{
                    own: _times(getattr(changeover, own), by_key.get(key, {}).get(changeover.target, 1))
                    for key, own in _OF_CHANGEOVERS.items()
                }
            )
            for changeover in resource.changeovers
        ]
        for resource in instance.resources
    }
    return instance.replace(**changes)


def _factors(instance: Instance, key: str, factor: Any) -> Mapping[str, float]:
    known = (*_OF_PRODUCTS, *_OF_RESOURCES)
    if key not in known:
        raise InputError(f"cannot scale {key!r}{did_you_mean(key, known)}; use one of {', '.join(known)}")
    parts: tuple[Product | Resource, ...] = instance.products if key in _OF_PRODUCTS else instance.resources
    if all(getattr(part, key) in (None, ()) for part in parts):
        raise InputError(f"{instance.name} has no {key} to scale; set one with replace({key}=...)")
    by_name = factor if isinstance(factor, Mapping) else {part.name: factor for part in parts}
    for value in by_name.values():
        if not is_number(value) or isinstance(value, bool) or not 0 <= value < math.inf:
            raise InputError(f"the factor for {key} must be a number of 0 or more, got {value!r}")
    return by_name


def _times(value: Any, factor: float) -> Any:
    if isinstance(value, tuple):
        return [_times(entry, factor) for entry in value]
    # Rounded, so that 110% of 50 is 55 and not 55.00000000000001.
    return value if value is None or factor == 1 else float(f"{value * factor:.15g}")
