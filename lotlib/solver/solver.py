"""A model compiled once and solved many times."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.environ as pyo

from lotlib.clock import Clock
from lotlib.solver.highs import Session
from lotlib.solver.matrix import compile_model
from lotlib.solver.solution import Solution

_POLISH_SECONDS = 0.5


class Solver:
    """Later changes to the Pyomo model are not seen; `solve` takes the changes that heuristics need.

    A variable that is fixed in the model is a constant here, and `fix`, `relax` and `costs` pass it over.
    """

    def __init__(self, model: pyo.ConcreteModel, name: str = "highs", seed: int = 0) -> None:
        self.name, self.seed = name.lower(), seed
        self.matrix, self.variables, self.constraints = compile_model(model)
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
    ) -> Solution:
        """Solve until proven or until the clock runs out.

        `fix` (values), `costs` (objective coefficients) and `start` are vectors as from `point`: NaN leaves
        a variable alone. `relax` lists integer variables to treat as continuous. `drop` marks the
        `constraints` to leave out. `start` and `options` (HiGHS's own, such as mip_rel_gap) are hints that
        other solvers do not get.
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
        if self.name != "highs":
            from lotlib.solver import others

            return others.run(self.name, matrix, clock, {})
        session = Session(matrix, self.seed, options)
        if start is not None and session.is_mip:
            session.start_from(start)
        return session.run(clock)

    def polish(self, solution: Solution, clock: Clock) -> Solution:
        """Round the integers and solve for the rest.

        A setup variable of 1e-6 counts as 0 but still lets a little through a big-M constraint.
        """
        if solution.values is None or clock.interrupted:
            return solution
        # It may overrun the limit a little, or a plan found in time could fail the checker.
        patience = Clock(max(clock.remaining, _POLISH_SECONDS), clock)
        matrix = self.matrix
        fixed = np.where(matrix.integer, np.round(solution.values), np.nan)
        lower, upper = (np.where(matrix.integer, fixed, side) for side in (matrix.lower, matrix.upper))
        linear = replace(matrix, integer=np.zeros_like(matrix.integer), lower=lower, upper=upper)
        exact = Session(linear).run(patience)
        if exact.objective is None or solution.objective is None or not exact.proven:
            return solution
        # A proof within the solver's tolerances stands if taking up their slack costs next to nothing.
        noise = 1e-5 * min(np.abs(matrix.cost).max(initial=0.0), abs(exact.objective))
        stands = solution.proven and abs(exact.objective - (solution.bound or 0.0)) <= noise
        bound = exact.objective if stands else solution.bound
        return replace(solution, values=exact.values, objective=exact.objective, bound=bound)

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
