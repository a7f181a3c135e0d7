"""The default route for a single machine: the campaign DP where it is exact, else a MIP from a good start."""

import math
from contextlib import suppress
from typing import Any

from lotlib.clock import TimeUp
from lotlib.instance import Instance
from lotlib.labels import Label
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
    # Cuts that stay in the LP, and strong branching, slow the nodes down by more than they save.
    "mip_pool_soft_limit": 1,
    "mip_pool_age_limit": 0,
    "mip_lp_age_limit": 0,
    "mip_pscost_minreliable": 2,
}
# The size of each sweep's windows in products x periods, and the gap above which it is worth its time.
_SWEEPS = ((30, 1e-7), (48, 0.02))
# With more batches a product and period than this, lots are nearly continuous, which suits the MIP better.
_MOST_BATCHES = 12
# The share of the time left that branch and bound gets, up to so many products x periods.
_SHARES = ((300, 0.85), (3_000, 0.5), (math.inf, 0.0))


def run(task: Task) -> Outcome:
    if task.label.base == "SHOP":
        from lotlib.methods import mip

        return mip.run(task)
    exact = dp.refusal(task) is None and _batches_a_period(task.instance) <= _MOST_BATCHES
    outcome = dp.run(task) if exact else first_plan(task)
    outcome.notes.clear()
    outcome.details["route"] = "dp" if exact else "start"
    if not _settled(outcome) and not task.clock.expired:
        with suppress(TimeUp):
            _improve_and_prove(task, outcome)
    return outcome


def _batches_a_period(instance: Instance) -> float:
    batches = [sum(p.net_demand) / p.batch_size for p in instance.products if p.batch_size]
    return sum(batches) / len(batches) / instance.horizon


def _settled(outcome: Outcome, gap: float = 1e-7) -> bool:
    if outcome.objective is None or outcome.bound is None:
        return outcome.infeasible
    return outcome.bound >= outcome.objective * (1 - gap)


def _improve_and_prove(task: Task, outcome: Outcome) -> None:
    # Imported here because the DP needs no Pyomo, which takes longer to load than the DP takes to run.
    from lotlib.methods.fix_optimize import explore, sweep
    from lotlib.methods.incumbent import Incumbent

    best = Incumbent(task, outcome)
    clock, label = best.clock, task.label
    cells = len(task.instance.products) * task.instance.horizon
    share = next(share for most, share in _SHARES if cells <= most)
    outcome.details["route"] = "mip"
    if label.base in ("CLSP", "CLSPL"):
        if best.point.values is None:
            best.find_any(clock)
        if share and not _settled(outcome):
            best.relax(clock.part(clock.remaining / 4))
        for window, gap in _SWEEPS:
            if not _settled(outcome, gap):
                sweep(best, clock.part(clock.remaining / 2) if outcome.bound is None else clock, window)
    if _settled(outcome):
        return
    if best.point.values is None or math.isinf(clock.remaining):
        share = 1.0
    elif outcome.bound is None:
        share = max(share, 0.5)
    if share:
        options = None if best.point.values is None else _options(label)
        best.solve(clock.part(share * clock.remaining), options)
    if not _settled(outcome) and share < 1:
        explore(best, clock)


def _options(label: Label) -> dict[str, Any] | None:
    """HiGHS keeps its own settings where the start may be far from optimal."""
    if label.batch or label.utilisation:
        return None
    if label.base == "PLSP":
        return _PROVING | {"mip_pscost_minreliable": 0}
    return None if label.has_lot_rules else _PROVING
