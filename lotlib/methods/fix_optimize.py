"""Fix-and-optimize on one machine: re-solve a few periods or a few products, with all other setups fixed."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from lotlib.clock import Clock, TimeUp
from lotlib.methods.incumbent import Incumbent
from lotlib.methods.neighbourhoods import SMALL_MIP_OPTIONS, Search
from lotlib.methods.search import first_plan
from lotlib.methods.task import Outcome, Task

PATIENCE = 40  # subproblems in a row without a gain
_SWEEP_OPTIONS = SMALL_MIP_OPTIONS | {"mip_max_nodes": 100, "mip_pool_soft_limit": 1, "mip_lp_age_limit": 0}
_WORTH_A_PASS = 0.03  # a pass that saves this share of the cost is followed by another


def run(task: Task) -> Outcome:
    """Improve a first plan until time is up or the search stalls. The bound is the LP's."""
    outcome = first_plan(replace(task, label=task.label.problem), task.clock.part(0.2 * task.clock.remaining))
    with suppress(TimeUp):
        best = Incumbent(task, outcome)
        if best.point.values is None:
            best.find_any(task.clock)
        best.relax(best.clock.part(best.clock.remaining / 4))
        sweep(best, best.clock.part(best.clock.remaining / 2))
        explore(best, best.clock, PATIENCE)
    return outcome


class _Grid:
    """The product and the period of each of the model's columns; -1 where it has none."""

    def __init__(self, best: Incumbent) -> None:
        instance, setting = best.task.instance, getattr(best.model, "setting", None)
        self.products, self.periods = len(instance.products), instance.horizon
        position = {product.name: j for j, product in enumerate(instance.products)}
        position |= {twin: position[name] for name, twin in getattr(setting, "twins", {}).items()}
        self.product, self.period = np.full((2, len(best.solver.variables)), -1)
        self.is_state = np.zeros(len(self.product), bool)
        for column in np.flatnonzero(best.solver.matrix.integer):
            var = best.solver.variables[column]
            index = var.index() if isinstance(var.index(), tuple) else (var.index(),)
            self.product[column] = position.get(index[0], -1)
            self.period[column] = min(index[-1], self.periods) if isinstance(index[-1], int) else -1
            self.is_state[column] = var.parent_component().local_name == "state"
        # A lot's batches are counted long after it has ended, so they must follow any change.
        self.always = best.solver.matrix.integer & ((best.solver.matrix.upper > 1) | (self.period < 0))

    def block(self, products: np.ndarray, first: int, length: int) -> np.ndarray:
        """The columns of these products in a window of periods, with the states that lead into it."""
        window = (self.period + self.is_state >= first) & (self.period < first + length)
        return np.flatnonzero(self.always | (window & np.isin(self.product, [-1, *products])))

    def windows(self, cells: int) -> Iterator[np.ndarray]:
        length = max(3, cells // self.products)
        for first in range(1, self.periods - length // 2 + 1, length - length // 2):
            yield self.block(np.arange(self.products), first, length)

    def some(self, random: np.random.Generator, size: int, products: int) -> np.ndarray:
        """About `size` setups of so many products."""
        products = min(max(products, 2), self.products)
        length = min(max(size // products, 2), self.periods)
        first = int(np.clip(random.integers(2 - length, self.periods + 1), 1, self.periods - length + 1))
        return self.block(random.choice(self.products, products, replace=False), first, length)


def sweep(best: Incumbent, clock: Clock, cells: int = 30) -> None:
    """Passes of overlapping windows of so many products x periods, while they pay. No chance is involved."""
    grid, point, before, trace = _Grid(best), best.point, np.inf, []
    while point.objective is not None and point.objective < (1 - _WORTH_A_PASS) * before:
        before = point.objective
        for columns in grid.windows(cells):
            if point.values is None or point.objective is None or clock.expired:
                break
            fix = np.where(best.solver.matrix.integer, point.values, np.nan)
            fix[columns] = np.nan
            found = best.solver.solve(clock, fix=fix, start=point.values, options=_SWEEP_OPTIONS)
            if found.objective is not None and found.objective < (1 - 1e-7) * point.objective:
                point = found
                trace.append((clock.elapsed, found.objective))
    best.offer(replace(point, trace=trace))


def explore(best: Incumbent, clock: Clock, patience: float = np.inf) -> None:
    """Random blocks, long and thin or short and wide, whose size adapts to how fast they are solved."""
    if best.point.values is None or not best.solver.integers or clock.expired:
        return
    grid = _Grid(best)
    shapes = {
        "periods": lambda random, size: grid.some(random, size, size // 3),
        "block": lambda random, size: grid.some(random, size, size // 8),
        "products": lambda random, size: grid.some(random, size, size // 20),
    }
    search = Search(best.solver, shapes, np.random.default_rng(best.task.seed), best.task.watch)
    found = search.improve(best.point, clock, patience)
    best.offer(replace(found, trace=search.trace))
    best.outcome.details["subproblems"] = search.tried.total()
