"""Finding notebooks and the studies behind them."""

import re
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from types import ModuleType

from lotlib.errors import InputError, did_you_mean
from lotlib.experiments import Run

PROFILES = ("quick", "sample", "thesis")
_DECLARATION = re.compile(r'^NOTEBOOK = "(.+)"', re.MULTILINE)


def study_modules() -> dict[str, str]:
    """Notebook name -> module name. Read from the source, as importing every study takes seconds."""
    folder, found = Path(__file__).parent, {}
    for path in [*folder.glob("*.py"), *folder.glob("*/__init__.py")]:
        if match := _DECLARATION.search(path.read_text(encoding="utf-8")):
            found[match[1]] = f"{__package__}.{path.stem if path.parent == folder else path.parent.name}"
    return dict(sorted(found.items()))


def full_name(text: str, known: Iterable[str]) -> str:
    """The notebook meant by `03-clsp-vs-clspl`, with or without `.ipynb`, by `03`, or by `clsp-vs-clspl`."""
    known = list(known)
    word = Path(str(text)).name.lower().removesuffix(".ipynb")
    for name in known:
        number, _, topic = name.lower().partition("-")
        if word in (name.lower(), topic) or word.zfill(2) == number:
            return name
    raise InputError(f"unknown notebook {text!r}{did_you_mean(word, known)}; there are {', '.join(known)}")


def find_study(name: str) -> ModuleType:
    modules = study_modules()
    return import_module(modules[full_name(name, modules)])


def require_profile(profile: str) -> None:
    if profile not in PROFILES:
        raise InputError(f"unknown profile {profile!r}; use {', '.join(PROFILES)}")


def design_of(name: str, profile: str) -> list[Run]:
    """Within an experiment, the runs on one instance follow each other, so that they meet the same load."""
    require_profile(profile)
    together: dict[str, dict[str, list[Run]]] = {}
    for run in find_study(name).design(profile):
        by_instance = together.setdefault(run.tag.partition("/")[0], {})
        by_instance.setdefault(run.columns()["instance"], []).append(run)
    return [run for by_instance in together.values() for rivals in by_instance.values() for run in rivals]


def machine_time(name: str, profile: str) -> float:
    """Hours on one core if every run of the profile uses its whole time limit."""
    return sum(run.time_limit or float("inf") for run in design_of(name, profile)) / 3600
