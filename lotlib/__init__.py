"""A lot-sizing laboratory. The public interface is what `__all__` lists and the manual describes."""

from importlib import import_module
from importlib.metadata import version
from importlib.util import find_spec
from typing import TYPE_CHECKING

from lotlib.api import build, solve
from lotlib.checker import Report, check
from lotlib.data import load
from lotlib.data.files import (
    ReadingWarning,
    instance_to_frame,
    read_instance,
    read_plan,
    write_instance,
    write_plan,
)
from lotlib.errors import IgnoredDataWarning, InputError
from lotlib.instance import Instance, Product, Resource
from lotlib.labels import Variant
from lotlib.plan import LostSale, Plan, Step
from lotlib.result import Result

__version__ = version("lotlib")

__all__ = [
    "IgnoredDataWarning",
    "InputError",
    "Instance",
    "LostSale",
    "Plan",
    "Product",
    "ReadingWarning",
    "Report",
    "Resource",
    "Result",
    "Step",
    "Variant",
    "build",
    "check",
    "instance_to_frame",
    "load",
    "read_instance",
    "read_plan",
    "solve",
    "write_instance",
    "write_plan",
]

if not TYPE_CHECKING:  # a type checker would take it to allow any name

    def __getattr__(name: str) -> object:
        """Modules such as `lotlib.plots` are slow to import, so that waits for their first use."""
        if name.isidentifier() and not name.startswith("_") and find_spec(f"{__name__}.{name}"):
            return import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
