"""Partial plans, many at a time, and which of them are worth keeping."""

from dataclasses import dataclass

import numpy as np

from lotlib.clock import checkpoint


@dataclass
class Partials:
    """Plans for the end of the horizon, each from the start of its earliest setup onwards."""

    # A column for each product's state, then the product of that setup if it must not follow itself.
    key: np.ndarray
    time: np.ndarray
    cost: np.ndarray
    bound: np.ndarray  # no whole plan that ends like this costs less
    origin: np.ndarray  # two columns: the partial plan that this one extends, and the lot

    def __len__(self) -> int:
        return len(self.cost)

    def __getitem__(self, chosen: np.ndarray | slice) -> "Partials":
        return Partials(*(values[chosen] for values in vars(self).values()))

    @classmethod
    def joined(cls, parts: "list[Partials]") -> "Partials":
        columns = zip(*(vars(part).values() for part in parts), strict=True)
        return parts[0] if len(parts) == 1 else cls(*(np.concatenate(column) for column in columns))

    @property
    def nbytes(self) -> int:
        return sum(values.nbytes for values in vars(self).values())


def undominated(partials: Partials, rivals: list[Partials], tick: float) -> np.ndarray:
    """The positions of those for which no other with the same key is as late and as cheap.

    `rivals` can dominate too, but are not returned. Times less than a `tick` apart count as equal.
    """
    everyone = Partials.joined([*rivals, partials])
    # The hash only brings equal keys together; they are then compared in full.
    weights = np.cumprod(np.full(everyone.key.shape[1], 0x9E3779B97F4A7C15, np.uint64))
    hashes = np.zeros(len(everyone), np.uint64)
    for column, weight in zip(everyone.key.T, weights, strict=True):
        hashes += column.astype(np.uint64) * weight
    checkpoint()
    order = np.argsort(everyone.cost, kind="stable")
    checkpoint()
    # With the rank in its low bits, a plain sort does the work of a slower stable one.
    bits = np.uint64(len(order).bit_length())
    ranked = np.sort(hashes[order] >> bits << bits | np.arange(len(order), dtype=np.uint64))
    order = order[ranked & ((np.uint64(1) << bits) - np.uint64(1))]
    checkpoint()
    key = everyone.key[order]
    group = np.append(0, np.cumsum((key[1:] != key[:-1]).any(axis=1)))
    ticks = np.rint(everyone.time[order] / tick).astype(np.int64)
    lateness = group * (int(ticks.max() - ticks.min()) + 1) + ticks
    kept = order[np.append(True, lateness[1:] > np.maximum.accumulate(lateness)[:-1])]
    checkpoint()
    kept -= len(everyone) - len(partials)
    return kept[kept >= 0]
