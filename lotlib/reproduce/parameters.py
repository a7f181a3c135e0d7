"""Choosing notebooks, and reading parameters from the command line as their defaults' types."""

import ast
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import nbformat

from lotlib.errors import InputError, did_you_mean
from lotlib.paths import NOTEBOOKS
from lotlib.reproduce import full_name, require_profile


def home() -> Path:
    """The notebooks of the `lotlib init` folder or the checkout that we are in, else the shipped ones."""
    here = Path.cwd()
    for folder in (place for above in (here, *here.parents) for place in (above, above / "notebooks")):
        if any((folder / "results").glob("03-clsp-vs-clspl*.csv")) and _numbered(folder):
            return folder.resolve()
    return NOTEBOOKS


def _numbered(folder: Path) -> dict[str, Path]:
    return {path.stem: path for path in sorted(folder.glob("[0-9]*-*.ipynb"))}


def choose(wanted: Sequence[str], folder: Path = NOTEBOOKS) -> list[Path]:
    """Notebooks by name, number or path; all numbered ones of the folder if none is named."""
    own = _numbered(folder)
    known = own | {name: path for name, path in _numbered(NOTEBOOKS).items() if name not in own}
    chosen: dict[str, Path] = {}
    for word in wanted or own:
        path = (Path(word) if Path(word).is_file() else known[full_name(word, known)]).resolve()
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
    if isinstance(default, list) and default and isinstance(default[0], str) and isinstance(value, str):
        value = [word.strip() for word in value.split(",")]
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
