"""What the multi-level heuristics refuse, and what they can prove without a search."""

from numbers import Integral

import numpy as np

from lotlib.errors import InputError
from lotlib.labels import Label
from lotlib.labels.label import MULTI_LEVEL
from lotlib.methods.task import Task
from lotlib.models.multilevel.network import Network, lot_for_lot, network_of


def require_plain(method: str, label: Label) -> None:
    """Refuse lot rules, POST and the like, naming them."""
    plain = Label(label.base)
    if label.problem != plain:
        rules = str(label.problem).partition("/")[2]
        raise InputError(f"method {method} solves the plain {plain}; it cannot keep the rules {rules}")


def network_for(task: Task) -> Network:
    """The single-level models know no overtime, whatever the instance says."""
    network = network_of(task.instance)
    if task.label.base in MULTI_LEVEL:
        return network
    return network._replace(overtime_cost=np.full_like(network.overtime_cost, np.inf))


def is_linked(label: Label) -> bool:
    return label.base in ("CLSPL", "MLCLSPL")


def arrives_too_late(network: Network) -> bool:
    """Whether something is due before any lot can arrive, which no capacity mends."""
    return bool(lot_for_lot(network)[1].any())


def require_count(**options: object) -> None:
    for name, value in options.items():
        if isinstance(value, bool) or not isinstance(value, Integral) or value < 1:
            raise InputError(f"{name} must be a whole number of 1 or more, got {value!r}")


def require_flag(**options: object) -> None:
    for name, value in options.items():
        if not isinstance(value, bool):
            raise InputError(f"{name} must be True or False, got {value!r}")
