"""Work in a thread, of which only the latest request matters."""

import contextvars
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from lotlib.clock import Clock

Answer = TypeVar("Answer")
Outdated = Callable[[], bool]

_GLANCE = 0.03  # seconds


class Latest:
    """Runs one job at a time. A job can ask whether it is outdated; if it is by its turn, it is skipped."""

    def __init__(self) -> None:
        self._turn, self._newest = threading.Lock(), threading.Thread()

    def submit(self, job: Callable[[Outdated], None]) -> None:
        def outdated() -> bool:
            return self._newest is not thread or not threading.main_thread().is_alive()

        def run() -> None:
            with self._turn:
                if not outdated():
                    job(outdated)

        self._newest = thread = threading.Thread(target=run, name="lotlib explorer")
        thread.start()

    def cancel(self) -> None:
        self.submit(lambda _: None)

    @property
    def busy(self) -> bool:
        return self._newest.is_alive()


def until_outdated(call: Callable[[], Answer], outdated: Outdated) -> Answer:
    """Make a call of `solve`, and end it as Ctrl-C would once it is outdated."""
    context = contextvars.Context()
    with ThreadPoolExecutor(1) as pool:
        answer = pool.submit(lambda: context.run(call))
        while not wait([answer], _GLANCE).done:
            # A running call keeps its clock in its context.
            for value in context.values() if outdated() else ():
                if isinstance(value, Clock):
                    value.interrupt()
        return answer.result()
