"""The shop: a single-machine model on each resource, over one material balance.

`line[r]` is a block with that machine's own `output`, `setup`, `state` and `overtime`. The model's `output`,
`setup` and `state` are their sums over the lines. `stock`, `backlog`, `lost` and `shortfall` are by product
and period too.
"""

from collections.abc import Callable, Sequence

import pyomo.environ as pyo

from lotlib.instance import Instance
from lotlib.labels import Label
from lotlib.models import machine
from lotlib.models.building import add_blocks
from lotlib.models.shop import lines, material
from lotlib.plan import LostSale, Plan

__all__ = ["BLOCKS", "build", "read_plan"]

Block = Callable[[pyo.ConcreteModel, Instance], None]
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


def build(
    instance: Instance, label: Label, blocks: Sequence[Block] = (*BLOCKS, material.made_before_the_gap)
) -> pyo.ConcreteModel:
    model = pyo.ConcreteModel(str(label))
    model.products = pyo.Set(initialize=[product.name for product in instance.products])
    model.periods = pyo.Set(initialize=list(instance.periods))
    model.inequalities = pyo.Block()
    add_blocks(model, blocks, instance)
    return model


def read_plan(model: pyo.ConcreteModel, tidy: bool = True) -> Plan:
    steps = (step for line in model.line.values() for step in machine.read_plan(line, tidy))
    lost = (LostSale(j, t, var.value) for (j, t), var in model.lost.items() if (var.value or 0.0) > _NOISE)
    return Plan(tuple(steps), tuple(lost))
