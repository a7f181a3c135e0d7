import os
import re
from pathlib import Path

import nbformat
import pytest

from lotlib.cli import main
from lotlib.paths import NOTEBOOKS
from lotlib.reproduce import report
from lotlib.reproduce.parameters import assign, choose, home
from studies import not_run, scoreboard

PARAMETERS = 'profile = "quick"\nsize = 1\nflag = True\nlabels = ["CLSP"]\nname = "a"'


def write_notebook(path, code):
    cells = [
        nbformat.v4.new_code_cell(PARAMETERS, metadata={"tags": ["parameters"]}),
        nbformat.v4.new_markdown_cell("[the other](broken.ipynb)"),
        nbformat.v4.new_code_cell(code),
    ]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), path)
    return str(path)


class Study:
    @staticmethod
    def claims():
        return [not_run("Table 9-9", "a < b", "1", "It is made up.")]


def test_it_goes_on_after_a_failure_and_reports_both(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(report, "scoreboard_of", lambda folder: scoreboard)
    monkeypatch.setattr(scoreboard, "STUDIES", ["sound", "faulty"])
    monkeypatch.setattr(scoreboard, "find_study", {"sound": Study}.__getitem__)
    code = "import os\nopen(os.environ['LOTLIB_FIGURES'] + '/made.png', 'w').close()\nprint(size * 111)"
    broken, sound = write_notebook(tmp_path / "broken.ipynb", "1 / 0"), tmp_path / "{0}" / "sound.ipynb"
    sound.parent.mkdir()
    out, before = tmp_path / "o{1a}", dict(os.environ)
    assert main(["reproduce", broken, write_notebook(sound, code), "--out", str(out), "-p", "size", "7"]) == 1
    printed = capsys.readouterr()
    assert str(out / "index.html") in printed.out and "[2/2] sound" in printed.out
    assert "broken failed. ZeroDivisionError" in printed.err and "lacks faulty" in printed.err
    front, page = ((out / name).read_text(encoding="utf-8") for name in ("index.html", "sound.html"))
    assert "a &lt; b" in front and 'href="sound.html"' in front and "ZeroDivisionError" in front
    assert "777" in page and 'href="broken.html"' in page
    assert (out / "figures/made.png").exists()
    assert dict(os.environ) == before


OWN_STUDY = """
from . import number


def design(profile):
    return []


def claims():
    return [number("Table 0-1", "A claim of my own", 7, 7.0, data="table-2-2")]
"""


def test_in_an_init_folder_it_runs_that_folders_files_and_says_so(tmp_path, monkeypatch, capsys):
    assert main(["init", str(tmp_path)]) == 0
    own = tmp_path / "notebooks"
    (own / "studies/mine.py").write_text(OWN_STUDY)
    registry = own / "studies/registry.py"
    registry.write_text(registry.read_text() + 'STUDIES.clear()\nSTUDIES["99-mine"] = "mine"\n')
    write_notebook(own / "02-time-continuity.ipynb", "import studies\nprint(studies.recordings.RESULTS)")
    monkeypatch.chdir(tmp_path / "templates")
    assert main(["reproduce", "02"]) == 0
    assert f"Notebooks: {own}\nRecordings: {own / 'results'}" in capsys.readouterr().out
    assert str(own / "results") in Path("out/02-time-continuity.html").read_text(encoding="utf-8")
    assert "A claim of my own" in Path("out/index.html").read_text(encoding="utf-8")
    links = re.findall(r"\]\((.*?)\)", (tmp_path / "README.md").read_text())
    assert links and [link for link in links if not (tmp_path / link).is_file()] == []


def test_a_folder_of_other_notebooks_is_not_taken_for_one(tmp_path, monkeypatch):
    (tmp_path / "results").mkdir()
    write_notebook(tmp_path / "01-explore.ipynb", "")
    monkeypatch.chdir(tmp_path)
    assert home() == NOTEBOOKS


def test_parameters_take_the_type_of_their_default(tmp_path):
    (path,) = choose([write_notebook(tmp_path / "one.ipynb", "")])
    given = {"size": "2.5", "flag": "false", "labels": "['PLSP']", "name": "3"}
    typed = {"size": 2.5, "flag": False, "labels": ["PLSP"], "name": "3", "profile": "sample"}
    assert assign([path], "sample", given) == {path: typed}
    assert assign([path], "quick", {"labels": "10,(20,30)"})[path]["labels"] == [10, [20, 30]]
    assert assign([path], "quick", {"labels": "PLSP/all, CLSP"})[path]["labels"] == ["PLSP/all", "CLSP"]


@pytest.mark.parametrize("word", ["3", "03", "clsp-vs-clspl", "03-CLSP-vs-CLSPL.ipynb"])
def test_notebooks_have_short_names(word):
    assert [path.stem for path in choose([word])] == ["03-clsp-vs-clspl"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["99"], "unknown notebook '99'"),
        (["-p", "sise", "1"], "did you mean 'size'"),
        (["-p", "size", "many"], "size must be a number"),
        (["-p", "flag", "1"], "true or false"),
        (["-p", "labels", "[{1, 2}]"], "labels cannot take {1, 2}"),
        (["-p", "labels", "[{1: 2}]"], "text keys"),
        (["--profile", "full"], "unknown profile"),
        (["--profile", "quick", "-p", "profile", "thesis"], "disagree"),
        (["--out", "."], "would overwrite"),
        (["--out", "one.ipynb"], "cannot make the folder"),
        (["text.ipynb"], "is not a notebook"),
    ],
)
def test_bad_input_runs_nothing(words, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "text.ipynb").write_text("text")
    assert main(["reproduce", write_notebook("one.ipynb", ""), *words]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
