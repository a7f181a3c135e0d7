"""Classes A to E of Tempelmeier and Derstroff (1996): their files, and look-alikes from their design.

A name has eight characters: structure (g general, k assembly), resources (0 non-cyclic, 5 or 8 cyclic),
setup-time profile, end items, demand variation, utilisation profile, TBO profile and demand series.
In class E the third and fourth together are the 15 end items.
"""

from itertools import product
from pathlib import Path

import numpy as np

from lotlib.data.multilevel import design
from lotlib.data.multilevel.stadtler import from_profiles
from lotlib.data.multilevel.text import Numbers
from lotlib.data.synthetic import seeded
from lotlib.instance import Instance

SOURCE = "Tempelmeier and Derstroff (1996)"
# The first four characters, the variations and the series of each class
_CLASSES = {
    "A": ("g004 g504 k001 k501", "147", "12345"),
    "B": ("g014 g024 g514 g524 k011 k021 k511 k521", "147", "1"),
    "C": ("g006 g806 k002 k802", "159", "12"),
    "D": ("g016 g026 g816 g826 k012 k022 k812 k822", "159", "1"),
    "E": ("g015 g815", "159", "1"),
}
_ITEMS = {"A": 10, "B": 10, "C": 40, "D": 40, "E": 100}
# Items in the upper, middle and lower tier of the mixed TBO profiles (Tables 12, 17 and 22)
_TIERS = {
    ("G", 10): (4, 3, 3),
    ("K", 10): (1, 3, 6),
    ("G", 40): (6, 13, 21),
    ("K", 40): (6, 13, 21),
    ("G", 100): (33, 33, 34),
}
_LEGEND = r"(?i)problem instance.*|\(.*\)|[a-z]{2,}"


def names(problem_class: str | None = None) -> list[str]:
    return [
        "".join(fields)
        for letter, (heads, variations, series) in _CLASSES.items()
        if problem_class in (None, letter)
        for fields in product(heads.split(), variations, "12345", "12345", series)
    ]


def class_of(name: str) -> str:
    return next(letter for letter, (heads, _, _) in _CLASSES.items() if name[:4] in heads.split())


def folder_of(name: str) -> str:
    """Where the instance's files are among the originals."""
    letter = class_of(name)
    if letter == "B":
        return f"PROBB/SETUP{name[2]}"
    if letter != "D":
        return f"PROB{letter}"
    profile = "Probd/Setup1" if name[2] == "1" else "Probd/SETUP2"
    if name[0] == "g":
        return f"{profile}/generell"
    part = "Tbo1" if name[6] == "1" else "Tbo2_5CV09" if name[4] == "9" else "Tbo2_5CV0105"
    return f"{profile}/konvergierend/{part}"


def files_of(name: str) -> tuple[str, str, str]:
    """Costs and capacities, structure, demand."""
    name = name.upper()
    return f"{name}.TMP", f"{name[:2]}______.DAT", f"{name[0]}_{name[2:5]}___.DT{name[7:]}"


def read(folder: Path, name: str) -> Instance:
    cost_file, structure_file, demand_file = files_of(name)
    costs = Numbers(folder, cost_file, _LEGEND)
    horizon, items, resources = costs.count(), costs.count(), costs.count()
    setup_cost, holding_cost = costs.take(items, resources).sum(axis=1), costs.take(items)
    structure = Numbers(folder, structure_file)
    structure.count()
    table = structure.take(items, max(structure.width, 8))
    arcs = structure.take(structure.left // 4, 4)
    edges = structure.edges(arcs, items)
    end_items = items - len({component for _, component, _ in edges})
    demand = Numbers(folder, demand_file)
    demand.take(end_items)
    return design.assemble(
        f"TD/{name.lower()}",
        SOURCE,
        edges,
        structure.indices(table[:, 5], resources),
        costs.only(resources, horizon),
        demand=design.padded(demand.take(horizon, end_items + 1)[:, 1:].T, items),
        setup_cost=setup_cost,
        holding_cost=holding_cost,
        setup_time=table[:, 1],
        unit_time=table[:, 7],
        lead_time=structure.lead_times(arcs[:, 1], arcs[:, 3], items),
    )


def generate(name: str, seed: int = 0) -> Instance:
    """A look-alike by section 4 and the appendix. Names that share a demand series there share one here."""
    letter, kind = class_of(name), name[0].upper()
    items = _ITEMS[letter]
    edges, resource = design.structure(kind, items, cyclic=name[1] != "0")
    cycles = np.array([1, 2, 4] if items == 10 else [1, 3, 5])
    tiers = {"4": cycles, "5": cycles[::-1]}.get(name[6], cycles[[(int(name[6]) - 1) % 3] * 3])
    mean = np.array(design.MEAN_DEMAND[kind, items])
    random = seeded("TD", kind, items, name[4], name[7], seed)
    demand = [_series(random, level, int(name[4]) / 10, 4 if items == 10 else 16) for level in mean]
    return from_profiles(
        f"TD-synthetic/{name}",
        f"synthetic, after the design of {SOURCE}",
        edges,
        resource,
        demand=design.padded(demand, items),
        mean_demand=design.padded(mean, items),
        tbo=np.repeat(tiers, _TIERS[kind, items]),
        utilisation=design.utilisation(int(name[5]), max(resource)),
        setup_time=_setup_times(letter, kind, name[2]),
    )


def _setup_times(letter: str, kind: str, profile: str) -> np.ndarray:
    if letter == "B":
        return np.array(design.SMALL_SETUP_TIMES[int(profile)])
    if letter == "D":
        rising = np.repeat([20, 30, 40, 50] if kind == "G" else [10, 15, 20, 25], 10)
        return rising[::-1] if profile == "1" else rising
    return np.zeros(_ITEMS[letter])


def _series(random: np.random.RandomState, mean: float, variation: float, horizon: int) -> list[float]:
    """Truncated normal demand, with periods exchanged until the mean demand's capacity is never behind."""
    drawn = np.zeros(horizon)
    while not drawn.any():
        drawn = np.maximum(random.normal(mean, variation * mean, horizon), 0)
    waiting = np.floor(drawn * mean / drawn.mean()).tolist()
    series: list[float] = []
    for period in range(1, horizon + 1):
        room = mean * period - sum(series)
        series.append(next(value for value in waiting if value <= room))
        waiting.remove(series[-1])
    return series
