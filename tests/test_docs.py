import io
import re
import subprocess
import sys
import tomllib
from contextlib import redirect_stdout
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import nbformat
import pytest
import yaml

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(r"^```python\n(.*?)^```(?:\n+```text\n(.*?)^```)?", re.DOTALL | re.MULTILINE)


def text_of(page):
    return page.read_text(encoding="utf-8")


def lines_of(output):
    return [line.rstrip() for line in output.splitlines()]


def run_examples(page):
    text, names = text_of(page), {"__name__": "example"}
    for example in EXAMPLE.finditer(text):
        # Padding makes a traceback name the line of the page.
        code = compile("\n" * text.count("\n", 0, example.start(1)) + example[1], page, "exec")
        with redirect_stdout(io.StringIO()) as printed:
            exec(code, names)
        if example[2] is not None:
            assert lines_of(printed.getvalue()) == lines_of(example[2])


@pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
@pytest.mark.parametrize("page", [p for p in PAGES if EXAMPLE.search(text_of(p))], ids=lambda p: p.name)
def test_the_examples_run_without_original_data(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("LOTLIB_DATA", raising=False)
    with matplotlib.rc_context():
        run_examples(page)
    plt.close("all")


@pytest.mark.parametrize("ending", ["assert x == 2\n```\n", "print(x)\n```\n\n```text\n2\n```\n"])
def test_a_broken_example_or_a_wrong_output_is_noticed(ending, tmp_path):
    page = tmp_path / "page.md"
    page.write_text("```python\nx = 1\n```\n\n```python\n" + ending)
    with pytest.raises(AssertionError):
        run_examples(page)


def test_the_readme_shows_its_output():
    assert EXAMPLE.search(text_of(ROOT / "README.md"))[2]


def test_the_citation_has_the_version_of_the_package():
    version = tomllib.loads(text_of(ROOT / "pyproject.toml"))["project"]["version"]
    assert yaml.safe_load(text_of(ROOT / "CITATION.cff"))["version"] == version


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", text_of(page), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_site_reports_each_broken_link_and_no_sound_one(tmp_path):
    sound = ["../docs/page.md#a-part", "one.ipynb#one", "#one", "../docs/data.csv"]
    broken = ["../docs/lost-page.md", "../docs/page.md#lost-part", "lost.ipynb", "#lost-here", "lost.csv"]
    links = " ".join(f"[link]({target})" for target in sound + broken)
    for folder in ("docs", "notebooks", "notebooks/exercises"):
        (tmp_path / folder).mkdir()
    (tmp_path / "README.md").write_text("# Top\n\n[link](notebooks/one.ipynb#lost-cell) ![](lost.png)\n")
    (tmp_path / "docs" / "page.md").write_text("# Page\n\n## A part\n")
    (tmp_path / "docs" / "data.csv").touch()
    for name, text in {"one": f"# One\n\n{links}", "exercises/sheet": "# Sheet"}.items():
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(text)])
        nbformat.write(notebook, tmp_path / "notebooks" / f"{name}.ipynb")
    # The table of contents names the real site's pages, which are not here.
    options = ["-q", "-W", "-c", ROOT / "website", "-D", "suppress_warnings=toc"]
    command = [sys.executable, "-m", "sphinx", *options, ".", "build/site"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    warnings = [line for line in done.stderr.splitlines() if "WARNING" in line]
    assert done.returncode == 1 and len(warnings) == len(broken) + 2, done.stderr
    assert all("lost" in warning.partition("WARNING")[2] for warning in warnings)
