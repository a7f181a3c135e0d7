"""Reasons that anyone can verify by adding up the data. Each one alone rules out every plan."""

import math
from collections.abc import Iterator
from itertools import accumulate

from lotlib.checker.report import number
from lotlib.instance import Instance, Product, Resource, Station
from lotlib.instance.needs import least_made
from lotlib.labels import Label, as_labelled

# need[j][t]: the least that must have been made of j by the end of period t; t = 0 is the start
Need = dict[str, list[float]]

_ROUNDING = 1e-9
_MOST_NAMED = 8


def reasons(instance: Instance, label: Label) -> list[str]:
    if instance.is_plant:
        return list(_slow_routes(instance))[:_MOST_NAMED]
    instance = as_labelled(instance, label)
    need = least_made(instance)
    found = list(_long_lead_times(instance, need))[:_MOST_NAMED]
    for resource in instance.resources:
        machine = _Machine(instance, resource, label, need)
        own = [*list(machine.long_setups())[:_MOST_NAMED], *machine.lack_of_time(), *machine.lack_of_setups()]
        found += [f"Resource {resource.name}: " * (len(instance.resources) > 1) + reason for reason in own]
    return found


def listed(names: list[str]) -> str:
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 1], f"{len(names) - _MOST_NAMED + 1} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def _long_lead_times(instance: Instance, need: Need) -> Iterator[str]:
    for product in instance.products:
        if lacking := need[product.name][0]:
            last = instance.period_name(min(product.lead_time, instance.horizon))
            yield (
                f"By the end of {last}, {number(lacking)} units of {product.name} are lacking, and with a "
                f"lead time of {product.lead_time} none can arrive so soon. It needs more initial stock "
                "or open orders."
            )


def _slow_routes(instance: Instance) -> Iterator[str]:
    for product in instance.products:
        rate = sum(route.max_rate for route in product.routes)
        totals = zip(accumulate(product.net_demand), accumulate(instance.resources[0].capacity), strict=True)
        for period, (due, time) in enumerate(totals, 1):
            if not product.backlog_penalty and due > rate * time * (1 + _ROUNDING):
                yield (
                    f"By the end of {instance.period_name(period)}, {number(due)} units of {product.name} "
                    f"are due, but its routes together make at most {number(rate * time)}."
                )
                break


class _Machine:
    def __init__(self, instance: Instance, resource: Resource, label: Label, need: Need) -> None:
        self.instance, self.resource, self.label, self.need = instance, resource, label, need
        # What may run elsewhere too need not run here.
        shared = {product.name for product in instance.products if len(product.lines) > 1}
        self.products = [p for name, p in Station(instance, resource).products.items() if name not in shared]
        self.time = [resource.capacity[t - 1] + resource.most_overtime(t) for t in instance.periods]
        self.setup_time = {product.name: product.setup_time for product in self.products}
        for changeover in resource.changeovers:
            if changeover.time is not None and changeover.target in self.setup_time:
                self.setup_time[changeover.target] = min(self.setup_time[changeover.target], changeover.time)

    def setups(self, product: Product, period: int) -> int:
        """The fewest setups of a product that must have finished by the end of the period."""
        need, running = self.need[product.name][period], product.name == self.resource.initial_setup
        lots = int(need > 0)
        if need and product.max_lot:
            lots = math.ceil(need / product.max_lot - _ROUNDING)
        return max(0, lots - running)

    def long_setups(self) -> Iterator[str]:
        for product in self.products if not self.label.post else ():
            due = next((t for t in self.instance.periods if self.setups(product, t)), 0)
            time, longest = self.setup_time[product.name], max(self.time[:due], default=math.inf)
            if time > longest * (1 + _ROUNDING):
                yield (
                    f"The setup for {product.name} takes {number(time)}, longer than any period up to "
                    f"{self.instance.period_name(due)}, when it is needed (at most {number(longest)}). "
                    "Only the POST rule of the PLSP and CLSPL lets a setup span periods."
                )

    def lack_of_time(self) -> Iterator[str]:
        shortfalls = []
        for period, available in enumerate(accumulate(self.time), 1):
            work = sum(p.unit_time * self.need[p.name][period] for p in self.products)
            setups = sum(self.setup_time[p.name] * self.setups(p, period) for p in self.products)
            if work + setups > available * (1 + _ROUNDING):
                shortfalls.append((work + setups - available, period, work, setups, available))
        if shortfalls:
            lack, period, work, setups, available = shortfalls[0]
            most, worst, *_ = max(shortfalls, key=lambda shortfall: shortfall[0])
            later = f" By {self.instance.period_name(worst)} it is {number(most)} short." * (worst != period)
            yield (
                f"By the end of {self.instance.period_name(period)}, capacity is at least {number(lack)} "
                f"short: the demand so far takes {number(work)} to make and {number(setups)} to set up for, "
                f"and {number(available)} is available.{later}"
            )

    def lack_of_setups(self) -> Iterator[str]:
        for period in filter(self.label.one_setup_in, self.instance.periods):
            counts = {product.name: self.setups(product, period) for product in self.products}
            if sum(counts.values()) > period:
                rivals = [name + f" ({count} lots)" * (count > 1) for name, count in counts.items() if count]
                yield (
                    f"By the end of {self.instance.period_name(period)}, {sum(counts.values())} setups are "
                    f"needed, for {listed(rivals)}, but the {self.label.base} allows one setup a period."
                )
                return
