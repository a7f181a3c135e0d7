"""Following a solve: one line with time, cost and gap for a person who waits, and the stop at a given gap."""

import contextvars
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from lotlib.checker.report import number
from lotlib.clock import Clock

SILENT_SECONDS, REFRESH_SECONDS = 2.0, 0.25


class Progress:
    """Methods call `note` with each better cost or bound of the whole problem."""

    def __init__(self, clock: Clock, gap: float = 0.0) -> None:
        self.clock, self.wanted = clock, gap
        self.cost: float | None = None
        self.bound: float | None = None
        self.reached = False

    @property
    def gap(self) -> float | None:
        return (
            None
            if self.cost is None or not self.bound
            else max(self.cost - self.bound, 0.0) / abs(self.bound)
        )

    def note(self, cost: float | None = None, bound: float | None = None) -> None:
        if cost is not None and (self.cost is None or cost < self.cost):
            self.cost = cost
        if bound is not None and (self.bound is None or bound > self.bound):
            self.bound = bound
        if self.wanted and not self.reached and self.gap is not None and self.gap <= self.wanted:
            self.reached = True
            self.clock.stop()

    def __str__(self) -> str:
        cost = "no plan yet" if self.cost is None else f"best cost {number(self.cost)}"
        gap = "no bound yet" if self.gap is None else f"gap {self.gap:.2%}"
        return f"{self.clock.elapsed:.0f} s, {cost}, {gap}"

    @contextmanager
    def shown(self, wanted: bool | None) -> Iterator[None]:
        """Show the line while the block lasts, and then remove it. With None, only where a person watches."""
        screen = _screen(wanted)
        if screen is None:
            yield
            return
        done = threading.Event()

        def follow() -> None:
            pause = SILENT_SECONDS
            while not done.wait(pause):
                screen.show(str(self))
                pause = REFRESH_SECONDS

        # The context tells a notebook's kernel which cell the output belongs to.
        thread = threading.Thread(target=contextvars.copy_context().run, args=(follow,), daemon=True)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()
            screen.clear()


class _Terminal:
    width = 0

    def show(self, text: str) -> None:
        print(f"\r{text:<{self.width}}", end="", file=sys.stderr, flush=True)
        self.width = max(self.width, len(text))

    def clear(self) -> None:
        if self.width:
            print(f"\r{'':<{self.width}}\r", end="", file=sys.stderr, flush=True)


class _Cell:
    handle: Any = None

    def show(self, text: str) -> None:
        if self.handle is None:
            self.handle = sys.modules["IPython.display"].display(
                {"text/plain": text}, raw=True, display_id=True
            )
        else:
            self.handle.update({"text/plain": text}, raw=True)

    def clear(self) -> None:
        if self.handle is not None:
            self.handle.update({"text/plain": ""}, raw=True)


def _screen(wanted: bool | None) -> _Terminal | _Cell | None:
    if wanted is False or (wanted is None and threading.current_thread() is not threading.main_thread()):
        return None
    shell = sys.modules["IPython"].get_ipython() if "IPython.display" in sys.modules else None
    if (kernel := getattr(shell, "kernel", None)) is not None:
        # Tools that run and store a notebook tell the kernel that nobody is there to answer it.
        return _Cell() if wanted or getattr(kernel, "_allow_stdin", False) else None
    is_terminal = all(stream is not None and stream.isatty() for stream in (sys.stdout, sys.stderr))
    return _Terminal() if wanted or is_terminal else None
