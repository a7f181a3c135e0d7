"""Choosing notebooks, and reading parameters from the command line as their defaults' types."""

import ast
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import nbformat

from lotlib.errors import InputError, did_you_mean
from lotlib.paths import NOTEBOOKS
from lotlib.studies.registry import full_name, require_profile


def choose(wanted: Sequence[str]) -> list[Path]:
    """Notebooks by name, number or path; all shipped ones if none is named."""
    shipped = {path.stem: path for path in sorted(NOTEBOOKS.glob("*.ipynb"))}
    chosen: dict[str, Path] = {}
    for word in wanted or shipped:
        path = (Path(word) if Path(word).is_file() else shipped[full_name(word, shipped)]).resolve()
        if chosen.setdefault(path.stem, path) != path:
            raise InputError(f"two notebooks are called {path.stem}, and one would overwrite the other")
    return list(chosen.values())


def defaults_of(path: Path) -> dict[str, Any]:
    """The names and literal values in the cell tagged `parameters`."""
    try:
        cells = nbformat.read(path, as_version=4).cells
    except (OSError, ValueError, AttributeError, nbformat.ValidationError) as error:
        raise InputError(f"{path} is not a notebook: {error!s:.100}") from None
    source = "\n".join(cell.source for cell in cells if "parameters" in cell.metadata.get("tags", ()))
    try:
        return {
            ast.unparse(line.targets[0] if isinstance(line, ast.Assign) else line.target): ast.literal_eval(
                line.value
            )
            for line in ast.parse(source).body
            if isinstance(line, ast.Assign | ast.AnnAssign) and line.value is not None
        }
    except (SyntaxError, ValueError):
        raise InputError(f"{path}: the parameters cell must assign plain values") from None


def assign(notebooks: Sequence[Path], profile: str, given: Mapping[str, str]) -> dict[Path, dict[str, Any]]:
    """Each notebook gets the parameters that it has. One that no notebook has is refused."""
    require_profile(profile)
    defaults = {path: defaults_of(path) for path in notebooks}
    known = sorted({name for values in defaults.values() for name in values})
    for name in given:
        if name not in known:
            offered = ", ".join(known) or "none"
            raise InputError(f"unknown parameter {name!r}{did_you_mean(name, known)}; there are: {offered}")
    texts = {**given, "profile": profile}
    return {
        path: {name: _typed(name, text, values[name]) for name, text in texts.items() if name in values}
        for path, values in defaults.items()
    }


def _typed(name: str, text: str, default: Any) -> Any:
    if isinstance(default, str):
        return text
    try:
        value = ast.literal_eval(text.capitalize() if text.lower() in ("true", "false", "none") else text)
    except (SyntaxError, ValueError, TypeError):
        value = text
    if default is not None and _kind(value) != _kind(default):
        raise InputError(f"parameter {name} must be {_kind(default)}, such as {default!r}; got {text!r}")
    return _plain(name, value)


def _plain(name: str, value: Any) -> Any:
    """papermill writes what JSON can hold, and would pass anything else as text."""
    if isinstance(value, list | tuple):
        return [_plain(name, item) for item in value]
    if isinstance(value, dict) and all(isinstance(key, str) for key in value):
        return {key: _plain(name, item) for key, item in value.items()}
    if not isinstance(value, str | int | float | None):
        raise InputError(
            f"parameter {name} cannot take {value!r}; use numbers, text, lists or dicts with text keys"
        )
    return value


def _kind(value: Any) -> str:
    kinds = {bool: "true or false", int: "a number", float: "a number", list: "a list", tuple: "a list"}
    return kinds.get(type(value), f"a {type(value).__name__}")
