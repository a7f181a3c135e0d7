"""Frozen lots as data, for a search that knows nothing of freezing.

Each lot that holds a frozen quantity goes to a stand-in: a copy of its product that is demanded just when the
lot runs and cannot be stored. The product gets that output as open orders, and a price that keeps it out of
those periods. This is narrower than the problem with the frozen lots, so it gives plans but no bound.
"""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from lotlib.data.files.keys import LINE_KEYS
from lotlib.instance import Instance, Product, Resource, Station, in_period
from lotlib.labels.matching import SHOP
from lotlib.plan import Plan, Step
from lotlib.tallies import Made
from lotlib.whatif.scenarios import unused_name
from lotlib.whatif.sharing import refitted
from lotlib.whatif.surplus import lots_of

_SETUPS_AS_DETERRENT = 100
_KEPT = (*LINE_KEYS, "min_lot", "max_lot", "batch_size", "components", "unit_cost")


class StandIns:
    def __init__(self, real: Instance, plan: Plan, pins: Made) -> None:
        self.real, self.pins = real, pins
        self.names: dict[tuple[str, str], str] = {}  # (resource, product) -> its stand-in
        self.demand: dict[tuple[str, str], list[float]] = defaultdict(lambda: [0.0] * real.horizon)
        steps: list[Step] = []
        resources = []
        for resource in real.resources:
            first, *lots = lots_of(plan.on(resource.name))
            renamed = [self._renamed(lot) for lot in (first, *lots)]
            steps += [step for lot in renamed for step in lot]
            initial_setup = renamed[0][0].product if first else resource.initial_setup
            resources.append(self._resource(resource, initial_setup))
        products = [self._product(product) for product in real.products]
        for (line, product), name in self.names.items():
            own = real.on(real.resource(line), real.product(product))
            terms = {"name": name, "resource": line, "holding_cost": 0, "max_stock": 0}
            terms |= {key: getattr(own, key) for key in _KEPT}
            products.append(terms | {"demand": self.demand[line, product]})
        self.instance = real.replace(products=products, resources=resources)
        self.start = refitted(Plan(tuple(steps), plan.lost_sales), self.instance, SHOP)

    def _renamed(self, lot: list[Step]) -> list[Step]:
        if not any(step.quantity and (step.resource, step.product, step.period) in self.pins for step in lot):
            return lot
        line, product = lot[0].resource, lot[0].product
        taken = [*(p.name for p in self.real.products), *self.names.values()]
        name = self.names.setdefault((line, product), unused_name(f"frozen {product}", taken))
        for step in lot:
            self.demand[line, product][step.period - 1] += step.quantity
        return [replace(step, product=name) for step in lot]

    def _resource(self, resource: Resource, initial_setup: str | None) -> dict[str, Any]:
        def with_stand_in(product: str) -> set[str]:
            return {product, self.names.get((resource.name, product), product)}

        changeovers = [
            dict(listed) | {"source": source, "target": target}
            for listed in resource.changeovers
            for source in sorted(with_stand_in(listed.source))
            for target in sorted(with_stand_in(listed.target))
        ]
        return dict(resource) | {"changeovers": changeovers, "initial_setup": initial_setup}

    def _product(self, product: Product) -> dict[str, Any]:
        periods = self.real.periods
        frozen = [
            sum(self.demand[key][t - 1] for key in self.names if key[1] == product.name) for t in periods
        ]
        barred = {t for _, j, t in self.pins if j == product.name} | {t for t in periods if frozen[t - 1]}
        if not barred:
            return dict(product)
        dearest = max(in_period(p.setup_cost, t) for p in self.real.products for t in periods) or 1.0
        price = _SETUPS_AS_DETERRENT * dearest / (max(*product.demand, *frozen) or 1.0)
        arriving = [0.0] * product.lead_time + frozen
        return dict(product) | {
            "open_orders": [in_period(product.open_orders, t) + arriving[t - 1] for t in periods],
            "unit_cost": [in_period(product.unit_cost, t) + price * (t in barred) for t in periods],
        }

    def restored(self, plan: Plan) -> Plan:
        """With the real names. Lots of one product merge where they meet, or begin in one period."""
        real_name = {name: product for (_, product), name in self.names.items()}
        steps: list[Step] = []
        for resource in self.real.resources:
            named = [replace(s, product=real_name.get(s.product, s.product)) for s in plan.on(resource.name)]
            steps += _merged(lots_of(named), Station(self.real, resource), self.real.carry_over)
        return refitted(Plan(tuple(steps), plan.lost_sales), self.real, SHOP)


def _merged(lots: list[list[Step]], station: Station, carry_over: bool) -> list[Step]:
    first, *others = lots
    by_setup: dict[tuple[str, int], list[Step]] = {}
    for setup, *runs in others:
        earlier = by_setup.pop((setup.product, setup.period), [])[1:]
        by_setup[setup.product, setup.period] = [setup, *earlier, *runs]
    steps, state, began = list(first), station.resource.initial_setup, 1
    for setup, *runs in by_setup.values():
        is_set_up = setup.product == state and (carry_over or setup.period == began)
        needless = is_set_up and not station.products[setup.product].max_lot
        steps += runs if needless else [setup, *runs]
        state, began = setup.product, setup.period
    return steps
