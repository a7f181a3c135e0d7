"""Restating an instance in numbers that suit a solver's tolerances. Costs and optima stay as they are."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from lotlib.clock import checkpoint
from lotlib.instance import Instance, Product, Resource, Station
from lotlib.instance.needs import most_made
from lotlib.instance.record import Record
from lotlib.labels import Label
from lotlib.plan import Plan

_STOCKS = ("initial_stock", "safety_stock", "final_stock", "max_stock")
_AMOUNTS = ("demand", "open_orders", "min_lot", "max_lot", "batch_size", *_STOCKS)
_PENALTIES = ("safety_stock_penalty", "backlog_penalty", "lost_sale_cost")
_PER_UNIT = ("holding_cost", "excess_cost", "unit_cost", *_PENALTIES)
# A limit that is this many times what could be used stands for "no limit".
_FAR_BEYOND = 100

Part = TypeVar("Part", bound=Record)


def without_idle_limits(instance: Instance, label: Label) -> Instance:
    """Capacities and maximum lots far beyond any use come down to twice that, as they serve as big-Ms."""
    if label.utilisation or label.base in ("DLSP", "PLANT"):
        return instance
    most = most_made(instance)

    def trimmed(limit: float, useful: float) -> float:
        return 2 * useful if limit > _FAR_BEYOND * useful else limit

    def resource(r: Resource) -> Resource:
        products = Station(instance, r).products.values()
        setups = max([0.0, *(p.setup_time for p in products), *(c.time or 0.0 for c in r.changeovers)])
        useful = sum(p.unit_time * max(most[p.name]) for p in products)
        useful += setups * (label.micro_periods or len(products) + 1)
        return r.model_copy(update={"capacity": tuple(trimmed(time, useful or 1.0) for time in r.capacity)})

    begun = max(r.initial_lot for r in instance.resources)
    products = tuple(
        p.model_copy(update={"max_lot": trimmed(p.max_lot, begun + most[p.name].lot or p.max_lot)})
        if p.max_lot
        else p
        for p in instance.products
    )
    return instance.model_copy(
        update={"products": products, "resources": tuple(map(resource, instance.resources))}
    )


def _unit(sizes: Iterable[float]) -> float:
    """1 for numbers of a comfortable size, else a power of two, by which division is exact.

    The largest comes to about 100, or to as much as 1e8 where the smallest would otherwise drown in the
    tolerances.
    """
    positive = [size for size in sizes if 0 < size < math.inf]
    if not positive:
        return 1.0
    largest = max(positive)
    smallest = min(size for size in positive if size > 1e-13 * largest)
    if 1 <= largest <= 1e5 and smallest >= 1e-3:
        return 1.0
    return 2.0 ** round(math.log2(max(min(largest / 100, smallest * 10), largest / 1e8)))


def _scaled(part: Any, factor: float, *keys: str) -> dict[str, Any]:
    values = {key: getattr(part, key) for key in keys if getattr(part, key)}
    return {
        k: tuple(x * factor for x in v) if isinstance(v, tuple) else v * factor for k, v in values.items()
    }


def _with(part: Part, **changes: Any) -> Part:
    return part.model_copy(update=changes)


@dataclass(frozen=True)
class Units:
    time: float
    quantity: dict[str, float]

    @classmethod
    def suiting(cls, instance: Instance) -> "Units":
        sizes = {product.name: set(product.demand) - {0.0} for product in instance.products}
        quantity, times = {}, [time for resource in instance.resources for time in resource.capacity]
        for p in instance.parents_first():
            checkpoint()
            kept = p.safety_stock if isinstance(p.safety_stock, tuple) else (p.safety_stock,)
            own = sizes[p.name] or {*kept, p.final_stock or 0.0, p.batch_size or p.min_lot or 0.0}
            quantity[p.name] = _unit(own)
            for component in p.components:
                sizes[component.product] |= {
                    component.quantity * size for size in (min(own), max(own)) if size
                }
            times.append(p.setup_time)
        return cls(_unit(times), quantity)

    @property
    def change_nothing(self) -> bool:
        return {self.time, *self.quantity.values()} == {1.0}

    def apply(self, instance: Instance) -> Instance:
        if self.change_nothing:
            return instance
        products, resources = map(self._product, instance.products), map(self._resource, instance.resources)
        return _with(instance, products=tuple(products), resources=tuple(resources))

    def _product(self, product: Product) -> Product:
        checkpoint()
        unit = self.quantity[product.name]

        def times(part: Any) -> dict[str, Any]:
            return _scaled(part, 1 / self.time, "setup_time") | _scaled(part, unit / self.time, "unit_time")

        return _with(
            product,
            **_scaled(product, 1 / unit, *_AMOUNTS),
            **_scaled(product, unit, *_PER_UNIT),
            **({} if product.routes else times(product) | _scaled(product, unit, "space")),
            lines=tuple(_with(line, **times(line)) for line in product.lines),
            components=tuple(
                _with(c, quantity=c.quantity * unit / self.quantity[c.product]) for c in product.components
            ),
            routes=tuple(
                _with(
                    route,
                    **_scaled(route, self.time / unit, "min_rate", "max_rate"),
                    min_campaign=route.min_campaign / self.time,
                )
                for route in product.routes
            ),
        )

    def _resource(self, resource: Resource) -> Resource:
        return _with(
            resource,
            **_scaled(resource, 1 / self.time, "capacity", "initial_campaign", "max_overtime"),
            **_scaled(resource, self.time, "overtime_cost"),
            initial_lot=resource.initial_lot / self.quantity.get(resource.initial_setup or "", 1.0),
            changeovers=tuple(_with(c, **_scaled(c, 1 / self.time, "time")) for c in resource.changeovers),
            outages=tuple(
                _with(outage, **_scaled(outage, 1 / self.time, "duration", "earliest_start", "latest_end"))
                for outage in resource.outages
            ),
        )

    def restate(self, plan: Plan) -> Plan:
        """A plan for the original instance, in these units."""
        return Units(1 / self.time, {name: 1 / unit for name, unit in self.quantity.items()}).restore(plan)

    def restore(self, plan: Plan) -> Plan:
        """A plan for the restated instance, in the original units."""
        if self.change_nothing:
            return plan
        time, unit = self.time, self.quantity
        return Plan(
            tuple(
                replace(
                    s,
                    start=s.start * time,
                    duration=s.duration * time,
                    quantity=s.quantity * unit.get(s.product, 1.0),
                )
                for s in plan
            ),
            tuple(replace(s, quantity=s.quantity * unit.get(s.product, 1.0)) for s in plan.lost_sales),
        )
