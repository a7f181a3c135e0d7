"""Each name in docs/api.md describes all its arguments and fields, and none that it lacks."""

import dataclasses
import inspect
import re
from importlib import import_module
from pathlib import Path

import lotlib

PAGE = Path(__file__).parents[1] / "docs" / "api.md"
REFERENCE = re.compile(r"^<!-- reference: (\S+) ?(.*?) -->$", re.MULTILINE)
SECTION = re.compile(r"^(Args|Attributes):\n((?:    .*\n?)+)", re.MULTILINE)


def referenced():
    for module, names in REFERENCE.findall(PAGE.read_text(encoding="utf-8")):
        module = import_module(module)
        for name in names.split(", ") if names else module.__all__:
            yield f"{module.__name__}.{name}", getattr(module, name)


def described(thing, section):
    entries = "".join(text for name, text in SECTION.findall(inspect.getdoc(thing) or "") if name == section)
    return set(re.findall(r"^    \*{0,2}(\w+): +\S", entries, re.MULTILINE))


def arguments(function):
    return set(inspect.signature(function).parameters) - {"self", "cls"}


def fields(kind):
    if dataclasses.is_dataclass(kind):
        return {field.name for field in dataclasses.fields(kind)}
    return set(getattr(kind, "model_fields", None) or getattr(kind, "_fields", ()))


def faults(name, thing):
    if not (inspect.isclass(thing) or inspect.isroutine(thing)):
        return
    if not thing.__doc__:
        yield f"{name} has no docstring"
    found = described(thing, "Args")
    if not inspect.isclass(thing):
        expected = allowed = arguments(thing)
    else:
        own = arguments(thing.__init__) if inspect.isfunction(thing.__init__) else set()
        expected = {field for field in fields(thing) or own if not field.startswith("_")}
        # A constructor that takes any keyword may describe more than its fields.
        allowed = expected | (found if own != expected else set())
        found |= (described(thing, "Attributes") | described(thing.__init__, "Args")) & expected
        yield from member_faults(name, thing)
    yield from (f"{name} does not describe {missing}" for missing in sorted(expected - found))
    yield from (f"{name} describes {extra}, which it lacks" for extra in sorted(found - allowed))


def member_faults(name, kind):
    """A method without a docstring is no part of the reference."""
    for base in (base for base in kind.__mro__ if base.__module__.startswith(kind.__module__.split(".")[0])):
        for member in (member for member in vars(base) if not member.startswith("_")):
            method = getattr(kind, member, None)
            if (inspect.isfunction(method) or inspect.ismethod(method)) and method.__doc__:
                yield from faults(f"{name}.{member}", method)


def test_every_argument_and_field_is_described():
    things = dict(referenced())
    assert {f"lotlib.{name}" for name in lotlib.__all__} < set(things)
    assert [fault for name, thing in things.items() for fault in faults(name, thing)] == []


def test_what_is_missing_or_outdated_is_noticed():
    @dataclasses.dataclass
    class Oven:
        """Bakes.

        Attributes:
            heat: In degrees.
        """

        heat: int
        size: int

        def bake(self, loaves):
            """Bake.

            Args:
                cakes: How many.
            """

    assert sorted(faults("Oven", Oven)) == [
        "Oven does not describe size",
        "Oven.bake describes cakes, which it lacks",
        "Oven.bake does not describe loaves",
    ]
