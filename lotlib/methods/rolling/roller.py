"""One run of the heuristic: step by step to the horizon."""

from dataclasses import dataclass
from statistics import fmean

import numpy as np
import pyomo.environ as pyo

from lotlib.clock import Clock
from lotlib.methods.rolling.anticipation import cost_after_bonus, expected_setup_time
from lotlib.methods.rolling.purchases import Offer, offers
from lotlib.methods.rolling.step_model import ON_CREDIT, StepModel
from lotlib.methods.rolling.windows import Shape, Window, time_weights
from lotlib.methods.task import Outcome, Task
from lotlib.models import read_plan
from lotlib.solver import Solution

VARIANTS = ("var", "fix", "fix1")
_STEP_OPTIONS = {"mip_rel_gap": 1e-4}  # a step is a guess about the future, so proving it exactly is no use


@dataclass(frozen=True)
class Settings:
    shape: Shape
    anticipation: str
    bonus: bool
    variant: str
    time_parameter: float | None
    backtrack: bool


class Roller:
    """Between steps, the latest solution stays loaded in the Pyomo model."""

    def __init__(self, task: Task, buys_batches: bool) -> None:
        self.task, self.parts = task, StepModel(task, buys_batches)
        self.model, self.solver, self.setting = self.parts.model, self.parts.solver, self.parts.setting
        self.nothing_added = np.where(self.parts.added, 0.0, np.nan)

    def lp_bound(self, clock: Clock) -> float | None:
        return self.solver.solve(clock, fix=self.nothing_added, relax=self.solver.integers).bound

    def roll(self, settings: Settings, clock: Clock, outcome: Outcome) -> None:
        """Improve `outcome` with what this run finds."""
        windows = settings.shape.windows(self.setting.horizon)
        weights = time_weights(len(windows))
        for position, window in enumerate(windows):
            if settings.time_parameter:
                seconds = settings.time_parameter * weights[position] / len(windows)
            else:
                seconds = 0.95 * clock.remaining * weights[position] / sum(weights[position:])
            solution, exact = self.step(window, settings, clock, seconds)
            for earlier in reversed(windows[: position + 1] if settings.backtrack else []):
                if not solution.infeasible or exact:
                    break
                wider = Window(earlier.fixed, window.integral, window.last)
                plain = Settings(settings.shape, "min", False, "var", None, True)
                solution, exact = self.step(wider, plain, clock, seconds)
            if exact:
                outcome.infeasible = solution.infeasible
                outcome.bound = max(
                    (b for b in (outcome.bound, solution.bound) if b is not None), default=None
                )
            if solution.values is None:
                if solution.infeasible and not exact:
                    outcome.notes.append(
                        f"With window {settings.shape}, periods {window.fixed + 1} to {window.last} had no "
                        "solution. That does not show that the problem has none."
                    )
                return
        self._finish(clock, outcome, settings)

    def step(self, window: Window, settings: Settings, clock: Clock, seconds: float) -> tuple[Solution, bool]:
        """The step's solution, and whether its model is a relaxation of the whole problem."""
        buying = settings.variant != "var" and window.fixed > 0
        fix, costs = self._fixed_decisions(window.fixed), np.full(len(self.nothing_added), np.nan)
        offered = self._offer_batches(window, settings.variant, fix, costs) if buying else {}
        anticipated = self._anticipate(window, settings, fix, costs)

        def solve(budget: Clock, **options: int) -> Solution:
            return self.solver.solve(
                budget,
                fix=fix,
                costs=costs,
                relax=self.parts.relaxed(window),
                drop=self.parts.dropped(window, buying),
                options=_STEP_OPTIONS | options,
            )

        solution = solve(clock.part(seconds))
        if solution.values is None and not solution.infeasible:
            solution = solve(clock, mip_max_improving_sols=1)  # the run cannot go on without a solution
        if solution.values is not None:
            self.solver.load(solution)
            self._make_bought_batches(window.fixed, offered)
        return solution, window.fixed == 0 and not anticipated

    def _values(self) -> np.ndarray:
        return np.array([var.value or 0.0 for var in self.solver.variables])

    def _fixed_decisions(self, fixed: int) -> np.ndarray:
        decided = self.parts.is_decision & (self.parts.decided_in <= fixed) & (fixed > 0)
        return np.where(decided, self._values(), self.nothing_added)

    def _anticipate(self, window: Window, settings: Settings, fix: np.ndarray, costs: np.ndarray) -> bool:
        m, s = self.model, self.setting
        past = [pyo.value(m.setup_time[t]) for t in range(1, window.fixed + 1)]
        later = range(window.last + 1, s.horizon + 1)
        lost = [expected_setup_time(s.instance, s.label, settings.anticipation, t, past) for t in later]
        fix[self.solver.columns(m.anticipated[t] for t in later)] = lost
        if settings.bonus and later:
            for j, item in s.items.items():
                for t in range(window.fixed + 1, window.last + 1):
                    costs[self.solver.columns([m.setup[j, t]])] = cost_after_bonus(item, t, window.last)
        return any(lost) or bool(settings.bonus and later)

    def _offer_batches(
        self, window: Window, variant: str, fix: np.ndarray, costs: np.ndarray
    ) -> dict[str, list[Offer]]:
        """Fix the quantities before the window, and offer batches at its start: (6-101) and (6-102)."""
        m, s, columns = self.model, self.setting, self.solver.columns
        runs, free, room = self.parts.fixed_runs(window.fixed)
        for run in runs:
            fix[columns([self.parts.variable_of(run)])] = run.quantity
        offered = offers(s.items, runs, free, room)
        for j in self.parts.batched:
            for n in range(len(offered[j])):
                fix[columns([m.bought[j, window.fixed, n]])] = np.nan
                costs[columns([m.bought[j, window.fixed, n]])] = fmean(offer.cost for offer in offered[j])
            owed = [m.bought[j, t, ON_CREDIT] for t in s.periods if m.bought[j, t, ON_CREDIT].value > 0.5]
            fix[columns(owed)] = 1
            if variant == "fix1" and window.fixed > 5 and not owed:
                item, credit = s.items[j], columns([m.bought[j, window.fixed, ON_CREDIT]])
                fix[credit] = np.nan
                costs[credit] = 10 * (item.setup_cost + item.batch_size * sum(item.holding_cost))
        return offered

    def _make_bought_batches(self, fixed: int, offered: dict[str, list[Offer]]) -> None:
        for j, choices in offered.items():
            count = round(sum(self.model.bought[j, fixed, n].value for n in range(len(choices))))
            for run, quantity in (part for offer in choices[:count] for part in offer.parts):
                for var in {
                    id(v): v for v in (self.parts.variable_of(run), self.model.output[j, run.period])
                }.values():
                    var.set_value(var.value + quantity)

    def _finish(self, clock: Clock, outcome: Outcome, settings: Settings) -> None:
        """Turn the last step into a plan. Batches on credit need the whole model again, with fixed setups."""
        m, values = self.model, self._values()
        solution = Solution(objective=pyo.value(m.cost), values=values)
        if any(var.value > 0.5 for var in m.bought.values()):
            fix = np.where(self.parts.is_decision, values, self.nothing_added)
            if not any(var.value > 0.5 for var in m.bought[:, :, ON_CREDIT]):
                fix[self.solver.columns(m.output.values())] = [var.value for var in m.output.values()]
            solution = self.solver.solve(clock, fix=fix)
        if solution.values is None:
            outcome.notes.append(f"With window {settings.shape}, the batches bought could not be fitted in.")
            return
        solution = self.solver.polish(solution, clock)
        if solution.objective is not None and (
            outcome.objective is None or solution.objective < outcome.objective
        ):
            self.solver.load(solution)
            outcome.plan, outcome.objective = read_plan(m), solution.objective
            outcome.trace.append((clock.elapsed, solution.objective))
            outcome.details |= {"window": str(settings.shape), "variant": settings.variant}
