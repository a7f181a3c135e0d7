"""The runs behind the Lagrangean heuristic's notebook."""

import math
from typing import Any

from lotlib.data.multilevel import derstroff
from lotlib.data.multilevel.sampling import balanced
from lotlib.experiments import Run, grid
from lotlib.result import Result

ITERATIONS = (1, 2, 3, 5, 10, 15, 20, 30, 40, 50)
# The heuristics' parameters were chosen on look-alikes and on these, so no sample has them.
_TUNED_ON = "g0065132 g8065242 g8069112 g8069122 k0025132 k0029352 k8029422 k8229151 g0155421 g8159131"
_SAMPLE_SIZES = {"A": 300, "B": 150, "C": 50, "D": 25, "E": 25}


def derstroff_sample(problem_class: str, n: int, test_set: str = "TD") -> list[str]:
    candidates = [name for name in derstroff.names(problem_class) if name not in _TUNED_ON]
    return [f"{test_set}/{name}" for name in balanced(candidates, n)]


def convergence(result: Result) -> dict[str, float | None]:
    """The best cost after some numbers of iterations."""
    costs = result.details.get("upper_bounds") or [math.inf]
    reached = {count: costs[min(count, len(costs)) - 1] for count in ITERATIONS}
    return {f"after_{count}": round(cost, 3) if cost < math.inf else None for count, cost in reached.items()}


def design(profile: str) -> list[Run]:
    if profile == "quick":
        chosen = {letter: derstroff_sample(letter, 2, "TD-synthetic") for letter in "AB"}
    elif profile == "sample":
        chosen = {letter: derstroff_sample(letter, n) for letter, n in _SAMPLE_SIZES.items()}
    else:
        chosen = {letter: [f"TD/{name}" for name in derstroff.names(letter)] for letter in _SAMPLE_SIZES}
    runs, limit = [], 60 if profile == "quick" else 20
    for letter, instances in chosen.items():
        size = "small" if letter in "AB" else "large"
        heuristic: dict[str, Any] = {
            "labels": "MLCLSP",
            "methods": "lagrangean",
            "time_limit": limit,
            "measure": convergence,
        }
        runs += grid(instances, **heuristic, tag=f"{size}/tidied")
        if size == "small" or profile == "thesis":
            runs += grid(instances, **heuristic, options={"tidy": False}, tag=f"{size}/plain")
        if size == "small":
            runs += grid(instances, "MLCLSP", time_limit=limit, tag="small/optimum")
    return runs
