"""Pyomo models. Each family is a module with `build(instance, label)` and `read_plan(model)`.

Valid inequalities go into the block `model.inequalities`, where `vi-B&C` looks for violated ones.
"""

import logging
import sys
from importlib import import_module
from types import ModuleType

import pyomo.environ as pyo

from lotlib.clock import TimeUp
from lotlib.instance import Instance
from lotlib.labels.label import MULTI_LEVEL, Label
from lotlib.plan import Plan

# Pyomo logs every exception that leaves a rule as an error, but running out of time is none.
logging.getLogger("pyomo.core").addFilter(lambda _: not isinstance(sys.exception(), TimeUp))


def _family(label: Label) -> ModuleType:
    name = "plant" if label.base == "PLANT" else "multilevel" if label.base in MULTI_LEVEL else "machine"
    return import_module(f"lotlib.models.{name}")


def build_model(instance: Instance, label: Label) -> pyo.ConcreteModel:
    model = _family(label).build(instance, label)
    model.instance, model.label = instance, label
    return model


def read_plan(model: pyo.ConcreteModel) -> Plan:
    """The plan that the values loaded in the model describe."""
    return _family(model.label).read_plan(model)
