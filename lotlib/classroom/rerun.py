"""Running one hand-in afresh, in a kernel of its own, and noting what its checks say."""

import json
import logging
import subprocess
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat.v4 import new_code_cell, new_notebook

from lotlib.classroom.sheet import Feedback, Sheet, plain_name, tasks_of

_MOST_RUNS = 4
_SECONDS_TO_START = 300
# The kernel's own `exit` would end it a moment later, during a cell that is not to blame.
_FIRST_CELL = (
    "from sys import exit, exit as quit\n__import__('importlib').import_module({!r}).watch({!r}, {!r})"
)


@dataclass
class Work:
    """What a hand-in achieved on one sheet."""

    seed: str  # as it stands in the hand-in
    tasks: list[Feedback | None]  # None for a check that never ran

    @property
    def done(self) -> int:
        return sum(bool(task and task.passed) for task in self.tasks)


@dataclass
class Rerun:
    sheets: dict[str, Work] = field(default_factory=dict)  # by title
    troubles: list[str] = field(default_factory=list)


class _Client(NotebookClient):
    def output(self, *_: Any, **__: Any) -> None:
        """Outputs count for nothing, and those of an endless loop would fill the memory."""


def rerun(cells: dict[int, str], seeds: Sequence[str], seconds: int) -> Rerun:
    """Run code cells, given by their numbers. A seed that is none of `seeds` is replaced by the first.

    A cell that hangs or kills the kernel is left out of a new run. Interrupting it would not do, because
    `solve` takes Ctrl-C as the end of one search, and a loop around it would go on.
    """
    left_out: dict[int, str] = {}
    for _ in range(_MOST_RUNS):
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            journal = Path(folder, ".journal")
            journal.touch()
            kept = {number: code for number, code in cells.items() if number not in left_out}
            errors, fatal = _run(kept, _FIRST_CELL.format(__name__, str(journal), seeds), folder, seconds)
            sheets = _read(journal)
        left_out |= fatal
        if not fatal:
            break
    troubles = [f"code cell {number} {what}" for number, what in sorted((errors | left_out).items())]
    return Rerun(sheets, ["given up before its end"] * bool(fatal) + troubles)


def _run(
    cells: dict[int, str], first: str, folder: str, seconds: int
) -> tuple[dict[int, str], dict[int, str]]:
    """The cells that raised an error, and the one that ended the run, each with what it did."""
    # It logs every timeout and dead kernel, which the table reports.
    logging.getLogger("traitlets").setLevel(logging.CRITICAL)
    notebook = new_notebook(cells=[new_code_cell(code) for code in (first, *cells.values())])
    # No installed kernel, as the teacher's `python3` may be an environment without lotlib.
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = _Client(
        notebook,
        manager,
        timeout=_SECONDS_TO_START,
        startup_timeout=_SECONDS_TO_START,
        shutdown_kernel="immediate",
    )
    errors = {}
    with client.setup_kernel(
        cleanup_kc=True, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ):
        client.execute_cell(notebook.cells[0], 0)
        client.timeout = seconds
        for index, number in enumerate(cells, 1):
            try:
                client.execute_cell(notebook.cells[index], index)
            except CellExecutionError as error:
                asked = error.ename == "StdinNotImplementedError"
                errors[number] = "asks for input" if asked else f"raises {_line(error.ename, error.evalue)}"
            except CellTimeoutError:
                return errors, {number: f"takes over {seconds} s"}
            except DeadKernelError:
                return errors, {number: "kills the kernel"}
    return errors, {}


def _line(name: str, message: object) -> str:
    return f"{name}: {' '.join(str(message).split()):.100}".removesuffix(": ")


def _read(journal: Path) -> dict[str, Work]:
    sheets: dict[str, Work] = {}
    # A kernel that is killed may leave half a line after the last line break.
    for entry in map(json.loads, journal.read_text(encoding="ascii").split("\n")[:-1]):
        if "seed" in entry:
            sheets.setdefault(entry["sheet"], Work(entry["seed"], [None] * entry["tasks"]))
        else:
            sheets[entry["sheet"]].tasks[entry["task"]] = Feedback(entry["passed"], entry["message"])
    return sheets


def watch(journal: str, seeds: Sequence[str]) -> None:
    """In the kernel: give each sheet the student's own data, and have its checks write to the journal."""
    start = Sheet.__init__

    def write(sheet: Sheet, **entry: Any) -> None:
        with open(journal, "a", encoding="ascii") as file:
            print(json.dumps({"sheet": sheet.title or type(sheet).__name__, **entry}), file=file)

    def check(sheet: Sheet, task: int, answer: Any) -> Feedback:
        try:
            feedback = getattr(sheet, tasks_of(sheet)[task])(answer)
        except Exception as error:
            write(sheet, task=task, passed=False, message=f"It raises {_line(type(error).__name__, error)}")
            raise
        write(sheet, task=task, passed=feedback.passed, message=feedback.message)
        return feedback

    def start_watched(sheet: Sheet, seed: Any = None, *, student: Any = None) -> None:
        typed = str(student if student is not None else seed or 0)
        write(sheet, seed=typed, tasks=len(tasks_of(sheet)))
        if seeds and plain_name(typed) not in map(plain_name, seeds):
            seed, student = None, seeds[0]
        start(sheet, seed, student=student)
        # The copy keeps the data as drawn, whatever the student assigns to the sheet.
        as_drawn = copy(sheet)
        for task, name in enumerate(tasks_of(sheet)):
            setattr(sheet, name, partial(check, as_drawn, task))

    Sheet.__init__ = start_watched  # type: ignore[method-assign, assignment]
