"""The shop: a single-machine model on each resource, over one material balance.

`line[r]` is a block with that machine's own `output`, `setup`, `state` and `overtime`. The model's `output`,
`setup` and `state` are their sums over the lines. `stock`, `backlog`, `lost` and `shortfall` are by product
and period too.
"""

import pyomo.environ as pyo

from lotlib.instance import Instance
from lotlib.labels import Label
from lotlib.labels.variant import Block
from lotlib.models import machine
from lotlib.models.shop import lines, material
from lotlib.plan import LostSale, Plan

__all__ = ["BLOCKS", "blocks_of", "read_plan", "setting_of"]

# Without the valid inequalities, which take it for granted that every limit holds
BLOCKS = (
    lines.lines,
    material.stock_variables,
    material.balance,
    material.stock_limits,
    material.safety_stock,
    material.storage,
    material.total_cost,
)
_NOISE = 1e-9


def setting_of(instance: Instance, _: Label) -> Instance:
    return instance


def blocks_of(_: Instance) -> list[Block]:
    return [*BLOCKS, material.made_before_the_gap]


def read_plan(model: pyo.ConcreteModel, tidy: bool = True) -> Plan:
    steps = (step for line in model.line.values() for step in machine.read_plan(line, tidy))
    lost = (LostSale(j, t, var.value) for (j, t), var in model.lost.items() if (var.value or 0.0) > _NOISE)
    return Plan(tuple(steps), tuple(lost))
