"""Any other solver, through Pyomo."""

import logging
import math
import signal
import threading
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple

import highspy
import numpy as np
import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import SolutionStatus, TerminationCondition

from lotlib.clock import Clock, TimeUp
from lotlib.errors import InputError
from lotlib.solver.highs import Session
from lotlib.solver.matrix import Matrix
from lotlib.solver.solution import PROOF_GAP, Solution


class _Words(NamedTuple):
    """What a solver calls each setting."""

    seconds: str = ""
    gap: str = ""
    threads: str = ""
    seed: str = ""


_WORDS = {
    "cbc": _Words("sec", "ratio", "threads", "randomCbcSeed"),
    "cplex": _Words("timelimit", "mip_tolerances_mipgap", "threads", "randomseed"),
    "glpk": _Words("tmlim", "mipgap"),
    "gurobi": _Words("TimeLimit", "MIPGap", "Threads", "Seed"),
    "highs": _Words("time_limit", "mip_rel_gap", "threads", "random_seed"),
    "xpress": _Words("timelimit", "miprelstop", "threads", "randomseed"),
}
# Pyomo's `cplex` is the program, which the Python package does not bring.
_FALLBACKS = {"cplex": "cplex_direct"}
# Pyomo redirects the output and stacks temporary files for the whole process.
_ONE_AT_A_TIME = threading.Lock()


def open_solver(name: str) -> Any:
    if name == "scip":
        try:
            return import_module("pyscipopt")
        except ImportError:
            raise InputError("the solver 'scip' is not installed: pip install pyscipopt") from None
    with LoggingIntercept(module="pyomo", level=logging.CRITICAL):
        for each in (name, *([_FALLBACKS[name]] if name in _FALLBACKS else [])):
            try:
                solver = SolverFactory(each) if each in SolverFactory else pyo.SolverFactory(each)
                if solver.available() if each in SolverFactory else solver.available(exception_flag=False):
                    return solver
            except Exception as error:
                raise InputError(f"the solver {name!r} cannot be started: {_words_of(error)}") from None
    raise InputError(f"the solver {name!r} is not installed, or Pyomo does not know it")


def version_of(name: str) -> str:
    solver = open_solver(name)
    return str(solver.Model().version() if name == "scip" else solver.version())


def run(name: str, matrix: Matrix, clock: Clock, seed: int, threads: int) -> Solution:
    while not _ONE_AT_A_TIME.acquire(timeout=0.02):
        if clock.expired:
            message = f"{name} did not start in time: Pyomo was busy with a solver in another thread"
            warnings.warn(message, stacklevel=2)
            return Solution()
    try:
        solver, model = open_solver(name), _as_pyomo(matrix, clock)
        if clock.expired:
            return Solution()
        if not matrix.rows.nnz:  # some solvers cannot read a problem without constraints
            return Session(matrix).run(clock)
        settings = _settings(name, clock, seed, threads)
        try:
            if name in SolverFactory:
                work = partial(_run_current, solver, model, clock, threads, settings)
            else:
                work = partial(_run_legacy, solver, name, model, clock, settings)
            found = _keeping_ctrl_c(work, solver, clock) if _family(name) == "xpress" else work()
        except Exception as error:
            if clock.expired:  # Ctrl-C kills some solvers, and Pyomo kills those that overrun
                return Solution()
            raise InputError(f"the solver {name!r} failed: {_words_of(error)}") from None
    except TimeUp:
        return Solution()
    finally:
        _ONE_AT_A_TIME.release()
    if any(var.value is not None for var in model.x.values()):
        unused = np.clip(0.0, matrix.lower, matrix.upper)
        values = np.array([unused[i] if var.value is None else var.value for i, var in model.x.items()])
        # Stopped early, some solvers hand over the point of an LP.
        if (abs(values - np.round(values))[matrix.integer] < 1e-3).all():
            found.values, found.objective = values, float(matrix.cost @ values + matrix.offset)
            found.trace = [(clock.elapsed, found.objective)]
    if found.bound is None or not abs(found.bound) < 1e19:
        found.bound = found.objective if found.proven else None
    else:
        found.bound = found.bound / matrix.cost_scale + matrix.offset
    return found


def _keeping_ctrl_c(work: Callable[[], Solution], solver: Any, clock: Clock) -> Solution:
    """Xpress installs a handler that ends the whole process. So it runs aside, while we put ours back."""
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        return work()
    with ThreadPoolExecutor(1) as aside:
        answer = aside.submit(work)
        while not wait([answer], 0.02).done:
            signal.signal(signal.SIGINT, handler)
            if clock.interrupted and (problem := getattr(solver, "_solver_model", None)) is not None:
                problem.interrupt()
    return answer.result()


def _words_of(error: Exception) -> str:
    return " ".join(str(error).split()) or type(error).__name__


def _family(name: str) -> str:
    return name.removeprefix("appsi_").split("_")[0]


def _settings(name: str, clock: Clock, seed: int, threads: int) -> dict[str, Any]:
    family, limit = _family(name), clock.remaining if math.isfinite(clock.remaining) else None
    values = (
        max(1, int(limit)) if limit and family == "glpk" else limit,  # GLPK takes whole seconds
        PROOF_GAP,
        threads,
        seed % (2**31 - 1) + 1 if family == "cbc" else seed,  # to CBC, 0 means the time of day
    )
    pairs = zip(_WORDS.get(family, _Words()), values, strict=True)
    settings: dict[str, Any] = {word: value for word, value in pairs if word and value is not None}
    if family == "cbc":
        settings["timeMode"] = "elapsed"
    if family == "highs":
        highspy.Highs.resetGlobalScheduler(True)  # it keeps the thread count of an earlier solve
    return settings


def _as_pyomo(matrix: Matrix, clock: Clock) -> pyo.ConcreteModel:
    """With the costs scaled and without the offset, which not every solver counts in its bound."""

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
        if row % 200 == 0 and clock.expired:
            raise TimeUp
        if (entries := range(starts[row], starts[row + 1])) and (low, high) != (-math.inf, math.inf):
            body = sum(data[k] * model.x[columns[k]] for k in entries)
            model.rows.add(body == float(low) if low == high else (finite(low), body, finite(high)))
    cost = matrix.cost * matrix.cost_scale
    model.cost = pyo.Objective(expr=sum(float(cost[i]) * model.x[i] for i in np.flatnonzero(cost).tolist()))
    return model


def _run_current(solver: Any, model: Any, clock: Clock, threads: int, settings: dict[str, Any]) -> Solution:
    limit = clock.remaining if math.isfinite(clock.remaining) else None
    wanted = {"threads": threads, "rel_gap": PROOF_GAP, "time_limit": limit}
    results = solver.solve(
        model,
        load_solutions=False,
        raise_exception_on_nonoptimal_result=False,
        solver_options=settings,
        **{key: value for key, value in wanted.items() if key in solver.config},
    )
    ending = results.termination_condition
    if ending == TerminationCondition.interrupted:
        clock.interrupt()
    if ending in (TerminationCondition.error, TerminationCondition.licensingProblems):
        raise RuntimeError(f"{ending.name}. {(getattr(results, 'solver_log', '') or '')[-300:]}")
    if ending in (TerminationCondition.provenInfeasible, TerminationCondition.infeasibleOrUnbounded):
        return Solution(infeasible=True)
    if results.solution_status in (SolutionStatus.optimal, SolutionStatus.feasible):
        results.solution_loader.load_vars()
    return Solution(
        bound=results.objective_bound, proven=ending == TerminationCondition.convergenceCriteriaSatisfied
    )


def _run_legacy(solver: Any, name: str, model: Any, clock: Clock, settings: dict[str, Any]) -> Solution:
    unknown = _family(name) not in _WORDS and math.isfinite(clock.remaining)
    extra = {"timelimit": clock.remaining} if unknown else {}
    Ending = pyo.TerminationCondition
    with LoggingIntercept(module="pyomo", level=logging.ERROR) as log:
        try:
            results = solver.solve(model, load_solutions=False, options=settings, **extra)
        except Exception as error:
            # A program's own words are in Pyomo's log, not in its exception.
            raise RuntimeError(f"{error} {log.getvalue()[-400:]}") from None
        ending = results.solver.termination_condition
        if ending == Ending.userInterrupt or _took_ctrl_c(solver, _family(name), results):
            clock.interrupt()
        elif ending in (Ending.licensingProblems, Ending.error) and not len(results.solution):
            raise RuntimeError(
                f"{ending}. {results.solver.termination_message or results.solver.message or ''}"
            )
        # Some call a model infeasible when they are stopped before their first point.
        if ending in (Ending.infeasible, Ending.infeasibleOrUnbounded):
            return Solution(infeasible=not clock.expired)
        if len(results.solution) and ending != Ending.intermediateNonInteger:
            results.solver.status = pyo.SolverStatus.ok  # or Pyomo refuses the point of a stopped run
            model.solutions.load_from(results)
    proven = ending == Ending.optimal
    return Solution(bound=None if proven else results.problem.lower_bound, proven=proven)


def _took_ctrl_c(solver: Any, family: str, results: Any) -> bool:
    """These handle the signal themselves, and Pyomo reports that as an error or not at all."""
    if (native := getattr(solver, "_solver_model", None)) is None:
        return "terminated by the user" in str(results.solver.termination_message)
    return family == "cplex" and native.solution.get_status() in (13, 113, 114)  # aborted by the user
