"""Running the search: its drafts, its temperatures and fines, and what it reports."""

import math

from lotlib.checker import check
from lotlib.clock import Clock, TimeUp
from lotlib.methods.search.annealing import KERNELS
from lotlib.methods.search.drafts import Draft, by_rule, from_plan
from lotlib.methods.search.shop import shop_of
from lotlib.methods.search.state import State
from lotlib.methods.task import Outcome, Task

STILL_COMPILING = (
    "The search was still being compiled, so this plan is a rough one. That happens once after "
    "installation, and "
    "goes on in the background for about half a minute."
)
# In typical setup costs: where a cooling starts, where it starts from an earlier plan, and where it ends
_HOT, _WARM, _COLD = 0.15, 0.04, 0.01
_EAGERNESS = (1.0, 0.0, 4.0)
_REORDERING = 0.25
_GLANCE = 400  # moves for each lot
_LONGEST = 60_000  # likewise; beyond that, starting again pays more
_STALE_ROUNDS = 3
_SLOW_MOVES = 10  # at a time, while they are not compiled
_FEW_CELLS = 1_500


class Searcher:
    """Keeps `outcome` up to date with the best checked plan and the best bound."""

    def __init__(self, task: Task, outcome: Outcome) -> None:
        self.task, self.outcome = task, outcome
        self.shop, self.material = shop_of(task.instance, task.label)
        self.speed = 0.0  # moves a second
        self.moves, self.published, self.heat = 0, math.inf, _HOT
        # Loading the compiled code takes longer than a small first plan takes without it.
        if self.shop.rate.size > _FEW_CELLS and KERNELS.is_warm:
            KERNELS.ready(task.clock.part(task.clock.remaining / 2))
        if task.start is not None:
            self.state, self.heat = (
                self._state(from_plan(self.shop, self.material, task.instance, task.start)),
                _WARM,
            )
        else:
            self.state = self._drafted()
        self._publish()

    def _state(self, draft: Draft) -> State:
        return State(self.shop, self.material, draft, self.task.seed)

    def _drafted(self) -> State:
        states = []
        for eagerness in _EAGERNESS:
            states.append(self._state(by_rule(self.shop, self.material, eagerness)))
            if states[-1].best_cost < math.inf:
                break
        return min(states, key=lambda state: state.tally["fault"])

    def glance(self, clock: Clock, thorough: bool = False) -> None:
        """A short search. It does not wait for the compiler if it has a plan."""
        if not KERNELS.ready(clock if KERNELS.is_warm else Clock(0)) and self.outcome.plan is not None:
            return
        self.cool(clock, _GLANCE * max(self.state.lot_count, 30) * (10 if thorough else 1))
        if self.outcome.plan is None and self.task.start is not None and not clock.expired:
            self.state, self.heat = self._drafted(), _HOT
            self._publish()

    def persist(self, clock: Clock, patient: bool = True) -> None:
        """Cool again and again, ever more slowly. Unless `patient`, stop once that has ceased to pay."""
        moves, stale = _GLANCE * max(self.state.lot_count, 30), 0
        while not (self.outcome.is_settled or clock.expired) and (
            stale < _STALE_ROUNDS or (patient and clock.remaining < math.inf)
        ):
            longest = _LONGEST * max(self.state.lot_count, 5)
            moves, before = min(4 * moves, longest), self.outcome.objective
            # One slow cooling beats a quick one and the rest of another.
            self.cool(clock, math.inf if self.speed and 3 * moves > self.speed * clock.remaining else moves)
            self.heat = _HOT
            stale = stale + 1 if self.outcome.objective == before and (moves == longest or not patient) else 0

    def cool(self, clock: Clock, moves: float, by_count: bool = False) -> None:
        """One cooling over so many moves.

        Unless `by_count`, it hurries where the clock would cut it short.
        """
        state, rules = self.state, self.shop.rules[0]
        usual = fine = float(rules["cost_scale"] / rules["time_scale"])
        began, seconds, done = clock.elapsed, clock.remaining, 0
        batch = min(max(2 * state.lot_count, 500), 10_000)
        while done < moves and not clock.expired:
            if not (compiled := KERNELS.ready(Clock(0))):
                began, seconds, done = clock.elapsed, clock.remaining, 0
                if state.best_cost < math.inf:
                    KERNELS.ready(clock)
                    continue
            progress = max(
                done / moves,
                0.0 if by_count else 1 - clock.remaining / seconds if seconds < math.inf else 0.0,
            )
            temperature = rules["cost_scale"] * self.heat * (_COLD / self.heat) ** progress
            if progress > 0.97:
                temperature *= 0.1
            count, best = int(min(batch if compiled else _SLOW_MOVES, moves - done)), state.best_cost
            faultless = state.anneal(count, temperature, fine, _REORDERING)
            # The fine follows the search, so that about half of its plans have no fault.
            fine = min(1.15 * fine, 1e9 * usual) if faultless < 0.5 else max(0.96 * fine, 0.01 * usual)
            done, self.moves = done + count, self.moves + count
            if state.best_cost < min(
                best, math.inf if self.outcome.objective is None else self.outcome.objective
            ):
                self._trace(state.best_cost)
                if self.outcome.plan is None:
                    self._publish()
        if done > batch:
            self.speed = done / (clock.elapsed - began)
        self._publish()

    def raise_bound(self, clock: Clock, steps: float = math.inf) -> None:
        from lotlib.methods import prices

        if self.outcome.is_settled or not prices.KERNELS.ready(clock):
            return
        try:
            relaxation = prices.relaxation_of(self.task.instance, self.task.label, self.shop, self.material)
        except TimeUp:
            return
        if relaxation is not None:
            relaxation.improve(clock, self.outcome.objective, self.task.watch, steps)
            if 0 < relaxation.bound < math.inf:
                self.outcome.bound = max(relaxation.bound, self.outcome.bound or 0.0)

    def finished(self) -> Outcome:
        if not KERNELS.is_warm and not self.outcome.is_settled and self.outcome.details.get("route") != "mip":
            self.outcome.notes.append(STILL_COMPILING)
        self.outcome.details["moves"] = self.moves
        return self.outcome

    def _trace(self, cost: float) -> None:
        trace, now = self.outcome.trace, self.task.clock.elapsed
        if len(trace) > 2 and now - trace[-2][0] < 0.03 * now:
            trace.pop()  # a long search has thousands of small gains
        if not trace or cost < trace[-1][1]:
            trace.append((now, cost))
        self.task.watch(cost=cost)

    def _publish(self) -> None:
        if self.state.best_cost == self.published:
            return
        self.published, outcome = self.state.best_cost, self.outcome
        if self.published == math.inf:
            return
        plan = self.state.best_plan(self.task.instance)
        report = check(self.task.instance, plan, self.task.label)
        if (
            report.ok
            and report.cost is not None
            and (outcome.objective is None or report.cost < outcome.objective)
        ):
            outcome.plan, outcome.objective = plan, report.cost
            self._trace(report.cost)
