"""Seeded look-alikes of the instances of Trigeiro, Thomas and McClain (1989)."""

import zlib
from itertools import count

import numpy as np

from lotlib.data.factors import Factors, factors, has_factors
from lotlib.instance import Instance

_QUIET_PERIODS = 4  # some demand is missing at the start, or no setup plan would fit


def seeded(*words: object) -> np.random.RandomState:
    """NumPy guarantees this generator's stream for all its versions, unlike `default_rng`'s."""
    return np.random.RandomState(zlib.crc32(" ".join(map(str, words)).encode()))


def look_alike(name: str, items: int, horizon: int) -> Instance:
    """The first draw for this name that is sure to have a CLSP plan."""
    for draw in count():
        random = seeded(name, draw)
        if has_factors(name):
            instance = _phase_three(random, factors(name), horizon)
        else:
            instance = _phase_two(random, items, horizon)
        if _has_plan(instance):
            break
    return instance


def _phase_two(random: np.random.RandomState, items: int, horizon: int) -> Instance:
    """The base case of phase II. Capacity equals the expected load of lot-for-lot production."""
    demand = _demand(random, items, horizon, 75, 125, missing=0.25)
    holding, setup_time, setup_cost = (unit * random.randint(1, 6, items) for unit in (1, 10, 200))
    capacity = items * (100 + 30) * (1 - 0.25 * _QUIET_PERIODS / horizon)
    return _instance(round(capacity), demand, holding, setup_time, setup_cost)


def _phase_three(random: np.random.RandomState, levels: Factors, horizon: int) -> Instance:
    """Capacity is the expected load with a setup every TBO periods, divided by the utilisation."""

    def one_of_five(low: float, high: float) -> np.ndarray:
        return random.choice(np.linspace(low, high, 5), levels.items)

    low, high = (75, 124) if levels.demand_variation == "low" else (0, 199)
    demand = _demand(random, levels.items, horizon, low, high, missing=0.5)
    holding = one_of_five(0.8, 1.2).round(1)
    setup_time = one_of_five(5, 17) if levels.setup_time == "low" else one_of_five(21, 65)
    setup_cost = np.floor(one_of_five(25, 75) * levels.tbo**2)
    load = 100 + (11 if levels.setup_time == "low" else 43) / levels.tbo
    capacity = levels.items * load * (1 - 0.5 * _QUIET_PERIODS / horizon) * 100 / levels.utilisation
    return _instance(round(capacity), demand, holding, setup_time, setup_cost)


def _demand(
    random: np.random.RandomState, items: int, horizon: int, low: int, high: int, missing: float
) -> np.ndarray:
    demand = random.randint(low, high + 1, (items, horizon))
    demand[:, :_QUIET_PERIODS] *= random.random_sample((items, _QUIET_PERIODS)) >= missing
    return demand


def _instance(capacity: int, *columns: np.ndarray) -> Instance:
    keys = ("demand", "holding_cost", "setup_time", "setup_cost")
    rows = zip(*(column.tolist() for column in columns), strict=True)
    products = [{"name": str(j), **dict(zip(keys, row, strict=True))} for j, row in enumerate(rows, 1)]
    return Instance(capacity=capacity, products=products)


def _has_plan(instance: Instance) -> bool:
    """Fill periods from the last to the first. Success proves feasibility; failure proves nothing."""
    products = instance.products
    due = [0.0] * len(products)
    for t in reversed(range(instance.horizon)):
        due = [later + product.demand[t] for later, product in zip(due, products, strict=True)]
        free = instance.capacity[t]
        # Products without earlier demand go first, as putting them off would cost a further setup.
        for j in sorted(range(len(products)), key=lambda j: (any(products[j].demand[:t]), -due[j])):
            made = min(due[j], free - products[j].setup_time)
            if made > 0:
                due[j] -= made
                free -= made + products[j].setup_time
    return not any(due)
