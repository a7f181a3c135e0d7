"""The default route: the MIP where it can give a proof, and else annealing with fix-and-optimize."""

from lotlib.clock import TimeUp
from lotlib.methods.multilevel import annealing, lagrangean
from lotlib.methods.multilevel.fix_optimize import anneal_and_improve, compiled, lagrangean_start, searched
from lotlib.methods.multilevel.scope import arrives_too_late, is_linked
from lotlib.methods.multilevel.workbench import MOST_CELLS_WITH_INEQUALITIES, Workbench
from lotlib.methods.neighbourhoods import SMALL_MIP_OPTIONS
from lotlib.methods.task import Outcome, Task
from lotlib.models.multilevel.network import network_of
from lotlib.solver.solution import PROOF_GAP

_TINY_CELLS = 100
# Below this gap, the time that is left is better spent on a proof than on another heuristic start.
_GAP_FOR_PROOF = 0.02


def run(task: Task) -> Outcome:
    if arrives_too_late(network_of(task.instance)):
        return Outcome(infeasible=True)
    tiny = len(task.instance.products) * task.instance.horizon <= _TINY_CELLS
    outcome = (
        Outcome() if tiny and task.start is None else searched(task, lagrangean.KERNELS, annealing.KERNELS)
    )
    # It needs no model, and building one can take all of a short limit.
    priced = not tiny and compiled(lagrangean.KERNELS, task.clock)
    if priced:
        _take_lagrangean(task, outcome)
    try:
        bench = Workbench(task, outcome)
    except TimeUp:
        return outcome
    clock = bench.task.clock
    if tiny:
        bench.solve_whole(
            clock.part(min(0.6 * clock.remaining, 20)), SMALL_MIP_OPTIONS | {"mip_rel_gap": PROOF_GAP}
        )
    elif bench.cells <= MOST_CELLS_WITH_INEQUALITIES:
        bench.solve_whole(clock.part(min(0.1 * clock.remaining, 5)))
    if not (priced or bench.linked or bench.settled):
        lagrangean_start(bench, clock.part(0.7 * clock.remaining))
    if not bench.settled and bench.gap > _GAP_FOR_PROOF / 10:
        anneal_and_improve(bench, _GAP_FOR_PROOF)
    if not bench.settled:
        bench.solve_whole(clock)
    return bench.result()


def _take_lagrangean(task: Task, outcome: Outcome) -> None:
    """Its plan is one with links too. But links save setups, so its bound does not hold for them."""
    linked = is_linked(task.label)
    found = lagrangean.iterate(
        network_of(task.instance), task.clock.part(task.clock.remaining * (0.1 if linked else 1))
    )
    outcome.bound = found.lower if found.lower_bounds and not linked else None
    if found.schedule is not None and (outcome.objective is None or found.upper < outcome.objective):
        outcome.trace += [
            point for point in found.trace if outcome.objective is None or point[1] < outcome.objective
        ]
        outcome.plan, outcome.objective = found.schedule.plan(task.instance), found.upper
    task.watch(outcome.objective, outcome.bound)
