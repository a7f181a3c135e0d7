"""What is left to solve once the first periods are frozen, as an instance that any method can take."""

import math
from dataclasses import dataclass, replace

from lotlib.checker.report import TOLERANCE
from lotlib.instance import Instance, Resource
from lotlib.labels import Label
from lotlib.plan import Plan, Step
from lotlib.tallies import consumed, makers
from lotlib.whatif.forward import Past, within
from lotlib.whatif.scenarios import closed, unused_name
from lotlib.whatif.sharing import refitted

_COSTS_OF_MAKING = ("setup", "production", "overtime")


def may_give_up(past: Past) -> bool:
    """Whether the frozen periods may give up sales. That choice stays open, and so does their stock."""
    return any(p.lost_sale_cost and any(p.demand[: past.periods]) for p in past.data.products)


def must_rest(past: Past, resource: Resource) -> bool:
    """Whether its last frozen lot has ended short of the lot rules, which only the very last one may."""
    lot = past.last_lot(resource)
    if lot is None or lot.runs_on or not past.periods:
        return False
    product, slack = past.data.product(lot.product), TOLERANCE * lot.size
    broken_batch = product.batch_size and abs(math.remainder(lot.size, product.batch_size)) > slack
    return bool(broken_batch or lot.size < (product.min_lot or 0.0) - slack)


@dataclass(frozen=True)
class Remainder:
    past: Past
    instance: Instance
    label: Label
    shift: int  # its period t is period t + shift of the whole
    sunk: float  # what the frozen periods add to the cost of each of its plans
    resting: list[str]

    @classmethod
    def of(cls, past: Past) -> "Remainder":
        if may_give_up(past):
            instance, shift = _with_output_as_orders(past), 0
            sunk = sum(past.report.costs.get(part, 0.0) for part in _COSTS_OF_MAKING)
        else:
            instance, shift, sunk = past.rolled(past.data), past.periods, past.report.cost or 0.0
        label = replace(past.label, plsp_periods=max(0, past.label.plsp_periods - shift))
        resting = [resource.name for resource in past.data.resources if must_rest(past, resource)]
        return cls(past, closed(instance, resting, instance.periods), label, shift, sunk, resting)

    def _real_steps(self, plan: Plan) -> list[Step]:
        homes = makers(self.past.data)
        return [step for step in plan if step.kind == "off" or step.resource in homes.get(step.product, ())]

    def start(self, earlier: Plan) -> Plan:
        """The earlier plan's part in it, less the products and lines that the data no longer has."""
        past, names = self.past, {product.name for product in self.past.data.products}
        later = within(earlier, past.data.periods[past.periods :], -self.shift)
        steps = self._real_steps(later)
        for user in self.instance.products[len(names) :]:
            for period, quantity in enumerate(user.demand, 1):
                setup = Step(
                    kind="setup", product=user.name, resource=user.resource or "", period=period, duration=0
                )
                steps += [setup, replace(setup, kind="run", quantity=quantity)] * bool(quantity)
        sales = [sale for sale in (*past.plan.lost_sales, *later.lost_sales) if sale.product in names]
        return refitted(Plan(tuple(steps), tuple(sales)), self.instance, self.label)

    def joined(self, plan: Plan) -> Plan:
        """The frozen periods, followed by a plan of the remainder."""
        past, later = self.past, within(plan, self.instance.periods, self.shift)
        # A setup that takes no time fits into a closed period. It belongs at the start of the first open one.
        steps = [replace(step, period=max(step.period, past.periods + 1)) for step in self._real_steps(later)]
        steps = [
            step for step in steps if step.resource not in self.resting and step.period <= past.data.horizon
        ]
        return refitted(Plan((*past.plan, *steps), later.lost_sales), past.data, past.label)


def _with_output_as_orders(past: Past) -> Instance:
    """The whole horizon, the frozen periods closed: their output is open orders, and its parts are demand."""
    data, used, arrivals = past.data, consumed(past.data, past.plan), past.arrivals()
    products, users, spare = [], [], unused_name("frozen", [resource.name for resource in data.resources])
    for product in data.products:
        fields = dict(product) | {"open_orders": arrivals[product.name]}
        fields["resource"] = None if product.lines else product.resource or data.resources[0].name
        if product.lost_sale_cost and any(used[product.name]):
            # As demand of its own this use could be given up. So a parent that cannot be stored takes it.
            name = unused_name(f"frozen use of {product.name}", list(used))
            free = {"setup_cost": 0, "holding_cost": 0, "max_stock": 0, "resource": spare}
            users.append(
                {"name": name, "demand": used[product.name], "components": {product.name: 1}, **free}
            )
        else:
            fields["demand"] = [sum(pair) for pair in zip(product.demand, used[product.name], strict=True)]
        products.append(fields)
    resources = [dict(resource) | past.setup_of(resource) for resource in data.resources]
    resources += [{"name": spare, "capacity": [math.inf] * data.horizon}] * bool(users)
    whole = data.replace(products=products + users, resources=resources)
    return closed(whole, [resource.name for resource in data.resources], range(1, past.periods + 1))
