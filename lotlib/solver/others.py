"""Any other solver, through Pyomo."""

import logging
import math
from collections.abc import Mapping
from importlib import import_module
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import SolutionStatus, TerminationCondition

from lotlib.clock import Clock
from lotlib.errors import InputError
from lotlib.solver.matrix import Matrix
from lotlib.solver.solution import PROOF_GAP, Solution

# The older interfaces have no common way to set a time limit or a gap.
_LEGACY_OPTIONS = {
    "cbc": ("sec", "ratio"),
    "glpk": ("tmlim", "mipgap"),
    "cplex": ("timelimit", "mip_tolerances_mipgap"),
    "gurobi": ("TimeLimit", "MIPGap"),
    "xpress": ("maxtime", "miprelstop"),
}


def open_solver(name: str) -> Any:
    if name == "scip":
        try:
            return import_module("pyscipopt")
        except ImportError:
            raise InputError("the solver 'scip' is not installed: pip install pyscipopt") from None
    with LoggingIntercept(module="pyomo", level=logging.CRITICAL):
        solver = SolverFactory(name) if name in SolverFactory else pyo.SolverFactory(name)
        available = solver.available() if name in SolverFactory else solver.available(exception_flag=False)
    if not available:
        raise InputError(f"the solver {name!r} is not installed, or Pyomo does not know it")
    return solver


def run(
    name: str, matrix: Matrix, clock: Clock, seed: int, threads: int, options: Mapping[str, Any]
) -> Solution:
    options = {}
    solver, model = open_solver(name), _as_pyomo(matrix)
    if clock.expired:
        return Solution()
    limit = clock.remaining if math.isfinite(clock.remaining) else None
    if name in SolverFactory:
        found = _run_current(solver, model, limit, options)
    else:
        found = _run_legacy(solver, name, model, limit, options)
    if any(var.value is not None for var in model.x.values()):
        unused = np.clip(0.0, matrix.lower, matrix.upper)
        found.values = np.array([unused[i] if var.value is None else var.value for i, var in model.x.items()])
        found.objective = float(matrix.cost @ found.values + matrix.offset)
        found.trace = [(clock.elapsed, found.objective)]
    if found.bound is None or not abs(found.bound) < 1e19:
        found.bound = found.objective if found.proven else None
    return found


def _as_pyomo(matrix: Matrix) -> pyo.ConcreteModel:
    def finite(value: float) -> float | None:
        return float(value) if math.isfinite(value) else None

    model = pyo.ConcreteModel()
    model.x = pyo.Var(
        range(len(matrix.cost)),
        within=lambda _, i: pyo.Integers if matrix.integer[i] else pyo.Reals,
        bounds=lambda _, i: (finite(matrix.lower[i]), finite(matrix.upper[i])),
    )
    model.rows = pyo.ConstraintList()
    starts, columns, data = matrix.rows.indptr, matrix.rows.indices.tolist(), matrix.rows.data.tolist()
    for row, (low, high) in enumerate(zip(matrix.row_lower, matrix.row_upper, strict=True)):
        if entries := range(starts[row], starts[row + 1]):
            body = sum(data[k] * model.x[columns[k]] for k in entries)
            model.rows.add(body == float(low) if low == high else (finite(low), body, finite(high)))
    priced = np.flatnonzero(matrix.cost).tolist()
    model.cost = pyo.Objective(expr=matrix.offset + sum(float(matrix.cost[i]) * model.x[i] for i in priced))
    return model


def _run_current(solver: Any, model: Any, limit: float | None, options: Mapping[str, Any]) -> Solution:
    wanted = {"threads": 1, "rel_gap": PROOF_GAP, "time_limit": limit}
    results = solver.solve(
        model,
        load_solutions=False,
        raise_exception_on_nonoptimal_result=False,
        solver_options=dict(options),
        **{key: value for key, value in wanted.items() if key in solver.config},
    )
    ending = results.termination_condition
    if ending in (TerminationCondition.provenInfeasible, TerminationCondition.infeasibleOrUnbounded):
        return Solution(infeasible=True)
    if results.solution_status in (SolutionStatus.optimal, SolutionStatus.feasible):
        results.solution_loader.load_vars()
    return Solution(
        bound=results.objective_bound, proven=ending == TerminationCondition.convergenceCriteriaSatisfied
    )


def _run_legacy(
    solver: Any, name: str, model: Any, limit: float | None, options: Mapping[str, Any]
) -> Solution:
    time_option, gap_option = _LEGACY_OPTIONS.get(name.removeprefix("appsi_").split("_")[0], (None, None))
    settings: dict[str, Any] = {gap_option: PROOF_GAP} if gap_option else {}
    if time_option and limit is not None:
        settings[time_option] = math.ceil(limit)
    extra = {"timelimit": limit} if limit is not None and not time_option else {}
    with LoggingIntercept(module="pyomo", level=logging.ERROR):
        results = solver.solve(model, load_solutions=False, options={**settings, **options}, **extra)
        ending = results.solver.termination_condition
        if ending in (pyo.TerminationCondition.infeasible, pyo.TerminationCondition.infeasibleOrUnbounded):
            return Solution(infeasible=True)
        if len(results.solution) and ending != pyo.TerminationCondition.intermediateNonInteger:
            model.solutions.load_from(results)
    proven = ending == pyo.TerminationCondition.optimal
    return Solution(bound=None if proven else results.problem.lower_bound, proven=proven)
