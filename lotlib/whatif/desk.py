"""The explorer's results: the best that is known of each problem, and the steps that improve it."""

import threading
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

from lotlib.api import solve
from lotlib.clock import Clock
from lotlib.instance import Instance
from lotlib.labels import as_labelled, label_for
from lotlib.methods import search
from lotlib.plan import Plan
from lotlib.result import Result
from lotlib.whatif.background import Outdated, until_outdated
from lotlib.whatif.sharing import cheapest, result_of

Problem = tuple[Instance, str]  # with its label

# Up to so many products x periods a proof is likely to be quick, so no search goes before it.
SMALL = 100
_FIRST, _SECOND, _QUICK_PROOF, _FIRST_BOUND = 0.3, 1.0, 1.5, 8.0  # seconds
_REMEMBERED, _GLANCE = 12, 0.05
_SETTLED = ("optimal", "infeasible")


def is_small(instance: Instance) -> bool:
    return len(instance.products) * instance.horizon <= SMALL


def _stages(instance: Instance, time_limit: float) -> list[tuple[str, float]]:
    """The method and the seconds of each solve. Between two of them the screen is brought up to date."""
    if is_small(instance):
        return [("auto", min(_QUICK_PROOF, time_limit)), ("auto", time_limit)]
    first, second = min(_FIRST, time_limit / 5), min(_SECOND, time_limit / 5)
    left = time_limit - first - second
    proving = [left] if left < 2 * _FIRST_BOUND else [_FIRST_BOUND, left - _FIRST_BOUND]
    return [("search", first), ("search", second), *(("auto", seconds) for seconds in proving)]


class Desk:
    """Each new plan is tried on every problem on the screen, and each remembered plan on a new problem."""

    def __init__(self) -> None:
        self.best: dict[Problem, Result] = {}
        self._done: Counter[tuple[Problem, float]] = Counter()  # stages, by problem and time limit
        self._slow: set[Problem] = set()  # searched before the search was compiled
        self._lock = threading.RLock()

    def improve(self, problems: list[Problem], time_limit: float, outdated: Outdated) -> Iterator[bool]:
        """Yield when each problem has a result and after each later solve: whether more are to come."""
        problems = list(dict.fromkeys(problems))
        self._forget_all_but(problems)

        def is_waiting(problem: Problem) -> bool:
            is_settled = problem in self.best and self.best[problem].status in _SETTLED
            return not is_settled and self._done[problem, time_limit] < len(_stages(problem[0], time_limit))

        for problem in problems:
            if problem in self.best:
                self._take_over(problem, list(self.best))
            elif not outdated():
                self._advance(problem, problems, time_limit, outdated)
        while not outdated():
            waiting, slow = list(filter(is_waiting, problems)), self._slow.intersection(problems)
            yield bool(waiting or slow)
            # Loading the compiled search is quick. Compiling it is not, so the stages go on meanwhile.
            if slow and (search.KERNELS.is_warm or not waiting):
                while not search.KERNELS.ready(Clock(_GLANCE)):
                    if outdated():
                        return
                self._done = Counter({key: n for key, n in self._done.items() if key[0] not in self._slow})
                self._slow.clear()
                continue
            if not waiting:
                return
            # The two that are being looked at come first, stage by stage.
            waiting = [problem for problem in waiting if problem in problems[:2]] or waiting
            behind = min(waiting, key=lambda problem: self._done[problem, time_limit])
            self._advance(behind, problems, time_limit, outdated)

    def _forget_all_but(self, problems: list[Problem]) -> None:
        with self._lock:
            for old in [problem for problem in self.best if problem not in problems][:-_REMEMBERED]:
                del self.best[old]
            self._done = Counter({key: count for key, count in self._done.items() if key[0] in self.best})

    def _advance(self, problem: Problem, shown: list[Problem], time_limit: float, outdated: Outdated) -> None:
        instance, label = problem[0], label_for(*problem)
        stage = self._done[problem, time_limit]
        method, seconds = _stages(instance, time_limit)[stage]
        start = self.best[problem].plan if problem in self.best else None
        if start is None:
            fitting = cheapest(self._plans(list(self.best)), instance, label)
            start = fitting[1] if fitting else next(iter(self._plans(shown).values()), None)
        method = method if search.applies_to(label) else "auto"
        if method == "search" and not search.KERNELS.ready(Clock(0)):
            self._slow.add(problem)
        # With only the data that the label reads there is no warning, which a thread could not catch.
        call = partial(solve, as_labelled(instance, label), str(label), method, progress=False)
        found = until_outdated(partial(call, time_limit=seconds, start=start, seed=stage), outdated)
        self._done[problem, time_limit] += not found.interrupted
        if found.plan is not None or not found.interrupted:
            notes = () if found.interrupted else found.notes
            self.learn(replace(found, instance=instance, notes=notes, interrupted=False))
            for other in shown:
                if other in self.best and other != problem:
                    self._take_over(other, [problem])

    def learn(self, found: Result) -> None:
        """Keep the cheaper plan and the higher bound of this result and the one known."""
        with self._lock:
            known = self.best.get(problem := (found.instance, found.label))
            if known is not None and (known.plan is not None or found.plan is not None):
                best = min((r for r in (found, known) if r.plan is not None), key=lambda r: r.cost or 0.0)
                bound = max((r.bound for r in (found, known) if r.bound is not None), default=None)
                whole = result_of(problem[0], label_for(*problem), best.method, best.plan, bound, best.notes)
                found = replace(whole, seconds=known.seconds + found.seconds)
            self.best[problem] = found

    def _plans(self, problems: list[Problem]) -> Mapping[Problem, Plan]:
        return {p: plan for p in problems if p in self.best and (plan := self.best[p].plan) is not None}

    def _take_over(self, problem: Problem, others: list[Problem]) -> None:
        known, label = self.best[problem], label_for(*problem)
        if known.status not in _SETTLED and (fitting := cheapest(self._plans(others), problem[0], label)):
            self.learn(result_of(problem[0], label, known.method, fitting[1]))
