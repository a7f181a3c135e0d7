"""Running a solver so that a time limit and Ctrl-C both take effect at once.

Solvers look at neither for seconds on end in some phases. So each run has a thread of its own and reports
each better point; when time is up we take the best one and leave the thread to wind down.
"""

import atexit
import threading
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lotlib.clock import Clock
from lotlib.solver.solution import Solution, Watch

_GRACE_SECONDS = 0.3
_STEP_SECONDS = 0.02

# Each run that was given up, with the thread that had asked for it.
_abandoned: dict[threading.Thread, int] = {}


def is_busy() -> bool:
    """Whether a run that was given up is still winding down."""
    return any(thread.is_alive() for thread in list(_abandoned))


@atexit.register
def _wind_down() -> None:
    for thread in list(_abandoned):
        thread.join()


def finishes(work: Callable[[], object], stop: Callable[[], object], clock: Clock) -> bool:
    """Do the work until the clock runs out. False if it had to be left running after `stop`."""
    # A short wait for our own last run keeps a heuristic to about one core.
    patience = clock.part(min(clock.remaining / 4, 2.0))
    for earlier, caller in _abandoned.copy().items():
        if caller == threading.get_ident():
            _join(earlier, patience)
        if not earlier.is_alive():
            _abandoned.pop(earlier, None)
    failures: list[Exception] = []

    def guarded() -> None:
        try:
            work()
        except Exception as error:
            failures.append(error)

    # A fresh thread also has its own HiGHS scheduler, whatever thread count another solve has fixed.
    thread = threading.Thread(target=guarded, daemon=True)
    thread.start()
    try:
        _join(thread, clock)
    finally:
        if thread.is_alive():
            _abandoned[thread] = threading.get_ident()
            stop()
    thread.join(_GRACE_SECONDS)
    if failures:
        raise failures[0]
    return not thread.is_alive()


def _join(thread: threading.Thread, clock: Clock) -> None:
    while thread.is_alive() and not clock.expired:
        thread.join(_STEP_SECONDS)


class Progress:
    """What a running solver has reported so far."""

    def __init__(self, clock: Clock, watch: Watch | None) -> None:
        self.found, self._clock, self._watch = Solution(), clock, watch

    def point(self, objective: float, values: np.ndarray) -> None:
        found = self.found
        if found.objective is None or objective < found.objective:
            found.values, found.objective = values, objective
            found.trace.append((self._clock.elapsed, objective))
            self._tell()

    def bound(self, bound: float, nodes: int, at_root: bool) -> None:
        found = self.found
        found.nodes = nodes
        if abs(bound) < 1e19 and (found.bound is None or bound > found.bound):
            found.bound = bound
            self._tell()
        if at_root:
            found.root_bound = found.bound

    def abandon(self) -> Solution:
        """A copy that the solver's thread no longer changes."""
        self._watch = None
        return replace(self.found, trace=list(self.found.trace))

    def _tell(self) -> None:
        if watch := self._watch:
            watch(self.found.objective, self.found.bound)
