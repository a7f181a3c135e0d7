"""Fix-and-optimize: re-solve a few periods or a few products, with all other setups fixed."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from lotlib.clock import Clock, TimeUp
from lotlib.errors import InputError, did_you_mean
from lotlib.labels.label import MULTI_LEVEL
from lotlib.methods.incumbent import Incumbent
from lotlib.methods.multilevel import annealing, lagrangean, starts
from lotlib.methods.multilevel.scope import is_linked
from lotlib.methods.neighbourhoods import SMALL_MIP_OPTIONS, Explorer, Grid
from lotlib.methods.search import first_plan
from lotlib.methods.task import Outcome, Task
from lotlib.solver import Solution

PATIENCE = 40  # subproblems in a row without a gain
_STARTS = {"annealing": [annealing.KERNELS], "lagrangean": [lagrangean.KERNELS], "relax-fix": []}
_SWEEP_OPTIONS = SMALL_MIP_OPTIONS | {"mip_max_nodes": 100, "mip_pool_soft_limit": 1, "mip_lp_age_limit": 0}
_WORTH_A_PASS = 0.03  # a pass that saves this share of the cost is followed by another
_STALE_ROUNDS = 5  # fresh starts in a row without a gain
_MOVES_PER_CELL = 30_000
_SETUPS_IN_WINDOW = 60


def run(task: Task, *, start: str | None = None) -> Outcome:
    """Improve a first plan until time is up or the search stalls.

    Args:
        start: For the multi-level models, the first plan: "annealing" (the default), "lagrangean" or
            "relax-fix". One machine starts from the search's plan, and gets the LP's bound.
    """
    if task.label.base in MULTI_LEVEL:
        return _across_levels(task, "annealing" if start is None else start)
    if start is not None:
        raise InputError(f"start={start!r} is for the MLCLSP and MLCLSPL; the {task.label.base} takes a plan")
    outcome = first_plan(replace(task, label=task.label.problem), task.clock.part(0.2 * task.clock.remaining))
    with suppress(TimeUp):
        best = Incumbent(task, outcome)
        if best.point.values is None:
            best.find_any(task.clock)
        best.relax(best.share(1 / 4))
        sweep(best, best.share(1 / 2))
        explore(best, best.clock, PATIENCE)
    return outcome


def _across_levels(task: Task, start: str) -> Outcome:
    if start not in _STARTS:
        raise InputError(f"unknown start {start!r}{did_you_mean(start, _STARTS)}; use {', '.join(_STARTS)}")
    if (outcome := starts.opening(task, *_STARTS[start])).infeasible:
        return outcome
    half = task.clock.part(task.clock.remaining / 2)
    plan = starts.take_lagrangean(task, outcome, half) if start == "lagrangean" else None
    with suppress(TimeUp):
        best = Incumbent(task, outcome)
        if start == "annealing":
            anneal_and_explore(best)
        else:
            _explore_from(Explorer(best), Solution() if plan is None else best.start_from(plan))
    return outcome


def anneal_and_explore(best: Incumbent, good_gap: float = 0.0) -> None:
    """Anneal and explore briefly, afresh for as long as that pays; then explore from the best at length."""
    task, clock, explorer = best.task, best.clock, Explorer(best)
    rounds, stale, took, cells = 0, 0, 0.0, len(task.instance.products) * task.instance.horizon
    if annealing.KERNELS.ready(best.share(1 / 2)):
        network = best.model.setting.network
        annealer = annealing.Annealer(network, is_linked(task.label), task.seed)
        # A small instance needs fewer moves for each of its setups too.
        moves = round(_MOVES_PER_CELL * cells * min(1, cells / 240) ** 1.5)
        while not best.is_done and stale < _STALE_ROUNDS and clock.remaining > 1.3 * took:
            began, before, rounds = clock.elapsed, best.cost, rounds + 1
            annealed = annealer.cool(best.share(0.8), moves)
            starts.keep_if_cheaper(task, best.outcome, network, annealed)
            point = best.start_from(annealed.plan(task.instance))
            explorer.improve(point, clock.part(0.25 * (clock.elapsed - began)), PATIENCE)
            took = clock.elapsed - began
            stale = 0 if best.cost < before * (1 - 1e-7) else stale + 1
            if best.gap <= good_gap or best.outcome.plan is None or math.isinf(clock.remaining):
                break
    best.outcome.details["annealing_rounds"] = rounds
    if best.gap > good_gap:
        plan = best.outcome.plan if rounds else None
        _explore_from(explorer, Solution() if plan is None else best.start_from(plan))


def _explore_from(explorer: Explorer, point: Solution) -> None:
    """Without a point, try relax-and-fix, the best plan so far, and the whole model until its first plan."""
    best = explorer.best
    if point.values is None and not best.is_done:
        point = _relax_and_fix(best, explorer.grid, best.share(1 / 2))
    if point.values is None and best.point.values is None and not best.is_done:
        best.find_any(best.clock)
    if not best.is_done:
        explorer.improve(best.point if point.values is None else point, best.clock, PATIENCE)


def _relax_and_fix(best: Incumbent, grid: Grid, clock: Clock) -> Solution:
    """Decide the setups window by window, with the later ones fractional. It can run into a dead end."""
    solver, step = best.solver, max(1, _SETUPS_IN_WINDOW // (2 * grid.products))
    decided_in = np.where(
        solver.matrix.integer, np.minimum(grid.period + grid.is_state, grid.periods), np.nan
    )
    fix, point = np.full(len(solver.variables), np.nan), Solution()
    for done in range(0, grid.periods, step):
        share = clock.part(2 * clock.remaining / (1 + math.ceil((grid.periods - done) / step)))
        relax = [solver.variables[column] for column in np.flatnonzero(decided_in > done + 2 * step)]
        point = solver.solve(share, fix=fix, relax=relax, options={"mip_rel_gap": 0.005})
        if point.values is None:
            return point
        fix = np.where(decided_in <= done + step, point.values, np.nan)
    best.offer(point := solver.polish(point, clock))
    return point


def sweep(best: Incumbent, clock: Clock, cells: int = 30) -> None:
    """Passes of overlapping windows of so many products x periods, while they pay. No chance is involved."""
    grid, point, before, trace = Grid(best), best.point, np.inf, []
    while point.objective is not None and point.objective < (1 - _WORTH_A_PASS) * before:
        before = point.objective
        for columns in grid.windows(cells):
            if point.values is None or point.objective is None or clock.expired:
                break
            fix = np.where(best.solver.matrix.integer, point.values, np.nan)
            fix[columns] = np.nan
            found = best.solver.solve(clock, fix=fix, start=point.values, options=_SWEEP_OPTIONS)
            if found.objective is not None and found.objective < (1 - 1e-7) * point.objective:
                point = found
                trace.append((clock.elapsed, found.objective))
    best.offer(replace(point, trace=trace))


def explore(best: Incumbent, clock: Clock, patience: float = np.inf) -> None:
    """Random blocks, long and thin or short and wide, whose size adapts to how fast they are solved."""
    if best.point.values is None or not best.solver.integers or clock.expired:
        return
    Explorer(best).improve(best.point, clock, patience)
