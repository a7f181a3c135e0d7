"""The formulations that proved fastest, for `auto` and fix-and-optimize. They are not the thesis's."""

from dataclasses import replace

import pyomo.environ as pyo

from lotlib.instance import Instance
from lotlib.labels import Formulation, Label
from lotlib.models import build_model
from lotlib.models.building import add_blocks
from lotlib.models.machine import core, inequalities, states
from lotlib.models.machine.formulations import Block
from lotlib.models.machine.setting import Setting
from lotlib.models.tight import changeovers, long_setups, spans

__all__ = ["build_tight"]

# Spans grow with the square of the horizon.
_MOST_SPANS = 20_000
# Beyond this many products x periods, valid inequalities cost more time to build than they save.
_MOST_CELLS = 3_000


def build_tight(instance: Instance, label: Label) -> pyo.ConcreteModel:
    """A model with the label's optimum, whose plans keep the label's rules."""
    label = _easiest_equivalent(label.problem)
    cells = len(instance.products) * instance.horizon
    if cells > _MOST_CELLS and not (
        label.has_lot_rules or label.utilisation or label.post or label.plsp_periods
    ):
        return build_model(instance, replace(label, formulation=Formulation()))
    setting = Setting(instance, label)
    if not (blocks := _blocks(setting)):
        return build_model(instance, label)
    model = pyo.ConcreteModel(str(label))
    model.instance, model.label, model.setting = instance, label, setting
    model.inequalities = pyo.Block()
    add_blocks(model, blocks, setting)
    return model


def _easiest_equivalent(label: Label) -> Label:
    """cc1 and cc2 are one problem, as are POST1 and POST2. Without rules, following itself gains nothing."""
    if label.has_lot_rules or label.utilisation:
        return replace(label, repeat=label.repeat and "cc2")
    return replace(label, repeat=None, post=label.post and "POST1")


def _blocks(s: Setting) -> list[Block]:
    """Nothing where the label's default formulation is the best known."""
    label, blocks = s.label, list[Block]()
    if label.base != "PLSP" or label.repeat or label.utilisation or label.batch:
        return []
    if label.post:
        if label.has_lot_rules:
            return []
        blocks += [long_setups.setups_in_progress, long_setups.states_between_setups]
        blocks += [core.output_needs_setup, inequalities.stock_covers_gap]
    elif len(s.products) * s.horizon**2 / 2 > _MOST_SPANS:
        return []
    else:
        blocks += [core.whole_setups, states.unique_state, spans.lot_ends]
        blocks += [changeovers.one_changeover, changeovers.output_fits_state, spans.off_spans]
        blocks += [spans.lot_flow] if label.has_lot_rules else []
    return [
        core.variables,
        core.big_m,
        *blocks,
        core.stock_balance,
        core.capacity,
        core.own_setup_costs,
        core.total_cost,
    ]
