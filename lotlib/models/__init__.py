"""Pyomo models. Each family has `setting_of(instance, label)`, `blocks_of(setting)` and `read_plan(model)`.

Valid inequalities go into the block `model.inequalities`, where `vi-B&C` looks for violated ones.
"""

import logging
import sys
from collections import defaultdict
from collections.abc import Iterator
from importlib import import_module
from types import ModuleType
from typing import Any

import pyomo.environ as pyo
from pyomo.core.base.block import BlockData

from lotlib.clock import TimeUp
from lotlib.errors import InputError
from lotlib.instance import Instance, require_instance
from lotlib.labels import Variant, as_labelled, label_for, split_variant
from lotlib.labels.label import MULTI_LEVEL, Label
from lotlib.models.building import assemble
from lotlib.models.listing import Blocks, show, varied
from lotlib.plan import Plan, Step

__all__ = ["blocks", "show"]

_FAMILIES = {"PLANT": "plant", "SHOP": "shop", **dict.fromkeys(MULTI_LEVEL, "multilevel")}

# Pyomo logs every exception that leaves a rule as an error, but running out of time is none.
logging.getLogger("pyomo.core").addFilter(lambda _: not isinstance(sys.exception(), TimeUp))


def _family(label: Label) -> ModuleType:
    return import_module(f"lotlib.models.{_FAMILIES.get(label.base, 'machine')}")


def blocks(instance: Instance, label: str | Variant | None = None) -> Blocks:
    """The functions that `lotlib.build` applies, in order. The list prints each with its equation numbers.

    Args:
        instance: The data.
        label: A label or a `Variant`. Without one, it is the problem that the data describes.
    """
    require_instance(instance)
    text, variant = split_variant(label)
    rules = label_for(instance, text, shop=False)
    family = _family(rules)
    return varied(family.blocks_of(family.setting_of(as_labelled(instance, rules), rules)), variant)


def build_model(instance: Instance, label: Label, variant: Variant | None = None) -> pyo.ConcreteModel:
    """The instance must be `as_labelled` already."""
    family = _family(label)
    setting = family.setting_of(instance, label)
    try:
        return assemble(instance, label, setting, varied(family.blocks_of(setting), variant))
    except AttributeError as error:
        if variant is None or not isinstance(error.obj, BlockData):
            raise
        raise InputError(
            f"variant {variant.name!r}: a block uses {error.name!r}, which no block before it has made. "
            "Added blocks come last, unless they have the name of one that is left out"
        ) from error


def read_plan(model: pyo.ConcreteModel, tidy: bool = True) -> Plan:
    """The plan that the values loaded in the model describe. `tidy` drops the setups that serve nothing."""
    if model.label.base == "PLANT":
        return _family(model.label).read_plan(model)
    return _family(model.label).read_plan(model, tidy)


def values_of(model: pyo.ConcreteModel, plan: Plan, closely: bool = False) -> Iterator[tuple[Any, float]]:
    """The model's setups and changeovers as they are in the plan.

    `closely` adds its output, or in a multi-level model its links.
    """
    base = model.label.base
    if base == "PLANT":
        return
    if closely and base in MULTI_LEVEL:
        yield from _family(model.label).pattern_of(model, plan)
        return
    blocks = dict(model.line.items()) if base == "SHOP" else {None: model}
    for resource, block in blocks.items():
        steps = list(plan) if resource is None else plan.on(resource)
        setups = [step for step in steps if step.kind == "setup" and not step.unfinished]
        chosen = {(step.product, step.period) for step in setups}
        # When to switch off, which is a setup for no product, is left open.
        yield from ((var, index in chosen) for index, var in block.setup.items() if index[0])
        if block.component("position") is not None:
            yield from _tours(block, setups)
        if closely:
            made: dict[tuple[str, int], float] = defaultdict(float)
            for step in steps:
                made[step.product, step.period] += step.quantity
            yield from ((var, made[index]) for index, var in block.output.items())


def _tours(block: Any, setups: list[Step]) -> Iterator[tuple[Any, float]]:
    chosen, source, period = set(), block.setting.machine.initial_setup or "", 1
    for step in setups:
        carried = block.setting.instance.carry_over or step.period == period
        chosen.add((source if carried else "", step.product, step.period))
        source, period = step.product, step.period
    return ((var, index in chosen) for index, var in block.changeover.items())
