import subprocess
from types import SimpleNamespace

import pandas as pd
import pytest

from lotlib import InputError
from lotlib.experiments import Run
from lotlib.paths import INSTANCES, NOTEBOOKS
from lotlib.studies import (
    PROFILES,
    Notebook,
    beside,
    describe,
    estimate,
    machine_time,
    number,
    published,
    ranking,
    record,
    recorded,
    recordings,
    registry,
)
from lotlib.studies.scoreboard import scoreboard, tally

NAME = "03-clsp-vs-clspl"
each_study = pytest.mark.parametrize("name", registry.study_modules())


def test_the_interval_is_students():
    found = estimate([1, 2, 3, 4, 5, float("nan")])
    assert (found.n, found.high) == (5, pytest.approx(3 + 2.7764 * 0.5**0.5, abs=1e-4))
    assert (f"{found:.1f}", f"{estimate([2])}", f"{estimate([])}") == ("3.0 ± 2.0", "2.00", "–")


@pytest.mark.parametrize(
    ("ours", "allowed", "verdict"),
    [
        (20.584, {}, "same number"),
        (20.586, {}, "differs"),
        (20.6, {"tolerance": 0.05}, "same number"),
        (21, {"margin": 0.5}, "same conclusion"),
        (estimate([20, 21, 22]), {}, "same conclusion"),
        (estimate([22, 22.1, 22.2]), {}, "differs"),
        (estimate([22]), {}, "differs"),
        (estimate([]), {}, "not run"),
    ],
)
def test_verdicts_on_numbers(ours, allowed, verdict):
    claim = number("Table 1", "saving", 20.58, ours, data="", reason="Because.", **allowed)
    assert claim.verdict == verdict
    assert (claim.reason == "Because.") == (verdict == "differs")


@pytest.mark.parametrize(
    ("ours", "verdict"),
    [
        ({"a": 2, "b": 1, "c": 3}, "same conclusion"),
        ({"a": 1, "b": 3, "c": 2}, "differs"),
        ({"a": 1, "b": 1, "c": 1}, "differs"),
        ({"a": 1, "b": float("nan")}, "not run"),
    ],
)
def test_rankings_ignore_only_published_ties(ours, verdict):
    assert ranking("Table 1", "", {"a": 100, "b": 105, "c": 200}, ours, data="").verdict == verdict


def test_tables_side_by_side():
    theirs = pd.DataFrame({"n": [1, 2], "x": [0.5, None]}, index=["b", "a"])
    table = beside(theirs, pd.DataFrame({"x": [0.25], "n": [3]}, index=["a"]))
    assert list(table.columns) == [("n", "thesis"), ("n", "ours"), ("x", "thesis"), ("x", "ours")]
    assert table.to_numpy().tolist() == [["1", "–", "0.50", "–"], ["2", "3", "–", "0.25"]]


@pytest.mark.parametrize("path", sorted((INSTANCES / "published").glob("*.csv")), ids=lambda path: path.stem)
def test_published_tables_name_their_source(path):
    table = published(path.stem)
    assert table.attrs["source"] and not table.empty


@each_study
def test_every_study_has_its_notebook_and_a_finite_design(name):
    assert (NOTEBOOKS / f"{name}.ipynb").is_file()
    assert all(machine_time(name, profile) < float("inf") for profile in PROFILES)


def test_the_scoreboard_gives_a_reason_wherever_one_is_due():
    board = scoreboard()
    assert set(board["notebook"]) == set(registry.study_modules())
    assert tally(board)["rows"].sum() == len(board)
    assert board.loc[board["verdict"].isin(["differs", "not run"]), "reason"].all()
    assert not board["ours"].str.contains(r"\bnan\b").any()
    # The other tables of chapter 7 hold data or notation.
    tables = [f"Table 7-{n}" for n in range(2, 58) if n not in (10, 22, 40, 41, 52, 53, 54)]
    figures = ["Table 2-2 and Fig. 2-3", "Table 3-2 and Fig. 3-4", *(f"Fig. 7-{n}" for n in range(1, 23))]
    derstroff = [f"Tempelmeier and Derstroff, Table {n}" for n in range(1, 10)]
    derstroff += [f"Tempelmeier and Derstroff, Figure {n}" for n in range(6, 10)]
    summerauer = [f"Summerauer, Table {n}" for n in (2, 3, 4, 6, 7, 8)]
    assert {*tables, *figures, *derstroff, *summerauer} - set(board["item"]) == set()


@each_study
def test_the_recording_is_the_sample_on_original_data(name):
    def named(run):
        return run["instance"], run["label"], run["method"], run["tag"], run["time_limit"]

    planned = sorted(named(run.columns()) for run in registry.design_of(name, "sample"))
    runs = recordings.recorded(name).to_dict("records") if planned else []
    assert sorted(named(run) for run in runs) == planned
    assert not any("synthetic" in run["instance"] or "+changes" in run["commit"] for run in runs)


@pytest.mark.parametrize("bad", [{"profile": "full"}, {"workers": "2"}, {"workers": -1}, {"scheduler": 1}])
def test_a_notebook_checks_its_parameters(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        Notebook(NAME, **bad)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """A repository whose study is the list of runs that this returns."""
    root = tmp_path / "checkout"
    (root / "notebooks").mkdir(parents=True)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
    for command in (["init"], [*identity, "commit", "--allow-empty", "--no-verify", "-m", "Start"]):
        subprocess.run(["git", *command], cwd=root, check=True, capture_output=True)
    runs = [Run("table-2-2", "CLSP", tag="a/1"), Run("table-2-2", "PLSP", tag="b")]
    monkeypatch.setattr(recordings, "NOTEBOOKS", root / "notebooks")
    monkeypatch.setattr(recordings, "RESULTS", root / "notebooks/results")
    monkeypatch.setattr(registry, "find_study", lambda name: SimpleNamespace(design=lambda profile: runs))
    return runs


def test_a_part_replaces_its_rows_of_the_recording(checkout):
    assert record.main(["03", "--workers", "1"]) == 0
    checkout[0] = Run("table-2-2", "CLSPL", tag="a/2")
    assert record.main(["03", "--part", "a", "--workers", "1"]) == 0
    runs = recorded(NAME)
    assert dict(zip(runs["tag"], runs["cost"], strict=True)) == {"a/2": 60, "b": 72.5}
    assert set(runs["commit"]) == {recordings.git("rev-parse", "HEAD")[:10]}
    assert describe(runs) == "1 printed; 60 s; 2 of 2 runs proven"


def test_nothing_is_recorded_from_changed_code_or_with_a_failed_run(checkout, capsys):
    checkout.append(Run("table-2-2", "PLANT"))
    assert record.main(["03", "--workers", "1"]) == 1
    (recordings.NOTEBOOKS.parent / "edit.py").touch()
    assert record.main(["03", "--workers", "1"]) == 2
    assert "first commit edit.py" in capsys.readouterr().err
    with pytest.raises(InputError, match="no recorded runs"):
        recorded(NAME)


def test_a_live_profile_stands_in_for_the_recording(checkout, tmp_path, monkeypatch):
    monkeypatch.setenv(recordings.FRESH_RESULTS, str(tmp_path))
    for global_setting in ("lotlib.plots.use_style", "pandas.set_option"):
        monkeypatch.setattr(global_setting, lambda *_: None)
    assert list(Notebook(NAME, "thesis", workers=1).results["cost"]) == [95, 72.5]
    assert list(recorded(NAME)["cost"]) == [95, 72.5]
