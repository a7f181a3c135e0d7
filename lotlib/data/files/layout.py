"""An instance as one wide table, the same in a CSV file, a workbook and a DataFrame."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from lotlib.data.files.keys import LINE_KEYS, PRODUCT_KEYS
from lotlib.instance import Instance, Product, Resource
from lotlib.instance.series import KEPT_AS_GIVEN

_RULES = ("min_lot", "max_lot", "batch_size")
_ALWAYS = ("setup_cost", "holding_cost", "setup_time", "unit_time", "initial_stock", *_RULES)
_COLUMNS = (
    "product", "key", "resource", "after", "component", "per_unit", *PRODUCT_KEYS, "initial_setup",
    "initial_lot", "overtime_cost", "max_overtime", "carry_over", "whole_last_lot",
)  # fmt: skip
_PERIODS = "periods"

Entry = dict[str, Any]


def rows_of(instance: Instance) -> list[list[Any]]:
    entries = [entry for product in instance.products for entry in _product(instance, product)]
    entries += [entry for resource in instance.resources for entry in _resource(instance, resource)]
    if instance.storage_limit:
        entries.append({"product": "storage_limit", _PERIODS: instance.storage_limit})
    for resource in instance.resources:
        for listed in resource.changeovers:
            pair = {"product": listed.target, "resource": _named(instance, resource), "after": listed.source}
            entries.append({**pair, "setup_cost": listed.cost, "setup_time": listed.time})
    columns = [
        key for key in _COLUMNS if key in _ALWAYS or any(entry.get(key) is not None for entry in entries)
    ]
    empty = [None] * instance.horizon
    return [
        [*columns, *(instance.period_names or instance.periods)],
        *([*map(entry.get, columns), *entry.get(_PERIODS, empty)] for entry in entries),
    ]


def _named(instance: Instance, resource: Resource) -> str | None:
    is_plain = len(instance.resources) == 1 and not any(p.resource or p.lines for p in instance.products)
    return None if is_plain and resource.name == "machine" else resource.name


def _with_series(head: Entry, values: Mapping[str, Any], place: Entry) -> list[Entry]:
    """A value that never changes is a cell of the first row; any other gets a row of its own."""
    rows = [head]
    for key, value in values.items():
        if not isinstance(value, tuple):
            head[key] = value
        elif len(set(value)) == 1 and key not in (*KEPT_AS_GIVEN, "open_orders"):
            head[key] = value[0]
        elif value:
            rows.append({**place, "key": key, _PERIODS: value})
    return rows


def _start(product: Product, resource: Resource) -> Entry:
    if resource.initial_setup != product.name:
        return {}
    return {"initial_setup": "yes", "initial_lot": resource.initial_lot or None}


def _product(instance: Instance, product: Product) -> Iterator[Entry]:
    own = {"product": product.name}
    head = {**own, "resource": product.resource, _PERIODS: product.demand}
    for resource in instance.resources if not product.lines else ():
        head |= _start(product, resource)
    used = {
        key: getattr(product, key)
        for key in PRODUCT_KEYS
        if key in _ALWAYS or getattr(product, key) != Product.model_fields[key].default
    }
    yield from _with_series(head, used, own)
    for line in product.lines:
        place = {**own, "resource": line.resource}
        head = {**place, "key": "line", **_start(product, instance.resource(line.resource))}
        yield from _with_series(head, {key: getattr(line, key) for key in LINE_KEYS}, place)
    yield from ({**own, "component": part.product, "per_unit": part.quantity} for part in product.components)


def _resource(instance: Instance, resource: Resource) -> Iterator[Entry]:
    place = {"resource": _named(instance, resource)}
    head = {
        **place,
        "product": "capacity",
        "carry_over": None if instance.carry_over else "no",
        "whole_last_lot": "yes" if instance.whole_last_lot else None,
        _PERIODS: ["unlimited" if time == math.inf else time for time in resource.capacity],
    }
    overtime = {"overtime_cost": resource.overtime_cost, "max_overtime": resource.max_overtime}
    for entry in _with_series(head, overtime, place):
        yield entry if entry is head else {"product": entry.pop("key"), **entry}
