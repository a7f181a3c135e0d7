"""What all sheets share: seeded data, feedback and progress."""

import math
import unicodedata
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, wraps
from html import escape
from random import Random
from typing import Any, ClassVar, TypeVar

import pandas as pd

from lotlib.api import solve
from lotlib.checker import Report, check
from lotlib.checker.report import number
from lotlib.data.files import read_plan
from lotlib.errors import InputError
from lotlib.instance import Instance
from lotlib.instance.record import is_number
from lotlib.result import Result

PLACEHOLDER = "your name"
NO_ANSWER = "There is no answer so far. Replace the ... with yours; a function must return it."
_MOST_DRAWS = 500
_SHARED_DATA = f'Put your name or student number in place of "{PLACEHOLDER}", or the data is not your own.'

SheetType = TypeVar("SheetType", bound="Sheet")


@dataclass(frozen=True)
class Feedback:
    """What a check says about an answer.

    Args:
        passed: Whether the answer is right.
        message: Why, or what to look at next.
    """

    passed: bool
    message: str

    def __repr__(self) -> str:
        return f"{'Right' if self.passed else 'Not yet'}. {self.message}"

    def _repr_html_(self) -> str:
        style = f"border-left: 4px solid {'#3f90da' if self.passed else '#ffa90e'}; padding-left: .6em"
        text = escape(repr(self)).replace("\n", "<br>")
        return f'<p class="tex2jax_ignore mathjax_ignore" style="{style}">{text}</p>'


class Wrong(Exception):
    """Ends a check with advice for the student."""


def question(judge: Callable[[SheetType, Any], str]) -> Callable[[SheetType, Any], Feedback]:
    """Turn a method that returns praise or raises `Wrong` into one that gives and records Feedback."""

    @wraps(judge)
    def checked(sheet: SheetType, answer: Any) -> Feedback:
        # If the student's function raises, an earlier success must not stand.
        sheet.feedback.pop(judge.__name__, None)
        try:
            feedback = Feedback(True, judge(sheet, given(answer)))
        except (Wrong, InputError) as advice:
            feedback = Feedback(False, str(advice))
        sheet.feedback[judge.__name__] = feedback
        return feedback

    return checked


class Sheet(ABC):
    """A subclass draws instances until one suits its questions, which are its `check_...` methods."""

    title: ClassVar[str] = ""  # in a table of marks

    def __init__(self, seed: int | str | None = None, *, student: int | str | None = None) -> None:
        """Draw a student's data, which is `instance`.

        Args:
            seed: A seed that is taken letter by letter. Without this and `student`, it is 0.
            student: A name or student number to seed the data with. Case and extra spaces do not matter.
        """
        if student is not None:
            if seed is not None or not plain_name(student):
                raise InputError('give one name or student number, as in student="4711", and no seed')
            seed = plain_name(student)
        self.seed = seed = 0 if seed is None else seed
        if plain_name(seed) == PLACEHOLDER:
            warnings.warn(_SHARED_DATA, stacklevel=2)
        self.random = Random(f"{type(self).__name__} {seed}")
        self.feedback: dict[str, Feedback] = {}
        suitable = next(filter(self.suits, (self.draw() for _ in range(_MOST_DRAWS))), None)
        if suitable is None:
            raise InputError(f"the seed {seed!r} gives no suitable data; choose another")
        self.instance = suitable

    @abstractmethod
    def draw(self) -> Instance:
        """Random data, which may or may not suit the questions."""

    @abstractmethod
    def suits(self, instance: Instance) -> bool:
        """Whether the questions are worth asking.

        Args:
            instance: Data from `draw`.
        """

    def whole(self, low: int, high: int, step: int = 1) -> int:
        """A random whole number.

        Args:
            low: The smallest.
            high: The largest.
            step: The distance between two that can be drawn.
        """
        # Of Random's methods only `random` is promised to stay the same in later Pythons.
        return low + step * int(self.random.random() * ((high - low) // step + 1))

    def table(self) -> pd.DataFrame:
        """The student's data: one row a product, and the capacity below."""
        instance = self.instance
        keys = ("setup_cost", "holding_cost", "setup_time", "unit_time", "batch_size")
        rows = {
            p.name: [p.setup_cost, p.holding_cost[0], p.setup_time, p.unit_time, p.batch_size, *p.demand]
            for p in instance.products
        }
        rows["capacity"] = [*[None] * len(keys), *instance.capacity]
        columns = [*keys, *map(instance.period_name, instance.periods)]
        table = pd.DataFrame.from_dict(rows, orient="index", columns=columns).dropna(axis=1, how="all")
        return table.map(lambda value: "" if pd.isna(value) else number(value))

    def progress(self) -> Feedback:
        """Which tasks are done, and for which seed."""
        names = tasks_of(self)
        left = [str(n) for n, name in enumerate(names, 1) if not self._has_passed(name)]
        done = f"{len(names) - len(left)} of {len(names)} tasks are done for the seed {self.seed!r}."
        still_open = f" Still open: {', '.join(left)}." * bool(left)
        return Feedback(
            not left, done + still_open + f" {_SHARED_DATA}" * (plain_name(self.seed) == PLACEHOLDER)
        )

    def _has_passed(self, check: str) -> bool:
        return check in self.feedback and self.feedback[check].passed


def tasks_of(sheet: Sheet) -> list[str]:
    """The names of its checks, in the order of the tasks."""
    names = (name for kind in reversed(type(sheet).__mro__) for name in vars(kind))
    return list(dict.fromkeys(name for name in names if name.startswith("check_")))


def plain_name(student: int | str) -> str:
    """One spelling for all ways to type a name. Any change here changes the students' data."""
    return " ".join(unicodedata.normalize("NFKC", str(student)).casefold().split())


def listed(rows: Mapping[str, Sequence[float]]) -> str:
    """Numbers by product and period, as in 'A: 30, 0; B: 5, 5'."""
    return "; ".join(f"{name}: {', '.join(map(number, row))}" for name, row in rows.items())


def given(answer: Any) -> Any:
    if answer is ... or answer is None:
        raise Wrong(NO_ANSWER)
    return answer


def as_number(answer: Any) -> float:
    if not is_number(answer) or isinstance(answer, bool) or not math.isfinite(answer):
        raise Wrong(f"The answer should be a number, not {answer!r:.60}.")
    return float(answer)


def same(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=1e-6, abs_tol=0.006)


def called(function: Any, *arguments: Any) -> Any:
    """What a student's function returns. Its own errors pass, since their traceback helps most."""
    if not callable(function):
        raise Wrong("Pass the function itself, without calling it.")
    return given(function(*arguments))


def audited(instance: Instance, plan: Any, label: str) -> Report:
    """The checker's report on a plan that keeps the rules."""
    if isinstance(plan, str) or not isinstance(plan, Mapping | list | pd.DataFrame):
        raise Wrong('A plan is a list of quantities for each product, such as {"A": [30, 0, ...], ...}.')
    report = check(instance, read_plan(plan, instance, label), label)
    if not report.ok:
        raise Wrong(repr(report))
    return report


@lru_cache(maxsize=256)
def best(instance: Instance, label: str) -> Result:
    # The MIP, because instances this small are solved before any other method has been compiled.
    return solve(instance, label, "mip", time_limit=None)


def optimum(instance: Instance, label: str) -> float:
    """The least cost, which is infinite if there is no plan."""
    cost = best(instance, label).cost
    return math.inf if cost is None else cost
