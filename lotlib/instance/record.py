"""Frozen, validated records whose errors read as plain sentences."""

import math
from typing import TYPE_CHECKING, Annotated, Any, Self

import numpy as np
from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    PlainSerializer,
    Tag,
    ValidationError,
    WrapValidator,
)

from lotlib.errors import InputError, did_you_mean

LARGEST_NUMBER = 1e15
UNLIMITED = "unlimited"
_ONE, _MANY = "one number", "a list"


def _no_flag(value: Any) -> Any:
    if isinstance(value, bool | np.bool_):
        raise InputError(f"must be a number, got {value!r}")
    return value


def _as_series(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    return (value,) if isinstance(value, int | float | str) else value


def _one_or_many(value: Any) -> str:
    return _MANY if isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0 else _ONE


def is_unlimited(value: Any) -> bool:
    return (
        value.strip().lower() == UNLIMITED
        if isinstance(value, str)
        else is_number(value) and value == math.inf
    )


def _or_unlimited(value: Any, as_amount: Any) -> float:
    return math.inf if is_unlimited(value) else as_amount(value)


def _with_the_word(times: tuple[float, ...]) -> Any:
    return [UNLIMITED if time == math.inf else time for time in times]


Amount = Annotated[float, BeforeValidator(_no_flag), Field(ge=0, le=LARGEST_NUMBER, allow_inf_nan=False)]
Positive = Annotated[Amount, Field(gt=0)]
Count = Annotated[int, BeforeValidator(_no_flag), Field(ge=0)]
Name = Annotated[str, Field(min_length=1)]
# One value a period. A lone number is kept as one value until the Instance spreads it over its horizon.
Series = Annotated[tuple[Amount, ...], BeforeValidator(_as_series)]
Capacities = Annotated[
    tuple[Annotated[Amount, WrapValidator(_or_unlimited)], ...],
    BeforeValidator(_as_series),
    PlainSerializer(_with_the_word, when_used="json"),
]
# A float where it was given as one number, else a tuple. `in_period` reads either.
if TYPE_CHECKING:
    AmountOrSeries = Any
else:
    AmountOrSeries = Annotated[
        Annotated[Amount, Tag(_ONE)] | Annotated[Series, Tag(_MANY)], Discriminator(_one_or_many)
    ]


def in_period(value: float | tuple[float, ...], period: int) -> float:
    """The value in a period, counted from 1. A series that is absent counts as 0."""
    return (value[period - 1] if value else 0.0) if isinstance(value, tuple) else value


def is_number(value: Any) -> bool:
    return isinstance(value, int | float | np.number)


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True, defer_build=True)

    def __init__(self, /, **fields: Any) -> None:
        try:
            super().__init__(**fields)
        except ValidationError as error:
            # A misspelt key also leaves a required one missing; the misspelling is the cause.
            first = min(error.errors(), key=lambda found: found["type"] != "extra_forbidden")
            kind = type(self).__name__.lower()
            owner = f"{kind} {fields['name']!r}: " if "name" in fields and kind != "instance" else ""
            raise InputError(owner + self._describe(first)) from None

    @classmethod
    def _describe(cls, error: Any) -> str:
        key, *inside = [part for part in error["loc"] if part not in (_ONE, _MANY)] or ("",)
        if error["type"] == "extra_forbidden":
            return f"unknown key {key!r}{did_you_mean(key, cls.model_fields)}"
        if error["type"] == "missing":
            return f"{key} is missing" + f'; write "{UNLIMITED}" if there is no limit' * (key == "capacity")
        cause = error.get("ctx", {}).get("error")
        nested = isinstance(error["input"], dict) or error["type"] == "model_type"
        if cause is not None and (not key or (nested and "name" in error["input"])):
            return str(cause)
        place = key
        if inside and isinstance(inside[0], int):
            place += f", {'entry' if nested else 'period'} {inside[0] + 1}"
        if cause is not None:
            return f"{place}: {cause}"
        demand = error["msg"].replace("Input should", "must").replace("valid tuple", "list").split(", unable")
        return f"{place}: {demand[0]}, got {error['input']!r:.80}"

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some fields changed.

        Args:
            **changes: The new values, by field.
        """
        return type(self)(**{**dict(self), **changes})
