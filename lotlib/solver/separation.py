"""Keeping only those valid inequalities that the root LP violates."""

from dataclasses import dataclass, replace

import numpy as np
import pyomo.environ as pyo

from lotlib.clock import Clock
from lotlib.solver.highs import Session
from lotlib.solver.matrix import compile_model


@dataclass(frozen=True)
class Separation:
    bound_before: float | None
    bound_after: float | None
    added: int


def separate_at_root(model: pyo.ConcreteModel, pool: pyo.Block | None, clock: Clock) -> Separation:
    """Solve the LP, add the pool's violated constraints, and repeat. Those never added are deactivated.

    HiGHS takes no cuts during its search. SCIP does: see the `pool` of `Solver`.
    """
    matrix, _, constraints = compile_model(model, pool)
    waiting = matrix.pooled.copy()
    core = np.flatnonzero(~waiting)
    session = Session(replace(matrix.with_rows(core), integer=np.zeros_like(matrix.integer)))
    lengths = np.sqrt(matrix.rows.power(2).sum(axis=1)) + 1e-12
    solution = first = session.run(clock)
    while solution.proven:
        activity = matrix.rows @ solution.values
        excess = np.maximum(matrix.row_lower - activity, activity - matrix.row_upper)
        violated = np.flatnonzero(waiting & (excess > 1e-6))
        if not len(violated):
            break
        # The deepest first: they often settle the others, which then never burden the model.
        depth = excess[violated] / lengths[violated]
        violated = violated[np.argsort(-depth, kind="stable")[: max(20, len(core) // 10)]]
        session.add_rows(matrix, violated)
        waiting[violated] = False
        solution = session.run(clock)
    for row in np.flatnonzero(waiting):
        constraints[row].deactivate()
    return Separation(first.bound, solution.bound, int((~waiting).sum()) - len(core))
