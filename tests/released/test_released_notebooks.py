"""Users hold copies of the notebooks of 031feba. The text files here are their code cells, unchanged."""

import builtins
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd
import pytest
from matplotlib.figure import Figure

NOTEBOOKS = sorted(Path(__file__).parent.glob("*.txt"))


def test_all_sixteen_are_here():
    assert [int(path.name[:2]) for path in NOTEBOOKS] == list(range(16))


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_it_still_runs(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("LOTLIB_DATA", raising=False)
    monkeypatch.setattr(builtins, "display", repr, raising=False)
    monkeypatch.setattr(pd, "set_option", lambda *_: None)
    # The present notebooks draw the same charts, and rendering them again would take most of the time.
    monkeypatch.setattr(Figure, "savefig", lambda _, target, **__: Path(target).touch())
    monkeypatch.setattr(plt, "show", lambda: plt.close("all"))
    with plt.rc_context(), warnings.catch_warnings():
        warnings.simplefilter("default")
        exec(compile(path.read_text(encoding="utf-8"), path, "exec"), {"__name__": "__main__"})
    plt.close("all")
