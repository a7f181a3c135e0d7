"""The campaign DP: an exact backward dynamic programme for the PLSP with batch sizes."""

import math
from dataclasses import replace
from numbers import Real

from lotlib.clock import TimeUp
from lotlib.errors import InputError
from lotlib.methods.dp.levels import TooLarge, batch_of
from lotlib.methods.dp.lots import Lots
from lotlib.methods.dp.relaxation import Relaxation
from lotlib.methods.dp.schedule import plan_of
from lotlib.methods.dp.search import Sweep
from lotlib.methods.dp.timeline import Timeline
from lotlib.methods.task import Outcome, Task

__all__ = ["beam", "refusal", "run"]

# The width of each pass, and the number of price updates before it.
_PASSES = ((60, 15), (600, 25), (6_000, 100), (50_000, 200), (200_000, 100), (500_000, 0))
_BEAM_PASSES = ((60, 15), (400, 20))
_MOST_CELLS = 6e6
_BYTES_A_CELL = 100


def refusal(task: Task) -> str | None:
    """Why the DP would not be exact for this problem, or None if it is."""
    label = task.label
    if label.base != "PLSP" or not label.batch:
        return f"it needs the PLSP with batch sizes (bat or all), not {label.problem}"
    if label.utilisation:
        return "a minimum utilisation can make it pay to produce early"
    if label.formulation:
        return f"it uses no formulation: write {label.problem} for {label}"
    if missing := [product.name for product in task.instance.products if not batch_of(product, label)]:
        return f"product {missing[0]!r} has no batch_size"
    return None


def run(task: Task, *, memory_gb: float = 2) -> Outcome:
    """Ever wider beam searches, until one drops nothing and so is exact. `memory_gb` caps their tables."""
    if isinstance(memory_gb, bool) or not isinstance(memory_gb, Real) or not memory_gb > 0:
        raise InputError(f"memory_gb must be a number above 0, got {memory_gb!r}")
    if reason := refusal(task):
        raise InputError(f"method dp does not apply: {reason}")
    most_bytes = memory_gb * 2**30
    try:
        lots = Lots(task.instance, task.label, _most_cells(most_bytes))
    except TooLarge:
        outcome = beam(task, most_bytes)
        outcome.notes.append(
            "There are too many batches for the exact DP, so only some lot sizes were tried."
        )
        return outcome
    return _search(task, lots, most_bytes, _PASSES)


def beam(task: Task, most_bytes: float = 2**31) -> Outcome:
    """A quick plan for any PLSP without a minimum utilisation, from a selection of lot sizes. No bound."""
    instance, label = task.instance, task.label
    if label.flow and not all(batch_of(product, label) for product in instance.products):
        return Outcome()
    for splits in (1, 3):
        try:
            lots = Lots(instance, label, _most_cells(most_bytes), splits)
        except TooLarge:
            break
        outcome = _search(task, lots, most_bytes, _BEAM_PASSES)
        if outcome.plan is not None:
            return replace(outcome, bound=None)
    return Outcome()


def _most_cells(most_bytes: float) -> float:
    return min(_MOST_CELLS, most_bytes / 2 / _BYTES_A_CELL)


def _search(task: Task, lots: Lots, most_bytes: float, passes: tuple[tuple[int, int], ...]) -> Outcome:
    """The bound and the verdict `infeasible` hold for plans that are made of these lots."""
    outcome, cost, bound = Outcome(details={"partial_plans": 0}), math.inf, 0.0
    most_bytes -= _BYTES_A_CELL * lots.target.size * (task.instance.horizon + 1)
    line = Timeline(lots)
    relaxation = Relaxation(line)
    for width, steps in passes:
        sweep = None
        try:
            relaxation.improve(steps, cost, task.clock)
            sweep = Sweep(relaxation, width, cost, most_bytes)
            sweep.run(task.clock)
            bound = max(bound, sweep.least_dropped)
        except TimeUp:
            pass
        bound = max(bound, relaxation.best.total)
        if sweep is None:
            break
        outcome.details["partial_plans"] += sweep.extended
        if sweep.sequence is not None:
            cost = outcome.objective = sweep.cost
            outcome.plan = plan_of(line, sweep.sequence)
            outcome.trace.append((task.clock.elapsed, cost))
        task.watch(outcome.objective, min(bound, cost) if passes is _PASSES and bound < math.inf else None)
        if bound >= cost or task.clock.expired:
            break
        if sweep.short_of_memory:
            outcome.notes.append("The memory cap turned the search into a beam search.")
            break
    outcome.infeasible = math.isinf(bound) and outcome.plan is None
    outcome.bound = None if outcome.infeasible else min(bound, cost)
    return outcome
