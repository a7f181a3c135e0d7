"""`lotlib show`: what lotlib understood of a file, before any solving."""

import argparse
import json
import math
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

from lotlib.checker.report import number
from lotlib.cli.shared import add_source_arguments, aligned, load_instance
from lotlib.data.files import ReadingWarning
from lotlib.data.files.keys import PRODUCT_KEYS
from lotlib.data.files.text import remarks
from lotlib.instance import Instance, Product, Resource
from lotlib.labels import label_for

_ALWAYS = ("setup_cost", "holding_cost", "setup_time", "unit_time")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_source_arguments(parser)


def run(args: argparse.Namespace) -> int:
    with remarks() as remarked, warnings.catch_warnings():
        warnings.simplefilter("ignore", ReadingWarning)  # they are among the remarks
        instance = load_instance(args)
    label = str(label_for(instance, None))
    if args.json:
        load = {r.name: _load(instance, r) for r in instance.resources if not instance.is_plant}
        found = {"instance": instance.to_dict(), "label": label, "load": load, "remarks": list(remarked)}
        print(json.dumps(found))
        return 0
    sizes = {
        "product": len(instance.products),
        "period": instance.horizon,
        "resource": len(instance.resources),
    }
    counts = ", ".join(f"{size} {word}{'s' * (size > 1)}" for word, size in sizes.items())
    blocks = [
        [f"{instance.name}: {counts}. Without --model it is solved as {label}."],
        _products(instance),
        _periods(instance),
        list(_settings(instance)),
        ["While reading:", *(f"- {remark}" for remark in remarked)]
        if remarked
        else ["Nothing was skipped or converted."],
    ]
    print("\n\n".join("\n".join(lines) for lines in blocks if lines))
    return 0


def _exact(value: Any) -> str:
    """One number, or the range of a series."""
    if isinstance(value, tuple):
        return " to ".join(dict.fromkeys(map(_exact, (min(value), max(value))))) if value else "-"
    if value is None or value == math.inf:
        return "-" if value is None else "unlimited"
    return f"{value:,.10g}" if value >= 1000 else f"{value:.6g}"


def _where(product: Product) -> str:
    return product.resource or ", ".join(place.resource for place in product.lines or product.routes)


def _products(instance: Instance) -> list[str]:
    products = instance.products
    keys = [
        key
        for key in PRODUCT_KEYS
        if key in _ALWAYS or any(getattr(p, key) != Product.model_fields[key].default for p in products)
    ]
    columns: dict[str, Sequence[str]] = {
        "product": [p.name for p in products],
        "total demand": [_exact(sum(p.demand)) for p in products],
        **{key: [_exact(getattr(p, key)) for p in products] for key in keys},
        "made on": [_where(p) for p in products],
        "components": [", ".join(f"{c.quantity:g} x {c.product}" for c in p.components) for p in products],
    }
    used = {heading: cells for heading, cells in columns.items() if any(cells)}
    return aligned(
        [list(used), *zip(*used.values(), strict=True)], left=[0, *range(2 + len(keys), len(used))]
    )


def _load(instance: Instance, resource: Resource) -> list[float]:
    """The run time of each period's demand, components included. A product counts on its first line."""
    needed = {product.name: list(product.demand) for product in instance.products}
    for parent in instance.parents_first():
        for part in parent.components:
            needed[part.product] = [
                a + part.quantity * b for a, b in zip(needed[part.product], needed[parent.name], strict=True)
            ]
    own = [
        instance.on(resource, p)
        for p in instance.made_on(resource)
        if not p.lines or p.lines[0].resource == resource.name
    ]
    return [sum(product.unit_time * needed[product.name][t - 1] for product in own) for t in instance.periods]


def _periods(instance: Instance) -> list[str]:
    columns = [
        ["period", *map(instance.period_name, instance.periods)],
        ["demand", *(number(sum(p.demand[t - 1] for p in instance.products)) for t in instance.periods)],
    ]
    for resource in instance.resources:
        prefix = f"{resource.name} " * (len(instance.resources) > 1)
        columns.append([f"{prefix}capacity", *map(_exact, resource.capacity)])
        if not instance.is_plant:
            load = _load(instance, resource)
            pairs = zip(load, resource.capacity, strict=True)
            columns.append([f"{prefix}load", *map(number, load)])
            columns.append(
                ["share", *(f"{time / most:.0%}" if 0 < most < math.inf else "-" for time, most in pairs)]
            )
    legend = "Load is the run time of the period's own demand, without setups or stock"
    legend += ", each product on its first line." if any(len(p.lines) > 1 for p in instance.products) else "."
    return aligned(list(zip(*columns, strict=True))) + [legend] * (not instance.is_plant)


def _settings(instance: Instance) -> Iterator[str]:
    for resource in instance.resources:
        facts = {
            f"starts set up for {resource.initial_setup}": resource.initial_setup,
            f"{number(resource.initial_lot)} of that lot is made": resource.initial_lot,
            f"{len(resource.changeovers)} changeovers listed": resource.changeovers,
            f"overtime_cost {_exact(resource.overtime_cost)}": resource.overtime_cost is not None,
            f"max_overtime {_exact(resource.max_overtime)}": resource.max_overtime,
        }
        if any(facts.values()):
            yield f"{resource.name}: {'; '.join(text for text, holds in facts.items() if holds)}"
    for product in instance.products:
        for line in product.lines:
            if own := [
                f"{key} {_exact(value)}" for key, value in line if key != "resource" and value is not None
            ]:
                yield f"{product.name} on {line.resource}: {', '.join(own)}"
    if instance.storage_limit:
        yield f"storage_limit {_exact(instance.storage_limit)}"
    if not instance.carry_over:
        yield "Every setup is lost at the end of its period."
    if instance.whole_last_lot:
        yield "The last lot obeys the lot rules too."
