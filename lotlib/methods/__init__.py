"""Solution methods. Each is a function `run(task, *, options...) -> Outcome`, imported when first used."""

import inspect
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any

from lotlib.clock import Clock
from lotlib.errors import InputError, did_you_mean
from lotlib.labels.label import BASES, MULTI_LEVEL, SEARCHED, SINGLE_MACHINE, Label
from lotlib.methods import starts
from lotlib.methods.task import Outcome

# method -> the bases it solves -> the module with its `run`
_MODULES: dict[str, dict[tuple[str, ...], str]] = {
    "auto": {(*SINGLE_MACHINE, "SHOP"): "auto", MULTI_LEVEL: "multilevel.auto", ("PLANT",): "plant"},
    "mip": {(*SINGLE_MACHINE, *MULTI_LEVEL, "SHOP"): "mip", ("PLANT",): "plant"},
    "search": {SEARCHED: "search"},
    "rolling": {("PLSP", "CLSPL"): "rolling"},
    "dp": {("PLSP",): "dp"},
    "lagrangean": {("MLCLSP", "CLSP"): "multilevel.lagrangean"},
    "ants": {(*MULTI_LEVEL, "CLSP", "CLSPL"): "multilevel.ants"},
    "fix-optimize": {("CLSP", "PLSP", "CLSPL", *MULTI_LEVEL): "fix_optimize"},
}
METHODS = tuple(_MODULES)


def solves_shop(name: str) -> bool:
    return any("SHOP" in bases for bases in _MODULES.get(name, ()))


def prepare(name: str, label: Label) -> None:
    """Load the solvers and compile the method now, so that a timed run does not pay for being the first."""
    for module in ("lotlib.models", "lotlib.solver"):
        import_module(module)
    heuristics = (
        ["search", "prices"] if name in ("auto", "search", "fix-optimize") and label.base in SEARCHED else []
    )
    if name == "lagrangean" or (label.base in MULTI_LEVEL and name in ("auto", "fix-optimize")):
        heuristics += ["multilevel.lagrangean"] + ["multilevel.annealing"] * (name != "lagrangean")
    elif name == "auto" and starts.applies_to(label):
        heuristics += ["multilevel.annealing"]
    kernels = [import_module(f"lotlib.methods.{heuristic}").KERNELS for heuristic in heuristics]
    for clock in (Clock(0), Clock()):  # all start compiling before any is waited for
        for one in kernels:
            one.ready(clock)


def find_method(name: str, label: Label, options: Mapping[str, Any]) -> Callable[..., Outcome]:
    """The method's function, once it is sure that it solves this label and knows these options."""
    if name not in _MODULES:
        raise InputError(f"unknown method {name!r}{did_you_mean(name, METHODS)}; use {', '.join(METHODS)}")
    modules = {base: module for bases, module in _MODULES[name].items() for base in bases}
    if label.base not in modules:
        solved = ", ".join(base for base in BASES if base in modules)
        raise InputError(f"method {name} solves the {solved}, not the {label.base}")
    run = import_module(f"lotlib.methods.{modules[label.base]}").run
    known = list(inspect.signature(run).parameters)[1:]
    for option in options:
        if option not in known:
            offered = f"its options are {', '.join(known)}" if known else "it has none"
            raise InputError(f"method {name} has no option {option!r}; {offered}")
    return run
