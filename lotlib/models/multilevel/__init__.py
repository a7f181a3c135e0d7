"""The MLCLSP and, with linked lots, the MLCLSPL: in I&L, SPL and echelon form."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyomo.environ as pyo

from lotlib.labels import Formulation
from lotlib.labels.variant import Block
from lotlib.models.building import on_each_resource
from lotlib.models.machine.formulations import LINKS
from lotlib.models.multilevel import blocks, inequalities
from lotlib.models.multilevel.frame import Frame
from lotlib.models.multilevel.network import grains
from lotlib.models.multilevel.schedule import Schedule
from lotlib.plan import Plan

__all__ = ["blocks_of", "pattern_of", "read_plan", "setting_of"]

setting_of = Frame

_OWN_CHOICE = Formulation(variables="I&L", inequalities="vi-C&B")


def blocks_of(s: Frame) -> list[Block]:
    written = s.label.formulation or _OWN_CHOICE
    links = [blocks.resources, *map(on_each_resource, LINKS[written.linking or "ext"])]
    return [
        blocks.setups,
        blocks.demand_shares if written.variables == "SPL" else blocks.lot_sizes,
        blocks.echelon_balance if written.variables == "echelon" else blocks.stock_balance,
        blocks.capacities,
        *(links if s.label.base == "MLCLSPL" else []),
        *([inequalities.stock_or_setup] if written.inequalities else []),
        blocks.costs,
    ]


def read_plan(model: pyo.ConcreteModel, tidy: bool = True) -> Plan:
    made, setups, carried = (
        np.array([[var[j, t - back].value or 0.0 for t in model.periods] for j in model.products])
        for var, back in ((model.output, 0), (model.setup, 0), (model.state, 1))
    )
    setups, carried = setups > 0.5, carried > 0.5
    noise = made < np.minimum(1e-9 * made.max(axis=1, keepdims=True), 1e-6 * grains(model.setting.network))
    made[noise | (~setups & ~carried & (made < 1e-6))] = 0.0
    schedule = Schedule(made, setups, carried)
    return (schedule.tidied(model.setting.network) if tidy else schedule).plan(model.setting.instance)


def pattern_of(model: pyo.ConcreteModel, plan: Plan) -> Iterator[tuple[Any, float]]:
    """The setups and links of a plan, as values of the model's variables."""
    schedule = Schedule.of(model.setting.network, model.setting.instance, plan)
    for (j, t), setup, link in zip(model.setup, schedule.setups.flat, schedule.links.flat, strict=True):
        yield from ((model.setup[j, t], setup), (model.state[j, t - 1], link))
