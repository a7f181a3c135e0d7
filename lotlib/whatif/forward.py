"""Rolling an instance forward, to start from what the first periods of a plan leave behind."""

import math
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any, TypeVar

from lotlib import tallies
from lotlib.checker import Report, check
from lotlib.checker.report import TOLERANCE, number
from lotlib.checker.timeline import malformed
from lotlib.errors import InputError
from lotlib.instance import Instance, Product, Resource, in_period
from lotlib.instance.record import Record
from lotlib.instance.series import BY_PERIOD
from lotlib.labels import Label, as_labelled, label_for
from lotlib.plan import Plan
from lotlib.plots.subject import period_number
from lotlib.result import Result
from lotlib.whatif.sharing import refitted

Part = TypeVar("Part", bound=Record)

_NOISE = 1e-8


def roll_forward(
    instance: Instance, plan: Plan | Result, periods: int | str, label: str | None = None
) -> Instance:
    """The instance without its first periods, starting from what the plan leaves at their end.

    That is the stock, the setup with its running lot, and as open orders the output under way. A backlog
    joins the first period's demand.

    Args:
        instance: Today's data, which may have changed since the plan was made.
        plan: A plan, or a result. A result's label holds unless it was the one that its data describes.
        periods: How many are done, or the name of the last that is.
        label: As for `solve`.
    """
    past = Past.of(instance, plan, periods, label)
    if past.periods == instance.horizon:
        raise InputError(f"{instance.name} has {instance.horizon} periods, so none would be left")
    rolled = past.rolled(instance)
    owed = [p.name for p in past.data.products if p.lost_sale_cost and past.level(p) < 0]
    if owed:
        warnings.warn(
            f"the backlog of {', '.join(owed)} is now demand of {rolled.period_name(1)}, so a plan may "
            "give it up at that period's lost_sale_cost; whatif.replan keeps it owed",
            stacklevel=2,
        )
    return rolled


@dataclass(frozen=True)
class LastLot:
    product: str
    size: float
    runs_on: bool  # whether the resource is still set up for it


@dataclass(frozen=True)
class Past:
    """The first periods of a plan, replayed on today's data."""

    data: Instance  # with only what the label reads
    label: Label
    periods: int
    plan: Plan  # of those periods
    report: Report  # on those periods alone, so it leaves the last lots and the final stock open

    @classmethod
    def of(cls, instance: Instance, plan: Plan | Result, periods: int | str, label: str | None) -> "Past":
        if not isinstance(instance, Instance):
            raise InputError(f"expected an Instance, got {instance!r:.60}")
        if label is None and isinstance(plan, Result) and plan.label != str(label_for(plan.instance, None)):
            label = plan.label
        rules = label_for(instance, label, warn=True).problem
        if instance.is_plant or rules.flow:
            what = (
                "a plant's campaigns and outages" if instance.is_plant else "the batch that +flow holds back"
            )
            raise InputError(f"{what} cannot be carried into a new start")
        count = 0 if periods == 0 and periods is not False else period_number(instance, periods)
        done = within(plan_of(plan), range(1, count + 1))
        if faults := malformed(instance, done):
            raise InputError(f"the plan does not belong to {instance.name}: {faults[0]}")
        if crossing := [step.product for step in done if step.unfinished and step.period == count]:
            raise InputError(f"the setup for {crossing[0]} crosses the end of {instance.period_name(count)}")
        data, done = as_labelled(instance, rules), refitted(done, instance, rules)
        still_open = replace(rules, binds_last_lot=False)
        report = check(opening(data, count), done, still_open) if count else Report()
        return cls(data, rules, count, done, report)

    def last_lot(self, resource: Resource) -> LastLot | None:
        product, size, steps = resource.initial_setup, resource.initial_lot, self.plan.on(resource.name)
        for step in steps:
            if step.kind == "run":
                size += step.quantity
            else:
                product, size = step.product if step.kind == "setup" else None, 0.0
        if product is None:
            return None
        idled = self.label.base == "DLSP" and not (steps and steps[-1].period == self.periods)
        rules = self.data.product(product)
        whole = rules.batch_size and rules.batch_size * round(size / rules.batch_size)
        size = _snapped(size, [whole or 0.0, rules.min_lot or 0.0, rules.max_lot or 0.0], size)
        return LastLot(product, size, self.data.carry_over and not idled)

    def setup_of(self, resource: Resource) -> dict[str, Any]:
        """The keys with which the resource goes on."""
        lot = self.last_lot(resource)
        if lot is None or not lot.runs_on:
            return {"initial_setup": None, "initial_lot": 0.0}
        product, size = self.data.product(lot.product), lot.size
        if product.max_lot and size > product.max_lot:  # made under other rules, it now counts as full
            batch = product.batch_size or product.max_lot
            size = min(product.max_lot, batch * math.floor(product.max_lot / batch + _NOISE))
        return {"initial_setup": lot.product, "initial_lot": size}

    def level(self, product: Product) -> float:
        """The net stock in the end. Demand that could neither be met nor wait was given up, if it may be."""
        if not self.periods:
            return product.initial_stock
        levels, given_up = self.report.stock[product.name], 0.0
        scale = max(
            *product.demand, *map(abs, levels), *(s.quantity for s in self.plan if s.product == product.name)
        )
        planned = tallies.lost(self.data, self.plan)[product.name]
        for period, level in enumerate(() if product.backlog_penalty else levels, 1):
            short = max(0.0, -level - given_up)
            may_go = product.demand[period - 1] - planned[period - 1] if product.lost_sale_cost else 0.0
            if short > may_go + TOLERANCE * scale:
                raise InputError(
                    f"{self.data.period_name(period)}: the plan leaves {product.name} {number(short)} "
                    "short, and it may not be late; move that demand on, or allow a backlog or lost sales"
                )
            given_up += short
        return _snapped(levels[-1] + given_up, accumulate(product.demand[self.periods :], initial=0.0), scale)

    def arrivals(self) -> dict[str, list[float]]:
        """Each product's open orders over the whole horizon, with the output of these periods added."""
        made = self.plan.output(self.data)
        return {
            p.name: [
                in_period(p.open_orders, t) + (made[p.name][t - 1 - p.lead_time] if t > p.lead_time else 0.0)
                for t in self.data.periods
            ]
            for p in self.data.products
        }

    def rolled(self, instance: Instance) -> Instance:
        """`instance` is the data as given, or as the label reads it."""
        if not self.periods:
            return instance
        rest, arrivals = cut(instance, range(self.periods + 1, instance.horizon + 1)), self.arrivals()
        products = []
        for product, read in zip(rest.products, self.data.products, strict=True):
            level, coming = self.level(read), arrivals[product.name][self.periods :]
            demand = (product.demand[0] + max(0.0, -level), *product.demand[1:])
            start = {"initial_stock": max(0.0, level), "demand": demand, "open_orders": coming * any(coming)}
            products.append(dict(product) | start)
        return rest.replace(products=products, resources=[dict(r) | self.setup_of(r) for r in rest.resources])


def plan_of(source: object) -> Plan:
    if isinstance(source, Result) and source.plan is None:
        raise InputError(f"that result has no plan ({source.status.replace('_', ' ')})")
    plan = source.plan if isinstance(source, Result) else source
    if not isinstance(plan, Plan):
        raise InputError(f"expected a Plan or a Result, got {source!r:.60}; lotlib.read_plan reads a file")
    return plan


def within(plan: Plan, periods: range, shift: int = 0) -> Plan:
    """The part of a plan in these periods, moved later by `shift`."""
    steps = [replace(step, period=step.period + shift) for step in plan if step.period in periods]
    sales = [replace(sale, period=sale.period + shift) for sale in plan.lost_sales if sale.period in periods]
    return Plan(tuple(steps), tuple(sales))


def cut(instance: Instance, periods: range) -> Instance:
    """The data of these periods, which keep their names."""

    def part(record: Part, **changes: Any) -> Part:
        series = {key: value for key, value in record if key in BY_PERIOD and isinstance(value, tuple)}
        return record.model_copy(
            update={k: v[periods[0] - 1 : periods[-1]] for k, v in series.items()} | changes
        )

    return part(
        instance,
        period_names=tuple(map(instance.period_name, periods)),
        products=tuple(part(p, lines=tuple(map(part, p.lines))) for p in instance.products),
        resources=tuple(map(part, instance.resources)),
    )


def opening(instance: Instance, periods: int) -> Instance:
    """The first periods, without what holds at the end of the horizon only."""
    head = cut(instance, range(1, periods + 1))
    products = tuple(p.model_copy(update={"final_stock": None, "excess_cost": 0.0}) for p in head.products)
    return head.model_copy(update={"products": products, "whole_last_lot": False})


def _snapped(value: float, targets: Iterable[float], scale: float) -> float:
    """Without a solver's noise: a stock that missed the next demands by a hair would cost a setup."""
    nearest = min(targets, key=lambda target: abs(target - value))
    return nearest if abs(nearest - value) <= _NOISE * scale else float(f"{value:.14g}")
