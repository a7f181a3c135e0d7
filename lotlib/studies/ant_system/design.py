"""The runs behind the ant system's notebook."""

import sys
from dataclasses import replace
from typing import Any

from lotlib.data import names, sample
from lotlib.data.multilevel import derstroff
from lotlib.data.multilevel.sampling import balanced
from lotlib.experiments import Run, grid
from lotlib.result import Result
from lotlib.studies.lagrangean.design import derstroff_sample

STANDARD, PLANT_LOCATION = "MLCLSP/I&L/-", "MLCLSP/SPL/-"
BEST_KNOWN = ("A+/G501130", "A+/G501131")
LARGEST = "E+/G501130"
# Summerauer's 60 instances with linked lots, in the order of the PRN folders
B_PLUS = [f"B+/G{r}{s}1{u}3{season}" for r in "05" for s in "12" for u in "12345" for season in "012"]


def peak_memory(_: Result) -> dict[str, float]:
    """The most that this process has held so far, where the system tells."""
    if sys.platform == "win32":
        return {}
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return {"peak_megabytes": round(peak / (1e6 if sys.platform == "darwin" else 1e3))}


def design(profile: str) -> list[Run]:
    if profile == "quick":
        example = "TD-synthetic/g5147131"
        return [
            *grid(example, "MLCLSP", ["lagrangean", "auto"], tag="quick"),
            Run(
                example, "MLCLSP", "ants", options={"iterations": 2, "ants": 2, "first_ants": 3}, tag="quick"
            ),
        ]
    if profile == "thesis":
        medium, large = ([f"TD/{name}" for name in derstroff.names(letter)] for letter in "CE")
        compared, linked = derstroff_sample("C", 200), B_PLUS
        single = {f"TL{k}": names(f"TL{k}") for k in (1, 2, 3)}
        limits = {"C": 600, "formulations": 600, "E": 1800, "TL1": 200, "TL2": 200, "TL3": 300, "B+": 400}
    else:
        medium, large = derstroff_sample("C", 7), derstroff_sample("E", 2)[1:]
        compared, linked = medium[1:5], balanced(B_PLUS, 2)
        single = {f"TL{k}": sample(f"TL{k}", 2) for k in (1, 2, 3)}
        limits = {"C": 45, "formulations": 12, "E": 60, "TL1": 10, "TL2": 10, "TL3": 10, "B+": 30}
    without_shifting: dict[str, Any] = {"time_limit": limits["formulations"], "options": {"shifting": False}}
    ants = [
        *grid(medium, STANDARD, "ants", time_limit=limits["C"], tag="ants/C"),
        *grid(compared, [STANDARD, PLANT_LOCATION], "ants", **without_shifting, tag="ants/formulations"),
        *grid(large, STANDARD, "ants", time_limit=limits["E"], tag="ants/E"),
        *(Run(n, "CLSPL", "ants", time_limit=limits[s], tag=f"ants/{s}") for s in single for n in single[s]),
        *grid(linked, "MLCLSPL", "ants", time_limit=limits["B+"], tag="ants/B+"),
    ]
    if profile == "thesis":
        ants += [replace(run, seed=seed) for run in ants if run.tag == "ants/E" for seed in range(1, 10)]
    return [
        *ants,
        *grid(medium, "MLCLSP", "lagrangean", time_limit=10, tag="others/C"),
        *grid(large, "MLCLSP", "lagrangean", time_limit=20, tag="others/E"),
        *grid(medium, "MLCLSP", "mip", time_limit=60 if profile == "thesis" else 4, tag="others/C"),
        *grid(linked, "MLCLSPL", "auto", time_limit=limits["B+"], tag="others/B+"),
        *grid(medium, "MLCLSP", time_limit=60, tag="auto/C"),
        *grid(BEST_KNOWN, "MLCLSP", time_limit=120, tag="best-known"),
        Run(LARGEST, "MLCLSP", time_limit=120, tag="largest", measure=peak_memory),
    ]
