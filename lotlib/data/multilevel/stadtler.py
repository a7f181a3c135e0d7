"""The sets A+ to E+ of Stadtler and Suerie (2000), built from their description."""

import csv
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np

from lotlib.data.multilevel import design
from lotlib.errors import InputError
from lotlib.instance import Instance

OVERTIME_COST = 10_000.0


@dataclass(frozen=True)
class _Set:
    items: int
    repeats: int  # of the demand series
    setup_profiles: str
    tbo_profiles: str


SETS = {
    "A+": _Set(10, 1, "0", "34"),
    "B+": _Set(10, 1, "1234", "34"),
    "C": _Set(40, 1, "0", "234"),
    "C+": _Set(40, 3, "0", "234"),
    "D": _Set(40, 1, "14", "234"),
    "D+": _Set(40, 3, "14", "234"),
    "E": _Set(100, 1, "0", "234"),
    "E+": _Set(100, 3, "0", "234"),
}
_SETUP_TIMES = {
    **{(10, profile): np.array(times) for profile, times in design.SMALL_SETUP_TIMES.items()},
    **{(10, profile + 2): 3 * np.array(times) for profile, times in design.SMALL_SETUP_TIMES.items()},
    (40, 1): np.repeat([50, 40, 30, 20], 10),
    (40, 4): np.repeat([60, 90, 120, 150], 10),
}
# Time between orders: in profile 2, in profile 3, and in the three tiers of profile 4
_TBO = {10: (6, 4, (2, 4, 6)), 40: (6, 4, (2, 4, 6)), 100: (3, 5, (1, 3, 5))}
_TIERS = {
    ("G", 10): (4, 3, 3),
    ("K", 10): (1, 3, 6),
    ("G", 40): (6, 23, 11),
    ("K", 40): (2, 28, 10),
    ("G", 100): (33, 33, 34),
}
_MEAN_DEMAND = {**design.MEAN_DEMAND, ("K", 40): (20, 30)}


@cache
def _demand() -> dict[tuple[int, str, str, str], list[list[int]]]:
    """The printed series, by items, structure, variation and season."""
    series = defaultdict(list)
    with Path(__file__).with_name("stadtler_demand.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            key = int(row["items"]), row["structure"], row["variation"], row["season"]
            series[key].append([int(value) for value in row["demand"].split()])
    return dict(series)


def names(test_set: str) -> list[str]:
    chosen = SETS[test_set]
    fields = product("GK", "05", chosen.setup_profiles, "12", "12345", chosen.tbo_profiles, "012")
    return ["".join(n) for n in fields if (chosen.items, n[0], n[3], n[6]) in _demand()]


def refuse_unprinted(test_set: str, name: str) -> None:
    if SETS[test_set].items == 100 and name[-1:] in ("1", "2") and name[:-1] + "0" in names(test_set):
        raise InputError(
            f"{test_set}/{name}: the description prints no seasonal demand for the 100-item sets, "
            "so only names that end in 0 can be built"
        )


def load(test_set: str, name: str) -> Instance:
    kind, items = name[0], SETS[test_set].items
    edges, resource = design.structure(kind, items, cyclic=name[1] == "5")
    second, third, tiers = _TBO[items]
    cycles = {"2": (second,) * 3, "3": (third,) * 3, "4": tiers}[name[5]]
    return from_profiles(
        f"{test_set}/{name}",
        "Stadtler and Suerie (2000), built from the description",
        edges,
        resource,
        demand=design.padded(
            np.tile(_demand()[items, kind, name[3], name[6]], SETS[test_set].repeats), items
        ),
        mean_demand=design.padded(_MEAN_DEMAND[kind, items], items),
        tbo=np.repeat(cycles, _TIERS[kind, items]),
        utilisation=design.utilisation(int(name[4]), max(resource)),
        setup_time=_SETUP_TIMES.get((items, int(name[2])), np.zeros(items)),
        overtime_cost=[OVERTIME_COST] * max(resource),
    )


def from_profiles(
    name: str,
    source: str,
    edges: list[design.Edge],
    resource: list[int],
    *,
    demand: np.ndarray,
    mean_demand: np.ndarray,
    tbo: np.ndarray,
    utilisation: np.ndarray,
    setup_time: np.ndarray,
    overtime_cost: list[float] | None = None,
    echelon_cost: np.ndarray | float = 1.0,
    unit_time: np.ndarray | float = 1.0,
    initial_stock: np.ndarray | float = 0.0,
) -> Instance:
    """Costs and capacities by the formulas of section 4.2."""
    ones = np.ones(len(resource))
    mean = design.exploded(edges, mean_demand)
    capacity = design.by_resource(resource, unit_time * mean + setup_time, len(utilisation)) / utilisation
    return design.assemble(
        name,
        source,
        edges,
        resource,
        np.outer(capacity, np.ones(demand.shape[1])),
        overtime_cost,
        demand=demand,
        setup_cost=echelon_cost * tbo**2 * mean / 2,
        holding_cost=design.full_holding_costs(edges, echelon_cost * ones),
        setup_time=setup_time,
        unit_time=unit_time * ones,
        initial_stock=initial_stock * ones,
    )
