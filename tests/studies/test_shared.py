import pickle
import subprocess
import sys
from itertools import groupby
from types import SimpleNamespace

import cloudpickle
import pandas as pd
import pytest

from lotlib import InputError
from lotlib.experiments import Run
from lotlib.experiments.measuring import portable
from lotlib.paths import INSTANCES, NOTEBOOKS
from lotlib.reproduce import FRESH_RESULTS
from studies import (
    PROFILES,
    Notebook,
    beside,
    describe,
    estimate,
    machine_time,
    parts,
    published,
    record,
    recorded,
    recordings,
    registry,
)
from studies.scoreboard import FILE, as_csv, scoreboard, tally

NAME = "03-clsp-vs-clspl"
each_study = pytest.mark.parametrize("name", registry.STUDIES)


def test_the_interval_is_students():
    found = estimate([1, 2, 3, 4, 5, float("nan")])
    assert (found.n, found.high) == (5, pytest.approx(3 + 2.7764 * 0.5**0.5, abs=1e-4))
    assert (f"{found:.1f}", f"{estimate([2])}", f"{estimate([])}") == ("3.0 ± 2.0", "2.00", "–")
    assert f"{estimate([2, 1.5]):.1f}" == "2.0 / 1.5"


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


@pytest.fixture(scope="module")
def board():
    return scoreboard()


def test_the_file_is_the_scoreboard_of_the_recordings(board):
    stale = "rewrite it with python -m studies.scoreboard"
    assert FILE.read_text(encoding="utf-8").splitlines() == as_csv(board).splitlines(), stale


def test_the_scoreboard_gives_a_reason_wherever_one_is_due(board):
    assert set(board["notebook"]) == set(registry.STUDIES)
    assert tally(board)["rows"].sum() == len(board)
    assert board.loc[board["verdict"].isin(["differs", "inconclusive", "not run"]), "reason"].all()
    assert not board["ours"].str.contains(r"\bnan\b").any()
    assert (board["instances"] <= board["published_instances"]).all()
    # The other tables of chapter 7 hold data or notation.
    tables = [f"Table 7-{n}" for n in range(2, 58) if n not in (10, 22, 40, 41, 52, 53, 54)]
    figures = ["Table 2-2 and Fig. 2-3", "Table 3-2 and Fig. 3-4", *(f"Fig. 7-{n}" for n in range(1, 23))]
    derstroff = [f"Tempelmeier and Derstroff, Table {n}" for n in range(1, 10)]
    derstroff += [f"Tempelmeier and Derstroff, Figure {n}" for n in range(6, 10)]
    summerauer = [f"Summerauer, Table {n}" for n in (2, 3, 4, 6, 7, 8)]
    assert {*tables, *figures, *derstroff, *summerauer} - set(board["item"]) == set()


@each_study
def test_recordings_are_of_committed_code_on_original_data(name):
    if registry.design_of(name, "sample"):
        runs = recorded(name)
        assert not (runs["instance"].str.contains("synthetic") | runs["commit"].str.contains("changes")).any()
        pilots = set(runs.loc[runs["pilot"], "tag"].map(parts.experiment_of))
        assert pilots <= {part.experiment for part in recordings.missing_parts(name)}


@each_study
def test_parts_are_short_and_keep_the_rivals_on_an_instance_together(name):
    found = parts.parts_of(name)
    assert [run for part in found for run in part.runs] == registry.design_of(name, "sample")
    assert all(part.seconds <= 40 * 60 for part in found)
    turns = [
        (p.experiment, key) for p in found for key, _ in groupby(r.columns()["instance"] for r in p.runs)
    ]
    assert len(turns) == len(set(turns))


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


def test_a_new_design_replaces_its_pilot_only_once_all_its_parts_are_there(checkout, capsys):
    def costs():
        return {(run.tag, run.pilot): run.cost for run in recorded(NAME).itertuples()}

    assert record.main(["03"]) == 0
    assert describe(recorded(NAME)) == "1 printed; 60 s; 2 of 2 runs proven"
    checkout[:1] = [Run(n, "CLSPL", time_limit=2000, tag=f"a/{n}") for n in ("table-2-2", "table-3-2")]
    assert [part.name for part in recordings.missing_parts(NAME)] == ["a.1", "a.2"]
    assert record.main(["03", "--part", "a.1"]) == 0
    assert costs() == {("a/1", True): 95, ("b", False): 72.5}
    assert describe(recorded(NAME)).endswith("in part a pilot")
    capsys.readouterr()
    assert record.main(["03", "--list"]) == 0
    assert "--part a.2" in capsys.readouterr().out and len(recordings.missing_parts(NAME)) == 1
    assert record.main(["03"]) == 0
    assert set(costs()) == {("a/table-2-2", False), ("a/table-3-2", False), ("b", False)}
    assert len(list(recordings.RESULTS.iterdir())) == 3
    assert set(recorded(NAME)["commit"]) == {recordings.git("rev-parse", "HEAD")[:10]}
    assert record.main(["03", "--part", "c"]) == 2


def test_nothing_is_recorded_from_changed_code_or_with_a_failed_run(checkout, capsys):
    checkout.insert(0, Run("table-2-2", "PLANT", tag="a"))
    assert record.main(["03", "--workers", "1"]) == 1
    (recordings.NOTEBOOKS.parent / "edit.py").touch()
    assert record.main(["03", "--workers", "1"]) == 2
    assert "first commit edit.py" in capsys.readouterr().err
    with pytest.raises(InputError, match="no recorded runs"):
        recorded(NAME)


def test_a_live_profile_stands_in_for_the_recording(checkout, tmp_path, monkeypatch):
    monkeypatch.setenv(FRESH_RESULTS, str(tmp_path))
    for global_setting in ("lotlib.plots.use_style", "pandas.set_option"):
        monkeypatch.setattr(global_setting, lambda *_: None)
    assert list(Notebook(NAME, "thesis", workers=1).results["cost"]) == [95, 72.5]
    assert list(recorded(NAME)["cost"]) == [95, 72.5]


def test_without_scip_its_runs_go_to_highs_once(checkout, monkeypatch):
    checkout[:] = [Run("table-2-2", "PLSP", solver=name) for name in ("highs", "scip")]
    checkout.append(Run("table-2-2", "CLSP", solver="scip"))
    monkeypatch.setattr("studies.notebook.find_spec", lambda name: None)
    for global_setting in ("lotlib.plots.use_style", "pandas.set_option"):
        monkeypatch.setattr(global_setting, lambda *_: None)
    assert Notebook(NAME).live[["solver", "cost"]].to_numpy().tolist() == [["highs", 72.5], ["highs", 95]]


def test_a_users_study_of_the_first_release_still_gets_its_rows():
    from lotlib import studies

    said = {"data": "my runs", "reason": "Mine."}
    assert studies.number("T", "c", 10, 10.3, tolerance=0.5, **said).verdict == "same number"
    assert studies.conclusion("T", "c", "a", "b", holds=False, **said).reason == "Mine."
    assert studies.ranking("T", "c", {"a": 1, "b": 2}, {"a": 5, "b": 3}, **said).verdict == "differs"
    assert studies.differs("T", "c", "a", "b", **said).verdict == "differs"


def test_a_studys_measures_reach_a_worker_that_lacks_the_folder(monkeypatch, tmp_path):
    for global_setting in ("lotlib.plots.use_style", "pandas.set_option"):
        monkeypatch.setattr(global_setting, lambda *_: None)
    measures = {run.measure for name in registry.STUDIES for run in registry.design_of(name, "sample")} - {
        None
    }
    Notebook(NAME, scheduler="unused")
    try:
        packed = pickle.dumps({measure.__name__: portable(measure) for measure in measures})
    finally:
        cloudpickle.unregister_pickle_by_value(sys.modules["studies"])
    code = """if True:
        import lotlib, pickle, sys
        columns = pickle.load(sys.stdin.buffer)["pattern"](lotlib.solve(lotlib.load("table-2-2"), "CLSP"))
        print(len(columns["pattern"]), "studies" in sys.modules)
    """
    done = subprocess.run([sys.executable, "-c", code], input=packed, cwd=tmp_path, capture_output=True)
    assert done.stdout.split() == [b"3", b"False"], done.stderr
