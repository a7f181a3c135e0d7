"""What each part of the benchmark solves. A run's tag is its role: auto, thesis, or hurried."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from lotlib import Result
from lotlib.data import names, sample
from lotlib.data.synthetic import look_alike
from lotlib.experiments import Run

HURRIED_SECONDS = 2
# Tuning used replicates A and B, and of TT1 and TS1 the instances that a sample reaches last.
_REPORTED = "CDE"


class Row(NamedTuple):
    work: str
    measured: str
    rival: str = ""


@dataclass(frozen=True)
class Race:
    """`auto` on the problem against the MIP on the thesis's formulation of it, on the first few instances."""

    instances: Callable[[], list[str]]
    problem: str
    limit: float
    thesis: str
    thesis_instances: int
    thesis_limit: float
    hurried: bool = False

    def runs(self) -> list[Run]:
        instances = self.instances()
        runs = []
        # The runs of one instance follow each other, so that they meet the same load.
        for position, name in enumerate(instances):
            is_raced = position < self.thesis_instances
            runs += [Run(name, self.thesis, "mip", time_limit=self.thesis_limit, tag="thesis")] * is_raced
            runs.append(Run(name, self.problem, time_limit=self.limit, tag="auto"))
            if is_raced and self.hurried:
                runs.append(Run(name, self.problem, time_limit=HURRIED_SECONDS, tag="hurried"))
        return runs


def _reported(test_set: str, count: int) -> Callable[[], list[str]]:
    levels = {"replicates": _REPORTED} if test_set.startswith("TC") else {}
    return lambda: sample(test_set, count, **levels)


def _to_proof(test_set: str, problem: str, thesis: str, count: int = 10) -> Race:
    return Race(_reported(test_set, count), problem, 25, thesis, count, 25, hurried=True)


RACES = {
    "tc1-all": Race(lambda: sample("TC1", len(names("TC1"))), "PLSP/all", 180, "PLSP/all/vi-C&B", 6, 30),
    "tc4-all": Race(_reported("TC4", 18), "PLSP/all", 60, "PLSP/all/vi-C&B", 2, 15),
    "tc2-all": Race(_reported("TC2", 18), "PLSP/all", 180, "PLSP/all/vi-C&B", 2, 15),
    "tc1-plsp": _to_proof("TC1", "PLSP", "PLSP/-/vi-C&B"),
    "tc1-minmax": _to_proof("TC1", "PLSP/minmax", "PLSP/minmax/vi-C&B"),
    # With HiGHS the I&L form is the faster one of the thesis's two.
    "tt1-clspl": _to_proof("TT1", "CLSPL", "CLSPL/I&L/ext/vi-C&B", 30),
    "ts1-post": _to_proof("TS1", "PLSP/POST2", "PLSP/POST2/vi-C&B"),
}


def large_runs() -> list[Run]:
    """The middle levels of Trigeiro's design, drawn for 40 products and 200 periods."""
    instance = look_alike("X11218C", 10, 200)
    products = [
        product.replace(name=f"{draw}{product.name}")
        for draw in "BCDE"
        for product in look_alike(f"X11218{draw}", 10, 200).products
    ]
    instance = instance.replace(
        name="synthetic 40 x 200", products=products, capacity=4 * instance.capacity[0]
    )
    return [
        Run(instance, "CLSPL", time_limit=60, tag="auto", measure=peak_memory),
        Run(instance, "CLSPL/I&L/ext/-", "mip", time_limit=60, tag="thesis", measure=peak_memory),
    ]


def peak_memory(_: Result | None = None) -> dict[str, float]:
    import resource  # not on Windows

    # On Linux, `getrusage` would count what the parent process held when this one started.
    if (status := Path("/proc/self/status")).exists():
        return {"megabytes": int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6}
    return {"megabytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6}
