"""Finished runs on disk: one small file each, named by everything that decides the result."""

import hashlib
import json
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from lotlib.errors import InputError
from lotlib.experiments.measuring import identity, variant_identity
from lotlib.experiments.run import Run, as_json
from lotlib.files import write_text
from lotlib.labels import Variant

FORMAT_VERSION = 1
_LIBRARIES = ("lotlib", "pyomo", "highspy", "pyscipopt", "numpy", "scipy", "numba")
_NO_PART_IN_SOLVING = ("cli", "data", "plots", "shipped")


@cache
def versions() -> dict[str, str]:
    found = {}
    for library in _LIBRARIES:
        try:
            found[library] = metadata.version(library)
        except metadata.PackageNotFoundError:
            continue
    return found


@cache
def code_digest() -> str:
    """A hash of the source that solves a run. An edit changes it where the version number stays."""
    package = Path(__file__).resolve().parents[1]
    digest = hashlib.sha256()
    for name in sorted(path.relative_to(package).as_posix() for path in package.rglob("*.py")):
        if name.partition("/")[0] not in _NO_PART_IN_SOLVING:
            digest.update(f"{name}\0{(package / name).read_text(encoding='utf-8')}\0".encode())
    return digest.hexdigest()


def key_of(run: Run, fingerprint: str) -> str:
    """The tag and the names of instance and variant are left out: they do not change the result."""
    limit = None if run.time_limit is None else float(run.time_limit)
    solver = [run.solver, _solver_version(str(run.solver).lower()), run.seed, run.threads]
    label = variant_identity(run.label) if isinstance(run.label, Variant) else run.label
    settings = [label, run.method, limit, solver, run.options, identity(run.measure)]
    content = [FORMAT_VERSION, fingerprint, settings, versions(), code_digest()]
    return hashlib.sha256(as_json(content).encode()).hexdigest()


@cache
def _solver_version(name: str) -> str | None:
    """None where `versions` has it, or if only the workers have this solver."""
    if name == "highs":
        return None
    from lotlib.solver.others import version_of

    try:
        return version_of(name)
    except InputError:
        return None


class Store:
    def __init__(self, folder: Path) -> None:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot keep finished runs in {folder}: {error.strerror}") from None
        self.folder = folder

    def get(self, key: str) -> dict[str, Any] | None:
        """The stored row. A damaged file or another format counts as missing, so its run is repeated."""
        try:
            row = json.loads((self.folder / f"{key}.json").read_text(encoding="utf-8"))
        except (OSError, ValueError):
            return None
        if not isinstance(row, dict) or row.pop("format_version", FORMAT_VERSION) != FORMAT_VERSION:
            return None
        row.pop("run", None)
        return row if "status" in row else None

    def put(self, key: str, run: Run, row: dict[str, Any]) -> None:
        """The file also says which run it is, since its name cannot be read back."""
        content = {"format_version": FORMAT_VERSION, "run": run.columns(), **row}
        write_text(self.folder / f"{key}.json", as_json(content, sort_keys=False))
