"""The default route: the MIP where it can give a proof, and else annealing with fix-and-optimize."""

from contextlib import suppress

from lotlib.clock import TimeUp
from lotlib.methods.fix_optimize import anneal_and_explore
from lotlib.methods.incumbent import MOST_CELLS_WITH_INEQUALITIES, Incumbent
from lotlib.methods.multilevel import annealing, lagrangean, starts
from lotlib.methods.multilevel.scope import is_linked
from lotlib.methods.neighbourhoods import SMALL_MIP_OPTIONS
from lotlib.methods.task import Outcome, Task
from lotlib.solver.solution import PROOF_GAP

_TINY_CELLS = 100
# Below this gap, the time that is left is better spent on a proof than on another heuristic start.
_GAP_FOR_PROOF = 0.02


def run(task: Task) -> Outcome:
    cells, linked = len(task.instance.products) * task.instance.horizon, is_linked(task.label)
    tiny = cells <= _TINY_CELLS
    outcome = starts.opening(task) if tiny else starts.opening(task, lagrangean.KERNELS, annealing.KERNELS)
    if outcome.infeasible:
        return outcome
    if priced := not tiny and lagrangean.KERNELS.ready_if_warm(task.clock):
        starts.take_lagrangean(task, outcome, task.clock.part(task.clock.remaining * (0.1 if linked else 1)))
    with suppress(TimeUp):
        best = Incumbent(task, outcome)
        if tiny:
            best.solve(best.share(0.6, most=20), SMALL_MIP_OPTIONS | {"mip_rel_gap": PROOF_GAP})
        elif cells <= MOST_CELLS_WITH_INEQUALITIES:
            best.solve(best.share(0.1, most=5))
        if not (priced or linked or best.is_done) and (
            plan := starts.take_lagrangean(task, outcome, best.share(0.7))
        ):
            best.start_from(plan)
        if not best.is_done and best.gap > _GAP_FOR_PROOF / 10:
            anneal_and_explore(best, _GAP_FOR_PROOF)
        if not best.is_done:
            best.solve(best.clock)
    return outcome
