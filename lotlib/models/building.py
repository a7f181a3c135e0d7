"""Building a model so that the time limit and Ctrl-C can stop it between any two constraints."""

from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from typing import Any

import pyomo.environ as pyo

from lotlib.clock import checkpoint
from lotlib.instance import Instance
from lotlib.labels import Label
from lotlib.labels.variant import Block

_RULED = ("Constraint", "Expression", "Param")


class _Model(pyo.ConcreteModel):
    """Pyomo's own counts would take each reference to a variable or a row for another one."""

    def nvariables(self) -> int:
        return sum(1 for _ in self.component_data_objects(pyo.Var, active=True))

    def nconstraints(self) -> int:
        return sum(1 for _ in self.component_data_objects(pyo.Constraint, active=True))


def assemble(instance: Instance, label: Label, setting: Any, blocks: Iterable[Block]) -> pyo.ConcreteModel:
    model = _Model(str(label))
    model.instance, model.label, model.setting = instance, label, setting
    model.inequalities = pyo.Block()
    add_blocks(model, blocks, setting)
    return model


def add_blocks(model: Any, blocks: Iterable[Block], setting: Any) -> None:
    """Meanwhile, the decorators `model.Constraint` and so on put a checkpoint before their rule."""
    for kind in _RULED:
        vars(model)[kind] = _stoppable(getattr(model, kind))
    try:
        for block in blocks:
            checkpoint()
            block(model, setting)
    finally:
        for kind in _RULED:
            del vars(model)[kind]


def on_each_resource(block: Block) -> Block:
    """Apply a block to each `model.resource[name]`, with that resource's own setting."""

    @wraps(block)
    def on_all(model: Any, _: Any) -> None:
        for resource in model.resource.values():
            add_blocks(resource, [block], resource.setting)

    return on_all


def applying(table: Mapping[Block, object]) -> list[Block]:
    """The blocks whose condition holds."""
    return [block for block, applies in table.items() if applies]


def _stoppable(decorator: Callable[..., Any]) -> Callable[..., Any]:
    def over(*sets: Any, **options: Any) -> Callable[[Callable[..., Any]], Any]:
        def declare(rule: Callable[..., Any]) -> Any:
            @wraps(rule)
            def checked(*arguments: Any) -> Any:
                checkpoint()
                return rule(*arguments)

            return decorator(*sets, **options)(checked)

        return declare

    return over
