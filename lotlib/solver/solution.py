"""What one solver run found."""

from dataclasses import dataclass, field

import numpy as np

# Published optima have up to eight digits, so the usual 1e-4 is too loose.
PROOF_GAP = 1e-8


@dataclass
class Solution:
    objective: float | None = None  # None without a feasible point
    values: np.ndarray | None = None  # in the order of `Solver.variables`
    bound: float | None = None
    proven: bool = False
    infeasible: bool = False
    root_bound: float | None = None
    nodes: int | None = None
    trace: list[tuple[float, float]] = field(default_factory=list)  # (clock.elapsed, objective)
