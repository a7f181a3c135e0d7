"""The ant system of Summerauer (2008), with and without linked lots."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from lotlib.errors import InputError
from lotlib.labels import Formulation, Label
from lotlib.methods.multilevel.ants.colony import Ant, Colony
from lotlib.methods.multilevel.ants.decomposition import Decomposition
from lotlib.methods.multilevel.scope import (
    arrives_too_late,
    is_linked,
    network_for,
    require_count,
    require_flag,
    require_plain,
)
from lotlib.methods.task import Outcome, Task
from lotlib.models.multilevel.network import Network


def run(
    task: Task, *, iterations: int = 50, ants: int = 5, first_ants: int = 20, shifting: bool = True
) -> Outcome:
    """Plan level by level with small MIPs, in the orders that an ant system learns.

    Args:
        iterations: The number of generations.
        ants: The ants of each generation.
        first_ants: The random ants before the first generation.
        shifting: Move demand to earlier periods where later ones lack the capacity.
    """
    require_plain("ants", task.label)
    require_count(iterations=iterations, ants=ants, first_ants=first_ants)
    require_flag(shifting=shifting)
    plant_location, network = _wants_plant_location(task.label), network_for(task)
    if arrives_too_late(network):
        return Outcome(infeasible=True)
    priced, colony = _with_overtime(network), Colony(network, task.seed)
    decomposition = Decomposition(task, priced, plant_location, is_linked(task.label), shifting)
    outcome = Outcome(details={"ants": 0, "iterations": 0})
    leader, leading_cost = None, math.inf

    def send(count: int, hatch: Callable[[], Ant]) -> None:
        nonlocal leader, leading_cost
        for _ in range(count):
            if task.clock.expired:
                return
            schedule = decomposition.plan(ant := hatch())
            outcome.details["ants"] += 1
            if (cost := schedule.cost(priced)) < leading_cost:
                leader, leading_cost = ant, cost
            if (cost := schedule.cost(network)) < (
                math.inf if outcome.objective is None else outcome.objective
            ):
                outcome.plan, outcome.objective = schedule.plan(task.instance), cost
                outcome.trace.append((task.clock.elapsed, cost))
                task.watch(cost=cost)

    send(first_ants, colony.explorer)
    first_cost = leading_cost
    while leader is not None and leading_cost > 0 and outcome.details["iterations"] < iterations:
        send(ants, partial(colony.follower, leader))
        if task.clock.expired:
            break
        colony.reinforce(leader, max(leading_cost / first_cost, 1e-9))
        outcome.details["iterations"] += 1
    if gaps := decomposition.gaps:
        outcome.details |= {"pieces": len(gaps), "mean_piece_gap": sum(gaps) / len(gaps)}
        outcome.details["largest_piece_gap"] = max(gaps)
    if leader is not None and outcome.plan is None:
        outcome.notes.append("Every ant's plan needed overtime, which this instance forbids.")
    return outcome


def _wants_plant_location(label: Label) -> bool:
    written = label.formulation or Formulation()
    if (
        written.variables == "echelon"
        or written.linking not in (None, "ext")
        or written != Formulation(written.variables, written.linking)
    ):
        raise InputError(f"method ants has subproblems in I&L or SPL form with ext links, not {written}")
    return written.variables == "SPL"


def _with_overtime(network: Network) -> Network:
    """The subproblems need overtime. Where it is forbidden, they get it at a deterrent price."""
    holding = (network.holding_cost.max(axis=1) / network.unit_time).max()
    price = 1e3 * (holding + network.setup_cost.max() / (network.capacity.mean() or 1.0)) or 1.0
    return network._replace(
        overtime_cost=np.where(np.isinf(network.overtime_cost), price, network.overtime_cost)
    )
