"""Fix-and-optimize for any model: free a few integer variables, fix the rest, and keep what is better."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from lotlib.clock import Clock
from lotlib.solver import Solution, Solver

# Given random numbers and about how many variables to free, the columns of those variables
Neighbourhood = Callable[[np.random.Generator, int], np.ndarray]

# A small problem with a good start gains nothing from the solver's own heuristics and restarts.
SMALL_MIP_OPTIONS = {
    "mip_rel_gap": 1e-6,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_pscost_minreliable": 0,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
_SMALLEST = 8


@dataclass
class Search:
    """Each kind of neighbourhood grows while its subproblems are solved quickly, and shrinks otherwise."""

    solver: Solver
    neighbourhoods: Mapping[str, Neighbourhood]
    random: np.random.Generator
    watch: Callable[..., None]
    first_size: float = 40
    seconds_each: float = 1.0
    sizes: dict[str, float] = field(default_factory=dict)
    tried: Counter[str] = field(default_factory=Counter)
    improved: Counter[str] = field(default_factory=Counter)
    trace: list[tuple[float, float]] = field(default_factory=list)

    def improve(self, best: Solution, clock: Clock, patience: float = np.inf) -> Solution:
        """Search until the clock runs out, or until `patience` subproblems in a row have brought nothing."""
        failures = 0
        while failures < patience and not clock.expired:
            found = self._try(min(self.neighbourhoods, key=self.tried.__getitem__), best, clock)
            best, failures = (best, failures + 1) if found is None else (found, 0)
        return best

    def _try(self, name: str, best: Solution, clock: Clock) -> Solution | None:
        if best.values is None or best.objective is None:
            raise ValueError("the search needs a feasible point to start from")
        size = self.sizes.get(name, self.first_size)
        fix = np.where(self.solver.matrix.integer, best.values, np.nan)
        fix[self.neighbourhoods[name](self.random, round(size))] = np.nan
        started = clock.elapsed
        found = self.solver.solve(
            clock.part(self.seconds_each), fix=fix, start=best.values, options=SMALL_MIP_OPTIONS
        )
        quick = clock.elapsed - started < 0.35 * self.seconds_each
        size *= 1.1 if quick else 0.95 if found.proven else 0.8
        self.sizes[name] = min(max(size, _SMALLEST), max(len(self.solver.integers), _SMALLEST))
        self.tried[name] += 1
        threshold = best.objective - 1e-7 * abs(best.objective)
        if found.objective is None or found.objective >= threshold:
            return None
        found = self.solver.polish(found, clock)
        if found.objective is None or found.objective >= threshold:
            return None
        self.improved[name] += 1
        self.trace.append((clock.elapsed, found.objective))
        self.watch(cost=found.objective)
        return Solution(found.objective, found.values)
