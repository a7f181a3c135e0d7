"""Changes by a factor, and closed periods. `Instance.replace` makes changes to a value."""

import math
from collections.abc import Collection, Mapping
from typing import Any

from lotlib.data.files import read_instance
from lotlib.data.files.instances import STARTER
from lotlib.data.files.keys import LINE_KEYS, PRODUCT_KEYS
from lotlib.errors import InputError, did_you_mean
from lotlib.instance import Instance
from lotlib.instance.record import LARGEST_NUMBER, Record, is_number
from lotlib.instance.series import BY_PERIOD, with_periods

Factor = float | Mapping[Any, Any]

_OF_PRODUCTS = ("demand", *PRODUCT_KEYS, "components")
_OF_RESOURCES = ("capacity", "overtime_cost", "max_overtime", "startup_cost", "initial_lot", "changeovers")
_OF_INSTANCE = ("storage_limit",)
_OF_CHANGEOVERS = {"setup_cost": "cost", "setup_time": "time"}
_NO_AMOUNTS = ("lines", "resource", "initial_setup", "carry_over", "whole_last_lot")


def example() -> Instance:
    """An invented paint shop with three paints, five weeks and lot rules, as in `lotlib template`."""
    return read_instance(STARTER)


def scaled(instance: Instance, **factors: Factor) -> Instance:
    """A copy with values multiplied. A product's lines, and the changeovers to it, scale with it.

    Args:
        instance: The data to scale.
        **factors: By key: `capacity=0.9` for all resources, `demand={"A": 1.2}` for some products, and
            `demand={"A": {3: 2}}` or `capacity={3: 0.5}` for single periods.
    """
    by_key = {key: _factors(instance, key, factor) for key, factor in factors.items()}

    def times(part: Record, name: str, keys: tuple[str, ...]) -> dict[str, Any]:
        return {
            key: _times(getattr(part, key), by_key[key][name]) for key in keys if name in by_key.get(key, ())
        }

    def changeover(listed: Any, resource: str) -> Any:
        listed = _times(listed, by_key.get("changeovers", {}).get(resource, 1))
        own = {field: by_key.get(key, {}).get(listed.target, 1) for key, field in _OF_CHANGEOVERS.items()}
        # A changeover has one cost for all periods, so a factor on some of them passes it by.
        return listed.replace(**{k: _times(getattr(listed, k), f) for k, f in own.items() if is_number(f)})

    products = [
        dict(p)
        | times(p, p.name, _OF_PRODUCTS)
        | {"lines": [dict(on) | times(on, p.name, LINE_KEYS) for on in p.lines]}
        for p in instance.products
    ]
    resources = [
        dict(r)
        | times(r, r.name, _OF_RESOURCES)
        | {"changeovers": [changeover(c, r.name) for c in r.changeovers]}
        for r in instance.resources
    ]
    return instance.replace(
        products=products, resources=resources, **times(instance, instance.name, _OF_INSTANCE)
    )


def closed(instance: Instance, resources: Collection[str], periods: Collection[int]) -> Instance:
    """A copy in which these resources have neither capacity nor overtime in these periods."""
    if not resources:
        return instance
    overtime = {
        r.name: [0.0 if t in periods else min(r.most_overtime(t), LARGEST_NUMBER) for t in instance.periods]
        for r in map(instance.resource, resources)
        if r.overtime_cost is not None
    }
    changes: dict[str, Any] = {"capacity": dict.fromkeys(resources, dict.fromkeys(periods, 0.0))}
    return instance.replace(**changes, **({"max_overtime": overtime} if overtime else {}))


def unused_name(wish: str, taken: Collection[str]) -> str:
    while wish in taken:
        wish += "'"
    return wish


def _factors(instance: Instance, key: str, factor: Any) -> dict[str, float | list[float]]:
    """By the name of the product, resource or instance: one factor, or one a period."""
    known = (*_OF_PRODUCTS, *_OF_RESOURCES, *_OF_INSTANCE)
    if key in _NO_AMOUNTS:
        raise InputError(f"{key} is no amount, so it cannot be scaled; change it with replace({key}=...)")
    if key not in known:
        raise InputError(f"cannot scale {key!r}{did_you_mean(key, known)}; use one of {', '.join(known)}")
    parts: Any = instance.products if key in _OF_PRODUCTS else instance.resources
    parts = [instance] if key in _OF_INSTANCE else parts
    if all(getattr(part, key) in (None, ()) for part in parts):
        raise InputError(f"{instance.name} has no {key} to scale; set one with replace({key}=...)")
    names_parts = isinstance(factor, Mapping) and not (key in BY_PERIOD and all(map(is_number, factor)))
    if names_parts and key not in _OF_INSTANCE:
        find = instance.product if key in _OF_PRODUCTS else instance.resource
        return {find(name).name: _checked(instance, key, value) for name, value in factor.items()}
    return dict.fromkeys((part.name for part in parts), _checked(instance, key, factor))


def _checked(instance: Instance, key: str, factor: Any) -> float | list[float]:
    by_period = isinstance(factor, Mapping) and key in BY_PERIOD
    for value in factor.values() if by_period else [factor]:
        if not is_number(value) or isinstance(value, bool) or not 0 <= value < math.inf:
            raise InputError(f"the factor for {key} must be a number of 0 or more, got {value!r}")
    return with_periods(key, 1, factor, instance.period_names, instance.horizon) if by_period else factor


def _times(value: Any, factor: float | list[float]) -> Any:
    if value is None or factor == 1 or (isinstance(value, tuple) and not value):
        return value
    if isinstance(factor, list):
        values = value if isinstance(value, tuple) else [value] * len(factor)
        return [_times(entry, each) for entry, each in zip(values, factor, strict=True)]
    if isinstance(value, tuple):
        return [_times(entry, factor) for entry in value]
    if isinstance(value, Record):
        return value.replace(
            **{key: _times(entry, factor) for key, entry in value if isinstance(entry, float)}
        )
    # Rounded, so that 110% of 50 is 55 and not 55.00000000000001. None of an unlimited capacity is none.
    return float(f"{value * factor:.15g}") if factor else 0.0
