"""Fix-and-optimize's subproblems: which setups to free together, and how many."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lotlib.clock import Clock
from lotlib.methods.incumbent import Incumbent
from lotlib.solver import Solution

# A small problem with a good start gains nothing from the solver's own heuristics and restarts.
SMALL_MIP_OPTIONS = {
    "mip_rel_gap": 1e-6,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_pscost_minreliable": 0,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
# About how many periods each kind of neighbourhood spans. One more kind takes all of a resource's products.
_LENGTHS = {"time": 3, "structure": 8, "product": 20}
_SMALLEST, _FIRST_SIZE = 8, 40  # in setups
_SECONDS_EACH = 1.0


class Grid:
    """The product and the period of each of the model's columns; -1 where it has none."""

    def __init__(self, best: Incumbent) -> None:
        instance, twins = best.task.instance, getattr(best.model.setting, "twins", {})
        self.products, self.periods = len(instance.products), instance.horizon
        position = {product.name: j for j, product in enumerate(instance.products)}
        position |= {twin: position[name] for name, twin in twins.items()}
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
        self.lines = [
            [position[p.name] for p in made] for made in map(instance.made_on, instance.resources) if made
        ]
        self.goes_into, self.share_a_line = np.zeros((2, self.products, self.products), bool)
        for j, product in enumerate(instance.products):
            parts = [position[component.product] for component in product.components]
            self.goes_into[parts, j] = True
        for line in self.lines:
            self.share_a_line[np.ix_(line, line)] = True

    @property
    def kinds(self) -> list[str]:
        return [*_LENGTHS, "resource"] if len(self.lines) > 1 else list(_LENGTHS)

    def block(self, products: np.ndarray, first: int, length: int) -> np.ndarray:
        """The columns of these products in a window of periods, with the states that lead into it."""
        window = (self.period + self.is_state >= first) & (self.period < first + length)
        return np.flatnonzero(self.always | (window & np.isin(self.product, [-1, *products])))

    def windows(self, cells: int) -> Iterator[np.ndarray]:
        length = max(3, cells // self.products)
        for first in range(1, self.periods - length // 2 + 1, length - length // 2):
            yield self.block(np.arange(self.products), first, length)

    def draw(self, kind: str, size: int, random: np.random.Generator) -> np.ndarray:
        """The columns of about `size` setups."""
        line = self.lines[random.integers(len(self.lines))] if kind == "resource" else []
        count = len(line) or min(max(size // _LENGTHS[kind], 2), self.products)
        length = min(max(size // count, 2), self.periods)
        # Windows may hang over either end, or the first and last periods would seldom be in one.
        first = int(np.clip(random.integers(2 - length, self.periods + 1), 1, self.periods - length + 1))
        return self.block(np.array(line) if line else self._related(kind, count, random), first, length)

    def _related(self, kind: str, count: int, random: np.random.Generator) -> np.ndarray:
        """Products that hang together by the bill of materials, and unless that is the point, by a line."""
        if len(self.lines) == 1 and not self.goes_into.any():
            return random.choice(self.products, count, replace=False)
        related = self.goes_into | self.goes_into.T | (self.share_a_line & (kind != "structure"))
        chosen = np.arange(self.products) == random.integers(self.products)
        while chosen.sum() < count:
            near = related[chosen].any(axis=0) & ~chosen
            chosen[random.choice(np.flatnonzero(near if near.any() else ~chosen))] = True
        return np.flatnonzero(chosen)


class Explorer:
    """Each kind of neighbourhood grows while its subproblems are solved quickly, and shrinks otherwise."""

    def __init__(self, best: Incumbent) -> None:
        self.best, self.grid, self.random = best, Grid(best), np.random.default_rng(best.task.seed)
        self.sizes: dict[str, float] = dict.fromkeys(self.grid.kinds, _FIRST_SIZE)
        self.tried, self.improved = Counter[str](), Counter[str]()

    def improve(self, point: Solution, clock: Clock, patience: float = np.inf) -> None:
        """From any point, until time is up or `patience` subproblems in a row have brought nothing."""
        failures, trace = 0, []
        while point.values is not None and failures < patience and not clock.expired:
            kind = min(self.sizes, key=self.tried.__getitem__)
            found, failures = self._solve(kind, point.values, clock), failures + 1
            if _is_cheaper(found, point) and _is_cheaper(
                found := self.best.solver.polish(found, clock), point
            ):
                point, failures = Solution(found.objective, found.values), 0
                self.improved[kind] += 1
                trace.append((clock.elapsed, found.objective or 0.0))
                self.best.task.watch(cost=found.objective)
        self.best.offer(replace(point, trace=trace))
        counts = {f"improved_by_{kind}": count for kind, count in self.improved.items()}
        self.best.outcome.details |= {"subproblems": self.tried.total(), **counts}

    def _solve(self, kind: str, values: np.ndarray, clock: Clock) -> Solution:
        solver, size = self.best.solver, self.sizes[kind]
        fix = np.where(solver.matrix.integer, values, np.nan)
        fix[self.grid.draw(kind, round(size), self.random)] = np.nan
        started = clock.elapsed
        found = solver.solve(clock.part(_SECONDS_EACH), fix=fix, start=values, options=SMALL_MIP_OPTIONS)
        quick = clock.elapsed - started < 0.35 * _SECONDS_EACH
        size *= 1.1 if quick else 0.95 if found.proven else 0.8
        self.sizes[kind] = max(min(size, len(solver.integers)), _SMALLEST)
        self.tried[kind] += 1
        return found


def _is_cheaper(found: Solution, known: Solution) -> bool:
    if found.objective is None or known.objective is None:
        return False
    return found.objective < known.objective - 1e-7 * abs(known.objective)
