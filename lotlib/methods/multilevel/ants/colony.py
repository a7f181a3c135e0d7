"""The MAX-MIN ant system over lot-sizing sequences (Summerauer 2008, section 5.2)."""

from dataclasses import dataclass

import numpy as np

from lotlib.models.multilevel.network import Network

# Table 1: the most periods of a subproblem with 1, 2, ... items
MOST_PERIODS = (20, 18, 15, 14, 13, 11, 10, 10, 9, 8, 8, 7)
LEAST_TRAIL, MOST_TRAIL, PERSISTENCE = 0.01, 0.99, 0.95
_PERTURBATION = 0.05


@dataclass(frozen=True)
class Ant:
    sequence: list[int]  # parents before their components
    mean_weight: float  # R
    slope: float  # u
    items: int  # I_s
    periods: int  # T_s

    def weights(self) -> np.ndarray:
        """r (13c): how much of its components' setup costs each item bears."""
        count, position = len(self.sequence), np.argsort(self.sequence) + 1
        return self.mean_weight * (1 + (count - 2 * position + 1) / max(count - 1, 1) * self.slope)


class Colony:
    def __init__(self, network: Network, seed: int) -> None:
        self.is_parent, self.horizon = network.uses > 0, network.demand.shape[1]
        # An item without a setup cost must still be chosen some time.
        self.visibility = np.maximum(network.setup_cost, 1e-6 * network.setup_cost.max() or 1.0)
        self.random = np.random.RandomState(seed % 2**32)
        self.trail = np.full(self.is_parent.shape, MOST_TRAIL)  # by position and item

    def sequence(self) -> list[int]:
        """The summation rule (21), with both exponents 1."""
        waiting, chosen = np.ones(len(self.trail), bool), []
        for appeal in np.cumsum(self.trail, axis=0) * self.visibility:
            odds = appeal * (waiting & ~self.is_parent[waiting].any(axis=0))
            chosen.append(int(self.random.choice(len(odds), p=odds / odds.sum())))
            waiting[chosen[-1]] = False
        return chosen

    def _within_limits(self, mean_weight: float, slope: float, items: int, periods: int) -> Ant:
        items = int(np.clip(items, 1, min(len(self.trail), len(MOST_PERIODS))))
        periods = int(np.clip(periods, min(2, self.horizon), min(self.horizon, MOST_PERIODS[items - 1])))
        return Ant(self.sequence(), mean_weight, float(np.clip(slope, -1, 1)), items, periods)

    def explorer(self) -> Ant:
        """An ant of the first phase, with all its settings drawn at random."""
        items = self.random.randint(1, min(len(self.trail), len(MOST_PERIODS)) + 1)
        periods = self.random.randint(2, MOST_PERIODS[items - 1] + 1)
        return self._within_limits(self.random.uniform(0, 0.5), self.random.uniform(-1, 1), items, periods)

    def follower(self, best: Ant) -> Ant:
        """Each of the best ant's settings is kept, or moved one step."""
        weight, slope, items, periods = self.random.randint(-1, 2, 4)
        return self._within_limits(
            best.mean_weight * (1 + _PERTURBATION * weight),
            best.slope * (1 + _PERTURBATION * slope),
            best.items + items,
            best.periods + periods,
        )

    def reinforce(self, best: Ant, relative_cost: float) -> None:
        """(22), with the cost relative to the first phase's best: 1 / money is far below LEAST_TRAIL."""
        self.trail *= PERSISTENCE
        self.trail[np.arange(len(self.trail)), best.sequence] += (
            (1 - PERSISTENCE) * MOST_TRAIL / relative_cost
        )
        self.trail = self.trail.clip(LEAST_TRAIL, MOST_TRAIL)
