import re
import shutil
import subprocess
import sys

import nbformat
import pytest

from lotlib.paths import NOTEBOOKS
from lotlib.reproduce.parameters import defaults_of

IGNORED = "nbval-ignore-output"
WITHOUT_A_MODEL, WITHOUT_AN_EXPERIMENT = ("00", "15", "16"), ("00", "15", "17")
each_notebook = pytest.mark.parametrize("path", sorted(NOTEBOOKS.glob("*.ipynb")), ids=lambda path: path.stem)


def code_cells(path):
    return [cell for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == "code"]


@each_notebook
def test_it_has_one_parameters_cell_that_chooses_quick(path):
    assert sum("parameters" in cell.metadata.get("tags", ()) for cell in code_cells(path)) == 1
    assert defaults_of(path)["profile"] == "quick"


@each_notebook
def test_it_is_stored_with_outputs_that_nbval_compares(path):
    cells = code_cells(path)
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    compared = [
        output for cell in cells if IGNORED not in cell.metadata.get("tags", ()) for output in cell.outputs
    ]
    assert any(not any(kind.startswith("image") for kind in output.get("data", ())) for output in compared)


@each_notebook
def test_it_stores_no_error_warning_or_local_path(path):
    outputs = [output for cell in code_cells(path) for output in cell.outputs]
    assert [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"] == []
    texts = [output.get("text", "") + output.get("data", {}).get("text/plain", "") for output in outputs]
    assert not re.search(r"(?<![\w.])/(tmp|home|root|work|Users)/", " ".join(texts))


def prose(path):
    cells = nbformat.read(path, as_version=4).cells
    return "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


@each_notebook
def test_the_names_beside_its_equations_are_in_the_code_that_it_shows(path):
    cells = code_cells(path)
    printed = [output.get("data", {}).get("text/markdown", "") for cell in cells for output in cell.outputs]
    shown = set(re.findall(r"\w+", "\n".join([*printed, *(cell.source for cell in cells)])))
    tables = re.findall(r"^\|.*Equation.*In the code \|\n((?:\|.*\n?)+)", prose(path), re.MULTILINE)
    last_cells = [row.rsplit("|", 2)[1] for table in tables for row in table.splitlines()]
    names = {name for cell in last_cells for name in re.findall(r"`(?:\w+\.)*(\w+)", cell)}
    assert names - shown == set()
    assert names or path.name[:2] in WITHOUT_A_MODEL


@each_notebook
def test_its_experiment_and_its_answers_are_on_the_page(path):
    code = "\n".join(cell.source for cell in code_cells(path))
    assert "lotlib.studies" not in code and "NBVAL_" not in code
    if path.name[:2] not in WITHOUT_AN_EXPERIMENT:
        assert {"instances", "labels", "seconds"} <= set(defaults_of(path))
        assert re.search(r"\bexperiment\(.*time_limit=.*notebook\.where", " ".join(code.split()))
    answers = re.findall(r"<details>.*?</details>", prose(path).partition("## Things to try")[2], re.DOTALL)
    assert all("```python" in answer and "assert " in answer for answer in answers)
    assert answers or path.name[:2] == "00"


def test_nbval_fails_on_a_wrong_stored_cost_and_on_a_wrong_answer(tmp_path):
    source = "import lotlib\nlotlib.solve(lotlib.load('table-2-2'), 'PLSP').cost"
    cells = [nbformat.v4.new_code_cell(source, execution_count=count) for count in (1, 2)]
    for cell, cost in zip(cells, ("72.5", "72.4"), strict=True):
        output = {"data": {"text/plain": cost}, "execution_count": cell.execution_count}
        cell.outputs = [nbformat.v4.new_output("execute_result", **output)]
    for claim in ("_ == 72.5", "_ == 72.3"):
        cells.append(
            nbformat.v4.new_markdown_cell(f"<details>\n\n```python\nassert {claim}\n```\n</details>")
        )
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "costs.ipynb")
    shutil.copy(NOTEBOOKS.parent / "conftest.py", tmp_path)
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "costs.ipynb"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert "2 failed, 2 passed" in done.stdout
    assert "72.4" in done.stdout and "72.3" in done.stdout
