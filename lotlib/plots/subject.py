"""What a plan chart is about: a result, or an instance with any plan, seen through a window."""

import math
import textwrap
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from lotlib import tallies
from lotlib.checker import Report, check
from lotlib.checker.report import number
from lotlib.errors import InputError, did_you_mean
from lotlib.instance import Instance, Resource
from lotlib.labels import as_labelled, label_for, parse_label
from lotlib.plan import Plan
from lotlib.plots.style import ALERT, COLOURS, INK, inches_across, plain, short
from lotlib.result import Result

Drawable = Result | tuple[Instance, Plan] | tuple[Instance, Plan, str | None]
Periods = Iterable[int | str] | int | str | None
Products = Iterable[str] | str | None


@dataclass(frozen=True)
class Subject:
    instance: Instance  # with only the data that the label reads, so that no idle limit is drawn
    plan: Plan  # empty if there is none, or if it cannot be replayed
    report: Report | None
    heading: str
    periods: range
    products: tuple[str, ...]

    @classmethod
    def of(cls, source: Drawable, periods: Periods = None, products: Products = None) -> "Subject":
        if isinstance(source, Result):
            instance, plan = source.instance, source.plan or source.rejected_plan
            rules = parse_label(source.label)
            report, status = source.report, source.status.replace("_", " ")
        elif isinstance(source, tuple) and [type(part) for part in source[:2]] == [Instance, Plan]:
            instance, plan = source[0], source[1]
            rules = label_for(instance, source[2] if len(source) == 3 else None)
            report, status = check(instance, plan, rules), "keeps the rules"
        else:
            raise InputError(f"a chart takes a Result or (instance, plan), got {source!r:.60}")
        if plan is None or report is None or report.cost is None:
            plan, verdict = Plan(), f"no plan ({status})"
        else:
            verdict = f"cost {number(report.cost)}" + f" ({status})" * report.ok
        window = span_of(instance, periods), _chosen(instance, products)
        heading = f"{instance.name}, {rules}: {verdict}"
        return cls(as_labelled(instance, rules), plan, report, heading, *window)

    @property
    def has_plan(self) -> bool:
        return self.report is not None and self.report.cost is not None

    @property
    def colours(self) -> dict[str, str]:
        """Of the products in the window. Each keeps its colour as long as there are enough for all."""
        everything = [product.name for product in self.instance.products]
        order = everything if len(everything) <= len(COLOURS) else self.products
        return {name: COLOURS[order.index(name) % len(COLOURS)] for name in self.products}

    @property
    def resources(self) -> list[Resource]:
        """Those that can make a product in the window."""
        if len(self.products) == len(self.instance.products):
            return list(self.instance.resources)
        makers = tallies.makers(self.instance)
        return [r for r in self.instance.resources if any(r.name in makers[name] for name in self.products)]

    def cut(self, values: float | Iterable[float]) -> np.ndarray:
        """The window's part of a series, or of one number for all periods."""
        whole = np.broadcast_to(np.array(values, dtype=float), self.instance.horizon)
        return whole[self.periods[0] - 1 : self.periods[-1]]

    def stock(self, product: str) -> np.ndarray:
        """Net stock in the window; below 0 it is a backlog or a shortage."""
        return self.cut(self.report.stock.get(product, 0.0) if self.report else 0.0)

    def lost(self, product: str) -> np.ndarray:
        return self.cut(self._lost[product])

    @cached_property
    def _lost(self) -> dict[str, list[float]]:
        return tallies.lost(self.instance, self.plan)

    @cached_property
    def loads(self) -> dict[tuple[str, int], tallies.Load]:
        """By resource and period, over the whole horizon."""
        return tallies.loads(self.instance, self.plan)

    def entitle(self, ax: Axes, title: str | None) -> None:
        """A plan that breaks the rules says so under any title."""
        ax.set_title(self.title(title, inches_across(ax)), loc="left", color=self.ink)

    @property
    def ink(self) -> str:
        return ALERT if self.report and self.report.violations else INK

    def title(self, title: str | None, inches: float) -> str:
        faults = self.report.violations if self.report else ()
        lines = [self.heading if title is None else title]
        if title is None and len(self.products) < len(self.instance.products):
            lines[0] += f"; {len(self.products)} of {len(self.instance.products)} products"
        if faults:
            more = f" (+{len(faults) - 1} more)" * (len(faults) > 1)
            lines.append(f"Breaks the rules: {faults[0]}{more}")
        letters = max(20, int(14 * inches))
        wrapped = [
            textwrap.fill(line, letters, max_lines=3) for line in "\n".join(lines).splitlines() if line
        ]
        return plain("\n".join(wrapped))

    def frame(self, ax: Axes, quantity: str) -> None:
        """Axes for one value a period."""
        labels = self.period_labels(ax)
        ax.set_xticks(list(labels), labels.values())
        ax.set(xlim=(self.periods[0] - 0.5, self.periods[-1] + 0.5), xlabel="period", ylabel=quantity)
        ax.grid(axis="y")

    def stairs(self, ax: Axes, limit: float | Iterable[float], **look: Any) -> Artist:
        """A limit as a line across its periods, with gaps where there is none."""
        values, edges = self.cut(limit), np.arange(self.periods[0], self.periods[-1] + 2) - 0.5
        return ax.stairs(
            np.where(np.isinf(values), np.nan, values), edges, baseline=None, lw=1.5, zorder=3, **look
        )

    def period_labels(self, ax: Axes) -> dict[int, str]:
        """As many period names as fit side by side."""
        names = self.instance.period_names or self.instance.periods
        labels = {period: short(names[period - 1]) for period in self.periods}
        return {period: labels[period] for period in self.periods[:: thinning(ax, list(labels.values()))]}


def thinning(ax: Axes, labels: list[str]) -> int:
    return max(1, math.ceil(len(labels) * (max(map(len, labels)) + 1.5) * 0.075 / inches_across(ax)))


def period_number(instance: Instance, period: object) -> int:
    """The number of a period that is given by its name, or by its number from 1."""
    names = instance.period_names
    if isinstance(period, str) and period in names:
        return names.index(period) + 1
    if isinstance(period, Integral) and not isinstance(period, bool) and 1 <= int(period) <= instance.horizon:
        return int(period)
    hint = did_you_mean(period, names) if isinstance(period, str) else ""
    raise InputError(f"there is no period {period!r}{hint}; they count from 1 to {instance.horizon}")


def _listed(given: object, what: str) -> list:
    entries = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not entries:
        raise InputError(f"the window has no {what}")
    return entries


def span_of(instance: Instance, periods: Periods) -> range:
    if periods is None:
        return instance.periods
    numbers = [period_number(instance, period) for period in _listed(periods, "periods")]
    return range(min(numbers), max(numbers) + 1)


def _chosen(instance: Instance, products: Products) -> tuple[str, ...]:
    if products is None:
        return tuple(product.name for product in instance.products)
    return tuple(dict.fromkeys(instance.product(name).name for name in _listed(products, "products")))
