"""Where the shipped instances and notebooks are, in a checkout and in an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent

INSTANCES = _ROOT / "instances"
NOTEBOOKS = _ROOT / "notebooks"
