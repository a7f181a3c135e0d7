"""Fitting a label to an instance: which label the data describes, and which data a label reads."""

import math
import warnings
from operator import attrgetter
from typing import Any, TypeVar

from lotlib.errors import IgnoredDataWarning, InputError
from lotlib.instance import Instance, Product, Resource
from lotlib.labels.label import MULTI_LEVEL, Label
from lotlib.labels.parser import parse_label

SHOP = Label("SHOP")
_WITHOUT_CARRY_OVER = ("CLSP", "MLCLSP")
# For these keys 0 says nothing. For the others it is a price or a limit like any other.
_IDLE_AT_ZERO = ("min_lot", "excess_cost", "safety_stock", "unit_cost")

Part = TypeVar("Part", Product, Resource, Instance)


def label_for(instance: Instance, text: str | Label | None, warn: bool = False, shop: bool = True) -> Label:
    """The parsed label, or with None the problem that the data describes. Refuses a misfit.

    `shop=False` is for callers that cannot solve the SHOP. For data of format version 1 they get the nearest
    other label.
    """
    label = _described_by(instance, shop) if text is None else parse_label(text)
    if reason := _misfit(instance, label):
        raise InputError(reason)
    if label.max_lot or label == SHOP:
        _require_room_in_first_lots(instance)
    if warn and (message := left_out(instance, label)):
        warnings.warn(message, IgnoredDataWarning, stacklevel=3)
    return label


def left_out(instance: Instance, label: Label) -> str | None:
    """A sentence on the data that the label ignores, if there is any."""
    ignored = _ignored_data(instance, label)
    return f"{label} ignores this data of {instance.name}: {', '.join(ignored)}" if ignored else None


def as_labelled(instance: Instance, label: Label) -> Instance:
    """The instance with only the data that the label reads, and with the label's carry-over and last lot.

    Whoever works on that needs the label only for what no key says, such as POST or one setup a period.
    """
    if label.base == "PLANT":
        return instance
    unread, components = [key for key in _unread_keys(label) if _says(instance, key)], _components(instance)

    def product(p: Product) -> Product:
        if label != SHOP and (p.lines or isinstance(p.setup_cost, tuple)):
            p = _on_its_only_line(instance, p)
            p = p.model_copy(update={"setup_cost": _all_of(p.setup_cost)[0]})
        keys = [*unread, "backlog_penalty"] if p.name in components else unread
        return _without(p, keys) if keys else p

    changes: dict[str, Any] = {
        "products": tuple(map(product, instance.products)),
        "resources": tuple(_without(resource, unread) for resource in instance.resources),
    }
    if label != SHOP:
        changes |= {
            "carry_over": label.base not in _WITHOUT_CARRY_OVER,
            "whole_last_lot": label.binds_last_lot,
        }
    return _without(instance, unread).model_copy(update=changes)


def _described_by(instance: Instance, shop: bool) -> Label:
    if instance.is_plant:
        return Label("PLANT")
    nearest = _nearest(instance)
    says_all = not _misfit(instance, nearest) and _ignored_data(instance, nearest) == _ignored_data(
        instance, SHOP
    )
    # A backlog is left out by both, but not on the same products.
    says_all = says_all and not _end_items_may_wait(instance)
    return nearest if says_all or not (shop or instance.shop_keys()) else SHOP


def _nearest(instance: Instance) -> Label:
    if instance.is_multi_level or instance.machine.overtime_cost is not None:
        return Label("MLCLSPL" if instance.carry_over else "MLCLSP")
    rules = {
        "min_lot": any(product.min_lot for product in instance.products),
        "max_lot": any(product.max_lot for product in instance.products),
        "batch": any(product.batch_size for product in instance.products),
    }
    base = "CLSD" if instance.machine.changeovers else "CLSPL" if instance.carry_over else "CLSP"
    flags: dict[str, Any] = {**rules, "binds_last_lot": instance.whole_last_lot and any(rules.values())}
    return Label(base, **flags)


def _misfit(instance: Instance, label: Label) -> str | None:
    """Why the label cannot express the data at all."""
    name, base = instance.name, label.base
    if instance.is_plant != (base == "PLANT"):
        if instance.is_plant:
            return f"{name} is a plant with production rates: use PLANT, not {base}"
        return f"PLANT needs products with routes, and {name} has none"
    if base in ("PLANT", "SHOP"):
        return None
    for product in instance.products:
        if len(product.lines) > 1:
            return f"product {product.name!r} has several lines, which the {base} cannot plan: use SHOP"
        if len(set(_all_of(_on_its_only_line(instance, product).setup_cost))) > 1:
            return (
                f"product {product.name!r} has a setup_cost by period, which the {base} cannot plan: use SHOP"
            )
    if instance.is_multi_level and base not in MULTI_LEVEL:
        return (
            f"{name} has several resources, components, lead times or open orders, which the "
            f"{base} cannot plan: use MLCLSP or MLCLSPL, or SHOP"
        )
    if (label.utilisation or base == "DLSP") and math.inf in instance.capacity:
        return f"{label.problem} fills a share of each period, so it cannot plan an unlimited capacity"
    return None


def _require_room_in_first_lots(instance: Instance) -> None:
    for resource in instance.resources:
        if resource.initial_setup is not None:
            largest = instance.product(resource.initial_setup).max_lot or math.inf
            if resource.initial_lot > largest:
                raise InputError(
                    f"initial_lot {resource.initial_lot:g} is above the max_lot {largest:g} "
                    f"of product {resource.initial_setup!r}"
                )


def _unread_keys(label: Label) -> list[str]:
    plant, shop = label.base == "PLANT", label == SHOP
    reads = {
        "min_lot": label.min_lot or shop,
        "max_lot": label.max_lot or shop,
        "batch_size": label.batch or shop,
        "excess_cost": label.utilisation,
        "safety_stock": plant or shop,
        "backlog_penalty": plant or shop,
        "changeovers": plant or shop or label.base in ("CLSD", "GLSP"),
        "overtime_cost": shop or label.base in MULTI_LEVEL,
        "startup_cost": plant,
        "outages": plant,
        **dict.fromkeys(("unit_cost", "lost_sale_cost", "final_stock", "max_stock"), shop),
        **dict.fromkeys(("max_overtime", "storage_limit"), shop),
    }
    return [key for key, is_read in reads.items() if not is_read]


def _ignored_data(instance: Instance, label: Label) -> list[str]:
    ignored = [key for key in _unread_keys(label) if _says(instance, key)]
    if label == SHOP:
        components = _components(instance)
        if any(p.backlog_penalty for p in instance.products if p.name in components):
            ignored.insert("excess_cost" in ignored, "backlog_penalty")
        return ignored
    if not instance.carry_over and label.base not in _WITHOUT_CARRY_OVER:
        ignored.append("carry_over")
    if instance.whole_last_lot and label.has_lot_rules and not label.binds_last_lot:
        ignored.append("whole_last_lot")
    return ignored


def _says(instance: Instance, key: str) -> bool:
    parts = (
        instance.products
        if key in Product.model_fields
        else instance.resources
        if key in Resource.model_fields
        else [instance]
    )
    values = set(map(attrgetter(key), parts)) - {None, ()}
    return any(any(_all_of(value)) for value in values) if key in _IDLE_AT_ZERO else bool(values)


def _without(part: Part, keys: list[str]) -> Part:
    blank = {
        key: type(part).model_fields[key].default for key in keys if vars(part).get(key) not in (None, ())
    }
    changes = {key: value for key, value in blank.items() if value != vars(part)[key]}
    return part.model_copy(update=changes) if changes else part


def _all_of(value: float | tuple[float, ...]) -> tuple[float, ...]:
    return value if isinstance(value, tuple) else (value,)


def _on_its_only_line(instance: Instance, product: Product) -> Product:
    return instance.on(instance.resource(product.lines[0].resource), product) if product.lines else product


def _components(instance: Instance) -> set[str]:
    return {component.product for product in instance.products for component in product.components}


def _end_items_may_wait(instance: Instance) -> bool:
    components = _components(instance)
    return any(p.backlog_penalty for p in instance.products if p.name not in components)
