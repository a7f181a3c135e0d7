"""The MLCLSP and, with linked lots, the MLCLSPL: in I&L, SPL and echelon form."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pyomo.environ as pyo

from lotlib.instance import Instance
from lotlib.labels import Formulation, Label
from lotlib.models.building import add_blocks
from lotlib.models.multilevel import blocks, inequalities, links
from lotlib.models.multilevel.frame import Frame
from lotlib.models.multilevel.network import grains
from lotlib.models.multilevel.schedule import Schedule
from lotlib.plan import Plan

__all__ = ["build", "read_plan"]

_OWN_CHOICE = Formulation(variables="I&L", inequalities="vi-C&B")
_LINKS = {"basis": links.basis, "ext": links.ext, "uss": links.uss}


def build(instance: Instance, label: Label) -> pyo.ConcreteModel:
    written, linked = label.formulation or _OWN_CHOICE, label.base == "MLCLSPL"
    model = pyo.ConcreteModel(str(label))
    model.frame = data = Frame(instance)
    chosen: list[Callable[..., None]] = [
        partial(blocks.setups, linked=linked),
        blocks.demand_shares if written.variables == "SPL" else blocks.lot_sizes,
        blocks.echelon_balance if written.variables == "echelon" else blocks.stock_balance,
        blocks.capacities,
    ]
    chosen += [_LINKS[written.linking or "ext"]] * linked + [inequalities.stock_or_setup] * bool(
        written.inequalities
    )
    add_blocks(model, [*chosen, blocks.costs], data)
    return model


def read_schedule(model: pyo.ConcreteModel, tidy: bool = True) -> Schedule:
    made, setups, carried = (
        np.array([[var[j, t].value or 0.0 for t in model.T] for j in model.J])
        for var in (model.X, model.Y, model.W)
    )
    setups, carried = setups > 0.5, carried > 0.5
    noise = made < np.minimum(1e-9 * made.max(axis=1, keepdims=True), 1e-6 * grains(model.frame.network))
    made[noise | (~setups & ~carried & (made < 1e-6))] = 0.0
    schedule = Schedule(made, setups, carried)
    return schedule.tidied(model.frame.network) if tidy else schedule


def read_plan(model: pyo.ConcreteModel, tidy: bool = True) -> Plan:
    return read_schedule(model, tidy).plan(model.frame.instance)
