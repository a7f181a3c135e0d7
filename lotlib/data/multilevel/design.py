"""What the three families share: product structures, and the recipe that turns a design into an Instance.

Items and resources count from 1, as in the sources.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from lotlib.instance import Instance

Edge = tuple[int, int, float]  # parent, component, quantity

# parent:components, every quantity 1. G is a general structure and K an assembly structure.
_STRUCTURES = {
    ("G", 10): "1:5 2:5,6 3:6,7 4:7 5:8,9 6:9,10 7:10",
    ("K", 10): "1:2,3,4 2:5,6 3:7,8 4:9,10",
    ("G", 40): """1:7,8,9,10 2:7,8,9,10 3:7,8,9,10 4:7,8,9,10 5:9,10 6:9,10 7:11,12 8:13,14 9:15,16,17
        10:18,19 11:20,21 12:21,22 13:23 14:24 15:25 16:25 17:26 18:27 19:28,29 20:30 21:31 22:31 23:32,33
        24:33,34 25:35 26:36 27:37 28:38,39 29:40""",
    ("K", 40): """1:3,4 2:5,6 3:7,8 4:9,10 5:11,12 6:13,14 7:15,16 8:17,18 9:19,20 10:21,22 11:23,24 12:25,26
        13:27,28 14:29,30 20:31,32 22:33,34 23:35,36 27:37,38 29:39,40""",
    ("G", 100): """1:16 2:16 3:16,17 4:16,17 5:17,18 6:17,18 7:18,19 8:18,19,20 9:19,20 10:20,21 11:20,21
        12:21,22 13:21,22 14:22 15:22 16:23,24 17:25 18:26,27 19:28 20:29,30 21:31,32 22:32,33,34 23:35 24:36
        25:37 26:38 27:39 28:40 29:41 30:42 31:43 32:44 33:45 34:45 35:46 36:47 37:48 38:49 39:50 40:51 41:52
        42:53 43:54 44:55 45:56 46:57 47:58 48:59 49:60 50:60 51:61 52:62 53:62 54:63 55:63 56:64 57:65,66
        58:66 59:67 60:68 61:69 62:70 63:71 64:72 65:73 66:74 67:75,76 68:77,78 69:79 70:80 71:81,82 72:83,84
        73:85 74:86 75:87 76:88 77:89 78:90 79:91 80:92,93 81:94 82:95 83:96 84:97 85:98 86:98 87:99 88:99
        94:100 95:100""",
}
# One digit an item, 0 for resource 10: non-cyclic, then cyclic.
_RESOURCES = {
    ("G", 10): ("1111222333", "1122312333"),
    ("K", 10): ("1222333333", "1122232333"),
    ("G", 40): ("1112223333444444444555555555566666666666", "1112123333444445522555554444465666666644"),
    ("K", 40): ("1122223333333344444444555555556666666666", "1112323333333333444455566644664455554466"),
    ("G", 100): (
        "1111111111111112222222333333333333444444444445555555555566666666777777778888888888889999999999999000",
        "1111111222222223333333224444444444225555555554441122225566666666777755887777775588889999999990000990",
    ),
}
# Per cent, for the upper, middle and lower third of the resources, by profile
_UTILISATION = {1: (90, 90, 90), 2: (70, 70, 70), 3: (50, 50, 50), 4: (90, 70, 50), 5: (50, 70, 90)}
_THIRDS = {3: (1, 1, 1), 6: (2, 2, 2), 10: (3, 4, 3)}
MEAN_DEMAND = {
    ("G", 10): (70, 30, 50, 100),
    ("K", 10): (100,),
    ("G", 40): (40, 20, 30, 60, 20, 30),
    ("K", 40): (20, 25),
    ("G", 100): (100, 40, 120, 100, 130, 50, 60, 120, 70, 120, 100, 40, 20, 40, 60),
}
SMALL_SETUP_TIMES = {1: (10, 10, 15, 15, 10, 10, 5, 5, 5, 5), 2: (10, 10, 5, 5, 10, 10, 15, 15, 15, 15)}


def parse_edges(text: str) -> list[Edge]:
    pairs = (word.split(":") for word in text.split())
    return [(int(parent), int(part), 1.0) for parent, parts in pairs for part in parts.split(",")]


def structure(kind: str, items: int, cyclic: bool) -> tuple[list[Edge], list[int]]:
    """The edges and each item's resource, from Tempelmeier and Derstroff (1996)."""
    return parse_edges(_STRUCTURES[kind, items]), [int(m) or 10 for m in _RESOURCES[kind, items][cyclic]]


def utilisation(profile: int, resources: int) -> np.ndarray:
    return np.repeat(_UTILISATION[profile], _THIRDS[resources]) / 100


def padded(values: Any, items: int) -> np.ndarray:
    """Values for the first items, with zeros for the others."""
    given = np.asarray(values, float)
    return np.concatenate([given, np.zeros((items - len(given), *given.shape[1:]))])


def _quantities(edges: Sequence[Edge], items: int) -> np.ndarray:
    matrix = np.zeros((items, items))
    for parent, component, quantity in edges:
        matrix[component - 1, parent - 1] = quantity
    return matrix


def exploded(edges: Sequence[Edge], primary: np.ndarray) -> np.ndarray:
    """Primary plus derived demand."""
    return np.linalg.solve(np.eye(len(primary)) - _quantities(edges, len(primary)), primary).round(9)


def full_holding_costs(edges: Sequence[Edge], echelon: np.ndarray) -> np.ndarray:
    """An item's own value added plus that of everything in it."""
    return np.linalg.solve(np.eye(len(echelon)) - _quantities(edges, len(echelon)).T, echelon).round(9)


def by_resource(resource: Sequence[int], values: np.ndarray, resources: int = 0) -> np.ndarray:
    return np.bincount(np.array(resource) - 1, values, resources)


def assemble(
    name: str,
    source: str,
    edges: Sequence[Edge],
    resource: Sequence[int],
    capacity: Any,
    overtime_cost: Sequence[float] | None = None,
    **columns: Any,
) -> Instance:
    """An Instance of numbered items. Each of `columns` is a key of Product, with one entry an item."""
    values: Mapping[str, list[Any]] = {key: np.asarray(column).tolist() for key, column in columns.items()}
    products = [
        {
            "name": str(item),
            "resource": f"R{made_on}",
            "components": {str(part): quantity for parent, part, quantity in edges if parent == item},
            **{key: column[item - 1] for key, column in values.items()},
        }
        for item, made_on in enumerate(resource, 1)
    ]
    resources = [
        {
            "name": f"R{m + 1}",
            "capacity": row,
            "overtime_cost": None if overtime_cost is None else overtime_cost[m],
        }
        for m, row in enumerate(np.asarray(capacity).tolist())
    ]
    return Instance(name=name, source=source, products=products, resources=resources)
