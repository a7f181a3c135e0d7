"""Fix-and-optimize over product, resource, time and structure neighbourhoods, from one of three starts."""

import math
from dataclasses import replace

from lotlib.clock import Clock, TimeUp
from lotlib.compiling import Kernels
from lotlib.errors import InputError, did_you_mean
from lotlib.methods.multilevel import annealing, lagrangean
from lotlib.methods.multilevel.scope import arrives_too_late
from lotlib.methods.multilevel.workbench import Workbench
from lotlib.methods.search import first_plan
from lotlib.methods.task import Outcome, Task
from lotlib.models.multilevel.network import network_of
from lotlib.solver import Solution

STARTS = ("annealing", "lagrangean", "relax-fix")
_MOVES_PER_CELL = 30_000
_PATIENCE = 40  # subproblems in a row without a gain
_STALE_ROUNDS = 5  # fresh starts in a row without a gain
_FIRST_PLAN = {"mip_max_improving_sols": 1}


def run(task: Task, *, start: str = "annealing") -> Outcome:
    """`start` names the first plan: annealing, lagrangean or relax-fix."""
    if start not in STARTS:
        raise InputError(
            f"unknown start {start!r}{did_you_mean(str(start), STARTS)}; use {', '.join(STARTS)}"
        )
    if arrives_too_late(network_of(task.instance)):
        return Outcome(infeasible=True)
    kernels = {"annealing": [annealing.KERNELS], "lagrangean": [lagrangean.KERNELS]}.get(start, [])
    outcome = searched(task, *kernels)
    try:
        bench = Workbench(task, outcome)
    except TimeUp:
        return outcome
    if start == "annealing":
        anneal_and_improve(bench)
    elif start == "lagrangean":
        _improve(bench, lagrangean_start(bench, _share(bench, 0.5)))
    else:
        _improve(bench, bench.relax_and_fix(_share(bench, 0.5)))
    return bench.result()


def _share(bench: Workbench, share: float) -> Clock:
    return bench.task.clock.part(share * bench.task.clock.remaining)


def compiled(kernels: Kernels, clock: Clock) -> bool:
    """Wait for code that only needs loading, but not for the compiler."""
    return kernels.ready(clock if kernels.is_warm else Clock(0))


def lagrangean_start(bench: Workbench, clock: Clock) -> Solution:
    if not lagrangean.KERNELS.ready(clock):
        return Solution()
    found = lagrangean.iterate(bench.network, clock)
    if not bench.linked:  # links save setups, so the bound does not hold for them
        bench.raise_bound(found.lower)
    return Solution() if found.schedule is None else bench.complete(found.schedule, bench.task.clock)


def searched(task: Task, *kernels: Kernels) -> Outcome:
    """The search's plan, where there is an earlier one to mend or these heuristics are not compiled."""
    if task.start is None and all(one.is_warm for one in kernels):
        return Outcome()
    for one in kernels:
        one.ready(Clock(0))
    return first_plan(replace(task, label=task.label.problem), task.clock.part(0.2 * task.clock.remaining))


def anneal_and_improve(bench: Workbench, good_gap: float = 0.0) -> None:
    """Anneal and improve briefly, afresh for as long as that pays; then improve the best at length."""
    clock, rounds, stale, took = bench.task.clock, 0, 0, 0.0
    if annealing.KERNELS.ready(_share(bench, 0.5)):
        annealer = annealing.Annealer(bench.network, bench.linked, bench.task.seed)
        # A small instance needs fewer moves for each of its setups too.
        moves = round(_MOVES_PER_CELL * bench.cells * min(1, bench.cells / 240) ** 1.5)
        while not bench.settled and stale < _STALE_ROUNDS and clock.remaining > 1.3 * took:
            began, before, rounds = clock.elapsed, bench.cost, rounds + 1
            solution = bench.complete(annealer.cool(_share(bench, 0.8), moves), clock)
            bench.improve(solution, clock.part(0.25 * (clock.elapsed - began)), _PATIENCE)
            took = clock.elapsed - began
            stale = 0 if bench.cost < before * (1 - 1e-7) else stale + 1
            if bench.gap <= good_gap or bench.best is None or math.isinf(clock.remaining):
                break
    bench.outcome.details["annealing_rounds"] = rounds
    if bench.gap > good_gap:
        _improve(bench, bench.complete(bench.best, clock) if rounds and bench.best else Solution())


def _improve(bench: Workbench, start: Solution) -> None:
    """Without a start, try relax-and-fix, the best plan so far, and the whole model until its first plan."""
    clock = bench.task.clock
    if start.objective is None and not bench.settled:
        start = bench.relax_and_fix(_share(bench, 0.5))
    if start.objective is None and not bench.settled:
        start = bench.complete(bench.best, clock) if bench.best else bench.solve_whole(clock, _FIRST_PLAN)
    if not bench.settled:
        bench.improve(start, clock, _PATIENCE)
