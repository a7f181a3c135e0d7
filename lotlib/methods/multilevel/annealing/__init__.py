"""Simulated annealing over setup patterns. It gives fix-and-optimize its start."""

import numpy as np

from lotlib.clock import Clock
from lotlib.methods.multilevel.annealing.decoder import problem_of, state_of
from lotlib.methods.multilevel.annealing.kernels import KERNELS
from lotlib.methods.multilevel.annealing.search import anneal
from lotlib.methods.multilevel.scope import smallest_network
from lotlib.models.multilevel.network import Network
from lotlib.models.multilevel.schedule import Schedule

__all__ = ["KERNELS", "Annealer", "warm_up"]

# The share of the search that is done, and the temperature then, in mean setup costs. With one level, a move
# changes one setup and not a chain of them, so less heat will do.
_PROGRESS, _TEMPERATURES, _ONE_LEVEL_TEMPERATURES = (0.0, 0.75, 1.0), (1.0, 0.12, 0.01), (0.25, 0.08, 0.015)
_MOVES_AT_ONCE = 1_000
# The penalty for overload follows the search, so that about this share of its patterns have none.
_FEASIBLE_SHARE, _ONE_LEVEL_FEASIBLE_SHARE = 0.3, 0.5
# Its least, first and greatest value, in mean setup costs for a whole period's capacity
_PENALTIES = (0.1, 50.0, 300.0)


def warm_up() -> None:
    Annealer(smallest_network(), linked=False, seed=0).cool(Clock(), 0)


class Annealer:
    def __init__(self, network: Network, linked: bool, seed: int) -> None:
        self.network, self.problem = network, problem_of(network, linked)
        self.random = np.random.default_rng(seed % 2**32)
        items, resources = len(network.lead), len(network.capacity)
        self.scratch = (
            np.zeros(items, np.int64),
            np.zeros(items, bool),
            np.zeros(resources),
            np.zeros(resources, bool),
        )
        holding = float((network.holding_cost.mean(axis=1) * self.problem.least_before[-1]).mean())
        self.cost_scale = max(network.setup_cost.mean(), 0.01 * holding / network.demand.shape[1]) or 1.0
        self.price_scale = float(self.cost_scale / (network.capacity.mean() or 1.0))
        # Excess is overload or a shortage, and only overload can be paid for.
        can_run_short = network.lead.any() or len(self.problem.awaited)
        price = np.inf if can_run_short else network.overtime_cost.max()
        self.excess_price = float(min(price, 1e12 * self.price_scale))

    def cool(self, clock: Clock, moves: int, hurried: bool = True) -> Schedule:
        """The best schedule met before the clock or the moves run out. It may be infeasible.

        If `hurried`, it cools as fast as the clock demands. Otherwise the seed alone decides its course.
        """
        levelled = self.network.uses.any()
        temperatures = np.log(_TEMPERATURES if levelled else _ONE_LEVEL_TEMPERATURES)
        share = _FEASIBLE_SHARE if levelled else _ONE_LEVEL_FEASIBLE_SHARE
        state, kept = state_of(self.problem), state_of(self.problem)
        best_key, record = state.key.copy(), np.array([np.inf, self.excess_price])
        least, penalty, greatest = (min(p * self.price_scale, self.excess_price) for p in _PENALTIES)
        seconds, done = clock.remaining if hurried else np.inf, 0

        def attempt(count: int, temperature: float) -> float:
            seed = int(self.random.integers(2**32))
            return anneal(
                self.problem, state, kept, best_key, record, self.scratch, count, temperature, penalty, seed
            )

        attempt(0, 0.0)
        while done < moves and not clock.expired and len(best_key) > 1:
            progress = max(done / moves, 1 - clock.remaining / seconds if np.isfinite(seconds) else 0.0)
            temperature = self.cost_scale * np.exp(np.interp(progress, _PROGRESS, temperatures))
            feasible = attempt(_MOVES_AT_ONCE, temperature)
            ceiling = greatest
            if record[0] >= 1e6 * self.cost_scale:
                # No plan yet. Force one at first; if that fails, let the overload cool slowly too.
                ceiling = self.excess_price if progress < 0.1 else greatest * 30 ** (progress - 1)
            penalty = min(max(penalty * 1.1 ** (1 - feasible / share), least), ceiling)
            done += _MOVES_AT_ONCE
        state.key[:] = best_key
        attempt(0, 0.0)
        return self._schedule(state.made_before, state.link)

    def _schedule(self, made_before: np.ndarray, link: np.ndarray) -> Schedule:
        made = np.diff(made_before, axis=0).T
        made[made < 1e-11 * made_before[-1][:, None]] = 0.0
        carried = link[:-1, self.network.resource] == np.arange(len(made))
        return Schedule.linked(self.network, made, carried.T)
