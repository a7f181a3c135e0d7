"""The changes that a planner asks about, and the rules that the explorer switches."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from lotlib.checker.report import number
from lotlib.errors import InputError, did_you_mean
from lotlib.instance import Instance, Outage, Resource
from lotlib.instance.record import is_number
from lotlib.labels import label_for
from lotlib.plots.subject import Periods, span_of
from lotlib.whatif.scenarios import closed, scaled, unused_name

# kind -> what it takes, and the meaning of its amount
KINDS = {
    "rush order": (("product", "period", "amount"), "Units"),
    "lost period": (("resource", "period", "until"), ""),
    "demand": (("product", "period", "until", "amount"), "Per cent"),
    "extra shift": (("resource", "period", "until", "amount"), "Time"),
    "batch size": (("product", "amount"), "Units"),
}
LOT_RULES = {"min_lot": "min_lot", "max_lot": "max_lot", "batch": "batch_size"}


@dataclass(frozen=True)
class Change:
    """Without a product, a resource or periods it holds for all of them."""

    kind: str
    amount: float | None = None
    product: str | None = None
    resource: str | None = None
    periods: Periods = None

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise InputError(
                f"unknown change {self.kind!r}{did_you_mean(str(self.kind), KINDS)}; use {', '.join(KINDS)}"
            )
        takes = KINDS[self.kind][0]
        given = {"amount": self.amount, "product": self.product, "resource": self.resource}
        for key, value in (given | {"period": self.periods}).items():
            if value is not None and key not in takes:
                raise InputError(f"the change {self.kind!r} takes no {key}")
        if "amount" in takes and not (is_number(self.amount) and 0 <= (self.amount or 0) < math.inf):
            raise InputError(f"the change {self.kind!r} needs an amount of 0 or more, got {self.amount!r}")
        if self.kind == "rush order" and None in (self.product, self.periods):
            raise InputError("a rush order needs a product and a period")

    def made_to(self, instance: Instance) -> Instance:
        periods, amount = span_of(instance, self.periods), self.amount or 0.0
        products = instance.products if self.product is None else [instance.product(self.product)]
        resources = instance.resources if self.resource is None else [instance.resource(self.resource)]
        match self.kind:
            case "rush order":
                return instance.replace(
                    demand={p.name: {t: p.demand[t - 1] + amount for t in periods} for p in products}
                )
            case "lost period" if instance.is_plant:
                return instance.replace(
                    outages={r.name: [*r.outages, _standstill(r, periods)] for r in resources}
                )
            case "lost period":
                return closed(instance, [resource.name for resource in resources], periods)
            case "demand":
                return scaled(
                    instance, demand={p.name: dict.fromkeys(periods, amount / 100) for p in products}
                )
            case "extra shift":
                return instance.replace(
                    capacity={r.name: {t: r.capacity[t - 1] + amount for t in periods} for r in resources}
                )
        return instance.replace(batch_size={product.name: amount or None for product in products})

    def in_words(self, instance: Instance) -> str:
        periods, amount = span_of(instance, self.periods), number(self.amount or 0)
        product = self.product or "all products"
        when = " to ".join(dict.fromkeys(instance.period_name(t) for t in (periods[0], periods[-1])))
        where = f" on {self.resource}" * (self.resource is not None)
        return {
            "rush order": f"{amount} more of {product} in {when}",
            "lost period": f"No work{where} in {when}",
            "demand": f"Demand for {product} at {amount}% in {when}",
            "extra shift": f"{amount} more time{where} in {when}",
            "batch size": f"{product} " + (f"in batches of {amount}" if self.amount else "without batches"),
        }[self.kind]


def _standstill(resource: Resource, periods: range) -> Outage:
    """A plant's periods keep their length, so it loses them to an outage."""
    start, end = sum(resource.capacity[: periods[0] - 1]), sum(resource.capacity[: periods[-1]])
    name = unused_name("standstill", [outage.name for outage in resource.outages])
    return Outage(name=name, duration=end - start, earliest_start=start, latest_end=end)


def usable_rules(instance: Instance) -> dict[str, bool]:
    """Whether the data gives each lot rule, and whether its carry-over can be switched."""
    rules = {rule: any(getattr(p, key) for p in instance.products) for rule, key in LOT_RULES.items()}
    return rules | {"carry_over": not instance.is_plant}


def under_rules(instance: Instance, on: Mapping[str, bool]) -> Instance:
    """Without the lot rules that are switched off, and with the carry-over as it is switched."""
    usable = usable_rules(instance)
    changes: dict[str, Any] = {key: None for rule, key in LOT_RULES.items() if usable[rule] and not on[rule]}
    if usable["carry_over"] and on["carry_over"] != instance.carry_over:
        changes["carry_over"] = on["carry_over"]
    return instance.replace(**changes) if changes else instance


def label_under(instance: Instance, on: Mapping[str, bool]) -> str:
    """The label of the data, with the two rules that only a label can say and only the CLSPL can take."""
    label = label_for(instance, None)
    if label.base == "CLSPL":
        label = replace(
            label, base="PLSP" if on["one_setup"] else "CLSPL", post="POST1" if on["post"] else None
        )
    return str(label)
