"""Waiting for numba without losing the time limit or Ctrl-C."""

import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any

from lotlib.clock import Clock
from lotlib.instance import Instance
from lotlib.models.multilevel.network import Network, network_of

# For functions that create no arrays: numba then counts no references to those they are given.
NO_ALLOCATION: dict[str, Any] = {"_nrt": False}
STILL_COMPILING = (
    "The heuristic's code was still being compiled. That happens once after installation and takes some "
    "seconds, so try again."
)

_SWITCH_SECONDS = 5e-5

_started: dict[Callable[[], object], Future[object]] = {}
_lock = threading.Lock()
_compiler = ThreadPoolExecutor(1)


def _politely(warm_up: Callable[[], object]) -> None:
    """HiGHS calls back into Python at every iteration, and would wait a whole switch interval each time."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(_SWITCH_SECONDS)
    try:
        warm_up()
    finally:
        sys.setswitchinterval(usual)


def ready(warm_up: Callable[[], object], clock: Clock) -> bool:
    """Whether `warm_up`, which runs once and in a thread of its own, has ended before the clock does."""
    with _lock:
        if warm_up not in _started:
            _started[warm_up] = _compiler.submit(_politely, warm_up)
    future = _started[warm_up]
    while not future.done() and not clock.expired:
        wait([future], 0.02)
    if future.done():
        future.result()
    return future.done()


def smallest_network() -> Network:
    """Enough to make numba compile everything."""
    product = {"name": "A", "demand": [1, 3], "setup_cost": 1, "holding_cost": 1}
    return network_of(Instance(capacity=[2, 2], products=[product]))
