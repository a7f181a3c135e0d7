"""The MLCLSP and, with linked lots, the MLCLSPL: in I&L, SPL and echelon form."""

import numpy as np
import pyomo.environ as pyo

from lotlib.labels import Formulation
from lotlib.labels.variant import Block
from lotlib.models.multilevel import blocks, inequalities, links
from lotlib.models.multilevel.frame import Frame
from lotlib.models.multilevel.network import grains
from lotlib.models.multilevel.schedule import Schedule
from lotlib.plan import Plan

__all__ = ["blocks_of", "read_plan", "setting_of"]

setting_of = Frame

_OWN_CHOICE = Formulation(variables="I&L", inequalities="vi-C&B")
_LINKS = {"basis": links.basis, "ext": links.ext, "uss": links.uss}


def blocks_of(data: Frame) -> list[Block]:
    written = data.label.formulation or _OWN_CHOICE
    return [
        blocks.setups,
        blocks.demand_shares if written.variables == "SPL" else blocks.lot_sizes,
        blocks.echelon_balance if written.variables == "echelon" else blocks.stock_balance,
        blocks.capacities,
        *([_LINKS[written.linking or "ext"]] if data.label.base == "MLCLSPL" else []),
        *([inequalities.stock_or_setup] if written.inequalities else []),
        blocks.costs,
    ]


def read_schedule(model: pyo.ConcreteModel, tidy: bool = True) -> Schedule:
    made, setups, carried = (
        np.array([[var[j, t].value or 0.0 for t in model.T] for j in model.J])
        for var in (model.X, model.Y, model.W)
    )
    setups, carried = setups > 0.5, carried > 0.5
    noise = made < np.minimum(1e-9 * made.max(axis=1, keepdims=True), 1e-6 * grains(model.setting.network))
    made[noise | (~setups & ~carried & (made < 1e-6))] = 0.0
    schedule = Schedule(made, setups, carried)
    return schedule.tidied(model.setting.network) if tidy else schedule


def read_plan(model: pyo.ConcreteModel, tidy: bool = True) -> Plan:
    return read_schedule(model, tidy).plan(model.setting.instance)
