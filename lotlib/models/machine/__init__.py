"""Single-machine models, assembled from the thesis's building blocks.

Every model has these variables, by product j and period t:

    output  X  the quantity made            stock  I  at the end of the period (t = 0: initial stock)
    setup   Y  a setup finishes             state  Z  set up at the end of the period (the CLSPL's W of t + 1)
"""

import pyomo.environ as pyo

from lotlib.instance import Instance
from lotlib.labels import Label
from lotlib.models.building import add_blocks
from lotlib.models.machine.formulations import blocks_of
from lotlib.models.machine.reading import read_plan
from lotlib.models.machine.setting import Setting

__all__ = ["build", "read_plan"]


def build(instance: Instance, label: Label) -> pyo.ConcreteModel:
    model = pyo.ConcreteModel(str(label))
    model.setting = setting = Setting(instance, label)
    model.inequalities = pyo.Block()
    add_blocks(model, blocks_of(setting), setting)
    return model
