"""The only place that talks to solvers: HiGHS by default, any Pyomo solver by name."""

from lotlib.solver.background import is_busy
from lotlib.solver.separation import separate_at_root
from lotlib.solver.solution import Solution
from lotlib.solver.solver import Solver

__all__ = ["Solution", "Solver", "is_busy", "separate_at_root"]
