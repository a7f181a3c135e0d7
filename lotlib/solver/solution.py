"""What one solver run found."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

# Published optima have up to eight digits, so the usual 1e-4 is too loose.
PROOF_GAP = 1e-8

# Told the best objective and bound, each None while unknown. It may be called from another thread.
Watch = Callable[[float | None, float | None], object]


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
    unbounded: bool = False  # there are feasible points, and no cheapest
    separated: int | None = None  # rows of the pool that entered the LP; None if the solver has no pool
    separated_in_tree: int | None = None  # those of them that first did so below the root
