"""One time budget for a whole call, which Ctrl-C ends early."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class TimeUp(Exception):
    """Raised by `checkpoint` in work that has no partial result, such as building a model."""


class Clock:
    def __init__(self, limit: float | None = None, parent: "Clock | None" = None) -> None:
        self._started = time.perf_counter()
        self._limit = math.inf if limit is None else limit
        self._root: Clock = parent._root if parent else self
        self._interrupted = False
        self._stopped = -math.inf

    @property
    def elapsed(self) -> float:
        """Seconds since the whole call began, also on a part of its budget."""
        return time.perf_counter() - self._root._started

    @property
    def interrupted(self) -> bool:
        return self._root._interrupted

    @property
    def remaining(self) -> float:
        """Seconds left: infinite without a limit, 0 after Ctrl-C."""
        if self.interrupted or self._started <= self._root._stopped:
            return 0.0
        return max(0.0, self._limit - (time.perf_counter() - self._started))

    @property
    def expired(self) -> bool:
        return self.remaining <= 0

    def part(self, seconds: float) -> "Clock":
        """A clock for one step, which never outlasts this one."""
        return Clock(min(seconds, self.remaining), self)

    def interrupt(self) -> None:
        self._root._interrupted = True

    def stop(self) -> None:
        """End every budget that is running now, as if its time were up."""
        self._root._stopped = time.perf_counter()

    @contextmanager
    def running(self) -> Iterator[None]:
        """Make this the clock of `checkpoint`, and let Ctrl-C end it. A second Ctrl-C raises as usual."""

        def on_ctrl_c(*_: object) -> None:
            if self.interrupted:
                raise KeyboardInterrupt
            self.interrupt()

        previous = signal.getsignal(signal.SIGINT)
        listens = threading.current_thread() is threading.main_thread() and callable(previous)
        token = _current.set(self)
        if listens:
            signal.signal(signal.SIGINT, on_ctrl_c)
        try:
            yield
        finally:
            if listens:
                signal.signal(signal.SIGINT, previous)
            _current.reset(token)


_current: ContextVar[Clock | None] = ContextVar("clock", default=None)


def checkpoint() -> None:
    """Give up if the running call is out of time. Does nothing outside a call."""
    clock = _current.get()
    if clock is not None and clock.expired:
        raise TimeUp
