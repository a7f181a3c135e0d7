import tomllib
from pathlib import Path

import yaml

ROOT = Path(__file__).parents[1]


def test_the_conda_environment_agrees_with_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    *packages, last = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    *from_pip, itself = last["pip"]
    expected = [*project["dependencies"], f"python{project['requires-python']}", "pip"]
    assert sorted([*packages, *from_pip]) == sorted(expected)
    assert itself == "--editable .[scip]"
