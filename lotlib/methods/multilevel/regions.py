"""Which setups to free together: by product, by resource, by time or by structure."""

import numpy as np

from lotlib.methods.neighbourhoods import Neighbourhood
from lotlib.models.multilevel.network import Network


def regions(network: Network, columns: np.ndarray) -> dict[str, Neighbourhood]:
    """`columns[kind, item, period]` says where the solver keeps each setup and link; -1 is for none."""
    items, horizon = network.demand.shape
    adjacent = (network.uses + network.uses.T) > 0
    same_resource = network.resource[:, None] == network.resource

    def window(random: np.random.Generator, chosen: np.ndarray, size: int) -> np.ndarray:
        length = min(max(2, round(size / len(chosen))), horizon)
        # Windows may hang over either end, or the first and last periods would seldom be in one.
        first = int(np.clip(random.integers(-length // 2, horizon - length // 2 + 1), 0, horizon - length))
        freed = columns[:, chosen, first : first + length]
        return freed[freed >= 0]

    def connected(random: np.random.Generator, links: np.ndarray, count: int) -> np.ndarray:
        chosen = np.arange(items) == random.integers(items)
        while chosen.sum() < min(count, items):
            near = links[chosen].any(axis=0) & ~chosen
            chosen[random.choice(np.flatnonzero(near if near.any() else ~chosen))] = True
        return np.flatnonzero(chosen)

    def product(random: np.random.Generator, size: int) -> np.ndarray:
        count = max(1, round(size / min(horizon, 24)))
        return window(random, connected(random, adjacent | same_resource, count), size)

    def resource(random: np.random.Generator, size: int) -> np.ndarray:
        return window(random, np.flatnonzero(same_resource[random.integers(items)]), size)

    def time(random: np.random.Generator, size: int) -> np.ndarray:
        return window(random, connected(random, adjacent | same_resource, max(1, size // 4)), size)

    def structure(random: np.random.Generator, size: int) -> np.ndarray:
        return window(random, connected(random, adjacent, max(1, size // int(random.integers(5, 11)))), size)

    return {"product": product, "resource": resource, "time": time, "structure": structure}
