"""Running the search: its drafts, its temperatures and fines, and what it reports."""

import math
from dataclasses import replace

import numpy as np

from lotlib.checker import check
from lotlib.clock import Clock
from lotlib.methods.search.annealing import KERNELS, Climate
from lotlib.methods.search.drafts import Draft, by_rule, from_plan
from lotlib.methods.search.shop import shop_of
from lotlib.methods.search.state import State
from lotlib.methods.task import Outcome, Task, unwatched
from lotlib.plan import Plan

STILL_COMPILING = (
    "The search was still being compiled, so this plan is a rough one. That happens once after "
    "installation, and goes on in the background for about half a minute."
)
# In typical setup costs: where a cooling starts, where it starts from an earlier plan, and where it ends
_HOT, _WARM, _COLD = 0.15, 0.04, 0.01
_DRAFTS = ((1.0, 0.5), (0.0, 0.5), (4.0, 0.5), (0.0, 0.0))  # eagerness and thrift, tried in turn
_REORDERING = 0.25
_GLANCE = 400  # moves for each lot
_SLOW = 8_000  # likewise, for the one slow cooling
_TRIAL, _TRIALS = 2_000, 16  # likewise, for each of so many short ones
_QUENCH = 0.93  # the share of a cooling after which only gains are taken
_FINES = (0.3, 300.0)  # in typical setup costs for a typical lot's time
# A window holds about so many lots, but at least so many periods, and gets so many moves for each lot.
_WINDOW_LOTS, _WINDOW_PERIODS, _WINDOW_MOVES = (8, 35), 3, 100
_DESPERATE = 1e6
# At first a window may end worse by about so many typical setups, and the whole plan by this share of its
# best cost.
_LENIENCE, _DRIFT = 0.3, 0.01
_STALE_PASSES = 12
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
        self.random, self.fine, self.has_persisted = np.random.default_rng(task.seed), 1.0, False
        self.window_heat = _HOT
        starts = [self._from(plan) for plan in (outcome.plan, task.start) if plan is not None]
        if starts:
            self.state, self.heat = min(starts, key=lambda state: state.best_cost), _WARM
        else:
            self.state = self._drafted()
        self._publish()

    def _state(self, draft: Draft) -> State:
        return State(self.shop, self.material, draft, int(self.random.integers(2**31)))

    def _from(self, plan: Plan) -> State:
        return self._state(from_plan(self.shop, self.material, self.task.instance, plan))

    def _drafted(self) -> State:
        states = []
        for rule in _DRAFTS if self.shop.rules[0]["has_overtime"] else _DRAFTS[:-1]:
            states.append(self._state(by_rule(self.shop, self.material, *rule)))
            if states[-1].best_cost < math.inf:
                break
        return min(states, key=lambda state: state.tally["fault"])

    def glance(self, clock: Clock, thorough: bool = False) -> None:
        """A short search. It does not wait for the compiler if it has a plan."""
        if not KERNELS.ready_if_warm(clock) and self.outcome.plan is not None:
            return
        self.cool(clock, _GLANCE * max(self.state.lot_count, 30) * (10 if thorough else 1))
        if self.outcome.plan is None and self.task.start is not None and not clock.expired:
            self.state, self.heat = self._drafted(), _HOT
            self._publish()

    def persist(self, clock: Clock, patient: bool = True) -> None:
        """One slow cooling, then short ones of a few periods each, which are kept unless they end much worse.

        Unless `patient`, it stops once those have ceased to pay.
        """
        if self.outcome.is_settled or clock.expired:
            return
        lots = max(self.state.lot_count, 10)
        self._catch_up()
        if not self.has_persisted or self.outcome.plan is None:
            seconds, moves = clock.remaining, _SLOW * lots
            hurried = self.speed * seconds < moves or not self.speed
            self.cool(
                clock.part(
                    seconds * (0.98 if self.speed * seconds < moves / 4 else 0.5) if hurried else seconds
                ),
                moves,
            )
        self.has_persisted, stale, seconds = True, 0, clock.remaining
        while not (self.outcome.is_settled or clock.expired) and (
            stale < _STALE_PASSES or (patient and clock.remaining < math.inf)
        ):
            before = self.outcome.objective
            self._pass_of_windows(
                clock, _LENIENCE * (clock.remaining / seconds if 0 < seconds < math.inf else 1)
            )
            self._publish()
            stale = stale + 1 if self.outcome.objective == before else 0

    def start_afresh(self, clock: Clock) -> None:
        """Whole new searches, one after another.

        On a small instance, where a search ends is settled early. So each goes on from the best of many short
        coolings, at different heats.
        """
        outcome = self.outcome
        while not (outcome.is_settled or clock.expired):
            trials = clock.part(0.7 * clock.remaining)
            other = self._trial(trials)
            for _ in range(_TRIALS - 1):
                if not trials.expired:
                    other = min(other, self._trial(trials), key=lambda one: one.state.best_cost)
            other.has_persisted, before = True, other.moves
            other.persist(clock, patient=False)
            self.moves += other.moves - before
            cost = other.outcome.objective
            if cost is not None and (outcome.objective is None or cost < outcome.objective):
                outcome.plan, outcome.objective = other.outcome.plan, cost
                self._trace(cost)

    def _trial(self, clock: Clock) -> "Searcher":
        seed = int(self.random.integers(2**31))
        other = Searcher(replace(self.task, seed=seed, start=None, watch=unwatched), Outcome())
        other.heat = self.random.uniform(_WARM, _HOT)
        other.cool(clock, _TRIAL * max(self.state.lot_count, 10))
        self.moves += other.moves
        return other

    def _catch_up(self, drift: float = 1e-9) -> None:
        """Go on from the best plan, which another method may have found."""
        plan, cost = self.outcome.plan, self.outcome.objective
        if plan is not None and cost is not None and self.state.cost > cost * (1 + drift):
            state = self._from(plan)
            self.state = state if state.cost < self.state.cost else self.state

    def _pass_of_windows(self, clock: Clock, lenience: float) -> None:
        self._catch_up(_DRIFT)
        state, horizon, lots = self.state, self.task.instance.horizon, max(self.state.lot_count, 1)
        length = min(
            max(round(self.random.uniform(*_WINDOW_LOTS) * horizon / lots), _WINDOW_PERIODS), horizon
        )
        for _ in range(max(4 * horizon // length, 20)):
            first = int(
                np.clip(
                    self.random.integers(2 - length // 2, horizon + 1 - length // 2), 1, horizon + 1 - length
                )
            )
            cost, kept = state.cost, state.copy()
            moves = _WINDOW_MOVES * max(lots * length / horizon, 10)
            self._cool(
                clock, moves, self.window_heat * self.random.uniform(0.6, 1.6), (first, first + length - 1)
            )
            # Too cool, and it falls back into the same plan; too hot, and it ends far worse.
            change = (state.cost - cost) / state.shop.rules[0]["cost_scale"] if cost < math.inf else 0.0
            self.window_heat = min(max(self.window_heat * (0.94 if change > 0.2 else 1.04), _WARM), 1.0)
            if state.cost > cost + lenience * self.random.exponential() * state.shop.rules[0]["cost_scale"]:
                state.restore(kept)
            if clock.expired:
                return

    def cool(self, clock: Clock, moves: float, by_count: bool = False) -> None:
        """One cooling over so many moves.

        Unless `by_count`, it hurries where the clock would cut it short.
        """
        self._cool(clock, moves, self.heat, (1, self.task.instance.horizon), by_count)
        self._publish()

    def _cool(
        self, clock: Clock, moves: float, heat: float, periods: tuple[int, int], by_count: bool = False
    ) -> None:
        state, rules = self.state, self.shop.rules[0]
        usual = float(rules["cost_scale"] / rules["time_scale"])
        began, seconds, done = clock.elapsed, clock.remaining, 0
        batch = int(min(max(2 * state.lot_count, min(moves / 100, 2_000), 300), 10_000))
        while done < moves and not clock.expired:
            if not (compiled := KERNELS.ready(Clock(0))):
                began, seconds, done = clock.elapsed, clock.remaining, 0
                if state.best_cost < math.inf:
                    KERNELS.ready(clock)
                    continue
            hurry = 1 - clock.remaining / seconds if 0 < seconds < math.inf and not by_count else 0.0
            progress = max(done / moves, hurry)
            temperature, fine = rules["cost_scale"] * heat * (_COLD / heat) ** (progress / _QUENCH), self.fine
            if progress > _QUENCH:
                temperature, fine = 0.05 * _COLD * rules["cost_scale"], 10 * fine
            count, best = math.ceil(min(batch if compiled else _SLOW_MOVES, moves - done)), state.best_cost
            faultless = state.anneal(count, Climate(float(temperature), fine * usual, _REORDERING, *periods))
            self._follow(faultless)
            done, self.moves = done + count, self.moves + count
            if state.best_cost < min(
                best, math.inf if self.outcome.objective is None else self.outcome.objective
            ):
                self._trace(state.best_cost)
                if self.outcome.plan is None:
                    self._publish()
        if done > batch:
            self.speed = done / (clock.elapsed - began)

    def _follow(self, faultless: float) -> None:
        """Move the fine so that about half of the plans have no fault.

        Before the first such plan it has no cap. If that only freezes the search, it starts low again.
        """
        if self.state.best_cost == math.inf:
            self.fine = 1.2 * self.fine if self.fine < _DESPERATE else 1.0
        else:
            self.fine = min(max(self.fine * (1.1 if faultless < 0.5 else 0.97), _FINES[0]), _FINES[1])

    def raise_bound(self, clock: Clock, steps: float = math.inf) -> None:
        from lotlib.methods import prices

        if self.outcome.is_settled or not prices.KERNELS.ready(clock):
            return
        relaxation = prices.relaxation_of(self.task.instance, self.task.label, self.shop, self.material)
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
