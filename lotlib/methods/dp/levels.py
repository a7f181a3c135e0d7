"""One product's output as a ladder: the cumulative quantities at which a lot may begin or end."""

import math
from dataclasses import dataclass

import numpy as np

from lotlib.instance import Instance, Product
from lotlib.labels import Label

_ROUNDING = 1e-9
_FEW_BATCHES = 3  # a period; a selection would not be smaller
_MOST_BATCHES = 100_000


class TooLarge(Exception):
    """The tables would have more cells than allowed."""


@dataclass(frozen=True)
class Ladder:
    levels: np.ndarray  # rising; the last one covers all demand
    required: np.ndarray  # cumulative output due by the end of each period
    cuts: np.ndarray  # quantities between which all units share one deadline and one price
    smallest: float  # lot size, in whole batches where there are any
    largest: float
    begun: float | None  # what the lot running at the start holds already, if it is this product's
    slack: float  # quantities closer than this are equal


def batch_of(product: Product, label: Label) -> float | None:
    return product.batch_size if label.batch else None


def _round_up(quantity: np.ndarray | float, batch: float) -> np.ndarray:
    return np.ceil(np.asarray(quantity) / batch - _ROUNDING) * batch


def ladder(instance: Instance, product: Product, label: Label, splits: int | None) -> Ladder:
    """Without `splits`, every whole number of batches: the lots of any plan meet at these levels.

    Otherwise a selection: each demand cut into so many parts, and a minimum lot above each of those.
    """
    machine, batch = instance.machine, batch_of(product, label)
    begun = machine.initial_lot if machine.initial_setup == product.name else None
    before = begun or 0.0
    smallest = (product.min_lot or 0.0) if label.min_lot else 0.0
    largest = (product.max_lot or math.inf) if label.max_lot else math.inf
    required = np.cumsum(product.net_demand)
    slack = _ROUNDING * max(required[-1], smallest, batch or 0.0)
    unfinished = 0.0
    if batch:
        smallest = float(_round_up(smallest, batch))
        unfinished = before - math.floor(before / batch + _ROUNDING) * batch
        if label.flow:
            required = np.where(required > slack, _round_up(required, batch) - unfinished, 0.0)
    ends = np.append(0.0, required)
    levels = np.interp(
        np.linspace(0, len(required), len(required) * (splits or 1) + 1), range(len(ends)), ends
    )
    levels = np.append(levels, [level + smallest for level in levels if level + smallest < ends[-1]])
    levels = levels.clip(0.0 if begun is None else max(smallest - before, 0.0))
    cuts = required
    if batch:
        levels = _round_up(levels + unfinished, batch) - unfinished
        if (levels.max() + smallest) / batch > _MOST_BATCHES and (splits is None or label.flow):
            raise TooLarge
        if splits is None or (levels.max() - levels[0]) / batch <= _FEW_BATCHES * instance.horizon:
            levels = np.arange(levels[0], levels.max() + batch / 2, batch)
        if label.flow:
            cuts = np.arange(levels.max() + smallest, slack, -batch)
    return Ladder(distinct(levels.clip(0.0), slack), required, cuts, smallest, largest, begun, slack)


def distinct(quantities: np.ndarray, slack: float) -> np.ndarray:
    rising = np.sort(quantities)
    return rising[np.diff(rising, prepend=-np.inf) > slack]
