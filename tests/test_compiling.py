"""Kernels are compiled for the source as it is, wherever a cache can be kept, and nobody waits for them."""

import os
import subprocess
import sys
import textwrap

import pytest

from lotlib import solve
from lotlib.compiling import Kernels
from lotlib.data import load
from lotlib.data.lines import line
from lotlib.methods.search import Searcher

PACKAGE = """
from lotlib.compiling import Kernels
from toy.callee import step

KERNELS = Kernels("toy")

@KERNELS.entry()
def walk(x):
    return x + step()

def warm_up():
    walk(1)
"""
CALLEE = "from lotlib.compiling import kernel\n\n@kernel()\ndef step():\n    return {}\n"


@pytest.fixture
def run(tmp_path):
    (tmp_path / "toy").mkdir()
    (tmp_path / "toy" / "__init__.py").write_text(PACKAGE)
    (tmp_path / "toy" / "callee.py").write_text(CALLEE.format(1))

    def printed(code):
        path = os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")])
        environment = os.environ | {"PYTHONPATH": path, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        script = "import time, toy, lotlib.compiling\nfrom lotlib.clock import Clock\n" + textwrap.dedent(
            code
        )
        return subprocess.check_output(
            [sys.executable, "-B", "-c", script], env=environment, text=True, timeout=200
        ).split()

    return printed


def test_compiling_outlives_a_short_call_and_follows_a_callee(run, tmp_path):
    assert run("print(toy.KERNELS.ready(Clock(0)), toy.walk(1))") == ["False", "2"]
    assert run(
        "while not toy.KERNELS.is_warm: time.sleep(0.1)\nprint(toy.KERNELS.ready(Clock()), toy.walk(1))"
    ) == ["True", "2"]
    (tmp_path / "toy" / "callee.py").write_text(CALLEE.format(7))
    assert run("print(toy.KERNELS.is_warm, toy.KERNELS.ready(Clock()), toy.walk(1))") == [
        "False",
        "True",
        "8",
    ]
    assert len(list((tmp_path / "cache").iterdir())) == 1


def test_without_a_writable_folder_it_compiles_in_memory(run):
    code = """
        import pathlib
        lotlib.compiling._cache_roots = lambda: [pathlib.Path(toy.__file__) / "below a file"]
        ready, (compiled,) = toy.KERNELS.ready(Clock()), toy.KERNELS._compiled.values()
        print(ready, toy.walk(1), len(compiled.signatures))
    """
    assert run(code) == ["True", "2", "1"]


@pytest.fixture
def nothing_compiled(monkeypatch):
    for package in ("search", "prices", "multilevel.lagrangean", "multilevel.annealing"):
        monkeypatch.setattr(f"lotlib.methods.{package}.KERNELS._is_ready", False)
    monkeypatch.setattr(Kernels, "is_warm", False)
    monkeypatch.setattr(Kernels, "_advance", lambda _: None)
    publish = Searcher._publish

    def stop_at_the_first_plan(searcher):
        publish(searcher)
        if searcher.outcome.plan is not None:
            searcher.task.clock.stop()

    monkeypatch.setattr(Searcher, "_publish", stop_at_the_first_plan)


@pytest.mark.usefixtures("nothing_compiled")
@pytest.mark.parametrize("method", ["auto", "search"])
def test_a_line_has_a_plan_before_anything_is_compiled(method):
    result = solve(line(25, 26, 1, changeovers=True), method=method, time_limit=60)
    assert result.status == "feasible" and "still being compiled" in " ".join(result.notes)


@pytest.mark.usefixtures("nothing_compiled")
@pytest.mark.parametrize("method", ["auto", "lagrangean", "fix-optimize"])
def test_so_has_a_multi_level_instance(method):
    assert solve(load("A+/G501130"), "MLCLSP", method, time_limit=60).plan is not None
