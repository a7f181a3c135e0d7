"""The data as the blocks see it, and the bounds derived from it."""

import math
from itertools import accumulate

from lotlib.clock import checkpoint
from lotlib.instance import Instance, Product, Station
from lotlib.instance.needs import round_up, smallest_lot
from lotlib.labels import Formulation, Label

OFF = ""  # the idle product of section 6.1.4.1; no real product has an empty name


class Setting:
    """An item is something the machine can be set up for: a product, its twin under cc1, or OFF."""

    shares_stock = False  # with other machines, which then keep it for this one

    def __init__(self, instance: Instance, label: Label) -> None:
        self.instance, self.label, self.machine = instance, label, instance.machine
        self.station = Station(instance, self.machine)
        self.written = label.formulation or Formulation()
        self.periods, self.horizon = list(instance.periods), instance.horizon
        self.capacity = dict(enumerate(instance.capacity, 1))
        self.original = {product.name: product for product in instance.products}
        self.products = {name: self._as_modelled(product) for name, product in self.original.items()}
        # Whether a setup that changes nothing could pay, so that the model must account for each exactly.
        self.strict = label.has_lot_rules or label.utilisation is not None
        self.twins: dict[str, str] = {}
        if label.base == "PLSP" and label.repeat == "cc1":
            mark = "'" * (1 + max(name.count("'") for name in self.products))
            self.twins = {name: name + mark for name in self.products}
        self.items = self.products | {twin: self.products[name] for name, twin in self.twins.items()}
        if label.utilisation and label.utilisation.may_switch_off:
            nothing = [0.0] * self.horizon
            self.items[OFF] = Product(name="off", demand=nothing, setup_cost=0, holding_cost=nothing)
        self.net_demand = {j: dict(enumerate(p.net_demand, 1)) for j, p in self.products.items()}
        # cumulative[j][t]: net demand of periods 1..t
        self.cumulative = {j: [0.0, *accumulate(p.net_demand)] for j, p in self.products.items()}

    def _as_modelled(self, product: Product) -> Product:
        """Without the rules that the label ignores, and under +pp with demand in whole batches (6-33)."""
        checkpoint()
        label = self.label
        product = product.replace(
            min_lot=product.min_lot if label.min_lot else None,
            max_lot=product.max_lot if label.max_lot else None,
            batch_size=product.batch_size if label.batch else None,
        )
        if not (self.written.preprocess and product.batch_size):
            return product
        due = [0.0, *(round_up(total, product.batch_size) for total in accumulate(product.net_demand))]
        return product.replace(initial_stock=0, demand=[due[t] - due[t - 1] for t in self.periods])

    def items_of(self, product: str) -> list[str]:
        return [product, self.twins[product]] if self.twins else [product]

    def may_repeat_in(self, t: int) -> bool:
        """Whether an item may follow itself. Under cc1 it may not: its twin follows it."""
        return self.label.may_repeat_in(t) and not self.twins

    @property
    def splits_output(self) -> bool:
        """Whether lot rules must tell apart two lots of one item in one period."""
        base = self.label.base
        twice = base in ("CLSPL", "CLSD") or (base == "PLSP" and self.may_repeat_in(self.horizon))
        return self.label.has_lot_rules and twice

    def starts_on(self, j: str) -> bool:
        return j == self.machine.initial_setup

    def initial_lot(self, j: str) -> float:
        return self.machine.initial_lot if self.starts_on(j) else 0.0

    def unfinished_batch(self, j: str) -> float:
        """What the initial lot has made beyond its last whole batch."""
        batch = self.items[j].batch_size
        return max(0.0, (round_up(-self.initial_lot(j), batch) + self.initial_lot(j))) if batch else 0.0

    def unused_initial_stock(self, j: str, t: int) -> float:
        product = self.products[j]
        return max(0.0, product.initial_stock - sum(product.demand[:t]))

    def smallest_lot(self, j: str) -> float:
        """The least that a lot bound by the rules can have."""
        return smallest_lot(self.items[j])

    def _most_worth_making(self, j: str, needed: float) -> float:
        """Beyond this, a batch could be left out of the lot with every rule still met."""
        item = self.items[j]
        spare_batches = (item.batch_size or 0.0) * (2 if self.label.flow else 1)
        return max(needed + spare_batches, self.smallest_lot(j))

    def most_output(self, j: str, t: int) -> float:
        """The big-M of (6-2): the most that one lot need make in period t, or that the rules force."""
        if j == OFF:
            return 0.0
        item = self.items[j]
        fits = self.capacity[t] / item.unit_time
        remaining = self.cumulative[item.name][-1] - self.cumulative[item.name][t - 1]
        forced = self.label.utilisation.rate * fits if self.label.utilisation else 0.0
        return min(fits, self._most_worth_making(j, max(remaining, forced)), item.max_lot or math.inf)

    def most_in_lot(self, j: str) -> float:
        """The maximum lot, or a size that no lot need exceed."""
        item = self.items[j]
        if item.max_lot:
            return item.max_lot
        needed = self.cumulative[item.name][-1]
        if self.label.utilisation:
            needed = sum(self.capacity.values()) / item.unit_time
        return self.initial_lot(j) + self._most_worth_making(j, needed)
