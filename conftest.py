"""Tests and notebooks under pytest write neither into figures/ nor into the user's cache."""

import re
import signal
import tempfile
from pathlib import Path

import nbformat
import pytest
from nbval.plugin import IPyNbCell, IPyNbFile

from lotlib.labels import Label
from lotlib.methods import prepare

FOLDED = re.compile(r"<details>.*?</details>", re.DOTALL)
CODE = re.compile(r"^```python\n(.*?)^```", re.DOTALL | re.MULTILINE)


def pytest_configure(config):
    # A shell's background job ignores Ctrl-C, and the tests that press it would wait for ever.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    scratch = tempfile.TemporaryDirectory(prefix="lotlib-")
    patch = pytest.MonkeyPatch()
    config.add_cleanup(scratch.cleanup)
    config.add_cleanup(patch.undo)
    patch.setenv("LOTLIB_FIGURES", str(Path(scratch.name, "figures")))
    patch.setenv("LOTLIB_CACHE", str(Path(scratch.name, "cache")))


def pytest_sessionstart(session):
    """Compile once, before any test or notebook starts its clock."""
    prepare("auto", Label("MLCLSP"))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    """After a notebook's cells, nbval runs the code of its folded answers in the same kernel."""
    report = yield
    if isinstance(collector, IPyNbFile) and report.passed:
        prose = "\n".join(cell.source for cell in collector.nb.cells if cell.cell_type == "markdown")
        for number, code in enumerate(CODE.findall("\n".join(FOLDED.findall(prose))), 1):
            cell = nbformat.v4.new_code_cell(code, execution_count=1)
            options = {"check": False, "check_exception": False, "skip": False}
            place = {"name": f"Answer {number}", "cell_num": len(report.result)}
            report.result.append(IPyNbCell.from_parent(collector, **place, cell=cell, options=options))
    return report
