"""A lot-sizing laboratory. The public interface is what `__all__` lists and the manual describes."""

from importlib.metadata import version

from lotlib.api import build, solve
from lotlib.checker import Report, check
from lotlib.data import load
from lotlib.data.files import ReadingWarning, read_instance, read_plan, write_instance, write_plan
from lotlib.errors import IgnoredDataWarning, InputError
from lotlib.instance import Instance, Product, Resource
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
    "build",
    "check",
    "load",
    "read_instance",
    "read_plan",
    "solve",
    "write_instance",
    "write_plan",
]
