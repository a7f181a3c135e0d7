"""What the tables state, gathered cell by cell, and the Instance that follows from it."""

import re
from collections import defaultdict
from typing import Any, NamedTuple

from lotlib.data.files.keys import FLAGS, LINE_KEYS
from lotlib.data.files.measures import factor_for_a_period
from lotlib.data.files.periods import calendar_of, in_order, length_of, warn_if_irregular
from lotlib.data.files.text import assume, at, note
from lotlib.errors import InputError, did_you_mean
from lotlib.instance import Instance
from lotlib.instance.instance import MOST_CELLS

_ZERO_IF_EMPTY = ("demand", "open_orders", "safety_stock")


class Owner(NamedTuple):
    """A product, a product on a resource, or a resource. With neither, the instance or every resource."""

    product: str = ""
    resource: str = ""

    def __str__(self) -> str:
        named = [f"{kind} {name!r}" for kind, name in zip(self._fields, self, strict=True) if name]
        return " on ".join(named) + ": " * bool(named)


def alike(name: str) -> str:
    """The same for names that differ only in case, spacing or leading zeros."""
    return name.lstrip("0") if name.isdigit() else "".join(name.casefold().split())


def require_size(products: int, periods: int) -> None:
    if products * periods > MOST_CELLS:
        raise InputError(f"{products:,} products x {periods:,} periods is beyond the limit of {MOST_CELLS:,}")


class Facts:
    def __init__(self) -> None:
        # By owner, key and period. The period "" stands for all.
        self.values: dict[Owner, dict[str, dict[str, float]]] = defaultdict(dict)
        self.whole_rows: set[tuple[Owner, str]] = set()  # stated period by period on purpose
        self.relative: dict[tuple[Owner, str], str] = {}  # the labels of values such as "% a year"
        self.products: dict[str, list[str]] = {}  # with the resources that each is on
        self.with_lines: set[str] = set()
        self.components: dict[str, dict[str, float]] = defaultdict(dict)
        self.changeovers: dict[tuple[str, str, str], dict[str, float]] = {}  # by resource, source and target
        self.initial: dict[Owner, float] = {}
        self.columns: list[str] = []  # the periods, if the demand has a column for each
        self.listed: list[tuple[str, str]] = []  # (owner, period) as the other tables list them

    def put(self, owner: Owner, key: str, period: str, value: float) -> None:
        first = self.values[owner].setdefault(key, {}).setdefault(period, value)
        if first != value:
            low, high = sorted((first, value))
            when = f"period {period!r}: " * bool(period)
            raise InputError(f"{owner}{when}{key} is {low:g} in one row and {high:g} in another")

    def has(self, key: str) -> bool:
        return any(key in values for values in self.values.values())


class Assembly:
    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self.resources = self._resources()
        self.periods = self._periods()
        require_size(len(facts.products), len(self.periods))
        self.length = length_of(self.periods) if any(facts.relative.values()) else None
        self.on = {name: self._resources_of(name) for name in facts.products}

    def _resources(self) -> list[str]:
        facts = self.facts
        named = [o.resource for o, values in facts.values.items() if o.resource and "capacity" in values]
        if "capacity" not in facts.values[Owner()]:
            return named
        used = list(dict.fromkeys([*named, *(name for names in facts.products.values() for name in names)]))
        if len(used) > 1:
            raise InputError(f"a capacity names no resource; give one for each of {', '.join(used):.100}")
        return used or ["machine"]

    def _resource(self, text: str) -> str:
        if text in self.resources:
            return text
        if len(found := [name for name in self.resources if alike(name) == alike(text)]) == 1:
            return found[0]
        raise InputError(f"resource {text!r} has no capacity{did_you_mean(text, self.resources)}")

    def _resources_of(self, product: str) -> dict[str, str]:
        """Each resource with the text that named it. One cell may list several."""
        found = {}
        with at(f"product {product!r}"):
            for text in self.facts.products[product]:
                for part in [text] if text in self.resources else re.split(r"\s*[,;]\s*", text):
                    found[self._resource(part)] = text
        return found

    def _periods(self) -> list[str]:
        facts = self.facts
        if facts.columns:
            warn_if_irregular(facts.columns)
            known = set(facts.columns)
            if beyond := list(dict.fromkeys(period for _, period in facts.listed if period not in known)):
                assume(f"the demand has no column for {', '.join(beyond):.100}, so that data is left out")
            return facts.columns
        if not facts.listed:
            raise InputError("there are no periods: add a column of demands for each")
        periods = in_order(facts.listed)
        calendar = calendar_of(periods)
        if calendar is None or not (missing := calendar.missing()):
            return periods
        shown = f"{', '.join(missing):.100}"
        if calendar.length == "day":
            assume(f"no row names {shown}, so the days around it count as neighbours")
            return periods
        if all("" in values.get("capacity", [""]) for values in facts.values.values()):
            assume(f"no row names {shown}, so it is taken to have no demand")
            places = calendar.places | missing
            return sorted(places, key=places.__getitem__)
        raise InputError(
            f"no row names the period {shown}. Add one with its capacity (0 if closed), so that no time is "
            "skipped"
        )

    def _settled(self, owner: Owner) -> dict[str, Any]:
        fields = {key: self._series(owner, key, values) for key, values in self.facts.values[owner].items()}
        worth = fields.pop("unit_value", fields.get("unit_cost"))
        for key, value in fields.items():
            if label := self.facts.relative.get((owner, key)):
                factor = factor_for_a_period(
                    key, label, self.length, worth if isinstance(worth, float) else None
                )
                fields[key] = [factor * each for each in value] if isinstance(value, list) else factor * value
        return fields

    def _series(self, owner: Owner, key: str, values: dict[str, float]) -> float | list[float]:
        distinct = sorted(set(values.values()))
        is_row = (owner, key) in self.facts.whole_rows or key in ("demand", "open_orders", "capacity")
        if values.keys() == {""} or (len(distinct) == 1 and not is_row):
            return distinct[0]
        usual = values.get("", 0.0 if is_row and key in _ZERO_IF_EMPTY else None)
        if usual is not None:
            return [values.get(period, usual) for period in self.periods]
        if lacking := [period for period in self.periods if period not in values]:
            varies = (
                "" if is_row else f"{key} is {distinct[0]:g} in one row and {distinct[1]:g} in another, but "
            )
            raise InputError(f"{owner}{varies}period {lacking[0]!r} has no {key}")
        return [values[period] for period in self.periods]

    def _product(self, name: str) -> dict[str, Any]:
        fields = {"name": name, "demand": [0.0] * len(self.periods), **self._settled(Owner(name))}
        own = {resource: self._settled(Owner(name, text)) for resource, text in self.on[name].items()}
        if len(own) == 1 and name not in self.facts.with_lines:
            ((resource, values),) = own.items()
            fields |= {"resource": resource, **values}
        elif own:
            if "setup_cost" not in fields:  # a row for each line, and none for the product as such
                first = next(iter(own.values()))
                fields = {key: first[key] for key in LINE_KEYS if key in first} | fields
                own = {
                    r: {k: v for k, v in values.items() if v != fields.get(k)} for r, values in own.items()
                }
            fields["lines"] = [{"resource": resource, **values} for resource, values in own.items()]
        return fields | {"components": self.facts.components.get(name, {})}

    def _machine(self, name: str, common: dict[str, Any]) -> dict[str, Any]:
        def makes(product: str) -> bool:
            return name in self.on[product] or not self.on[product]

        fields = {"name": name, **common}
        for owner in list(self.facts.values):
            if owner.resource and not owner.product and self._resource(owner.resource) == name:
                fields |= self._settled(owner)
        changeovers: dict[tuple[str, str], dict[str, Any]] = {}
        for (where, source, target), terms in self.facts.changeovers.items():
            if self._resource(where) == name if where else makes(source) and makes(target):
                listed = changeovers.get((source, target), {"source": source, "target": target})
                changeovers[source, target] = listed | terms if where else terms | listed
        fields["changeovers"] = list(changeovers.values())
        lots = {}
        for (product, where), lot in self.facts.initial.items():
            if not where and len(self.on[product]) > 1:
                raise InputError(f"product {product!r}: put its initial_setup in the row of one of its lines")
            if self._resource(where) == name if where else makes(product):
                lots[product] = lot
        if len(lots) > 1:
            raise InputError(f"the machine starts set up for one product at most, not for {sorted(lots)}")
        for product, lot in lots.items():
            fields |= {"initial_setup": product, "initial_lot": lot}
        return fields

    def instance(self, name: str) -> Instance:
        common = self._settled(Owner())
        whole: dict[str, Any] = {key: bool(common.pop(key)) for key in FLAGS if key in common}
        if "storage_limit" in common:
            whole["storage_limit"] = common.pop("storage_limit")
        if len(self.resources) > 1 and common:
            note(f"{' and '.join(common)}, given once, holds for each resource")
        numbered = self.periods == [str(period) for period in range(1, len(self.periods) + 1)]
        return Instance(
            name=name,
            period_names=() if numbered else self.periods,
            products=[self._product(product) for product in self.facts.products],
            resources=[self._machine(resource, common) for resource in self.resources],
            **whole,
        )
