"""The default route for one machine and for the shop: the search finds the plan, and the MIP proves it where
it can.
"""

import math
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from lotlib.clock import Clock, TimeUp
from lotlib.instance import Instance
from lotlib.labels import Label
from lotlib.methods import dp, search, starts
from lotlib.methods.task import Outcome, Task

if TYPE_CHECKING:
    from lotlib.methods.incumbent import Incumbent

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
# With more batches a product and period than this, lots are nearly continuous, which suits the MIP better.
_MOST_BATCHES = 12
_FEW_PRODUCTS = 12  # beyond these the DP seldom ends in a proof
# Sizes in binary variables. A tiny model is proven before the search could be loaded, and a medium one within
# seconds. For a small one a proof is in reach, and a large one can still give a bound.
_TINY, _MEDIUM, _SMALL, _LARGE = 40, 300, 1_200, 12_000


def run(task: Task) -> Outcome:
    exact = dp.refusal(task) is None and _suits_the_dp(task.instance)
    outcome = dp.run(_within(task, 0.7)) if exact else _start(task)
    outcome.notes.clear()
    outcome.details["route"] = "dp" if exact else "start"
    if not outcome.is_settled and not task.clock.expired:
        with suppress(TimeUp):
            (_search_and_prove if search.applies_to(task.label) else _prove_and_explore)(task, outcome)
    return outcome


def _within(task: Task, share: float) -> Task:
    return replace(task, clock=task.clock.part(share * task.clock.remaining))


def _start(task: Task) -> Outcome:
    """A first plan, for the two kinds of problem on which another heuristic gives a better one than the
    search.
    """
    if starts.applies_to(task.label):
        return starts.priced_start(task)
    if task.label.base == "PLSP" and not task.label.utilisation and _choices(task.instance) <= _MEDIUM:
        with suppress(TimeUp):
            return dp.beam(_within(task, 0.4))
    return Outcome()


def _suits_the_dp(instance: Instance) -> bool:
    batches = [sum(p.net_demand) / p.batch_size for p in instance.products if p.batch_size]
    return len(batches) <= _FEW_PRODUCTS and sum(batches) / len(batches) / instance.horizon <= _MOST_BATCHES


def _choices(instance: Instance) -> int:
    """About how many binary variables the model has."""
    counts = (
        (len(instance.made_on(resource)), bool(resource.changeovers)) for resource in instance.resources
    )
    weight = 3 if any(product.batch_size for product in instance.products) else 1
    return instance.horizon * sum(count * (weight + count * sequenced) for count, sequenced in counts)


def _model(task: Task, outcome: Outcome) -> "Incumbent":
    # Imported here because the DP and the search need no Pyomo, which takes longer to load than they take to
    # a plan.
    from lotlib.methods.incumbent import Incumbent

    outcome.details["route"] = "mip"
    return Incumbent(task, outcome)


def _search_and_prove(task: Task, outcome: Outcome) -> None:
    clock, size, model = task.clock, _choices(task.instance), None
    plain, beamed = starts.applies_to(task.label), task.label.base == "PLSP" and outcome.plan is not None
    # Across levels the search is at its weakest, and small MIPs do more for a plan.
    levelled = any(product.components for product in task.instance.products) and size <= _LARGE / 2
    small = size <= _SMALL or levelled
    rugged = small and size > _MEDIUM and not plain  # a proof is in doubt, and searches end far apart

    def share(part: float, most: float = math.inf) -> Clock:
        return clock.part(min(part * clock.remaining, most))

    searcher, outcome.details["route"] = search.Searcher(task, outcome), "search"
    if size <= _TINY and not outcome.is_settled:
        (model := _model(task, outcome)).solve(share(0.5, 3.0))
    if not (outcome.is_settled or (beamed and size <= _MEDIUM)):
        searcher.glance(share(0.15), thorough=small)
    if not small or rugged:
        # While the search is being compiled, there is nothing else to do.
        searcher.raise_bound(share(0.2 if search.KERNELS.is_warm else 0.7, 60.0))
        if small or outcome.plan is None or math.isinf(clock.remaining):
            searcher.persist(share(0.3 if small else 0.5, 60.0), patient=False)
    # A larger model is built only where the search leaves something to be desired.
    wanted = outcome.plan is None or math.isinf(clock.remaining) or (outcome.bound is None and size <= _LARGE)
    if not outcome.is_settled and (small or wanted):
        if model is None:
            model = _model(task, outcome)
        elif outcome.plan is not None:
            model.start_from(outcome.plan)
        good_start = model.point.values is not None and (plain or beamed or searcher.moves)
        if plain and good_start:
            _sweep(model)
        if levelled and size > _TINY and not outcome.is_settled:
            _explore(model)
        if not outcome.is_settled:
            model.solve(
                model.clock if outcome.plan is None else share(0.5 if rugged else 0.85),
                _options(task.label) if good_start else None,
            )
    if rugged and search.KERNELS.is_warm and not levelled:
        searcher.start_afresh(share(0.85, 120.0))
    searcher.persist(model.clock if model else clock)
    searcher.finished()


def _sweep(model: "Incumbent") -> None:
    """Where lots can be cut anywhere, small MIPs over a few periods place the cuts better than the search
    does.
    """
    from lotlib.methods.fix_optimize import sweep

    sweep(model, model.clock.part(0.4 * model.clock.remaining))


def _explore(model: "Incumbent") -> None:
    from lotlib.methods.fix_optimize import PATIENCE, explore

    model.solve(model.clock.part(min(0.1 * model.clock.remaining, 3.0)))
    if not model.outcome.is_settled:
        explore(model, model.clock.part(0.8 * model.clock.remaining), PATIENCE)


def _prove_and_explore(task: Task, outcome: Outcome) -> None:
    """For the problems that the search does not know."""
    from lotlib.methods.fix_optimize import explore

    model = _model(task, outcome)
    if task.start is not None:
        model.start_from(task.start)
    clock = model.clock
    model.solve(clock if model.point.values is None else clock.part(0.7 * clock.remaining))
    if not outcome.is_settled:
        explore(model, clock)


def _options(label: Label) -> dict[str, Any] | None:
    """HiGHS keeps its own settings where the start may be far from optimal."""
    if label.batch or label.base == "SHOP":
        return None
    if label.base == "PLSP":
        return _PROVING | {"mip_pscost_minreliable": 0}
    return None if label.has_lot_rules else _PROVING
