"""Values by period: spreading one number over the horizon, and changing single periods."""

from collections.abc import Mapping, Sequence
from typing import Any

from lotlib.errors import InputError
from lotlib.instance.record import Record, is_number, is_unlimited

REQUIRED = ("capacity", "demand", "holding_cost")
OPTIONAL = (
    "open_orders", "safety_stock_penalty", "backlog_penalty", "lost_sale_cost", "unit_cost", "max_overtime",
    "storage_limit",
)  # fmt: skip
SPREAD = (*REQUIRED, *OPTIONAL)
KEPT_AS_GIVEN = ("setup_cost", "safety_stock")
BY_PERIOD = (*SPREAD, *KEPT_AS_GIVEN)
_ZERO_IF_ABSENT = ("open_orders", "unit_cost")


def fields_of(entry: Mapping[str, Any] | Record) -> dict[str, Any]:
    fields = dict(entry)
    if isinstance(entry, Record):
        # A record built on its own holds a lone number as a series of one.
        fields.update({key: fields[key][0] for key in SPREAD if len(fields.get(key, ())) == 1})
    return fields


def horizon_of(
    products: list[dict[str, Any]], resources: list[dict[str, Any]], whole: Mapping[str, Any]
) -> int:
    """The length of the first list; the keys that every instance has are asked first."""

    def lengths(entries: Sequence[Mapping[str, Any]], *keys: str) -> list[int]:
        given = (entry.get(key) for key in keys for entry in entries)
        sized = (v for v in given if isinstance(v, list | tuple | range) or getattr(v, "ndim", 0) > 0)
        return [len(values) for values in sized if len(values)]  # type: ignore[arg-type]

    return (
        lengths(resources, "capacity")
        or lengths(products, "demand")
        or lengths([whole], "period_names")
        or lengths([*products, *resources, whole], *BY_PERIOD)
        or [1]
    )[0]


def spread(fields: Mapping[str, Any], horizon: int) -> dict[str, Any]:
    return {
        key: [value] * horizon if key in SPREAD and (is_number(value) or is_unlimited(value)) else value
        for key, value in fields.items()
    }


def require_lengths(place: str, part: Record, horizon: int) -> None:
    for key, values in vars(part).items():
        if (
            key in BY_PERIOD
            and isinstance(values, tuple)
            and len(values) != horizon
            and (values or key not in OPTIONAL)
        ):
            raise InputError(f"{place}{key} has {len(values)} values for {horizon} periods")


def with_periods(
    key: str, old: Any, changes: Mapping[Any, Any], names: Sequence[str], horizon: int
) -> list[Any]:
    """The series with new values in some periods, which are given by number or by name."""
    if isinstance(old, tuple | list) and not old:
        if key not in _ZERO_IF_ABSENT:
            raise InputError(f"{key} is not set yet, so give it for all periods before you change one")
        old = 0.0
    values = list(old) if isinstance(old, tuple | list) else [old] * horizon
    for period, value in changes.items():
        number = names.index(period) + 1 if period in names else period
        if isinstance(number, bool) or number not in range(1, horizon + 1):
            raise InputError(f"{key}: there is no period {period!r}; they count from 1 to {horizon}")
        values[int(number) - 1] = value
    return values
