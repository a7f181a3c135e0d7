"""The default route: the MIP where it can give a proof, and else annealing with fix-and-optimize."""

from lotlib.methods.multilevel.fix_optimize import anneal_and_improve, lagrangean_start
from lotlib.methods.multilevel.scope import arrives_too_late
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
    bench = Workbench(task)
    clock = bench.task.clock
    if bench.cells <= _TINY_CELLS:
        bench.solve_whole(
            clock.part(min(0.6 * clock.remaining, 20)), SMALL_MIP_OPTIONS | {"mip_rel_gap": PROOF_GAP}
        )
    elif bench.cells <= MOST_CELLS_WITH_INEQUALITIES:
        bench.solve_whole(clock.part(min(0.1 * clock.remaining, 5)))
    if not (bench.linked or bench.settled or bench.outcome.bound):
        lagrangean_start(bench, clock.part(0.1 * clock.remaining))
    if not bench.settled and bench.gap > _GAP_FOR_PROOF / 10:
        anneal_and_improve(bench, _GAP_FOR_PROOF)
    if not bench.settled:
        bench.solve_whole(clock)
    return bench.result()
