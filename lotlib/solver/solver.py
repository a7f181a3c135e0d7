"""A model compiled once and solved many times."""

from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pyomo.environ as pyo

from lotlib.clock import Clock
from lotlib.solver import exact, probing
from lotlib.solver.highs import Session
from lotlib.solver.matrix import Matrix, compile_model
from lotlib.solver.solution import Solution, Watch


class Solver:
    """Later changes to the Pyomo model are not seen; `solve` takes the changes that heuristics need.

    A variable that is fixed in the model is a constant here, and `fix`, `relax` and `costs` pass it over.

    SCIP keeps the constraints of the block `pool` out of its first LP, and adds them at any node whose LP
    violates them. To other solvers they are ordinary constraints. `drop=matrix.pooled` leaves them out.
    """

    def __init__(
        self,
        model: pyo.ConcreteModel,
        name: str = "highs",
        seed: int = 0,
        threads: int = 1,
        *,
        pool: pyo.Block | None = None,
    ) -> None:
        self.name, self.seed, self.threads = name.lower(), seed, threads
        self.matrix, self.variables, self.constraints = compile_model(model, pool)
        self.integers = [self.variables[index] for index in np.flatnonzero(self.matrix.integer)]
        self._column = {id(var): index for index, var in enumerate(self.variables)}

    @property
    def size(self) -> dict[str, int]:
        rows = self.matrix.rows
        return {
            "variables": rows.shape[1],
            "integers": len(self.integers),
            "constraints": rows.shape[0],
            "nonzeros": rows.nnz,
        }

    def columns(self, variables: Iterable[Any]) -> np.ndarray:
        """Where these variables are in `Solution.values`."""
        return np.array([self._column[id(var)] for var in variables if id(var) in self._column], dtype=int)

    def point(self, values: Iterable[tuple[Any, float]]) -> np.ndarray:
        """(variable, value) pairs as a vector, with NaN for the variables not given."""
        vector = np.full(len(self.variables), np.nan)
        for var, value in values:
            if id(var) in self._column:
                vector[self._column[id(var)]] = value
        return vector

    def solve(
        self,
        clock: Clock,
        *,
        fix: np.ndarray | None = None,
        relax: Iterable[Any] = (),
        costs: np.ndarray | None = None,
        drop: np.ndarray | None = None,
        start: np.ndarray | None = None,
        options: Mapping[str, Any] | None = None,
        watch: Watch | None = None,
    ) -> Solution:
        """Solve until proven or until the clock runs out.

        `fix` (values), `costs` (objective coefficients) and `start` are vectors as from `point`: NaN leaves
        a variable alone. `relax` lists integer variables to treat as continuous. `drop` marks the
        `constraints` to leave out. `start` and `options` (HiGHS's own, such as mip_rel_gap) are hints, of
        which SCIP gets some. HiGHS and SCIP call `watch` when the objective or the bound improves.
        """
        matrix = replace(self.matrix, integer=self.matrix.integer.copy())
        matrix.integer[self.columns(relax)] = False
        if fix is not None:
            free = np.isnan(fix)
            values = np.where(matrix.integer, np.round(fix), fix)
            matrix.lower, matrix.upper = (
                np.where(free, side, values) for side in (matrix.lower, matrix.upper)
            )
            matrix.integer &= free
        if costs is not None:
            matrix.cost = np.where(np.isnan(costs), matrix.cost, costs)
        if drop is not None:
            matrix = matrix.with_rows(np.flatnonzero(~drop))
        return self._run(self.name, matrix, clock, start, options or {}, watch)

    def narrowed(self, known: Solution, rare: Iterable[Any], optional: pyo.Block, clock: Clock) -> "Solver":
        """A solver with the same variables and optimum, which is quicker to a proof.

        The variables `rare` are 0 or 1 in every solution. The constraints in `optional` change no optimum.
        """
        if known.values is None:
            return self
        smaller = copy(self)
        matrix, loose = probing.probe(self.matrix, known.values, self.columns(rare), clock)
        kept = [
            row
            for row, one in enumerate(self.constraints)
            if not loose[row] or one.parent_block() is not optional
        ]
        smaller.matrix = matrix.with_rows(np.array(kept, int))
        smaller.constraints = [self.constraints[row] for row in kept]
        return smaller

    def solve_exactly(
        self,
        clock: Clock,
        start: np.ndarray | None = None,
        options: Mapping[str, Any] | None = None,
        watch: Watch | None = None,
    ) -> Solution:
        """Solve and polish. If that shows the answer to rest on the solver's tolerances, search on."""
        chosen, highs = partial(self._run, self.name), partial(self._run, "highs")
        return exact.solve_exactly(chosen, highs, self.matrix, clock, start, options or {}, watch)

    def _run(
        self,
        name: str,
        matrix: Matrix,
        clock: Clock,
        start: np.ndarray | None,
        options: Mapping[str, Any],
        watch: Watch | None,
    ) -> Solution:
        if matrix.contradicts_itself:
            return Solution(infeasible=True)
        if _has_falling_ray(matrix, clock):
            anything = self._run(
                name, replace(matrix, cost=np.zeros_like(matrix.cost)), clock, start, options, None
            )
            return Solution(infeasible=anything.infeasible, unbounded=anything.values is not None)
        if name == "highs":
            session = Session(matrix, self.seed, {"threads": self.threads, **options})
            if start is not None and session.is_mip:
                session.start_from(start)
            return session.run(clock, watch)
        from lotlib.solver import others

        if name == "scip":
            others.open_solver(name)
            from lotlib.solver import scip

            return scip.run(matrix, clock, self.seed, start, options, watch)
        return others.run(name, matrix, clock, self.seed, self.threads)

    def polish(self, solution: Solution, clock: Clock) -> Solution:
        """Round the integers and solve for the rest.

        A setup variable of 1e-6 counts as 0 but still lets a little through a big-M constraint.
        """
        if solution.values is None or clock.interrupted:
            return solution
        rounded = exact.with_integers_at(self.matrix, solution.values, clock)
        if rounded.objective is None or solution.objective is None or not rounded.proven:
            return solution
        # A proof within the solver's tolerances stands if taking up their slack costs next to nothing.
        noise = 1e-5 * min(np.abs(self.matrix.cost).max(initial=0.0), abs(rounded.objective))
        stands = solution.proven and abs(rounded.objective - (solution.bound or 0.0)) <= noise
        bound = rounded.objective if stands else solution.bound
        return replace(solution, values=rounded.values, objective=rounded.objective, bound=bound)

    def load(self, solution: Solution) -> None:
        """Put the values into the Pyomo variables, without the solver's noise."""
        if solution.values is None:
            raise ValueError("this solution has no values")
        values = np.clip(solution.values, self.matrix.lower, self.matrix.upper)
        nearest = np.round(values)
        noise = np.where(self.matrix.integer, 1e-5, 1e-9)
        for var, value in zip(
            self.variables, np.where(abs(values - nearest) < noise, nearest, values), strict=True
        ):
            var.set_value(float(value) + 0.0, skip_validation=True)


def _has_falling_ray(matrix: Matrix, clock: Clock) -> bool:
    """Whether the cost falls for ever in some direction, so that the model is unbounded unless infeasible.

    Solvers report that each in their own way, some as "infeasible", so they are never asked.
    """
    cost = matrix.cost
    falling = ((cost > 0) & np.isinf(matrix.lower)) | ((cost < 0) & np.isinf(matrix.upper))
    if not falling.any():
        return False
    directions = replace(
        matrix,
        cost=np.where(np.isinf(matrix.lower) | np.isinf(matrix.upper), cost, 0.0) / abs(cost[falling]).min(),
        offset=0.0,
        row_lower=np.where(np.isinf(matrix.row_lower), -np.inf, 0.0),
        row_upper=np.where(np.isinf(matrix.row_upper), np.inf, 0.0),
        lower=np.where(np.isinf(matrix.lower), -1.0, 0.0),
        upper=np.where(np.isinf(matrix.upper), 1.0, 0.0),
        integer=np.zeros_like(matrix.integer),
    )
    ray = Session(directions).run(clock).values
    if ray is None:
        return False
    change, slack = matrix.rows @ ray, 1e-7 * (abs(matrix.rows) @ abs(ray)) + 1e-13
    keeps_rows = (change >= directions.row_lower - slack) & (change <= directions.row_upper + slack)
    return bool(keeps_rows.all() and cost @ ray < -1e-9 * (abs(cost) @ abs(ray)))
