"""The runs behind the ant system's notebook."""

import sys
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from lotlib.checker import Report, check
from lotlib.data import load, names, sample
from lotlib.data.files.plans import read_plan
from lotlib.data.multilevel import derstroff
from lotlib.data.multilevel.sampling import balanced
from lotlib.experiments import Run, grid
from lotlib.result import Result

from .. import published
from ..benchmarking.sizes import UNTIMED_LIMIT, derstroff_sample
from .printed_links import as_printed

STANDARD, PLANT_LOCATION = "MLCLSP/I&L/-", "MLCLSP/SPL/-"
BEST_KNOWN = ("A+/G501130", "A+/G501131")
LARGEST = "E+/G501130"
# Summerauer's 60 instances with linked lots, in the order of the PRN folders
B_PLUS = [f"B+/G{r}{s}1{u}3{season}" for r in "05" for s in "12" for u in "12345" for season in "012"]
_STEP = ["kind", "product", "period", "quantity"]
HIS_SECONDS = {"C": 600, "formulations": 600, "E": 1800, "TL1": 200, "TL2": 200, "TL3": 300, "B+": 400}
UNTIMED = {"lagrangean": 1.0}


def appendix() -> pd.DataFrame:
    """His results under our names. He numbers the linked-lot instances, in the order of their names."""
    table = published("summerauer-appendix")
    numbered = {**{f"TL{k}": names(f"TL{k}") for k in (1, 2, 3)}, "B+": B_PLUS}
    table["instance"] = [
        name
        for test_set, rows in table.groupby("set", sort=False)
        for name in numbered.get(test_set) or "TD/" + rows["instance"]
    ]
    return table.set_index("instance")


def _published_costs() -> dict[tuple[str, bool], float]:
    """(instance, whether lots are linked) -> cost"""
    his = {(name, not name.startswith("TD")): cost for name, cost in appendix()["cost"].items()}
    known = published("stadtler-suerie-best-known", index_col=0)["cost"]
    return his | {(name, False): cost for name, cost in known.items()}


def beats_published(instance: str, label: str, cost: float | None) -> bool:
    """By more than the rounding of the printed cost."""
    theirs = _published_costs().get((instance, "CLSPL" in label))
    return cost is not None and theirs is not None and cost < theirs - 1


def plan_if_cheaper(result: Result) -> dict[str, Any]:
    """The steps of a plan that beats a published cost, so that anyone can check it with `replayed`."""
    if result.plan is None or not beats_published(result.instance.name, result.label, result.cost):
        return {}
    return {"plan": [[s.kind, s.product, int(s.period), float(f"{s.quantity:.12g}")] for s in result.plan]}


def replayed(run: Mapping[str, Any]) -> Report:
    """The checker's report on the plan in a recorded row."""
    instance, steps = load(run["instance"]), pd.DataFrame(run["plan"], columns=_STEP)
    return check(instance, read_plan(steps, instance, run["label"]), run["label"])


def with_printed_links(result: Result) -> dict[str, Any]:
    """`solve` would refuse these plans, so they are measured beside a token run."""
    return as_printed(result.instance, result.label, HIS_SECONDS["B+"] // 3)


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
        with_ants, compared, linked = medium, derstroff_sample("C", 200), B_PLUS
        single = {f"TL{k}": names(f"TL{k}") for k in (1, 2, 3)}
        limits = HIS_SECONDS
    else:
        medium, large, linked = derstroff_sample("C", 30), derstroff_sample("E", 15), balanced(B_PLUS, 15)
        with_ants = compared = medium[:15]
        single = {f"TL{k}": sample(f"TL{k}", 6) for k in (1, 2, 3)}
        limits = {name: seconds // 3 for name, seconds in HIS_SECONDS.items()}
    kept = partial(grid, measure=plan_if_cheaper)
    without_shifting: dict[str, Any] = {"time_limit": limits["formulations"], "options": {"shifting": False}}
    ants = [
        *kept(with_ants, STANDARD, "ants", time_limit=limits["C"], tag="ants/C"),
        *kept(compared, [STANDARD, PLANT_LOCATION], "ants", **without_shifting, tag="ants/formulations"),
        *kept(large, STANDARD, "ants", time_limit=limits["E"], tag="ants/E"),
        *(r for s in single for r in kept(single[s], "CLSPL", "ants", time_limit=limits[s], tag=f"ants/{s}")),
        *kept(linked, "MLCLSPL", "ants", time_limit=limits["B+"], tag="ants/B+"),
    ]
    if profile == "thesis":
        ants += [replace(run, seed=seed) for run in ants if run.tag == "ants/E" for seed in range(1, 10)]
    else:
        # Where ours miss by most. Chosen by that result, so it enters no verdict.
        token: dict[str, Any] = {"time_limit": limits["B+"], "options": {"iterations": 1}}
        ants += grid(linked, "MLCLSPL", "search", **token, measure=with_printed_links, tag="printed/links")
    lagrangean = [
        Run(name, "MLCLSP", "lagrangean", options={"tidy": tidy}, tag=f"lagrangean/{letter}")
        for letter, instances in (("C", medium), ("E", large))
        for name in instances
        for tidy in (False, True)
    ]
    classes = {f"TB {k}": [name for name in names("TB") if name[3] == k] for k in "123456"}
    classes |= {name: names(name) for name in ("A+", "B+", "C", "C+", "D", "D+", "E", "E+")}
    return [
        *ants,
        *(replace(run, time_limit=UNTIMED_LIMIT, measure=plan_if_cheaper) for run in lagrangean),
        *kept(medium, "MLCLSP", ["auto", "mip"], time_limit=60, tag="auto/C"),
        *kept(linked, "MLCLSPL", time_limit=60, tag="others/B+"),
        *(
            r
            for c in classes
            for r in grid(balanced(classes[c], 15), "MLCLSP", time_limit=30, tag=f"sets/all {c}")
        ),
        *kept(BEST_KNOWN, "MLCLSP", time_limit=180, tag="best-known"),
        Run(LARGEST, "MLCLSP", time_limit=120, tag="largest", measure=peak_memory),
    ]
