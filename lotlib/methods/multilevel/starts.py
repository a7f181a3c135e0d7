"""Multi-level plans that need no model, whose building can take all of a short limit."""

import math
from dataclasses import replace

from lotlib.clock import Clock
from lotlib.compiling import Kernels
from lotlib.methods.multilevel import lagrangean
from lotlib.methods.multilevel.scope import arrives_too_late, is_linked
from lotlib.methods.search import first_plan
from lotlib.methods.task import Outcome, Task
from lotlib.models.multilevel.network import Network, lot_for_lot, network_of
from lotlib.models.multilevel.schedule import Schedule
from lotlib.plan import Plan


def opening(task: Task, *kernels: Kernels) -> Outcome:
    """Lot for lot; or the search's plan, where there is one to mend or these heuristics are not compiled."""
    network, outcome = network_of(task.instance), Outcome()
    if arrives_too_late(network):
        return Outcome(infeasible=True)
    if task.start is not None or not all(one.is_warm for one in kernels):
        for one in kernels:
            one.ready(Clock(0))
        outcome = first_plan(
            replace(task, label=task.label.problem), task.clock.part(0.2 * task.clock.remaining)
        )
    keep_if_cheaper(task, outcome, network, Schedule.unlinked(network, lot_for_lot(network)[0]))
    return outcome


def take_lagrangean(task: Task, outcome: Outcome, clock: Clock) -> Plan | None:
    """Its plan is one with links too. But links save setups, so its bound does not hold for them."""
    if not lagrangean.KERNELS.ready(clock):
        return None
    found = lagrangean.iterate(network_of(task.instance), clock)
    if found.lower_bounds and not is_linked(task.label):
        outcome.bound = max(found.lower, outcome.bound or 0.0)
    plan = None if found.schedule is None else found.schedule.plan(task.instance)
    if plan is not None and (outcome.objective is None or found.upper < outcome.objective):
        outcome.take(plan, found.upper, found.trace)
    task.watch(outcome.objective, outcome.bound)
    return plan


def keep_if_cheaper(task: Task, outcome: Outcome, network: Network, schedule: Schedule) -> None:
    schedule = schedule.tidied(network)
    if (cost := schedule.cost(network)) < (math.inf if outcome.objective is None else outcome.objective):
        outcome.take(schedule.plan(task.instance), cost, [(task.clock.elapsed, cost)])
        task.watch(cost=cost)
