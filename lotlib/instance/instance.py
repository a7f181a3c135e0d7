"""The Instance: products and resources over a horizon."""

import hashlib
import json
import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Any, Self, TypeVar

from pydantic import model_validator

from lotlib.clock import checkpoint
from lotlib.errors import InputError, did_you_mean
from lotlib.instance import series
from lotlib.instance.parts import Product, Resource
from lotlib.instance.plant import validate_plant
from lotlib.instance.record import UNLIMITED, Name, Record, Series, is_number

FORMAT_VERSION = 2
MOST_CELLS = 1_000_000  # products x periods

_MACHINE_KEYS = tuple(key for key in Resource.model_fields if key != "name")
# The keys that format version 2 added, with the values that leave them unused
_SHOP_KEYS: dict[str, Any] = {
    "lost_sale_cost": (), "unit_cost": (), "final_stock": None, "max_stock": None, "space": 1.0, "lines": (),
    "max_overtime": (), "storage_limit": (), "carry_over": True, "whole_last_lot": False,
}  # fmt: skip

Part = TypeVar("Part", Product, Resource)


class Instance(Record):
    """A lot-sizing problem's data. Frozen, and validated on construction.

    A value "by period" is a list, or one number for all periods.

    Args:
        products: Each a `Product`, or a dictionary of its arguments.
        capacity: The time of the only resource, by period, or "unlimited".
        resources: In place of `capacity`: each a `Resource`, or a dictionary of its arguments.
        name: What results and tables call the instance.
        source: Where the data comes from.
        period_names: A name for each period.
        storage_limit: The most room that the stock of all products may take at a period end, by period.
        carry_over: Whether a setup outlasts its period.
        whole_last_lot: Whether a resource's very last lot obeys the lot rules too.
        **machine: Beside `capacity`, the other arguments of the only `Resource`, such as `initial_setup`.
    """

    name: str = "instance"
    source: str = ""
    period_names: tuple[Name, ...] = ()
    products: tuple[Product, ...]
    resources: tuple[Resource, ...]
    storage_limit: Series = ()
    carry_over: bool = True
    whole_last_lot: bool = False

    def __init__(
        self,
        /,
        *,
        products: Any = (),
        capacity: Any = None,
        resources: Any = None,
        name: str = "instance",
        source: str = "",
        period_names: Any = (),
        storage_limit: Any = (),
        carry_over: bool = True,
        whole_last_lot: bool = False,
        **machine: Any,
    ) -> None:
        for key in machine:
            if key not in _MACHINE_KEYS:
                known = [*Instance.model_fields, *_MACHINE_KEYS]
                raise InputError(f"unknown key {key!r}{did_you_mean(key, known)}")
        machine = machine if capacity is None else {"capacity": capacity, **machine}
        if machine and resources is not None:
            raise InputError(f"{next(iter(machine))} belongs inside each entry of resources")
        fields = {
            "name": name,
            "source": source,
            "period_names": period_names,
            "products": products,
            "resources": [machine] if resources is None else resources,
            "storage_limit": storage_limit,
            "carry_over": carry_over,
            "whole_last_lot": whole_last_lot,
        }
        products, resources = _entries(fields, "products"), _entries(fields, "resources")
        horizon = series.horizon_of(products, resources, fields)
        if horizon * len(products) > MOST_CELLS:
            raise InputError(
                f"{len(products):,} products x {horizon:,} periods is beyond the limit of {MOST_CELLS:,}"
            )
        fields["products"] = [_spread(Product, entry, horizon) for entry in products]
        fields["resources"] = [_spread(Resource, entry, horizon) for entry in resources]
        super().__init__(**series.spread(fields, horizon))

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        _require_unique("product", (product.name for product in self.products))
        _require_unique("resource", (resource.name for resource in self.resources))
        if self.period_names and len(self.period_names) != self.horizon:
            raise InputError(f"period_names has {len(self.period_names)} names for {self.horizon} periods")
        series.require_lengths("", self, self.horizon)
        names = {product.name for product in self.products}
        for resource in self.resources:
            _check_resource(resource, names)
        if self.is_plant:
            if foreign := self.shop_keys():
                raise InputError(f"a plant (products with routes) has no {', '.join(foreign)}")
            validate_plant(self.products, self.resources)
        else:
            self._check_assignment()
        self.parents_first()
        return self

    def _check_assignment(self) -> None:
        resources = [resource.name for resource in self.resources]
        for product in self.products:
            place = f"product {product.name!r}"
            named = [product.resource] if product.resource else [line.resource for line in product.lines]
            if not named and len(resources) > 1:
                raise InputError(f"{place}: no resource makes it; name one of {resources}")
            if unknown := [name for name in named if name not in resources]:
                raise InputError(f"{place}: unknown resource {unknown[0]!r}")
            if product.lines:
                _require_unique(f"{place}: line", named)
            for line in product.lines:
                series.require_lengths(f"{place}, line {line.resource!r}: ", line, self.horizon)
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
        """The time of the only resource, by period."""
        return self.machine.capacity

    @property
    def is_plant(self) -> bool:
        """Whether its products have routes."""
        return any(product.routes for product in self.products)

    @property
    def is_multi_level(self) -> bool:
        """Whether it is no plant, and has several resources, components, lead times or open orders."""
        return not self.is_plant and (
            len(self.resources) > 1
            or any(p.components or p.lead_time or any(p.open_orders) for p in self.products)
        )

    def shop_keys(self) -> list[str]:
        """The keys in use that format version 1 could not hold."""
        found: dict[str, None] = {}
        for part in (*self.products, *self.resources, self):
            for key, value in vars(part).items():
                if key in _SHOP_KEYS and value != _SHOP_KEYS[key]:
                    found[key] = None
                elif key in series.KEPT_AS_GIVEN and isinstance(value, tuple):
                    found[f"{key} by period"] = None
                elif key == "capacity" and math.inf in value:
                    found[f"{UNLIMITED} capacity"] = None
        return list(found)

    def period_name(self, period: int) -> str:
        """The name of a period.

        Args:
            period: Its number, from 1.
        """
        return self.period_names[period - 1] if self.period_names else f"period {period}"

    def product(self, name: str) -> Product:
        """One product.

        Args:
            name: Its name.
        """
        return _find("product", self.products, name)

    def resource(self, name: str) -> Resource:
        """One resource.

        Args:
            name: Its name.
        """
        return _find("resource", self.resources, name)

    def made_on(self, resource: Resource) -> tuple[Product, ...]:
        """The products that a resource can make.

        Args:
            resource: One of `resources`.
        """
        if self.is_plant:
            return tuple(p for p in self.products if any(r.resource == resource.name for r in p.routes))
        return tuple(
            p
            for p in self.products
            if (
                any(line.resource == resource.name for line in p.lines)
                if p.lines
                else p.resource in (None, resource.name)
            )
        )

    def on(self, resource: Resource, product: Product) -> Product:
        """A product with the unit time, setup time and setup cost that it has on a resource.

        Args:
            resource: One of `resources`.
            product: One of `products`.
        """
        for line in product.lines:
            if line.resource == resource.name:
                own = {key: value for key, value in line if value is not None}
                return product.model_copy(update={**own, "lines": ()})
        return product

    def parents_first(self) -> tuple[Product, ...]:
        """The products ordered so that each comes before its components."""
        if not any(product.components for product in self.products):
            return self.products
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

        Args:
            **changes: A product's key (`setup_time=5`) or a resource's (`capacity=90`) changes all of them;
                a mapping (`setup_time={"A": 5}`) changes those that it names. A mapping of periods changes
                only those: `demand={"A": {3: 50}}`, or for all resources `capacity={3: 0}`.
        """

        def changed(key: str, old: Any, new: Any) -> Any:
            if key in series.BY_PERIOD and isinstance(new, Mapping):
                return series.with_periods(key, old, new, self.period_names, self.horizon)
            return new

        fields = series.fields_of(self)
        fields |= {k: changed(k, fields[k], v) for k, v in changes.items() if k in Instance.model_fields}
        parts = {group: _entries(fields, group) for group in ("products", "resources")}
        for key, value in changes.items():
            if key in Instance.model_fields:
                continue
            if key not in Product.model_fields and key not in Resource.model_fields:
                known = [*Instance.model_fields, *Product.model_fields, *Resource.model_fields]
                raise InputError(f"unknown key {key!r}{did_you_mean(key, known)}")
            group = "products" if key in Product.model_fields else "resources"
            by_name = {entry.get("name"): entry for entry in parts[group]}
            names_parts = isinstance(value, Mapping) and not (
                key in series.BY_PERIOD and all(map(is_number, value))
            )
            for name, new in (value if names_parts else dict.fromkeys(by_name, value)).items():
                if name not in by_name:
                    raise InputError(f"{key}: unknown {group[:-1]} {name!r}")
                by_name[name][key] = changed(key, by_name[name].get(key, ()), new)
        return type(self)(**{**fields, **parts})

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, without the values that are defaults, in the oldest format version that holds it."""
        version = FORMAT_VERSION if self.shop_keys() else 1
        return {"format_version": version, **self.model_dump(mode="json", exclude_defaults=True)}

    @classmethod
    def from_dict(cls, data: Any) -> Self:
        """The instance that a dictionary describes.

        Args:
            data: The JSON form, as `to_dict` gives it.
        """
        if not isinstance(data, Mapping):
            raise InputError(f"an instance is an object with capacity and products, got {data!r:.40}")
        fields = dict(data)
        version = fields.pop("format_version", FORMAT_VERSION)
        if version not in (1, FORMAT_VERSION):
            raise InputError(
                f"format_version is {version!r}; this lotlib reads version 1 and {FORMAT_VERSION}"
            )
        instance = cls(**fields)
        for given, resource in zip(fields.get("resources") or [fields], instance.resources, strict=True):
            capacity = dict(given)["capacity"]
            if math.inf in (capacity if isinstance(capacity, list) else [capacity]):
                raise InputError(
                    f'resource {resource.name!r}: capacity is inf, which JSON lacks; write "{UNLIMITED}"'
                )
        return instance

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
    return [series.fields_of(entry) for entry in entries]


def _spread(kind: type[Part], entry: dict[str, Any], horizon: int) -> Part:
    checkpoint()
    part = kind(**series.spread(entry, horizon))
    series.require_lengths(f"{kind.__name__.lower()} {part.name!r}: ", part, horizon)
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


def require_instance(instance: object) -> None:
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, got {instance!r:.60}; lotlib.load reads a name or a path")
