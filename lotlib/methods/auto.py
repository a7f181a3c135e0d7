"""The default method for one machine and the shop: heuristics find the plan, and the MIP may prove it."""

import math
from collections.abc import Callable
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
_ROUNDS = 5  # of annealing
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
            _route(task)(task, outcome)
    return outcome


def _within(task: Task, share: float) -> Task:
    return replace(task, clock=_share(task, share))


def _start(task: Task) -> Outcome:
    """A first plan, where another heuristic gives a better one than the search's own."""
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


def _share(task: Task, part: float, most: float = math.inf) -> Clock:
    return task.clock.part(min(part * task.clock.remaining, most))


def _route(task: Task) -> Callable[[Task, Outcome], None]:
    size = _choices(task.instance)
    if not search.applies_to(task.label):
        return _prove_and_explore
    if starts.applies_to(task.label) and size <= _SMALL:
        return _plain
    return _small if size <= (_LARGE / 2 if _has_levels(task.instance) else _SMALL) else _large


def _has_levels(instance: Instance) -> bool:
    return any(product.components for product in instance.products)


def _plain(task: Task, outcome: Outcome) -> None:
    """A small CLSP or CLSPL. Lots can be cut anywhere, so what counts is the pattern of setups."""
    from lotlib.methods.fix_optimize import explore, sweep
    from lotlib.methods.starts.patterns import KERNELS, anneal

    size, searcher = _choices(task.instance), None
    anneals = _TINY < size <= _MEDIUM and KERNELS.ready_if_warm(_share(task, 0.4))
    if size > _TINY and not (anneals and task.start is None and outcome.plan is not None):
        (searcher := search.Searcher(task, outcome)).glance(_share(task, 0.15), thorough=not anneals)
    if anneals:
        anneal(task, outcome, _share(task, 0.7), _ROUNDS)
    if outcome.is_settled:
        return
    model = _model(task, outcome)
    if model.point.values is None:
        model.solve(model.clock)
        return
    if size > _TINY:
        if not anneals:
            sweep(model, model.share(0.4))
        model.narrow(model.share(0.2))
    model.solve(_share(task, 0.85), _PROVING | {"mip_allow_restart": True})
    if size > _MEDIUM and searcher is not None:
        searcher.persist(model.clock)
    elif not outcome.is_settled:
        explore(model, model.clock)


def _small(task: Task, outcome: Outcome) -> None:
    """A proof may be in reach."""
    size, levelled, model = _choices(task.instance), _has_levels(task.instance), None
    beamed = task.label.base == "PLSP" and outcome.plan is not None
    rugged = size > _MEDIUM  # a proof is in doubt, and searches end far apart
    searcher, outcome.details["route"] = search.Searcher(task, outcome), "search"
    if size <= _TINY and not outcome.is_settled:
        (model := _model(task, outcome)).solve(_share(task, 0.5, 3.0))
    if not (outcome.is_settled or beamed):
        searcher.glance(_share(task, 0.15), thorough=True)
    if rugged:
        _raise_bound(searcher)
        searcher.persist(_share(task, 0.3, 60.0), patient=False)
    if not outcome.is_settled:
        if model is None:
            model = _model(task, outcome)
        elif outcome.plan is not None:
            model.start_from(outcome.plan)
        good_start = model.point.values is not None and (beamed or searcher.moves)
        if levelled and size > _TINY:
            _explore(model)
        if not outcome.is_settled:
            part = 0.85 if not rugged else 0.1 if _is_out_of_reach(task, outcome) else 0.5
            clock = model.clock if outcome.plan is None else _share(task, part)
            model.solve(clock, _options(task.label) if good_start else None)
    if rugged and search.KERNELS.is_warm and not levelled:
        searcher.start_afresh(_share(task, 0.92, 120.0))
    searcher.persist(model.clock if model else task.clock)
    searcher.finished()


def _is_out_of_reach(task: Task, outcome: Outcome) -> bool:
    """With changeovers and a wide gap, a few seconds of branching fall short of the bound by prices."""
    sequenced = any(resource.changeovers for resource in task.instance.resources)
    wide = outcome.bound is not None and (outcome.objective or 0.0) > 1.05 * outcome.bound
    return sequenced and wide and task.clock.remaining < 15


def _large(task: Task, outcome: Outcome) -> None:
    """The model is built only where the search leaves something to be desired."""
    searcher, outcome.details["route"] = search.Searcher(task, outcome), "search"
    clock, unlimited = task.clock, math.isinf(task.clock.remaining)
    if not outcome.is_settled:
        searcher.glance(_share(task, 0.15))
    _raise_bound(searcher)
    if outcome.plan is None or unlimited:
        searcher.persist(_share(task, 0.5, 60.0), patient=False)
    lacks_bound = outcome.bound is None and _choices(task.instance) <= _LARGE
    if not outcome.is_settled and (outcome.plan is None or unlimited or lacks_bound):
        model = _model(task, outcome)
        clock, good_start = model.clock, model.point.values is not None and searcher.moves
        model.solve(
            clock if outcome.plan is None else _share(task, 0.85),
            _options(task.label) if good_start else None,
        )
    searcher.persist(clock)
    searcher.finished()


def _raise_bound(searcher: search.Searcher) -> None:
    """While the search is being compiled, there is nothing else to do."""
    searcher.raise_bound(_share(searcher.task, 0.2 if search.KERNELS.is_warm else 0.7, 60.0))


def _explore(model: "Incumbent") -> None:
    """Across levels the search is at its weakest, and small MIPs do more for a plan."""
    from lotlib.methods.fix_optimize import PATIENCE, explore

    model.solve(model.share(0.1, 3.0))
    if not model.outcome.is_settled:
        explore(model, model.share(0.8), PATIENCE)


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
