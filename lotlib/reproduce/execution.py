"""Executing one notebook through papermill."""

import logging
import os
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import papermill
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient.exceptions import DeadKernelError

from lotlib.errors import InputError
from lotlib.paths import NOTEBOOKS


@dataclass(frozen=True)
class Execution:
    path: Path  # of the executed copy
    seconds: float
    error: str = ""

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def had_bad_input(self) -> bool:
        return self.error.startswith(InputError.__name__)


class _OwnKernel(AsyncKernelManager):
    """Ignores installed kernels, as the user's `python3` may be an environment without lotlib."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings, kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))


def execute(source: Path, out: Path, parameters: dict[str, Any], progress: bool) -> Execution:
    """Run a copy in the folder `out`. It keeps the outputs up to a failure."""
    target, started, error = out / f"{source.stem}.ipynb", time.perf_counter(), ""
    # They log tracebacks of their own for every failure and Ctrl-C, which we report in a line.
    for library in ("papermill", "asyncio", "traitlets"):
        logging.getLogger(library).setLevel(logging.CRITICAL)
    # The copy imports what lies beside the original, and else the shipped studies.
    places = [source.parent, NOTEBOOKS, os.environ.get("PYTHONPATH")]
    try:
        with environment({"PYTHONPATH": os.pathsep.join(str(place) for place in places if place)}):
            papermill.execute_notebook(
                _literal(source),
                _literal(target),
                parameters,
                kernel_name="python3",
                language="python",
                cwd=out,
                progress_bar={"desc": source.stem, "leave": False} if progress else False,
                kernel_manager_class=_OwnKernel,
                extra_arguments=["--IPKernelApp.log_level=CRITICAL"],
            )
    except papermill.PapermillExecutionError as failure:
        error = f"{failure.ename}: {failure.evalue}"
    except DeadKernelError:
        error = "The kernel died. It may have run out of memory."
    return Execution(target, time.perf_counter() - started, error)


def _literal(path: Path) -> str:
    """papermill takes a path as a template."""
    return str(path).replace("{", "{{").replace("}", "}}")


@contextmanager
def environment(variables: Mapping[str, str]) -> Iterator[None]:
    """Variables for the kernels that start meanwhile."""
    before = {name: os.environ.get(name) for name in variables}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                del os.environ[name]
            else:
                os.environ[name] = value
