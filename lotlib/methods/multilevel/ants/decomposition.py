"""Turning one ant into a plan: level by level and window by window (Summerauer 2008, Figure 3)."""

from dataclasses import dataclass, field

import numpy as np

from lotlib.clock import TimeUp
from lotlib.methods.multilevel.ants.colony import Ant
from lotlib.methods.multilevel.ants.level import Level, level_of
from lotlib.methods.multilevel.ants.subproblem import subproblem
from lotlib.methods.neighbourhoods import SMALL_MIP_OPTIONS
from lotlib.methods.task import Task
from lotlib.models.multilevel.network import Network, netted
from lotlib.models.multilevel.schedule import Schedule, initial_links
from lotlib.solver import Solver

ITEM_OVERLAP, PERIOD_OVERLAP = 0.2, 0.6
_SECONDS_EACH = 2.0
_OPTIONS = SMALL_MIP_OPTIONS | {"mip_rel_gap": 1e-4}


def spans(count: int, size: int, overlap: float) -> list[range]:
    """Ranges of `size` that cover `count` places, each sharing about the share `overlap` with the next."""
    step = max(1, size - round(overlap * size))
    return [range(first, min(first + size, count)) for first in range(0, max(count - size, 0) + step, step)]


@dataclass(frozen=True)
class Decomposition:
    task: Task
    network: Network  # with a price for all overtime
    plant_location: bool
    linked: bool
    shifting: bool
    gaps: list[float] = field(default_factory=list)  # of each piece so far, (UB - LB) / UB; 1 without a plan

    def plan(self, ant: Ant) -> Schedule:
        """If time runs out on the way, the rest is made lot for lot."""
        network = self.network
        items, horizon = network.demand.shape
        levels, windows = spans(items, ant.items, ITEM_OVERLAP), spans(horizon, ant.periods, PERIOD_OVERLAP)
        made, carried, left = np.zeros((items, horizon)), initial_links(network), len(levels) * len(windows)
        for span in levels:
            open_items = sorted(ant.sequence[span.start :])
            carried[open_items, 1:] = False
            self._continue_lot_for_lot(made, open_items, 0)
            if self.task.clock.expired:
                break
            # Without the open items, whose stopgap lots would seem to break the fixed items' links.
            fixed = made.copy()
            fixed[open_items] = 0.0
            above = Schedule.linked(network, fixed, carried)
            shift_at = windows if self.shifting else []
            level = level_of(network, ant.sequence, span, above, ant.weights(), shift_at, self.linked)
            for window in windows:
                seconds = min(_SECONDS_EACH, 2 * self.task.clock.remaining / (left + 1))
                solved = self._solve(level, window, made, carried, seconds)
                self._continue_lot_for_lot(made, level.items, window.stop if solved else window.start)
                carried[level.items, (window.stop if solved else window.start + 1) :] = False
                left -= 1
        return Schedule.linked(network, made, carried)

    def _solve(
        self, level: Level, window: range, made: np.ndarray, carried: np.ndarray, seconds: float
    ) -> bool:
        task = self.task
        if task.clock.expired:
            return False
        so_far = Schedule(made, made > 0, carried)
        model = subproblem(self.network, level, window, so_far, self.plant_location, self.linked)
        try:
            solver = Solver(model, task.solver, task.seed, task.threads)
        except TimeUp:
            return False
        solution = solver.polish(solver.solve(task.clock.part(seconds), options=_OPTIONS), task.clock)
        if solution.values is None:
            self.gaps.append(1.0)
            return False
        cost, bound = solution.objective or 0.0, max(solution.bound or 0.0, 0.0)
        self.gaps.append(max(0.0, 1 - bound / cost) if cost > 0 else 0.0)
        solver.load(solution)
        for j, t in model.output:
            carried[j, t] = model.state[j, t - 1].value > 0.5
            made[j, t] = model.output[j, t].value if carried[j, t] or model.setup[j, t].value > 0.5 else 0.0
        return True

    def _continue_lot_for_lot(self, made: np.ndarray, items: list[int], first: int) -> None:
        for j in items:
            due = netted(self.network, j, self.network.demand[j] + self.network.uses[:, j] @ made)[0]
            missing = (np.cumsum(due)[first:] - made[j, :first].sum()).clip(0)
            made[j, first:] = np.diff(missing, prepend=0)
            made[j, made[j] < 1e-9 * due.sum()] = 0.0
