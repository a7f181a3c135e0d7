"""Where the shipped instances, notebooks and manual are, in a checkout and in an installed wheel."""

import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent

INSTANCES = _ROOT / "instances"
NOTEBOOKS = _ROOT / "notebooks"
MANUAL = _ROOT / "docs"


def import_folder(folder: Path, name: str) -> ModuleType:
    """The package in this folder, as the module `name`. Its own imports must be relative."""
    spec = spec_from_file_location(name, folder / "__init__.py")
    assert spec is not None and spec.loader is not None
    sys.modules[name] = module = module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except BaseException:
        del sys.modules[name]
        raise
    return module
