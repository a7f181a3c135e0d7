"""What the multi-level heuristics refuse, and what they can prove without a search."""

from dataclasses import replace
from numbers import Integral

import numpy as np

from lotlib.compiling import Kernels
from lotlib.errors import InputError
from lotlib.instance import Instance
from lotlib.labels import Label
from lotlib.labels.label import MULTI_LEVEL
from lotlib.methods.search import first_plan
from lotlib.methods.task import Outcome, Task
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


def smallest_network() -> Network:
    """Enough to make numba compile everything."""
    product = {"name": "A", "demand": [1, 3], "setup_cost": 1, "holding_cost": 1}
    return network_of(Instance(capacity=[2, 2], products=[product]))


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


def stand_in_unless_ready(kernels: Kernels, task: Task) -> Outcome | None:
    """Wait for a heuristic's code.

    If compiling it takes most of the time, give the search's first plan instead.
    """
    clock = task.clock
    if kernels.ready_if_warm(clock):
        return None
    outcome = first_plan(replace(task, label=task.label.problem), clock.part(clock.remaining / 2))
    if kernels.ready(clock.part(0.8 * clock.remaining)):
        return None
    outcome.notes.append(
        "The heuristic was still being compiled, so the search stood in for it. That happens once "
        "after installation, and goes on in the background."
    )
    return outcome
