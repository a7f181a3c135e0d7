"""Models of a process plant (Suerie 2005, section 7.5 and the appendix).

A formulation is a module whose `BLOCKS` fill `model.resource[name]` for each resource. They say how long each
product runs (`running`) and what the changeovers cost (`setup_cost`); rates and stock are shared.
Its `spells` reads the solution, and its `RESTRICTION` says which plans it is confined to.
"""

from collections import defaultdict
from types import ModuleType

import pyomo.environ as pyo

from lotlib.errors import InputError
from lotlib.labels import Label
from lotlib.labels.variant import Block
from lotlib.models.plant import flow, ierapetritou, karimi, lee, stock, suerie
from lotlib.models.plant.line import IDLE
from lotlib.models.plant.setting import Plant
from lotlib.models.plant.spells import steps_from
from lotlib.plan import Plan

__all__ = ["blocks_of", "read_plan", "restriction", "setting_of", "setup_cycles"]

setting_of = Plant
_BY_RIVAL = {None: suerie, "Karimi": karimi, "Ierapetritou": ierapetritou, "Lee": lee}


def _formulation(label: Label) -> ModuleType:
    return flow if label.formulation is None else _BY_RIVAL[label.formulation.rival]


def restriction(label: Label) -> str | None:
    """What the label's formulation demands of a plan beyond the plant's own rules, if anything."""
    return _formulation(label).RESTRICTION


def blocks_of(s: Plant) -> list[Block]:
    rival, tightened = s.written.rival, s.written.inequalities
    if rival and tightened:
        raise InputError(f"label {s.label}: (7-17) and (7-18) belong to the thesis's model, not to {rival}")
    return [
        stock.resources,
        *(lee.AS_PRINTED if s.written.printed else _formulation(s.label).BLOCKS),
        stock.rates,
        stock.stock_balance,
        stock.safety_stock,
        stock.demand_is_served_first,
        stock.total_cost,
        *(suerie.INEQUALITIES if tightened else []),
    ]


def read_plan(model: pyo.ConcreteModel) -> Plan:
    steps = []
    for block in model.resource.values():
        made: dict[tuple[str, int], float] = defaultdict(float)
        for (product, bucket), quantity in block.output.items():
            made[product, model.setting.grid[bucket].period] += pyo.value(quantity)
        steps += steps_from(block.setting, _formulation(model.label).spells(block, block.setting), made)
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
        for period, cycle in lee.setup_cycles(block, block.setting)
    ]
