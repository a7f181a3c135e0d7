"""SCIP, which can also separate a pool of constraints in its tree."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_EVENTTYPE as Event
from pyscipopt.scip import Expr, ExprCons, Term

from lotlib.clock import Clock
from lotlib.errors import InputError
from lotlib.solver.background import Progress, finishes
from lotlib.solver.matrix import Matrix
from lotlib.solver.solution import PROOF_GAP, Solution, Watch

_FROM_HIGHS = {
    "mip_rel_gap": "limits/gap",
    "mip_abs_gap": "limits/absgap",
    "mip_max_nodes": "limits/nodes",
}
# Presolving turns a linear constraint into one of these, and by default they separate at the root only.
_LINEAR_KINDS = ("linear", "varbound", "knapsack", "setppc", "logicor")
_POOLED = "pooled"


def run(
    matrix: Matrix,
    clock: Clock,
    seed: int,
    start: np.ndarray | None,
    options: Mapping[str, Any],
    watch: Watch | None,
) -> Solution:
    scip, scale = pyscipopt.Model(), matrix.cost_scale
    scip.hideOutput()
    # SCIP would take Ctrl-C for itself, and the clock would never hear of it.
    settings = {"misc/catchctrlc": False, "randomization/randomseedshift": seed, "limits/gap": PROOF_GAP}
    settings |= {_FROM_HIGHS[name]: value for name, value in options.items() if name in _FROM_HIGHS}
    if matrix.pooled.any():
        settings |= {f"constraints/{kind}/sepafreq": 1 for kind in _LINEAR_KINDS}
    scip.setParams(settings)
    columns = _load(scip, matrix, clock)
    if clock.expired:
        return Solution()
    if start is not None and matrix.integer.any():
        point = scip.createPartialSol() if np.isnan(start).any() else scip.createSol()
        for index in np.flatnonzero(~np.isnan(start)):
            scip.setSolVal(point, columns[index], start[index])
        scip.addSol(point)
    progress = Progress(clock, watch)
    listener = _Listener(progress, columns, scale, bool(matrix.pooled.any()))
    scip.includeEventhdlr(listener, "lotlib", "reports points, bounds and separated rows")
    scip.setParam("limits/time", min(clock.remaining, 1e20))
    try:
        if not finishes(scip.optimizeNogil, lambda: scip.setParam("limits/time", 0.0), clock):
            return progress.abandon()
    except Exception as error:  # pyscipopt has no class of its own
        raise InputError(f"SCIP failed on this model: {error}") from None
    found = _conclude(scip, listener)
    scip.freeProb()  # the listener and the model refer to each other, so this would otherwise come late
    return found


def _load(scip: Any, matrix: Matrix, clock: Clock) -> list[Any]:
    """The variables. The problem is incomplete if the clock has run out."""

    def finite(value: float) -> float | None:
        return value if math.isfinite(value) else None

    columns: list[Any] = []
    costs = matrix.cost * matrix.cost_scale
    for low, high, cost, whole in zip(matrix.lower, matrix.upper, costs, matrix.integer, strict=True):
        if len(columns) % 1000 == 0 and clock.expired:
            return columns
        kind = "C" if not whole else "B" if (low, high) == (0, 1) else "I"
        columns.append(scip.addVar(vtype=kind, lb=finite(low), ub=finite(high), obj=cost))
    scip.addObjoffset(matrix.offset * matrix.cost_scale)
    terms = [Term(column) for column in columns]
    starts, indices, data = matrix.rows.indptr, matrix.rows.indices.tolist(), matrix.rows.data.tolist()
    for row, (low, high) in enumerate(zip(matrix.row_lower.tolist(), matrix.row_upper.tolist(), strict=True)):
        if row % 200 == 0 and clock.expired:
            break
        if (entries := range(starts[row], starts[row + 1])) and (low, high) != (-math.inf, math.inf):
            body = Expr({terms[indices[k]]: data[k] for k in entries})
            pooled = bool(matrix.pooled[row])
            name = f"{_POOLED if pooled else 'row'}{row}"
            scip.addCons(
                ExprCons(body, finite(low), finite(high)), name, initial=not pooled, removable=pooled
            )
    return columns


class _Listener(pyscipopt.Eventhdlr):
    def __init__(self, progress: Progress, columns: list[Any], scale: float, has_pool: bool) -> None:
        self.progress, self.columns, self.scale, self.has_pool = progress, columns, scale, has_pool
        self.entered: set[str] = set()
        self.below_root = 0
        if has_pool:
            progress.found.separated = progress.found.separated_in_tree = 0

    def eventinit(self) -> None:
        for event in (Event.BESTSOLFOUND, Event.LPSOLVED, Event.NODEBRANCHED):
            self.model.catchEvent(event, self)
        if self.has_pool:
            self.model.catchEvent(Event.ROWADDEDLP, self)

    def eventexec(self, event: Any) -> None:
        kind = event.getType()
        if kind == Event.BESTSOLFOUND:
            self.read_point()
        elif kind == Event.ROWADDEDLP:
            self._count(event.getRow().name)
        else:
            self.read_bound()

    def read_point(self) -> None:
        scip, best = self.model, self.model.getBestSol()
        values = np.array([scip.getSolVal(best, column) for column in self.columns])
        self.progress.point(scip.getSolObjVal(best) / self.scale, values)

    def read_bound(self) -> None:
        scip = self.model
        if not scip.isInfinity(abs(bound := scip.getDualbound())):
            # A restart begins a new tree, whose root knows what the old tree found.
            nodes = scip.getNTotalNodes()
            at_root = scip.getNNodes() <= 1 and (self.progress.found.nodes or 0) <= 1
            self.progress.bound(bound / self.scale, 1 if at_root else nodes, at_root)

    def _count(self, name: str) -> None:
        # Cuts derived from a row carry its name and a suffix.
        if name.startswith(_POOLED) and name[len(_POOLED) :].isdigit() and name not in self.entered:
            self.entered.add(name)
            self.below_root += self.model.getDepth() > 0
            found = self.progress.found
            found.separated, found.separated_in_tree = len(self.entered), self.below_root


def _conclude(scip: Any, listener: _Listener) -> Solution:
    status, found = scip.getStatus(), listener.progress.found
    if status in ("infeasible", "inforunbd"):
        return Solution(infeasible=True)
    if status == "unbounded":
        return Solution()
    if scip.getNSols():
        listener.read_point()
    if scip.getStage() > pyscipopt.SCIP_STAGE.PROBLEM:
        listener.read_bound()
    found.proven = status in ("optimal", "gaplimit")
    return found
