"""From a list of runs to a table."""

import os
import sys
from collections.abc import Iterable
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import fields, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import pandas as pd
from tqdm.auto import tqdm

from lotlib.data import load
from lotlib.data.originals import cache_folder
from lotlib.errors import InputError, did_you_mean
from lotlib.experiments import workers as places
from lotlib.experiments.cache import Store, code_digest, key_of
from lotlib.experiments.measuring import portable, with_functions
from lotlib.experiments.run import Labels, Run, Source, as_json, grid
from lotlib.experiments.table import as_table
from lotlib.instance import Instance
from lotlib.labels import Variant, parse_label
from lotlib.methods import METHODS
from lotlib.models import blocks

_MOST_ON_WINDOWS = 61  # what a ProcessPoolExecutor takes there
_OTHER_CODE = "The worker's lotlib differs from this one, so the run was not stored."


def experiment(
    instances: Source | Iterable[Source],
    labels: Labels = None,
    methods: str | Iterable[str] = "auto",
    **settings: Any,
) -> pd.DataFrame:
    """Solve every instance under every label with every method, and return one row a run.

    Args:
        instances: One or several names, paths or instances.
        labels: One or several labels or variants. None stands for all that the data says.
        methods: One or several methods.
        **settings: The other arguments of `Run`, such as `time_limit`, and those of `run_all`.
    """
    placing = list(run_all.__kwdefaults__ or ())
    known = [*placing, *(field.name for field in fields(Run) if field.kw_only)]
    for key in settings:
        if key not in known:
            raise InputError(
                f"unknown setting {key!r}{did_you_mean(key, known)}; there are {', '.join(known)}"
            )
    where = {key: settings.pop(key) for key in placing if key in settings}
    return run_all(grid(instances, labels, methods, **settings), **where)


def run_all(
    runs: Iterable[Run],
    *,
    workers: int | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    cache: bool | str | os.PathLike[str] = True,
    progress: bool = True,
) -> pd.DataFrame:
    """One row a run, in the order given. A run that fails has the status `error`.

    Ctrl-C raises KeyboardInterrupt and loses only the runs in flight.

    Args:
        runs: What to solve.
        workers: The number of spawned processes, by default one a core. With 1 the runs stay in this process.
        executor: Any `concurrent.futures` executor, in place of `workers`.
        scheduler: The address of a Dask scheduler, in place of `workers`.
        cache: The folder in which each run is stored as it finishes, so that it is not solved again. True is
            the user's cache, and False stores nothing.
        progress: Whether to show a progress bar.
    """
    runs = list(runs)
    _require_one_place(workers, executor, scheduler)
    keys, jobs = _prepared(runs)
    store = None if cache is False else Store(cache_folder() / "runs" if cache is True else Path(cache))
    rows = {key: row for key in jobs if store and (row := store.get(key))}
    todo = {key: job for key, job in jobs.items() if key not in rows}
    bar = tqdm(total=len(jobs), initial=len(rows), unit="run") if progress and todo else None
    try:
        with closing(_answers(todo, workers, executor, scheduler)) as answers:
            for key, answer in answers:
                if answer.interrupted:
                    raise KeyboardInterrupt
                rows[key] = answer.row
                if answer.code not in ("", code_digest()):
                    answer.row["notes"] = f"{answer.row['notes']} {_OTHER_CODE}".strip()
                elif store and answer.row["status"] != "error":
                    store.put(key, runs[keys.index(key)], answer.row)
                if bar:
                    bar.update()
    finally:
        if bar:
            bar.close()
    return as_table([run.columns() | rows[key] for run, key in zip(runs, keys, strict=True)])


def _require_one_place(workers: int | None, executor: Executor | None, scheduler: str | None) -> None:
    if workers is not None and (isinstance(workers, bool) or not isinstance(workers, int) or workers < 1):
        raise InputError(f"workers must be a whole number, 1 or more, got {workers!r}")
    if sum([workers is not None, executor is not None, bool(scheduler)]) > 1:
        raise InputError("give only one of workers, executor and scheduler")


def _prepared(runs: list[Run]) -> tuple[list[str], places.Jobs]:
    """Load everything first: bad input should stop an experiment at its start, and workers need no files."""
    loaded: dict[tuple[object, str], tuple[Instance, str]] = {}
    keys, jobs = [], {}
    for run in runs:
        _require_sound(run)
        source = run.instance
        which = (id(source) if isinstance(source, Instance) else str(source), as_json(run.changes))
        if which not in loaded:
            instance = source if isinstance(source, Instance) else load(source)
            instance = instance.replace(**run.changes) if run.changes else instance
            loaded[which] = instance, instance.fingerprint()
        instance, fingerprint = loaded[which]
        if isinstance(run.label, Variant):
            blocks(instance, run.label)  # refuses a `without` that the label lacks
        keys.append(key_of(run, fingerprint))
        jobs[keys[-1]] = replace(run, instance=instance.name, changes={}), instance
    return keys, jobs


def _require_sound(run: Run) -> None:
    if not isinstance(run, Run):
        raise InputError(f"expected a Run, got {run!r:.60}")
    if isinstance(run.label, Variant):
        run.label.require_mip(str(run.method))
    elif run.label is not None:
        parse_label(run.label)
    if str(run.method).lower() not in METHODS:
        hint = did_you_mean(str(run.method), METHODS)
        raise InputError(f"unknown method {run.method!r}{hint}; use {', '.join(METHODS)}")
    if run.time_limit is not None and not (hasattr(run.time_limit, "__float__") and run.time_limit > 0):
        raise InputError(f"the time limit must be a number of seconds above 0, got {run.time_limit!r}")
    if isinstance(run.threads, bool) or not hasattr(run.threads, "__index__") or run.threads < 1:
        raise InputError(f"threads must be a whole number, 1 or more, got {run.threads!r}")


def _answers(
    jobs: places.Jobs, workers: int | None, executor: Executor | None, scheduler: str | None
) -> places.Answers:
    if executor is None and not scheduler:
        workers = _processes(workers, max((run.threads for run, _ in jobs.values()), default=1))
    if workers == 1 or not jobs:
        return places.here(jobs)
    pack = lru_cache(None)(portable)
    jobs = {key: (with_functions(run, pack), data) for key, (run, data) in jobs.items()}
    if workers is not None:
        return places.on_processes(jobs, workers)
    return places.on_cluster(jobs, str(scheduler)) if executor is None else places.on_executor(jobs, executor)


def _processes(wanted: int | None, threads: int) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    count = wanted or max(1, cores // threads)
    return min(count, _MOST_ON_WINDOWS) if sys.platform == "win32" else count
