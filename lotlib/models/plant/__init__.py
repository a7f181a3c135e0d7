"""Models of a process plant (Suerie 2005, section 7.5 and the appendix).

A formulation is a module that fills one block for each resource, `model.resource[name]`. The block says how
long each product runs (`running`) and what the changeovers cost (`setup_cost`); rates and stock are shared.
Its `spells` reads the solution, and its `RESTRICTION` says which plans it is confined to.
"""

from collections import defaultdict
from types import ModuleType

import pyomo.environ as pyo

from lotlib.errors import InputError
from lotlib.instance import Instance
from lotlib.labels import Formulation, Label
from lotlib.labels.variant import Block
from lotlib.models.plant import flow, ierapetritou, karimi, lee, suerie
from lotlib.models.plant.line import IDLE, Line, period_grid
from lotlib.models.plant.spells import steps_from
from lotlib.models.plant.stock import add_rates, add_stock
from lotlib.plan import Plan

__all__ = ["blocks_of", "read_plan", "restriction", "setting_of", "setup_cycles"]

_BY_RIVAL = {None: suerie, "Karimi": karimi, "Ierapetritou": ierapetritou, "Lee": lee}


def _formulation(label: Label) -> ModuleType:
    return flow if label.formulation is None else _BY_RIVAL[label.formulation.rival]


def restriction(label: Label) -> str | None:
    """What the label's formulation demands of a plan beyond the plant's own rules, if anything."""
    return _formulation(label).RESTRICTION


def setting_of(instance: Instance, label: Label) -> tuple[Instance, Label]:
    return instance, label


def blocks_of(_: tuple[Instance, Label]) -> list[Block]:
    return [plant]


def plant(model: pyo.ConcreteModel, setting: tuple[Instance, Label]) -> None:
    instance, label = setting
    module, written = _formulation(label), label.formulation or Formulation()
    if written.rival and written.inequalities:
        raise InputError(
            f"label {label}: (7-17) and (7-18) belong to the thesis's model, not to {written.rival}"
        )
    lines = {resource.name: Line(instance, resource) for resource in instance.resources}
    grid = model.grid = suerie.split_periods(lines.values()) if module is suerie else period_grid(instance)
    model.resource = pyo.Block(list(lines))
    for name, line in lines.items():
        block = model.resource[name]
        block.line = line
        module.add_resource(block, line, grid)
        if module is lee and not written.printed:
            lee.add_mending(block, line, grid)
        add_rates(block, line, grid)
    add_stock(model, instance, grid)
    if written.inequalities:
        suerie.add_inequalities(model, instance, grid)


def read_plan(model: pyo.ConcreteModel) -> Plan:
    steps = []
    for block in model.resource.values():
        made: dict[tuple[str, int], float] = defaultdict(float)
        for (product, bucket), quantity in block.X.items():
            made[product, model.grid[bucket].period] += pyo.value(quantity)
        steps += steps_from(block.line, _formulation(model.label).spells(block, block.line), made)
    return Plan(tuple(steps))


def setup_cycles(model: pyo.ConcreteModel) -> list[str]:
    """The setup cycles in a solved model, in words. Only Lee et al.'s model as printed can have any."""
    if _formulation(model.label) is not lee:
        return []
    return [
        f"On resource {name} in {model.instance.period_name(period)}, the changeovers "
        f"{' -> '.join('idle' if state == IDLE else state for state in [*cycle, cycle[0]])} form a cycle "
        "that nothing leads into."
        for name, block in model.resource.items()
        for period, cycle in lee.setup_cycles(block, block.line)
    ]
