"""The default route for a single machine: the campaign DP where it is exact, else a MIP from a good start."""

import math
from contextlib import suppress

from lotlib.clock import TimeUp
from lotlib.methods import dp
from lotlib.methods.starts import first_plan
from lotlib.methods.task import Outcome, Task

# From a plan that is nearly optimal, only the proof is left, and plain branching is the fastest way to it.
_PROVING = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 2,
}
# In small buckets, cuts and strong branching slow the nodes down by more than they save.
_PROVING_PLSP = _PROVING | {
    "mip_pscost_minreliable": 0,
    "mip_pool_soft_limit": 1,
    "mip_pool_age_limit": 0,
    "mip_lp_age_limit": 0,
}
# The share of the time left that branch and bound gets, up to so many products x periods.
_SHARES = ((300, 0.85), (3_000, 0.5), (math.inf, 0.0))


def run(task: Task) -> Outcome:
    exact = dp.refusal(task) is None
    outcome = dp.run(task) if exact else first_plan(task)
    outcome.notes.clear()
    outcome.details["route"] = "dp" if exact else "start"
    if not _settled(outcome) and not task.clock.expired:
        with suppress(TimeUp):
            _improve_and_prove(task, outcome)
    return outcome


def _settled(outcome: Outcome) -> bool:
    if outcome.objective is None or outcome.bound is None:
        return outcome.infeasible
    return outcome.bound >= outcome.objective * (1 - 1e-7)


def _improve_and_prove(task: Task, outcome: Outcome) -> None:
    # Imported here because the DP needs no Pyomo, which takes longer to load than the DP takes to run.
    from lotlib.methods.fix_optimize import explore, sweep
    from lotlib.methods.incumbent import Incumbent

    clock, base = task.clock, task.label.base
    best = Incumbent(task, outcome)
    outcome.details["route"] = "mip"
    if base in ("CLSP", "CLSPL"):
        if best.point.values is None:
            best.find_any(clock)
        if _settled(outcome):
            return
        sweep(best, clock.part(clock.remaining / 2))
    started = best.point.values is not None
    cells = len(task.instance.products) * task.instance.horizon
    share = next(share for most, share in _SHARES if cells <= most)
    if not started or math.isinf(clock.remaining) or base not in ("CLSP", "CLSPL", "PLSP"):
        share = 1.0
    elif outcome.bound is None:
        share = max(share, 0.5)
    if share:
        options = _PROVING_PLSP if base == "PLSP" else _PROVING
        best.solve(clock.part(share * clock.remaining), options if started else None)
    if not _settled(outcome) and share < 1:
        explore(best, clock)
