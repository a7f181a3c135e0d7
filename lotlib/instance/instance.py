"""The Instance: products and resources over a horizon."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Any, Self, TypeVar

from pydantic import model_validator

from lotlib.errors import InputError, did_you_mean
from lotlib.instance.parts import Product, Resource
from lotlib.instance.plant import validate_plant
from lotlib.instance.record import Name, Record, is_number

FORMAT_VERSION = 1
MOST_CELLS = 1_000_000  # products x periods

_MACHINE_KEYS = tuple(key for key in Resource.model_fields if key != "name")
_SERIES = ("demand", "holding_cost", "open_orders", "safety_stock_penalty", "backlog_penalty", "capacity")
_OPTIONAL_SERIES = ("open_orders", "safety_stock_penalty", "backlog_penalty")

Part = TypeVar("Part", Product, Resource)


class Instance(Record):
    """A lot-sizing problem's data. Frozen, and validated on construction.

    With one resource, its keys (`capacity`, `initial_setup`, ...) may be given in place of `resources`.
    Wherever a value varies by period, a number stands for the same value in every period.
    """

    name: str = "instance"
    source: str = ""
    period_names: tuple[Name, ...] = ()
    products: tuple[Product, ...]
    resources: tuple[Resource, ...]

    def __init__(self, /, **fields: Any) -> None:
        machine = {key: fields.pop(key) for key in _MACHINE_KEYS if key in fields}
        for key in fields:
            if key not in Instance.model_fields:
                known = [*Instance.model_fields, *_MACHINE_KEYS]
                raise InputError(f"unknown key {key!r}{did_you_mean(key, known)}")
        if "resources" not in fields:
            fields["resources"] = [machine]
        elif machine:
            raise InputError(f"{next(iter(machine))} belongs inside each entry of resources")
        products, resources = _entries(fields, "products"), _entries(fields, "resources")
        horizon = _horizon(products, resources, fields.get("period_names"))
        if horizon * len(products) > MOST_CELLS:
            raise InputError(
                f"{len(products):,} products x {horizon:,} periods is beyond the limit of {MOST_CELLS:,}"
            )
        fields["products"] = [_spread(Product, entry, horizon) for entry in products]
        fields["resources"] = [_spread(Resource, entry, horizon) for entry in resources]
        super().__init__(**fields)

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        _require_unique("product", (product.name for product in self.products))
        _require_unique("resource", (resource.name for resource in self.resources))
        if self.period_names and len(self.period_names) != self.horizon:
            raise InputError(f"period_names has {len(self.period_names)} names for {self.horizon} periods")
        names = {product.name for product in self.products}
        for resource in self.resources:
            _check_resource(resource, names)
        if self.is_plant:
            validate_plant(self)
        else:
            self._check_assignment()
        self.parents_first()
        return self

    def _check_assignment(self) -> None:
        resources = [resource.name for resource in self.resources]
        for product in self.products:
            if product.resource is None and len(resources) > 1:
                raise InputError(f"product {product.name!r}: no resource makes it; name one of {resources}")
            if product.resource not in (None, *resources):
                raise InputError(f"product {product.name!r}: unknown resource {product.resource!r}")
        for resource in self.resources:
            if resource.initial_setup and self.product(resource.initial_setup) not in self.made_on(resource):
                raise InputError(
                    f"resource {resource.name!r}: initial_setup {resource.initial_setup!r} is not made there"
                )

    @property
    def horizon(self) -> int:
        """The number of periods, T."""
        return len(self.resources[0].capacity)

    @property
    def periods(self) -> range:
        """Periods count from 1; period t is at index t - 1 of every series."""
        return range(1, self.horizon + 1)

    @property
    def machine(self) -> Resource:
        """The only resource."""
        if len(self.resources) > 1:
            raise InputError(f"{self.name} has {len(self.resources)} resources, not a single machine")
        return self.resources[0]

    @property
    def capacity(self) -> tuple[float, ...]:
        return self.machine.capacity

    @property
    def is_plant(self) -> bool:
        return any(product.routes for product in self.products)

    @property
    def is_multi_level(self) -> bool:
        return not self.is_plant and (
            len(self.resources) > 1
            or any(p.components or p.lead_time or any(p.open_orders) for p in self.products)
        )

    def period_name(self, period: int) -> str:
        return self.period_names[period - 1] if self.period_names else f"period {period}"

    def product(self, name: str) -> Product:
        return _find("product", self.products, name)

    def resource(self, name: str) -> Resource:
        return _find("resource", self.resources, name)

    def made_on(self, resource: Resource) -> tuple[Product, ...]:
        if self.is_plant:
            return tuple(p for p in self.products if any(r.resource == resource.name for r in p.routes))
        return tuple(p for p in self.products if p.resource in (None, resource.name))

    def parents_first(self) -> tuple[Product, ...]:
        """The products ordered so that each comes before its components."""
        by_name = {product.name: product for product in self.products}
        order: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(by_name, ()))
        for product in self.products:
            _require_unique(f"product {product.name!r}: component", (c.product for c in product.components))
            for component in product.components:
                if component.product not in by_name:
                    raise InputError(f"product {product.name!r}: unknown component {component.product!r}")
                order.add(component.product, product.name)
        try:
            return tuple(by_name[name] for name in order.static_order())
        except CycleError as cycle:
            raise InputError(f"the bill of materials has a cycle: {' -> '.join(cycle.args[1])}") from None

    def replace(self, **changes: Any) -> Self:
        """A validated copy with changes.

        A product's key (`setup_time=5`) or a resource's (`capacity=90`) changes all of them; a mapping
        (`setup_time={"A": 5}`) changes those that it names.
        """
        fields = {**dict(self), **{k: v for k, v in changes.items() if k in Instance.model_fields}}
        parts = {group: _entries(fields, group) for group in ("products", "resources")}
        for key, value in changes.items():
            if key in Instance.model_fields:
                continue
            if key not in Product.model_fields and key not in Resource.model_fields:
                known = [*Instance.model_fields, *Product.model_fields, *Resource.model_fields]
                raise InputError(f"unknown key {key!r}{did_you_mean(key, known)}")
            group = "products" if key in Product.model_fields else "resources"
            by_name = {entry.get("name"): entry for entry in parts[group]}
            for name, new in (value if isinstance(value, Mapping) else dict.fromkeys(by_name, value)).items():
                if name not in by_name:
                    raise InputError(f"{key}: unknown {group[:-1]} {name!r}")
                by_name[name][key] = new
        return type(self)(**{**fields, **parts})

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, without the values that are defaults."""
        return {"format_version": FORMAT_VERSION, **self.model_dump(mode="json", exclude_defaults=True)}

    @classmethod
    def from_dict(cls, data: Any) -> Self:
        if not isinstance(data, Mapping):
            raise InputError(f"an instance is an object with capacity and products, got {data!r:.40}")
        fields = dict(data)
        version = fields.pop("format_version", FORMAT_VERSION)
        if version != FORMAT_VERSION:
            raise InputError(f"format_version is {version!r}; this lotlib reads version {FORMAT_VERSION}")
        return cls(**fields)

    def fingerprint(self) -> str:
        """A hash of the data, whatever the instance is called."""
        content = {key: value for key, value in self.to_dict().items() if key not in ("name", "source")}
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()

    def __repr__(self) -> str:
        resources = f", {len(self.resources)} resources" if len(self.resources) > 1 else ""
        return f"<Instance {self.name}: {len(self.products)} products, {self.horizon} periods{resources}>"

    __str__ = __repr__


def _entries(fields: Mapping[str, Any], group: str) -> list[dict[str, Any]]:
    entries = fields.get(group)
    if not isinstance(entries, list | tuple) or not entries:
        raise InputError(f"{group} must be a list with at least one entry")
    for position, entry in enumerate(entries, 1):
        if not isinstance(entry, Mapping | Record):
            raise InputError(f"{group}, entry {position}: must be an object, got {entry!r:.40}")
        if group == "products" and isinstance(entry, Mapping) and "name" not in entry:
            raise InputError(f"{group}, entry {position}: name is missing")
    return [_fields_of(entry) for entry in entries]


def _fields_of(entry: Mapping[str, Any] | Record) -> dict[str, Any]:
    fields = dict(entry)
    if isinstance(entry, Record):
        # A record built on its own holds a lone number as a series of one.
        fields.update({key: fields[key][0] for key in _SERIES if len(fields.get(key, ())) == 1})
    return fields


def _horizon(products: list[dict[str, Any]], resources: list[dict[str, Any]], names: Any) -> int:
    candidates: list[Any] = [
        *(r.get("capacity") for r in resources),
        *(p.get("demand") for p in products),
        names,
    ]
    lengths = [len(c) for c in candidates if hasattr(c, "__len__") and not isinstance(c, str) and len(c)]
    return lengths[0] if lengths else 1


def _spread(kind: type[Part], entry: dict[str, Any], horizon: int) -> Part:
    part = kind(**{k: [v] * horizon if k in _SERIES and is_number(v) else v for k, v in entry.items()})
    for key in _SERIES:
        values = getattr(part, key, None)
        if values is not None and len(values) != horizon and (values or key not in _OPTIONAL_SERIES):
            raise InputError(
                f"{kind.__name__.lower()} {part.name!r}: {key} has {len(values)} values for {horizon} periods"
            )
    return part


def _require_unique(kind: str, names: Iterable[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f"{kind} {name!r} is a duplicate: it appears {count} times")


def _check_resource(resource: Resource, products: set[str]) -> None:
    place = f"resource {resource.name!r}"
    if resource.initial_setup is not None and resource.initial_setup not in products:
        raise InputError(f"{place}: initial_setup {resource.initial_setup!r} is not a product")
    if resource.initial_lot and resource.initial_setup is None:
        raise InputError(f"{place}: initial_lot {resource.initial_lot:g} needs an initial_setup")
    _require_unique(f"{place}: changeover", (f"{c.source} -> {c.target}" for c in resource.changeovers))
    for changeover in resource.changeovers:
        for name in (changeover.source, changeover.target):
            if name not in products:
                raise InputError(f"{place}: a changeover names the unknown product {name!r}")


def _find(kind: str, parts: Sequence[Part], name: str) -> Part:
    for part in parts:
        if part.name == name:
            return part
    raise InputError(f"unknown {kind} {name!r}{did_you_mean(str(name), (part.name for part in parts))}")
