"""Runs the annealing of discrete-optimization on a CSPLib 58 file: `python discrete.py FILE SECONDS`.

It needs an environment of its own. The annealing keeps its defaults, and gets as many iterations as fill the
time. The last line printed lists the item made in each period, as JSON.
"""

import json
import sys
import time

from discrete_optimization.lotsizing.capacitatedmultiitem.parser import parse_file
from discrete_optimization.lotsizing.capacitatedmultiitem.solvers.sa_fast import (
    SimulatedAnnealingLotSizingSolverFast,
)

TRIAL = 200_000


def annealed(problem, iterations):
    solver = SimulatedAnnealingLotSizingSolverFast(problem, max_iterations=iterations)
    return solver.solve(seed=0, log_interval=100_000).get_best_solution()


if __name__ == "__main__":
    pigment = parse_file(sys.argv[1])
    annealed(pigment, 10)  # compiles
    began = time.perf_counter()
    annealed(pigment, TRIAL)
    best = annealed(pigment, round(TRIAL * float(sys.argv[2]) / (time.perf_counter() - began)))
    print(json.dumps([[made.period, made.item] for made in best.productions]))
