"""Making a model smaller with the help of a known solution, for a quicker proof."""

from dataclasses import replace

import numpy as np

from lotlib.clock import Clock
from lotlib.solver.highs import Session
from lotlib.solver.matrix import Matrix

# A row is loose if the LP's optimum misses it by more than this share of its limit.
_SLACK = 0.1


def probe(matrix: Matrix, known: np.ndarray, rare: np.ndarray, clock: Clock) -> tuple[Matrix, np.ndarray]:
    """The matrix with fewer free columns, and which of its rows are far from binding in its LP.

    Each column of `rare` is tried at 1 in the LP, and fixed at 0 if that costs more than the point `known`.
    """
    cost = float(matrix.cost @ known + matrix.offset)
    cutoff = cost + 1e-6 * abs(cost)
    session = Session(replace(matrix, integer=np.zeros_like(matrix.integer)), options={"presolve": "off"})
    matrix = replace(matrix, upper=matrix.upper.copy(), integer=matrix.integer.copy())
    matrix.integer[rare] = True
    for column in rare[known[rare] < 0.5] if session.run(clock).proven else ():
        if clock.expired:
            break
        session.bound_column(column, 1, 1)
        matrix.upper[column] = 0 if session.exceeds(cutoff, clock) else 1
        session.bound_column(column, 0, matrix.upper[column])
    if (relaxed := session.run(clock).values) is None:
        return matrix, np.zeros(len(matrix.row_lower), bool)
    activity = matrix.rows @ relaxed
    loose = np.ones(len(activity), bool)
    for limit in (matrix.row_lower, matrix.row_upper):
        loose &= np.isinf(limit) | (abs(activity - limit) > _SLACK * abs(limit) + 1e-6)
    return matrix, loose
