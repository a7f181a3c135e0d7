"""Where runs are solved. Each function yields (key, answer) as the runs finish."""

import logging
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from multiprocessing import connection, util
from typing import Any

from lotlib.errors import InputError
from lotlib.experiments.rows import Answer, failure, perform
from lotlib.experiments.run import Run
from lotlib.instance import Instance

Jobs = Mapping[str, tuple[Run, Instance]]
Answers = Generator[tuple[str, Answer], None, None]

_CONNECT_SECONDS = 10
_STEP_SECONDS = 0.2  # on Windows, Ctrl-C cannot break a wait
_DIED = (
    "the worker process died. It may have run out of memory; in a script, start experiments under "
    "`if __name__ == '__main__':`"
)


def here(jobs: Jobs) -> Answers:
    for key, job in jobs.items():
        yield key, perform(*job)


def on_executor(jobs: Jobs, executor: Executor, loss: Callable[[], str | None] = lambda: None) -> Answers:
    """`loss` says why no further answer will come, once that is so."""
    futures: dict[Future[Answer], str] = {}
    unsent = deque(jobs)
    try:
        while unsent and not loss():
            future = executor.submit(perform, *jobs[unsent[0]])
            futures[future] = unsent.popleft()
        while futures:
            wait(futures, _STEP_SECONDS, FIRST_COMPLETED)
            for future in [future for future in futures if future.done() or loss()]:
                arrived = future.done() and not future.cancelled() and future.exception() is None
                reason = None if arrived else loss()
                yield futures[future], failure(reason) if reason else _answer(future)
                future.cancel()
                del futures[future]
        for key in unsent:
            yield key, failure(str(loss()))
    finally:
        for future in futures:
            future.cancel()


def on_cluster(jobs: Jobs, address: str) -> Answers:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: pip install 'lotlib[cluster]'") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    lost: list[str] = []

    def loss() -> str | None:
        if client.status != "running" and not lost:
            lost.append(f"the Dask scheduler at {address} was lost. Start it again and repeat the call")
        return lost[0] if lost else None

    def is_news(_: logging.LogRecord) -> bool:
        """Dask logs tracebacks for a loss, which each row states in a line."""
        return not loss()

    logs = [logging.getLogger(f"distributed.{part}") for part in ("client", "batched", "utils")]
    for log in logs:
        log.addFilter(is_news)
    try:
        with client:
            yield from on_executor(jobs, client.get_executor(pure=False), loss)
    finally:
        for log in logs:
            log.removeFilter(is_news)


def on_processes(jobs: Jobs, workers: int) -> Answers:
    """A dead worker breaks its whole pool. The runs then in flight are repeated alone, to find the cause."""
    waiting = deque(jobs)
    while waiting:
        suspects = deque((yield from _until_broken(jobs, waiting, workers)))
        while suspects:
            for key in (yield from _until_broken(jobs, suspects, 1)):
                yield key, failure(_DIED)


def _until_broken(
    jobs: Jobs, waiting: deque[str], workers: int
) -> Generator[tuple[str, Answer], None, list[str]]:
    flying: dict[Future[Answer], str] = {}
    lost: list[str] = []
    with _pool(workers) as pool:
        while (waiting or flying) and not lost:
            while waiting and len(flying) < workers and not lost:
                key = waiting.popleft()
                try:
                    flying[pool.submit(perform, *jobs[key])] = key
                except BrokenProcessPool:
                    lost.append(key)
            for future in wait(flying, _STEP_SECONDS, FIRST_COMPLETED).done:
                key = flying.pop(future)
                if isinstance(future.exception(), BrokenProcessPool):
                    lost.append(key)
                else:
                    yield key, _answer(future)
    return [*lost, *flying.values()]


@contextmanager
def _pool(workers: int) -> Iterator[Executor]:
    context = multiprocessing.get_context("spawn")  # a forked HiGHS can hang
    watched, held = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(workers, context, initializer=_end_with_parent, initargs=(watched,))
    try:
        yield pool
    finally:
        held.close()
        pool.shutdown(cancel_futures=True)
        watched.close()


def _end_with_parent(watched: Any) -> None:
    """Leave Ctrl-C to the parent, and stop at once when it closes the pipe or is killed."""

    def watch() -> None:
        connection.wait([watched])
        try:
            # Releases the lock that importing Pyomo makes, or Python warns of a leaked semaphore.
            util._run_finalizers(0)  # type: ignore[attr-defined]
        finally:
            os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def _answer(future: Future[Answer]) -> Answer:
    try:
        return future.result()
    except Exception as error:
        return failure(f"{type(error).__name__}: {error}")
