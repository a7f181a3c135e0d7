"""Fitting a label to an instance."""

import math
import warnings

from lotlib.errors import IgnoredDataWarning, InputError
from lotlib.instance import Instance
from lotlib.labels.label import MULTI_LEVEL, Label
from lotlib.labels.parser import parse_label


def label_for(instance: Instance, text: str | Label | None, warn: bool = False) -> Label:
    """The parsed label, or with None the problem that the data describes. Refuses a misfit."""
    label = _described_by(instance) if text is None else parse_label(text)
    _require_fit(instance, label)
    if warn and (ignored := _ignored_data(instance, label)):
        message = f"{label} ignores this data of {instance.name}: {', '.join(ignored)}"
        warnings.warn(message, IgnoredDataWarning, stacklevel=3)
    return label


def _described_by(instance: Instance) -> Label:
    if instance.is_plant:
        return Label("PLANT")
    if instance.is_multi_level or instance.machine.overtime_cost is not None:
        return Label("MLCLSPL")
    return Label(
        "CLSD" if instance.machine.changeovers else "CLSPL",
        min_lot=any(product.min_lot for product in instance.products),
        max_lot=any(product.max_lot for product in instance.products),
        batch=any(product.batch_size for product in instance.products),
    )


def _require_fit(instance: Instance, label: Label) -> None:
    if instance.is_plant and label.base != "PLANT":
        raise InputError(f"{instance.name} is a plant with production rates: use PLANT, not {label.base}")
    if label.base == "PLANT" and not instance.is_plant:
        raise InputError(f"PLANT needs products with routes, and {instance.name} has none")
    if instance.is_multi_level and label.base not in MULTI_LEVEL:
        raise InputError(
            f"{instance.name} has several resources, components, lead times or open orders, which the "
            f"{label.base} cannot plan: use MLCLSP or MLCLSPL"
        )
    if label.max_lot:
        _require_room_in_first_lot(instance)


def _require_room_in_first_lot(instance: Instance) -> None:
    machine = instance.machine
    if machine.initial_setup is not None:
        largest = instance.product(machine.initial_setup).max_lot or math.inf
        if machine.initial_lot > largest:
            raise InputError(
                f"initial_lot {machine.initial_lot:g} is above the max_lot {largest:g} "
                f"of product {machine.initial_setup!r}"
            )


def _ignored_data(instance: Instance, label: Label) -> list[str]:
    plant, multi_level = label.base == "PLANT", label.base in MULTI_LEVEL
    products, resources = instance.products, instance.resources
    carried_and_used = {
        "min_lot": (any(p.min_lot for p in products), label.min_lot),
        "max_lot": (any(p.max_lot for p in products), label.max_lot),
        "batch_size": (any(p.batch_size for p in products), label.batch),
        "excess_cost": (any(p.excess_cost for p in products), label.utilisation),
        "safety_stock": (any(p.safety_stock for p in products), plant),
        "backlog_penalty": (any(p.backlog_penalty for p in products), plant),
        "changeovers": (any(r.changeovers for r in resources), plant or label.base in ("CLSD", "GLSP")),
        "overtime_cost": (any(r.overtime_cost is not None for r in resources), multi_level),
        "startup_cost": (any(r.startup_cost is not None for r in resources), plant),
        "outages": (any(r.outages for r in resources), plant),
    }
    return [key for key, (carried, used) in carried_and_used.items() if carried and not used]
