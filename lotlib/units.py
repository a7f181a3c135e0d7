"""Restating an instance in units that suit a solver's tolerances. Costs stay as they are."""

import math
from dataclasses import dataclass, replace
from typing import Any

from lotlib.instance import Instance, Product, Resource
from lotlib.plan import Plan


def _unit(typical: float, low: float = 1.0, high: float = 1e5) -> float:
    """1 for numbers of a comfortable size, else a power of two, by which division is exact."""
    return 1.0 if typical == 0 or low <= typical <= high else 2.0 ** round(math.log2(typical / 100))


def _scaled(part: Any, factor: float, *keys: str) -> dict[str, Any]:
    values = {key: getattr(part, key) for key in keys if getattr(part, key) is not None}
    return {k: [x * factor for x in v] if isinstance(v, tuple) else v * factor for k, v in values.items()}


@dataclass(frozen=True)
class Units:
    time: float
    quantity: dict[str, float]

    @classmethod
    def suiting(cls, instance: Instance) -> "Units":
        need = {product.name: max(product.demand) for product in instance.products}
        for parent in instance.parents_first():
            for component in parent.components:
                need[component.product] += component.quantity * need[parent.name]
        typical = {p.name: need[p.name] or p.batch_size or p.min_lot or 0.0 for p in instance.products}
        longest = max(max(resource.capacity) for resource in instance.resources)
        return cls(_unit(longest), {name: _unit(size) for name, size in typical.items()})

    @property
    def change_nothing(self) -> bool:
        return {self.time, *self.quantity.values()} == {1.0}

    def apply(self, instance: Instance) -> Instance:
        if self.change_nothing:
            return instance
        return instance.replace(
            products=[self._product(product) for product in instance.products],
            resources=[self._resource(resource) for resource in instance.resources],
        )

    def _product(self, product: Product) -> Product:
        unit = self.quantity[product.name]
        amounts = (
            "demand",
            "initial_stock",
            "min_lot",
            "max_lot",
            "batch_size",
            "open_orders",
            "safety_stock",
        )
        prices = ("holding_cost", "excess_cost", "safety_stock_penalty", "backlog_penalty")
        return product.replace(
            **_scaled(product, 1 / unit, *amounts),
            **_scaled(product, unit, *prices),
            setup_time=product.setup_time / self.time,
            unit_time=1.0 if product.routes else product.unit_time * unit / self.time,
            components={c.product: c.quantity * unit / self.quantity[c.product] for c in product.components},
            routes=[
                route.replace(
                    **_scaled(route, self.time / unit, "min_rate", "max_rate"),
                    min_campaign=route.min_campaign / self.time,
                )
                for route in product.routes
            ],
        )

    def _resource(self, resource: Resource) -> Resource:
        return resource.replace(
            **_scaled(resource, 1 / self.time, "capacity", "initial_campaign"),
            **_scaled(resource, self.time, "overtime_cost"),
            initial_lot=resource.initial_lot / self.quantity.get(resource.initial_setup or "", 1.0),
            changeovers=[c.replace(**_scaled(c, 1 / self.time, "time")) for c in resource.changeovers],
            outages=[
                outage.replace(**_scaled(outage, 1 / self.time, "duration", "earliest_start", "latest_end"))
                for outage in resource.outages
            ],
        )

    def restore(self, plan: Plan) -> Plan:
        """A plan for the restated instance, in the original units."""
        return Plan(
            tuple(
                replace(
                    step,
                    **_scaled(step, self.time, "start", "duration"),
                    quantity=step.quantity * self.quantity.get(step.product, 1.0),
                )
                for step in plan
            )
        )
