"""Classes 1 to 6 of Tempelmeier and Buschkuehl: their files, and look-alikes from Buschkuehl's description.

A name has seven characters: class, structure (G general, A assembly), process (A acyclic, C cyclic), demand
variation, capacity profile, setup-time profile and TBO profile.
"""

from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from lotlib.data.multilevel import design
from lotlib.data.multilevel.text import Numbers
from lotlib.data.synthetic import seeded
from lotlib.instance import Instance

SOURCE = "Tempelmeier and Buschkuehl"
_SIZES = {"1": (10, 4), "2": (10, 8), "3": (20, 8), "4": (20, 16), "5": (40, 8), "6": (40, 16)}
_STRUCTURES = {
    ("G", 10): "1:4,5 2:5,6 3:6,7 4:8 5:8,9 6:9,10 7:10",
    ("A", 10): "1:2,3,4 2:5,6 3:7,8 4:9,10",
    ("G", 20): """1:2,3 2:4,5,6 3:5,6,7 4:8 5:8,9 6:9,10 7:8,9,10 8:11,12,13 9:12,13,14,15 10:14,15 11:16,17
        12:17,18 13:18,19 14:19 15:20""",
    ("A", 20): "1:2,3 2:4,5 3:6,7 7:8,9,10 8:11,12 9:13,14 10:15,16 11:17,18 14:19 15:20",
    ("G", 40): """1:7,8 2:7,8,9,10 3:7,8,9,11,12 4:7,8,9,10,11,12 5:9,10,11,12 6:10,11,12 7:13 8:14 9:15
        10:16,17 11:18 12:18,19 13:20 14:20 15:21,22 16:23 17:23,24 18:25 19:26 20:27 21:27 22:28,29 23:30
        24:30 25:31 26:32 27:33,34 28:35 29:36 30:37 31:38,39 32:40""",
    ("A", 40): """1:2,3,4 2:5,6 3:7 4:8,9 5:10,11 6:12 7:13 8:14,15 9:16 10:17,18 11:19,20 12:21,22 13:23
        14:24,25 15:26,27 16:28,29 17:30,31 18:32 20:33 21:34 23:35 25:36 26:37 27:38 28:39 29:40""",
}
# Table A.2: the end items, and each component
_MEAN_DEMAND = {
    ("G", 10): ((30, 70, 100), 20),
    ("A", 10): ((100,), 20),
    ("G", 20): ((100,), 30),
    ("A", 20): ((80,), 30),
    ("G", 40): ((50, 60, 70, 80, 90, 100), 15),
    ("A", 40): ((90,), 15),
}
_VARIATION = {"1": 0.2, "2": 0.5, "3": 0.8}
_SETUP_TIERS = {10: (3, 4, 3), 20: (6, 8, 6), 40: (13, 14, 13)}  # Table A.3
_TBO_TIERS = {  # Table A.4
    ("G", 10): (3, 4, 3),
    ("A", 10): (1, 3, 6),
    ("G", 20): (3, 7, 10),
    ("A", 20): (3, 7, 10),
    ("G", 40): (6, 13, 21),
    ("A", 40): (4, 12, 24),
}
_MIXED_UTILISATION = {  # Table A.5
    (3, "4"): (50, 70, 90),
    (3, "5"): (90, 70, 50),
    (6, "4"): (50, 70, 90, 50, 70, 90),
    (6, "5"): (50, 50, 70, 70, 90, 90),
}
_INITIAL_STOCK = 20


def names() -> list[str]:
    return [
        "".join(fields)
        for number, (items, _) in _SIZES.items()
        for fields in product(number, "GA", "AC", "123", "12345", "12", "1234" if items == 10 else "12")
    ]


def read(folder: Path, name: str) -> Instance:
    c, s, p, d, u, r, b = tuple(name)
    structure = Numbers(folder, f"{c}{s}{p}.dat")
    items, resources, horizon = structure.count(), structure.count(), structure.count()
    table = structure.take(items, 4)
    arcs = structure.only(structure.count(), 4)
    demands = Numbers(folder, f"{c}{s}_{d}.dem")
    demands.take(items + 1)
    demand = demands.take(horizon, items + 1)[:, 1:].T
    return _with_closing_period(
        f"TB/{name}",
        SOURCE,
        structure.edges(arcs[:, [1, 0, 2]], items),
        structure.indices(table[:, 3], resources),
        Numbers(folder, f"{c}{s}{p}{d}_{u}{r}.cap").only(resources, horizon + 1)[:, 1:],
        demand=demand,
        initial_stock=demands.only(items, 3)[:, 1:].sum(axis=1),
        holding_cost=table[:, 1],
        unit_time=table[:, 2],
        lead_time=structure.lead_times(arcs[:, 0], arcs[:, 3], items),
        setup_cost=Numbers(folder, f"{c}{s}_{d}{b}.sco").only(items, 2)[:, 1],
        setup_time=Numbers(folder, f"{c}_____{r}.set").only(items, 2)[:, 1],
    )


def _with_closing_period(
    name: str,
    source: str,
    edges: list[design.Edge],
    resource: list[int],
    capacity: np.ndarray,
    **columns: Any,
) -> Instance:
    """In this family a lot meets external demand at once, and only its parents wait for it (equation A.2).

    An Instance's lead time delays both. So an item's external demand and holding cost move by its lead time,
    and the horizon gains as many periods without capacity. Read literally, most files would be infeasible.
    """
    lead, horizon = np.array(columns["lead_time"], int), capacity.shape[1]
    columns["holding_cost"] = np.outer(columns["holding_cost"], np.ones(horizon))
    for key in ("demand", "holding_cost"):
        columns[key] = [np.pad(row, (z, lead.max() - z)) for row, z in zip(columns[key], lead, strict=True)]
    return design.assemble(
        name, source, edges, resource, np.pad(capacity, ((0, 0), (0, lead.max()))), **columns
    )


def total_demand(edges: list[design.Edge], demand: np.ndarray) -> np.ndarray:
    """Equation A.2: a component is needed one period before its parent."""
    total = demand.astype(float)
    for parent, component, quantity in sorted(edges):
        total[component - 1, :-1] += quantity * total[parent - 1, 1:]
    return total


def capacities(work: np.ndarray, setup_time: float, percent: float, lead_time: int) -> list[float]:
    """Algorithm 1, for one resource: after the lead time, blocks of periods share their peak running mean."""
    needed = work[:lead_time].tolist()
    while (first := len(needed)) < len(work):
        means = np.cumsum(work[first:]) / np.arange(1, len(work) - first + 1)
        length = 1 + int(np.argmax(np.append(np.diff(means), -1) < -1e-9))
        needed += [means[length - 1]] * length
    return np.ceil((np.array(needed) + setup_time) * 100 / percent - 1e-9).tolist()


def capacity_matrix(
    edges: list[design.Edge], resource: list[int], demand: np.ndarray, setup_time: np.ndarray, profile: str
) -> np.ndarray:
    resources, made_on, total = max(resource), np.array(resource), total_demand(edges, demand)
    percent = _MIXED_UTILISATION.get((resources, profile)) or (30 + 20 * int(profile),) * resources
    below = np.zeros(len(resource), int)
    for parent, component, _ in sorted(edges, reverse=True):
        below[parent - 1] = max(below[parent - 1], below[component - 1] + 1)
    groups = (made_on == m for m in range(1, resources + 1))
    return np.array(
        [
            capacities(total[on].sum(axis=0), setup_time[on].sum(), share, below[on].max())
            for on, share in zip(groups, percent, strict=True)
        ]
    )


def generate(name: str, seed: int = 0) -> Instance:
    """A look-alike. Setup costs follow the total demand, as in the text; the files use the external one."""
    c, s, p, d, u, r, b = tuple(name)
    items, horizon = _SIZES[c]
    edges = design.parse_edges(_STRUCTURES[s, items])
    end_items, each_component = _MEAN_DEMAND[s, items]
    mean = np.array([*end_items, *[each_component] * (items - len(end_items))])[:, None]
    drawn = seeded("TB", c, s, d, seed).normal(mean, _VARIATION[d] * mean, (items, horizon))
    demand = np.maximum(drawn, 0).round()
    total = total_demand(edges, demand)
    setup_time = np.repeat((5, 10, 20) if r == "1" else (20, 10, 5), _SETUP_TIERS[items])
    uniform = {"1": 1, "2": 2, "3": 4} if items == 10 else {"1": 2}
    tbo = uniform.get(b) or np.repeat((1, 2, 4), _TBO_TIERS[s, items])
    preproduction = np.zeros(items)
    for parent, component, quantity in edges:
        preproduction[component - 1] += quantity * total[parent - 1, 0]
    resource = _resources(edges, items, cyclic=p == "C")
    return _with_closing_period(
        f"TB-synthetic/{name}",
        f"synthetic, after the design of {SOURCE}",
        edges,
        resource,
        capacity_matrix(edges, resource, demand, setup_time, u),
        demand=demand,
        initial_stock=_INITIAL_STOCK + preproduction,
        holding_cost=design.full_holding_costs(edges, np.ones(items)),
        lead_time=(np.arange(items) >= len(end_items)).astype(int),
        setup_cost=total.mean(axis=1) * tbo**2 / 2,
        setup_time=setup_time,
    )


def _resources(edges: list[design.Edge], items: int, cyclic: bool) -> list[int]:
    """One resource a level. The text lacks the cyclic figures, so there each level's second item moves up."""
    level = [1] * items
    for parent, component, _ in sorted(edges):
        level[component - 1] = max(level[component - 1], level[parent - 1] + 1)
    return [m - (cyclic and m > 1 and level[:j].count(m) == 1) for j, m in enumerate(level)]
