"""Compiled kernels that nobody waits for.

A kernel is plain Python until numba has compiled it. That happens once for each state of the source, in a
process of its own, which outlives a short call. So the next call starts warm, however early this one ends.
"""

import hashlib
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, cached_property, wraps
from importlib import import_module, metadata
from pathlib import Path
from typing import Any, TypeVar, cast

from lotlib.clock import Clock
from lotlib.data.originals import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])
Value = TypeVar("Value")

# For functions that create no arrays: numba then counts no references to those they are given.
NO_ALLOCATION: dict[str, Any] = {"_nrt": False}
_HEARTBEAT_SECONDS = 1.0
_POLL_SECONDS = 0.02

_unregistered: list[tuple[Callable[..., Any], dict[str, Any]]] = []
_numba_lock = threading.Lock()


def kernel(**options: Any) -> Callable[[Function], Function]:
    """Marks a function that compiled code may call. `options` are numba's."""

    def mark(function: Function) -> Function:
        _unregistered.append((function, {"error_model": "numpy", "no_cfunc_wrapper": True, **options}))
        return function

    return mark


def by_reference(value: Value) -> Value:
    """In an entry point that allocates nothing: the named tuple, in a form that is cheap to hand on."""
    return value


def copy_record(target: Any, place: int, source: Any, index: int) -> None:
    """`target[place] = source[index]` for arrays of records, which numba would copy byte by byte."""
    target[place] = source[index]


class Kernels:
    """The entry points of one package. Its `warm_up()` must call each of them."""

    def __init__(self, package: str) -> None:
        self.package = package
        self._entries: dict[Callable[..., Any], dict[str, Any]] = {}
        self._compiled: dict[Callable[..., Any], Callable[..., Any]] = {}
        self._loader: threading.Thread | None = None
        self._failure: BaseException | None = None
        self._requested = threading.Lock()
        self._is_ready = False

    def entry(self, **options: Any) -> Callable[[Function], Function]:
        """Marks a function that Python calls. It runs compiled once the kernels are ready."""

        def mark(function: Function) -> Function:
            self._entries[function] = {
                "nogil": True,
                "no_cfunc_wrapper": True,
                "error_model": "numpy",
                **options,
            }

            @wraps(function)
            def call(*arguments: Any) -> Any:
                compiled = self._is_ready or threading.current_thread() is self._loader
                return (self._compiled[function] if compiled else function)(*arguments)

            return cast(Function, call)

        return mark

    @property
    def is_warm(self) -> bool:
        """Whether being ready is only a matter of loading."""
        return self._is_ready or (self._folder is not None and (self._folder / "ready").exists())

    def ready(self, clock: Clock) -> bool:
        """Have the kernels compiled and loaded, and wait for that as long as the clock allows."""
        while not self._is_ready:
            self._advance()
            if self._failure is not None:
                raise self._failure
            if clock.expired:
                break
            time.sleep(min(_POLL_SECONDS, clock.remaining))
        return self._is_ready

    def ready_if_warm(self, clock: Clock) -> bool:
        """Wait for code that only needs loading, but not for the compiler."""
        return self.ready(clock if self.is_warm else Clock(0))

    def _advance(self) -> None:
        with self._requested:
            if self._loader is None and (self.is_warm or not self._is_being_compiled()):
                self._loader = threading.Thread(target=self._load)
                self._loader.start()

    def _is_being_compiled(self) -> bool:
        """Start the compiling process unless one is alive. False where there is no cache for it to fill."""
        if self._folder is None or (self._folder / "failed").exists():
            return False
        heartbeat = self._folder / "compiling"
        with suppress(OSError):
            if time.time() - heartbeat.stat().st_mtime < 15 * _HEARTBEAT_SECONDS:
                return True
        if heartbeat in _started:
            return False
        try:
            heartbeat.touch()
            _start(self.package, heartbeat)
        except OSError:
            return False
        return True

    def _load(self) -> None:
        try:
            self._compile()
            self._is_ready = True
        except BaseException as error:
            self._failure = error

    def _compile(self) -> None:
        with _numba_lock:
            import numba
            from numba.extending import register_jitable

            import_module("lotlib.compiling.extensions")
            while _unregistered:
                function, options = _unregistered.pop()
                register_jitable(**options)(function)
            config: Any = numba.config
            usual, config.CACHE_DIR = config.CACHE_DIR, str(self._folder or "")
            try:
                for function, options in self._entries.items():
                    self._compiled[function] = numba.njit(cache=self._folder is not None, **options)(function)
            finally:
                config.CACHE_DIR = usual
            import_module(self.package).warm_up()
        if self._folder is not None:
            with suppress(OSError):
                (self._folder / "ready").touch()

    @cached_property
    def _folder(self) -> Path | None:
        """Named after all of the package's source, since numba watches only the file of an entry point."""
        sources = sorted(Path(import_module(self.package).__path__[0]).glob("*.py"))
        state = [(path.read_bytes(), path.stat().st_mtime) for path in sources]
        name = f"{self.package}-{_digest(str(sources[0]), _toolchain())}"
        for root in _cache_roots():
            folder = root / f"{name}-{_digest(state)}"
            with suppress(OSError):
                if not folder.is_dir():
                    for outdated in root.glob(f"{name}-*"):
                        shutil.rmtree(outdated, ignore_errors=True) if outdated != folder else None
                    folder.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
                return folder
        return None


_started: set[Path] = set()


def _start(package: str, heartbeat: Path) -> None:
    _started.add(heartbeat)
    path = os.pathsep.join([str(Path(__file__).parents[2]), *filter(None, sys.path)])
    quiet: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    process = subprocess.Popen(
        [
            sys.executable,
            "-c",
            "import sys, lotlib.compiling as c; c.fill_cache(*sys.argv[1:])",
            package,
            heartbeat,
        ],
        env=os.environ | {"PYTHONPATH": path},
        cwd=heartbeat.parent.parent,
        start_new_session=True,
        **quiet,
    )
    threading.Thread(target=process.wait, daemon=True).start()


def fill_cache(package: str, heartbeat: str) -> None:
    """What the compiling process does. It tells other processes that it is alive, or that it has failed."""

    def beat() -> None:
        with suppress(OSError):
            while True:
                Path(heartbeat).touch()
                time.sleep(_HEARTBEAT_SECONDS)

    threading.Thread(target=beat, daemon=True).start()
    try:
        kernels: Kernels = import_module(package).KERNELS
        kernels._folder, kernels._loader = Path(heartbeat).parent, threading.current_thread()
        kernels._compile()
    except Exception:
        Path(heartbeat).with_name("failed").touch()


def _cache_roots() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen).absolute()
    yield Path(__file__).with_name("__pycache__")
    yield cache_folder().absolute() / "kernels"


@cache
def _toolchain() -> list[str]:
    return [sys.version, platform.machine(), metadata.version("numba"), metadata.version("numpy")]


def _digest(*content: object) -> str:
    return hashlib.sha256(repr(content).encode()).hexdigest()[:10]
