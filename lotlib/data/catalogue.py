"""Which name stands for which instance."""

import json
import os
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from types import ModuleType

from lotlib.data import single_level
from lotlib.errors import InputError, did_you_mean
from lotlib.instance import Instance
from lotlib.paths import INSTANCES


def load(source: str | os.PathLike[str]) -> Instance:
    """An instance by its name, or from a file.

    Args:
        source: A name in any letter case, such as `table-2-2` or `TC1/X11117A`, or a path that
            `read_instance` can read. An existing file wins over a name.

    Raises:
        InputError: If the name is unknown, the file is faulty, or a test set's original files are missing.
    """
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected the name of an instance or a path, got {source!r:.60}")
    text = os.fspath(source)
    if not text.strip():
        raise InputError("the name of the instance is empty")
    if os.path.isfile(text):
        return _read(Path(text))
    examples = {path.stem: path for path in sorted(INSTANCES.glob("*.json"))}
    if example := _spelling(text, examples):
        return Instance.from_dict(json.loads(examples[example].read_text(encoding="utf-8")))
    prefix, _, name = Path(text).as_posix().partition("/")
    if os.path.isdir(text) or (Path(text).suffix[1:].isalpha() and not _family(prefix)):
        return _read(Path(text))
    if found := _family(prefix):
        family, test_set = found
        if not name:
            raise InputError(f"{test_set} is a test set; name one instance, such as {names(test_set)[0]}")
        return family.load(test_set, name)
    hint = did_you_mean(prefix, test_sets()) if name else did_you_mean(text, examples)
    raise InputError(
        f"{text!r} is neither a file nor the name of an instance{hint}; "
        f"names look like {', '.join(examples)} or TC1/X11117A"
    )


def names(test_set: str) -> list[str]:
    """The set's instances in their published order, as `load` takes them.

    Args:
        test_set: One of `test_sets()`, such as `TC1`.
    """
    found = _family(str(test_set))
    if found is None:
        raise InputError(f"unknown test set {test_set!r}{did_you_mean(str(test_set), test_sets())}")
    family, test_set = found
    return [f"{test_set}/{name}" for name in family.names(test_set)]


def test_sets() -> list[str]:
    """Every set that `names` knows."""
    return [*single_level.SETS, *_multilevel().SETS, *_changeovers().SETS]


def _multilevel() -> ModuleType:
    return import_module("lotlib.data.multilevel")


def _changeovers() -> ModuleType:
    return import_module("lotlib.data.changeovers")


def _family(test_set: str) -> tuple[ModuleType, str] | None:
    if known := _spelling(test_set, single_level.SETS):
        return single_level, known
    for family in (_changeovers, _multilevel):  # imported only when needed
        if known := _spelling(test_set, family().SETS):
            return family(), known
    return None


def _spelling(word: str, known: Iterable[str]) -> str | None:
    return next((name for name in known if name.lower() == word.lower()), None)


def _read(path: Path) -> Instance:
    from lotlib.data.files import read_instance

    return read_instance(path)
