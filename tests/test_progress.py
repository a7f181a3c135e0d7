import sys
import time

import nbformat
import pytest
from nbclient import NotebookClient

from lotlib import progress, solve
from lotlib.clock import Clock
from lotlib.data.lines import line


@pytest.fixture(autouse=True)
def no_wait(monkeypatch):
    monkeypatch.setattr(progress, "SILENT_SECONDS", 0.01)
    monkeypatch.setattr(progress, "REFRESH_SECONDS", 0.01)


@pytest.mark.parametrize(
    ("terminal", "wanted", "shown"),
    [(True, None, True), (False, None, False), (True, False, False), (False, True, True)],
)
def test_only_a_terminal_shows_it_unless_asked(terminal, wanted, shown, capsys, monkeypatch):
    for stream in (sys.stdout, sys.stderr):
        monkeypatch.setattr(stream, "isatty", lambda: terminal)
    watcher = progress.Progress(Clock())
    watcher.note(cost=1234, bound=1000)
    with watcher.shown(wanted):
        time.sleep(0.3)
    out, err = capsys.readouterr()
    assert out == "" and ("best cost 1,234, gap 23.40%" in err) == shown
    assert not shown or err.split("\r")[-2].strip() == ""


def test_a_notebook_that_a_tool_runs_stores_none():
    code = "from lotlib import progress, clock\nimport time\nprogress.SILENT_SECONDS = 0.01\n"
    shown = "with progress.Progress(clock.Clock()).shown({}):\n    time.sleep(0.3)"
    cells = [nbformat.v4.new_code_cell(source) for source in (code + shown.format(None), shown.format(True))]
    NotebookClient(nbformat.v4.new_notebook(cells=cells)).execute()
    assert cells[0].outputs == [] and [output.data for output in cells[1].outputs] == [{"text/plain": ""}]


def test_a_solve_stops_at_the_gap_that_is_asked_for():
    result = solve(line(25, 26, 1), gap=0.02, time_limit=None)
    assert (
        result.status == "feasible"
        and result.gap <= 0.02
        and "Stopped within the gap" in " ".join(result.notes)
    )
