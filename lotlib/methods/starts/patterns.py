"""Better plans for a small plain CLSP or CLSPL, from the multi-level annealing over patterns of setups."""

import math

from lotlib.checker import check
from lotlib.clock import Clock
from lotlib.methods.multilevel.annealing import KERNELS, Annealer
from lotlib.methods.task import Outcome, Task
from lotlib.models.multilevel.network import network_of

__all__ = ["KERNELS", "anneal"]

_MOVES_PER_CELL = 1_500
_UNHURRIED_SECONDS = 4.0


def anneal(task: Task, outcome: Outcome, clock: Clock, rounds: int) -> None:
    """So many coolings, or until one ends on the best cost again, which suggests that it is the optimum."""
    network, took = network_of(task.instance), 0.0
    annealer = Annealer(network, task.label.base == "CLSPL", task.seed)
    moves = _MOVES_PER_CELL * network.demand.size
    for _ in range(rounds):
        if outcome.is_settled or clock.remaining <= took / 2:
            return
        began, best = clock.elapsed, math.inf if outcome.objective is None else outcome.objective
        schedule = annealer.cool(clock, moves, hurried=clock.remaining < _UNHURRIED_SECONDS).tidied(network)
        cost, took = schedule.cost(network), clock.elapsed - began
        if math.isclose(cost, best) and cost < math.inf:
            return
        if cost >= best:
            continue
        plan = schedule.plan(task.instance)
        report = check(task.instance, plan, task.label)
        if report.ok and report.cost is not None:
            outcome.take(plan, report.cost, [(task.clock.elapsed, cost)])
            task.watch(cost=cost)
