"""Answers that do not rest on a solver's tolerances.

A setup variable of 1e-6 counts as 0, yet lets one unit through a big-M of a million. The solver then reports
a cost that no plan has. Fixing the variable by its bounds leaves no such slack, so we branch on it ourselves.

Where the data spans still more, solvers also cut off true plans. They then get the model without its giant
big-M rows, and each of those returns once we have fixed its integers.

HiGHS does this work whichever solver was chosen. SCIP's tolerances are relative, so 1e9 + 5 is 1e9 to it.
"""

import heapq
import itertools
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from lotlib.clock import Clock
from lotlib.solver.highs import Session
from lotlib.solver.matrix import Matrix
from lotlib.solver.solution import PROOF_GAP, Solution, Watch

# (matrix, clock, start, options, watch)
Run = Callable[[Matrix, Clock, np.ndarray | None, Mapping[str, Any], Watch | None], Solution]

_POLISH_SECONDS = 0.5
_TIGHT = {"mip_feasibility_tolerance": 1e-9}
# The largest ratio of a big-M to a demand at which we believe a bound. Wrong ones were seen from 1e11 under
# HiGHS, and from 1e8 under SCIP.
_HIGHS_REACH, _USUAL_REACH = 1e10, 1e7


def with_integers_at(matrix: Matrix, values: np.ndarray, clock: Clock) -> Solution:
    """The best point with these integers, rounded."""
    # It may overrun the limit a little, or a plan found in time could fail the checker.
    patience = Clock(max(clock.remaining, _POLISH_SECONDS))
    lower, upper = (np.where(matrix.integer, np.round(values), side) for side in (matrix.lower, matrix.upper))
    linear = replace(matrix, integer=np.zeros_like(matrix.integer), lower=lower, upper=upper)
    return Session(linear).run(patience if clock.expired else Clock(patience.remaining, clock))


def noise(matrix: Matrix, objective: float) -> float:
    """What taking up the slack of the solver's tolerances may cost without voiding its proof."""
    largest = float(np.abs(matrix.cost).max(initial=0.0))
    usual = min(1e-5 * largest, 2e-6 * abs(objective))
    return max(usual, 2 * PROOF_GAP * abs(objective), 1e-9 * min(largest, 1.0))


def solve_exactly(
    run: Run,
    highs: Run,
    matrix: Matrix,
    clock: Clock,
    start: np.ndarray | None,
    options: Mapping[str, Any],
    watch: Watch | None,
) -> Solution:
    if math.isfinite(_giant(matrix, _USUAL_REACH)):
        run = highs
    if math.isfinite(giant := _giant(matrix, _HIGHS_REACH)):
        first = run(matrix, clock.part(clock.remaining / 2), start, options, None)
        if first.unbounded:
            return first
        first = Solution(first.objective, first.values, nodes=first.nodes)
        exact = Solution() if first.values is None else with_integers_at(matrix, first.values, clock)
        return _Search(partial(_without_giants, run, giant), matrix, clock, options, watch, first).finish(
            exact
        )
    first = run(matrix, clock, start, options, watch)
    if first.values is None or first.objective is None:
        return first
    exact = with_integers_at(matrix, first.values, clock)
    if exact.objective is None and not exact.infeasible:
        return first  # no time to tell; the checker will
    if _confirms(matrix, exact, first):
        return _polished(matrix, first, exact)
    return _Search(highs, matrix, clock, options, watch, first).finish(exact)


def _giant(matrix: Matrix, reach: float) -> float:
    """From what size an integer's coefficient is out of the solver's reach. Infinite if none is."""
    demands = abs(matrix.row_lower[matrix.row_lower == matrix.row_upper])
    demands = demands[demands > 1e-9]
    giant = reach * float(demands.min(initial=math.inf))
    # A big-M far above all the data is only loose, and presolving cuts it down.
    return giant if demands.sum() > giant and _giant_rows(matrix, giant).any() else math.inf


def _giant_rows(matrix: Matrix, giant: float) -> np.ndarray:
    return (abs(matrix.rows) > giant) @ (matrix.integer & (matrix.lower < matrix.upper))


def _without_giants(run: Run, giant: float, node: Matrix, *rest: Any) -> Solution:
    return run(node.with_rows(np.flatnonzero(~_giant_rows(node, giant))), *rest)


def _confirms(matrix: Matrix, exact: Solution, claim: Solution) -> bool:
    if exact.objective is None or claim.objective is None:
        return False
    slack = noise(matrix, exact.objective)
    return (
        (-math.inf if claim.bound is None else claim.bound) - slack
        <= exact.objective
        <= claim.objective + slack
    )


def _polished(matrix: Matrix, claim: Solution, exact: Solution) -> Solution:
    objective, bound = exact.objective, claim.bound
    if objective is not None and bound is not None and objective - bound <= noise(matrix, objective):
        bound = objective
    return replace(claim, values=exact.values, objective=objective, bound=bound)


class _Search:
    """Branch and bound in which each node is the whole MIP, with some integers confined by bounds."""

    def __init__(
        self,
        run: Run,
        matrix: Matrix,
        clock: Clock,
        options: Mapping[str, Any],
        watch: Watch | None,
        first: Solution,
    ) -> None:
        self.run, self.matrix, self.clock, self.watch, self.first = run, matrix, clock, watch, first
        self.options = {**options, **_TIGHT}
        self.best = replace(first, objective=None, values=None, proven=False, trace=[])
        self.order = itertools.count(0, -1)  # of equal bounds, the newest first
        self.open: list[tuple[float, int, Matrix]] = []
        self.closed = math.inf  # the least bound of the nodes that are done with

    def finish(self, exact: Solution) -> Solution:
        self._offer(exact)
        self._repair(self.matrix, self.first)
        bound = -math.inf if self.first.bound is None else self.first.bound
        heapq.heappush(self.open, (-math.inf if self._beats(bound) else bound, 0, self.matrix))
        while self.open and not self.clock.expired and not self._meets(self.open[0][0]):
            inherited, _, node = heapq.heappop(self.open)
            self._visit(node, inherited)
            if self.watch:
                self.watch(self.best.objective, self._bound if math.isfinite(self._bound) else None)
        best, bound = self.best, self._bound
        if best.objective is None and bound == math.inf:
            return Solution(infeasible=True)
        best.bound, best.proven = bound if math.isfinite(bound) else None, self._meets(bound)
        if best.root_bound is not None and best.root_bound > bound:
            best.root_bound = None
        return _polished(self.matrix, best, best)

    @property
    def _bound(self) -> float:
        cost = math.inf if self.best.objective is None else self.best.objective
        return min(self.closed, self.open[0][0] if self.open else math.inf, cost)

    def _meets(self, bound: float) -> bool:
        if (cost := self.best.objective) is None:
            return False
        wanted = max(self.options.get("mip_rel_gap", 0.0) * abs(cost), self.options.get("mip_abs_gap", 0.0))
        return cost - bound <= wanted + noise(self.matrix, cost)

    def _beats(self, bound: float) -> bool:
        """Whether a real point lies below this bound, which is then worthless."""
        cost = self.best.objective
        return cost is not None and cost < bound - noise(self.matrix, cost)

    def _offer(self, exact: Solution) -> None:
        best = self.best
        if exact.objective is not None and (best.objective is None or exact.objective < best.objective):
            best.objective, best.values = exact.objective, exact.values
            best.trace.append((self.clock.elapsed, exact.objective))

    def _repair(self, node: Matrix, claim: Solution) -> None:
        """Paying for every setup that was swallowed mostly gives a plan."""
        if claim.values is not None:
            values = np.round(claim.values)
            away = np.where(_leaks(node, claim.values) > 0, np.sign(claim.values - values), 0.0)
            if away.any():
                self._offer(
                    with_integers_at(node, np.clip(values + away, node.lower, node.upper), self.clock)
                )

    def _visit(self, node: Matrix, inherited: float) -> None:
        claim = self.run(node, self.clock, None, self.options, None)
        self.best.nodes = (self.best.nodes or 0) + (claim.nodes or 0)
        if claim.infeasible:
            if self.best.values is not None and _holds(node, self.best.values):
                self.closed = min(self.closed, inherited)  # the solver is wrong, and we learn nothing
            return
        bound = inherited if claim.bound is None else max(inherited, claim.bound)
        children: list[Matrix] = []
        if claim.values is not None:
            exact = with_integers_at(node, claim.values, self.clock)
            self._offer(exact)
            if not _confirms(node, exact, claim):
                self._repair(node, claim)
                children = list(_split(node, claim.values))
        if self.best.values is not None and _holds(node, self.best.values) and self._beats(bound):
            bound = inherited
        for child in children:
            heapq.heappush(self.open, (bound, next(self.order), child))
        if not children:
            self.closed = min(self.closed, bound)


def _holds(node: Matrix, values: np.ndarray) -> bool:
    return bool(((node.lower - 0.5 < values) & (values < node.upper + 0.5))[node.integer].all())


def _leaks(node: Matrix, values: np.ndarray) -> np.ndarray:
    """For each integer that is not fixed, the most that rounding it changes a row or the cost."""
    weight = np.maximum(abs(node.rows).max(axis=0).toarray().ravel(), abs(node.cost))
    leaks = abs(values - np.round(values)) * weight
    return np.where(node.integer & (node.lower < node.upper) & (leaks > 1e-9), leaks, 0.0)


def _split(node: Matrix, values: np.ndarray) -> Iterator[Matrix]:
    """The worst integer below, at and above its rounded value. Nothing if no integer is to blame."""
    blame = _leaks(node, values)
    if not blame.any():
        activity = node.rows @ np.where(node.integer, np.round(values), values)
        excess = np.maximum(node.row_lower - activity, activity - node.row_upper)
        blame = (abs(node.rows).T @ np.where(excess > 1e-9, excess, 0.0)) * node.integer
        blame[node.lower == node.upper] = 0.0
    if not blame.any():
        return
    column = int(blame.argmax())
    low, high = node.lower[column], node.upper[column]
    at = min(max(round(values[column]), low), high)
    for least, most in ((at, at), (low, at - 1), (at + 1, high)):
        if least <= most:
            lower, upper = node.lower.copy(), node.upper.copy()
            lower[column], upper[column] = least, most
            yield replace(node, lower=lower, upper=upper)
