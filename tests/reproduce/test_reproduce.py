import os

import nbformat
import pytest

from lotlib.cli import main
from lotlib.reproduce import report
from lotlib.reproduce.parameters import assign, choose
from lotlib.studies import not_run, scoreboard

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
    monkeypatch.setattr(report, "study_modules", lambda: ["sound", "faulty"])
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


def test_parameters_take_the_type_of_their_default(tmp_path):
    (path,) = choose([write_notebook(tmp_path / "one.ipynb", "")])
    given = {"size": "2.5", "flag": "false", "labels": "['PLSP']", "name": "3"}
    typed = {"size": 2.5, "flag": False, "labels": ["PLSP"], "name": "3", "profile": "sample"}
    assert assign([path], "sample", given) == {path: typed}
    assert assign([path], "quick", {"labels": "10,(20,30)"})[path]["labels"] == [10, [20, 30]]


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
