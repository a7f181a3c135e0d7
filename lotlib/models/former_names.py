"""The names under which the first release gave users the parts of multi-level and plant models.

Each is a Pyomo reference to the same variables or rows, with the indices that it had.
"""

from collections.abc import Callable, Mapping
from typing import Any

import pyomo.environ as pyo

from lotlib.labels.label import MULTI_LEVEL

_MULTI_LEVEL = {"X": "output", "Y": "setup", "Z": "share", "E": "echelon_stock", "O": "overtime"}
_PLANT = {"I": "stock", "IB": "backlog", "ISSV": "shortfall"}
_PLANT_RESOURCE = {
    "X": "output",
    "Y": "setup",
    "XT": "time",
    "K": "campaign",
    "U": "occurs",
    "F": "position",
    "PT": "ends_at",
}
_PLANT_STATE = {"Karimi": "W", "Ierapetritou": "V"}
# (former name, name on a resource) -> the former index, from the resource and the index there
_LINKS: dict[tuple[str, str], Callable[..., tuple[Any, ...]]] = {
    ("V", "single_product"): lambda r, t: (r, t),
    ("VV", "through"): lambda _, j, t: (j, t),
    ("one_link", "at_most_one_state"): lambda r, t: (r, t),
    ("one_link", "one_state"): lambda r, t: (r, t),
    ("one_way_in", "one_way_in"): lambda _, j, t: (j, t),
    ("link_needs_state", "new_state_needs_setup"): lambda _, j, t: (j, t),
    ("link_needs_state", "link_has_a_source"): lambda _, j, t: (j, t),
    ("undisturbed", "single_product_has_no_setup"): lambda _, j, t: (j, t),
    ("passes_through", "passing_through"): lambda _, j, t: (j, t),
    ("passes_through", "through_needs_both_links"): lambda _, j, t, back: (j, t, 1 - back),
    ("passes_through", "other_setup_ends_state"): lambda _, j, k, t: (j, k, t),
}


def add_former_names(model: pyo.ConcreteModel) -> None:
    if model.label.base in MULTI_LEVEL:
        _multi_level(model)
    elif model.label.base == "PLANT":
        _rename(model, _PLANT)
        state = _PLANT_STATE.get(model.setting.written.rival, "Z")
        for resource in model.resource.values():
            _rename(resource, {**_PLANT_RESOURCE, state: "state"})


def _multi_level(model: pyo.ConcreteModel) -> None:
    s = model.setting
    model.J, model.M = pyo.Set(initialize=list(s.products)), pyo.Set(initialize=list(s.resources))
    model.T = pyo.RangeSet(s.horizon)
    _rename(model, _MULTI_LEVEL)
    _refer(model, "I", {(j, t): model.stock[j, t] for j, t in model.setup}, model.stock.ctype)
    _refer(model, "W", {(j, t): model.state[j, t - 1] for j, t in model.setup}, pyo.Var)
    if model.component("resource") is not None:
        _links(model)


def _links(model: pyo.ConcreteModel) -> None:
    s, some = model.setting, next(iter(model.resource.values()))
    model.early, model.used = pyo.Set(initialize=s.periods[:-1]), pyo.Set(initialize=list(model.resource))
    for (former, name), former_index in _LINKS.items():
        if (component := some.component(name)) is not None:
            parts = {
                former_index(r, *(index if isinstance(index, tuple) else [index])): part
                for r, resource in model.resource.items()
                for index, part in resource.component(name).items()
            }
            _refer(model, former, parts, component.ctype)
    if some.component("one_state") is not None:
        rows = {(j, t): model.resource[s.resource_of[j]].one_state[t] for j, t in model.setup}
        kept = {(*cell, cause): row for cell, row in rows.items() for cause in "YW"}
        _refer(model, "state_is_kept", kept, pyo.Constraint)


def _rename(block: pyo.Block, names: Mapping[str, str]) -> None:
    for former, name in names.items():
        if (component := block.component(name)) is not None:
            _refer(block, former, dict(component.items()), component.ctype)


def _refer(block: pyo.Block, name: str, parts: dict[Any, Any], kind: type) -> None:
    if block.component(name) is None:  # a variant's block may have taken the name
        block.add_component(name, pyo.Reference(parts, ctype=kind))
