"""One product's output as a ladder: the cumulative quantities at which a lot may begin or end."""

import math
from dataclasses import dataclass

import numpy as np

from lotlib.instance import Instance, Product
from lotlib.labels import Label

_ROUNDING = 1e-9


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


def ladder(instance: Instance, product: Product, label: Label, stride: int, splits: int) -> Ladder:
    """With a batch size and a `stride` of 1, every plan's lots meet at these levels.

    Otherwise they are a selection: every `stride`-th batch, or each demand cut into `splits` parts,
    and a minimum lot above each of those.
    """
    machine, batch = instance.machine, batch_of(product, label)
    begun = machine.initial_lot if machine.initial_setup == product.name else None
    before = begun or 0.0
    smallest = (product.min_lot or 0.0) if label.min_lot else 0.0
    largest = (product.max_lot or math.inf) if label.max_lot else math.inf
    required = np.cumsum(product.net_demand)
    slack = _ROUNDING * max(required[-1], smallest, batch or 0.0)
    cuts = required
    if batch:
        smallest = float(_round_up(smallest, batch))
        first = 0.0 if begun is None else max(smallest, float(_round_up(before, batch))) - before
        if label.flow:
            unfinished = before - math.floor(before / batch + _ROUNDING) * batch
            required = np.where(required > slack, _round_up(required, batch) - unfinished, 0.0)
        top = max(first, float(_round_up(required[-1] + before, batch)) - before)
        levels = np.append(np.arange(first, top - slack, batch * stride), top)
        if label.flow:
            cuts = np.arange(top + smallest, slack, -batch)
    else:
        first = 0.0 if begun is None else max(smallest - before, 0.0)
        ends = np.append(0.0, required)
        parts = np.interp(np.arange(len(required) * splits + 1) / splits, np.arange(len(ends)), ends)
        if smallest > 0:
            parts = np.append(parts, [start + smallest for start in parts if start + smallest < ends[-1]])
        levels = np.append(first, parts[parts > first])
    return Ladder(distinct(levels.clip(0.0), slack), required, cuts, smallest, largest, begun, slack)


def distinct(quantities: np.ndarray, slack: float) -> np.ndarray:
    rising = np.sort(quantities)
    return rising[np.diff(rising, prepend=-np.inf) > slack]
